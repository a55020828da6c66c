"""The two stages of push-relabel: a maximum preflow, and the way back for what it leaves over."""

from typing import Any

import cython
import numpy as np
from cython.cimports.mwcc.c_types import ConstInts, ConstNodes, Flags, Int, Ints, Node, Nodes

from ..core.compilation import NODE
from ..core.flow import residual_graph

RELABEL_WORK = cython.declare(Int, 12)
"""A relabel costs about as much as scanning this many arcs, besides its own."""

# The stages of a node in the depth-first search of the way back.
UNSEEN = cython.declare(Int, 0)
ON_PATH = cython.declare(Int, 1)
SORTED = cython.declare(Int, 2)


@cython.final
@cython.cclass
class Preflow:
    """A `Flow` without its last arc, whose room is the source's excess to begin with.

    The number of nodes means no path as a label, and no node in a list. A node is *active* if it
    has excess and may have a path.
    """

    nodes: Node
    sink: Node
    offered: Int  # the room of the last arc
    first: ConstNodes
    head: ConstNodes
    twin: ConstNodes
    forward: ConstNodes
    room: Ints

    excess = cython.declare(Ints, visibility="readonly")
    label: Nodes
    current: Nodes  # each node's first arc that may still lead down

    # Each label has a stack of its active nodes, and a doubly linked list of all its nodes.
    top_active: Nodes
    next_active: Nodes
    highest_active: Node
    first_at: Nodes
    after: Nodes
    before: Nodes
    highest: Node

    def __init__(self, flow: Any) -> None:
        """Fills the arcs out of the source, as far as its excess goes."""
        graph, last = residual_graph(flow), len(flow.tail) - 1
        self.nodes, self.sink = len(flow.excess), flow.tail[last]
        self.first, self.head, self.twin = graph.first, graph.head, graph.twin
        self.room, self.forward = graph.room, graph.forward
        self.excess = np.zeros(self.nodes, np.int64)
        self.label, self.current, self.top_active = np.empty((3, self.nodes + 1), NODE)
        self.next_active, self.first_at, self.after, self.before = np.empty(
            (4, self.nodes + 1), NODE
        )
        source: Node = flow.head[last]
        closing: Node = graph.forward[last]
        self.offered = self.excess[source] = self.room[closing]
        self.room[closing] = self.room[self.twin[closing]] = 0
        with cython.nogil:
            for arc in range(self.first[source], self.first[source + 1]):
                self._push(source, arc, min(self.excess[source], self.room[arc]))

    def is_all_delivered(self) -> bool:
        return self.excess[self.sink] == self.offered

    def reaches_sink(self) -> Any:
        """Marks the nodes that have a path to the sink, just after `global_relabel`."""
        return np.asarray(self.label)[: self.nodes] < self.nodes

    def changes(self, flow: Any) -> Any:
        """What the preflow adds to each arc of `flow`. The last arc gets what the sink has."""
        capacity: ConstInts = flow.capacity
        amount: ConstInts = flow.amount
        change: Ints = np.empty(len(amount), np.int64)
        with cython.nogil:
            for arc in range(len(amount)):
                change[arc] = capacity[arc] - self.room[self.forward[arc]] - amount[arc]
            change[len(amount) - 1] = self.excess[self.sink]
        return np.asarray(change)

    def global_relabel(self) -> bool:
        """Makes each label the distance to the sink, by a breadth-first search whose queue is the
        lists themselves. True if some node is active."""
        none = self.nodes
        with cython.nogil:
            for node in range(none + 1):
                self.label[node] = self.top_active[node] = self.first_at[node] = none
            self.highest = self.highest_active = 0
            self._enter(self.sink, 0)
            while self.first_at[self.highest] != none:
                node = self.first_at[self.highest]
                self.highest += 1
                while node != none:
                    self._label_neighbours(node, self.highest)
                    node = self.after[node]
            self.highest -= 1
        return self.highest_active > 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _label_neighbours(self, node: Node, label: Node) -> cython.void:
        """Gives `label` to the nodes without one that have room to `node`."""
        none = self.nodes
        for arc in range(self.first[node], self.first[node + 1]):
            other = self.head[arc]
            if self.label[other] == none and self.room[self.twin[arc]] > 0:
                self._enter(other, label)
                self.current[other] = self.first[other]
                if self.excess[other] > 0:
                    self._activate(other, label)

    def discharge(self, patience: Int, budget: Int) -> Int:
        """Empties active nodes, the highest first, until none is left, or the relabels have cost
        `patience`, or all the work has cost `budget`. Returns the work."""
        relabelling: Int = 0
        pushing: Int = 0
        with cython.nogil:
            while self.highest_active and relabelling <= patience and pushing <= budget:
                node = self.top_active[self.highest_active]
                if node == self.nodes:
                    self.highest_active -= 1
                    continue
                self.top_active[self.highest_active] = self.next_active[node]
                pushing += self._push_down(node)
                if self.excess[node] > 0:
                    relabelling += self._relabel(node)
        return relabelling + pushing

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _push_down(self, node: Node) -> Int:
        """Pushes the excess of `node` to neighbours that are one label lower. Returns the work."""
        below: Node = self.label[node] - 1
        start: Int = self.current[node]
        arc, end = start, self.first[node + 1]
        while arc < end:
            if self.room[arc] > 0 and self.label[self.head[arc]] == below:
                if self.excess[self.head[arc]] == 0:
                    self._activate(self.head[arc], below)
                self._push(node, arc, min(self.excess[node], self.room[arc]))
                if self.excess[node] == 0:
                    break
            arc += 1
        self.current[node] = arc
        return arc - start + 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _relabel(self, node: Node) -> Int:
        """Lifts `node`, which has excess, above its lowest neighbour. Returns the work."""
        none, old = self.nodes, self.label[node]
        if self.first_at[old] == node and self.after[node] == none:
            self._close_gap(old)
            return RELABEL_WORK
        self._leave(node)
        lowest, chosen = none, self.first[node]
        for arc in range(self.first[node], self.first[node + 1]):
            label = self.label[self.head[arc]] if self.room[arc] > 0 else none
            chosen = arc if label < lowest else chosen
            lowest = min(label, lowest)
        if lowest + 1 < none:
            self.current[node] = chosen
            self._enter(node, lowest + 1)
            self._activate(node, lowest + 1)
            self.highest = max(self.highest, lowest + 1)
        else:
            self.label[node] = none
        return RELABEL_WORK + self.first[node + 1] - self.first[node]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _close_gap(self, gap: Node) -> cython.void:
        """The last node is about to leave the label `gap`. Every path to the sink from there or
        above would have to pass that label, so there is none."""
        for label in range(gap, self.highest + 1):
            node = self.first_at[label]
            while node != self.nodes:
                self.label[node] = self.nodes
                node = self.after[node]
            self.first_at[label] = self.nodes
        self.highest = self.highest_active = gap - 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _push(self, node: Node, arc: Int, amount: Int) -> cython.void:
        self.room[arc] -= amount
        self.room[self.twin[arc]] += amount
        self.excess[node] -= amount
        self.excess[self.head[arc]] += amount

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _activate(self, node: Node, label: Node) -> cython.void:
        self.next_active[node], self.top_active[label] = self.top_active[label], node
        self.highest_active = max(self.highest_active, label)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _enter(self, node: Node, label: Node) -> cython.void:
        following = self.first_at[label]
        self.label[node], self.first_at[label] = label, node
        self.after[node], self.before[node], self.before[following] = following, self.nodes, node

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _leave(self, node: Node) -> cython.void:
        previous, following = self.before[node], self.after[node]
        self.before[following] = previous
        if previous == self.nodes:
            self.first_at[self.label[node]] = following
        else:
            self.after[previous] = following


@cython.final
@cython.cclass
class WayBack:
    """Makes a flow of the `change` that a preflow brings to each arc of a `Flow`.

    A depth-first search against the changes cancels their cycles, and sorts the nodes. In that
    order each node then gives back its excess. With no cycle left, no arc changes by more than the
    flow's value, so a huge capacity costs the small ones beside it no digits.
    """

    sink: Node
    change: Ints
    excess: Ints

    # The changed arcs, grouped by the node that they bring flow to.
    first: Nodes
    arc: Nodes  # in the flow
    sender: Nodes
    carried: Ints

    current: Nodes  # each node's first arc that may still be on a cycle
    stage: Flags
    root: Int
    path: Nodes  # nodes, each of which gets flow from the next by its current arc
    length: Int
    order: Nodes  # the sorted nodes, each after those that it gets flow from
    count: Int

    def __init__(self, flow: Any, change: Ints, excess: Ints) -> None:
        tail: ConstNodes = flow.tail
        head: ConstNodes = flow.head
        nodes, last = len(excess), len(change) - 1
        self.sink, self.change, self.excess = tail[last], change, excess
        self.first = np.zeros(nodes + 1, NODE)
        with cython.nogil:
            for arc in range(last):
                self.first[head[arc] if change[arc] > 0 else tail[arc]] += change[arc] != 0
            for node in range(nodes):
                self.first[node + 1] += self.first[node]
        self.arc, self.sender = np.empty((2, self.first[nodes]), NODE)
        self.carried = np.empty(self.first[nodes], np.int64)
        with cython.nogil:
            for arc in range(last):
                if change[arc]:
                    receiver = head[arc] if change[arc] > 0 else tail[arc]
                    self.first[receiver] -= 1
                    place = self.first[receiver]
                    self.sender[place] = tail[arc] if change[arc] > 0 else head[arc]
                    self.arc[place], self.carried[place] = arc, max(change[arc], -change[arc])
        self.current, self.stage = np.array(self.first), np.zeros(nodes, np.uint8)
        self.path, self.order = np.empty((2, nodes), NODE)

    def cancel_cycles(self, budget: Int) -> bool:
        """Goes on with the search, within the `budget`. True once all nodes are sorted."""
        with cython.nogil:
            while self.count < len(self.order) and budget >= 0:
                if self.length == 0:
                    while self.stage[self.root] == SORTED:
                        self.root += 1
                    self._advance(self.root)
                budget -= self._step(self.path[self.length - 1])
        return self.count == len(self.order)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _step(self, node: Node) -> Int:
        """One step from `node`, the end of the path. Returns the work."""
        arc, end = self.current[node], self.first[node + 1]
        while arc < end and (self.carried[arc] == 0 or self.stage[self.sender[arc]] == SORTED):
            arc += 1
        self.current[node] = arc
        if arc == end:  # a dead end: retreat
            self.stage[node], self.order[self.count] = SORTED, node
            self.count, self.length = self.count + 1, self.length - 1
        elif self.stage[self.sender[arc]] == UNSEEN:
            self._advance(self.sender[arc])
        else:
            return self._cancel(self.sender[arc])
        return 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _advance(self, node: Node) -> cython.void:
        self.stage[node], self.path[self.length] = ON_PATH, node
        self.length += 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _cancel(self, node: Node) -> Int:
        """Cancels the cycle from `node` to the end of the path, and backs up to the first arc that
        this empties. Returns the work."""
        end = self.length
        start = emptied = end - 1
        amount = self.carried[self.current[self.path[start]]]
        while self.path[start] != node:
            start -= 1
            if self.carried[self.current[self.path[start]]] <= amount:
                amount, emptied = self.carried[self.current[self.path[start]]], start
        for index in range(start, end):
            self.carried[self.current[self.path[index]]] -= amount
        for index in range(emptied + 1, end):
            self.stage[self.path[index]] = UNSEEN
        self.length = emptied + 1
        return 4 * (end - start)

    def return_excess(self) -> None:
        """Sends all excess back to the source, once the nodes are sorted. Rewrites `change`."""
        with cython.nogil:
            self.excess[self.sink] = 0
            for index in range(self.count - 1, -1, -1):
                node = self.order[index]
                for place in range(self.first[node], self.first[node + 1]):
                    amount = min(self.excess[node], self.carried[place])
                    self.excess[node] -= amount
                    self.excess[self.sender[place]] += amount
                    left, arc = self.carried[place] - amount, self.arc[place]
                    self.change[arc] = left if self.change[arc] > 0 else -left
