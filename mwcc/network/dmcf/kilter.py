"""Procedure 1 of Ghiyasvand (2016): brings each arc within δ of its kilter line.

The flow is a circulation that may break its bounds, so rooms may be negative. The paper's colours
become one number for each residual arc, its *shortfall*: an arc is black if it has one, green if
its twin has, and red otherwise. It is out of kilter if either is above δ. One shortest path search
brings one such arc into kilter and takes no other out.
"""

import numpy as np

from ...model.arrays import Integers, largest
from ..core.compilation import inlined, lean_kernel, signed
from ..core.flow import Graph
from .circulation import Circulation, reduced_cost
from .forest import peel_arc, span_free_arcs
from .search import (
    BRIDGE,
    BRIDGE_HEAD,
    BRIDGE_TAIL,
    IN_FOREST,
    NO_PATH,
    POTENTIAL_RANGE,
    TOO_FAR,
    Search,
    clear,
    move_potentials,
    shortest_path,
)

NEXT_ARC, FOREST_AGE, SCANNED_ARCS, AUGMENTATIONS, CYCLE_ARCS = range(5)
"""Entries of the tally: where the scan for arcs out of kilter stands, the arcs that searches have
scanned since the forest was built, and three counts for the latest batch."""
IN_KILTER, PAUSED, OUT_OF_STEPS, SPREAD_OUT, CUT_OFF = range(5)
"""Why the kernel stopped: the phase is done, its budget is spent, it may augment no more, the
potentials need `close_gaps`, or a search found a cut that shows infeasibility."""


def new_tally() -> Integers:
    return np.zeros(CYCLE_ARCS + 1, np.int64)


def close_gaps(circulation: Circulation) -> None:
    """Moves the potentials to within n(C + 1) below zero. No reduced cost changes its sign, since
    only gaps wider than every cost shrink, and they stay so."""
    potential = circulation.potential
    order = np.argsort(potential)[::-1]
    gaps = np.maximum(np.diff(potential[order]), -1 - int(largest(circulation.cost)))
    potential[order] = np.append(0, np.cumsum(gaps))


def shortfalls(circulation: Circulation) -> Integers:
    """How much more each residual arc must carry to reach its kilter line, by (7) to (11)."""
    graph = circulation.graph
    return np.where(reduced_costs(circulation) < 0, graph.room, -graph.room[graph.twin])


def reduced_costs(circulation: Circulation) -> Integers:
    graph, cost, potential = circulation
    enters = potential[graph.head]
    return cost + (enters - enters[graph.twin])


@lean_kernel
def bring_into_kilter(
    circulation: Circulation, search: Search, tally: Integers, delta: int, most: int, budget: int
) -> int:
    """Brings up to `most` arcs into kilter, from the tally's next one on, and says why it stopped.
    Updates the rooms, the potentials, `search` and `tally`, whose counts start from zero."""
    graph, cost, potential = circulation
    tally[SCANNED_ARCS] = tally[AUGMENTATIONS] = tally[CYCLE_ARCS] = 0
    for arc in range(tally[NEXT_ARC], len(cost)):
        tally[NEXT_ARC] = arc
        twin = graph.twin[arc]
        shortfall = graph.room[arc] if reduced_cost(circulation, arc) < 0 else -graph.room[twin]
        if shortfall <= delta:
            continue
        if tally[AUGMENTATIONS] == most:
            return OUT_OF_STEPS
        if tally[SCANNED_ARCS] + tally[CYCLE_ARCS] > budget:
            return PAUSED
        tail, head = signed(graph.head[twin]), signed(graph.head[arc])
        farthest = 0
        if tail != head:  # a loop is a cycle by itself
            _search(circulation, search, tally, head, tail)
            if search.best[BRIDGE] == NO_PATH:
                return CUT_OFF
            farthest = move_potentials(potential, search)
            if search.best[BRIDGE] == TOO_FAR:
                return SPREAD_OUT
            tally[CYCLE_ARCS] += _send_along_path(graph, search, head, tail, delta)
        _send(graph, arc, delta)
        tally[CYCLE_ARCS] += 1
        tally[AUGMENTATIONS] += 1
        if farthest >= POTENTIAL_RANGE:
            return SPREAD_OUT
    return IN_KILTER


@inlined
def _search(
    circulation: Circulation, search: Search, tally: Integers, source: int, target: int
) -> None:
    """Finds a shortest path. The forest is built anew whenever the searches have scanned as many
    arcs as that takes, so it at most doubles their work."""
    clear(search)
    if tally[FOREST_AGE] >= len(circulation.cost):
        span_free_arcs(circulation, search.forest)
        tally[FOREST_AGE] = 0
    scanned = shortest_path(circulation, search, source, target)
    tally[FOREST_AGE] += scanned
    tally[SCANNED_ARCS] += scanned


@inlined
def _send_along_path(graph: Graph, search: Search, source: int, target: int, delta: int) -> int:
    """Figure 2: sends δ through both trees and over the bridge. Returns the number of arcs."""
    forward, backward, forest, best = search
    size = 0
    node = best[BRIDGE_TAIL]
    while node != source:
        _send(graph, forward.via[node], delta)
        node = signed(graph.head[graph.twin[forward.via[node]]])
        size += 1
    node = best[BRIDGE_HEAD]
    while node != target:
        _send(graph, backward.via[node], delta)
        node = signed(graph.head[backward.via[node]])
        size += 1
    if best[BRIDGE] != IN_FOREST:
        _send(graph, best[BRIDGE], delta)
        return size + 1
    start, end = best[BRIDGE_TAIL], best[BRIDGE_HEAD]
    while start != end:
        arc, start, end = peel_arc(graph, forest, start, end)
        _send(graph, arc, delta)
        size += 1
    return size


@inlined
def _send(graph: Graph, arc: int, delta: int) -> None:
    graph.room[arc] -= delta
    graph.room[graph.twin[arc]] += delta
