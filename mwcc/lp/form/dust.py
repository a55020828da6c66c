"""Sweeps up dust: misses that are nothing beside the point as a whole, in rows that are tiny too.

A row whose terms are 1e-40 must still be met to ten digits, and HiGHS sees none of them. So each
such row moves the one variable that disturbs the other rows least. Dust thus travels to larger
rows, where it is lost in their rounding. A pass costs O(nonzeros).
"""

import numpy as np

from ...model.arrays import Floats, dot, largest
from .equality import Form

SMALL_ROW = 1e-4
"""Rows with terms above this share of the point's largest entry are left to the projection."""
LARGEST_MOVE = 1e-7
"""As a share of that entry."""
MOST_PASSES, PATIENCE = 200, 10
"""Passes in all, and in a row without fewer or smaller misses."""
LEAST_TERMS = 1e-280


def swept(form: Form, z: Floats, tolerance: float) -> Floats | None:
    """A point near `z` that meets each row within `tolerance` of its terms, if one is found."""
    size, z, by_rows = largest(z), z.copy(), None
    slacks, fewest, least, idle = slice(form.variables, None), np.inf, np.inf, 0
    for _ in range(MOST_PASSES):
        miss, terms = _misses(form, z, tolerance)
        if by_rows is not None and miss[form.slack_rows].any():
            z[slacks] -= miss[form.slack_rows]
            z[slacks] = np.clip(z[slacks], form.lower[slacks], form.upper[slacks])
            miss, terms = _misses(form, z, tolerance)
        missed = np.flatnonzero(miss)
        if not len(missed):
            return z
        if largest(terms[missed]) > SMALL_ROW * size or largest(miss) > LARGEST_MOVE * size:
            return None
        idle = 0 if len(missed) < fewest or largest(miss) < least / 2 else idle + 1
        fewest, least = min(fewest, len(missed)), min(least, largest(miss))
        if idle > PATIENCE:
            return None
        by_rows = form.matrix.tocsr() if by_rows is None else by_rows
        entries = by_rows[missed].tocoo()
        columns, wanted = entries.col, miss[missed][entries.row] / entries.data
        moved = np.clip(z[columns] + wanted, form.lower[columns], form.upper[columns])
        harm = _harm(form, z, terms)[columns] / np.abs(entries.data)
        able = np.flatnonzero((moved != z[columns]) & (np.abs(wanted) <= LARGEST_MOVE * size))
        able = able[np.argsort(harm[able], kind="stable")]
        best = able[np.unique(entries.row[able], return_index=True)[1]]
        z[columns[best]] = moved[best]
    return None


def _misses(form: Form, z: Floats, tolerance: float) -> tuple[Floats, Floats]:
    """What each row lacks, or zero if it is met; and its terms."""
    activity, terms = form.row_sums(z)
    miss = form.rhs - activity
    return np.where(np.abs(miss) <= tolerance * terms, 0.0, miss), terms


def _harm(form: Form, z: Floats, terms: Floats) -> Floats:
    """By what share of their terms a unit of each variable changes the rows and the objective."""
    costs = np.abs(form.cost)
    of_rows = form.magnitudes_transposed @ (1 / np.maximum(terms + np.abs(form.rhs), LEAST_TERMS))
    return of_rows + costs / (dot(costs, np.abs(z)) or 1.0)
