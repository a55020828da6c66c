"""Splits a change into cycles: `Walk` on a graph, and `Rays` on a matrix."""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.mwcc.c_types import Flags, Float, Floats, Int, Ints
from cython.cimports.mwcc.ranging.sparse_kernel import Factors, Lines, Vector

DOUBTFUL = cython.declare(Float, 1e-7)
"""An entry below this may be one, so no pivot rests on it."""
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
