"""A penalty on two opposite pieces is two hinges, as |r| is max(r, 0) + max(-r, 0).

Say that t has a cost and two rows, t >= f(x) and t >= g(x), and that k f + g is constant for some
k > 0. The pieces cross at one level. Above that, or above t's own bound if it is higher, only one
of them can be. So t is the level plus two variables of one entry each.

Splitting a column moves no entry of the matrix. Cost: two products with it.
"""

from dataclasses import replace

import numpy as np

from ..model import LinearProgram, Solution, Status
from ..model.arrays import Array, Floats, Integers
from ..model.fields import changed, sense_of
from .fingerprints import AGREEMENT, multiples, row_fingerprints
from .numbers import sum_of


class Hinges:
    """A `Reduction` that splits the `columns`. The first part starts at the level and the second
    at zero. `shares` weigh each column's two pieces so that they add up to `crossings`."""

    description = None
    swaps_primal_and_dual = False

    def __init__(
        self, lp: LinearProgram, columns: Integers, shares: Floats, crossings: Floats
    ) -> None:
        self.original, self._columns, self._shares = lp, columns, shares
        self._rows, self._entries = _two_entries(lp, columns)
        self._signs = signs = _pushes(lp, self._rows[0], self._entries[0])
        own = np.where(signs > 0, lp.lower[columns], lp.upper[columns])
        self._is_at_crossing = signs * crossings > signs * own
        self._levels = levels = np.where(self._is_at_crossing, crossings, own)

        parts = np.ones(lp.shape[1], np.intp)
        parts[columns] = 2
        self._owners = owners = np.repeat(np.arange(lp.shape[1]), parts)
        self._firsts = firsts = columns + np.arange(len(columns))
        lower, upper = lp.lower[owners], lp.upper[owners]
        for places, start in ((firsts, levels), (firsts + 1, 0.0)):
            lower[places] = np.where(signs > 0, start, -np.inf)
            upper[places] = np.where(signs > 0, np.inf, start)
        moved = np.zeros(lp.shape[0])
        moved[self._rows[1]] = self._entries[1] * levels
        sides = {"row_lower": lp.row_lower - moved, "row_upper": lp.row_upper - moved}
        self.problem = changed(lp, c=lp.c[owners], lower=lower, upper=upper, **sides)
        starts = np.append(lp.A.indptr[owners], lp.A.indptr[-1:])
        starts[firsts + 1] += 1
        self.problem.A = type(lp.A)((lp.A.data, lp.A.indices, starts), (lp.shape[0], len(owners)))
        self.problem.column_names = None

    def presolve(self, start: Solution) -> Solution:
        if start.x is None:
            return start
        x = start.x[self._owners]
        x[self._firsts + 1] = 0.0
        return replace(start, x=x)

    def postsolve(self, solution: Solution) -> Solution:
        x, duals, ray = solution.x, solution.duals, solution.ray
        if ray is not None and solution.status is not Status.INFEASIBLE:
            ray = self.direction(ray)
        x = None if x is None else self.direction(x)
        return replace(solution, x=x, duals=None if duals is None else self._duals(duals), ray=ray)

    def direction(self, change: Array) -> Floats:
        return np.bincount(self._owners, change).astype(np.float64)

    def _duals(self, duals: Array) -> Floats:
        """Where the pieces cross, both rows are tight and together pay the rest of the cost."""
        paid = (duals[self._rows] * self._entries).sum(axis=0)
        rest = sum_of(self.original.c[self._columns], -paid, AGREEMENT)
        is_overpaid = sense_of(self.original) * self._signs * rest < 0
        duals = duals.copy()
        rest[~(self._is_at_crossing | is_overpaid)] = 0.0
        duals[self._rows] += rest * self._shares / self._entries
        return duals


def hinges(lp: LinearProgram) -> Hinges | None:
    columns = _penalties(lp)
    if not len(columns):
        return None
    rows, entries = _two_entries(lp, columns)
    others = np.ones(lp.shape[1], bool)
    others[columns] = False
    marks = row_fingerprints(lp.A, others)
    factors = multiples(marks[:, rows[1]], marks[:, rows[0]]) * entries[0] / entries[1]
    opposite = np.flatnonzero(factors < 0)
    if not len(opposite):
        return None
    rows, entries, factors = rows[:, opposite], entries[:, opposite], factors[opposite]
    shares = np.array([-factors, np.ones(len(factors))]) / (1 - factors)
    sides = np.where(np.isinf(lp.row_lower), lp.row_upper, lp.row_lower)[rows]
    first, second = shares * sides / entries
    return Hinges(lp, columns[opposite], shares, sum_of(first, second, AGREEMENT))


def _penalties(lp: LinearProgram) -> Integers:
    """The columns whose two rows are theirs alone, and push them the way that costs."""
    columns = np.flatnonzero(np.diff(lp.A.indptr) == 2)
    rows, entries = _two_entries(lp, columns)
    first, second = _pushes(lp, rows, entries)
    is_open = np.isinf(np.where(first > 0, lp.upper[columns], lp.lower[columns]))
    fits = (first * second > 0) & is_open & (sense_of(lp) * lp.c[columns] * first >= 0)
    columns, rows = columns[fits], rows[:, fits]
    return columns[(np.bincount(rows.ravel())[rows] == 1).all(axis=0)]


def _two_entries(lp: LinearProgram, columns: Integers) -> tuple[Integers, Floats]:
    places = lp.A.indptr[columns] + np.array([[0], [1]])
    return lp.A.indices[places].astype(np.intp), lp.A.data[places]


def _pushes(lp: LinearProgram, rows: Integers, entries: Floats) -> Floats:
    """1 where a row is only a floor under its variable, -1 where only a ceiling, and else 0."""
    sides = np.isfinite(lp.row_lower).astype(np.float64) - np.isfinite(lp.row_upper)
    return sides[rows] * np.sign(entries)
