"""A variable that only names an expression is replaced by it, as r in r = y - X b.

Its *pivot* is a row that may be taken to be tight. That is an equality, or else the only row that
stops a variable without a cost from moving away from all its other rows, as u <= t + ε does
beside u >= r and u >= -r. Multiples of the pivot clear the variable from its other rows and from
the costs. What is left of the pivot holds the variable's bounds. Cost: O(nonzeros).
"""

import numpy as np
from scipy import sparse

from ..model import LinearProgram, Solution, Status
from ..model.arrays import Array, Floats, Integers
from ..model.fields import changed
from .numbers import less_product, sum_of

SHORT_COLUMN = 4
"""An observation's own variables have no more entries. Each gets a copy of the pivot."""


class Substitution:
    """A `Reduction` that removes the `columns`, each by its row in `pivots`."""

    description = None
    swaps_primal_and_dual = False

    def __init__(self, lp: LinearProgram, columns: Integers, pivots: Integers) -> None:
        self.original, self._columns, self._pivots = lp, columns, pivots
        self._kept = np.delete(np.arange(lp.shape[1]), columns)
        own = lp.A[:, columns].tocoo()
        is_pivot = own.row == pivots[own.col]
        self._entries = entries = own.data[is_pivot]
        self._others = rows, owners, others = tuple(
            part[~is_pivot] for part in (own.row, own.col, own.data)
        )
        lower, upper = lp.row_lower[pivots], lp.row_upper[pivots]
        self._sides = sides = np.where(np.isinf(lower), upper, lower)

        size, ratios = lp.shape[0], others / entries[owners]
        moved = np.bincount(rows, ratios * sides[owners], size).astype(np.float64)
        row_lower, row_upper = sum_of(lp.row_lower, -moved), sum_of(lp.row_upper, -moved)
        ends = [sum_of(sides, -entries * each[columns]) for each in (lp.lower, lp.upper)]
        row_lower[pivots], row_upper[pivots] = np.minimum(*ends), np.maximum(*ends)
        stays = np.isfinite(row_lower) | np.isfinite(row_upper)
        multiples = sparse.csr_array((ratios, (rows, pivots[owners])), (size, size))
        self._operations = (sparse.eye_array(size, format="csr") - multiples)[stays]

        self._prices = np.zeros(size)
        self._prices[pivots] = lp.c[columns] / entries
        cost = less_product(lp.c, lp.A.T, self._prices) if self._prices.any() else lp.c
        self.problem = changed(
            lp,
            c=cost[self._kept],
            row_lower=row_lower[stays],
            row_upper=row_upper[stays],
            lower=lp.lower[self._kept],
            upper=lp.upper[self._kept],
        )
        self.problem.A = (self._operations @ lp.A[:, self._kept].tocsr()).tocsc()
        self.problem.offset = lp.offset + float(self._prices[pivots] @ sides)
        self.problem.row_names = self.problem.column_names = None

    def presolve(self, start: Solution) -> Solution:
        if start.x is None:
            return Solution()
        return Solution(x=start.x[self._kept], duals=np.zeros(self.problem.shape[0]))

    def postsolve(self, solution: Solution) -> Solution:
        lp, x, duals, ray = self.original, solution.x, solution.duals, solution.ray
        if x is not None:
            x = np.clip(self._completed(x, is_point=True), lp.lower, lp.upper)
        if duals is not None:
            duals = less_product(self._prices, self._operations.T, -duals)
        if ray is not None and solution.status is Status.INFEASIBLE:
            ray = less_product(np.zeros(lp.shape[0]), self._operations.T, -ray)
        elif ray is not None:
            ray = self.direction(ray)
        return Solution(solution.status, x, duals, ray, solution.message)

    def direction(self, change: Array) -> Floats:
        return self._completed(change, is_point=False)

    def _completed(self, kept: Array, is_point: bool) -> Floats:
        lp, x = self.original, np.zeros(self.original.shape[1])
        x[self._kept] = kept
        sides = np.zeros(lp.shape[0])
        if is_point:
            sides[self._pivots] = self._sides
        left = less_product(sides, lp.A, x)
        values = left[self._pivots] / self._entries
        x[self._columns] = (self._within_other_rows(values, -left) if is_point else values) + 0.0
        return x

    def _within_other_rows(self, values: Floats, activities: Floats) -> Floats:
        """An equality's large terms can absorb a rounding error that t >= r, near zero, cannot."""
        lp, (rows, owners, entries) = self.original, self._others
        is_defined = (lp.row_lower == lp.row_upper)[self._pivots]
        is_own = is_defined[owners] & (np.bincount(rows)[rows] == 1)
        rows, owners, entries = rows[is_own], owners[is_own], entries[is_own]
        ends = [(each[rows] - activities[rows]) / entries for each in (lp.row_lower, lp.row_upper)]
        np.maximum.at(values, owners, np.minimum(*ends))
        np.minimum.at(values, owners, np.maximum(*ends))
        return values


def substitution(lp: LinearProgram, fewest: int = 1) -> Substitution | None:
    """None unless it removes at least the `fewest` variables that are worth a new matrix."""
    heights = np.diff(lp.A.indptr)
    is_open = np.isinf(lp.lower) | np.isinf(lp.upper)
    columns = np.flatnonzero((heights > 1) & (heights <= SHORT_COLUMN) & is_open)
    if (lp.row_lower < lp.row_upper).all():
        columns = columns[lp.c[columns] == 0]
    if len(columns) < fewest:
        return None
    own = lp.A[:, columns].tocoo()
    pivots = _pivots(lp, columns, own)
    sharing = np.bincount(own.row[pivots[own.col] >= 0], minlength=lp.shape[0])
    chosen = (pivots >= 0) & (sharing[pivots] == 1)
    if np.count_nonzero(chosen) < fewest:
        return None
    return Substitution(lp, columns[chosen], pivots[chosen])


def _pivots(lp: LinearProgram, columns: Integers, own: sparse.coo_array) -> Integers:
    """For each of the `columns`, whose entries are `own`, a row or else -1."""
    pivots = np.full(len(columns), -1)
    lower, upper = lp.row_lower[own.row], lp.row_upper[own.row]
    is_ranged = np.isfinite(lower) & np.isfinite(upper)
    for sign, bound in ((1, lp.upper), (-1, lp.lower)):
        stops = np.isfinite(np.where(sign * own.data > 0, upper, lower))
        has_one_stop = np.bincount(own.col[stops], minlength=len(columns)) == 1
        may_move = has_one_stop & np.isinf(bound[columns]) & (lp.c[columns] == 0)
        found = stops & ~is_ranged & may_move[own.col]
        pivots[own.col[found]] = own.row[found]
    equalities = np.flatnonzero(lower == upper)[::-1]
    pivots[own.col[equalities]] = own.row[equalities]
    return pivots
