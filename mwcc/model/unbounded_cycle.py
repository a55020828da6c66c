"""One improving cycle of an unbounded network's ray, by flow decomposition. Cost: O(arcs)."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .arrays import Array
from .network import Network

STEPS_AN_ARC = 8
"""A whole decomposition can take quadratic time, which a message is not worth."""


class UnboundedCycle(NamedTuple):
    """A cycle that improves the objective and meets no bound."""

    nodes: Array
    forward: Array
    """Whether the arc after each node is followed along its direction."""
    cost: int | float


def unbounded_cycle(network: Network, ray: Array) -> UnboundedCycle | None:
    arcs = np.flatnonzero(ray)
    along, tail, head = ray[arcs] > 0, network.tail[arcs], network.head[arcs]
    starts, ends = np.where(along, tail, head), np.where(along, head, tail)
    cost = (network.cost if network.integer_data is None else network.integer_data.cost)[arcs]
    cost = np.where(along, cost, -cost)
    for cycle in map(np.array, _cycles(starts, ends, np.abs(ray[arcs]))):
        total = sum(cost[cycle].tolist())
        if total > 0 if network.maximize else total < 0:
            return UnboundedCycle(starts[cycle], along[cycle], total)
    return None


def _cycles(starts: Array, ends: Array, amounts: Array) -> Iterator[list[int]]:
    """The network methods' ray is one simple cycle, which is far quicker to follow than to peel."""
    leaving = np.bincount(starts)
    if leaving.max(initial=0) == 1 and np.array_equal(leaving, np.bincount(ends)):
        leaving[starts] = np.arange(len(starts))
        after, cycle = leaving[ends].tolist(), [0]
        while arc := after[cycle[-1]]:
            cycle.append(arc)
        yield cycle
    yield from _peeled(starts.tolist(), ends.tolist(), amounts.tolist())


def _peeled(starts: list[int], ends: list[int], left: list[float]) -> Iterator[list[int]]:
    """Walks along the flow that is `left`, and takes off each cycle that it closes."""
    exits = defaultdict(list)
    for arc, node in enumerate(starts):
        exits[node].append(arc)
    path: list[int] = []
    position: dict[int, int] = {}
    first = 0
    for _ in range(STEPS_AN_ARC * len(left)):
        while first < len(left) and left[first] <= 0:
            first += 1
        if first == len(left):
            return
        node = ends[path[-1]] if path else starts[first]
        while exits[node] and left[exits[node][-1]] <= 0:
            exits[node].pop()
        if node in position:
            cycle = path[position[node] :]
            yield cycle
            amount = min(left[arc] for arc in cycle)
            for arc in cycle:
                left[arc] -= amount
                del position[starts[path.pop()]]
        elif exits[node]:
            position[node] = len(path)
            path.append(exits[node][-1])
        else:  # Only rounding error leads into a dead end.
            left[path[-1]] = 0
            del position[starts[path.pop()]]
