"""Whether the members of a ray are surely an irreducible conflict, however the ray was found.

They are infeasible if the checker accepts the ray, also with the data tolerance. They are
irreducible if the ray is their only dependency: without any one member the others are then
independent, and so can take any values at all. A member with a tiny share in the ray is in doubt:
without it, the others are met only by a huge point, and its multiplier may be mere dust.
"""

import numpy as np

from ...engine import Context, Solution
from ...lp.highs.model import Model, Outcome
from ...model import LinearProgram, Problem, Status, Tolerances, check_certificate
from ...model.arrays import Array, largest
from ...model.farkas import Farkas
from ...model.fields import bounds_of
from ...model.roundoff.misses import data_tolerance, widened
from ...model.verification import has_no_roundoff
from .scaling import equilibrated


def proves_infeasible(problem: Problem, ray: Array, tolerances: Tolerances) -> bool:
    """Whether `ray` holds by more than the errors of the data explain."""
    verdict = Solution(Status.INFEASIBLE, ray=ray)
    if not check_certificate(problem, verdict, tolerances):
        return False
    if has_no_roundoff(problem, tolerances):
        return True
    outermost = widened(bounds_of(problem), data_tolerance(problem, None, tolerances))
    return bool(check_certificate(problem, verdict, tolerances, outermost))


def is_irreducible(lp: LinearProgram, proof: Farkas, context: Context) -> bool:
    """A member that is a bound fixes its variable, so only the other variables count. Without its
    weightiest row, the conflict must reach a random right-hand side in those."""
    rows = np.flatnonzero(proof.of_rows)
    if len(rows) == 1:
        return True
    matrix = lp.A[rows]
    columns = np.flatnonzero(np.diff(matrix.indptr))
    matrix, row_scale, column_scale = equilibrated(matrix[:, columns])
    of_rows, of_columns = proof.of_rows[rows] / row_scale, proof.of_columns[columns] * column_scale
    is_free = of_columns == 0
    shares = np.abs(np.append(of_rows, of_columns[~is_free]))
    if not is_free.any() or shares.min() <= context.tolerances.inner * shares.max():
        return False
    others = matrix[np.delete(np.arange(len(rows)), np.abs(of_rows).argmax())][:, is_free]
    target = np.random.default_rng(0).uniform(1, 2, len(rows) - 1)
    unlimited = np.full(others.shape[1], np.inf)
    model = Model(
        context, others, np.zeros(len(unlimited)), (-unlimited, unlimited), (target, target)
    )
    if model.solve("dual", presolve=True, accept=(Outcome.INFEASIBLE,)) is not Outcome.OPTIMAL:
        return False
    return largest(others @ model.values() - target) <= context.tolerances.ceiling
