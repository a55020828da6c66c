"""The exact tightening: potentials under which no arc is admissible, if there are any.

This is the Bellman-Ford algorithm with Tarjan's subtree disassembly. Raising a node's potential
takes its descendants out of the tree, so no work is spent on stale labels, and a negative cycle
shows itself the moment that it closes. It is cancelled, and the search goes on.
"""

from typing import NamedTuple

import numpy as np

from ....model.arrays import Array
from ...core.compilation import NODE, lean_kernel
from .candidate_lists import CYCLES, SCANNED, NearGraph, cancel, gather

QUEUED, DETACHED = 1, 2
"""The bits of a node's state."""


class Labels(NamedTuple):
    """A tree of the latest raises, threaded in preorder from an extra root."""

    arc: Array
    depth: Array
    after: Array
    before: Array
    state: Array
    queue: Array
    path: Array


def new_labels(nodes: int) -> Labels:
    return Labels._make(np.empty(nodes + 1, NODE) for _ in Labels._fields)


@lean_kernel
def settle(graph: NearGraph, labels: Labels, tally: Array, most: int, budget: int) -> bool:
    """Raises potentials until no arc is admissible, and returns True; or stops rather than exceed
    `most` cycles or the `budget`. Updates the graph and `tally`."""
    potential, state, queue = graph.potential, labels.state, labels.queue
    root, work, front, size = len(potential), 0, 0, 0
    for node in range(root):
        state[node] = DETACHED
    labels.after[root], labels.before[root], labels.depth[root] = root, root, 0
    while work <= budget:
        if size == 0:
            for node in range(root - 1, -1, -1):
                if state[node] == DETACHED:
                    _attach(labels, node, root)
                    state[node], size = QUEUED, size + 1
            front, work, count = 0, work + root, 0
            for node in range(root):
                queue[count], count = node, count + (state[node] == QUEUED)
            if size == 0:
                return True
        tail = queue[front]
        front, size = front + 1 if front < root else 0, size - 1
        state[tail] -= QUEUED
        if state[tail] == DETACHED:
            continue
        if graph.floor[tail] < potential[tail]:
            work += graph.first[tail + 1] - graph.split[tail]
            gather(graph, tail, potential[tail])
        work += graph.split[tail] - graph.first[tail] + 4
        for arc in range(graph.first[tail], graph.split[tail]):
            head = graph.head[arc]
            if graph.cost[arc] + potential[head] >= potential[tail]:
                continue
            work += _detach(labels, head)
            if state[tail] & DETACHED:
                if tally[CYCLES] >= most:
                    budget = -1
                else:
                    cancel(graph, labels.path, 0, _cycle(graph, labels, arc, tail), tally)
                break
            potential[head], labels.arc[head] = potential[tail] - graph.cost[arc], arc
            _attach(labels, head, tail)
            if not state[head] & QUEUED:
                end = front + size
                queue[end if end <= root else end - root - 1], size = head, size + 1
            state[head] = QUEUED
    tally[SCANNED] += work
    return False


@lean_kernel
def _attach(labels: Labels, node: int, parent: int) -> None:
    labels.depth[node] = labels.depth[parent] + 1
    labels.after[node], labels.before[node] = labels.after[parent], parent
    labels.before[labels.after[parent]] = node
    labels.after[parent] = node


@lean_kernel
def _detach(labels: Labels, top: int) -> int:
    """Takes `top` and its descendants out of the tree, and returns their number."""
    if labels.state[top] & DETACHED:
        return 0
    node, count = labels.after[top], 1
    labels.state[top] |= DETACHED
    while labels.depth[node] > labels.depth[top]:
        labels.state[node] |= DETACHED
        node, count = labels.after[node], count + 1
    labels.after[labels.before[top]], labels.before[node] = node, labels.before[top]
    return count


@lean_kernel
def _cycle(graph: NearGraph, labels: Labels, closing: int, tail: int) -> int:
    """Writes the cycle that `closing` makes with the tree into the path. Returns its length."""
    labels.path[0], node, length = closing, tail, 1
    while node != graph.head[closing]:
        labels.path[length] = labels.arc[node]
        node, length = graph.head[graph.twin[labels.arc[node]]], length + 1
    return length
