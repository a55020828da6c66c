"""Kernels of the contraction: Sections 2.3 and 3 of Gauthier, Desrosiers and Lübbecke (2017).

A forest of hidden arcs gives each node a tree and a potential, by Procedure 1. The other residual
arcs then join trees, at their *rooted costs*. Each kernel takes O(n + m) time. A rooted cost is
that of a path or cycle of at most n arcs, which a `Flow` keeps within 64 bits.
"""

from typing import NamedTuple

import numpy as np

from ...model.arrays import Array, Integers, Mask
from ..core.arcs import Arcs
from ..core.compilation import kernel, signed
from ..mean_cycle.howard import STOP

NONE = -1


class Stars(NamedTuple):
    """Residual arcs grouped by tail: those of node v start at `first[v]`."""

    first: Integers
    arc: Integers
    head: Array


class Forest(NamedTuple):
    """The hidden arcs, as rooted trees that cover every node."""

    hidden: Mask
    """The set P."""
    tree: Integers
    """The node of the contracted network that each node belongs to."""
    order: Integers
    """The nodes, tree by tree, each after its parent."""
    up: Integers
    """The residual arc from each node to its parent."""
    depth: Integers
    potential: Integers
    """The cost of the path to the root."""


class Visible(NamedTuple):
    """Storage for a contracted network, with what ties it to the residual one."""

    arcs: Arcs
    origin: Integers
    """The residual arc that each of `arcs` stands for."""
    policy: Integers
    """The arc that each tree should try first."""
    latest: Integers
    """The latest of `arcs` to enter each tree."""


def stars_of(arcs: Arcs, nodes: int) -> Stars:
    order = np.argsort(arcs.tail, kind="stable")
    return Stars(np.searchsorted(arcs.tail[order], np.arange(nodes + 1)), order, arcs.head[order])


def new_forest(nodes: int, arcs: int) -> Forest:
    return Forest(np.zeros(arcs, bool), *(np.zeros(nodes, np.int64) for _ in Forest._fields[1:]))


def new_visible(arcs: Arcs, nodes: int) -> Visible:
    return Visible(
        Arcs(*map(np.ones_like, arcs)),
        *(np.empty(size, np.int64) for size in (len(arcs.tail), nodes, nodes)),
    )


@kernel
def grow_forest(forest: Forest, stars: Stars, arcs: Arcs, wanted: Mask) -> int:
    """Rewrites `forest` to span the free arcs among those `wanted`, and counts its trees.
    An arc that would close a cycle stays visible: the coerced degeneracy of Section 3.1."""
    size, tree, order = len(wanted), forest.tree, forest.order
    for arc in range(size):
        forest.hidden[arc] = False
    for node in range(len(tree)):
        tree[node] = NONE
    trees = reached = scanned = 0
    for root in range(len(tree)):
        if tree[root] != NONE:
            continue
        tree[root], forest.up[root] = trees, NONE
        forest.depth[root] = forest.potential[root] = 0
        order[reached] = root
        reached += 1
        while scanned < reached:  # breadth first, with `order` as the queue
            node = order[scanned]
            scanned += 1
            for index in range(stars.first[node], stars.first[node + 1]):
                down, child = stars.arc[index], stars.head[index]
                up = down + size if down < size else down - size
                arc = min(down, up)
                if wanted[arc] and tree[child] == NONE and min(arcs.room[down], arcs.room[up]) > 0:
                    forest.hidden[arc] = True
                    tree[child], forest.up[child] = trees, up
                    forest.depth[child] = forest.depth[node] + 1
                    forest.potential[child] = forest.potential[node] + arcs.cost[up]
                    order[reached] = child
                    reached += 1
        trees += 1
    return trees


@kernel
def contract(forest: Forest, stars: Stars, arcs: Arcs, last_policy: Array, visible: Visible) -> int:
    """Writes the contracted network (7) into `visible`, and counts its arcs. Of parallel arcs of
    one weight it keeps the cheapest, and of loops the negative ones. A tree's policy goes where
    the `last_policy` arc of one of its nodes does."""
    kept, tree, potential = visible.arcs, forest.tree, forest.potential
    count = 0
    for node in range(len(tree)):
        visible.policy[node], visible.latest[node] = STOP, NONE
    for node in forest.order:
        tail = tree[node]
        for index in range(stars.first[node], stars.first[node + 1]):
            arc, end = stars.arc[index], stars.head[index]
            if arcs.room[arc] <= 0:
                continue
            head = tree[end]
            cost = arcs.cost[arc] - potential[node] + potential[end]
            if head == tail and cost >= 0:
                continue
            slot = visible.latest[head]
            if slot == NONE or kept.tail[slot] != tail or kept.weight[slot] != arcs.weight[arc]:
                slot = count  # no parallel arc of this weight yet
                count += 1
                kept.tail[slot], kept.head[slot], kept.weight[slot] = tail, head, arcs.weight[arc]
                kept.cost[slot], visible.origin[slot] = cost, arc
                visible.latest[head] = slot
            elif cost < kept.cost[slot]:
                kept.cost[slot], visible.origin[slot] = cost, arc
            if arc == last_policy[node]:
                visible.policy[tail] = slot
    return count


@kernel
def best_loop(forest: Forest, arcs: Arcs, free_only: bool) -> int:
    """The compatible residual arc (Definition 2) whose weighted rooted cost is most negative."""
    size = len(forest.hidden)
    best, least = NONE, 0.0
    for arc in range(size):
        tail, head = arcs.tail[arc], arcs.head[arc]
        if forest.tree[tail] == forest.tree[head]:
            cost = arcs.cost[arc] - forest.potential[tail] + forest.potential[head]
            ahead, back = (arc, arc + size) if cost < 0 else (arc + size, arc)
            if arcs.room[ahead] > 0 and (arcs.room[back] > 0 or not free_only):
                mean = -abs(cost) / arcs.weight[ahead]
                if mean < least:
                    best, least = ahead, mean
    return best


@kernel
def extend(forest: Forest, arcs: Arcs, contracted: Array, extended: Array) -> int:
    """Writes the elementary cycle (8) into `extended`, and counts its arcs. They are those of
    `contracted`, given in order, and the tree paths between them, in no order."""
    size, length = len(forest.hidden), 0
    for index in range(len(contracted)):
        extended[length] = contracted[index]
        length += 1
        entry = signed(arcs.head[contracted[index]])
        leave = signed(arcs.tail[contracted[(index + 1) % len(contracted)]])
        while entry != leave:
            if forest.depth[entry] >= forest.depth[leave]:
                extended[length] = forest.up[entry]
                entry = signed(arcs.head[forest.up[entry]])
            else:
                extended[length] = (forest.up[leave] + size) % (2 * size)
                leave = signed(arcs.head[forest.up[leave]])
            length += 1
    return length
