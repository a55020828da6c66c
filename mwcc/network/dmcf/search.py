"""The kernel of Procedure 1: a shortest path search, Dijkstra's from both ends at once.

Idea: most arcs have length zero, so a search from one end floods the network before it meets the
other. Two trees, of which the one that has cost less grows, meet long before that. And when the
potentials must change, it is the smaller side of the cut that moves.

The trees also meet when both touch one component of a forest of *free* arcs: those of reduced cost
zero with room both ways. Late in a solve, a few such arcs are the only way across cuts that are
otherwise full, and every search would scan half the network to find them again. The forest may be
out of date, so a path is checked before it is used.

Invariant: each tree holds every node nearer to its root than its radius, and the two radii sum to
no more than the shortest path. They sum to its length at the end. So the labels that are added to
the potentials meet (19) and (20) on every arc, with equality on the path, and that is all that
Lemma 3.2 uses of the paper's distances.
Cost: O(k log n) for the k arcs at the nodes of the trees, plus the forest's paths between them.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.mwcc.c_types import ConstInts, ConstNodes, Int, Ints
from cython.cimports.mwcc.network.core.heap import Heap

BLOCKED = cython.declare(Int, -1)
"""The length of an arc that can take no flow."""
UNREACHED = cython.declare(Int, -1)
"""The distance of a node that is not in a tree, and the root of one that is not in the forest."""
NO_PATH = cython.declare(Int, -1)
TOO_FAR = cython.declare(Int, -2)
IN_FOREST = cython.declare(Int, -3)
"""In place of a bridge: there is none, the search gave up, or it is a path of the forest."""
NO_LENGTH = cython.declare(Int, 2**63 - 1)

IN_KILTER, PAUSED, OUT_OF_STEPS, SPREAD_OUT, CUT_OFF = range(5)
"""Why the kernel stopped: the phase is done, its budget is spent, it may augment no more, the
potentials need `close_gaps`, or a search found a cut that shows infeasibility."""


@cython.final
@cython.cclass
class Tree:
    """The shortest paths from one end of the path, or to the other."""

    outward: cython.bint
    """Whether flow runs away from the root."""
    heap: Heap
    """The nodes one arc of positive length beyond the tree."""
    distance: Ints
    nodes: Ints
    """Nearest first, which is the order in which they are scanned."""
    via: Ints
    """The arc that joins each node to its parent, in the direction of the flow."""
    first_in: Ints
    """The tree's first node in each component of the forest, or UNREACHED."""
    size: Int
    scanned: Int
    radius: Int
    work: Int
    """The number of arcs at the nodes that it has scanned."""

    def __init__(self, nodes: Int, outward: cython.bint) -> None:
        self.outward, self.heap = outward, Heap(nodes)
        self.distance, self.nodes, self.via, self.first_in = np.full((4, nodes), -1, np.int64)


@cython.final
@cython.cclass
class Search:
    """Works on the rooms and potentials of a circulation, which stay within `reach` of zero."""

    first: ConstNodes
    head: ConstNodes
    twin: ConstNodes
    cost: ConstInts
    room: Ints
    potential: Ints
    reach: Int

    root: Ints
    """Names each node's component of the forest."""
    depth: Ints
    down: Ints
    """The forest's arc to each node from its parent."""
    forest_age: Int
    """The arcs that searches have scanned since it was built."""

    forward: Tree
    backward: Tree
    length: Int
    """Of the shortest path so far."""
    bridge: Int
    """Its arc from the forward tree to the backward one."""
    bridge_tail: Int
    bridge_head: Int

    next_arc = cython.declare(Int, visibility="public")
    """Where the scan for arcs out of kilter stands."""
    scanned_arcs = cython.declare(Int, visibility="readonly")
    augmentations = cython.declare(Int, visibility="readonly")
    cycle_arcs = cython.declare(Int, visibility="readonly")
    """Three counts for the latest batch."""

    def __init__(self, circulation: Any, reach: Int) -> None:
        graph, self.cost, self.potential = circulation
        self.first, self.head, self.twin, self.room = (
            graph.first,
            graph.head,
            graph.twin,
            graph.room,
        )
        nodes = len(self.potential)
        self.reach, self.root = reach, np.arange(nodes, dtype=np.int64)
        self.depth, self.down = np.zeros((2, nodes), np.int64)
        self.forward, self.backward = Tree(nodes, True), Tree(nodes, False)

    @property
    def went_through_forest(self) -> bool:
        return self.bridge == IN_FOREST

    def violated_cut(self) -> Any:
        """After CUT_OFF: 1 for each node of a set that no more flow can enter, else 0."""
        if self.backward.scanned == self.backward.size and self.backward.heap.size == 0:
            return np.where(np.asarray(self.backward.distance) == UNREACHED, 0, 1)
        return np.where(np.asarray(self.forward.distance) == UNREACHED, 1, 0)

    def bring_into_kilter(self, delta: Int, most: Int, budget: Int) -> int:
        """Brings up to `most` arcs into kilter, from `next_arc` on, and says why it stopped."""
        self.scanned_arcs = self.augmentations = self.cycle_arcs = 0
        with cython.nogil:
            for arc in range(self.next_arc, len(self.cost)):
                self.next_arc = arc
                gains: cython.bint = self._reduced_cost(arc) < 0
                if (self.room[arc] if gains else -self.room[self.twin[arc]]) <= delta:
                    continue
                if self.augmentations == most:
                    with cython.gil:
                        return OUT_OF_STEPS
                if self.scanned_arcs + self.cycle_arcs > budget:
                    with cython.gil:
                        return PAUSED
                if not self._augment(arc, delta):
                    with cython.gil:
                        return CUT_OFF if self.bridge == NO_PATH else SPREAD_OUT
        return IN_KILTER

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _augment(self, arc: Int, delta: Int) -> cython.bint:
        """Sends δ round a cycle through `arc`. False if there is none, or the potentials have
        reached their limit."""
        tail, head = self._tail(arc), self.head[arc]
        farthest: Int = 0
        if tail != head:  # a loop is a cycle by itself
            self._find_path(head, tail)
            if self.bridge == NO_PATH:
                return False
            farthest = self._move_potentials(self.forward)
            farthest = max(farthest, self._move_potentials(self.backward))
            if self.bridge == TOO_FAR:
                return False
            self._send_along_path(head, tail, delta)
        self._send(arc, delta)
        self.augmentations += 1
        return farthest < self.reach

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _find_path(self, source: Int, target: Int) -> cython.void:
        """The forest is built anew whenever the searches have scanned as many arcs as that takes,
        so it at most doubles their work."""
        self._clear(self.forward)
        self._clear(self.backward)
        if self.forest_age >= len(self.cost):
            self._span_free_arcs()
        self.length, self.bridge = NO_LENGTH, NO_PATH
        self._add(self.forward, self.backward, source)
        self._add(self.backward, self.forward, target)
        growing: cython.bint = True
        while growing and self._slack() > 0:
            if self._next_work(self.forward) < self._next_work(self.backward):
                growing = self._grow(self.forward, self.backward)
            else:
                growing = self._grow(self.backward, self.forward)
        if growing and self.length > self.reach:
            self.bridge = TOO_FAR
        self.forest_age += self.forward.work + self.backward.work
        self.scanned_arcs += self.forward.work + self.backward.work

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _grow(self, tree: Tree, opposite: Tree) -> cython.bint:
        """One step of one tree. False if it is cut off."""
        if tree.scanned < tree.size:  # a node at the present radius is still to be scanned
            self._scan(tree, opposite)
            return True
        if tree.heap.size == 0 and self.bridge == NO_PATH:  # no arc leaves the tree
            return False
        limit = tree.radius + self._slack()
        if tree.heap.size == 0 or tree.heap.key[tree.heap.order[0]] >= limit:  # none is shorter
            tree.radius = limit
            return True
        node = tree.heap.pop()
        if tree.distance[node] == UNREACHED:  # else an arc of length zero has brought it in since
            tree.radius = tree.heap.key[node]
            self._add(tree, opposite, node)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _scan(self, tree: Tree, opposite: Tree) -> cython.void:
        """Relaxes the arcs of the tree's next node."""
        node = tree.nodes[tree.scanned]
        tree.work = self._next_work(tree)
        tree.scanned += 1
        for leaving in range(self.first[node], self.first[node + 1]):
            other = self.head[leaving]
            if tree.distance[other] != UNREACHED:
                continue
            reduced = self.cost[leaving] + (self.potential[other] - self.potential[node])
            arc = leaving if tree.outward else self.twin[leaving]
            length = self._length(arc, reduced if tree.outward else -reduced)
            if length == BLOCKED:
                continue
            distance = tree.radius + length
            if opposite.distance[other] != UNREACHED:  # the arc joins the trees
                self._try_arc(distance + opposite.distance[other], arc)
            elif length == 0:  # most arcs, which need no heap
                tree.via[other] = arc
                self._add(tree, opposite, other)
            elif tree.heap.place[other] < 0 or distance < tree.heap.key[other]:
                tree.via[other] = arc
                tree.heap.lower(other, distance)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _add(self, tree: Tree, opposite: Tree, node: Int) -> cython.void:
        """Puts `node` in the tree at its radius, and looks for a bridge from there."""
        tree.distance[node], tree.nodes[tree.size] = tree.radius, node
        tree.size += 1
        if opposite.heap.place[node] >= 0:
            self._try_arc(tree.radius + opposite.heap.key[node], opposite.via[node])
        component = self.root[node]
        if tree.first_in[component] == UNREACHED:
            tree.first_in[component] = node
            if opposite.first_in[component] != UNREACHED:
                self._try_forest(component)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _try_arc(self, length: Int, arc: Int) -> cython.void:
        """Keeps the path over `arc` if it is the shortest so far."""
        if length < self.length:
            self.length, self.bridge = length, arc
            self.bridge_tail, self.bridge_head = self._tail(arc), self.head[arc]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _try_forest(self, component: Int) -> cython.void:
        """The same for the path through `component`, if that still has length zero. It repeats no
        node, as it joins the first node that each tree has there."""
        tail, head = self.forward.first_in[component], self.backward.first_in[component]
        length = self.forward.distance[tail] + self.backward.distance[head]
        if length < self.length and self._walk_forest(tail, head, 0):
            self.length, self.bridge = length, IN_FOREST
            self.bridge_tail, self.bridge_head = tail, head

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _walk_forest(self, start: Int, end: Int, delta: Int) -> cython.bint:
        """Sends δ along the forest's path. With none to send, says whether its length is zero."""
        while start != end:
            if self.depth[start] > self.depth[end]:
                arc: Int = self.twin[self.down[start]]
                start = self.head[arc]
            else:
                arc = self.down[end]
                end = self._tail(arc)
            if delta:
                self._send(arc, delta)
            elif self._length(arc, self._reduced_cost(arc)) != 0:
                return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _span_free_arcs(self) -> cython.void:
        """Builds the forest by breadth-first search. The empty forward tree lends its queue."""
        self.forest_age = 0
        self.root[:] = UNREACHED
        for start in range(len(self.root)):
            if self.root[start] != UNREACHED:
                continue
            self.root[start], self.depth[start], self.forward.nodes[0] = start, 0, start
            position: Int = 0
            end: Int = 1
            while position < end:
                node = self.forward.nodes[position]
                position += 1
                for arc in range(self.first[node], self.first[node + 1]):
                    other = self.head[arc]
                    is_tight: cython.bint = (
                        self.cost[arc] == self.potential[node] - self.potential[other]
                    )
                    if not is_tight or self.root[other] != UNREACHED:
                        continue
                    if self.room[arc] > 0 and self.room[self.twin[arc]] > 0:
                        self.root[other], self.down[other] = start, arc
                        self.depth[other] = self.depth[node] + 1
                        self.forward.nodes[end] = other
                        end += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _move_potentials(self, tree: Tree) -> Int:
        """Moves the tree's nodes by their distance from its rim, so that the nodes between the
        trees stay. Returns the largest size of a potential that it wrote."""
        farthest: Int = 0
        for index in range(tree.size if tree.radius > 0 else 0):
            node = tree.nodes[index]
            depth = tree.radius - tree.distance[node]
            self.potential[node] += depth if tree.outward else -depth
            farthest = max(farthest, self.potential[node], -self.potential[node])
        return farthest

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _send_along_path(self, source: Int, target: Int, delta: Int) -> cython.void:
        """Figure 2: sends δ through both trees and over the bridge."""
        node = self.bridge_tail
        while node != source:
            self._send(self.forward.via[node], delta)
            node = self._tail(self.forward.via[node])
        node = self.bridge_head
        while node != target:
            self._send(self.backward.via[node], delta)
            node = self.head[self.backward.via[node]]
        if self.bridge == IN_FOREST:
            self._walk_forest(self.bridge_tail, self.bridge_head, delta)
        else:
            self._send(self.bridge, delta)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _clear(self, tree: Tree) -> cython.void:
        """Undoes what the last search wrote. The forest must be the one that it saw."""
        for index in range(tree.size):
            node = tree.nodes[index]
            tree.distance[node] = tree.first_in[self.root[node]] = UNREACHED
        tree.heap.clear()
        tree.size = tree.scanned = tree.radius = tree.work = 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _next_work(self, tree: Tree) -> Int:
        """The tree's work after its next step. Looking ahead puts off a node with many arcs."""
        if tree.scanned == tree.size:
            return tree.work
        node = tree.nodes[tree.scanned]
        return tree.work + (self.first[node + 1] - self.first[node])

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _slack(self) -> Int:
        """How much the radii may still grow, in sum."""
        return min(self.length, self.reach) - (self.forward.radius + self.backward.radius)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _length(self, arc: Int, reduced: Int) -> Int:
        """θ of (12) to (14), for sending flow along a residual arc."""
        if self.room[arc] < 0:
            return BLOCKED
        return reduced if reduced > 0 and self.room[self.twin[arc]] > 0 else 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _reduced_cost(self, arc: Int) -> Int:
        return self.cost[arc] + (self.potential[self.head[arc]] - self.potential[self._tail(arc)])

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _tail(self, arc: Int) -> Int:
        return self.head[self.twin[arc]]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _send(self, arc: Int, delta: Int) -> cython.void:
        self.room[arc] -= delta
        self.room[self.twin[arc]] += delta
        self.cycle_arcs += 1
