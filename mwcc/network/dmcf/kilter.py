"""Procedure 1 of Ghiyasvand (2016): brings each arc within δ of its kilter line.

The flow is a circulation that may break its bounds, so rooms may be negative. The paper's colours
become one number for each residual arc, its *shortfall*: an arc is black if it has one, green if
its twin has, and red otherwise. It is out of kilter if either is above δ. One Dijkstra search, in
O(m log n), brings one such arc into kilter and takes no other out.
"""

from typing import NamedTuple

import numpy as np

from ...model.arrays import Integers, largest
from ..core.compilation import kernel, signed
from ..core.dijkstra import ABSENT, Heap, heap_lower, heap_pop, new_heap
from ..core.flow import Graph

NEXT_ARC, REACHED, AUGMENTATIONS, CYCLE_ARCS = range(4)
"""Entries of the tally: where the scan stands, the size of the latest search, and two counts."""
IN_KILTER, PAUSED, OUT_OF_STEPS, SPREAD_OUT, CUT_OFF = range(5)
"""Why the kernel stopped: the phase is done, its budget is spent, it may augment no more, the
potentials need `close_gaps`, or a search found a cut that shows infeasibility."""
UNREACHED = -1
"""The distance of a node that the search has not labelled."""
BLOCKED = -1
"""The length of an arc that can take no flow, and the reach of a search that such arcs stop."""
POTENTIAL_RANGE = 2**61
"""Potentials stay within this below 0, and a search goes no further: no sum overflows."""


class Circulation(NamedTuple):
    """The method's iterate: a flow, as the rooms of `graph`, and node potentials."""

    graph: Graph
    cost: Integers
    potential: Integers


class Scratch(NamedTuple):
    """The arrays that the searches reuse, and the kernel's place between calls."""

    heap: Heap
    distance: Integers
    reached: Integers
    """The nodes of the latest search, nearest first."""
    via: Integers
    """The arc on which each sends flow towards the search's source."""
    tally: Integers


def new_scratch(nodes: int) -> Scratch:
    distance, reached, via = (np.full(nodes, UNREACHED, np.int64) for _ in range(3))
    return Scratch(new_heap(nodes), distance, reached, via, np.zeros(CYCLE_ARCS + 1, np.int64))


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


@kernel
def bring_into_kilter(
    circulation: Circulation, scratch: Scratch, delta: int, most: int, budget: int
) -> int:
    """Brings up to `most` arcs into kilter, from the tally's next one on, and says why it stopped.
    Updates the rooms, the potentials and `scratch`."""
    graph, cost, potential = circulation
    tally, work = scratch.tally, 0
    for arc in range(tally[NEXT_ARC], len(cost)):
        tally[NEXT_ARC] = arc
        twin = graph.twin[arc]
        tail, head = signed(graph.head[twin]), signed(graph.head[arc])
        reduced = cost[arc] + (potential[head] - potential[tail])
        shortfall = graph.room[arc] if reduced < 0 else -graph.room[twin]
        if shortfall <= delta:
            continue
        if tally[AUGMENTATIONS] == most:
            return OUT_OF_STEPS
        if work > budget:
            return PAUSED
        reach, scanned = _search(circulation, scratch, tail, head)
        work += 4 * scanned
        if reach == BLOCKED:
            return CUT_OFF
        if reach < POTENTIAL_RANGE:
            _augment(graph, scratch, arc, delta)
        if _move_potentials(potential, scratch, reach) <= -POTENTIAL_RANGE:
            return SPREAD_OUT
    return IN_KILTER


@kernel
def _length(room: int, room_back: int, reduced: int) -> int:
    """θ of (12) to (14), for sending flow along a residual arc."""
    if room < 0:
        return BLOCKED
    return reduced if reduced > 0 and room_back > 0 else 0


@kernel
def _search(
    circulation: Circulation, scratch: Scratch, source: int, target: int
) -> tuple[int, int]:
    """Dijkstra's search against the flow, until `target`. Fills `scratch`. Returns how far it went,
    or BLOCKED if the target is out of reach, and the arcs that it scanned."""
    graph, cost, potential = circulation
    heap, distance, reached, via, tally = scratch
    distance[source], reached[0] = 0, source
    reach = size = scanned = 0
    position, end = 0, 1  # these bound the nodes of `reached` that have yet to be scanned
    while distance[target] == UNREACHED:
        if position < end:  # scan a node at the present distance
            node = reached[position]
            position += 1
            for back in range(graph.first[node], graph.first[node + 1]):
                scanned += 1
                other = signed(graph.head[back])
                if distance[other] != UNREACHED:
                    continue
                arc = graph.twin[back]
                reduced = potential[node] - potential[other] - cost[back]
                length = _length(graph.room[arc], graph.room[back], reduced)
                if length == 0:  # most are, and need no heap
                    distance[other], via[other] = reach, arc
                    reached[end] = other
                    end += 1
                elif length > 0 and (
                    heap.place[other] == ABSENT or reach + length < heap.key[other]
                ):
                    size = heap_lower(heap, size, other, reach + length)
                    via[other] = arc
        elif size > 0:  # go on to the next distance
            size -= 1
            node = heap_pop(heap, size)
            if distance[node] == UNREACHED:
                reach = min(heap.key[node], POTENTIAL_RANGE)
                if reach == POTENTIAL_RANGE:
                    break
                distance[node] = reach
                reached[end] = node
                end += 1
        else:  # the nodes reached form a cut
            reach = BLOCKED
            break
    for index in range(size):
        heap.place[heap.order[index]] = ABSENT
    tally[REACHED] = end
    return reach, scanned


@kernel
def _augment(graph: Graph, scratch: Scratch, arc: int, delta: int) -> None:
    """Figure 2: sends δ along `arc` and back by the search's path."""
    tail = graph.head[graph.twin[arc]]
    scratch.tally[AUGMENTATIONS] += 1
    while True:
        graph.room[arc] -= delta
        graph.room[graph.twin[arc]] += delta
        scratch.tally[CYCLE_ARCS] += 1
        if graph.head[arc] == tail:
            return
        arc = scratch.via[graph.head[arc]]


@kernel
def _move_potentials(potential: Integers, scratch: Scratch, reach: int) -> int:
    """π + min(d, reach), less `reach` so that nodes beyond stay. Clears the distances, and returns
    the lowest potential that it wrote."""
    lowest = 0
    for index in range(scratch.tally[REACHED]):
        node = scratch.reached[index]
        potential[node] += scratch.distance[node] - reach
        scratch.distance[node] = UNREACHED
        lowest = min(lowest, potential[node])
    return lowest
