"""A maximum flow and a minimum cut, for networkx's functions of those names.

`Network.max_flow` gives both. Where floats cannot hold the value exactly, the problem is solved as
a circulation, like any other flow from networkx: that is slower, but takes integers of any size.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from ..engine.limits import raising_interrupts
from ..model import Network, Status, Tolerances
from ..model.arrays import LARGEST_WHOLE_FLOAT, Integers, Mask
from ..solving import solve
from .flows import FlowProblem, solve_flow
from .graphs import nx


class Pipes(NamedTuple):
    """A maximum flow problem, with capacities in Python's numbers and none negative."""

    nodes: int
    tail: Integers
    head: Integers
    capacity: list[Any]
    source: int
    sink: int

    def capped(self, most: Any) -> "Pipes":
        """With a new source, whose one arc comes last and lets `most` through."""
        tail, head = np.append(self.tail, self.nodes), np.append(self.head, self.source)
        return Pipes(self.nodes + 1, tail, head, [*self.capacity, most], self.nodes, self.sink)

    def leaving(self, side: Mask) -> Any:
        """The capacity of the arcs that leave `side`."""
        arcs = np.flatnonzero(side[self.tail] & ~side[self.head])
        return sum(self.capacity[arc] for arc in arcs.tolist())


class MaximumFlow(NamedTuple):
    value: Any
    flow: list[Any]
    side: Mask
    """The source's side of a minimum cut."""


def maximum_flow(pipes: Pipes) -> MaximumFlow:
    capacity = Network(pipes.tail, pipes.head, 0, pipes.capacity).capacity.astype(np.float64)
    cuts = pipes.tail == pipes.source, pipes.head == pipes.sink, np.isfinite(capacity)
    is_in_range = 2 * min(capacity[arcs].sum() for arcs in cuts) < LARGEST_WHOLE_FLOAT
    return (_by_push_relabel(pipes) if is_in_range else None) or _as_circulation(pipes)


def sink_side(pipes: Pipes, found: MaximumFlow) -> Mask:
    """The nodes that could still send to the sink, which is the cut that networkx returns.
    The search stays behind the proven cut, so that rounding cannot lead it to the source."""
    behind = ~found.side[pipes.tail] & ~found.side[pipes.head]
    flow = np.array(found.flow, dtype=object)
    rises, falls = behind & (flow < np.array(pipes.capacity, dtype=object)), behind & (flow > 0)
    ends = (
        np.append(pipes.head[rises], pipes.tail[falls]),
        np.append(pipes.tail[rises], pipes.head[falls]),
    )
    backward = sparse.csr_array((np.ones(len(ends[0])), ends), shape=(pipes.nodes, pipes.nodes))
    reached = breadth_first_order(backward, pipes.sink, return_predecessors=False)
    return np.isin(np.arange(pipes.nodes), reached)


def _by_push_relabel(pipes: Pipes) -> MaximumFlow | None:
    network = Network.max_flow(pipes.tail, pipes.head, pipes.capacity, pipes.source, pipes.sink)
    with raising_interrupts():
        result = solve(network, tolerances=Tolerances(literal=True))
    if result.status is not Status.OPTIMAL or result.x is None or result.cut is None:
        return None
    side = np.zeros(pipes.nodes, bool)
    side[result.cut] = True
    return MaximumFlow(pipes.leaving(side), result.x[:-1].tolist(), side)


def _as_circulation(pipes: Pipes) -> MaximumFlow:
    circulation = FlowProblem(
        np.append(pipes.tail, pipes.sink),
        np.append(pipes.head, pipes.source),
        [0] * len(pipes.capacity) + [-1],
        [*pipes.capacity, math.inf],
        [0] * pipes.nodes,
    )
    answer = solve_flow(circulation, "auto")
    if answer.potentials is None:
        raise nx.NetworkXUnbounded("a path from source to sink has infinite capacity")
    side = answer.potentials - answer.potentials[pipes.sink] > 0.5
    return MaximumFlow(answer.flow[-1], answer.flow[:-1], side)
