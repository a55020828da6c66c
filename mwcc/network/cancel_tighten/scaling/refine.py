"""A phase of the fast Cancel-and-Tighten: depth-first cancelling, tightening each dead end at once.

For each arc whose reduced cost is below -ε, search from its head along admissible arcs. When the
search closes a cycle, cancel it and back up to the first saturated arc. When a node has no
admissible arc, raise its potential until its cheapest arc costs -ε, and retreat. Neither step makes
a new arc cheaper than -ε, so the phase ends with an ε-optimal flow.
"""

from typing import NamedTuple

import numpy as np

from ....model.arrays import Array
from ...core.compilation import NODE, lean_kernel
from .candidate_lists import CYCLES, NO_OFFER, ONE, SCANNED, NearGraph, cancel, gather, prune

SHORT_LIST = 32
"""Up to this many near arcs, a node takes the cheapest; beyond, the next admissible one."""
KEEP_ALL = 2


class Stack(NamedTuple):
    arc: Array
    node: Array
    level: Array
    """One more than each node's depth on the stack; 0 if it is not there."""
    current: Array


def new_stack(nodes: int) -> Stack:
    return Stack._make(np.zeros(nodes + 1, NODE) for _ in Stack._fields)


@lean_kernel
def begin_phase(graph: NearGraph, stack: Stack, width: int) -> None:
    """Narrows the near arcs to those within `width` of being admissible."""
    for node in range(len(graph.split)):
        stack.current[node] = graph.first[node]
        if graph.split[node] - graph.first[node] > KEEP_ALL:
            prune(graph, node, graph.potential[node] + width)


@lean_kernel
def refine(
    graph: NearGraph,
    stack: Stack,
    tally: Array,
    start: int,
    epsilon: int,
    width: int,
    most: int,
    budget: int,
) -> int:
    """Mends the arcs of each node from `start` on. Returns the node to go on from, early if it
    would exceed `most` cycles or the `budget`. Updates the rooms, potentials and `tally`."""
    first, split, floor, potential = graph.first, graph.split, graph.floor, graph.potential
    head, cost, level, work = graph.head, graph.cost, stack.level, 0
    for root in range(start, len(split)):
        if floor[root] < potential[root] - epsilon:
            work += first[root + 1] - split[root]
            gather(graph, root, potential[root] + width)
        violated, depth, node = np.uint64(first[root]), 0, NODE(root)
        level[root], stack.node[0] = 1, root
        while work <= budget:
            if depth == 0:
                least = potential[root] - epsilon
                while (
                    violated < split[root] and cost[violated] + potential[head[violated]] >= least
                ):
                    violated += ONE
                if violated >= split[root]:
                    break
                arc = violated
            else:
                arc, offer, scanned = _cheap_arc(graph, stack.current, node)
                work += scanned + 4
                if offer >= potential[node]:
                    if floor[node] < potential[node]:
                        work += first[node + 1] - split[node]
                        gather(graph, node, potential[node] + width)
                    else:
                        potential[node] = (
                            min(offer, floor[node], potential[node] + 4 * width) + epsilon
                        )
                        level[node], depth = 0, depth - 1
                        node = stack.node[depth]
                    continue
            stack.arc[depth], node, depth = arc, head[arc], depth + 1
            if level[node] == 0:
                level[node], stack.node[depth] = depth + 1, node
            elif tally[CYCLES] >= most:
                depth, budget = depth - 1, -1
            else:
                work += 4 * (depth - level[node] + 1)
                saturated = cancel(graph, stack.arc, level[node] - 1, depth, tally)
                for index in range(saturated + 1, depth):
                    level[stack.node[index]] = 0
                depth, node = saturated, stack.node[saturated]
        for index in range(depth + 1):
            level[stack.node[index]] = 0
        if work > budget:
            tally[SCANNED] += work
            return root
    tally[SCANNED] += work
    return len(split)


@lean_kernel
def _cheap_arc(graph: NearGraph, current: Array, node: int) -> tuple[np.uint64, int, int]:
    """An admissible near arc of `node` if it has one, else its cheapest; the offer; the work."""
    start, stop, scanned = np.uint64(graph.first[node]), np.uint64(graph.split[node]), 0
    if stop - start > SHORT_LIST:
        for arc in range(np.uint64(current[node]), stop):
            offer, scanned = graph.cost[arc] + graph.potential[graph.head[arc]], scanned + 1
            if offer < graph.potential[node]:
                current[node] = arc
                return np.uint64(arc), offer, scanned
        current[node] = start
    best, chosen = NO_OFFER, start
    for arc in range(start, stop):
        offer, scanned = graph.cost[arc] + graph.potential[graph.head[arc]], scanned + 1
        if offer < best:
            best, chosen = offer, np.uint64(arc)
    return chosen, best, scanned
