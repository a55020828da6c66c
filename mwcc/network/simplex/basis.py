"""The basis of the network simplex method: the arcs, and a strongly feasible spanning tree.

An arc outside the tree is stored in the direction in which it has room, so pricing needs no sign.
The tree hangs from an extra root by artificial arcs, which never come back once they leave. It is
threaded in preorder, and each node holds the rooms of the arc to its parent. `basis.pxd` lists
the arrays. All that is done here costs O(n + m), but for the shortest paths of the initial tree.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.mwcc.c_types import (
    ConstFlags,
    ConstInts,
    ConstNodes,
    Int,
    Ints,
    Node,
    Nodes,
    StridedInts,
)
from cython.cimports.mwcc.network.core.heap import Heap

from ..core.conventions import NODE
from ..core.flow import MOST_ROOM

ARTIFICIAL = 2**32 - 1
BAND = cython.declare(Int, 64)


@cython.cclass
class Basis:
    """The initial tree of a `Flow`. `largest_cost` bounds the costs of arcs yet to be added.

    The free arcs and the flow's `tree` make a forest, as far as they can. Each of its trees hangs
    from the root by an artificial arc that carries its excess and keeps its potentials. One towards
    a deficit costs more than any path, so the optimum uses none unless no flow is feasible.
    """

    def __init__(self, flow: Any, largest_cost: Int) -> None:
        excess: ConstInts = flow.excess
        arcs, nodes = len(flow.tail), len(excess)
        self.root, self.artificial = nodes, ARTIFICIAL
        self.tail, self.head = np.empty(arcs, NODE), np.empty(arcs, NODE)
        self.cost, self.room = np.empty(arcs, np.int64), np.empty(arcs, np.int64)
        self.capacity, self.turned = np.empty(arcs, np.int64), np.empty(arcs, np.uint8)
        self.flow_arc = np.empty(arcs, NODE)
        links: Node[:, ::1] = np.zeros((7, nodes + 1), NODE)
        self.parent, self.arc, self.flow_node = links[0], links[1], links[2]
        self.after, self.before, self.size, self.last = links[3], links[4], links[5], links[6]
        numbers: Int[:, ::1] = np.zeros((3, nodes + 1), np.int64)
        self.up, self.down, self.potential = numbers[0], numbers[1], numbers[2]

        has_free_arcs = _interleave(
            self, flow.tail, flow.head, flow.cost, flow.capacity, flow.amount
        )
        is_top = np.zeros(nodes, bool) if flow.tree is None else flow.tree < 0
        if has_free_arcs or flow.warm:
            forest = _kept_arcs(self, flow.tree)
        else:
            forest = _shortest_paths(self, excess)
        potential: StridedInts = flow.potential
        for node in range(nodes):
            self.flow_node[node], self.potential[node] = node, potential[node]
        largest_cost = max(_largest(self.cost), largest_cost)
        penalty = (nodes + 1) * largest_cost + 2 * _largest(self.potential) + 1
        _grow(self, forest, excess, is_top.view(np.uint8), penalty)

    def read_flow(self, amount: Ints, excess: Ints) -> None:
        """Writes the flow into `amount`, and what the artificial arcs carry into `excess`."""
        with cython.nogil:
            for node in range(self.root):
                link, up, down = self.arc[node], self.up[node], self.down[node]
                if link == self.artificial:
                    excess[self.flow_node[node]] = down if down < up else -up
                else:
                    excess[self.flow_node[node]] = 0
                    self.room[link] = up if self.tail[link] == node else down
            for arc in range(len(self.tail)):
                room = self.room[arc]
                amount[self.flow_arc[arc]] = room if self.turned[arc] else self.capacity[arc] - room

    def potentials(self) -> Any:
        """A new array, in the flow's order of nodes."""
        result = np.empty(self.root, np.int64)
        potential: Ints = result
        for node in range(self.root):
            potential[self.flow_node[node]] = self.potential[node] - self.potential[self.root]
        return result

    def tree(self) -> Any:
        """Each of the flow's nodes' arc to its parent, or -1."""
        result = np.empty(self.root, np.int64)
        tree: Ints = result
        for node in range(self.root):
            tree[self.flow_node[node]] = -1
            if self.arc[node] != self.artificial:
                tree[self.flow_node[node]] = self.flow_arc[self.arc[node]]
        return result

    def hangs_from_deficit(self) -> Any:
        """Marks the flow's nodes whose path to the root ends at a demand that is not met."""
        result = np.zeros(self.root, bool)
        is_short = False
        node = self.after[self.root]
        while node != self.root:
            if self.arc[node] == self.artificial:
                is_short = 0 < self.up[node] <= self.down[node]
            result[self.flow_node[node]] = is_short
            node = self.after[node]
        return result

    def add_arcs(self, tail: ConstNodes, head: ConstNodes, cost: Any, capacity: Any) -> None:
        """Appends arcs without flow, between the flow's nodes `tail` and `head`."""
        old, count = len(self.tail), len(tail)
        self.tail, self.head = np.concatenate((self.tail, tail)), np.concatenate((self.head, head))
        self.cost = np.concatenate((self.cost, cost))
        self.room = np.concatenate((self.room, capacity))
        self.capacity = np.concatenate((self.capacity, capacity))
        self.turned = np.concatenate((self.turned, np.zeros(count, np.uint8)))
        self.flow_arc = np.concatenate((self.flow_arc, np.arange(old, old + count, dtype=NODE)))
        number: Nodes = np.empty(self.root, NODE)
        for node in range(self.root):
            number[self.flow_node[node]] = node
        for arc in range(old, old + count):
            self.tail[arc], self.head[arc] = number[self.tail[arc]], number[self.head[arc]]

    def reprice(self, cost: ConstInts) -> None:
        """Gives the flow's arcs a new `cost`, and the tree the potentials that go with it."""
        with cython.nogil:
            for arc in range(len(cost)):
                own = cost[self.flow_arc[arc]]
                self.cost[arc] = -own if self.turned[arc] else own
            node = self.after[self.root]
            while node != self.root:
                link = self.arc[node]
                if link == self.artificial:
                    self.potential[node] = self.potential[self.root]
                else:
                    step = self.cost[link] if self.tail[link] == node else -self.cost[link]
                    self.potential[node] = self.potential[self.parent[node]] + step
                node = self.after[node]

    def renumber(self) -> None:
        """Numbers the nodes along the thread, so that a subtree is contiguous in memory."""
        order = np.empty(self.root + 1, np.int64)
        old: Ints = order
        new: Nodes = np.empty(self.root + 1, NODE)
        with cython.nogil:
            node = self.after[self.root]
            for number in range(self.root + 1):
                old[number], new[node] = node, number
                node = self.after[node]
            _rename(self.tail, new)
            _rename(self.head, new)
            _rename(self.parent, new)
        links = [self.parent, self.arc, self.size, self.flow_node]
        for values in map(np.asarray, [*links, self.up, self.down, self.potential]):
            values[:] = values.take(order)
        for number in range(self.root):
            self.last[number] = number + self.size[number] - 1
            self.after[number], self.before[number + 1] = number + 1, number
        self.last[self.root], self.after[self.root], self.before[0] = self.root - 1, 0, self.root


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _rename(nodes: Nodes, new: Nodes) -> cython.void:
    for position in range(len(nodes)):
        nodes[position] = new[nodes[position]]


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _largest(values: Ints) -> Int:
    most: Int = 0
    for position in range(len(values)):
        most = max(most, values[position], -values[position])
    return most


@cython.cfunc
def _interleave(
    basis: Basis,
    tail: ConstNodes,
    head: ConstNodes,
    cost: StridedInts,
    capacity: StridedInts,
    amount: ConstInts,
) -> cython.bint:
    """Stores every few arcs of the flow, then the next ones, so that a block of the search meets
    many nodes even in a file sorted by node. True if some arc is free."""
    stride: Int = max(len(tail) // max(basis.root, 1), 3)
    rows, longer = len(tail) // stride, len(tail) % stride
    free: Int = 0
    with cython.nogil:
        # This transposes a table of `stride` columns. A band of its rows stays in the cache.
        for band in range(rows // BAND + 1):
            for column in range(stride):
                position: Int = column * rows + min(column, longer) + band * BAND
                arc: Int = band * BAND * stride + column
                stop: Int = min(arc + BAND * stride, len(tail))
                while arc < stop:
                    _store(
                        basis, position, tail[arc], head[arc], cost[arc], capacity[arc], amount[arc]
                    )
                    basis.flow_arc[position] = arc
                    free += 0 < amount[arc] < capacity[arc]
                    position += 1
                    arc += stride
    return free > 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _store(
    basis: Basis, arc: Int, tail: Node, head: Node, cost: Int, capacity: Int, amount: Int
) -> cython.void:
    basis.capacity[arc], basis.turned[arc] = capacity, amount == capacity
    if amount == capacity:
        basis.tail[arc], basis.head[arc] = head, tail
        basis.cost[arc], basis.room[arc] = -cost, amount
    else:
        basis.tail[arc], basis.head[arc] = tail, head
        basis.cost[arc], basis.room[arc] = cost, capacity - amount


@cython.cfunc
def _kept_arcs(basis: Basis, tree: Any) -> Nodes:
    """The free arcs, and those of the flow's `tree`."""
    is_kept = np.less(basis.room, basis.capacity)
    if tree is not None:
        is_in_tree = np.zeros(len(is_kept) + 1, bool)
        is_in_tree[tree] = True
        is_kept |= is_in_tree.take(basis.flow_arc)
    return np.flatnonzero(is_kept).astype(NODE)


@cython.cfunc
def _shortest_paths(basis: Basis, excess: ConstInts) -> Nodes:
    """For each balanced node that has a path to a deficit through others, its first arc.

    Without these, most of the early pivots move no flow, and only find the paths one arc at a time.
    This is Dijkstra's algorithm, backward, with a negative cost counted as zero: O(m log n).
    """
    nodes = basis.root
    chosen: Nodes = np.empty(nodes, NODE)
    balanced: Int = 0
    for node in range(nodes):
        chosen[node] = basis.artificial
        balanced += excess[node] == 0
    if balanced == 0 or balanced == nodes:
        return chosen[:0]
    first: Nodes = np.zeros(nodes + 1, NODE)
    entering: Nodes = np.empty(len(basis.tail), NODE)
    heap: Heap = Heap(nodes)
    count: Int = 0
    with cython.nogil:
        for arc in range(len(entering)):
            first[basis.head[arc]] += 1
        for node in range(nodes):
            first[node + 1] += first[node]
        for arc in range(len(entering)):
            first[basis.head[arc]] -= 1
            entering[first[basis.head[arc]]] = arc
        for node in range(nodes):
            if excess[node] < 0:
                heap.lower(node, 0)
        while heap.size:
            nearest = heap.pop()
            for position in range(first[nearest], first[nearest + 1]):
                link = entering[position]
                tail = basis.tail[link]
                if excess[tail] == 0 and basis.room[link] > 0:
                    distance: Int = heap.key[nearest] + max(basis.cost[link], 0)
                    if chosen[tail] == basis.artificial or distance < heap.key[tail]:
                        heap.lower(tail, distance)
                        chosen[tail] = link
        for node in range(nodes):
            if chosen[node] != basis.artificial:
                chosen[count] = chosen[node]
                count += 1
    return chosen[:count]


@cython.cfunc
def _grow(
    basis: Basis, forest: Nodes, excess: ConstInts, is_top: ConstFlags, penalty: Int
) -> cython.void:
    """Fills the tree by depth-first searches of the arcs in `forest` that have room upward. A node
    with an excess or a deficit always starts a search of its own. Each that `is_top` comes next."""
    root = basis.root
    first: Nodes = np.zeros(root + 1, NODE)
    incident: Nodes = np.empty(2 * len(forest), NODE)
    stack: Nodes = np.empty(root + 1, NODE)
    most_room: Int = MOST_ROOM
    last: Int = root
    size: Int
    with cython.nogil:
        _group_by_end(basis, forest, first, incident)
        for turn in range(3):
            for start in range(root):
                own_turn: Int = 0 if excess[start] else 1 if is_top[start] else 2
                if basis.size[start] or own_turn != turn:
                    continue
                basis.parent[start], basis.arc[start], basis.size[start] = (
                    root,
                    basis.artificial,
                    1,
                )
                basis.up[start], basis.down[start] = most_room, excess[start]
                if excess[start] < 0:
                    basis.up[start], basis.down[start] = -excess[start], most_room
                    basis.potential[start] -= penalty
                stack[0], size = start, 1
                while size:
                    size -= 1
                    node = stack[size]
                    basis.after[last], basis.before[node] = node, last
                    last = node
                    for position in range(first[node], first[node + 1]):
                        arc = incident[position]
                        child = basis.head[arc] if basis.tail[arc] == node else basis.tail[arc]
                        room: Int = basis.room[arc]
                        up: Int = room if basis.tail[arc] == child else basis.capacity[arc] - room
                        if basis.size[child] == 0 and excess[child] == 0 and up > 0:
                            _hang(basis, child, node, arc)
                            stack[size] = child
                            size += 1
        basis.after[last], basis.before[root] = root, last
        basis.parent[root], basis.size[root] = root, 1
        _measure_subtrees(basis)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _measure_subtrees(basis: Basis) -> cython.void:
    """Fills `last` and adds up `size`, which comes as 1. Going back along the thread, a node comes
    after its descendants, and its last child comes before the others."""
    node = basis.before[basis.root]
    basis.last[basis.root] = node
    while node != basis.root:
        parent = basis.parent[node]
        if basis.size[node] == 1:
            basis.last[node] = node
        if basis.size[parent] == 1:
            basis.last[parent] = basis.last[node]
        basis.size[parent] += basis.size[node]
        node = basis.before[node]


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _group_by_end(basis: Basis, arcs: Nodes, first: Nodes, incident: Nodes) -> cython.void:
    """Lists in `incident`, from `first[v]` on, the `arcs` that leave v, then those that enter."""
    for position in range(len(arcs)):
        first[basis.tail[arcs[position]]] += 1
        first[basis.head[arcs[position]]] += 1
    for node in range(basis.root):
        first[node + 1] += first[node]
    for side in range(2):
        for position in range(len(arcs) - 1, -1, -1):
            arc = arcs[position]
            end = basis.tail[arc] if side else basis.head[arc]
            first[end] -= 1
            incident[first[end]] = arc


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _hang(basis: Basis, child: Node, parent: Node, arc: Node) -> cython.void:
    """Makes `arc` the tree's arc from `child` to `parent`, and prices it at zero."""
    basis.parent[child], basis.arc[child], basis.size[child] = parent, arc, 1
    ahead, back = basis.room[arc], basis.capacity[arc] - basis.room[arc]
    if basis.tail[arc] == child:
        basis.up[child], basis.down[child] = ahead, back
        basis.potential[child] = basis.potential[parent] + basis.cost[arc]
    else:
        basis.up[child], basis.down[child] = back, ahead
        basis.potential[child] = basis.potential[parent] - basis.cost[arc]
