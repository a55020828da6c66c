"""The pivots of the primal simplex on a network with gains.

Each column has a *first* and a *second* row. One more row, the *root*, stands in for a missing
entry, and its dual is zero. In a basis each row owns one column, and its *parent* is that column's
other row. Following the parents ends at the root or in a loop.

If a row needs d more, its own column supplies that, and its parent then needs `gain` times d. So
the entering column changes two paths, and a loop of gain G takes 1 / (1 - G) times what reaches it.
The duals follow the parents the other way: dual = `price` + `gain` × the parent's dual.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.mwcc.c_types import (
    ConstFloats,
    ConstInts,
    ConstNodes,
    Float,
    Floats,
    Int,
    Ints,
)

NONE = cython.declare(Int, -1)
AT_REST = cython.declare(Float, 0.0)
MAY_MOVE = cython.declare(Float, 2.0)
"""A column's state if it is basic or fixed, and if it is not basic but between its bounds. At its
lower bound the state is its weight, which is at most one, and at its upper bound minus that."""
INFINITY = cython.declare(Float, float("inf"))
NOISE = cython.declare(Float, 1e-12)
"""A sum below this share of its terms is zero."""
PIVOT = cython.declare(Float, 1e-7)
"""The same for a pivot that there is no need to take."""
TIE = cython.declare(Float, 1e-13)
"""Steps that are this close, as a share, block together."""


@cython.final
@cython.cclass
class Simplex:
    """A basis of `columns`, whose last ones are an artificial column for each row. It updates their
    `x`, which must meet the rows at the start, with only the artificial ones basic."""

    first: ConstNodes
    second: ConstNodes
    in_first: ConstFloats
    in_second: ConstFloats
    cost: ConstFloats
    lower: ConstFloats
    upper: ConstFloats
    x: Floats
    weight: ConstFloats
    state: Floats
    priced: Int
    """The number of columns that are not artificial."""

    root: Int
    own: Ints
    parent: Ints
    child: Ints
    next_sibling: Ints
    previous_sibling: Ints
    entry: Floats
    """That of a row's own column in the row."""
    gain: Floats
    price: Floats
    dual: Floats

    path: Ints
    """The rows that the entering column changes: those of one path, then the other's new ones."""
    length: Int
    place: Ints
    """Each row's place in `path`, or NONE."""
    need: Floats
    terms: Floats
    """By place in `path`: what the row needs for a unit step, and the size of its two parts."""
    walk: Ints
    walked: Floats
    seen: Ints
    stamp: Int
    """Scratch for one walk. A row is on it if it is `seen` with the current `stamp`."""

    candidates: Ints
    slopes: Floats
    """The steepest columns of the latest pricing, in order. The last slope is the one to beat."""
    candidate_count: Int
    next_column: Int
    block: Int
    stalled: Int
    """Degenerate pivots in a row."""
    least_gain = cython.declare(Float, visibility="public")
    """Reduced costs below this are taken as zero."""
    pivots = cython.declare(Int, visibility="readonly")
    degenerate = cython.declare(Int, visibility="readonly")
    work = cython.declare(Int, visibility="readonly")
    cycle_columns = cython.declare(Int, visibility="readonly")
    steepest = cython.declare(Float, visibility="public")
    """The most negative reduced cost that has entered since this was last reset."""
    unbounded_column = cython.declare(Int, visibility="readonly")

    def __init__(self, columns: Any, rows: Int, block: Int, kept: Int) -> None:
        self.first, self.second, self.in_first, self.in_second = columns[:4]
        self.cost, self.lower, self.upper, self.x, self.weight = columns[4:]
        self.root, self.priced, self.block = rows, len(self.x) - rows, block
        self.state = np.zeros(len(self.x))
        numbers = np.full((9, rows + 1), -1, np.int64)
        self.own, self.parent, self.child, self.next_sibling, self.previous_sibling = numbers[:5]
        self.path, self.place, self.walk, self.seen = numbers[5:]
        reals = np.zeros((7, rows + 1))
        self.entry, self.gain, self.price, self.dual, self.need, self.terms, self.walked = reals
        self.candidates, self.slopes = np.zeros(kept, np.int64), np.zeros(kept)
        self.unbounded_column = NONE
        for column in range(self.priced):
            self._rest(column)
        for row in range(rows):
            self._adopt(row, self.priced + row)

    def duals(self) -> Any:
        return np.array(self.dual[: self.root])

    def ray(self) -> Any:
        """After `unbounded_column` was set: the change of each column."""
        ray = np.zeros(len(self.x))
        ray[self.unbounded_column] = -1 if self._reduced(self.unbounded_column) > 0 else 1
        self._trace(self.unbounded_column, ray[self.unbounded_column])
        for place in range(self.length):
            ray[self.own[self.path[place]]] = self._change(place)
        return ray

    def reprice(self) -> None:
        """Compute all duals anew, as after a change of the costs."""
        self.unbounded_column = NONE
        with cython.nogil:
            self.stamp += 1
            start_stamp = self.stamp
            for row in range(self.root):
                self.price[row] = self.cost[self.own[row]] / self.entry[row]
            for start in range(self.root):
                self.stamp += 1
                row = top = start
                while row != self.root and self.seen[row] <= start_stamp:
                    self.seen[row] = self.stamp
                    top = row
                    row = self.parent[row]
                if row == self.root and self.seen[start] == self.stamp:
                    self._reprice_below(top, False)
                elif row != self.root and self.seen[row] == self.stamp:
                    self._reprice_below(row, True)

    def correct(self, miss: Floats) -> None:
        """Change the basic columns so that each row gets its `miss` more. Uses that up."""
        waiting: Ints = np.bincount(self.parent[: self.root], minlength=self.root + 1)
        with cython.nogil:
            for start in range(self.root):  # from the leaves inward
                row = start
                while row != self.root and waiting[row] == 0:
                    waiting[row] = NONE
                    self.x[self.own[row]] += miss[row] / self.entry[row]
                    miss[self.parent[row]] += self.gain[row] * miss[row]
                    row = self.parent[row]
                    waiting[row] -= 1
            for start in range(self.root):  # only loops are left
                if waiting[start] > 0:
                    arrives, loop_gain = self.gain[start] * miss[start], self.gain[start]
                    row = self.parent[start]
                    while row != start:
                        arrives = self.gain[row] * (arrives + miss[row])
                        loop_gain *= self.gain[row]
                        row = self.parent[row]
                    arrives /= 1 - loop_gain
                    while waiting[row] > 0:
                        waiting[row] = NONE
                        self.x[self.own[row]] += (arrives + miss[row]) / self.entry[row]
                        arrives = self.gain[row] * (arrives + miss[row])
                        row = self.parent[row]

    def install(self, columns: ConstInts) -> None:
        """Put each of `columns` in the place of an artificial one that is zero, if it can take
        one. No value changes. The duals are then out of date."""
        with cython.nogil:
            for index in range(len(columns)):
                column = columns[index]
                self._trace(column, 1.0)
                for place in range(self.length):
                    own = self.own[self.path[place]]
                    is_pivot: cython.bint = abs(self.need[place]) > PIVOT * self.terms[place]
                    if own >= self.priced and self.x[own] == 0 and is_pivot:
                        self._exchange(column, self._end_towards(column, place), place)
                        self.x[own] = 0
                        break

    def try_columns(self, columns: ConstInts) -> None:
        """Pivot on each of `columns` in turn, if it gains."""
        with cython.nogil:
            for index in range(len(columns)):
                column: Int = columns[index]
                if self._gains(column, self._slope(column)) and not self._pivot(column):
                    break

    def pivot_many(self, most: Int, budget: Int) -> bool:
        """Up to `most` pivots and about `budget` work. True at an optimum or a ray."""
        is_done: cython.bint = self.unbounded_column != NONE
        last_pivot, last_work = self.pivots + min(most, budget), self.work + budget
        with cython.nogil:
            while not is_done and self.work < last_work:
                column = self._by_bland() if self.stalled > self.root + 100 else self._by_blocks()
                if column != NONE and self.pivots == last_pivot:
                    break
                is_done = column == NONE or not self._pivot(column)
        return is_done

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _by_blocks(self) -> Int:
        """The steepest of the candidates, after the next block has added its own steepest ones."""
        count: Int = 0
        for index in range(self.candidate_count):
            count = self._consider(self.candidates[index], count)
        left: Int = self.priced
        while left > 0 and (count == 0 or left == self.priced):
            start = self.next_column
            stop = min(start + self.block, self.priced)
            for column in range(start, stop):
                if self._slope(column) < self.slopes[len(self.slopes) - 1]:
                    count = self._consider(column, count)
            self.next_column = stop if stop < self.priced else 0
            self.work += stop - start
            left -= stop - start
        self.candidate_count = count
        self.slopes[len(self.slopes) - 1] = 0
        return self.candidates[0] if count else NONE

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _consider(self, column: Int, count: Int) -> Int:
        """Sorts `column` in among the first `count` candidates, if it gains. Returns how many."""
        slope = self._slope(column)
        if not self._gains(column, slope):
            return count
        place = min(count, len(self.slopes) - 1)
        while place > 0 and self.slopes[place - 1] > slope:
            self.slopes[place] = self.slopes[place - 1]
            self.candidates[place] = self.candidates[place - 1]
            place -= 1
        self.slopes[place], self.candidates[place] = slope, column
        return min(count + 1, len(self.slopes))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _by_bland(self) -> Int:
        """The first column that gains. With the first that blocks, no basis comes round again."""
        for column in range(self.priced):
            if self._gains(column, self._slope(column)):
                self.work += column
                return column
        return NONE

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _pivot(self, column: Int) -> cython.bint:
        """False if nothing blocks `column`."""
        way: Float = -1 if self._reduced(column) > 0 else 1
        self.steepest = min(self.steepest, -abs(self._reduced(column)))
        self._trace(column, way)
        own_step = (self.upper[column] if way > 0 else -self.lower[column]) - way * self.x[column]
        step = own_step
        for place in range(self.length):
            step = min(step, self._room(place))
        if step == INFINITY:
            self.unbounded_column = column
            return False
        leaving = self._leaving(column, step, own_step)
        self.pivots += 1
        self.cycle_columns += self.length + 1
        self.stalled = self.stalled + 1 if step == 0 else 0
        self.degenerate += step == 0
        if step > 0:
            self.x[column] += way * step
            for place in range(self.length):
                self._move(self.own[self.path[place]], step * self._change(place))
        if leaving == NONE:
            self.x[column] = self.upper[column] if way > 0 else self.lower[column]
            self._rest(column)
        else:
            top = self._end_towards(column, leaving)
            other = self.second[column] if top == self.first[column] else self.first[column]
            closes_loop = self._leads_to(other, self.path[leaving])
            self._exchange(column, top, leaving)
            self._reprice_below(top, closes_loop)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _leaving(self, column: Int, step: Float, own_step: Float) -> Int:
        """The place of a row whose column blocks at `step`, or NONE for the entering column.

        Of several, it is the last that needs more, or else the first that needs less. On a pure
        network that is the rule of strongly feasible trees, which seldom stalls.
        """
        limit = step * (1 + TIE)
        best: Int = NONE
        is_bland: cython.bint = self.stalled > self.root + 100
        has_one: cython.bint = own_step <= limit
        for place in range(self.length):
            if self._room(place) <= limit:
                if is_bland:
                    rival = column if best == NONE else self.own[self.path[best]]
                    if not has_one or self.own[self.path[place]] < rival:
                        best, has_one = place, True
                elif self.need[place] > 0 or not has_one:
                    best, has_one = place, True
        return best

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _exchange(self, column: Int, start: Int, place: Int) -> cython.void:
        """The row `start` gets `column`, and each row passes its own to its parent, as far as the
        one at `place`, whose own leaves the basis."""
        last = self.path[place]
        leaving = self.own[last]
        self.x[leaving] = self.upper[leaving] if self._change(place) > 0 else self.lower[leaving]
        self._rest(leaving)
        self.state[column] = AT_REST
        row, passed = start, column
        while True:
            former, above = self.own[row], self.parent[row]
            self._detach(row)
            self._adopt(row, passed)
            if row == last:
                break
            row, passed = above, former

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _end_towards(self, column: Int, place: Int) -> Int:
        """A row of `column` whose path passes the row at `place`."""
        is_first = self._leads_to(self.first[column], self.path[place])
        return self.first[column] if is_first else self.second[column]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _leads_to(self, row: Int, target: Int) -> cython.bint:
        for _ in range(self.length):
            if row == target or row == self.root:
                break
            row = self.parent[row]
        return row == target

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _trace(self, column: Int, way: Float) -> cython.void:
        """Fills `path` and `need` for a unit step of `column`."""
        for place in range(self.length):
            self.place[self.path[place]] = NONE
        self.length = 0
        self._follow(self.first[column], -way * self.in_first[column])
        self._follow(self.second[column], -way * self.in_second[column])
        self.work += 10 * self.length

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _follow(self, row: Int, need: Float) -> cython.void:
        """Adds the path from `row`, which has this `need`."""
        self.stamp += 1
        count: Int = 0
        while row != self.root and self.seen[row] != self.stamp:
            self.seen[row], self.walk[count], self.walked[count] = self.stamp, row, need
            need *= self.gain[row]
            row = self.parent[row]
            count += 1
        factor: Float = 1.0
        for index in range(count):
            member = self.walk[index]
            if member == row:  # the loop begins here
                factor = 1 / (1 - need / self.walked[index])
            place = self.place[member]
            if place == NONE:
                place = self.place[member] = self.length
                self.path[place], self.need[place], self.terms[place] = member, 0, 0
                self.length += 1
            part = factor * self.walked[index]
            self.need[place] += part
            self.terms[place] += abs(part)
            if abs(self.need[place]) <= NOISE * self.terms[place]:
                self.need[place] = 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _reprice_below(self, top: Int, is_on_loop: cython.bint) -> cython.void:
        """New duals for `top`, and for all rows whose parents lead to it."""
        total, gain, row = self.price[top], self.gain[top], self.parent[top]
        if is_on_loop:
            while row != top:
                total += gain * self.price[row]
                gain *= self.gain[row]
                row = self.parent[row]
            self.dual[top] = total / (1 - gain)
        else:
            self.dual[top] = total + gain * self.dual[row]
        self.walk[0] = top
        count: Int = 1
        position: Int = 0
        while position < count:
            above = self.walk[position]
            position += 1
            row = self.child[above]
            while row != NONE:
                if row != top:
                    self.dual[row] = self.price[row] + self.gain[row] * self.dual[above]
                    self.walk[count] = row
                    count += 1
                row = self.next_sibling[row]
        self.work += 4 * count

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _adopt(self, row: Int, column: Int) -> cython.void:
        """Makes `column` the own column of `row`, which has no parent."""
        above: Int = self.second[column]
        entry, other = self.in_first[column], self.in_second[column]
        if above == row:
            above, entry, other = self.first[column], other, entry
        self.own[row], self.parent[row], self.entry[row] = column, above, entry
        self.gain[row], self.price[row] = -other / entry, self.cost[column] / entry
        self.next_sibling[row], self.previous_sibling[row] = self.child[above], NONE
        if self.child[above] != NONE:
            self.previous_sibling[self.child[above]] = row
        self.child[above] = row

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _detach(self, row: Int) -> cython.void:
        before, after = self.previous_sibling[row], self.next_sibling[row]
        if before == NONE:
            self.child[self.parent[row]] = after
        else:
            self.next_sibling[before] = after
        if after != NONE:
            self.previous_sibling[after] = before

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _rest(self, column: Int) -> cython.void:
        """Gives a column outside the basis its state."""
        if self.x[column] <= self.lower[column]:
            self.state[column] = (
                self.weight[column] if self.x[column] < self.upper[column] else AT_REST
            )
        else:
            self.state[column] = (
                MAY_MOVE if self.x[column] < self.upper[column] else -self.weight[column]
            )

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _move(self, column: Int, change: Float) -> cython.void:
        """A value that ends within rounding of a bound is put on it."""
        value, noise = self.x[column] + change, TIE * abs(change)
        if change < 0 and value - self.lower[column] <= noise:
            value = self.lower[column]
        elif change > 0 and self.upper[column] - value <= noise:
            value = self.upper[column]
        self.x[column] = value

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _change(self, place: Int) -> Float:
        return self.need[place] / self.entry[self.path[place]]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _room(self, place: Int) -> Float:
        """The step at which the column of the row at `place` reaches a bound."""
        column, change = self.own[self.path[place]], self._change(place)
        if change == 0:
            return INFINITY
        bound = self.upper[column] if change > 0 else self.lower[column]
        return max((bound - self.x[column]) / change, 0.0)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _reduced(self, column: Int) -> Float:
        at_first = self.in_first[column] * self.dual[self.first[column]]
        return (
            self.cost[column] - at_first - self.in_second[column] * self.dual[self.second[column]]
        )

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _slope(self, column: Int) -> Float:
        """The weighted change of the cost for a unit step in the column's best way."""
        reduced, state = self._reduced(column), self.state[column]
        return -abs(reduced) if state == MAY_MOVE else state * reduced

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _gains(self, column: Int, slope: Float) -> cython.bint:
        terms = abs(self.in_first[column] * self.dual[self.first[column]])
        terms += abs(self.in_second[column] * self.dual[self.second[column]])
        return slope < 0 and abs(self._reduced(column)) > max(NOISE * terms, self.least_gain)
