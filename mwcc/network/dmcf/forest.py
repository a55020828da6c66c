"""A spanning forest of the free arcs, which the searches use as a short cut.

An arc is *free* if its reduced cost is zero and it has room both ways. Its length is then zero both
ways, and stays so for many augmentations. Late in a solve, a few such arcs are the only way across
cuts that are otherwise full, and every search would scan half the network to find them again.
The forest may be out of date, so a path is checked before it is used.
"""

from typing import NamedTuple

import numpy as np

from ...model.arrays import Integers
from ..core.compilation import inlined, lean_kernel, signed
from ..core.flow import Graph
from .circulation import Circulation, arc_length, reduced_cost

NO_ROOT = -1


class Forest(NamedTuple):
    root: Integers
    """Names each node's component."""
    depth: Integers
    down: Integers
    """The arc to each node from its parent."""
    queue: Integers


def new_forest(nodes: int) -> Forest:
    """A forest with no arcs."""
    depth, down, queue = (np.zeros(nodes, np.int64) for _ in range(3))
    return Forest(np.arange(nodes, dtype=np.int64), depth, down, queue)


@lean_kernel
def span_free_arcs(circulation: Circulation, forest: Forest) -> None:
    """Builds `forest` anew by breadth-first search, in O(m)."""
    graph, cost, potential = circulation
    root, depth, down, queue = forest
    for node in range(len(root)):
        root[node] = NO_ROOT
    for start in range(len(root)):
        if root[start] != NO_ROOT:
            continue
        root[start], depth[start], queue[0] = start, 0, start
        position, end = 0, 1
        while position < end:
            node = queue[position]
            position += 1
            for arc in range(signed(graph.first[node]), signed(graph.first[node + 1])):
                other = signed(graph.head[arc])
                if cost[arc] != potential[node] - potential[other] or root[other] != NO_ROOT:
                    continue
                if graph.room[arc] > 0 and graph.room[graph.twin[arc]] > 0:
                    root[other], depth[other], down[other] = start, depth[node] + 1, arc
                    queue[end] = other
                    end += 1


@inlined
def peel_arc(graph: Graph, forest: Forest, start: int, end: int) -> tuple[int, int, int]:
    """Takes the arc at the deeper end off the forest's path from `start` to `end`. Returns it, and
    the ends of what is left."""
    if forest.depth[start] > forest.depth[end]:
        arc = signed(graph.twin[forest.down[start]])
        return arc, signed(graph.head[arc]), end
    arc = forest.down[end]
    return arc, start, signed(graph.head[graph.twin[arc]])


@lean_kernel
def has_length_zero(circulation: Circulation, forest: Forest, start: int, end: int) -> bool:
    """Whether the forest's path between two nodes of one component still has length zero."""
    graph = circulation.graph
    while start != end:
        arc, start, end = peel_arc(graph, forest, start, end)
        room, room_back = graph.room[arc], graph.room[graph.twin[arc]]
        if arc_length(room, room_back, reduced_cost(circulation, arc)) != 0:
            return False
    return True
