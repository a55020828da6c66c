"""Finds equalities that the others imply, up to the rounding of their coefficients.

Balance rows that should add up to zero add up to 1e-9 instead. As written that is one more
constraint, and it can cut off the optimum. An LP finds all such sums at once: it seeks multipliers
under which each column vanishes within its rounding error, and pushes them in a random direction.
Only those of a dependency can move, and each dependency stops where one of its multipliers reaches
a random limit. That row is the one to drop. Cost: about one solve.
"""

import numpy as np
from scipy import sparse

from ...engine import Context
from ...model import LinearProgram
from ...model.arrays import Integers
from ...model.digits import rounding_error
from ..highs.model import Model, Outcome
from .scaling import equilibrate


def implied_rows(lp: LinearProgram, context: Context) -> Integers:
    """Equalities that may all be dropped. There are none unless some coefficient is rounded."""
    rows = np.flatnonzero(lp.row_lower == lp.row_upper)
    matrix = sparse.csc_array(lp.A[rows])
    errors = matrix.copy()
    errors.data = rounding_error(matrix.data, context.tolerances)
    if not errors.data.any():
        return rows[:0]
    row_scale = equilibrate(matrix)[0]
    matrix, errors = (sparse.csc_array(each.T * row_scale) for each in (matrix, errors))
    column_scale = 1 / np.maximum(abs(matrix).max(axis=1).toarray().ravel(), np.finfo(float).tiny)
    allowed = 2 * column_scale * errors.sum(axis=1)

    direction, limit = np.random.default_rng(0).uniform(1, 2, (2, len(rows)))
    limit[np.diff(matrix.indptr) == 0] = 0.0
    scaled = sparse.csc_array(matrix * column_scale[:, None])
    model = Model(context, scaled, direction, (-limit, limit), (-allowed, allowed))
    if model.solve("dual") is not Outcome.OPTIMAL:
        return rows[:0]
    return rows[(np.abs(model.values()) == limit) & (limit > 0)]
