"""The exact tightening: potentials under which no arc is admissible, if there are any.

This is the Bellman-Ford algorithm with Tarjan's subtree disassembly. Raising a node's potential
takes its descendants out of the tree, so no work is spent on stale labels, and a negative cycle
shows itself the moment that it closes. It is cancelled, and the search goes on.
"""

from typing import NamedTuple

import numpy as np

from ....model.arrays import Array
from ...core.compilation import NODE, inlined, lean_kernel
from .candidate_lists import CYCLES, SCANNED, CandidateGraph, cancel, extend_list

QUEUED, DETACHED = 1, 2
"""The bits of a node's state."""


class PathTree(NamedTuple):
    """A tree of the latest raises, threaded in preorder from an extra root."""

    arc: Array
    depth: Array
    after: Array
    before: Array
    state: Array
    queue: Array
    path: Array


def new_path_tree(nodes: int) -> PathTree:
    return PathTree._make(np.empty(nodes + 1, NODE) for _ in PathTree._fields)


@lean_kernel
def bellman_ford(
    graph: CandidateGraph, tree: PathTree, tally: Array, most: int, budget: int
) -> bool:
    """Raises potentials until no arc is admissible, and returns True; or stops rather than exceed
    `most` cycles or the `budget`. Updates the graph and `tally`."""
    potential, state, queue = graph.potential, tree.state, tree.queue
    root, work, front, size = len(potential), 0, 0, 0
    for node in range(root):
        state[node] = DETACHED
    tree.after[root], tree.before[root], tree.depth[root] = root, root, 0
    while work <= budget:
        if size == 0:
            for node in range(root - 1, -1, -1):
                if state[node] == DETACHED:
                    _attach(tree, node, root)
                    state[node], size = QUEUED, size + 1
            front, work, count = 0, work + root, 0
            for node in range(root):
                queue[count], count = node, count + (state[node] == QUEUED)
            if size == 0:
                tally[SCANNED] += work
                return True
        tail = queue[front]
        front, size = front + 1 if front < root else 0, size - 1
        state[tail] -= QUEUED
        if state[tail] == DETACHED:
            continue
        if graph.rest_bound[tail] < potential[tail]:
            work += graph.first[tail + 1] - graph.list_end[tail]
            extend_list(graph, tail, potential[tail])
        work += graph.list_end[tail] - graph.first[tail] + 4
        for arc in range(graph.first[tail], graph.list_end[tail]):
            head = graph.head[arc]
            if graph.cost[arc] + potential[head] >= potential[tail]:
                continue
            work += _detach(tree, head)
            if state[tail] & DETACHED:
                if tally[CYCLES] >= most:
                    budget = -1
                else:
                    cancel(graph, tree.path, 0, _cycle(graph, tree, arc, tail), tally)
                break
            potential[head], tree.arc[head] = potential[tail] - graph.cost[arc], arc
            _attach(tree, head, tail)
            if not state[head] & QUEUED:
                end = front + size
                queue[end if end <= root else end - root - 1], size = head, size + 1
            state[head] = QUEUED
    tally[SCANNED] += work
    return False


@inlined
def _attach(tree: PathTree, node: int, parent: int) -> None:
    tree.depth[node] = tree.depth[parent] + 1
    tree.after[node], tree.before[node] = tree.after[parent], parent
    tree.before[tree.after[parent]] = node
    tree.after[parent] = node


@inlined
def _detach(tree: PathTree, top: int) -> int:
    """Takes `top` and its descendants out of the tree, and returns their number."""
    if tree.state[top] & DETACHED:
        return 0
    node, count = tree.after[top], 1
    tree.state[top] |= DETACHED
    while tree.depth[node] > tree.depth[top]:
        tree.state[node] |= DETACHED
        node, count = tree.after[node], count + 1
    tree.after[tree.before[top]], tree.before[node] = node, tree.before[top]
    return count


@inlined
def _cycle(graph: CandidateGraph, tree: PathTree, closing: int, tail: int) -> int:
    """Writes the cycle that `closing` makes with the tree into the path. Returns its length."""
    tree.path[0], node, length = closing, tail, 1
    while node != graph.head[closing]:
        tree.path[length] = tree.arc[node]
        node, length = graph.head[graph.twin[tree.arc[node]]], length + 1
    return length
