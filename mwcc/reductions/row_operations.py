"""Reductions that add multiples of some rows to others. Each costs O(nonzeros).

If the new rows are T times the old ones, then the old duals are Tᵀ times the new ones.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from ..lp.form.equality import side_by_side
from ..model import LinearProgram, Solution
from ..model.arrays import Array, Floats
from ..model.fields import changed
from .numbers import LAST_DIGITS, sum_of
from .reduction import Unchanged, mapped_back


class RowOperations(Unchanged):
    """The reduced problem's rows are `1 - subtracted` times those of `original`, and its further
    variables are the activities of the `slack_rows`. `inverse` takes a start's duals to its own."""

    original: LinearProgram
    problem: LinearProgram

    def __init__(
        self,
        original: LinearProgram,
        problem: LinearProgram,
        subtracted: sparse.csr_array,
        inverse: Callable[[Array], Floats],
        slack_rows: Array,
        description: str | None = None,
    ) -> None:
        super().__init__(original, problem, description)
        self._subtracted, self._inverse, self._slack_rows = subtracted, inverse, slack_rows

    def presolve(self, start: Solution) -> Solution:
        x, duals = start.x, start.duals
        x = None if x is None else np.append(x, self.original.activities(x)[self._slack_rows])
        return Solution(x=x, duals=None if duals is None else self._inverse(duals))

    def postsolve(self, solution: Solution) -> Solution:
        return mapped_back(solution, self.direction, self._multipliers, self.direction)

    def direction(self, change: Array) -> Array:
        return change[: self.original.shape[1]]

    def _multipliers(self, own: Array) -> Floats:
        return sum_of(own.astype(np.float64), -(self._subtracted.T @ own))


def copies(lp: LinearProgram) -> RowOperations | None:
    """An equality of two variables makes one a copy of the other. Subtracting it from the copy's
    other rows leaves the copy as its slack, which the next round removes."""
    by_row, lengths = lp.A.tocsr(), np.diff(lp.A.indptr)
    rows = np.flatnonzero((np.diff(by_row.indptr) == 2) & (lp.row_lower == lp.row_upper))
    places = by_row.indptr[rows] + np.array([[0], [1]])
    rank = lengths + np.random.default_rng(0).random(len(lengths))
    places = np.take_along_axis(places, rank[by_row.indices[places]].argsort(axis=0), axis=0)
    copy, kept = by_row.indices[places]
    chosen = np.unique(copy, return_index=True)[1]
    chosen = chosen[(lengths[copy[chosen]] > 1) & ~np.isin(kept[chosen], copy)]
    if not len(chosen):
        return None
    rows, copy, entries = rows[chosen], copy[chosen], by_row.data[places[0, chosen]]
    own_row = sparse.csr_array((1 / entries, (copy, rows)), shape=lp.shape[::-1])
    subtracted = sparse.csr_array(
        sparse.diags_array(~np.isin(range(lp.shape[0]), rows) * 1.0) @ lp.A @ own_row
    )
    matrix = sparse.csc_array(lp.A - subtracted @ lp.A)
    matrix = sparse.csc_array(matrix.multiply(abs(matrix) > LAST_DIGITS * abs(lp.A)))
    matrix.eliminate_zeros()
    matrix.sort_indices()
    shift = subtracted @ np.where(lp.row_lower == lp.row_upper, lp.row_lower, 0.0)
    problem = changed(
        lp, row_lower=sum_of(lp.row_lower, -shift), row_upper=sum_of(lp.row_upper, -shift)
    )
    problem.A = matrix
    return RowOperations(lp, problem, subtracted, lambda y: y + subtracted.T @ y, rows[:0])


def consecutive_ones(lp: LinearProgram) -> RowOperations | None:
    """If each column is a run of equal entries, as a shift's hours are, give the rows slacks and
    subtract each from the next. A column then has one entry where its run begins, and one after it.
    """
    matrix, (height, width) = lp.A, lp.shape
    lengths = np.diff(matrix.indptr)
    used = np.flatnonzero(lengths)
    starts = matrix.indptr[used]
    first, entry = matrix.indices[starts], matrix.data[starts]
    after = first + lengths[used]
    if lengths.max(initial=0) <= 2 or (matrix.indices[starts + lengths[used] - 1] >= after).any():
        return None
    if (matrix.data != np.repeat(entry, lengths[used])).any():
        return None

    ranged = np.flatnonzero(lp.row_lower < lp.row_upper)
    subtracted = sparse.eye_array(height, k=-1, format="csr")
    slacks = sparse.csc_array(subtracted - sparse.eye_array(height))[:, ranged]
    ends = np.append(first, after), np.tile(used, 2)
    runs = sparse.csc_array((np.append(entry, -entry), ends), shape=(height + 1, width))[:height]
    sides = np.where(lp.row_lower < lp.row_upper, 0.0, lp.row_lower)
    sides = sum_of(sides, -(subtracted @ sides))
    problem = changed(
        lp,
        c=np.append(lp.c, np.zeros(len(ranged))),
        row_lower=sides,
        row_upper=sides,
        lower=np.append(lp.lower, lp.row_lower[ranged]),
        upper=np.append(lp.upper, lp.row_upper[ranged]),
    )
    problem.A, problem.column_names = side_by_side(sparse.csc_array(runs), slacks), None

    def sums_from_the_end(duals: Array) -> Floats:
        return np.cumsum(duals[::-1], dtype=np.float64)[::-1]

    return RowOperations(lp, problem, subtracted, sums_from_the_end, ranged, "consecutive ones")
