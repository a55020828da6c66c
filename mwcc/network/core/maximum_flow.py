"""Sends every excess to a deficit, or finds the cut that stops it.

This is Dinic's maximum-flow algorithm with distances taken from all deficits at once. A phase
costs O(m) plus the length of its paths.
"""

from dataclasses import replace

import numpy as np

from ...engine import Limits, Stop
from ...model.arrays import Array, Integers, Mask
from .compilation import NODE, WORK, lean_kernel, signed
from .flow import Flow, Graph, read_amounts, residual_graph

UNREACHED = -1


def route(flow: Flow, limits: Limits) -> list[Integers]:
    """Make `flow` feasible. If some excess must remain, return the cuts that show it: 1 on nodes
    that cannot send all they have, or -1 on nodes that cannot get all they need."""
    if not flow.excess.any():
        return []
    graph = residual_graph(flow)
    nodes = len(flow.excess)
    level, queue, current = np.empty(nodes, np.int32), np.empty(nodes, NODE), np.empty(nodes, NODE)
    work = 0
    with limits.grace():
        while _label(graph, flow.excess, level, queue):
            current[:] = graph.first[:-1]
            source = 0
            while source < nodes:
                source, done = _augment(graph, flow.excess, level, current, queue, source, WORK)
                work += done + len(graph.head)
                if work > WORK:
                    work = 0
                    limits.check()
    read_amounts(graph, flow.capacity, flow.amount)
    if not flow.excess.any():
        flow.graph = graph
        return []
    starved = level != UNREACHED
    turned = graph._replace(room=graph.room[graph.twin])
    _label(turned, -flow.excess, level, queue)
    cuts: list[tuple[int, Mask]] = [(1, level != UNREACHED), (-1, starved)]
    cuts.sort(key=lambda cut: int(cut[1].sum()))
    return [sign * side.astype(np.int64) for sign, side in cuts if side.any()]


def completed(flow: Flow) -> Integers | None:
    """The amounts of `flow` with its excess routed, if that can be done in a moment."""
    if not flow.excess.any():
        return flow.amount
    copy = replace(flow, amount=flow.amount.copy(), excess=flow.excess.copy())
    try:
        return None if route(copy, Limits(seconds=0)) else copy.amount
    except Stop:
        return None


@lean_kernel
def _label(graph: Graph, excess: Array, level: Array, queue: Array) -> bool:
    """Writes each node's distance to a deficit into `level`. True if an excess has one."""
    end, waiting = 0, 0
    for node in range(len(level)):
        level[node] = UNREACHED
        waiting += excess[node] > 0
        if excess[node] < 0:
            level[node] = 0
            queue[end] = node
            end += 1
    sources, position = waiting, 0
    while position < end and (waiting > 0 or sources == 0):
        node = queue[position]
        position += 1
        for arc in range(graph.first[node], graph.first[node + 1]):
            other = graph.head[arc]
            if level[other] == UNREACHED and graph.room[graph.twin[arc]] > 0:
                level[other] = level[node] + 1
                waiting -= excess[other] > 0
                queue[end] = other
                end += 1
    return waiting < sources


@lean_kernel
def _augment(
    graph: Graph, excess: Array, level: Array, current: Array, path: Array, start: int, budget: int
) -> tuple[int, int]:
    """Sends a blocking flow down the levels from each node from `start` on. Updates the rooms,
    `excess`, `level` and `current`. Returns the node to go on from, and the work done."""
    room, work = graph.room, 0
    for source in range(start, len(level)):
        depth, node = 0, source
        while excess[source] > 0 and level[source] != UNREACHED:
            if excess[node] < 0:
                amount = min(excess[source], -excess[node])
                for index in range(depth):
                    amount = min(amount, room[path[index]])
                for index in range(depth):
                    room[path[index]] -= amount
                    room[graph.twin[path[index]]] += amount
                excess[source] -= amount
                excess[node] += amount
                work += 3 * depth
                if work > budget:
                    return source, work
                depth, node = 0, source
                continue
            arc, end, below = signed(current[node]), graph.first[node + 1], level[node] - 1
            while arc < end and (below < 0 or room[arc] == 0 or level[graph.head[arc]] != below):
                arc += 1
            current[node] = arc
            if arc < end:
                path[depth] = arc
                depth, node = depth + 1, signed(graph.head[arc])
            else:
                level[node] = UNREACHED
                depth = max(depth - 1, 0)
                node = signed(graph.head[path[depth - 1]]) if depth else source
    return len(level), work
