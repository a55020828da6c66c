"""The pivots of the network simplex method: block search on a strongly feasible spanning tree.

A pivot costs the arcs priced, the length of its cycle, and the size of the moved subtree.
"""

import math
from typing import Any

import cython
from cython.cimports.mwcc.c_types import Int, Node
from cython.cimports.mwcc.network.simplex.basis import Basis

from ..core import compilation, flow

SMALLEST_BLOCK = 10
PIVOT_WORK = cython.declare(Int, 100)
"""The fixed cost of a pivot, in arcs priced."""
SCAN_WORK = cython.declare(Int, compilation.SCAN_WORK)
NO_BLOCKER = cython.declare(Int, 2 * flow.MOST_ROOM + 1)
"""More than any room."""

Candidate = cython.struct(arc=Int, reduced_cost=Int, next_cursor=Int, scanned=Int)
Cycle = cython.struct(
    apex=Node, length=Int, room_down=Int, blocker_down=Node, room_up=Int, blocker_up=Node
)
"""The cycle of an entering arc runs down from the apex to its tail, and up from its head. Each
blocker is the node below the arc of least room on that side."""


@cython.final
@cython.cclass
class Simplex(Basis):
    """A basis that pivots. It keeps a tally of them, which its user reads and resets."""

    block: Int
    cursor: Int
    """Where the next search begins."""
    pivots = cython.declare(Int, visibility="readonly")
    degenerate = cython.declare(Int, visibility="readonly")
    cycle_arcs = cython.declare(Int, visibility="readonly")
    least_cost = cython.declare(Int, visibility="readonly")
    moved = cython.declare(Int, visibility="readonly")
    """The total size of the moved subtrees. It is never reset."""
    work = cython.declare(Int, visibility="readonly")

    def __init__(self, flow: Any, largest_cost: Int = 0) -> None:
        Basis.__init__(self, flow, largest_cost)
        self.block = max(math.isqrt(len(self.tail)), SMALLEST_BLOCK)

    def reset_tally(self) -> None:
        self.pivots = self.degenerate = self.cycle_arcs = self.least_cost = self.work = 0

    def pivot_many(self, most: Int, budget: Int) -> bool:
        """Pivots until optimal, which returns True, or until the tally has `most` pivots, or until
        the work `budget` of this call is spent."""
        budget += self.work
        with cython.nogil:
            while True:
                entering = self._price()
                must_stop: cython.bint = self.pivots >= most or self.work > budget
                self.work += entering.scanned
                if entering.reduced_cost == 0 or must_stop:
                    break
                self._pivot(entering.arc, entering.reduced_cost)
                self.cursor = entering.next_cursor
        return entering.reduced_cost == 0

    def turn_free_arcs(self) -> bool:
        """Turns round each free arc outside the tree that would gain the other way. True if any."""
        found: cython.bint = False
        with cython.nogil:
            for arc in range(len(self.tail)):
                if self.room[arc] < self.capacity[arc] and self._reduced_cost(arc) > 0:
                    self._turn(arc)
                    self.room[arc], found = self.capacity[arc] - self.room[arc], True
        return found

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
    def _price(self) -> Candidate:
        """Block search: the best arc of the first block that has a negative reduced cost. That cost
        is 0 if there is none."""
        count: Int = len(self.tail)
        cursor: Int = self.cursor
        least: Int = 0
        entering: Int = 0
        scanned: Int = 0
        while least == 0 and scanned < count:
            stop: Int = min(cursor + self.block, count)
            for arc in range(cursor, stop):
                reduced = self._reduced_cost(arc)
                if reduced < least:
                    least, entering = reduced, arc
            scanned += stop - cursor
            cursor = stop if stop < count else 0
        return Candidate(entering, least, cursor, scanned)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _pivot(self, entering: Int, reduced: Int) -> cython.void:
        tail, head = self.tail[entering], self.head[entering]
        cycle = self._ratio_test(tail, head)
        amount: Int = min(cycle.room_down, self.room[entering], cycle.room_up)
        if amount > 0:
            self._augment(tail, head, cycle.apex, amount)
        else:
            self.degenerate += 1
        moved = self._exchange(entering, reduced, cycle, amount)
        self.pivots += 1
        self.least_cost = min(self.least_cost, reduced)
        self.cycle_arcs += cycle.length
        self.moved += moved
        self.work += PIVOT_WORK + SCAN_WORK * (cycle.length + moved)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _ratio_test(self, tail: Node, head: Node) -> Cycle:
        """Of equal rooms, the last from the apex blocks, which keeps the tree strongly feasible."""
        room_down, room_up = NO_BLOCKER, NO_BLOCKER
        blocker_down, blocker_up = tail, head
        length: Int = 1
        while tail != head:
            if self.depth[tail] > self.depth[head]:
                if self.down[tail] < room_down:
                    room_down, blocker_down = self.down[tail], tail
                tail = self.parent[tail]
            else:
                if self.up[head] <= room_up:
                    room_up, blocker_up = self.up[head], head
                head = self.parent[head]
            length += 1
        return Cycle(tail, length, room_down, blocker_down, room_up, blocker_up)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _augment(self, tail: Node, head: Node, apex: Node, amount: Int) -> cython.void:
        """Sends `amount` down from `apex` to `tail`, and up from `head` to `apex`."""
        while tail != apex:
            self.down[tail] -= amount
            self.up[tail] += amount
            tail = self.parent[tail]
        while head != apex:
            self.up[head] -= amount
            self.down[head] += amount
            head = self.parent[head]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _exchange(self, entering: Int, reduced: Int, cycle: Cycle, amount: Int) -> Int:
        """Puts `entering` in the tree in place of the blocking arc. Returns the nodes moved."""
        tail, head = self.tail[entering], self.head[entering]
        ahead: Int = self.room[entering] - amount
        back: Int = self.capacity[entering] - ahead
        if cycle.room_up == amount:  # the head's side comes loose, and hangs from the tail
            top = cycle.blocker_up
            self._release(self.arc[top], self.parent[top], self.down[top])
            return self._rehang(head, tail, top, -reduced, entering, back, ahead)
        if ahead == 0:  # the entering arc blocks itself, and only goes to its other bound
            self._turn(entering)
            self.room[entering] = back
            return 0
        top = cycle.blocker_down  # the tail's side comes loose, and hangs from the head
        self._release(self.arc[top], top, self.up[top])
        return self._rehang(tail, head, top, reduced, entering, ahead, back)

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
    def _rehang(
        self, low: Node, high: Node, top: Node, shift: Int, arc: Node, rise: Int, fall: Int
    ) -> Int:
        """Cuts the subtree of `top` off, and hangs it by its node `low` from `high`, through `arc`
        with rooms `rise` and `fall`. Adds `shift` to its potentials, and returns its size.

        Each node on the way from `low` to `top` becomes a child of the one before. It takes along
        its descendants on either side of that one in the thread.
        """
        node, above = low, high
        new_depth: Node = self.depth[high] + 1
        moved: Int = 0
        last, rest, gap, outside = low, low, low, low
        while True:
            old_depth, outside = self.depth[node], self.before[node]
            change: Node = new_depth - old_depth  # modulo 2^32
            if node != low:
                self._thread(last, node)
            # Its descendants run on to `gap`, and go on at `rest` beyond the part already moved.
            last, following = node, self.after[node]
            self._shift(node, change, shift)
            if node != low:
                while last != gap:
                    last, following = following, self.after[following]
                    self._shift(last, change, shift)
                    moved += 1
                following = rest
                if self.depth[following] > old_depth:
                    self._thread(last, following)
            while self.depth[following] > old_depth:
                last, following = following, self.after[following]
                self._shift(last, change, shift)
                moved += 1
            rest, gap = following, outside
            next_node = self.parent[node]
            self.parent[node] = above
            self.arc[node], arc = arc, self.arc[node]
            old_up, old_down = self.up[node], self.down[node]
            self.up[node], self.down[node] = rise, fall
            rise, fall = old_down, old_up
            if node == top:
                break
            node, above, new_depth = next_node, node, new_depth + 1
        self._thread(outside, rest)
        self._thread(last, self.after[high])
        self._thread(high, low)
        return moved

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _shift(self, node: Node, depth: Node, potential: Int) -> cython.void:
        self.depth[node] += depth
        self.potential[node] += potential

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _thread(self, node: Node, following: Node) -> cython.void:
        self.after[node], self.before[following] = following, node
