"""The problem that every network method solves: integer costs, and flows from 0 to a capacity."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from ...engine import Move, Solution
from ...model.arrays import Array, Integers
from .conventions import NODE
from .flow_kernel import gather_amounts, group_by_tail, label_components, spread_costs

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
    tree: Integers | None = None
    """A basis to begin with: each node's arc to its parent, or -1. Any such list is safe."""


class FlowMethod(Protocol):
    """A method at work on a `Flow`. All that it reports is in that flow's integers."""

    def advance(self) -> Move | Solution:
        """Take a step or a batch of them, or give the optimal amounts and exact potentials. Their
        `basis` may be a `tree`.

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
    tail, head = np.ascontiguousarray(flow.tail, NODE), np.ascontiguousarray(flow.head, NODE)
    group_by_tail(tail, head, flow.capacity, flow.amount, *graph)
    return graph


def residual_costs(graph: Graph, cost: Integers) -> Integers:
    costs = np.empty(len(graph.head), np.int64)
    spread_costs(graph.forward, graph.twin, cost, costs)
    return costs


def read_amounts(graph: Graph, capacity: Integers, amount: Integers) -> None:
    """Writes the flow that `graph` holds into `amount`."""
    gather_amounts(graph.forward, graph.room, capacity, amount)


def strong_components(tail: Array, head: Array, nodes: int) -> Integers:
    """The strong component of each node of a digraph, numbered from 0."""
    label, scratch = np.empty(nodes, np.int64), np.zeros(5 * nodes + len(tail), NODE)
    tail, head = np.ascontiguousarray(tail, NODE), np.ascontiguousarray(head, NODE)
    label_components(tail, head, label, scratch)
    return label
