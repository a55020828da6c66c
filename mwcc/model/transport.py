"""Between a transport problem's cost matrix and the arcs of its network."""

import sys
from typing import Any, NamedTuple

import numpy as np

from . import arrays
from .arrays import LARGEST_NUMBER, Array, Mask, frozen
from .ends import AllPairs, ArcList, Ends
from .errors import InputError

FORBIDDING = (
    np.inf,
    *(float(np.finfo(kind).max) for kind in (np.float64, np.float32)),
    *(np.iinfo(kind).max for kind in (np.uint64, np.int64, np.int32)),
)
"""Costs that stand for infinity, from the top down. Shorter integers reach theirs in real data."""


class Layout(NamedTuple):
    """The form of a cost matrix. Its rows are the first nodes, and its columns the others."""

    rows: int
    columns: int
    is_sparse: bool

    def matrix(self, ends: Ends, values: Array) -> Any:
        """A value for each arc as a matrix of this form, with zero where there is no arc."""
        shape = self.rows, self.columns
        if isinstance(ends, AllPairs):
            return values.reshape(shape)
        used = np.flatnonzero(values)
        row, head = ends.of(used)
        if self.is_sparse:
            from scipy import sparse

            return sparse.csr_array((values[used], (row, head - self.rows)), shape=shape)
        matrix = np.zeros(shape, values.dtype)
        matrix[row, head - self.rows] = values[used]
        return matrix


def is_sparse_matrix(value: Any) -> bool:
    """SciPy is slow to load, and whoever has one of its matrices has loaded it."""
    sparse = None if isinstance(value, np.ndarray) else sys.modules.get("scipy.sparse")
    return sparse is not None and sparse.issparse(value)


def matrix_arcs(cost: Any, maximize: bool) -> tuple[Layout, Ends, Array]:
    """The arcs of a cost matrix, row by row, with a checked copy of their costs. There is none
    where a sparse matrix stores nothing, or where the cost forbids the pair."""
    is_sparse = is_sparse_matrix(cost)
    matrix = cost if is_sparse else arrays.numbers("cost", cost)
    if matrix.ndim != 2:
        raise InputError(f"cost must be a matrix, but has shape {matrix.shape}")
    rows, columns = matrix.shape
    ends: Ends
    if is_sparse:
        from scipy import sparse

        entries = sparse.csr_array(matrix, copy=True)
        entries.sum_duplicates()
        values = arrays.numbers("cost", entries.data, copy=False)
        tail = np.arange(rows).repeat(np.diff(entries.indptr))
        ends = ArcList(tail, entries.indices.astype(np.int64) + rows)
    else:
        values, ends = matrix.ravel(), AllPairs(rows, columns)
    if not arrays.largest(values) < FORBIDDING[-1]:
        is_allowed = _allowed(values, maximize)
        if not is_allowed.all():
            values, ends = values[is_allowed], ends.of(np.flatnonzero(is_allowed))
        for arc in np.flatnonzero(~(np.abs(values) <= LARGEST_NUMBER))[:1]:
            raise InputError(
                f"cost[{ends.tail[arc]}, {ends.head[arc] - rows}] is {values[arc]}: it must be in "
                f"the range up to {LARGEST_NUMBER:g}, or {'-inf' if maximize else 'inf'} to "
                "forbid the pair"
            )
    if isinstance(ends, ArcList):
        arrays.refreeze(ends)
    return Layout(rows, columns, is_sparse), ends, frozen(values)


def _allowed(cost: Array, maximize: bool) -> Mask:
    """The largest number of a type forbids a pair, unless some allowed pair costs more still.
    With `maximize` it is the least number of the type, or the largest one negated."""
    loss = cost.astype(np.float64) * (-1 if maximize else 1)
    is_allowed = np.ones(len(cost), bool)
    for limit in FORBIDDING:
        is_at_limit = (loss == float(limit)) | (maximize & (loss == float(limit) + 1))
        if (is_allowed & ~is_at_limit & (loss > float(limit))).any():
            break
        is_allowed &= ~is_at_limit
    return is_allowed


def node_supplies(supply: Any, demand: Any, layout: Layout) -> Array:
    """The rows' supplies, and then the columns' demands as negative ones."""
    sent = _amounts("supply", supply, layout.rows, "row of cost")
    taken = _amounts("demand", demand, layout.columns, "column of cost")
    return frozen(np.concatenate([sent, 0 - taken]))


def _amounts(name: str, values: Any, size: int, per: str) -> Array:
    amounts = arrays.finite_vector(name, values, size, per, copy=False)
    if arrays.least(amounts) < 0:
        arrays.refuse(name, amounts, amounts < 0, "it must not be negative")
    return amounts
