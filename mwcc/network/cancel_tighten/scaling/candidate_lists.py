"""A residual graph with a candidate list for each node: arc fixing that is never wrong.

An arc's *break-even* is its cost plus its head's potential: the arc is admissible when its tail's
potential is above that. Potentials only rise, so break-evens only rise. A node's *candidates* are
the arcs that are admissible or nearly so, and they stand first among its arcs. The rest are scanned
again only when the node's potential passes a lower bound on their break-evens.
"""

from typing import Any, NamedTuple

import numpy as np

from ....model.arrays import Array
from ...core.compilation import inlined, lean_kernel
from ...core.flow import Flow, Graph

NEVER = 2**62
"""The break-even of an arc without room."""
ONE = np.uint64(1)
CYCLES, CYCLE_ARCS, GAIN, SCANNED = range(4)
"""The entries of the tally that the kernels keep, in floats."""


class CandidateGraph(NamedTuple):
    """Residual arcs grouped by tail. Arcs change places within their group."""

    first: Array
    """Where each node's arcs begin."""
    list_end: Array
    """Where its candidates end. All of them have room."""
    rest_bound: Array
    """No other arc of the node that has room breaks even below this."""
    potential: Array
    head: Array
    cost: Array
    room: Array
    twin: Array
    flow_arc: Array
    """The flow's arc, for a backward arc; the number of arcs for a forward one."""


def candidate_graph(flow: Flow, graph: Graph, multiplier: int) -> CandidateGraph:
    """Takes over `graph`, the residual graph of `flow`. Costs and potentials are multiplied."""
    lists = CandidateGraph(
        graph.first,
        graph.first[:-1].copy(),
        np.full(len(flow.excess), -NEVER),
        flow.potential * multiplier,
        graph.head,
        np.empty_like(graph.room),
        graph.room,
        graph.twin,
        np.empty_like(graph.twin),
    )
    _fill_arcs(lists, graph.forward, flow.cost, multiplier)
    return lists


@lean_kernel
def _fill_arcs(graph: CandidateGraph, forward: Array, cost: Array, multiplier: int) -> None:
    """Fills in `cost` and `flow_arc`."""
    for arc in range(len(cost)):
        ahead, back = forward[arc], graph.twin[forward[arc]]
        graph.cost[ahead], graph.cost[back] = multiplier * cost[arc], -multiplier * cost[arc]
        graph.flow_arc[ahead], graph.flow_arc[back] = len(cost), arc


@inlined
def break_even_of(graph: CandidateGraph, arc: Any) -> int:
    return graph.cost[arc] + graph.potential[graph.head[arc]]


@inlined
def extend_list(graph: CandidateGraph, node: int, limit: int) -> None:
    """Lists each arc of `node` that breaks even by `limit`, and renews the bound on the rest."""
    rest_bound, list_end = NEVER, np.uint64(graph.list_end[node])
    for arc in range(list_end, graph.first[node + 1]):
        break_even = break_even_of(graph, arc) if graph.room[arc] else NEVER
        if break_even <= limit:
            _swap(graph, np.uint64(arc), list_end)
            list_end += ONE
        else:
            rest_bound = min(rest_bound, break_even)
    graph.list_end[node], graph.rest_bound[node] = list_end, rest_bound


@inlined
def trim_list(graph: CandidateGraph, node: int, limit: int) -> None:
    """Drops each candidate of `node` that breaks even only beyond `limit`."""
    arc, list_end = np.uint64(graph.first[node]), np.uint64(graph.list_end[node])
    while arc < list_end:
        break_even = break_even_of(graph, arc)
        if break_even > limit:
            list_end -= ONE
            _swap(graph, arc, list_end)
            graph.rest_bound[node] = min(graph.rest_bound[node], break_even)
        else:
            arc += ONE
    graph.list_end[node] = list_end


@inlined
def cancel(graph: CandidateGraph, path: Array, start: int, end: int, tally: Array) -> int:
    """Cancels the cycle of candidates `path[start:end]`, and returns the index of the first that
    it saturates. Those leave their lists, and the reverse arcs join theirs."""
    amount, first_full, cost = graph.room[path[start]], start, 0
    for index in range(start, end):
        cost += graph.cost[path[index]]
        if graph.room[path[index]] < amount:
            amount, first_full = graph.room[path[index]], index
    for index in range(start, end):
        arc = path[index]
        twin, head = graph.twin[arc], graph.head[arc]
        graph.room[arc] -= amount
        graph.room[twin] += amount
        if twin >= graph.list_end[head]:
            _swap(graph, np.uint64(twin), np.uint64(graph.list_end[head]))
            graph.list_end[head] += 1
    for index in range(first_full, end):
        if graph.room[path[index]] == 0:
            tail = graph.head[graph.twin[path[index]]]
            graph.list_end[tail] -= 1
            _swap(graph, np.uint64(path[index]), np.uint64(graph.list_end[tail]))
    tally[CYCLES] += 1
    tally[CYCLE_ARCS] += end - start
    tally[GAIN] -= float(amount) * cost
    return first_full


@lean_kernel
def read_amounts(graph: CandidateGraph, amount: Array) -> None:
    """Writes the flow that `graph` holds into `amount`."""
    for arc in range(len(graph.flow_arc)):
        if graph.flow_arc[arc] < len(amount):
            amount[graph.flow_arc[arc]] = graph.room[arc]


@inlined
def _swap(graph: CandidateGraph, one: np.uint64, other: np.uint64) -> None:
    """Exchanges the places of two arcs of one node. Each pair of types costs a compilation, so
    callers pass `np.uint64`."""
    graph.head[one], graph.head[other] = graph.head[other], graph.head[one]
    graph.cost[one], graph.cost[other] = graph.cost[other], graph.cost[one]
    graph.room[one], graph.room[other] = graph.room[other], graph.room[one]
    graph.flow_arc[one], graph.flow_arc[other] = graph.flow_arc[other], graph.flow_arc[one]
    if graph.twin[one] != other:  # the two halves of a self loop stay each other's twins
        graph.twin[one], graph.twin[other] = graph.twin[other], graph.twin[one]
        graph.twin[graph.twin[one]], graph.twin[graph.twin[other]] = one, other
