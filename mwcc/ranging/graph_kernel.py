"""Searches in a graph that answer one question each, and touch only what they need.

- `Paths` is a bidirectional Dijkstra search in a contracted graph.
- `Flows` finds maximum flows to one node, each from the flow before.
"""

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY
from cython.cimports.mwcc.c_types import Float, Floats, Int, Ints
from cython.cimports.mwcc.ranging.sparse_kernel import Lines, Vector, room_left

NONE = cython.declare(Int, -1)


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
        self.sent.values[node] = room_left(self.sent.values[node], amount)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _use(self, arc: Int, amount: Float) -> cython.void:
        self.room[arc] = room_left(self.room[arc], amount)
        self.room[self.reverse[arc]] += amount
