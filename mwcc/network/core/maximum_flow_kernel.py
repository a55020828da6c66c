"""The rounds of `make_feasible`: the breadth-first search, Dinic's paths, and push-relabel."""

from typing import Any

import cython
import numpy as np
from cython.cimports.mwcc.c_types import ConstNodes, Float, Int, Ints, Nodes

from .conventions import NODE

RELABEL_WORK = 12
"""A relabel costs about as much as scanning this many arcs, besides its own."""


@cython.final
@cython.cclass
class Router:
    """Moves `excess` through a residual `Graph`. It updates that array and the graph's rooms."""

    nodes: Int
    first: ConstNodes
    head: ConstNodes
    twin: ConstNodes
    room: Ints
    excess: Ints
    label: Nodes
    """The number of nodes as a label means that there is no path."""
    current: Nodes
    """Each node's first arc that may still lead down."""
    queue: Nodes
    """The breadth-first search, and then a ring of the nodes with excess."""
    path: Nodes
    """The arcs of an augmenting path."""
    active: Int
    """How many nodes with excess the last search queued."""

    def __init__(self, graph: Any, excess: Ints) -> None:
        self.first, self.head, self.twin = graph.first, graph.head, graph.twin
        self.room, self.excess, self.nodes = graph.room, excess, len(excess)
        self.label, self.current, self.queue, self.path = np.empty((4, self.nodes + 1), NODE)

    def reaches_deficit(self) -> Any:
        """Marks the nodes from which the last search found a path."""
        return np.asarray(self.label)[: self.nodes] < self.nodes

    def global_relabel(self) -> Float:
        """Makes each label the distance to a deficit. Queues the nodes with excess that can reach
        one, nearest first, and returns the total of their excess."""
        end: Int = 0
        position: Int = 0
        active: Int = 0
        total: Float = 0
        nodes = self.nodes
        with cython.nogil:
            for start in range(nodes):
                self.label[start], self.current[start] = nodes, self.first[start]
                if self.excess[start] < 0:
                    self.label[start], self.queue[end] = 0, start
                    end += 1
            while position < end:
                node = self.queue[position]
                position += 1
                if self.excess[node] > 0:
                    self.queue[active] = node
                    active += 1
                    total += self.excess[node]
                for arc in range(self.first[node], self.first[node + 1]):
                    other = self.head[arc]
                    if self.label[other] == nodes and self.room[self.twin[arc]] > 0:
                        self.label[other], self.queue[end] = self.label[node] + 1, other
                        end += 1
        self.active = active
        return total

    def augment_many(self, budget: Int) -> Int:
        """Sends a blocking flow from the queue's nodes, or what the `budget` allows of it.
        Returns the work."""
        work: Int = 0
        depth: Int
        node: Int
        with cython.nogil:
            for position in range(self.active):
                source: Int = self.queue[position]
                depth, node = 0, source
                while self._can_send(source) and work <= budget:
                    if self.excess[node] < 0:  # a deficit: augment
                        self._augment(source, node, depth)
                        work += depth
                        depth, node = 0, source
                        continue
                    arc = self._downhill_arc(node)
                    if arc < self.first[node + 1]:  # advance
                        self.path[depth] = arc
                        depth, node = depth + 1, self.head[arc]
                    else:  # a dead end, for the rest of this round: retreat
                        self.label[node] = self.nodes
                        depth = max(depth - 1, 0)
                        node = self.head[self.path[depth - 1]] if depth else source
        return work + len(self.head)

    def discharge_many(self, budget: Int) -> Int:
        """Discharges the queue's nodes in turn, until none is left or the `budget` is spent.
        Returns the work."""
        front: Int = 0
        back: Int = self.active
        work: Int = 0
        relabel_work: Int = RELABEL_WORK
        with cython.nogil:
            while front != back and work <= budget:
                node: Int = self.queue[front]
                front = front + 1 if front < self.nodes else 0
                while self._can_send(node) and work <= budget:
                    arc = self._downhill_arc(node)
                    if arc == self.first[node + 1]:
                        work += relabel_work + self._relabel(node)
                        continue
                    head = self.head[arc]
                    amount: Int = min(self.excess[node], self.room[arc])
                    if self.excess[head] <= 0 < self.excess[head] + amount:
                        self.queue[back] = head
                        back = back + 1 if back < self.nodes else 0
                    self._send(arc, amount)
                    self.excess[node] -= amount
                    self.excess[head] += amount
                    work += 1
        return work

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _can_send(self, node: Int) -> cython.bint:
        return self.excess[node] > 0 and self.label[node] < self.nodes

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _augment(self, source: Int, sink: Int, length: Int) -> cython.void:
        """Sends as much as fits along the path."""
        amount: Int = min(self.excess[source], -self.excess[sink])
        for step in range(length):
            amount = min(amount, self.room[self.path[step]])
        for step in range(length):
            self._send(self.path[step], amount)
        self.excess[source] -= amount
        self.excess[sink] += amount

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _send(self, arc: Int, amount: Int) -> cython.void:
        self.room[arc] -= amount
        self.room[self.twin[arc]] += amount

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _downhill_arc(self, node: Int) -> Int:
        """The node's next arc with room to a node one label lower, or else the end of its arcs."""
        arc: Int = self.current[node]
        end: Int = self.first[node + 1]
        below: Int = cython.cast(Int, self.label[node]) - 1
        while arc < end and (self.label[self.head[arc]] != below or self.room[arc] == 0):
            arc += 1
        self.current[node] = arc
        return arc

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _relabel(self, node: Int) -> Int:
        """Lifts `node` above its lowest neighbour. Returns the arcs scanned."""
        lowest: Int = self.nodes - 1
        for arc in range(self.first[node], self.first[node + 1]):
            if self.room[arc] > 0 and self.label[self.head[arc]] < lowest:
                lowest, self.current[node] = self.label[self.head[arc]], arc
        self.label[node] = lowest + 1
        return self.first[node + 1] - self.first[node]
