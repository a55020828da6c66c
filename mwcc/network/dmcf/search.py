"""The shortest path search of Procedure 1: Dijkstra's, from both ends of the path at once.

Idea: most arcs have length zero, so a search from one end floods the network before it meets the
other. Two trees, of which the one that has cost less grows, meet long before that. And when the
potentials must change, it is the smaller side of the cut that moves. The trees also meet when both
touch one component of the forest of free arcs.
Invariant: each tree holds every node nearer to its root than its radius, and the two radii sum to
no more than the shortest path. They sum to its length at the end. So the labels that
`move_potentials` adds meet (19) and (20) on every arc, with equality on the path, and that is all
that Lemma 3.2 uses of the paper's distances.
Cost: O(k log n) for the k arcs at the nodes of the trees, plus the forest's paths between them.
"""

from typing import NamedTuple

import numpy as np

from ...model.arrays import LARGEST_INTEGER, Integers
from ..core.compilation import inlined, lean_kernel, signed
from ..core.dijkstra import ABSENT, Heap, heap_lower, heap_pop, new_heap
from ..core.flow import Graph
from .circulation import BLOCKED, Circulation, arc_length
from .forest import Forest, has_length_zero, new_forest

UNREACHED = -1
"""The distance of a node that is not in the tree."""
NO_PATH, TOO_FAR, IN_FOREST = -1, -2, -3
"""In place of a bridge: there is none, the search gave up at POTENTIAL_RANGE, or it is a path of
the forest."""
POTENTIAL_RANGE = 2**61
"""Potentials stay within this of 0, and a search goes no further: no sum overflows."""
SIZE, SCANNED_NODES, HEAP_SIZE, RADIUS, WORK_DONE = range(5)
"""Entries of a tree's state. Its work is the number of arcs at the nodes that it has scanned."""
LENGTH, BRIDGE, BRIDGE_TAIL, BRIDGE_HEAD = range(4)
"""Entries of the shortest path so far: its length, its arc from the forward tree to the backward
one, and the nodes where it leaves the one and enters the other."""


class Tree(NamedTuple):
    """The shortest paths from one end, or to the other."""

    heap: Heap
    """The nodes one arc of positive length beyond the tree."""
    distance: Integers
    nodes: Integers
    """Nearest first, which is the order in which they are scanned."""
    via: Integers
    """The arc that joins each node to its parent, in the direction of the flow."""
    first_in: Integers
    """The tree's first node in each component of the forest, or UNREACHED."""
    state: Integers


class Search(NamedTuple):
    """The latest search. The next one reuses its arrays."""

    forward: Tree
    backward: Tree
    forest: Forest
    best: Integers


def new_search(nodes: int) -> Search:
    best = np.zeros(BRIDGE_HEAD + 1, np.int64)
    return Search(_new_tree(nodes), _new_tree(nodes), new_forest(nodes), best)


def _new_tree(nodes: int) -> Tree:
    distance, order, via, first_in = (np.full(nodes, UNREACHED, np.int64) for _ in range(4))
    return Tree(new_heap(nodes), distance, order, via, first_in, np.zeros(WORK_DONE + 1, np.int64))


def violated_cut(search: Search) -> Integers:
    """After a search with NO_PATH: 1 for each node of a set that no more flow can enter, else 0."""
    state = search.backward.state
    if state[SCANNED_NODES] == state[SIZE] and state[HEAP_SIZE] == 0:
        return np.where(search.backward.distance == UNREACHED, 0, 1)
    return np.where(search.forward.distance == UNREACHED, 1, 0)


@lean_kernel
def shortest_path(circulation: Circulation, search: Search, source: int, target: int) -> int:
    """Finds where to send flow from `source` to another node, `target`, and leaves it in `search`,
    which must be clear. Returns the number of arcs scanned."""
    forward, backward, _, best = search
    graph = circulation.graph
    best[LENGTH], best[BRIDGE] = LARGEST_INTEGER, NO_PATH
    _add(circulation, search, source, True)
    _add(circulation, search, target, False)
    growing = True
    while growing and _slack(search) > 0:
        if _next_work(graph, forward) < _next_work(graph, backward):
            growing = _grow(circulation, search, True)
        else:
            growing = _grow(circulation, search, False)
    if growing and best[LENGTH] > POTENTIAL_RANGE:
        best[BRIDGE] = TOO_FAR
    return forward.state[WORK_DONE] + backward.state[WORK_DONE]


@inlined
def clear(search: Search) -> None:
    """Undoes what the last search wrote. The forest must be the one that it saw."""
    _clear(search.forward, search.forest)
    _clear(search.backward, search.forest)


@inlined
def move_potentials(potential: Integers, search: Search) -> int:
    """Moves each tree's nodes by their distance from its rim, so that the nodes between the trees
    stay. Returns the largest size of a potential that it wrote."""
    return max(_move(potential, search.forward, 1), _move(potential, search.backward, -1))


@inlined
def _move(potential: Integers, tree: Tree, sign: int) -> int:
    farthest = 0
    if tree.state[RADIUS] > 0:
        for index in range(tree.state[SIZE]):
            node = tree.nodes[index]
            potential[node] += sign * (tree.state[RADIUS] - tree.distance[node])
            farthest = max(farthest, abs(potential[node]))
    return farthest


@inlined
def _clear(tree: Tree, forest: Forest) -> None:
    for index in range(tree.state[SIZE]):
        node = tree.nodes[index]
        tree.distance[node] = tree.first_in[forest.root[node]] = UNREACHED
    for index in range(tree.state[HEAP_SIZE]):
        tree.heap.place[tree.heap.order[index]] = ABSENT
    for entry in range(len(tree.state)):
        tree.state[entry] = 0


@inlined
def _sides(search: Search, outward: bool) -> tuple[Tree, Tree]:
    """The tree to work on, and the opposite one. Flow runs `outward` from the forward root."""
    return (search.forward, search.backward) if outward else (search.backward, search.forward)


@inlined
def _slack(search: Search) -> int:
    """How much the radii may still grow, in sum."""
    radii = search.forward.state[RADIUS] + search.backward.state[RADIUS]
    return min(search.best[LENGTH], POTENTIAL_RANGE) - radii


@inlined
def _next_work(graph: Graph, tree: Tree) -> int:
    """The tree's work after its next step. Looking ahead puts off a node with many arcs."""
    work = tree.state[WORK_DONE]
    if tree.state[SCANNED_NODES] < tree.state[SIZE]:
        node = tree.nodes[tree.state[SCANNED_NODES]]
        work += signed(graph.first[node + 1]) - signed(graph.first[node])
    return work


@inlined
def _grow(circulation: Circulation, search: Search, outward: bool) -> bool:
    """One step of one tree. False if it is cut off."""
    tree, _ = _sides(search, outward)
    state, heap = tree.state, tree.heap
    if state[SCANNED_NODES] < state[SIZE]:  # a node at the present radius is still to be scanned
        _scan(circulation, search, outward)
        return True
    if state[HEAP_SIZE] == 0 and search.best[BRIDGE] == NO_PATH:  # no arc leaves the tree
        return False
    limit = state[RADIUS] + _slack(search)
    if state[HEAP_SIZE] == 0 or heap.key[heap.order[0]] >= limit:  # no other path is shorter
        state[RADIUS] = limit
        return True
    state[HEAP_SIZE] -= 1
    node = heap_pop(heap, state[HEAP_SIZE])
    if tree.distance[node] == UNREACHED:  # else an arc of length zero has brought it in since
        state[RADIUS] = heap.key[node]
        _add(circulation, search, node, outward)
    return True


@inlined
def _scan(circulation: Circulation, search: Search, outward: bool) -> None:
    """Relaxes the arcs of the tree's next node."""
    graph, cost, potential = circulation
    tree, opposite = _sides(search, outward)
    state, heap = tree.state, tree.heap
    node = tree.nodes[state[SCANNED_NODES]]
    state[WORK_DONE] = _next_work(graph, tree)
    state[SCANNED_NODES] += 1
    for leaving in range(signed(graph.first[node]), signed(graph.first[node + 1])):
        other = signed(graph.head[leaving])
        if tree.distance[other] != UNREACHED:
            continue
        entering = signed(graph.twin[leaving])
        arc, back = (leaving, entering) if outward else (entering, leaving)
        reduced = cost[leaving] + (potential[other] - potential[node])
        length = arc_length(graph.room[arc], graph.room[back], reduced if outward else -reduced)
        if length == BLOCKED:
            continue
        distance = state[RADIUS] + length
        if opposite.distance[other] != UNREACHED:  # the arc joins the trees
            _offer_arc(graph, search.best, distance + opposite.distance[other], arc)
        elif length == 0:  # most arcs, which need no heap
            tree.via[other] = arc
            _add(circulation, search, other, outward)
        elif heap.place[other] == ABSENT or distance < heap.key[other]:
            tree.via[other] = arc
            state[HEAP_SIZE] = heap_lower(heap, state[HEAP_SIZE], other, distance)


@inlined
def _add(circulation: Circulation, search: Search, node: int, outward: bool) -> None:
    """Puts `node` in the tree at its radius, and looks for a bridge from there."""
    tree, opposite = _sides(search, outward)
    state = tree.state
    tree.distance[node], tree.nodes[state[SIZE]] = state[RADIUS], node
    state[SIZE] += 1
    if opposite.heap.place[node] != ABSENT:
        length = state[RADIUS] + opposite.heap.key[node]
        _offer_arc(circulation.graph, search.best, length, opposite.via[node])
    component = search.forest.root[node]
    if tree.first_in[component] == UNREACHED:
        tree.first_in[component] = node
        if opposite.first_in[component] != UNREACHED:
            _offer_forest(circulation, search, component)


@inlined
def _offer_arc(graph: Graph, best: Integers, length: int, arc: int) -> None:
    """Keeps the path over `arc` if it is the shortest so far."""
    if length < best[LENGTH]:
        best[LENGTH], best[BRIDGE] = length, arc
        best[BRIDGE_TAIL], best[BRIDGE_HEAD] = graph.head[graph.twin[arc]], graph.head[arc]


@inlined
def _offer_forest(circulation: Circulation, search: Search, component: int) -> None:
    """The same for the path through `component`. It repeats no node, as it joins the first node
    that each tree has there."""
    forward, backward, forest, best = search
    tail, head = forward.first_in[component], backward.first_in[component]
    length = forward.distance[tail] + backward.distance[head]
    if length < best[LENGTH] and has_length_zero(circulation, forest, tail, head):
        best[LENGTH], best[BRIDGE] = length, IN_FOREST
        best[BRIDGE_TAIL], best[BRIDGE_HEAD] = tail, head
