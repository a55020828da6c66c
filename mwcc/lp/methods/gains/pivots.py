"""The pivots of the primal and the dual simplex on a network with gains.

Each column has a *first* and a *second* row. One more row, the *root*, stands in for a missing
entry, and its dual is zero. In a basis each row owns one column, and its *parent* is that column's
other row. Following the parents ends at the root or in a loop.

If a row needs d more, its own column supplies that, and its parent then needs `gain` times d. So
the entering column changes two paths, and a loop of gain G takes 1 / (1 - G) times what reaches it.
The duals follow the parents the other way: dual = `price` + `gain` × the parent's dual.

A dual pivot takes out a column that is beyond its bound. Only the duals of the rows below its owner
can change, so only the columns at those rows can enter.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.mwcc.c_types import (
    ConstFloats,
    ConstInts,
    ConstNodes,
    Flags,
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
VIOLATION = cython.declare(Float, 1e-12)
"""A value that is no further beyond its bound, in units or as a share, counts as on it."""
DUAL_TIE = cython.declare(Float, 1e-11)
"""Added to each reduced cost in the dual ratio test, so that the largest pivot breaks a tie."""
DUAL_BLOCK = cython.declare(Int, 200)
"""The violations that one dual pricing compares."""
SCATTERED_WORK = cython.declare(Int, 6)
ORDERLY_WORK = cython.declare(Int, 2)
"""The work of a dual ratio test for a column, if it is reached from its row, and if in order."""


@cython.final
@cython.cclass
class Simplex:
    """A basis of `columns`, whose last ones are an artificial column for each row. It updates their
    `x`, which must meet the rows at the start, with only the artificial ones basic."""

    first: ConstNodes
    second: ConstNodes
    in_first: ConstFloats
    in_second: ConstFloats
    cost: Floats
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

    row_start: ConstInts
    incident: ConstInts
    """For dual pivots, as is all that follows. From `row_start[r]` on, the columns of row r."""
    size: Ints
    """The rows below each row, with itself. On a loop it is only an estimate."""
    share: Floats
    """How each dual follows that of the row whose column is to leave. Zero between pivots."""
    entering: Int
    least_ratio: Float
    """The best so far in a ratio test."""
    steepness: Floats
    """The violation of a row's column over the row's `size`, which is what a pivot costs."""
    violated: Ints
    is_listed: Flags
    cursor: Int
    listed = cython.declare(Int, visibility="readonly")
    """How many rows are in `violated`. Some may have been repaired since."""
    blocked_row = cython.declare(Int, visibility="readonly")
    """One whose violation no column can repair, or NONE."""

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
        self.unbounded_column = self.blocked_row = NONE
        for column in range(self.priced):
            self._rest(column)
        for row in range(rows):
            self._adopt(row, self.priced + row)

    def duals(self) -> Any:
        return np.array(self.dual[: self.root])

    def own_columns(self) -> Any:
        return np.array(self.own[: self.root])

    def farkas_ray(self) -> Any:
        """After `blocked_row` was set: the weights of the rows that show it."""
        self._spread(self.blocked_row)
        return np.array(self.share[: self.root])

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

    def take_basis(self, own: ConstInts) -> None:
        """Give each row its column in `own` for its artificial one, unless that makes no basis.
        No value changes. The duals are then out of date."""
        with cython.nogil:
            for row in range(self.root):
                column = own[row]
                if not 0 <= column < self.priced:
                    continue
                is_first: cython.bint = self.first[column] == row
                entry = self.in_first[column] if is_first else self.in_second[column]
                other = self.second[column] if is_first else self.first[column]
                is_here: cython.bint = is_first or self.second[column] == row
                if is_here and entry != 0 and self.own[other] != column:
                    self._detach(row)
                    self._adopt(row, column)
                    self.state[column] = AT_REST
            self._open_singular_loops()

    def move_to_best_bounds(self) -> None:
        """Put each column that is neither basic nor on a bound on the one that its reduced cost
        favours, if there is one. The rows are then missed."""
        with cython.nogil:
            for column in range(self.priced):
                if self.state[column] == MAY_MOVE and self._gains(column, self._slope(column)):
                    bound = self.lower[column] if self._reduced(column) > 0 else self.upper[column]
                    if abs(bound) < INFINITY:
                        self.x[column] = bound
                        self._rest(column)

    def perturb(self, share: Float) -> None:
        """Changes the `cost` of each column on a bound by about this `share`, in that bound's
        favour. Dual pivots would stall among ties."""
        with cython.nogil:
            for column in range(self.priced):
                state = self.state[column]
                size = share * (1 + abs(self.cost[column])) * (1 + column * 40503 % 65536 / 65536.0)
                self.cost[column] += size * ((0 < state < MAY_MOVE) - (state < 0))

    def count_gaining(self) -> Int:
        count: Int = 0
        with cython.nogil:
            for column in range(self.priced):
                count += self._slope(column) < 0 and self._gains(column, self._slope(column))
        return count

    def list_violations(self) -> None:
        """Finds the basic columns that are beyond their bounds, for the dual pivots."""
        waiting: Ints = np.bincount(self.parent[: self.root], minlength=self.root + 1)
        self.size, self.violated = np.ones((2, self.root + 1), np.int64)
        self.share, self.steepness = np.zeros((2, self.root + 1))
        self.is_listed, self.listed = np.zeros(self.root, np.uint8), 0
        with cython.nogil:
            for start in range(self.root):  # from the leaves inward
                row = start
                while row != self.root and waiting[row] == 0:
                    waiting[row] = NONE
                    self.size[self.parent[row]] += self.size[row]
                    row = self.parent[row]
                    waiting[row] -= 1
            for row in range(self.root):
                self._note(row)
        if self.listed:
            self._group_by_row()

    def dual_pivot_many(self, budget: Int) -> bool:
        """Dual pivots for about `budget` work. True if no violation is left, or a row is blocked.
        A column that enters with a reduced cost of the wrong sign has that taken off its `cost`."""
        last_work = self.work + budget
        with cython.nogil:
            while self.listed and self.blocked_row == NONE and self.work < last_work:
                row = self._steepest_violation()
                if row != NONE and not self._dual_pivot(row):
                    self.blocked_row = row
        return not self.listed or self.blocked_row != NONE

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
            self._enter(column, leaving)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _enter(self, column: Int, place: Int) -> cython.void:
        """Exchanges `column` for that of the row at `place`, and updates the duals."""
        top = self._end_towards(column, place)
        other = self.second[column] if top == self.first[column] else self.first[column]
        closes_loop = self._leads_to(other, self.path[place])
        self._exchange(column, top, place)
        self._reprice_below(top, closes_loop)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _steepest_violation(self) -> Int:
        """Of the next block. Strikes out those that are repaired."""
        best: Int = NONE
        steepest: Float = 0.0
        for _ in range(min(self.listed, DUAL_BLOCK)):
            if self.cursor >= self.listed:
                self.cursor = 0
            row = self.violated[self.cursor]
            if self.steepness[row] == 0:
                self.listed -= 1
                self.violated[self.cursor] = self.violated[self.listed]
                self.is_listed[row] = False
                continue
            if self.steepness[row] > steepest:
                best, steepest = row, self.steepness[row]
            self.cursor += 1
        self.work += min(self.listed, DUAL_BLOCK)
        return best

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _dual_pivot(self, row: Int) -> cython.bint:
        """Puts the column of `row` on the bound that it is beyond. False if none can enter."""
        column = self._dual_ratio_test(self._spread(row))
        if column == NONE:
            return False
        leaving, old_parent, beyond = self.own[row], self.parent[row], self._beyond(row)
        self._trace(column, 1.0)
        place = self.place[row]
        if place == NONE or self.need[place] == 0:
            return False
        step = -beyond / self._change(place)
        if step * self._reduced(column) < 0:
            self.cost[column] -= self._reduced(column)
        self.x[column] += step
        for other in range(self.length):
            self.x[self.own[self.path[other]]] += step * self._change(other)
        self._enter(column, place)
        self.x[leaving] = self.upper[leaving] if beyond > 0 else self.lower[leaving]
        self._rest(leaving)
        self._measure_upward(old_parent)
        self._measure_upward(row)
        self.pivots += 1
        self.cycle_columns += self.length + 1
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _spread(self, top: Int) -> Int:
        """Puts the rows below `top` on `walk`, and returns how many. Their `share` is the row of
        the basis's inverse, but for a factor. A column whose entries sum to a positive number with
        those weights lessens the violation of `top` as it rises."""
        self.walk[0] = top
        self.share[top] = 1.0 if self._beyond(top) * self.entry[top] > 0 else -1.0
        loop_gain: Float = 0.0
        count: Int = 1
        position: Int = 0
        while position < count:
            above = self.walk[position]
            position += 1
            row = self.child[above]
            while row != NONE:
                if row == top:
                    loop_gain = self.gain[top] * self.share[above] / self.share[top]
                else:
                    self.share[row] = self.gain[row] * self.share[above]
                    self.walk[count] = row
                    count += 1
                row = self.next_sibling[row]
        if loop_gain > 1:
            for position in range(count):
                self.share[self.walk[position]] *= -1
        return count

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _dual_ratio_test(self, count: Int) -> Int:
        """Of the columns that can repair the violation, the one that does so at least cost. If the
        `count` rows on `walk` have many, it is faster to go through all columns in their order."""
        self.entering, self.least_ratio = NONE, INFINITY
        entries: Int = 0
        for position in range(count):
            entries += self.row_start[self.walk[position] + 1] - self.row_start[self.walk[position]]
        if SCATTERED_WORK * entries > ORDERLY_WORK * self.priced:
            for column in range(self.priced):
                self._try_to_enter(column)
        else:
            for position in range(count):
                row = self.walk[position]
                for index in range(self.row_start[row], self.row_start[row + 1]):
                    self._try_to_enter(self.incident[index])
        for position in range(count):
            self.share[self.walk[position]] = 0
        self.work += min(SCATTERED_WORK * entries, ORDERLY_WORK * self.priced) + 8 * count
        return self.entering

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _try_to_enter(self, column: Int) -> cython.void:
        one = self.in_first[column] * self.share[self.first[column]]
        other = self.in_second[column] * self.share[self.second[column]]
        rate, reduced, state = one + other, self._reduced(column), self.state[column]
        # Few columns pass the first test, so the processor seldom guesses it wrong.
        if (reduced * rate < self.least_ratio * rate * rate) & (
            (state * rate > 0) | (state == MAY_MOVE)
        ):
            ratio = max(reduced / rate, 0.0) + DUAL_TIE / abs(rate)
            if ratio < self.least_ratio and abs(rate) > PIVOT * (abs(one) + abs(other)):
                self.entering, self.least_ratio = column, ratio

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _measure_upward(self, row: Int) -> cython.void:
        """Renews the `size` and the violation of `row`, and of all that its parents lead to."""
        self.stamp += 1
        while row != self.root and self.seen[row] != self.stamp:
            self.seen[row] = self.stamp
            size: Int = 1
            below = self.child[row]
            while below != NONE:
                size += self.size[below]
                below = self.next_sibling[below]
                self.work += 2
            self.size[row] = min(size, self.root)
            self._note(row)
            row = self.parent[row]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _note(self, row: Int) -> cython.void:
        """Brings the dual pricing up to date with the column of `row`."""
        beyond = self._beyond(row)
        self.steepness[row] = 0
        if abs(beyond) > VIOLATION * max(abs(self.x[self.own[row]]), 1.0):
            self.steepness[row] = abs(beyond) / self.size[row]
            if not self.is_listed[row]:
                self.violated[self.listed], self.is_listed[row] = row, True
                self.listed += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _beyond(self, row: Int) -> Float:
        """By how much the column of `row` is above its bounds. It is negative below them."""
        column = self.own[row]
        return self.x[column] - min(max(self.x[column], self.lower[column]), self.upper[column])

    @cython.cfunc
    def _group_by_row(self) -> cython.void:
        start: Ints = np.zeros(self.root + 2, np.int64)
        incident: Ints = np.empty(2 * self.priced, np.int64)
        with cython.nogil:
            for column in range(self.priced):
                start[self.first[column]] += 1
                start[self.second[column]] += 1
            for row in range(self.root + 1):
                start[row + 1] += start[row]
            for column in range(self.priced):
                start[self.first[column]] -= 1
                incident[start[self.first[column]]] = column
                start[self.second[column]] -= 1
                incident[start[self.second[column]]] = column
        self.row_start, self.incident = start, incident

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _open_singular_loops(self) -> cython.void:
        """A loop of gain one is no part of a basis, so one of its rows gets its artificial back."""
        self.stamp += 1
        start_stamp = self.stamp
        for start in range(self.root):
            self.stamp += 1
            row = start
            while row != self.root and self.seen[row] <= start_stamp:
                self.seen[row] = self.stamp
                row = self.parent[row]
            if row != self.root and self.seen[row] == self.stamp:
                loop_gain, member = self.gain[row], self.parent[row]
                while member != row:
                    loop_gain *= self.gain[member]
                    member = self.parent[member]
                if abs(1 - loop_gain) <= PIVOT:
                    self._rest(self.own[row])
                    self._detach(row)
                    self._adopt(row, self.priced + row)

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
