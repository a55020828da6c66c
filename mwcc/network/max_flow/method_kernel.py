"""The stages of push-relabel: merge the arcs, find a maximum preflow, and send the rest back."""

from typing import Any

import cython
import numpy as np
from cython.cimports.mwcc.c_types import ConstInts, ConstNodes, Flags, Int, Ints, Node, Nodes

from ..core.conventions import NODE
from ..core.flow import Flow

MOST_OFFERED = cython.declare(Int, (1 << 62) - 1)
"""The rooms of a link in its two directions must add up to an integer of 64 bits."""
RELABEL_WORK = cython.declare(Int, 12)
"""A relabel costs about as much as scanning this many arcs, besides its own."""

# The stages of a node in the depth-first search of the way back.
UNSEEN = cython.declare(Int, 0)
ON_PATH = cython.declare(Int, 1)
SORTED = cython.declare(Int, 2)


@cython.final
@cython.cclass
class MergedNetwork:
    """The residual network of a `Flow` whose last arc leads from the sink to the source.

    All arcs between the same two nodes become one *link*, from the lower node to the higher. The
    arcs at the source become the `supply` of their other ends, and those at the sink their
    `demand`. A graph cut of an image so keeps a third of its arcs.
    """

    tail: ConstNodes
    head: ConstNodes
    capacity: ConstInts
    amount: Ints
    source: Node
    sink: Node

    offered = cython.declare(Int, visibility="readonly")  # the last arc's room; none needs more
    is_source_kept: cython.bint  # as a node that supplies all that, since its arcs could take it
    supply = cython.declare(Ints, visibility="readonly")
    demand = cython.declare(Ints, visibility="readonly")
    link: Nodes  # of each arc that has one

    def __init__(self, flow: Any) -> None:
        self.tail, self.head = flow.tail, flow.head
        self.capacity, self.amount = flow.capacity, flow.amount
        last = len(self.tail) - 1
        self.source, self.sink = self.head[last], self.tail[last]
        self.offered = min(self.capacity[last] - self.amount[last], MOST_OFFERED)
        self.supply, self.demand = np.zeros((2, len(flow.excess)), np.int64)
        self.link = np.empty(last, NODE)
        total: Int = 0
        with cython.nogil:
            for arc in range(last):
                if self._joins(arc, self.source):
                    total = self._sum(total, self._room_from(arc, self.source))
        self.is_source_kept = total == self.offered

    def links(self) -> Any:
        """Fills `supply` and `demand`. Returns the links as a `Flow`, with the difference as its
        excess. A link's amount is its room from the higher node to the lower."""
        nodes, last = len(self.supply), len(self.tail) - 1
        first: Nodes = np.zeros(nodes + 1, NODE)
        with cython.nogil:
            for arc in range(last):
                if self._is_linked(arc):
                    first[min(self.tail[arc], self.head[arc])] += 1
                else:
                    self._add_to_ends(arc)
            if self.is_source_kept:
                self.supply[self.source] = self.offered
            for node in range(nodes):
                first[node + 1] += first[node]
        by_lower: Nodes = np.empty(first[nodes], NODE)
        lower: Nodes = np.empty(first[nodes], NODE)
        higher: Nodes = np.empty(first[nodes], NODE)
        up: Ints = np.empty(first[nodes], np.int64)
        down: Ints = np.empty(first[nodes], np.int64)
        latest: Ints = np.full(nodes, -1, np.int64)  # the last link made to each higher node
        count: Int = 0
        with cython.nogil:
            for arc in range(last):
                if self._is_linked(arc):
                    low = min(self.tail[arc], self.head[arc])
                    first[low] -= 1
                    by_lower[first[low]] = arc
            for node in range(nodes):
                own_links = count
                for place in range(first[node], first[node + 1]):
                    arc = by_lower[place]
                    high = max(self.tail[arc], self.head[arc])
                    if latest[high] < own_links:
                        lower[count], higher[count], up[count], down[count] = node, high, 0, 0
                        latest[high], count = count, count + 1
                    link = self.link[arc] = latest[high]
                    up[link] = self._sum(up[link], self._room_from(arc, node))
                    down[link] = self._sum(down[link], self._room_from(arc, high))
        tail, head = np.asarray(lower)[:count], np.asarray(higher)[:count]
        room, amount = np.asarray(up)[:count], np.asarray(down)[:count]
        room += amount
        cost, potential = np.zeros(count, np.int64), np.zeros(nodes, np.int64)
        excess = np.subtract(self.supply, self.demand)
        return Flow(tail, head, cost, room, amount, excess, potential, False)

    def spread(self, change: Ints, sent: Ints, received: Ints) -> Int:
        """Adds to the flow's amounts the `change` of each link, what the source has `sent` to each
        node, and what the sink has `received` from it. Uses up all three. Returns the number of
        arcs that change."""
        last = len(self.tail) - 1
        size: Int = 0
        with cython.nogil:
            for arc in range(last):
                tail, head, before = self.tail[arc], self.head[arc], self.amount[arc]
                if self._is_linked(arc):
                    change[self.link[arc]] -= self._send(
                        arc, min(tail, head), change[self.link[arc]]
                    )
                elif self._joins(arc, self.sink):
                    node = self._other_end(arc, self.sink)
                    amount = self._send(arc, node, received[node])
                    received[node] -= amount
                    self.amount[last] += amount
                elif tail != head:
                    node = self._other_end(arc, self.source)
                    sent[node] -= self._send(arc, self.source, sent[node])
                size += self.amount[arc] != before
        return size + (size > 0)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _add_to_ends(self, arc: Int) -> cython.void:
        """Counts an arc without a link in a demand or a supply. A loop counts in neither."""
        if self._joins(arc, self.sink):
            node = self._other_end(arc, self.sink)
            room = self._room_from(arc, node)
            self.demand[node] = self._sum(self.demand[node], room)
            if node == self.source:
                self.supply[node] = self.demand[node]
        elif self._joins(arc, self.source):
            self.supply[self._other_end(arc, self.source)] += self._room_from(arc, self.source)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _send(self, arc: Int, node: Int, most: Int) -> Int:
        """Sends what fits of `most`, which may be negative, from `node`. Returns that."""
        sign: Int = 1 if self.tail[arc] == node else -1
        amount = max(min(sign * most, self.capacity[arc] - self.amount[arc]), -self.amount[arc])
        self.amount[arc] += amount
        return sign * amount

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_linked(self, arc: Int) -> cython.bint:
        if self.tail[arc] == self.head[arc] or self._joins(arc, self.sink):
            return False
        return self.is_source_kept or not self._joins(arc, self.source)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _joins(self, arc: Int, node: Int) -> cython.bint:
        """Whether `arc` joins `node` to another."""
        return (self.tail[arc] == node) != (self.head[arc] == node)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _other_end(self, arc: Int, node: Int) -> Int:
        return self.head[arc] if self.tail[arc] == node else self.tail[arc]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _room_from(self, arc: Int, node: Int) -> Int:
        return self.capacity[arc] - self.amount[arc] if self.tail[arc] == node else self.amount[arc]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _sum(self, total: Int, room: Int) -> Int:
        return min(total + room, self.offered)


@cython.final
@cython.cclass
class Preflow:
    """Pushes excess through a residual `Graph` to the nodes with a deficit, which have label 1.

    The number of nodes means no path as a label, and no node in a list. A node is *active* if it
    has excess and may have a path.
    """

    nodes: Node
    first: ConstNodes
    head: ConstNodes
    twin: ConstNodes
    room: Ints

    excess: Ints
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

    relabelling: Int  # the work of the relabels since the last global one

    def __init__(self, graph: Any, excess: Ints) -> None:
        """Its methods update `excess` and the graph's rooms."""
        self.nodes, self.excess = len(excess), excess
        self.first, self.head, self.twin = graph.first, graph.head, graph.twin
        self.room, size = graph.room, len(excess) + 1
        self.label, self.current, self.top_active = np.empty((3, size), NODE)
        self.next_active, self.first_at, self.after, self.before = np.empty((4, size), NODE)

    def has_path(self) -> Any:
        """Marks the nodes that have a path to a deficit, just after `global_relabel`."""
        return np.asarray(self.label)[: self.nodes] < self.nodes

    def global_relabel(self) -> bool:
        """Makes each label the distance to the sink, by a breadth-first search whose queue is the
        lists themselves. True if some node is active."""
        none = self.nodes
        with cython.nogil:
            for node in range(none + 1):
                self.label[node] = self.top_active[node] = self.first_at[node] = none
            self.highest, self.highest_active, self.relabelling = 1, 0, 0
            for node in range(none):
                if self.excess[node] < 0:
                    self._enter(node, 1)
                    self.current[node] = self.first[node]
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

    def discharge(self, patience: Int, budget: Int) -> tuple[Int, bool]:
        """Empties active nodes, the highest first, within the `budget`. Returns the work, and
        whether a global relabelling is due: none is left, or the relabels have cost `patience`."""
        pushing: Int = 0
        before = self.relabelling
        most = min(patience, before + budget)
        with cython.nogil:
            while self.highest_active and self.relabelling <= most and pushing <= budget:
                node = self.top_active[self.highest_active]
                if node == self.nodes:
                    self.highest_active -= 1
                    continue
                self.top_active[self.highest_active] = self.next_active[node]
                pushing += self._push_down(node)
                if self.excess[node] > 0 and self.label[node] < self.nodes:
                    self._relabel(node)
        is_due = self.highest_active == 0 or self.relabelling > patience
        return self.relabelling - before + pushing, is_due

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
                head = self.head[arc]
                if self.excess[head] == 0 and not self._finds_arc_down(head):
                    self._relabel(head)  # it would only push the excess back
                else:
                    self._push(node, arc, head)
                if self.excess[node] == 0 or self.label[node] == self.nodes:
                    break
            arc += 1
        self.current[node] = arc
        return arc - start + 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _push(self, node: Node, arc: Int, head: Node) -> cython.void:
        amount = min(self.excess[node], self.room[arc])
        if -amount < self.excess[head] <= 0:
            self._activate(head, self.label[head])
        self.room[arc] -= amount
        self.room[self.twin[arc]] += amount
        self.excess[node] -= amount
        self.excess[head] += amount

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _finds_arc_down(self, node: Node) -> cython.bint:
        """Moves the current arc on to one with room to a node one label lower, if there is one."""
        below: Node = self.label[node] - 1
        for arc in range(self.current[node], self.first[node + 1]):
            if self.room[arc] > 0 and self.label[self.head[arc]] == below:
                self.current[node] = arc
                return True
        return False

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _relabel(self, node: Node) -> cython.void:
        """Lifts `node`, which has no arc down and is on no stack, above its lowest neighbour."""
        self.relabelling += RELABEL_WORK + self.first[node + 1] - self.first[node]
        none, old = self.nodes, self.label[node]
        if self.first_at[old] == node and self.after[node] == none:
            self._close_gap(old)
            return
        self._leave(node)
        lowest, chosen = none, self.first[node]
        for arc in range(self.first[node], self.first[node + 1]):
            label = self.label[self.head[arc]] if self.room[arc] > 0 else none
            chosen = arc if label < lowest else chosen
            lowest = min(label, lowest)
        if lowest + 1 < none:
            self.current[node] = chosen
            self._enter(node, lowest + 1)
            if self.excess[node] > 0:
                self._activate(node, lowest + 1)
            self.highest = max(self.highest, lowest + 1)
        else:
            self.label[node] = none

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
            self.first_at[label] = self.top_active[label] = self.nodes
        self.highest = self.highest_active = gap - 1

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
    """Makes a flow of the `change` that a preflow brings to each link.

    A depth-first search against the changes cancels their cycles, and sorts the nodes. In that
    order each node then gives back its excess. With no cycle left, no arc changes by more than the
    flow's value, so a huge capacity costs the small ones beside it no digits.
    """

    change: Ints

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

    def __init__(self, flow: Any, change: Ints) -> None:
        tail: ConstNodes = flow.tail
        head: ConstNodes = flow.head
        nodes, self.change = len(flow.excess), change
        self.first = np.zeros(nodes + 1, NODE)
        with cython.nogil:
            for arc in range(len(change)):
                self.first[head[arc] if change[arc] > 0 else tail[arc]] += change[arc] != 0
            for node in range(nodes):
                self.first[node + 1] += self.first[node]
        self.arc, self.sender = np.empty((2, self.first[nodes]), NODE)
        self.carried = np.empty(self.first[nodes], np.int64)
        with cython.nogil:
            for arc in range(len(change)):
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

    def return_excess(self, excess: Ints, sent: Ints) -> None:
        """Sends all `excess` back to the source, once the nodes are sorted. Takes it off what the
        source has `sent` to each node, and off `change`."""
        with cython.nogil:
            for index in range(self.count - 1, -1, -1):
                node = self.order[index]
                amount = min(excess[node], sent[node])
                excess[node] -= amount
                sent[node] -= amount
                for place in range(self.first[node], self.first[node + 1]):
                    amount = min(excess[node], self.carried[place])
                    excess[node] -= amount
                    excess[self.sender[place]] += amount
                    left, arc = self.carried[place] - amount, self.arc[place]
                    self.change[arc] = left if self.change[arc] > 0 else -left
