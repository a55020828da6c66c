"""A residual graph whose nodes keep their cheapest arcs in front: arc fixing that is never wrong.

An arc's *offer* is its cost plus its head's potential; it is admissible when that is below its
tail's potential. Potentials only rise, so offers only rise. Each node's *near* arcs all have room,
and `floor` is a lower bound on the offers of its other arcs. Those are looked at again only when
the node's potential reaches the floor.
"""

from typing import NamedTuple

import numpy as np

from ....model.arrays import Array
from ...core.compilation import lean_kernel
from ...core.flow import Flow, Graph

NO_OFFER = 2**62
ONE = np.uint64(1)
CYCLES, CYCLE_ARCS, GAIN, SCANNED = range(4)
"""The entries of the tally that the kernels keep, in floats."""


class NearGraph(NamedTuple):
    first: Array
    split: Array
    """Where each node's near arcs end."""
    floor: Array
    potential: Array
    head: Array
    cost: Array
    room: Array
    twin: Array
    name: Array
    """The flow's arc, for a backward arc; the number of arcs for a forward one."""


def near_graph(flow: Flow, graph: Graph, multiplier: int) -> NearGraph:
    """Takes over `graph`, the residual graph of `flow`. Costs and potentials are multiplied."""
    near = NearGraph(
        graph.first,
        graph.first[:-1].copy(),
        np.full(len(flow.excess), -NO_OFFER),
        flow.potential * multiplier,
        graph.head,
        np.empty_like(graph.room),
        graph.room,
        graph.twin,
        np.empty_like(graph.twin),
    )
    _label_arcs(near, graph.forward, flow.cost, multiplier)
    return near


@lean_kernel
def _label_arcs(graph: NearGraph, forward: Array, cost: Array, multiplier: int) -> None:
    """Fills in the costs and the names."""
    for arc in range(len(cost)):
        ahead, back = forward[arc], graph.twin[forward[arc]]
        graph.cost[ahead], graph.cost[back] = multiplier * cost[arc], -multiplier * cost[arc]
        graph.name[ahead], graph.name[back] = len(cost), arc


@lean_kernel
def gather(graph: NearGraph, node: int, limit: int) -> None:
    """Brings near each arc of `node` whose offer is within `limit`, and renews the floor."""
    floor, split = NO_OFFER, graph.split[node]
    for arc in range(split, graph.first[node + 1]):
        offer = graph.cost[arc] + graph.potential[graph.head[arc]] if graph.room[arc] else NO_OFFER
        if offer <= limit:
            _swap(graph, arc, split)
            split += ONE
        else:
            floor = min(floor, offer)
    graph.split[node], graph.floor[node] = split, floor


@lean_kernel
def prune(graph: NearGraph, node: int, limit: int) -> None:
    """Sends away each near arc of `node` whose offer is beyond `limit`."""
    arc, split = graph.first[node], graph.split[node]
    while arc < split:
        offer = graph.cost[arc] + graph.potential[graph.head[arc]]
        if offer > limit:
            split -= ONE
            _swap(graph, arc, split)
            graph.floor[node] = min(graph.floor[node], offer)
        else:
            arc += ONE
    graph.split[node] = split


@lean_kernel
def cancel(graph: NearGraph, path: Array, start: int, end: int, tally: Array) -> int:
    """Cancels the cycle of near arcs `path[start:end]`, and returns the index of the first that
    it saturates. Those leave the near arcs, and the reverse arcs join them."""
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
        if twin >= graph.split[head]:
            _swap(graph, twin, graph.split[head])
            graph.split[head] += 1
    for index in range(first_full, end):
        if graph.room[path[index]] == 0:
            tail = graph.head[graph.twin[path[index]]]
            graph.split[tail] -= 1
            _swap(graph, path[index], graph.split[tail])
    tally[CYCLES] += 1
    tally[CYCLE_ARCS] += end - start
    tally[GAIN] -= float(amount) * cost
    return first_full


@lean_kernel
def read_amounts(graph: NearGraph, amount: Array) -> None:
    for arc in range(len(graph.name)):
        if graph.name[arc] < len(amount):
            amount[graph.name[arc]] = graph.room[arc]


@lean_kernel
def _swap(graph: NearGraph, one: int, other: int) -> None:
    """Exchanges the places of two arcs of one node."""
    graph.head[one], graph.head[other] = graph.head[other], graph.head[one]
    graph.cost[one], graph.cost[other] = graph.cost[other], graph.cost[one]
    graph.room[one], graph.room[other] = graph.room[other], graph.room[one]
    graph.name[one], graph.name[other] = graph.name[other], graph.name[one]
    if graph.twin[one] != other:  # the two halves of a self loop stay each other's twins
        graph.twin[one], graph.twin[other] = graph.twin[other], graph.twin[one]
        graph.twin[graph.twin[one]], graph.twin[graph.twin[other]] = one, other
