"""A forest of shortest paths to the deficits, for the first tree to begin with: O(m log n).

Without it, most of the early pivots move no flow, and only find these paths one arc at a time.
"""

import numpy as np

from ...model.arrays import Array, Integers
from ..core.compilation import NODE, lean_kernel, signed
from ..core.dijkstra import ABSENT, Heap, heap_lower, heap_pop, new_heap
from .pivots import ARTIFICIAL, SimplexArcs


def arcs_towards_deficits(arcs: SimplexArcs, excess: Integers) -> Integers:
    """For each balanced node that has a path to a deficit through others, its first arc."""
    nodes = len(excess)
    if excess.all() or not excess.any():
        return np.zeros(0, np.int64)
    first, entering = np.zeros(nodes + 1, NODE), np.empty(len(arcs.tail), NODE)
    chosen = np.full(nodes, ARTIFICIAL)
    _search(arcs, excess, first, entering, new_heap(nodes), chosen)
    return chosen[chosen != ARTIFICIAL].astype(np.int64)


@lean_kernel
def _search(
    arcs: SimplexArcs, excess: Array, first: Array, entering: Array, heap: Heap, chosen: Array
) -> None:
    """Groups the arcs by head in `first` and `entering`, and runs Dijkstra's algorithm backward.
    A negative cost counts as zero. Fills `chosen`."""
    for head in arcs.head:
        first[head] += 1
    for node in range(len(excess)):
        first[node + 1] += first[node]
    for arc in range(len(entering)):
        first[arcs.head[arc]] -= 1
        entering[first[arcs.head[arc]]] = arc
    size = 0
    for node in range(len(excess)):
        if excess[node] < 0:
            size = heap_lower(heap, size, node, 0)
    while size:
        size -= 1
        node = heap_pop(heap, size)
        for arc in entering[first[node] : first[node + 1]]:
            tail = signed(arcs.tail[arc])
            if excess[tail] == 0 and arcs.room[arc] > 0:
                distance = heap.key[node] + max(arcs.cost[arc], 0)
                is_new = chosen[tail] == ARTIFICIAL
                if is_new or (heap.place[tail] != ABSENT and distance < heap.key[tail]):
                    size, chosen[tail] = heap_lower(heap, size, tail, distance), arc
