"""A binary heap of nodes, and Dijkstra's algorithm with it: O(m log n). See also heap.pxd."""

from typing import Any

import cython
import numpy as np
from cython.cimports.mwcc.c_types import ConstInts, ConstNodes, Int, Ints


class Heap:
    """Nodes by least `key`. A node is in it if its `place` is not negative."""

    def __init__(self, nodes: Int) -> None:
        self.size = 0
        self.key = np.zeros(nodes, np.int64)
        self.order = np.empty(nodes, np.uint32)
        self.place = np.full(nodes, -1, np.intc)

    def lower(self, node: Int, key: Int) -> cython.void:
        """Gives `node` a lower `key`, adding it if it is absent."""
        position: Int = self.place[node]
        if position < 0:
            position = self.size
            self.size += 1
        while position > 0 and self.key[self.order[(position - 1) >> 1]] > key:
            parent = self.order[(position - 1) >> 1]
            self.order[position], self.place[parent] = parent, position
            position = (position - 1) >> 1
        self.key[node], self.order[position], self.place[node] = key, node, position

    def pop(self) -> Int:
        """Removes and returns the least node."""
        self.size -= 1
        least, last = self.order[0], self.order[self.size]
        position: Int = 0
        while 2 * position + 1 < self.size:
            child: Int = 2 * position + 1
            has_sibling: cython.bint = child + 1 < self.size
            if has_sibling and self.key[self.order[child + 1]] < self.key[self.order[child]]:
                child += 1
            if self.key[self.order[child]] >= self.key[last]:
                break
            self.order[position] = self.order[child]
            self.place[self.order[child]], position = position, child
        self.order[position], self.place[last] = last, position
        self.place[least] = -1
        return least

    def clear(self) -> cython.void:
        for position in range(self.size):
            self.place[self.order[position]] = -1
        self.size = 0


def lower_to_distances(graph: Any, cost: ConstInts, potential: ConstInts, label: Ints) -> None:
    """Lowers each `label` to the least reduced cost of a path plus the label of its last node."""
    first: ConstNodes = graph.first
    head: ConstNodes = graph.head
    twin: ConstNodes = graph.twin
    room: ConstInts = graph.room
    heap: Heap = Heap(len(label))
    heap.key = label
    with cython.nogil:
        for start in range(len(label)):
            heap.lower(start, label[start])
        while heap.size:
            node = heap.pop()
            for arc in range(first[node], first[node + 1]):
                other = head[arc]
                if heap.place[other] >= 0 and room[twin[arc]] > 0:
                    key = label[node] - cost[arc] - potential[other] + potential[node]
                    if key < label[other]:
                        heap.lower(other, key)
