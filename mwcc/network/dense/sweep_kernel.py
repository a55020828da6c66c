"""The loops over a dense network's costs, which may be integers or real numbers.

Rounding a cost to units is slow beside reading it. So the loops over a matrix first make their
comparison in floats, with a margin for rounding error, and only repeat in integers the few that
pass. The margin lets too many pass, never too few.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.mwcc.c_types import (
    ConstFlags,
    ConstFloats,
    ConstInts,
    ConstNodes,
    ConstNumbers,
    Float,
    Floats,
    Int,
    Ints,
)

NO_ARC = cython.declare(Int, -1)
LARGEST = cython.declare(Int, 0x7FFFFFFFFFFFFFFF)
ROW_STRIDE = cython.declare(Int, 0x7FFFFFFF)
"""Rows are taken in steps of this prime. In sorted data, each would displace the one before."""
MARGIN = cython.declare(Float, 2.0**-50)
"""A few roundings change a float by less than this share of its terms."""


@cython.final
@cython.cclass
class Rounding:
    """A cost stands for `floor(cost * scale + bias)` units, and for at most `cap` either way.
    `is_whole` says that the floor changes nothing, and `cuts_off` that a cost exceeds `cap`."""

    scale = cython.declare(Float, visibility="readonly")
    bias = cython.declare(Float, visibility="readonly")
    cap = cython.declare(Float, visibility="readonly")
    cuts_off: cython.bint
    lift: Float
    """The bias for comparisons in floats. Half a unit keeps whole costs out of the margin."""

    def __init__(
        self, scale: Float, bias: Float, cap: Float, is_whole: bool, cuts_off: bool
    ) -> None:
        self.scale, self.bias, self.cap, self.cuts_off = scale, bias, cap, cuts_off
        self.lift = 0.5 if is_whole else bias

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def units(self, cost: Float) -> Int:
        value: Float = min(max(cost * self.scale + self.bias, -self.cap), self.cap)
        truncated: Int = cython.cast(Int, value)
        return truncated - 1 if truncated > value else truncated

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def threshold(self, units: Float) -> Float:
        """A cost of fewer `units` has `cost * scale` below this, once it is cut off."""
        return units - self.lift + MARGIN * (abs(units) + self.cap + 1)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _at_most(value: Int) -> Float:
    """A float that stays below `value` through the rounding of a sum."""
    return value - MARGIN * abs(cython.cast(Float, value))


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _scrambled(arc: Int) -> Int:
    factor: cython.ulonglong = 0x2545F4914F6CDD1D
    mixed: Int = cython.cast(Int, cython.cast(cython.ulonglong, arc) * factor)
    return cython.cast(Int, cython.cast(cython.ulonglong, mixed ^ (mixed >> 29)) * factor)


@cython.final
@cython.cclass
class Screen:
    """Finds the columns of one row at a time whose cost times the scale, plus the column's term,
    is below a threshold. That term is `for_column`, or the lesser of that and `for_row` less an
    allowance."""

    integers: ConstInts
    reals: ConstFloats
    is_real: cython.bint
    converted: Floats
    row: cython.p_const_double
    """The costs of the row in hand."""
    columns: Int
    rounding: Rounding
    scale: Float
    terms: Floats
    for_row: cython.p_double
    for_column: cython.p_double
    """The two halves of `terms`."""
    found: Ints

    def __init__(self, cost: Any, columns: Int, rounding: Rounding) -> None:
        self.is_real = cost.dtype.kind == "f"
        if self.is_real:
            self.reals = cost
        else:
            self.integers = cost
        self.columns, self.rounding, self.scale = columns, rounding, rounding.scale
        self.converted, self.terms = np.empty(columns), np.empty(2 * columns)
        self.for_row = cython.address(self.terms[0])
        self.for_column = self.for_row + columns
        self.found = np.empty(columns, np.int64)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def take_row(self, row: Int) -> cython.void:
        first, columns = row * self.columns, self.columns
        converted: cython.p_double = cython.address(self.converted[0])
        if self.is_real:
            self.row = cython.address(self.reals[first])
        else:
            for column in range(columns):
                converted[column] = self.integers[first + column]
            self.row = converted
        if self.rounding.cuts_off:
            most = (self.rounding.cap + 0.25) / abs(self.scale)
            for column in range(columns):
                converted[column] = min(max(self.row[column], -most), most)
            self.row = converted

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def sum_at(self, column: Int, allowance: Float, has_both: cython.bint) -> Float:
        term = self.for_column[column]
        if has_both:
            term = min(self.for_row[column] - allowance, term)
        return self.row[column] * self.scale + term

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def least_of_four(self, column: Int, allowance: Float, has_both: cython.bint) -> Float:
        """The least sum at `column` and every fourth one after it."""
        return min(
            self.sum_at(column, allowance, has_both),
            self.sum_at(column + 4, allowance, has_both),
            self.sum_at(column + 8, allowance, has_both),
            self.sum_at(column + 12, allowance, has_both),
        )

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def find(
        self, start: Int, stop: Int, threshold: Float, allowance: Float, has_both: cython.bint
    ) -> Int:
        """Lists the columns from `start` to `stop` in `found`, and returns their number."""
        count: Int = 0
        least = cython.declare(cython.double[4])
        while start < stop:
            # Four lanes without branches, which compilers turn into vector instructions.
            while start + 16 <= stop:
                if has_both:
                    for lane in range(4):
                        least[lane] = self.least_of_four(start + lane, allowance, True)
                else:
                    for lane in range(4):
                        least[lane] = self.least_of_four(start + lane, allowance, False)
                if min(min(least[0], least[2]), min(least[1], least[3])) < threshold:
                    break
                start += 16
            for column in range(start, min(start + 16, stop)):
                self.found[count] = column
                count += self.sum_at(column, allowance, has_both) < threshold
            start += 16
        return count


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _piece_end(start: Int, columns: Int) -> Int:
    """A row's threshold falls fast at first, so it is screened in pieces that grow."""
    return min(2 * start + 16, columns)


def round_all(cost: ConstNumbers, rounding: Rounding, units: Ints) -> None:
    """Fills `units`."""
    with cython.nogil:
        for arc in range(len(cost)):
            units[arc] = rounding.units(cost[arc])


def least_in_use(cost: ConstInts, amount: ConstInts) -> int:
    """The least cost of an arc with flow."""
    least: Int = LARGEST
    for arc in range(len(cost)):
        if amount[arc] != 0:
            least = min(least, cost[arc])
    return least


def count_far_from_ties(
    tail: ConstNodes,
    head: ConstNodes,
    cost: ConstInts,
    potential: ConstInts,
    sample: ConstInts,
    distance: Int,
) -> int:
    """How many arcs have a reduced cost of at least this `distance` from zero, among those at the
    positions `sample`, which wrap around."""
    count: Int = 0
    for place in range(len(sample)):
        arc = sample[place] % len(cost)
        reduced = cost[arc] - potential[tail[arc]] + potential[head[arc]]
        count += reduced >= distance or reduced <= -distance
    return count


def reduce_matrix(cost: Any, rounding: Rounding, given: ConstInts, potential: Ints) -> None:
    """Fills `potential`: the rows' from those `given` for the columns, and then the columns'."""
    columns: Int = len(given)
    rows: Int = len(potential) - columns
    by_given: Screen = Screen(cost, columns, rounding)
    by_found: Screen = Screen(cost, columns, rounding)
    column: Int
    start: Int
    with cython.nogil:
        for column in range(columns):
            by_given.for_column[column] = _at_most(given[column])
            potential[rows + column] = -LARGEST
            by_found.for_column[column] = _at_most(-LARGEST)
        for row in range(rows):
            by_given.take_row(row)
            least, start = LARGEST, 0
            while start < columns:
                stop = _piece_end(start, columns)
                for place in range(by_given.find(start, stop, rounding.threshold(least), 0, False)):
                    column = by_given.found[place]
                    least = min(least, rounding.units(by_given.row[column]) + given[column])
                start = stop
            potential[row], by_found.row = least, by_given.row
            for place in range(by_found.find(0, columns, rounding.threshold(least), 0, False)):
                column = by_found.found[place]
                tight = least - rounding.units(by_found.row[column])
                potential[rows + column] = max(potential[rows + column], tight)
                by_found.for_column[column] = _at_most(potential[rows + column])


@cython.final
@cython.cclass
class Candidates:
    """For each node, its `quota` best arcs so far among those of reduced cost `below` a number
    and not `taken`. The sweeps fill it."""

    quota: Int
    taken: ConstFlags
    arc: Ints
    """A run of `quota` for each node, by rising reduced cost."""
    reduced: Ints
    worst: Ints
    """The highest reduced cost that each node still takes."""

    def __init__(self, nodes: Int, quota: Int, below: Int, taken: ConstFlags) -> None:
        self.quota, self.taken = quota, taken
        self.arc = np.full(nodes * quota, NO_ARC, np.int64)
        self.reduced = np.full(nodes * quota, below, np.int64)
        self.worst = np.full(nodes, below - 1, np.int64)

    def arcs(self) -> Any:
        """Those found, in any order. One that both its ends chose is there twice."""
        arcs = np.asarray(self.arc)
        return arcs[arcs != NO_ARC]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def offer(self, tail: Int, head: Int, arc: Int, reduced: Int) -> cython.void:
        if reduced <= max(self.worst[tail], self.worst[head]) and not self.taken[arc]:
            if reduced <= self.worst[tail]:
                self.insert(tail, arc, reduced)
            if reduced <= self.worst[head]:
                self.insert(head, arc, reduced)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def insert(self, node: Int, arc: Int, reduced: Int) -> cython.void:
        """Of equal arcs it keeps a scattered choice. The first would be the same for all nodes."""
        first, stop, rank = node * self.quota, (node + 1) * self.quota, _scrambled(arc)
        place = stop
        while place > first:
            other = self.reduced[place - 1]
            if other < reduced or (other == reduced and _scrambled(self.arc[place - 1]) < rank):
                break
            if place < stop:
                self.arc[place], self.reduced[place] = self.arc[place - 1], other
            place -= 1
        if place < stop:
            self.arc[place], self.reduced[place] = arc, reduced
            self.worst[node] = min(self.worst[node], self.reduced[stop - 1])


def sweep_matrix(
    rows: Int, cost: Any, rounding: Rounding, potential: ConstInts, best: Candidates
) -> None:
    """Offers `best` the arcs from each of the first `rows` nodes to each other node."""
    columns: Int = len(potential) - rows
    screen: Screen = Screen(cost, columns, rounding)
    column: Int
    start: Int
    with cython.nogil:
        for column in range(columns):
            head = rows + column
            screen.for_row[column] = _at_most(potential[head])
            screen.for_column[column] = screen.for_row[column] + _at_most(-best.worst[head])
        for turn in range(rows):
            row = turn * ROW_STRIDE % rows
            screen.take_row(row)
            own, start = potential[row], 0
            while start < columns:
                stop, allowance = _piece_end(start, columns), -_at_most(-best.worst[row])
                count = screen.find(start, stop, rounding.threshold(own + 1), allowance, True)
                for place in range(count):
                    column = screen.found[place]
                    head = rows + column
                    reduced = rounding.units(screen.row[column]) - own + potential[head]
                    best.offer(row, head, row * columns + column, reduced)
                    screen.for_column[column] = screen.for_row[column] + _at_most(-best.worst[head])
                start = stop


def sweep_list(
    tail: ConstInts,
    head: ConstInts,
    cost: ConstNumbers,
    rounding: Rounding,
    potential: ConstInts,
    best: Candidates,
) -> None:
    """Offers `best` each arc that is not a loop."""
    with cython.nogil:
        for arc in range(len(cost)):
            leaves, enters = tail[arc], head[arc]
            reduced = rounding.units(cost[arc]) - potential[leaves] + potential[enters]
            if reduced <= max(best.worst[leaves], best.worst[enters]) and leaves != enters:
                best.offer(leaves, enters, arc, reduced)
