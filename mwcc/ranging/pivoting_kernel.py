"""Answers a question by a few sparse pivots from one basis, and undoes them before the next."""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY, NAN, fabs
from cython.cimports.mwcc.c_types import Flags, Float, Floats, Int, Ints
from cython.cimports.mwcc.ranging.sparse_kernel import Factors, Lines, Vector, room_left

NOISE = cython.declare(Float, 1e-11)
"""An entry of the tableau below this, in scaled units, is a rounded zero."""
DOUBTFUL = cython.declare(Float, 1e-7)
"""An entry below this may be one, so no pivot rests on it."""
DRIFT = cython.declare(Float, 1e-9)
"""The share by which a pivot from its row may differ from the same one from its column."""
EPSILON = cython.declare(Float, 2.0**-53)
MOST_PASSES = cython.declare(Int, 30)
LEAST_PATIENCE = cython.declare(Int, 50_000)
"""The pivots for a cycle may price the matrix so many times, and so many entries more. Their
patience halves when it runs out, as they are then wasted, and grows again when it is of use."""
NONE = cython.declare(Int, -1)
UNKNOWN = cython.declare(Int, 0)
FINAL = cython.declare(Int, 1)
AVOIDABLE = cython.declare(Int, 2)


@cython.final
@cython.cclass
class Pivoting:
    """The matrix by `columns` and by `rows`, whose columns `members` are what `factors` invert.

    A question is a right-hand side. Over the cone, where each variable may move without end
    wherever it has room, dual simplex finds the cheapest direction that meets it. If the basis is
    not degenerate there, that takes no pivot. `reach` then follows the direction within the true
    bounds, and pivots at each bound for as long as that costs nothing: the parametric method.

    Invariant: the basis is L U times one eta matrix for each pivot, and it is dual feasible.
    A question that takes many pivots, or hangs on what may be round-off, is answered with NaN.
    """

    columns: Lines
    rows: Lines
    face: Lines
    """The `rows`, with only the columns that have no reduced cost at first."""
    factors: Factors
    members: Ints
    is_basic: Flags
    down: Floats
    up: Floats
    """The room of each variable."""
    reduced: Floats
    cost_noise: Floats
    """Up to this, a reduced cost is a rounded zero."""
    weights: Floats
    """For each basic variable, about the squared length of its row of the inverse; 0 if unknown."""
    first_members: Ints
    first_down: Floats
    first_up: Floats
    first_reduced: Floats
    first_weights: Floats
    """What `_undo` restores."""
    moved: Vector
    repriced: Vector
    """The variables whose room or weight has changed, and those whose reduced cost has."""
    newly_tied: Vector
    """Those of them that have lost their reduced cost."""
    verdicts: Flags
    """Whether position p of the first basis ends a reach: at 2 p as it falls, at 2 p + 1 rising."""
    is_redundant: Flags
    """The positions that no column can move, and that have no room."""
    change: Vector
    """The direction, by position in the basis."""
    edge: Vector
    multipliers: Vector
    rates: Vector
    """A column of the tableau, a row of the inverse, and that row of the tableau."""
    work: Int
    patience: Int
    """The entries that the question has priced, and how many a cycle may."""

    def __init__(
        self,
        columns: Lines,
        rows: Lines,
        face: Lines,
        factors: Factors,
        members: Any,
        room: Any,
        reduced: Any,
        cost_noise: Floats,
    ) -> None:
        self.columns, self.rows, self.factors, self.cost_noise = columns, rows, factors, cost_noise
        self.face, self.patience = face, MOST_PASSES * len(rows.entries) + LEAST_PATIENCE
        height, width = len(members), len(reduced)
        self.first_members, self.members = members.copy(), members.copy()
        self.first_down, self.down = room[0].copy(), room[0].copy()
        self.first_up, self.up = room[1].copy(), room[1].copy()
        self.first_reduced, self.reduced = reduced.copy(), reduced.copy()
        self.first_weights, self.weights = np.zeros(width), np.zeros(width)
        self.is_basic = np.bincount(members, minlength=width).astype(np.uint8)
        self.verdicts, self.newly_tied = np.full(2 * height, UNKNOWN, np.uint8), Vector(width)
        self.moved, self.repriced, self.rates = Vector(width), Vector(width), Vector(width)
        self.change, self.edge, self.multipliers = Vector(height), Vector(height), Vector(height)
        self.is_redundant = np.zeros(height, np.uint8)
        for position in np.flatnonzero(~room[:, members].any(axis=0)):
            self._price(position, rows)
            self.is_redundant[position] = self.rates.count == 0

    def cycle_cost(self, column: Int, way: Int) -> Float:
        """The least cost of a cycle that moves `column` by one unit."""
        if (self.first_up[column] if way > 0 else self.first_down[column]) == 0:
            return INFINITY
        self._undo()
        self.moved.add(column, 0.0)
        self.down[column], self.up[column] = 0.0, 0.0
        self.columns.add_to(self.change, column, -way)
        cost = way * self.first_reduced[column] + self._dual_simplex(self.patience)
        if self.work > self.patience:
            self.patience = max(self.patience // 2, len(self.rows.entries) + LEAST_PATIENCE)
        elif 2 * self.work > self.patience:
            self.patience = min(2 * self.patience, MOST_PASSES * len(self.rows.entries))
            self.patience += LEAST_PATIENCE
        return cost

    def shift_cost(self, shift: Any) -> Float:
        """The least cost of a direction that moves right-hand sides by these (row, amount)."""
        self._undo()
        for row, amount in shift:
            self.change.add(row, amount)
        return self._dual_simplex(INFINITY)

    def direction(self) -> Any:
        """What `shift_cost` has just found."""
        direction = np.zeros(len(self.reduced))
        direction[np.asarray(self.members)] = self.change.values
        return direction

    def bottleneck(self) -> Float:
        """The `reach` of a `shift_cost` that took no pivot, or NaN if that may take one."""
        position = self._first_to_block()
        if position == NONE:
            return INFINITY
        if not self._is_final(position):
            return NAN
        return self._room(position) / fabs(self.change.values[position])

    def reach(self, enough: Float) -> Float:
        """For how many units the last `shift_cost` holds. It may stop once that is `enough`."""
        self.newly_tied.clear()
        for at in range(self.repriced.count):
            column = self.repriced.indices[at]
            noise = self.cost_noise[column]
            if fabs(self.reduced[column]) <= noise < fabs(self.first_reduced[column]):
                self.newly_tied.add(column, 0.0)
        reach: Float = 0.0
        while True:
            position = self._first_to_block()
            if position == NONE:
                return INFINITY
            rate = self.change.values[position]
            if fabs(rate) < DOUBTFUL:
                return NAN
            step = self._room(position) / fabs(rate)
            reach += step
            if reach >= enough or (self.factors.count == 0 and self._is_final(position)):
                return reach
            if step > 0:
                self._advance(step)
            self._price_face(position)
            entering = self._largest_rate(rate, 0.0)
            if entering == NONE:
                return reach
            if not self._pivot(position, entering):
                return NAN

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is_final(self, position: Int) -> cython.bint:
        """Whether no column can take over from this position of the first basis at no cost."""
        rate = self.change.values[position]
        side = 2 * position + 1 if rate > 0 else 2 * position
        if self.verdicts[side] == UNKNOWN:
            self._price(position, self.face)
            self.verdicts[side] = FINAL if self._largest_rate(rate, 0.0) == NONE else AVOIDABLE
        return self.verdicts[side] == FINAL

    @cython.cfunc
    @cython.exceptval(check=False)
    def _dual_simplex(self, patience: Float) -> Float:
        """The least cost over the cone, where `change` holds the right-hand side."""
        self.factors.solve(self.change)
        for at in range(self.change.count):
            position = self.change.indices[at]
            if self.is_redundant[position] and fabs(self.change.values[position]) > DOUBTFUL:
                return INFINITY
        cost: Float = 0.0
        while True:
            position = self._most_infeasible()
            if position == NONE:
                return cost
            excess = self.change.values[position]
            if fabs(excess) < DOUBTFUL or self.work > patience:
                return NAN
            self._price(position, self.rows)
            entering = self._largest_rate(excess, self._least_ratio(excess))
            if entering == NONE:
                return INFINITY
            ratio = self.reduced[entering] / self.rates.values[entering]
            if ratio * excess > 0:
                cost += ratio * excess
                self._reprice(ratio, self.members[position])
            if not self._pivot(position, entering):
                return NAN
            self._reweigh(entering)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _room(self, position: Int) -> Float:
        """That of a basic variable, the way that `change` moves it."""
        member = self.members[position]
        return self.up[member] if self.change.values[position] > 0 else self.down[member]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _most_infeasible(self) -> Int:
        """Among the positions that `change` moves without room, by dual Devex."""
        best: Int = NONE
        most: Float = 0.0
        for at in range(self.change.count):
            position = self.change.indices[at]
            excess = self.change.values[position]
            if fabs(excess) > NOISE and self._room(position) == 0:
                score = excess * excess / self._weight(position)
                if score > most:
                    best, most = position, score
        return best

    @cython.cfunc
    @cython.exceptval(check=False)
    def _weight(self, position: Int) -> Float:
        """A weight in the first basis is computed when first needed. Overwrites `multipliers`."""
        member = self.members[position]
        if self.weights[member] == 0:
            self.multipliers.clear()
            self.multipliers.add(position, 1.0)
            self.factors.upper_transposed.solve(self.multipliers)
            self.factors.lower_transposed.solve(self.multipliers)
            self.first_weights[member] = self.weights[member] = self._squared_multipliers()
        return self.weights[member]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _squared_multipliers(self) -> Float:
        total: Float = NOISE
        for at in range(self.multipliers.count):
            multiplier = self.multipliers.values[self.multipliers.indices[at]]
            total += multiplier * multiplier
        return total

    @cython.cfunc
    @cython.exceptval(check=False)
    def _first_to_block(self) -> Int:
        """The primal ratio test. Of ties it takes the largest rate."""
        best: Int = NONE
        least: Float = INFINITY
        largest: Float = INFINITY
        for at in range(self.change.count):
            position = self.change.indices[at]
            rate = fabs(self.change.values[position])
            if rate > NOISE:
                step = self._room(position) / rate
                if step < least or (step == least and rate > largest):
                    best, least, largest = position, step, rate
        return best

    @cython.cfunc
    @cython.exceptval(check=False)
    def _advance(self, step: Float) -> cython.void:
        """Moves the basic variables along `change`, which changes their room."""
        for at in range(self.change.count):
            position = self.change.indices[at]
            if fabs(self.change.values[position]) > NOISE:
                member, amount = self.members[position], step * self.change.values[position]
                self.moved.add(member, 0.0)
                self.down[member] = room_left(self.down[member], -amount)
                self.up[member] = room_left(self.up[member], amount)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _price(self, position: Int, rows: Lines) -> cython.void:
        """Sets `multipliers` and `rates` to this row of the inverse, and of the tableau."""
        self.multipliers.clear()
        self.multipliers.add(position, 1.0)
        self.factors.solve_transposed(self.multipliers)
        self.rates.clear()
        for at in range(self.multipliers.count):
            row = self.multipliers.indices[at]
            rows.add_to(self.rates, row, self.multipliers.values[row])
            self.work += rows.starts[row + 1] - rows.starts[row]
        # Those that cancel are dropped, which in a network leaves only the arcs across a cut.
        kept: Int = 0
        for at in range(self.rates.count):
            column = self.rates.indices[at]
            if fabs(self.rates.values[column]) > NOISE and not self.is_basic[column]:
                self.rates.indices[kept] = column
                kept += 1
            else:
                self.rates.values[column], self.rates.is_listed[column] = 0.0, 0
        self.rates.count = kept

    @cython.cfunc
    @cython.exceptval(check=False)
    def _price_face(self, position: Int) -> cython.void:
        """`_price` for the columns that have no reduced cost now, and perhaps a few more."""
        self._price(position, self.face)
        for at in range(self.newly_tied.count):
            column = self.newly_tied.indices[at]
            rate: Float = 0.0
            for entry in range(self.columns.starts[column], self.columns.starts[column + 1]):
                row = self.columns.indices[entry]
                rate += self.columns.entries[entry] * self.multipliers.values[row]
            if fabs(rate) > NOISE and not self.is_basic[column]:
                self.rates.add(column, rate)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _can_enter(self, column: Int, excess: Float) -> cython.bint:
        """Whether it has room to take over the `excess` of the basic variable that was priced."""
        if self.rates.values[column] * excess > 0:
            return self.up[column] > 0
        return self.down[column] > 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _least_ratio(self, excess: Float) -> Float:
        """The dual ratio test."""
        least: Float = INFINITY
        for at in range(self.rates.count):
            column = self.rates.indices[at]
            cost, rate = fabs(self.reduced[column]), fabs(self.rates.values[column])
            if cost < least * rate and self._can_enter(column, excess):
                least = cost / rate
        return least

    @cython.cfunc
    @cython.exceptval(check=False)
    def _largest_rate(self, excess: Float, ratio: Float) -> Int:
        """Among the columns that can enter at no more than this `ratio` of cost to rate."""
        best: Int = NONE
        largest: Float = 0.0
        for at in range(self.rates.count):
            column = self.rates.indices[at]
            cost, rate = fabs(self.reduced[column]), fabs(self.rates.values[column])
            is_tied = cost <= ratio * rate * (1 + 4 * EPSILON) + self.cost_noise[column]
            if is_tied and rate > largest and self._can_enter(column, excess):
                best, largest = column, rate
        return best

    @cython.cfunc
    @cython.exceptval(check=False)
    def _reprice(self, ratio: Float, leaving: Int) -> cython.void:
        """The dual step. A reduced cost that rounding gives the wrong sign becomes zero."""
        for at in range(self.rates.count):
            column = self.rates.indices[at]
            cost = self.reduced[column] - ratio * self.rates.values[column]
            is_wrong = (self.up[column] if cost < 0 else self.down[column]) > 0
            self.reduced[column] = 0.0 if is_wrong else cost
            self.repriced.add(column, 0.0)
        self.reduced[leaving] = -ratio
        self.repriced.add(leaving, 0.0)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _pivot(self, position: Int, entering: Int) -> cython.bint:
        """On the row that was priced. False if that is not safe."""
        rate = self.rates.values[entering]
        if fabs(rate) < DOUBTFUL or self.factors.is_full():
            return False
        self.edge.clear()
        self.columns.add_to(self.edge, entering, 1.0)
        self.factors.solve(self.edge)
        if fabs(self.edge.values[position] - rate) > DRIFT * fabs(rate):
            return False
        self.factors.replace(position, self.edge)
        self.factors.apply(self.factors.count - 1, self.change)
        self.is_basic[self.members[position]], self.is_basic[entering] = 0, 1
        self.members[position], self.reduced[entering] = entering, 0.0
        self.repriced.add(entering, 0.0)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def _reweigh(self, entering: Int) -> cython.void:
        """The update of Devex, after a pivot."""
        rate = self.rates.values[entering]
        weight = self._squared_multipliers() / (rate * rate)
        for at in range(self.edge.count):
            position = self.edge.indices[at]
            member, entry = self.members[position], self.edge.values[position]
            if 0 < self.weights[member] < entry * entry * weight:
                self.weights[member] = entry * entry * weight
                self.moved.add(member, 0.0)
        self.weights[entering] = weight
        self.moved.add(entering, 0.0)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _undo(self) -> cython.void:
        """Back to the first basis and the optimum."""
        for eta in range(self.factors.count):
            self.is_basic[self.members[self.factors.positions[eta]]] = 0
        for eta in range(self.factors.count):
            position = self.factors.positions[eta]
            self.members[position] = self.first_members[position]
            self.is_basic[self.members[position]] = 1
        self.factors.count, self.work = 0, 0
        for at in range(self.moved.count):
            column = self.moved.indices[at]
            self.down[column], self.up[column] = self.first_down[column], self.first_up[column]
            self.weights[column] = self.first_weights[column]
        for at in range(self.repriced.count):
            column = self.repriced.indices[at]
            self.reduced[column] = self.first_reduced[column]
        self.moved.clear()
        self.repriced.clear()
        self.change.clear()
