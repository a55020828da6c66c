"""Passes over all arcs of a dense network. Each costs O(m), and stores nothing for each arc.

Costs become integers as they are read, so there is never a second copy of them.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from ...model.arrays import Array, Integers, Mask
from ...model.ends import AllPairs, Ends
from ..core.compilation import inlined, lean_kernel, signed

NO_ARC = -1
CHUNK = 32
"""A row is tested in pieces of this many entries, in vector instructions, for any candidate."""
ROW_STRIDE = 2**31 - 1
"""Rows are taken in steps of this prime. In sorted data, each would displace the one before."""


class Rounding(NamedTuple):
    """A cost stands for `floor(cost * scale + bias)` units, and for at most `cap` either way."""

    scale: float
    bias: float
    cap: float


class Candidates(NamedTuple):
    """For each node, a row of its best arcs so far, by rising reduced cost."""

    arc: Array
    reduced: Array
    worst: Array
    """The last column of `reduced`, kept together in memory."""


def in_units(cost: Array, rounding: Rounding) -> Integers:
    units = np.empty(len(cost), np.int64)
    _round_all(cost, *rounding, units)
    return units


def best_arcs(
    ends: Ends,
    cost: Array,
    rounding: Rounding,
    potential: Integers,
    taken: Mask,
    quota: int,
    below: int,
) -> Integers:
    """Each node's `quota` arcs of least reduced cost, among those `below` it and not `taken`."""
    shape = len(potential), quota
    best = Candidates(np.full(shape, NO_ARC), np.full(shape, below), np.full(shape[0], below - 1))
    if isinstance(ends, AllPairs):
        _sweep_matrix(cost.reshape(ends.rows, -1), *rounding, potential, taken, best)
    else:
        _sweep_list(ends.tail, ends.head, cost, *rounding, potential, taken, best)
    arcs = np.sort(best.arc[best.arc != NO_ARC])
    return arcs[np.diff(arcs, prepend=NO_ARC) != 0]


def tightened(matrix: Array, rounding: Rounding, of_columns: Integers) -> Integers:
    """Potentials by row and then column reduction from those `of_columns`: no reduced cost is
    negative, and each node has one that is zero."""
    potential = np.full(sum(matrix.shape), np.iinfo(np.int64).min)
    _reduce(matrix, *rounding, of_columns, potential[: len(matrix)], potential[len(matrix) :])
    return potential


@inlined
def _units(cost: float, scale: float, bias: float, cap: float) -> int:
    return signed(np.floor(min(max(cost * scale + bias, -cap), cap)))


@lean_kernel
def _round_all(cost: Array, scale: float, bias: float, cap: float, units: Array) -> None:
    for arc in range(len(cost)):
        units[arc] = _units(cost[arc], scale, bias, cap)


@lean_kernel
def _reduce(
    matrix: Array,
    scale: float,
    bias: float,
    cap: float,
    given: Array,
    of_rows: Array,
    of_columns: Array,
) -> None:
    """Fills `of_rows`, and raises `of_columns` from minus infinity."""
    for row in range(len(of_rows)):
        costs, least = matrix[row], np.iinfo(np.int64).max
        for column in range(len(costs)):
            least = min(least, _units(costs[column], scale, bias, cap) + given[column])
        of_rows[row] = least
        for column in range(len(costs)):
            tight = least - _units(costs[column], scale, bias, cap)
            of_columns[column] = max(of_columns[column], tight)


@lean_kernel
def _sweep_matrix(
    matrix: Array,
    scale: float,
    bias: float,
    cap: float,
    potential: Array,
    taken: Array,
    best: Candidates,
) -> None:
    """Fills `best`."""
    rows, columns = matrix.shape
    of_columns, worst = potential[rows:], best.worst[rows:]
    for turn in range(rows):
        row = turn * ROW_STRIDE % rows
        costs, own = matrix[row], potential[row]
        for start in range(0, columns, CHUNK):
            first, stop = np.uint64(start), np.uint64(min(start + CHUNK, columns))
            own_worst, found = best.worst[row], 0
            for column in range(first, stop):
                reduced = _units(costs[column], scale, bias, cap) - own + of_columns[column]
                found |= signed(reduced <= max(own_worst, worst[column])) << signed(column - first)
            while found:
                at = start + trailing_zeros(found)  # type: ignore[call-arg]
                found &= found - 1
                reduced = _units(costs[at], scale, bias, cap) - own + of_columns[at]
                _offer(best, taken, row, rows + at, row * columns + at, reduced)


@lean_kernel
def _sweep_list(
    tail: Array,
    head: Array,
    cost: Array,
    scale: float,
    bias: float,
    cap: float,
    potential: Array,
    taken: Array,
    best: Candidates,
) -> None:
    """Fills `best`."""
    for arc in range(len(cost)):
        leaves, enters = np.uint64(tail[arc]), np.uint64(head[arc])
        reduced = _units(cost[arc], scale, bias, cap) - potential[leaves] + potential[enters]
        if reduced <= max(best.worst[leaves], best.worst[enters]) and leaves != enters:
            _offer(best, taken, tail[arc], head[arc], arc, reduced)


@inlined
def _offer(best: Candidates, taken: Array, tail: int, head: int, arc: int, reduced: int) -> None:
    if not taken[arc]:
        for node in (tail, head):
            if reduced <= best.worst[node]:
                _insert(best, node, arc, reduced)


@inlined
def _insert(best: Candidates, node: int, arc: int, reduced: int) -> None:
    """Of equal arcs it keeps a scattered choice. The first ones would be the same for all nodes."""
    quota, rank = best.arc.shape[1], _scrambled(arc)
    place = quota
    while place > 0:
        other = best.reduced[node, place - 1]
        if other < reduced or (other == reduced and _scrambled(best.arc[node, place - 1]) < rank):
            break
        if place < quota:
            best.arc[node, place], best.reduced[node, place] = best.arc[node, place - 1], other
        place -= 1
    if place < quota:
        best.arc[node, place], best.reduced[node, place] = arc, reduced
        best.worst[node] = min(best.worst[node], best.reduced[node, quota - 1])


@inlined
def _scrambled(arc: int) -> int:
    mixed = arc * 0x2545F4914F6CDD1D
    return (mixed ^ (mixed >> 29)) * 0x2545F4914F6CDD1D
