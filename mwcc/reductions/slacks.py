"""A variable whose one entry is in an equality is that row's slack, as in flow + spare = capacity.

Its bounds become the row's, and its cost moves to the row's other variables. That also removes a
variable for a total, whose row is left with no bound that could bind. Cost: O(nonzeros).
"""

from dataclasses import replace

import numpy as np

from ..model import LinearProgram, Solution
from ..model.arrays import Array, Floats, Integers
from ..model.fields import changed
from ..model.linear_program import magnitudes, row_lengths
from .numbers import less_product, sum_of
from .reduction import Unchanged


class ExplicitSlacks(Unchanged):
    """The slacks keep their places, but are fixed at zero."""

    original: LinearProgram
    problem: LinearProgram

    def __init__(self, lp: LinearProgram, rows: Integers, columns: Integers) -> None:
        self._rows, self._columns = rows, columns
        self._entries = entries = lp.A.data[lp.A.indptr[columns]]
        self._prices = prices = np.zeros(lp.shape[0])
        prices[rows] = lp.c[columns] / entries
        cost = less_product(lp.c, lp.A.T, prices)
        lower, upper = lp.lower.copy(), lp.upper.copy()
        ends = [sum_of(lp.row_lower[rows], -entries * each[columns]) for each in (lower, upper)]
        cost[columns] = lower[columns] = upper[columns] = 0.0
        least, most = (each[rows] for each in _reach(lp, lower, upper))
        row_lower, row_upper = lp.row_lower.copy(), lp.row_upper.copy()
        row_lower[rows] = np.where(np.minimum(*ends) <= least, -np.inf, np.minimum(*ends))
        row_upper[rows] = np.where(np.maximum(*ends) >= most, np.inf, np.maximum(*ends))
        bounds = {"row_lower": row_lower, "row_upper": row_upper, "lower": lower, "upper": upper}
        reduced = changed(lp, c=cost, **bounds)
        reduced.offset = lp.offset + float(prices[rows] @ lp.row_lower[rows])
        super().__init__(lp, reduced)

    def presolve(self, start: Solution) -> Solution:
        x = None if start.x is None else self._without_slacks(start.x)
        return Solution(x=x, duals=None if start.duals is None else start.duals - self._prices)

    def postsolve(self, solution: Solution) -> Solution:
        lp, x, duals, ray = self.original, solution.x, solution.duals, solution.ray
        if x is not None:
            x = np.clip(self._with_slacks(x, lp.row_lower), lp.lower, lp.upper)
            if ray is not None:
                ray = self.direction(ray)
        duals = None if duals is None else sum_of(self._prices, duals)
        return replace(solution, x=x, duals=duals, ray=ray)

    def direction(self, change: Array) -> Floats:
        return self._with_slacks(change, np.zeros(self.original.shape[0]))

    def _without_slacks(self, x: Array) -> Floats:
        x = x.astype(np.float64)
        x[self._columns] = 0.0
        return x

    def _with_slacks(self, x: Array, sides: Floats) -> Floats:
        x = self._without_slacks(x)
        left = less_product(sides, self.original.A, x)[self._rows]
        x[self._columns] = left / self._entries + 0.0
        return x


def _slack_columns(lp: LinearProgram) -> tuple[Integers, Integers]:
    """The equalities that have a slack, and for each the one with the fewest bounds."""
    columns = np.flatnonzero((np.diff(lp.A.indptr) == 1) & (lp.lower < lp.upper))
    columns = columns[(lp.row_lower == lp.row_upper)[lp.A.indices[lp.A.indptr[columns]]]]
    bounds = np.isfinite([lp.lower[columns], lp.upper[columns]]).sum(axis=0)
    columns = columns[np.lexsort([np.abs(lp.c[columns]), bounds])]
    rows, places = np.unique(lp.A.indices[lp.A.indptr[columns]], return_index=True)
    return rows, columns[places]


def explicit_slacks(lp: LinearProgram) -> ExplicitSlacks | None:
    """Those of rows that would become bounds, or that meet a column of three entries. Any other
    row can be a node as it is."""
    rows, columns = _slack_columns(lp)
    is_in_the_way = (magnitudes(lp.A) @ (np.diff(lp.A.indptr) > 2))[rows] > 0
    is_in_the_way |= row_lengths(lp.A)[rows] == 2
    if not is_in_the_way.any():
        return None
    return ExplicitSlacks(lp, rows[is_in_the_way], columns[is_in_the_way])


def _reach(lp: LinearProgram, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """The least and the most that each row can be within these bounds."""
    positive, negative = lp.A.maximum(0), lp.A.minimum(0)
    positive.eliminate_zeros()
    negative.eliminate_zeros()
    return positive @ lower + negative @ upper, positive @ upper + negative @ lower
