"""The problem that every network method solves: integer costs, and flows from 0 to a capacity."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from ...engine import Move, Solution
from ...model.arrays import Array, Integers
from .compilation import NODE, kernel

MOST_ROOM = 2**61
"""Stands for any larger or infinite room. Rays are found beforehand, and an optimum that leans on
this big bound fails the checker, so it cannot change an answer."""


@dataclass
class Flow:
    """A flow on its way to the optimum. Methods update `amount`, `excess` and `potential`."""

    tail: Array
    head: Array
    cost: Integers
    capacity: Integers
    amount: Integers
    excess: Integers
    """The supply that each node has still to send: zero once the flow is feasible."""
    potential: Integers
    warm: bool
    """Whether `amount` and `potential` come from an earlier answer, and are worth keeping."""
    graph: "Graph | None" = None
    """The residual graph that the feasible start has left, for the method to take over."""


class FlowMethod(Protocol):
    """A method at work on a `Flow`. All that it reports is in that flow's integers."""

    def advance(self) -> Move | Solution:
        """Take a step or a batch of them, or give the optimal amounts and exact potentials.

        A move that does not give its `gain` leaves the flow's `amount` and `excess` up to date.
        """

    def snapshot(self) -> Solution:
        """Feasible amounts, unless none can be had in a moment, and the latest potentials."""


class Graph(NamedTuple):
    """The residual arcs of a flow, grouped by tail: those of node v start at `first[v]`."""

    first: Array
    head: Array
    twin: Array
    """The same arc the other way."""
    room: Integers
    forward: Array
    """Where each arc of the flow stands, in its own direction."""


def residual_graph(flow: Flow) -> Graph:
    arcs = len(flow.tail)
    graph = Graph(
        np.zeros(len(flow.excess) + 1, NODE),
        np.empty(2 * arcs, NODE),
        np.empty(2 * arcs, NODE),
        np.empty(2 * arcs, np.int64),
        np.empty(arcs, NODE),
    )
    _group_by_tail(graph, flow.tail, flow.head, flow.capacity, flow.amount)
    return graph


def residual_costs(graph: Graph, cost: Integers) -> Integers:
    costs = np.empty(len(graph.head), np.int64)
    _spread_costs(graph, cost, costs)
    return costs


@kernel
def _group_by_tail(graph: Graph, tail: Array, head: Array, capacity: Array, amount: Array) -> None:
    """Fills `graph` by a counting sort. Each node's forward arcs come before its backward ones."""
    first = graph.first
    for arc in range(len(tail)):
        first[tail[arc]] += 1
        first[head[arc]] += 1
    for node in range(1, len(first)):
        first[node] += first[node - 1]
    for arc in range(len(tail) - 1, -1, -1):
        first[head[arc]] -= 1
        graph.forward[arc] = first[head[arc]]
    for arc in range(len(tail) - 1, -1, -1):
        first[tail[arc]] -= 1
        ahead, back = first[tail[arc]], graph.forward[arc]
        graph.forward[arc] = ahead
        graph.head[ahead], graph.head[back] = head[arc], tail[arc]
        graph.twin[ahead], graph.twin[back] = back, ahead
        graph.room[ahead], graph.room[back] = capacity[arc] - amount[arc], amount[arc]


@kernel
def _spread_costs(graph: Graph, cost: Array, costs: Array) -> None:
    for arc in range(len(cost)):
        costs[graph.forward[arc]] = cost[arc]
        costs[graph.twin[graph.forward[arc]]] = -cost[arc]


@kernel
def read_amounts(graph: Graph, capacity: Array, amount: Array) -> None:
    """Writes the flow that `graph` holds into `amount`."""
    for arc in range(len(amount)):
        amount[arc] = capacity[arc] - graph.room[graph.forward[arc]]
