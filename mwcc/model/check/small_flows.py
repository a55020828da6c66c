"""Holds each arc of a real-valued network to its own numbers. The check yields its failures.

The duality gap is a sum, in which one huge cost or flow hides the errors of all small ones. So here
no single arc may have a reduced cost and room to use it, unless one of the two is dust. Where the
duals are too large to show small costs at all, those arcs are searched for a cycle that gains.
"""

import math
from collections.abc import Iterator

import numpy as np

from ..arrays import Array, Floats, Integers, least
from ..network import Network
from ..tolerances import Tolerances

PASSES = 32
"""Of Bellman-Ford. More would find longer cycles, at the cost of a sweep each."""


def misplaced_flows(
    network: Network, x: Array, duals: Array, tolerances: Tolerances, arcs: Integers | None
) -> Iterator[str]:
    """If `arcs` are given, the others are idle, and left out of `x`."""
    part = network if arcs is None else network.restricted(arcs)
    sense = -1.0 if network.maximize else 1.0
    cost, duals = sense * part.cost, sense * duals
    leaves, enters = duals[part.tail], duals[part.head]
    reduced = cost - (leaves - enters)

    share = max(tolerances.ceiling, tolerances.optimality)
    margin, noise = share * np.abs(cost), tolerances.zero * (np.abs(leaves) + np.abs(enters))
    is_priced = np.abs(reduced) > margin + noise
    room = np.where(reduced > 0, x - part.lower, part.capacity - x)
    if (is_wrong := is_priced & (room > 0)).any():
        is_wrong &= np.abs(reduced) > share * least(np.abs(network.cost[network.cost != 0]))
        is_wrong &= room > _dust(part, x, share, tolerances.feasibility)
        for arc in np.flatnonzero(is_wrong)[:1]:
            name = part.labels.column_name(arc)
            yield f"arc {name} has reduced cost {sense * reduced[arc]:.3g} and room to move"

    is_blurred = (noise > margin) & ~is_priced
    if np.count_nonzero(cost[is_blurred]):
        dust = _dust(part, x, share, tolerances.feasibility)
        ahead = np.flatnonzero(is_blurred & (part.capacity - x > dust))
        back = np.flatnonzero(is_blurred & (x - part.lower > dust))
        both = np.append(ahead, back)
        cycle = _negative_cycle(
            np.append(part.tail[ahead], part.head[back]),
            np.append(part.head[ahead], part.tail[back]),
            np.append(cost[ahead], -cost[back]) + margin[both],
            len(duals),
        )
        if cycle:
            name = part.labels.column_name(both[cycle[0]])
            yield f"arc {name} is on a cycle that gains, by less than the duals can show"


def _dust(network: Network, x: Array, share: float, feasibility: float) -> Floats:
    """A small `share` of the arc's range and of both its ends' flow, or less than one end may miss
    its supply by."""
    tail, head, nodes = network.tail, network.head, len(network.supply)
    sizes = np.abs(x, dtype=np.float64)
    terms = np.bincount(tail, sizes, nodes) + np.bincount(head, sizes, nodes)
    lesser, greater = np.minimum(terms[tail], terms[head]), np.maximum(terms[tail], terms[head])
    at_ends = np.maximum(share * lesser, feasibility * greater)
    width = np.subtract(network.capacity, network.lower, dtype=np.float64)
    return np.maximum(np.minimum(at_ends, share * width), feasibility * sizes)


def _negative_cycle(tail: Array, head: Array, cost: Floats, nodes: int) -> list[int]:
    """The arcs of a negative cycle that Bellman-Ford's first passes close, or none."""
    distance, last_arc = np.zeros(nodes), np.full(nodes, -1)
    for _ in range(PASSES):
        reached = distance[tail] + cost
        better = np.flatnonzero(reached < distance[head])
        if not len(better):
            return []
        np.minimum.at(distance, head[better], reached[better])
        best = better[reached[better] == distance[head[better]]]
        last_arc[head[best]] = best

    ancestor = np.where(last_arc < 0, np.arange(nodes), tail[last_arc])
    for _ in range(nodes.bit_length()):  # n steps back, each node is at a root or on a cycle
        ancestor = ancestor[ancestor]
    for start in ancestor[last_arc[ancestor] >= 0][:1]:
        cycle = [last_arc[start]]
        while tail[cycle[-1]] != start:
            cycle.append(last_arc[tail[cycle[-1]]])
        if math.fsum(cost[cycle]) < 0:
            return cycle
    return []
