"""The pivots of the network simplex method, on a strongly feasible spanning tree.

Pricing is a block search with a short candidate list: the best arcs that were not chosen compete
again with the next block. A better arc is worth a longer search only if pivots are costly, so the
block grows and shrinks with their cost. Dantzig's rule prices every arc instead.

A pivot costs the arcs priced, the length of its cycle, and the smaller of the two parts into which
the leaving arc cuts the tree.
"""

import math
from typing import Any

import cython
import numpy as np
from cython.cimports.mwcc.c_types import Int, Node, Nodes
from cython.cimports.mwcc.network.simplex.basis import Basis, Candidate, Side

from ..core import conventions, flow

SMALLEST_BLOCK = cython.declare(Int, 10)
CANDIDATES = cython.declare(Int, 8)
"""A longer list saves few further pivots, and takes longer to keep in order."""
MEMORY = cython.declare(Int, 64)
"""About this many pivots make up the recent ones."""
PIVOT_WORK = cython.declare(Int, 100)
"""The fixed cost of a pivot, in arcs priced."""
SCAN_WORK = cython.declare(Int, conventions.SCAN_WORK)
SHIFT_WORK = cython.declare(Int, 1)
"""The cost of changing one potential."""
NO_BLOCKER = cython.declare(Int, 2 * flow.MOST_ROOM + 1)
"""More than any room."""
MOST_DRIFT = cython.declare(Int, 2**59)
"""How far the root's potential may stray from zero, with no danger of overflow."""


@cython.final
@cython.cclass
class Simplex(Basis):
    """A basis that pivots. It keeps a tally of them, which its user reads and resets."""

    by_dantzig: cython.bint
    usual_block: Int
    recent_cost: Int
    """The nodes that the recent pivots visited."""
    cursor: Int
    """Where the next search begins."""
    candidates: Candidate[9]
    """The best first, with a spare place at the end."""
    listed: Int

    path: Nodes
    """The cycle of the entering arc runs `down_side` from the apex to its tail, and `up_side` from
    its head. Each side lists its nodes from the bottom, without the apex."""
    down_side: Side
    up_side: Side

    pivots = cython.declare(Int, visibility="readonly")
    degenerate = cython.declare(Int, visibility="readonly")
    cycle_arcs = cython.declare(Int, visibility="readonly")
    least_cost = cython.declare(Int, visibility="readonly")
    moved = cython.declare(Int, visibility="readonly")
    """The total size of the moved subtrees. It is never reset."""
    visited = cython.declare(Int, visibility="readonly")
    """The nodes on all cycles and the potentials changed. It is never reset."""
    work = cython.declare(Int, visibility="readonly")

    def __init__(self, flow: Any, largest_cost: Int = 0, by_dantzig: bool = False) -> None:
        Basis.__init__(self, flow, largest_cost)
        self.by_dantzig = by_dantzig
        self.usual_block = math.isqrt(len(self.tail))
        self.path = np.empty(2 * self.root, conventions.NODE)

    def reset_tally(self) -> None:
        self.pivots = self.degenerate = self.cycle_arcs = self.least_cost = self.work = 0

    def reprice(self, cost: Any) -> None:
        Basis.reprice(self, cost)
        self.listed = 0

    def pivot_many(self, most: Int, budget: Int) -> bool:
        """Pivots until optimal, which returns True, or until the tally has `most` pivots, or until
        the work `budget` of this call is spent."""
        budget += self.work
        with cython.nogil:
            if self.listed == 0:
                self._price()
            while self.listed and self.pivots < most and self.work <= budget:
                self._pivot(self.candidates[0].arc, self.candidates[0].reduced_cost)
                self._price()
        return self.listed == 0

    def turn_free_arcs(self) -> bool:
        """Turns round each free arc outside the tree that would gain the other way. True if any."""
        found: cython.bint = False
        with cython.nogil:
            for arc in range(len(self.tail)):
                found |= self._turn_if_gaining(arc)
        return found

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _turn_if_gaining(self, arc: Int) -> cython.bint:
        gains: cython.bint = self.room[arc] < self.capacity[arc] and self._reduced_cost(arc) > 0
        if gains:
            self._turn(arc)
            self.room[arc] = self.capacity[arc] - self.room[arc]
        return gains

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _reduced_cost(self, arc: Int) -> Int:
        return self.cost[arc] - self.potential[self.tail[arc]] + self.potential[self.head[arc]]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _price(self) -> cython.void:
        """Puts the entering arc first in the list, which is left empty only at the optimum."""
        if self.by_dantzig:
            self._price_all()
        else:
            self._price_block()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _price_all(self) -> cython.void:
        """Lists the most negative of all arcs with room. A free arc competes in both directions."""
        least: Int = 0
        self.listed = 0
        for arc in range(len(self.tail)):
            self._turn_if_gaining(arc)
            reduced = self._reduced_cost(arc)
            if reduced < least and self.room[arc] > 0:
                least = reduced
                self.candidates[0], self.listed = Candidate(arc, reduced), 1
        self.work += len(self.tail)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _price_block(self) -> cython.void:
        """Lists the most negative of the old candidates and the next block. While there is none, it
        goes on to further blocks."""
        bar: Int = 0
        earlier, self.listed = self.listed, 0
        for position in range(earlier):
            arc = self.candidates[position].arc
            reduced = self._reduced_cost(arc)
            if reduced < 0:
                bar = self._enlist(arc, reduced)
        block: Int = self.usual_block // 4 + 2 * self.recent_cost // MEMORY
        block = max(min(block, 2 * self.usual_block), SMALLEST_BLOCK)
        count: Int = len(self.tail)
        scanned: Int = 0
        while scanned < count:
            start = self.cursor
            stop: Int = min(start + block, count)
            for arc in range(start, stop):
                reduced = self._reduced_cost(arc)
                if reduced < bar:
                    bar = self._enlist(arc, reduced)
            scanned += stop - start
            self.cursor = stop if stop < count else 0
            if self.listed:
                break
        self.work += scanned

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _enlist(self, arc: Int, reduced: Int) -> Int:
        """Sorts `arc` into the list. Returns the reduced cost that the next one must be below: an
        arc that is far from the best is not worth a place."""
        position = self.listed
        while position > 0 and self.candidates[position - 1].reduced_cost > reduced:
            self.candidates[position] = self.candidates[position - 1]
            position -= 1
        self.candidates[position] = Candidate(arc, reduced)
        self.listed = min(self.listed + 1, CANDIDATES)
        worst = self.candidates[CANDIDATES - 1].reduced_cost if self.listed == CANDIDATES else 0
        return min(worst, self.candidates[0].reduced_cost // 4 * 3)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _pivot(self, entering: Int, reduced: Int) -> cython.void:
        length = self._ratio_test(self.tail[entering], self.head[entering])
        amount: Int = min(self.down_side.room, self.room[entering], self.up_side.room)
        if amount > 0:
            self._send_up(self.down_side, -amount)
            self._send_up(self.up_side, amount)
        else:
            self.degenerate += 1
        shifted = self._exchange(entering, reduced, amount)
        self.pivots += 1
        self.least_cost = min(self.least_cost, reduced)
        self.cycle_arcs += length
        self.visited += length + shifted
        self.recent_cost += length + shifted - self.recent_cost // MEMORY
        self.work += PIVOT_WORK + SCAN_WORK * length + SHIFT_WORK * shifted

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _ratio_test(self, tail: Node, head: Node) -> Int:
        """Finds both sides of the cycle, and returns its length. The node with the smaller subtree
        cannot be the apex, so it climbs. Of equal rooms, the last from the apex blocks, which keeps
        the tree strongly feasible."""
        down = Side(0, 0, NO_BLOCKER, 0)
        up = Side(self.root, self.root, NO_BLOCKER, 0)
        while tail != head:
            if self.size[tail] < self.size[head]:
                if self.down[tail] < down.room:
                    down.room, down.blocker = self.down[tail], down.stop
                self.path[down.stop], tail = tail, self.parent[tail]
                down.stop += 1
            else:
                if self.up[head] <= up.room:
                    up.room, up.blocker = self.up[head], up.stop
                self.path[up.stop], head = head, self.parent[head]
                up.stop += 1
        self.down_side, self.up_side = down, up
        return down.stop + up.stop - up.start + 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _send_up(self, side: Side, amount: Int) -> cython.void:
        for position in range(side.start, side.stop):
            self.up[self.path[position]] -= amount
            self.down[self.path[position]] += amount

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _exchange(self, entering: Int, reduced: Int, amount: Int) -> Int:
        """Puts `entering` in the tree in place of the blocking arc. Returns how many potentials
        that changed."""
        tail, head = self.tail[entering], self.head[entering]
        ahead: Int = self.room[entering] - amount
        back: Int = self.capacity[entering] - ahead
        if self.up_side.room == amount:  # the head's side comes loose, and hangs from the tail
            top = self.path[self.up_side.blocker]
            self._release(self.arc[top], self.parent[top], self.down[top])
            shifted = self._shift_potentials(top, -reduced)
            self._move_subtree(self.up_side, self.down_side, tail)
            self._reverse_stem(self.up_side, tail, entering, back, ahead)
        elif ahead == 0:  # the entering arc blocks itself, and only goes to its other bound
            self._turn(entering)
            self.room[entering], shifted = back, 0
        else:  # the tail's side comes loose, and hangs from the head
            top = self.path[self.down_side.blocker]
            self._release(self.arc[top], top, self.up[top])
            shifted = self._shift_potentials(top, reduced)
            self._move_subtree(self.down_side, self.up_side, head)
            self._reverse_stem(self.down_side, head, entering, ahead, back)
        return shifted

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _release(self, arc: Node, tail: Node, room: Int) -> cython.void:
        """Stores a saturated `arc` in the direction in which it has `room`: from `tail`."""
        if arc != self.artificial:
            if self.tail[arc] != tail:
                self._turn(arc)
            self.room[arc] = room

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _turn(self, arc: Int) -> cython.void:
        """Stores `arc` the other way round. Its room is left to the caller."""
        self.tail[arc], self.head[arc] = self.head[arc], self.tail[arc]
        self.cost[arc], self.turned[arc] = -self.cost[arc], not self.turned[arc]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _shift_potentials(self, top: Node, shift: Int) -> Int:
        """Adds `shift` to the subtree of `top`, or takes it from all other nodes if they are fewer.
        Returns their number. It works from both ends, to have two look-ups under way at once."""
        count: Int = self.size[top]
        front, back = top, self.last[top]
        drift = self.potential[self.root] - shift
        if 2 * count > self.root and -MOST_DRIFT < drift < MOST_DRIFT:
            front, back = self.after[back], self.before[front]
            count, shift = self.root + 1 - count, -shift
        for _ in range(count // 2):
            self.potential[front] += shift
            self.potential[back] += shift
            front, back = self.after[front], self.before[back]
        if count % 2:
            self.potential[front] += shift
        return count

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _move_subtree(self, loose: Side, other: Side, high: Node) -> cython.void:
        """Makes the subtree of the blocker on the `loose` side the first below `high`, in `size`,
        `last` and the thread. Its top is then the bottom node of that side."""
        low, top = self.path[loose.start], self.path[loose.blocker]
        size, end, previous = self.size[top], self.last[top], self.before[top]
        for position in range(loose.blocker + 1, loose.stop):
            self.size[self.path[position]] -= size
        for position in range(other.start, other.stop):
            self.size[self.path[position]] += size
        self._thread(previous, self.after[end])
        self._replace_last(self.parent[top], end, previous)
        end = self._rethread_stem(loose)
        self._thread(end, self.after[high])
        self._thread(high, low)
        self._replace_last(high, high, end)
        self.moved += size

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _rethread_stem(self, side: Side) -> Node:
        """The *stem* runs from the bottom of `side` to its blocker. Each node on it is to become
        the last child of the one below, and takes along its descendants on either side of that one
        in the thread. Updates the thread, `size` and `last`, and returns the new last node."""
        child = self.path[side.start]
        total, child_size = self.size[self.path[side.blocker]], self.size[child]
        end = child_last = self.last[child]
        before_child, after_child = self.before[child], self.after[child_last]
        self.size[child] = total
        for position in range(side.start + 1, side.blocker + 1):
            node = self.path[position]
            before_node, size = self.before[node], self.size[node]
            self._thread(end, node)
            end = before_child
            if self.last[node] != child_last:  # it has descendants beyond the child's
                self._thread(end, after_child)
                end = child_last = self.last[node]
                after_child = self.after[end]
            self.size[node] = total - child_size
            before_child, child_size = before_node, size
        for position in range(side.start, side.blocker + 1):
            self.last[self.path[position]] = end
        return end

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _reverse_stem(self, side: Side, above: Node, arc: Node, up: Int, down: Int) -> cython.void:
        """Hangs the bottom of the stem from `above`, by `arc` with the rooms `up` and `down`, and
        each further node from the one that was its child."""
        for position in range(side.start, side.blocker + 1):
            node = self.path[position]
            old_arc, old_up, old_down = self.arc[node], self.up[node], self.down[node]
            self.parent[node], self.arc[node] = above, arc
            self.up[node], self.down[node] = up, down
            above, arc, up, down = node, old_arc, old_down, old_up

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _replace_last(self, node: Node, old: Node, new: Node) -> cython.void:
        """For `node` and those of its ancestors whose subtrees end at `old`. The root is its own
        parent, so the climb ends there."""
        while self.last[node] == old:
            self.last[node] = new
            node = self.parent[node]
            self.work += 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _thread(self, node: Node, following: Node) -> cython.void:
        self.after[node], self.before[following] = following, node
