"""The global tightening: cancel the admissible cycles, then raise many potentials at once.

Relabelling one node at a time is quadratic on a long path of arcs below -ε, since each of them
lifts all that follows. Here the admissible graph is first made acyclic. One pass in topological
order then adds up the rises along its paths, and Dijkstra's algorithm spreads them over the other
arcs, so that no arc falls below -ε that was not there before. Rises are whole multiples of ε, which
lets buckets serve as the heap. Cost: O(n + m), and the length of the cycles.
"""

from typing import NamedTuple

import numpy as np

from ....model.arrays import Array
from ...core.compilation import NODE, inlined, lean_kernel, signed
from .candidate_lists import CYCLES, SCANNED, CandidateGraph, break_even_of, cancel
from .refine import Path, Phase, leave, widen

UNSEEN, SEEN, SORTED = range(3)
"""The stages of a node."""
NODE_WORK = 8
"""Visiting a node costs about as much as scanning this many arcs."""


class Rises(NamedTuple):
    """Rank r has a circular list of nodes, whose head stands r places after the last node."""

    stage: Array
    order: Array
    """The nodes that were reached, each after the heads of its admissible arcs."""
    rank: Array
    """How many ε each node must rise."""
    after: Array
    before: Array


def new_rises(nodes: int) -> Rises:
    links = np.arange(3 * nodes + 2, dtype=NODE)
    stage, order, rank = np.zeros(nodes, np.uint8), np.zeros(nodes, NODE), np.zeros(nodes, NODE)
    return Rises(stage, order, rank, links, links.copy())


@lean_kernel
def tighten(
    graph: CandidateGraph, path: Path, rises: Rises, tally: Array, start: int, phase: Phase
) -> int:
    """One pass, which returns the highest rank. The nodes before `start` have no arc below -ε.
    Updates the graph and `tally`."""
    nodes = len(graph.list_end)
    for node in range(nodes):
        rises.stage[node], rises.rank[node] = UNSEEN, 0
    count = 0
    for root in range(start, nodes):
        if rises.stage[root] != SORTED and _is_violated(graph, root, phase):
            count = _cancel_and_sort(graph, path, rises, tally, root, count, phase)
            if count < 0:
                return 0
    top = _rank_along_paths(graph, rises, count, phase.epsilon)
    tally[SCANNED] += 2 * nodes + _raise_by_rank(graph, rises, top, phase)
    return top


@inlined
def _is_violated(graph: CandidateGraph, node: int, phase: Phase) -> bool:
    """Whether `node` may have an arc below -ε."""
    least = graph.potential[node] - phase.epsilon
    for arc in range(graph.first[node], graph.list_end[node]):
        if break_even_of(graph, arc) < least:
            return True
    return graph.rest_bound[node] < least


@inlined
def _cancel_and_sort(
    graph: CandidateGraph,
    path: Path,
    rises: Rises,
    tally: Array,
    root: int,
    count: int,
    phase: Phase,
) -> int:
    """Searches depth-first from `root` along admissible arcs, and cancels the cycles that close.
    Returns how many nodes are sorted by now, or -1 if it must pause."""
    path.node[0], path.place[root] = root, 1
    depth, work = 0, 0
    while depth >= 0:
        node = path.node[depth]
        if rises.stage[node] == UNSEEN:
            rises.stage[node], path.current[node] = SEEN, graph.first[node]
            if graph.rest_bound[node] < graph.potential[node]:
                work += widen(graph, node, phase)
        arc, end = signed(path.current[node]), signed(graph.list_end[node])
        while arc < end and (
            break_even_of(graph, arc) >= graph.potential[node]
            or rises.stage[graph.head[arc]] == SORTED
        ):
            arc += 1
        work += NODE_WORK + 2 * (arc - signed(path.current[node]))
        path.current[node] = arc
        if arc == end:  # a dead end: retreat
            rises.stage[node], rises.order[count], path.place[node] = SORTED, node, 0
            count, depth = count + 1, depth - 1
            continue
        head, path.arc[depth] = graph.head[arc], arc
        if path.place[head] == 0:  # advance
            depth += 1
            path.node[depth], path.place[head] = head, depth + 1
        elif tally[CYCLES] < phase.most_cycles and work <= phase.budget:
            work += 4 * (depth + 2 - path.place[head])
            saturated = cancel(graph, path.arc, path.place[head] - 1, depth + 1, tally)
            leave(path, saturated + 1, depth)
            depth = saturated
        else:
            leave(path, 0, depth)
            depth = count = -1
    tally[SCANNED] += work
    return count


@inlined
def _rank_along_paths(graph: CandidateGraph, rises: Rises, count: int, epsilon: int) -> int:
    """Ranks each sorted node by its worst admissible path, and returns the highest rank."""
    top, most = 0, len(rises.after) - len(rises.rank) - 1
    for index in range(count - 1, -1, -1):
        node = rises.order[index]
        rank = signed(rises.rank[node])
        for arc in range(graph.first[node], graph.list_end[node]):
            gain, head = graph.potential[node] - break_even_of(graph, arc), graph.head[arc]
            if gain > 0 and rises.stage[head] == SORTED:
                needed = rank if gain <= epsilon else min(rank + (gain - 1) // epsilon, most)
                rises.rank[head] = max(rises.rank[head], needed)
        if rank > 0:
            _enter(rises, node, rank)
            top = max(top, rank)
    return top


@inlined
def _raise_by_rank(graph: CandidateGraph, rises: Rises, top: int, phase: Phase) -> int:
    """Raises the nodes, highest rank first, and ranks those that must follow. Returns the work."""
    nodes, epsilon, work = len(rises.rank), phase.epsilon, 0
    for rank in range(top, 0, -1):
        while rises.after[nodes + rank] != nodes + rank:
            node = signed(rises.after[nodes + rank])
            _remove(rises, node)
            graph.potential[node] += rank * epsilon
            least = graph.potential[node] - epsilon
            if graph.rest_bound[node] < least:
                work += widen(graph, node, phase)
            work += NODE_WORK + signed(graph.list_end[node] - graph.first[node])
            for arc in range(graph.first[node], graph.list_end[node]):
                violation, head = least - break_even_of(graph, arc), graph.head[arc]
                known = signed(rises.rank[head])
                if known < rank and violation > known * epsilon:
                    if known > 0:
                        _remove(rises, head)
                    _enter(rises, head, min((violation - 1) // epsilon + 1, rank))
    return work


@inlined
def _enter(rises: Rises, node: int, rank: int) -> None:
    bucket = len(rises.rank) + rank
    rises.rank[node] = rank
    rises.after[node], rises.before[node] = rises.after[bucket], bucket
    rises.before[rises.after[bucket]] = node
    rises.after[bucket] = node


@inlined
def _remove(rises: Rises, node: int) -> None:
    rises.after[rises.before[node]] = rises.after[node]
    rises.before[rises.after[node]] = rises.before[node]
