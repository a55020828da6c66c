"""Dijkstra's algorithm on a residual graph, with a binary heap: O(m log n)."""

from typing import NamedTuple

import numpy as np

from ...model.arrays import Array, Integers
from .compilation import NODE, inlined, signed
from .flow import Flow, residual_costs, residual_graph
from .heap import lower_to_distances

ABSENT = -1


class Heap(NamedTuple):
    """Nodes by least `key`. Its users keep its size."""

    key: Integers
    order: Array
    place: Array
    """Each node's position in `order`, or ABSENT."""


def new_heap(nodes: int) -> Heap:
    return Heap(np.zeros(nodes, np.int64), np.empty(nodes, NODE), np.full(nodes, ABSENT, np.int32))


@inlined
def heap_lower(heap: Heap, size: int, node: int, key: int) -> int:
    """Gives `node` a lower `key`, adding it if it is absent. Returns the new size."""
    position = signed(heap.place[node])
    if position == ABSENT:
        position, size = size, size + 1
    while position > 0 and heap.key[heap.order[(position - 1) >> 1]] > key:
        parent = heap.order[(position - 1) >> 1]
        heap.order[position], heap.place[parent] = parent, position
        position = (position - 1) >> 1
    heap.key[node], heap.order[position], heap.place[node] = key, node, position
    return size


@inlined
def heap_pop(heap: Heap, size: int) -> int:
    """Removes and returns the least node. `size` is the size after the removal."""
    least, last, position = heap.order[0], heap.order[size], 0
    while 2 * position + 1 < size:
        child = 2 * position + 1
        if child + 1 < size and heap.key[heap.order[child + 1]] < heap.key[heap.order[child]]:
            child += 1
        if heap.key[heap.order[child]] >= heap.key[last]:
            break
        heap.order[position] = heap.order[child]
        heap.place[heap.order[child]], position = position, child
    heap.order[position], heap.place[last] = last, position
    heap.place[least] = ABSENT
    return signed(least)


def highest_potentials(flow: Flow, potential: Integers, ceiling: Integers | int) -> Integers:
    """The highest optimal potentials that do not exceed `ceiling`, given any optimal ones."""
    graph = residual_graph(flow)
    label = ceiling - potential
    lower_to_distances(graph, residual_costs(graph, flow.cost), potential, label)
    return potential + label
