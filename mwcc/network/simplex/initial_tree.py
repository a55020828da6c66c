"""Builds the network simplex method's first tree from a flow, and reads the flow back: O(n + m)."""

import numpy as np

from ...model.arrays import Array, largest
from ..core.compilation import NODE, lean_kernel, signed
from ..core.flow import MOST_ROOM, Flow, Graph, residual_graph
from .pivots import ARTIFICIAL, SimplexArcs, Tree, turn
from .shortest_paths import arcs_towards_deficits


def initial_tree(flow: Flow, largest_cost: int) -> tuple[SimplexArcs, Tree, Array]:
    """The arcs, a strongly feasible tree, and the flow's number for each arc.

    The free arcs make a forest, as far as they can. Each of its trees hangs from the root by an
    artificial arc that carries its excess and keeps its potentials. An artificial arc towards a
    deficit costs more than any path, so the optimum uses none unless no flow is feasible.
    """
    nodes, count = len(flow.excess), len(flow.tail)
    arcs = SimplexArcs._make(np.zeros(count, kind) for kind in (NODE, NODE, *[np.int64] * 3, bool))
    order = np.empty(count, NODE)
    stride = max(count // max(nodes, 1), 3)
    free = _interleave(
        flow.tail, flow.head, flow.cost, flow.capacity, flow.amount, stride, arcs, order
    )
    if free or flow.warm:
        free = np.flatnonzero(arcs.room < arcs.capacity)
    else:
        free = arcs_towards_deficits(arcs, flow.excess)
    rooms = arcs.capacity[free], arcs.capacity[free] - arcs.room[free]
    forest = residual_graph(
        Flow(arcs.tail[free], arcs.head[free], free, *rooms, flow.excess, free, False)
    )
    names = np.empty(2 * len(free), np.int64)
    names[forest.forward] = names[forest.twin[forest.forward]] = free
    kinds = NODE, NODE, np.int64, np.int64, np.int32, NODE, NODE, np.int64
    tree = Tree._make(np.zeros(nodes + 1, kind) for kind in kinds)
    tree.potential[:nodes] = flow.potential
    penalty = (nodes + 1) * max(largest(flow.cost), largest_cost) + 2 * largest(flow.potential) + 1
    _grow(arcs, tree, forest, names, flow.excess, penalty, np.empty(nodes + 1, NODE))
    return arcs, tree, order


@lean_kernel
def _interleave(
    tail: Array,
    head: Array,
    cost: Array,
    capacity: Array,
    amount: Array,
    stride: int,
    arcs: SimplexArcs,
    order: Array,
) -> int:
    """Fills `arcs` with every `stride`-th arc, then the next ones, so that a block of the search
    meets many nodes even in a file sorted by node. Returns the number of free arcs."""
    position, free = 0, 0
    for offset in range(stride):
        for arc in range(offset, len(tail), stride):
            order[position], arcs.capacity[position] = arc, capacity[arc]
            if amount[arc] == capacity[arc]:
                arcs.tail[position], arcs.head[position] = head[arc], tail[arc]
                arcs.cost[position], arcs.room[position] = -cost[arc], amount[arc]
                arcs.turned[position] = True
            else:
                arcs.tail[position], arcs.head[position] = tail[arc], head[arc]
                arcs.cost[position], arcs.room[position] = cost[arc], capacity[arc] - amount[arc]
                free += amount[arc] > 0
            position += 1
    return free


@lean_kernel
def _grow(
    arcs: SimplexArcs,
    tree: Tree,
    forest: Graph,
    names: Array,
    excess: Array,
    penalty: int,
    stack: Array,
) -> None:
    """Fills `tree` by depth-first searches of the free arcs. A node with an excess or a deficit
    always starts a search of its own."""
    root = len(excess)
    last = root
    for balanced in range(2):
        for start in range(root):
            if tree.depth[start] or (excess[start] == 0) != balanced:
                continue
            tree.parent[start], tree.arc[start], tree.depth[start] = root, ARTIFICIAL, 1
            tree.up[start], tree.down[start] = MOST_ROOM, excess[start]
            if excess[start] < 0:
                tree.up[start], tree.down[start] = -excess[start], MOST_ROOM
                tree.potential[start] -= penalty
            stack[0], size = start, 1
            while size:
                size -= 1
                node = signed(stack[size])
                tree.after[last], tree.before[node], last = node, last, node
                for link in range(forest.first[node], forest.first[node + 1]):
                    child, arc = forest.head[link], names[link]
                    if tree.depth[child] == 0 and excess[child] == 0:
                        tree.parent[child], tree.arc[child] = node, arc
                        tree.depth[child] = tree.depth[node] + 1
                        tree.down[child] = forest.room[link]
                        tree.up[child] = arcs.capacity[arc] - forest.room[link]
                        cost = arcs.cost[arc] if arcs.tail[arc] == child else -arcs.cost[arc]
                        tree.potential[child] = tree.potential[node] + cost
                        stack[size], size = child, size + 1
    tree.after[last], tree.before[root] = root, last


@lean_kernel
def read_flow(arcs: SimplexArcs, tree: Tree, order: Array, amount: Array, excess: Array) -> None:
    """Writes the flow into `amount`, and what the artificial arcs carry into `excess`."""
    for node in range(len(excess)):
        arc, excess[node] = tree.arc[node], 0
        if arc != ARTIFICIAL:
            arcs.room[arc] = tree.up[node] if arcs.tail[arc] == node else tree.down[node]
        else:
            excess[node] = tree.down[node] if tree.down[node] < tree.up[node] else -tree.up[node]
    for arc in range(len(order)):
        amount[order[arc]] = (
            arcs.room[arc] if arcs.turned[arc] else arcs.capacity[arc] - arcs.room[arc]
        )


def renumbered(arcs: SimplexArcs, tree: Tree) -> tuple[Tree, Array]:
    """The tree with its nodes numbered along the thread, so that a subtree is contiguous in
    memory, and the old number of each. Updates the ends of `arcs`."""
    old, new = np.empty_like(tree.after), np.empty_like(tree.after)
    _number_along_thread(arcs, tree, old, new)
    moved = Tree._make(part[old] for part in tree)
    for links in (moved.parent, moved.after, moved.before):
        links[:] = new[links]
    return moved, old


@lean_kernel
def _number_along_thread(arcs: SimplexArcs, tree: Tree, old: Array, new: Array) -> None:
    node = tree.after[len(old) - 1]
    for number in range(len(old)):
        old[number], new[node], node = node, number, tree.after[node]
    for arc in range(len(arcs.tail)):
        arcs.tail[arc], arcs.head[arc] = new[arcs.tail[arc]], new[arcs.head[arc]]


@lean_kernel
def turn_free_arcs(arcs: SimplexArcs, potential: Array) -> bool:
    """Turns round each free arc outside the tree that would gain the other way. True if any."""
    found = False
    for arc in range(len(arcs.tail)):
        if (
            arcs.room[arc] < arcs.capacity[arc]
            and arcs.cost[arc] > potential[arcs.tail[arc]] - potential[arcs.head[arc]]
        ):
            turn(arcs, arc)
            arcs.room[arc], found = arcs.capacity[arc] - arcs.room[arc], True
    return found
