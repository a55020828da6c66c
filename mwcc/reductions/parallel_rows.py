"""Rows that are multiples of each other are one row, as when an equality is two inequalities.

The first of them gets the tightest bounds of all, and the others none. Its dual goes back to the
row that the binding bound came from. Cost: O(nonzeros) and a sort of the rows.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ..engine import Stop
from ..model import LinearProgram, Solution, Status
from ..model.arrays import Array, Floats, Integers
from ..model.fields import changed
from ..model.linear_program import magnitudes
from .numbers import LAST_DIGITS, sum_of, whole_where_near
from .reduction import Unchanged

HASH_DECIMALS = 11
"""Rows whose hashes agree so far are compared entry by entry."""


class ParallelRows(Unchanged):
    """Row i of `lp` is `factor[i]` times row `first[i]`."""

    problem: LinearProgram

    def __init__(self, lp: LinearProgram, first: Integers, factor: Floats) -> None:
        self._first, self._factor = first, factor
        ends = whole_where_near(lp.row_lower / factor), whole_where_near(lp.row_upper / factor)
        self._lower, self._lower_row = _highest(np.minimum(*ends), first)
        negated, self._upper_row = _highest(-np.maximum(*ends), first)
        self._upper = 0.0 - negated
        row_lower = np.minimum(self._lower, self._upper)
        super().__init__(lp, changed(lp, row_lower=row_lower, row_upper=self._upper))

    def presolve(self, start: Solution) -> Solution:
        for row in np.flatnonzero(sum_of(self._lower, -self._upper) > 0)[:1]:
            one = np.eye(1, len(self._first), row)[0]
            raise Stop(Status.INFEASIBLE, ray=self._spread(one) + self._spread(-one))
        if start.duals is None:
            return start
        duals = np.bincount(self._first, start.duals * self._factor, len(self._first))
        return replace(start, duals=duals)

    def postsolve(self, solution: Solution) -> Solution:
        sense, duals, ray = -1 if self.original.maximize else 1, solution.duals, solution.ray
        if solution.status is Status.INFEASIBLE and ray is not None:
            ray = self._spread(ray)
        duals = None if duals is None else sense * self._spread(sense * duals) + 0.0
        return replace(solution, duals=duals, ray=ray)

    def _spread(self, multipliers: Array) -> Floats:
        """A positive one belongs to a lower bound."""
        rows = np.where(multipliers > 0, self._lower_row, self._upper_row)
        return np.bincount(rows, multipliers, len(rows)) / self._factor


def first_parallel_row(matrix: sparse.csc_array) -> Integers:
    """For each row, the first that is likely to be a multiple of it."""
    first, second = (matrix @ np.random.default_rng(0).uniform(1, 2, (matrix.shape[1], 2))).T
    with np.errstate(all="ignore"):
        hashes = np.arctan(first / second).round(HASH_DECIMALS)
    _, places, inverse = np.unique(hashes, return_index=True, return_inverse=True, equal_nan=False)
    return places[inverse]


def parallel_rows(lp: LinearProgram) -> ParallelRows | None:
    first, rows = first_parallel_row(lp.A), np.arange(lp.shape[0])
    later = np.flatnonzero(first != rows)
    if not len(later):
        return None
    by_row, factor = lp.A.tocsr(), np.ones(len(rows))
    leading = by_row.data[by_row.indptr[:-1][later]], by_row.data[by_row.indptr[:-1][first[later]]]
    factor[later] = leading[0] / leading[1]
    misfit = abs(by_row[later] - by_row[first[later]] * factor[later, None])
    excess = misfit - LAST_DIGITS * magnitudes(lp.A).tocsr()[later]
    others = later[excess.max(axis=1).toarray().ravel() > 0]
    first[others], factor[others] = others, 1.0
    return ParallelRows(lp, first, factor) if len(others) < len(later) else None


def _highest(bounds: Floats, first: Integers) -> tuple[Floats, Integers]:
    """For each first row, the highest of its group's `bounds`, and the row that has it."""
    highest, owner = np.full(len(first), -np.inf), np.arange(len(first))
    np.maximum.at(highest, first, bounds)
    binding = np.flatnonzero(bounds == highest[first])
    owner[first[binding]] = binding
    return highest, owner
