"""An LP without what hides its structure: fixed variables, free rows, and rows that are bounds.

The variables keep their places, and a fixed one only loses its entries. A row that is left with one
entry becomes a bound, and gets its dual back from that variable's reduced cost. Cost: O(nonzeros).
"""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..engine import Stop
from ..model import LinearProgram, Solution, Status
from ..model.arrays import Array, Floats, Integers
from ..model.fields import Bounds, sense_of, with_bounds
from ..model.linear_program import magnitudes, row_lengths
from .numbers import LAST_DIGITS, less_product, sum_of, whole_where_near


class BoundRows(NamedTuple):
    """The rows that give variables their tightest bound on one side, with their one entry."""

    rows: Integers
    columns: Integers
    entries: Floats


class Presolve:
    """A `Reduction`, whose problem has the `rows` with two or more entries. All but `row_counts`
    is found on first use, so that an LP without structure costs little."""

    description = None
    swaps_primal_and_dual = False

    def __init__(self, lp: LinearProgram) -> None:
        self.original = lp
        self._is_fixed = lp.lower == lp.upper
        self.movable = lp.A
        """The LP's matrix without the entries of fixed variables."""
        if self._is_fixed.any():
            self.movable = lp.A.copy()
            self.movable.data[np.repeat(self._is_fixed, np.diff(lp.A.indptr))] = 0.0
            self.movable.eliminate_zeros()
        self.row_counts = row_lengths(self.movable)
        self.row_counts[np.isinf(lp.row_lower) & np.isinf(lp.row_upper)] = 0
        self.rows = np.flatnonzero(self.row_counts > 1)

    @cached_property
    def longest_column(self) -> int:
        """The most entries that a column of `problem` has."""
        kept = np.append(0, np.cumsum((self.row_counts > 1)[self.movable.indices]))
        return int(np.diff(kept[self.movable.indptr]).max(initial=0))

    @cached_property
    def problem(self) -> LinearProgram:
        """Bounds that cross are made equal; `presolve` objects if that was more than rounding."""
        lp, rows = self.original, self.rows
        (lower, _), (upper, _) = self._tightest
        upper = np.maximum(upper, lp.lower)
        row_lower, row_upper = (each[rows] for each in self._all_row_bounds)
        reduced = with_bounds(lp, Bounds(row_lower, row_upper, np.minimum(lower, upper), upper))
        reduced.A = self.movable if len(rows) == lp.shape[0] else self.movable[rows]
        reduced.row_names = None
        return reduced

    def presolve(self, start: Solution) -> Solution:
        if (ray := self._contradiction()) is not None:
            raise Stop(Status.INFEASIBLE, ray=ray)
        return start if start.duals is None else replace(start, duals=start.duals[self.rows])

    def postsolve(self, solution: Solution) -> Solution:
        lp, duals, ray = self.original, solution.duals, solution.ray
        if duals is not None:
            sense = sense_of(lp)
            duals = sense * duals
            if solution.x is not None:
                duals = self._rightly_signed(duals)
            duals = sense * self._of_all_rows(duals, sense * lp.c) + 0.0
        if solution.status is Status.INFEASIBLE and ray is not None:
            ray = self._of_all_rows(self._rightly_signed(ray), np.zeros(lp.shape[1]))
        return replace(solution, duals=duals, ray=ray)

    def direction(self, change: Array) -> Array:
        return change

    def _contradiction(self) -> Floats | None:
        """A Farkas ray, if an empty row or the bounds of one variable cannot be met."""
        ray = np.zeros(self.original.shape[0])
        row_lower, row_upper = self._all_row_bounds
        missed = np.flatnonzero((self.row_counts == 0) & ((row_lower > 0) | (row_upper < 0)))
        if len(missed):
            ray[missed[0]] = 1.0 if row_lower[missed[0]] > 0 else -1.0
            return ray
        (lower, lower_rows), (upper, upper_rows) = self._tightest
        crossed = np.flatnonzero(sum_of(lower, -upper) > 0)
        if not len(crossed):
            return None
        for sign, (rows, columns, entries) in ((1, lower_rows), (-1, upper_rows)):
            its_own = columns == crossed[0]
            ray[rows[its_own]] = sign / entries[its_own]
        return ray

    def _rightly_signed(self, multipliers: Array) -> Floats:
        """Without those that belong to an infinite bound."""
        lp, rows = self.original, self.rows
        bounds = np.where(multipliers > 0, lp.row_lower[rows], lp.row_upper[rows])
        return np.where(np.isinf(bounds), 0.0, multipliers)

    def _of_all_rows(self, multipliers: Array, cost: Floats) -> Floats:
        lp = self.original
        duals = np.zeros(lp.shape[0])
        duals[self.rows] = multipliers
        (_, lower_rows), (_, upper_rows) = self._tightest
        of_long_rows = duals.copy()
        for share, (rows, columns, entries) in ((np.maximum, lower_rows), (np.minimum, upper_rows)):
            if len(rows):
                reduced = less_product(cost[columns], lp.A[:, columns].T, of_long_rows)
                duals[rows] += share(reduced, 0.0) / entries
        return duals

    @cached_property
    def _all_row_bounds(self) -> tuple[Floats, Floats]:
        """Each row's bounds, less what the fixed variables add to it."""
        lp = self.original
        if not self._is_fixed.any():
            return lp.row_lower, lp.row_upper
        fixed = np.where(self._is_fixed, lp.lower, 0.0)
        added, noise = lp.A @ fixed, LAST_DIGITS * (magnitudes(lp.A) @ np.abs(fixed))
        lower, upper = lp.row_lower - added, lp.row_upper - added
        for left in (lower, upper):
            left[np.abs(left) <= noise] = 0.0
        return lower, upper

    @cached_property
    def _tightest(self) -> tuple[tuple[Floats, BoundRows], tuple[Floats, BoundRows]]:
        """The lower and the upper bounds, each with the rows that they come from."""
        matrix, is_bound = self.movable, self.row_counts == 1
        places = np.flatnonzero(is_bound[matrix.indices] if is_bound.any() else [])
        columns = matrix.indptr.searchsorted(places, side="right") - 1
        rows, entries = matrix.indices[places], matrix.data[places]
        ends = [whole_where_near(each[rows] / entries) for each in self._all_row_bounds]
        all_rows = BoundRows(rows, columns, entries)
        lower, lower_rows = _highest(self.original.lower, np.minimum(*ends), all_rows)
        negated, upper_rows = _highest(-self.original.upper, -np.maximum(*ends), all_rows)
        return (lower, lower_rows), (0.0 - negated, upper_rows)


def _highest(own: Floats, implied: Floats, given: BoundRows) -> tuple[Floats, BoundRows]:
    """The highest of each variable's bounds, and one row for each that is not its `own`."""
    if not len(implied):
        return own, given
    highest, columns = own.copy(), given.columns
    np.maximum.at(highest, columns, implied)
    binding = np.flatnonzero((implied == highest[columns]) & (implied > own[columns]))
    binding = binding[np.diff(columns[binding], prepend=-1) != 0]
    return highest, BoundRows(*(part[binding] for part in given))
