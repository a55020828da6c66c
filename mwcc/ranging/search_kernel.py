"""The local searches from an optimum that answer one question each, and touch only what they need.

- `Pivoting` makes a few sparse pivots from one basis, and undoes them before the next question.
- `Paths` is a bidirectional Dijkstra search in a contracted graph.
- `Flows` finds maximum flows to one node, each from the flow before.

All three keep their state in a sparse `Vector`, so that a question costs nothing to clear away.

`Walk` and `Rays` split a change into cycles for `parts/`, on a graph and on a matrix.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY, NAN, fabs
from cython.cimports.mwcc.c_types import Flags, Float, Floats, Int, Ints

NOISE = cython.declare(Float, 1e-11)
"""An entry of the tableau below this, in scaled units, is a rounded zero."""
DOUBTFUL = cython.declare(Float, 1e-7)
"""An entry below this may be one, so no pivot rests on it."""
DRIFT = cython.declare(Float, 1e-9)
"""The share by which a pivot from its row may differ from the same one from its column."""
EPSILON = cython.declare(Float, 2.0**-53)
BLOCK = cython.declare(Int, 16)
"""A triangular solve skips this many zeros at a time."""
MOST_PIVOTS = cython.declare(Int, 1000)
ETA_ENTRIES = cython.declare(Int, 2**20)
"""Each pivot slows the later ones. Beyond either limit, a solver that factorises anew is faster."""
MOST_PASSES = cython.declare(Int, 30)
LEAST_PATIENCE = cython.declare(Int, 50_000)
"""The pivots for a cycle may price the matrix so many times, and so many entries more. Their
patience halves when it runs out, as they are then wasted, and grows again when it is of use."""
BATCH = cython.declare(Int, 2**18)
"""A call returns once its cycles have this many entries, so that Ctrl-C responds."""
RAY_NOISE = cython.declare(Float, 1e-12)
"""An entry of a refined ray below this share of the largest is a rounded zero."""
MAGNIFIED = cython.declare(Float, 2.0**20)
"""A residual is solved for at this scale, as a triangular solve drops what is tiny."""
TIE = cython.declare(Float, 1e3)
"""A ray may overdraw a variable by this many times its round-off."""
MOST_RETURNS = cython.declare(Float, 3.0)
"""How often a variable may come back into the basis in the search for one ray."""
NONE = cython.declare(Int, -1)
UNKNOWN = cython.declare(Int, 0)
FINAL = cython.declare(Int, 1)
AVOIDABLE = cython.declare(Int, 2)


@cython.final
@cython.cclass
class Vector:
    """Dense `values`, which are zero but at the first `count` of `indices`."""

    values: Floats
    indices: Ints
    is_listed: Flags
    count: Int

    def __init__(self, size: Int) -> None:
        self.values = np.zeros(size)
        self.indices = np.zeros(size + 1, np.int64)
        self.is_listed = np.zeros(size, np.uint8)
        self.count = 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def add(self, index: Int, amount: Float) -> cython.void:
        self.values[index] += amount
        self.indices[self.count] = index
        self.count += 1 - self.is_listed[index]  # a branch here would be mispredicted often
        self.is_listed[index] = 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def clear(self) -> cython.void:
        for at in range(self.count):
            index = self.indices[at]
            self.values[index], self.is_listed[index] = 0.0, 0
        self.count = 0


@cython.final
@cython.cclass
class Lines:
    """The columns of a CSC matrix, or the rows of a CSR one."""

    starts: Ints
    indices: Ints
    entries: Floats

    def __init__(self, starts: Any, indices: Any, entries: Any) -> None:
        self.starts, self.indices = starts.astype(np.int64), np.append(indices, 0).astype(np.int64)
        self.entries = np.append(entries, 0.0)  # so that even no entries have an address

    @cython.cfunc
    @cython.exceptval(check=False)
    def add_to(self, vector: Vector, line: Int, factor: Float) -> cython.void:
        """`Vector.add` for each entry. Local pointers need no reloading after each store."""
        indices, entries = cython.address(self.indices[0]), cython.address(self.entries[0])
        values, listed = cython.address(vector.values[0]), cython.address(vector.indices[0])
        is_listed, count = cython.address(vector.is_listed[0]), vector.count
        for at in range(self.starts[line], self.starts[line + 1]):
            index = indices[at]
            values[index] += factor * entries[at]
            listed[count] = index
            count += 1 - is_listed[index]
            is_listed[index] = 1
        vector.count = count


@cython.final
@cython.cclass
class Triangle:
    """A triangular matrix: its `diagonal`, and the `columns` of the rest."""

    columns: Lines
    diagonal: Floats
    is_lower: cython.bint
    is_pending: Flags
    """Whether each block of rows may hold a nonzero."""

    def __init__(self, columns: Lines, diagonal: Floats, is_lower: bool) -> None:
        self.columns, self.diagonal, self.is_lower = columns, diagonal, is_lower
        self.is_pending = np.zeros(len(diagonal) // BLOCK + 1, np.uint8)

    @cython.cfunc
    @cython.exceptval(check=False)
    def solve(self, vector: Vector) -> cython.void:
        """In place. What cancels goes no further, as on the two paths to a tree's root."""
        for at in range(vector.count):
            self.is_pending[vector.indices[at] // BLOCK] = 1
            vector.is_listed[vector.indices[at]] = 0
        vector.count = 0
        blocks: Int = len(self.is_pending)
        for turn in range(blocks):
            block = turn if self.is_lower else blocks - 1 - turn
            if self.is_pending[block]:
                first, stop = block * BLOCK, min((block + 1) * BLOCK, len(self.diagonal))
                for step in range(stop - first):
                    row = first + step if self.is_lower else stop - 1 - step
                    if vector.values[row] != 0:
                        self._substitute(vector, row)
                self.is_pending[block] = 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _substitute(self, vector: Vector, row: Int) -> cython.void:
        value = vector.values[row] / self.diagonal[row]
        vector.values[row] = 0.0
        if fabs(value) < NOISE * 1e-3:
            return
        vector.add(row, value)
        for at in range(self.columns.starts[row], self.columns.starts[row + 1]):
            other = self.columns.indices[at]
            vector.values[other] -= value * self.columns.entries[at]
            self.is_pending[other // BLOCK] = 1


@cython.final
@cython.cclass
class Factors:
    """The inverse of the basis, in product form."""

    lower: Triangle
    upper: Triangle
    lower_transposed: Triangle
    upper_transposed: Triangle
    etas: Lines
    """The entering column of each pivot, without the pivot itself."""
    pivots: Floats
    positions: Ints
    count: Int

    def __init__(self, triangles: Any) -> None:
        self.lower, self.upper, self.lower_transposed, self.upper_transposed = triangles
        size = ETA_ENTRIES + len(self.lower.diagonal)
        self.etas = Lines(np.zeros(MOST_PIVOTS + 1), np.zeros(size, np.int64), np.zeros(size))
        self.pivots, self.positions = np.zeros(MOST_PIVOTS), np.zeros(MOST_PIVOTS, np.int64)
        self.count = 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_full(self) -> cython.bint:
        return self.count == MOST_PIVOTS or self.etas.starts[self.count] > ETA_ENTRIES

    @cython.cfunc
    @cython.exceptval(check=False)
    def replace(self, position: Int, column: Vector) -> cython.void:
        """Puts in the basis the column that `solve` has made `column` of."""
        end = self.etas.starts[self.count]
        for at in range(column.count):
            index = column.indices[at]
            if index != position and fabs(column.values[index]) > NOISE * 1e-3:
                self.etas.indices[end], self.etas.entries[end] = index, column.values[index]
                end += 1
        self.positions[self.count], self.pivots[self.count] = position, column.values[position]
        self.count += 1
        self.etas.starts[self.count] = end

    @cython.cfunc
    @cython.exceptval(check=False)
    def solve(self, vector: Vector) -> cython.void:
        self.lower.solve(vector)
        self.upper.solve(vector)
        for eta in range(self.count):
            self.apply(eta, vector)

    @cython.cfunc
    @cython.exceptval(check=False)
    def apply(self, eta: Int, vector: Vector) -> cython.void:
        position = self.positions[eta]
        if vector.values[position] != 0:
            vector.values[position] /= self.pivots[eta]
            self.etas.add_to(vector, eta, -vector.values[position])

    @cython.cfunc
    @cython.exceptval(check=False)
    def solve_transposed(self, vector: Vector) -> cython.void:
        for eta in range(self.count - 1, -1, -1):
            position = self.positions[eta]
            value = vector.values[position]
            for at in range(self.etas.starts[eta], self.etas.starts[eta + 1]):
                value -= self.etas.entries[at] * vector.values[self.etas.indices[at]]
            vector.values[position] = 0.0
            if value != 0:
                vector.add(position, value / self.pivots[eta])
        self.upper_transposed.solve(vector)
        self.lower_transposed.solve(vector)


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
                self.down[member] = _remainder(self.down[member], -amount)
                self.up[member] = _remainder(self.up[member], amount)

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


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _remainder(room: Float, used: Float) -> Float:
    """No room, if all that is left is the rounding of a step."""
    return 0.0 if room - used <= EPSILON * used else room - used


@cython.final
@cython.cclass
class Frontier:
    """One side of a bidirectional Dijkstra search. Each node's `arcs` are sorted by length."""

    arcs: Lines
    names: Ints
    """The column of each of `arcs`."""
    labels: Vector
    """The distance of each listed node."""
    keys: Floats
    nodes: Ints
    size: Int
    """A binary heap, which may hold a node again with a key that is out of date."""
    work: Int

    def __init__(self, arcs: Lines, names: Ints) -> None:
        self.arcs, self.names, self.labels = arcs, names, Vector(len(arcs.starts) - 1)
        self.keys, self.nodes = np.zeros(len(names) + 2), np.zeros(len(names) + 2, np.int64)

    @cython.cfunc
    @cython.exceptval(check=False)
    def start(self, node: Int) -> cython.void:
        self.labels.clear()
        self.size, self.work = 0, 0
        self.label(node, 0.0)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def distance(self, node: Int) -> Float:
        return self.labels.values[node] if self.labels.is_listed[node] else INFINITY

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def work_after_scan(self) -> Int:
        return self.work + self.arcs.starts[self.nodes[0] + 1] - self.arcs.starts[self.nodes[0]]

    @cython.cfunc
    @cython.exceptval(check=False)
    def label(self, node: Int, distance: Float) -> cython.void:
        self.labels.add(node, 0.0)
        self.labels.values[node] = distance
        place = self.size
        self.size += 1
        while place > 0 and self.keys[(place - 1) // 2] > distance:
            parent = (place - 1) // 2
            self.keys[place], self.nodes[place] = self.keys[parent], self.nodes[parent]
            place = parent
        self.keys[place], self.nodes[place] = distance, node

    @cython.cfunc
    @cython.exceptval(check=False)
    def pop(self) -> cython.void:
        self.size -= 1
        key, node = self.keys[self.size], self.nodes[self.size]
        place: Int = 0
        while 2 * place + 1 < self.size:
            child = 2 * place + 1
            child += self.keys[child + 1] < self.keys[child]
            if self.keys[child] >= key:
                break
            self.keys[place], self.nodes[place] = self.keys[child], self.nodes[child]
            place = child
        self.keys[place], self.nodes[place] = key, node


@cython.final
@cython.cclass
class Paths:
    """Shortest paths between n nodes, in which the nodes of each tree of a forest are no distance
    apart. Node `tree[v]`, which is n or more, stands for the whole tree of v. Nodes are numbered
    in preorder, so that the subtree of v is those from v up to `stops[v]`."""

    forward: Frontier
    backward: Frontier
    tree: Ints
    stops: Ints
    split: Int
    cut: Int
    child: Int
    """The tree that is not contracted, the column that is cut from it, and the node below that."""
    best: Float

    def __init__(self, forward: Frontier, backward: Frontier, tree: Ints, stops: Ints) -> None:
        self.forward, self.backward, self.tree, self.stops = forward, backward, tree, stops

    def between(self, source: Int, sink: Int, known: Float) -> Float:
        """The distance between two nodes, which is at most `known`."""
        if self.tree[source] == self.tree[sink]:
            return 0.0
        self.split, self.cut, self.best = NONE, NONE, known
        return self._search(self.tree[source], self.tree[sink])

    def around(self, source: Int, sink: Int, column: Int) -> Float:
        """The distance between the ends of an arc of the forest, without that arc."""
        self.split, self.cut, self.child = self.tree[source], column, max(source, sink)
        self.best = INFINITY
        return self._search(source, sink)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _search(self, source: Int, sink: Int) -> Float:
        """The side that has less to do goes next, so a large tree is seldom scanned."""
        forward, backward = self.forward, self.backward
        forward.start(source)
        backward.start(sink)
        while forward.size and backward.size and forward.keys[0] + backward.keys[0] < self.best:
            if forward.work_after_scan() <= backward.work_after_scan():
                self._scan(forward, backward, sink)
            else:
                self._scan(backward, forward, source)
        return self.best

    @cython.cfunc
    @cython.exceptval(check=False)
    def _scan(self, side: Frontier, other: Frontier, goal: Int) -> cython.void:
        node, distance = side.nodes[0], side.keys[0]
        side.pop()
        if distance > side.labels.values[node]:
            return
        for at in range(side.arcs.starts[node], side.arcs.starts[node + 1]):
            further = distance + side.arcs.entries[at]
            if further + other.keys[0] >= self.best:  # else the other side has seen this arc
                return
            side.work += 1
            end = side.arcs.indices[at]
            if self.tree[end] != self.split:
                end = self.tree[end]
            elif side.names[at] == self.cut:
                continue
            elif self._is_below_cut(end) == self._is_below_cut(goal):
                self.best = further
                return
            if further < side.distance(end):
                side.label(end, further)
                self.best = min(self.best, further + other.distance(end))

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _is_below_cut(self, node: Int) -> cython.bint:
        return self.child <= node < self.stops[self.child]


@cython.final
@cython.cclass
class Sweep:
    """One side of a bidirectional breadth-first search."""

    seen: Vector
    """Its indices are the queue."""
    via: Ints
    """The arc by which each node was seen, in the direction of the flow."""
    scanned: Int

    def __init__(self, nodes: Int) -> None:
        self.seen, self.via = Vector(nodes), np.zeros(nodes, np.int64)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def see(self, node: Int, arc: Int) -> cython.void:
        self.seen.add(node, 0.0)
        self.via[node] = arc


@cython.final
@cython.cclass
class Flows:
    """Maximum flows from one source after another to the `hub`, by shortest augmenting paths.

    The flow of earlier sources stays. A new one may take it over, by a path to any of them, and
    so seldom has far to go. Its flow is still a maximum: where no path is left, the nodes that it
    reaches hold no other source, and the arcs that leave them are full.
    """

    starts: Ints
    heads: Ints
    reverse: Ints
    room: Floats
    """The residual arcs, by tail."""
    hub: Int
    sent: Vector
    """What each source sends; the hub can take any amount."""
    forward: Sweep
    backward: Sweep

    def __init__(self, starts: Ints, heads: Ints, reverse: Ints, room: Floats, hub: Int) -> None:
        self.starts, self.heads, self.reverse = starts, heads, reverse
        self.room, self.hub, nodes = room, hub, len(starts) - 1
        self.sent, self.forward, self.backward = Vector(nodes), Sweep(nodes), Sweep(nodes)
        self.sent.add(hub, INFINITY)

    def augment(self, source: Int, paths: Int) -> cython.bint:
        """Along at most so many `paths`. Returns whether the flow is then a maximum."""
        for _ in range(paths):
            meeting = self._search(source)
            if meeting == NONE:
                return True
            amount = self._bottleneck(meeting)
            self.sent.add(source, amount)
            if amount == INFINITY:
                return True
            self._push(meeting, amount)
        return False

    def sent_by(self, source: Int) -> Float:
        return self.sent.values[source]

    @cython.cfunc
    @cython.exceptval(check=False)
    def _search(self, source: Int) -> Int:
        """A node on a path from `source` to the hub or another source."""
        forward, backward = self.forward, self.backward
        forward.seen.clear()
        backward.seen.clear()
        forward.scanned, backward.scanned = 0, 0
        forward.see(source, NONE)
        kept: Int = 0
        for at in range(self.sent.count):
            node = self.sent.indices[at]
            if self.sent.values[node] > 0:
                self.sent.indices[kept] = node
                kept += 1
                if node != source:
                    backward.see(node, NONE)
            else:
                self.sent.is_listed[node] = 0
        self.sent.count = kept
        while forward.scanned < forward.seen.count and backward.scanned < backward.seen.count:
            if forward.seen.count <= backward.seen.count:
                meeting = self._scan(forward, backward, True)
            else:
                meeting = self._scan(backward, forward, False)
            if meeting != NONE:
                return meeting
        return NONE

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _scan(self, side: Sweep, other: Sweep, is_forward: cython.bint) -> Int:
        node = side.seen.indices[side.scanned]
        side.scanned += 1
        for at in range(self.starts[node], self.starts[node + 1]):
            arc, end = at if is_forward else self.reverse[at], self.heads[at]
            if self.room[arc] > 0 and not side.seen.is_listed[end]:
                side.see(end, arc)
                if other.seen.is_listed[end]:
                    return end
        return NONE

    @cython.cfunc
    @cython.exceptval(check=False)
    def _bottleneck(self, meeting: Int) -> Float:
        amount: Float = INFINITY
        node = meeting
        while self.forward.via[node] != NONE:
            amount = min(amount, self.room[self.forward.via[node]])
            node = self.heads[self.reverse[self.forward.via[node]]]
        node = meeting
        while self.backward.via[node] != NONE:
            amount = min(amount, self.room[self.backward.via[node]])
            node = self.heads[self.backward.via[node]]
        return min(amount, self.sent.values[node])

    @cython.cfunc
    @cython.exceptval(check=False)
    def _push(self, meeting: Int, amount: Float) -> cython.void:
        node = meeting
        while self.forward.via[node] != NONE:
            self._use(self.forward.via[node], amount)
            node = self.heads[self.reverse[self.forward.via[node]]]
        node = meeting
        while self.backward.via[node] != NONE:
            self._use(self.backward.via[node], amount)
            node = self.heads[self.backward.via[node]]
        self.sent.values[node] = _remainder(self.sent.values[node], amount)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _use(self, arc: Int, amount: Float) -> cython.void:
        self.room[arc] = _remainder(self.room[arc], amount)
        self.room[self.reverse[arc]] += amount


@cython.final
@cython.cclass
class Record:
    """The cycles found since `take`, each as a run of `indices` and `values` up to its end."""

    indices: Ints
    values: Floats
    ends: Ints
    size: Int
    count: Int

    def __init__(self, longest: Int) -> None:
        self.indices, self.values = np.empty(BATCH + longest, np.int64), np.empty(BATCH + longest)
        self.ends = np.empty(BATCH, np.int64)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def add(self, index: Int, value: Float) -> cython.void:
        self.indices[self.size], self.values[self.size] = index, value
        self.size += 1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def end_cycle(self) -> cython.void:
        self.ends[self.count] = self.size
        self.count += 1

    def take(self) -> Any:
        """The cycles' lengths, indices and values."""
        size, count = self.size, self.count
        self.size, self.count = 0, 0
        lengths = np.diff(np.asarray(self.ends)[:count], prepend=0)
        return lengths, np.array(self.indices[:size]), np.array(self.values[:size])


@cython.final
@cython.cclass
class Walk:
    """Splits a circulation into simple cycles, as `parts/circulation.py` describes.

    The arcs are sorted by tail. What is left on them is in `whole`, or if that is empty in `real`.
    """

    starts: Ints
    heads: Ints
    whole: Ints
    real: Floats
    noise: Floats
    """Up to this, what is left on an arc is round-off."""
    is_spent: Flags
    current: Ints
    """Each node's first arc that may not be spent."""
    depths: Ints
    """Each node's place on the walk, or NONE."""
    nodes: Ints
    depth: Int
    """The walk is `nodes[: depth + 1]`, and leaves each by its current arc."""
    roots: Ints
    next_root: Int
    arcs: Ints
    lengths: Ints
    amounts: Ints
    real_amounts: Floats
    """The cycles of this batch."""
    size: Int
    count: Int

    def __init__(self, starts: Any, heads: Ints, left: Any, noise: Floats, roots: Ints) -> None:
        nodes = len(starts) - 1
        self.starts, self.heads, self.noise, self.roots = starts, heads, noise, roots
        self.whole = left if left.dtype.kind == "i" else np.zeros(0, np.int64)
        self.real = left if left.dtype.kind == "f" else np.zeros(0)
        self.is_spent, self.current = np.zeros(len(heads), np.uint8), starts.copy()
        self.depths, self.nodes = np.full(nodes, NONE, np.int64), np.zeros(nodes, np.int64)
        self.arcs, self.lengths = np.empty(BATCH + nodes, np.int64), np.empty(BATCH, np.int64)
        self.amounts, self.real_amounts = np.empty(BATCH, np.int64), np.empty(BATCH)
        self.depth = NONE

    def is_done(self) -> bool:
        return self.depth == NONE and self.next_root == len(self.roots)

    def batch(self) -> Any:
        """The lengths, arcs and amounts of some more cycles."""
        self.size, self.count = 0, 0
        while self.size < BATCH:
            if self.depth != NONE:
                self._advance()
            elif self.next_root < len(self.roots):
                self._visit(self.roots[self.next_root])
                self.next_root += 1
            else:
                break
        amounts = np.asarray(self.amounts) if len(self.whole) else np.asarray(self.real_amounts)
        lengths, arcs = np.asarray(self.lengths), np.asarray(self.arcs)
        return lengths[: self.count].copy(), arcs[: self.size].copy(), amounts[: self.count].copy()

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _visit(self, node: Int) -> cython.void:
        self.depth += 1
        self.nodes[self.depth], self.depths[node] = node, self.depth

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _retreat(self) -> cython.void:
        self.depths[self.nodes[self.depth]] = NONE
        self.depth -= 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def _advance(self) -> cython.void:
        node = self.nodes[self.depth]
        arc = self.current[node]
        if arc == self.starts[node + 1]:  # Only round-off leads to a node with no way out.
            self._retreat()
            if self.depth != NONE:
                self.is_spent[self.current[self.nodes[self.depth]]] = 1
        elif self.is_spent[arc]:
            self.current[node] += 1
        elif self.depths[self.heads[arc]] == NONE:
            self._visit(self.heads[arc])
        else:
            self._cancel(self.depths[self.heads[arc]])

    @cython.cfunc
    @cython.exceptval(check=False)
    def _cancel(self, first: Int) -> cython.void:
        """Takes out the cycle from the walk's node `first` on, and backs up to a spent arc."""
        begin = self.size
        for at in range(first, self.depth + 1):
            self.arcs[self.size] = self.current[self.nodes[at]]
            self.size += 1
        if len(self.whole):
            self._subtract_whole(begin)
        else:
            self._subtract_real(begin)
        self.lengths[self.count] = self.size - begin
        self.count += 1
        kept = first
        while not self.is_spent[self.arcs[begin + kept - first]]:
            kept += 1
        while self.depth > kept:
            self._retreat()

    @cython.cfunc
    @cython.exceptval(check=False)
    def _subtract_whole(self, begin: Int) -> cython.void:
        amount = self.whole[self.arcs[begin]]
        for at in range(begin, self.size):
            amount = min(amount, self.whole[self.arcs[at]])
        for at in range(begin, self.size):
            arc = self.arcs[at]
            self.whole[arc] -= amount
            self.is_spent[arc] = self.whole[arc] == 0
        self.amounts[self.count] = amount

    @cython.cfunc
    @cython.exceptval(check=False)
    def _subtract_real(self, begin: Int) -> cython.void:
        """The amount passes its round-off on to each arc that it is taken from."""
        least = self.arcs[begin]
        for at in range(begin, self.size):
            if self.real[self.arcs[at]] < self.real[least]:
                least = self.arcs[at]
        amount, noise = self.real[least], self.noise[least]
        for at in range(begin, self.size):
            arc = self.arcs[at]
            self.real[arc] -= amount
            self.noise[arc] = max(self.noise[arc], noise)
            self.is_spent[arc] = self.real[arc] <= self.noise[arc]
        self.real_amounts[self.count] = amount


@cython.final
@cython.cclass
class Rays:
    """Splits `left` >= 0, which the matrix maps to zero, into extreme rays of that cone, as
    `parts/rays.py` describes. The `columns` end with an artificial one for each row.
    """

    columns: Lines
    rows: Lines
    left: Floats
    noise: Floats
    """Up to this, what is left of a variable is round-off."""
    factors: Factors
    members: Ints
    is_basic: Flags
    places: Ints
    rows_at: Ints
    """Where the factors have each row, and the inverse of that."""
    driver: Int
    """The nonbasic variable that the search raises."""
    moved: Vector
    """The search's point is `left` plus this."""
    blocked: Vector
    """How often each variable has left the basis in this search."""
    excused: Vector
    """The basic variables whose doubtful entry in the ray counts as zero."""
    ray: Vector
    """How fast each basic variable falls as the driver rises."""
    work: Vector
    pivot_row: Vector
    record: Record

    def __init__(
        self, columns: Lines, rows: Lines, left: Floats, noise: Floats, record: Record
    ) -> None:
        height, width = len(rows.starts) - 1, len(left)
        self.columns, self.rows, self.left, self.noise = columns, rows, left, noise
        self.is_basic = (np.arange(width) >= width - height).astype(np.uint8)
        self.moved, self.blocked, self.pivot_row = Vector(width), Vector(width), Vector(width)
        self.excused = Vector(width)
        self.ray, self.work, self.record = Vector(height), Vector(height), record

    def advance(self, factors: Factors, members: Ints, places: Ints, pivots: Int) -> cython.bint:
        """From fresh `factors` of the basis `members`, which it updates, for at most so many
        `pivots`. Returns whether nothing is left to split."""
        self.factors, self.members, self.places = factors, members, places
        self.rows_at = np.argsort(places).astype(np.int64)
        while self.record.size < BATCH:
            if not self._choose_driver():
                return True
            self._find_ray()
            position = self._ratio_test()
            if position == NONE:
                self._subtract()
            while position != NONE:
                if factors.count >= pivots or factors.is_full():
                    return False
                entering = self._entering(position)
                if entering != NONE:
                    if not self._pivot(position, entering):
                        return False
                # Nothing offsets the driver: its entry here, or what is left of it, is round-off.
                elif fabs(self.ray.values[position]) <= DOUBTFUL * _size(self.ray):
                    self.excused.add(self.members[position], 1.0)
                else:
                    self.left[self.driver] = 0.0
                    self._end_search()
                    break
                position = self._ratio_test()
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def _choose_driver(self) -> cython.bint:
        for _ in range(len(self.left)):
            if self.left[self.driver] > 0 and not self.is_basic[self.driver]:
                return True
            self.driver = (self.driver + 1) % len(self.left)
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def _add_column(self, vector: Vector, column: Int, factor: Float) -> cython.void:
        for at in range(self.columns.starts[column], self.columns.starts[column + 1]):
            vector.add(self.places[self.columns.indices[at]], factor * self.columns.entries[at])

    @cython.cfunc
    @cython.exceptval(check=False)
    def _find_ray(self) -> cython.void:
        """The driver's column of the tableau, with a step of iterative refinement."""
        ray, work = self.ray, self.work
        ray.clear()
        for _ in range(2):
            work.clear()
            self._add_column(work, self.driver, MAGNIFIED)
            for at in range(ray.count):
                position = ray.indices[at]
                self._add_column(work, self.members[position], -MAGNIFIED * ray.values[position])
            self.factors.solve(work)
            for at in range(work.count):
                ray.add(work.indices[at], work.values[work.indices[at]] / MAGNIFIED)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _fall(self, position: Int, size: Float) -> Float:
        """An entry of the ray, whose largest is `size`, or zero if it is round-off."""
        noise = DOUBTFUL if self.excused.is_listed[self.members[position]] else RAY_NOISE
        return self.ray.values[position] if fabs(self.ray.values[position]) > noise * size else 0.0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _ratio_test(self) -> Int:
        """Moves the point along the ray, and returns the position that blocks it, or NONE.
        A variable with nothing left may not move either way."""
        ray, size = self.ray, _size(self.ray)
        blocking: Int = NONE
        step: Float = INFINITY
        fastest: Float = 0.0
        for at in range(ray.count):
            position = ray.indices[at]
            variable, fall = self.members[position], self._fall(position, size)
            if self.left[variable] == 0:
                fall, room = fabs(fall), 0.0
            else:
                room = max(self.left[variable] + self.moved.values[variable], 0.0)
            if fall > 0 and (room / fall < step or (room / fall == step and fall > fastest)):
                blocking, step, fastest = position, room / fall, fall
        if blocking != NONE and step > 0:
            for at in range(ray.count):
                position = ray.indices[at]
                self.moved.add(self.members[position], -step * ray.values[position])
        return blocking

    @cython.cfunc
    @cython.exceptval(check=False)
    def _entering(self, position: Int) -> Int:
        """A variable that offsets the driver at `position`, with much left and a large pivot.
        Round-off may leave only those that have blocked, and each gets a few more turns."""
        work, row = self.work, self.pivot_row
        work.clear()
        work.add(position, 1.0)
        self.factors.solve_transposed(work)
        row.clear()
        for at in range(work.count):
            place = work.indices[at]
            self.rows.add_to(row, self.rows_at[place], work.values[place])
        way: Float = -1.0 if self.ray.values[position] > 0 else 1.0
        floor = RAY_NOISE * _size(work)
        best: Int = NONE
        most: Float = 0.0
        fewest: Float = MOST_RETURNS
        for at in range(row.count):
            variable = row.indices[at]
            entry, turns = way * row.values[variable], self.blocked.values[variable]
            if entry <= floor or self.is_basic[variable] or self.left[variable] == 0:
                continue
            offset = entry * entry * self.left[variable]
            if variable != self.driver and (turns < fewest or (turns == fewest and offset > most)):
                best, most, fewest = variable, offset, turns
        return best

    @cython.cfunc
    @cython.exceptval(check=False)
    def _pivot(self, position: Int, entering: Int) -> cython.bint:
        """Returns False, and does nothing, if the factors have drifted."""
        work, factors, leaving = self.work, self.factors, self.members[position]
        work.clear()
        self._add_column(work, entering, 1.0)
        factors.solve(work)
        pivot = work.values[position]
        drift = fabs(pivot - self.pivot_row.values[entering])
        if factors.count and drift > DOUBTFUL * fabs(pivot):
            return False
        if drift > 0.5 * fabs(pivot):  # Even fresh factors cannot tell it from zero.
            self.blocked.add(entering, MOST_RETURNS + 1)
            return True
        factors.replace(position, work)
        factors.apply(factors.count - 1, self.ray)
        self.members[position] = entering
        self.is_basic[leaving], self.is_basic[entering] = 0, 1
        self.blocked.add(leaving, 1.0)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def _subtract(self) -> cython.void:
        """Records as much of the ray as is left."""
        ray, size = self.ray, _size(self.ray)
        step = self._step(size)
        self._take(self.driver, step)
        for at in range(ray.count):
            position = ray.indices[at]
            if self._fall(position, size) < 0:
                self._take(self.members[position], -step * ray.values[position])
        self.record.end_cycle()
        self._end_search()

    @cython.cfunc
    @cython.exceptval(check=False)
    def _step(self, size: Float) -> Float:
        """Harris's two passes: of the variables that run out at about the same step, the one that
        tells the step most accurately decides."""
        ray, left, noise = self.ray, self.left, self.noise
        limit = left[self.driver] + TIE * noise[self.driver]
        for at in range(ray.count):
            variable, rise = self.members[ray.indices[at]], -self._fall(ray.indices[at], size)
            if rise > 0:
                limit = min(limit, (left[variable] + TIE * noise[variable]) / rise)
        step = left[self.driver]
        error: Float = noise[self.driver] if step <= limit else INFINITY
        for at in range(ray.count):
            variable, rise = self.members[ray.indices[at]], -self._fall(ray.indices[at], size)
            if rise > 0 and left[variable] / rise <= limit and noise[variable] / rise < error:
                step, error = left[variable] / rise, noise[variable] / rise
        return step

    @cython.cfunc
    @cython.exceptval(check=False)
    def _take(self, variable: Int, amount: Float) -> cython.void:
        self.record.add(variable, amount)
        self.left[variable] -= amount
        if self.left[variable] <= self.noise[variable]:
            self.left[variable] = 0.0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _end_search(self) -> cython.void:
        self.moved.clear()
        self.blocked.clear()
        self.excused.clear()


@cython.cfunc
@cython.exceptval(check=False)
def _size(vector: Vector) -> Float:
    """The largest entry of a solve with the basis, or the one that it began with."""
    largest: Float = 1.0
    for at in range(vector.count):
        largest = max(largest, fabs(vector.values[vector.indices[at]]))
    return largest
