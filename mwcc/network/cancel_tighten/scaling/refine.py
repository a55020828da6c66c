"""A phase of the scaling Cancel-and-Tighten: depth-first cancelling, with dead ends relabelled.

For each arc whose reduced cost is below -ε, search from its head along admissible arcs. When the
search closes a cycle, cancel it and back up to the first saturated arc. When a node has no
admissible arc, *relabel* it: raise its potential until its cheapest arc costs -ε, and retreat.
Neither step makes a new arc cheaper than -ε, so the phase ends with an ε-optimal flow.
"""

from typing import NamedTuple

import numpy as np

from ....model.arrays import Array
from ...core.compilation import NODE, inlined, lean_kernel
from .candidate_lists import (
    CYCLES,
    NEVER,
    ONE,
    SCANNED,
    CandidateGraph,
    break_even_of,
    cancel,
    extend_list,
    trim_list,
)

SHORT_LIST = 32
"""Up to this many candidates, a node takes the cheapest; beyond, the next admissible one."""
KEEP_ALL = 2
"""A list this short is not worth trimming."""


class Path(NamedTuple):
    """The state of the depth-first search."""

    arc: Array
    """The arc taken at each depth."""
    node: Array
    """The node at each depth."""
    place: Array
    """One more than each node's depth; 0 if it is not on the path."""
    current: Array
    """Where the scan of each long list goes on."""


class Phase(NamedTuple):
    """What one call of `refine` aims at, and may spend."""

    epsilon: int
    width: int
    """An arc within this of being admissible is a candidate."""
    most_rise: int
    """Bounds a relabel, for a node that has no arc at all. It should not shrink with ε: a node
    that rises as far as its arcs allow is out of the way of all later searches."""
    most_cycles: int
    budget: int


def new_path(nodes: int) -> Path:
    return Path._make(np.zeros(nodes + 1, NODE) for _ in Path._fields)


@lean_kernel
def begin_phase(graph: CandidateGraph, path: Path, width: int) -> None:
    """Trims the candidate lists to the arcs within `width` of being admissible."""
    for node in range(len(graph.list_end)):
        path.current[node] = graph.first[node]
        if graph.list_end[node] - graph.first[node] > KEEP_ALL:
            trim_list(graph, node, graph.potential[node] + width)


@lean_kernel
def refine(graph: CandidateGraph, path: Path, tally: Array, start: int, phase: Phase) -> int:
    """Makes the arcs of each node from `start` on ε-optimal, and returns the node to go on from.
    Updates the graph and `tally`."""
    for root in range(start, len(graph.list_end)):
        if graph.rest_bound[root] < graph.potential[root] - phase.epsilon:
            tally[SCANNED] += widen(graph, root, phase)
        arc = np.uint64(graph.first[root])
        while arc < graph.list_end[root]:
            if break_even_of(graph, arc) >= graph.potential[root] - phase.epsilon:
                arc += ONE
            elif not _search_from(graph, path, tally, root, arc, phase):
                return root
    return len(graph.list_end)


@inlined
def _search_from(
    graph: CandidateGraph, path: Path, tally: Array, root: int, arc: np.uint64, phase: Phase
) -> bool:
    """Follows `arc` and searches on, until the search is back at `root`. False if it must pause."""
    path.node[0], path.place[root] = root, 1
    depth, work, budget = 0, 0, phase.budget - int(tally[SCANNED])
    while work <= budget:
        head = graph.head[arc]
        path.arc[depth] = arc
        if path.place[head] == 0:  # a new node: advance
            depth += 1
            path.node[depth], path.place[head] = head, depth + 1
        elif tally[CYCLES] < phase.most_cycles:  # a cycle: cancel it
            work += 4 * (depth + 2 - path.place[head])
            saturated = cancel(graph, path.arc, path.place[head] - 1, depth + 1, tally)
            leave(path, saturated + 1, depth)
            depth = saturated
        else:
            break
        depth, arc, scanned = _next_arc(graph, path, depth, phase)
        work += scanned
        if depth == 0:
            path.place[root] = 0
            tally[SCANNED] += work
            return True
    leave(path, 0, depth)
    tally[SCANNED] += work
    return False


@inlined
def _next_arc(
    graph: CandidateGraph, path: Path, depth: int, phase: Phase
) -> tuple[int, np.uint64, int]:
    """Retreats from dead ends to a node with an admissible arc, or to the root.
    Returns its depth, that arc, and the work done."""
    arc, work = np.uint64(0), 0
    while depth > 0:
        node = path.node[depth]
        arc, break_even, scanned = _best_candidate(graph, path.current, node)
        work += scanned + 4
        potential = graph.potential[node]
        if break_even < potential:
            break
        if graph.rest_bound[node] < potential:  # an arc outside the list may be admissible
            work += widen(graph, node, phase)
        else:  # relabel
            cheapest = min(break_even, graph.rest_bound[node], potential + phase.most_rise)
            graph.potential[node] = cheapest + phase.epsilon
            path.place[node] = 0
            depth -= 1
    return depth, arc, work


@inlined
def widen(graph: CandidateGraph, node: int, phase: Phase) -> int:
    """Renews the candidates of `node`, and returns the work."""
    scanned = np.int64(graph.first[node + 1] - graph.list_end[node])
    extend_list(graph, node, graph.potential[node] + phase.width)
    return int(scanned)


@inlined
def leave(path: Path, shallowest: int, deepest: int) -> None:
    """Takes the nodes between two depths, both included, off the path."""
    for depth in range(shallowest, deepest + 1):
        path.place[path.node[depth]] = 0


@inlined
def _best_candidate(graph: CandidateGraph, current: Array, node: int) -> tuple[np.uint64, int, int]:
    """An admissible candidate if there is one, else the cheapest; its break-even; and the work."""
    start, stop, scanned = np.uint64(graph.first[node]), np.uint64(graph.list_end[node]), 0
    if stop - start > SHORT_LIST:
        for arc in range(np.uint64(current[node]), stop):
            break_even = break_even_of(graph, arc)
            scanned += 1
            if break_even < graph.potential[node]:
                current[node] = arc
                return np.uint64(arc), break_even, scanned
        current[node] = start
    best, chosen = NEVER, start
    for arc in range(start, stop):
        break_even = break_even_of(graph, arc)
        scanned += 1
        if break_even < best:
            best, chosen = break_even, np.uint64(arc)
    return chosen, best, scanned
