"""Sends every excess to a deficit, or finds the cut that stops it.

A node's *label* never exceeds its distance to a deficit, and flow only moves down the labels. Each
round makes them exact by a breadth-first search. The first rounds are Dinic's: they send along
shortest paths only what the deficits take, which keeps the flow short and tidy. Once that gains
little, the rounds are push-relabel's, which does not mind long paths. Cost: O(n³), and far less in
practice.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...engine import Limits, Stop
from ...model.arrays import Array, Integers, Mask
from .compilation import BUILD_WORK, NODE, SCAN_WORK, WORK, inlined, lean_kernel, signed
from .flow import Flow, Graph, read_amounts, residual_graph

RELABEL_WORK = 12
"""A relabel costs about as much as scanning this many arcs, besides its own."""
RELABELS_A_ROUND = 1
"""For each node, on average, before a search pays for itself."""
POOR_SHARE, POOR_ROUNDS = 0.01, 5
"""Dinic's rounds end once this many have each sent less than this share of the excess left."""


class Labels(NamedTuple):
    """The number of nodes as a label means that there is no path."""

    label: Array
    current: Array
    """Each node's first arc that may still lead down."""
    queue: Array
    """The breadth-first search, and then a ring of the nodes with excess."""
    path: Array
    """The arcs of an augmenting path."""


def make_feasible(flow: Flow, limits: Limits) -> list[Integers]:
    """Make `flow` feasible. If some excess must remain, return the cuts that show it: 1 on nodes
    that cannot send all they have, or -1 on nodes that cannot get all they need."""
    if not flow.excess.any():
        return []
    graph, excess, nodes = residual_graph(flow), flow.excess.copy(), len(flow.excess)
    labels = Labels._make(np.empty(nodes + 1, NODE) for _ in Labels._fields)
    budget = min(RELABELS_A_ROUND * (RELABEL_WORK * nodes + len(graph.head)), WORK)
    left, poor_rounds = math.inf, 0
    with limits.grace():
        limits.spend(BUILD_WORK * len(flow.tail))
        while active := _global_relabel(graph, excess, labels):
            before, left = left, excess[labels.queue[:active]].sum()
            if left > (1 - POOR_SHARE) * before:
                poor_rounds += 1
            move = _augment_many if poor_rounds < POOR_ROUNDS else _discharge_many
            scanned = len(graph.head) + move(graph, excess, labels, active, budget)
            limits.spend(SCAN_WORK * scanned)
    read_amounts(graph, flow.capacity, flow.amount)
    flow.excess[:] = excess
    if not excess.any():
        flow.graph = graph
        return []
    starved = labels.label[:nodes] < nodes
    _global_relabel(graph._replace(room=graph.room[graph.twin]), -excess, labels)
    cuts: list[tuple[int, Mask]] = [(1, labels.label[:nodes] < nodes), (-1, starved)]
    cuts.sort(key=lambda cut: int(cut[1].sum()))
    return [sign * side.astype(np.int64) for sign, side in cuts if side.any()]


def completed(flow: Flow) -> Integers | None:
    """The amounts of `flow` with its excess routed, if that can be done in a moment."""
    if not flow.excess.any():
        return flow.amount
    copy = replace(flow, amount=flow.amount.copy(), excess=flow.excess.copy())
    try:
        return None if make_feasible(copy, Limits(seconds=0)) else copy.amount
    except Stop:
        return None


@lean_kernel
def _global_relabel(graph: Graph, excess: Array, labels: Labels) -> int:
    """Makes each label the distance to a deficit. Queues the nodes with excess that can reach one,
    nearest first, and returns their number."""
    label, queue, nodes = labels.label, labels.queue, len(excess)
    end = 0
    for node in range(nodes):
        label[node], labels.current[node] = nodes, graph.first[node]
        if excess[node] < 0:
            label[node], queue[end] = 0, node
            end += 1
    position, active = 0, 0
    while position < end:
        node = queue[position]
        position += 1
        if excess[node] > 0:
            queue[active] = node
            active += 1
        for arc in range(graph.first[node], graph.first[node + 1]):
            other = graph.head[arc]
            if label[other] == nodes and graph.room[graph.twin[arc]] > 0:
                label[other], queue[end] = label[node] + 1, other
                end += 1
    return active


@lean_kernel
def _augment_many(graph: Graph, excess: Array, labels: Labels, active: int, budget: int) -> int:
    """Sends a blocking flow from the queue's nodes, or what the `budget` allows of it.
    Updates the rooms, `excess` and `labels`, and returns the work."""
    nodes, path, work = len(excess), labels.path, 0
    for source in labels.queue[:active]:
        depth, node = 0, source
        while excess[source] > 0 and labels.label[source] < nodes and work <= budget:
            if excess[node] < 0:  # a deficit: augment
                amount = min(excess[source], -excess[node])
                for arc in path[:depth]:
                    amount = min(amount, graph.room[arc])
                for arc in path[:depth]:
                    _send(graph, arc, amount)
                excess[source] -= amount
                excess[node] += amount
                work += depth
                depth, node = 0, source
                continue
            arc = _downhill_arc(graph, labels, node)
            if arc < graph.first[node + 1]:  # advance
                path[depth] = arc
                depth, node = depth + 1, graph.head[arc]
            else:  # a dead end, for the rest of this round: retreat
                labels.label[node] = nodes
                depth = max(depth - 1, 0)
                node = graph.head[path[depth - 1]] if depth else source
    return work + len(graph.head)


@lean_kernel
def _discharge_many(graph: Graph, excess: Array, labels: Labels, active: int, budget: int) -> int:
    """Discharges the queue's nodes in turn, until none is left or the `budget` is spent.
    Updates the rooms, `excess` and `labels`, and returns the work."""
    nodes, front, back, work = len(excess), 0, active, 0
    while front != back and work <= budget:
        node = signed(labels.queue[front])
        front = front + 1 if front < nodes else 0
        while excess[node] > 0 and labels.label[node] < nodes and work <= budget:
            arc = _downhill_arc(graph, labels, node)
            if arc == graph.first[node + 1]:
                work += _relabel(graph, labels, node)
                continue
            head, amount = graph.head[arc], min(excess[node], graph.room[arc])
            if excess[head] <= 0 < excess[head] + amount:
                labels.queue[back] = head
                back = back + 1 if back < nodes else 0
            _send(graph, arc, amount)
            excess[node] -= amount
            excess[head] += amount
            work += 1
    return work


@inlined
def _send(graph: Graph, arc: int, amount: int) -> None:
    graph.room[arc] -= amount
    graph.room[graph.twin[arc]] += amount


@inlined
def _downhill_arc(graph: Graph, labels: Labels, node: int) -> int:
    """The node's next arc with room to a node one label lower, or else the end of its arcs."""
    arc, end = signed(labels.current[node]), signed(graph.first[node + 1])
    below = signed(labels.label[node]) - 1
    while arc < end and (labels.label[graph.head[arc]] != below or graph.room[arc] == 0):
        arc += 1
    labels.current[node] = arc
    return arc


@inlined
def _relabel(graph: Graph, labels: Labels, node: int) -> int:
    """Lifts `node` above its lowest neighbour. Returns the work."""
    lowest = len(graph.first) - 2
    for arc in range(graph.first[node], graph.first[node + 1]):
        if graph.room[arc] > 0 and labels.label[graph.head[arc]] < lowest:
            lowest, labels.current[node] = signed(labels.label[graph.head[arc]]), arc
    labels.label[node] = lowest + 1
    return RELABEL_WORK + signed(graph.first[node + 1] - graph.first[node])
