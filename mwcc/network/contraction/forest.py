"""Kernels of the contraction: Sections 2.3 and 3 of Gauthier, Desrosiers and Lübbecke (2017).

A forest of hidden arcs gives each node a tree and a potential, by Procedure 1. The other residual
arcs then join trees, at their *rooted costs*. Each kernel takes O(n + m) time. A rooted cost is
that of a path or cycle of at most n arcs, which a `Flow` keeps within 64 bits.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.mwcc.c_types import (
    ConstFlags,
    ConstInts,
    ConstNodes,
    Flags,
    Float,
    Int,
    Ints,
    Nodes,
    Numbers,
)

NONE = cython.declare(Int, -1)


@cython.final
@cython.cclass
class Forest:
    """The hidden arcs of a residual network, as rooted trees that cover every node."""

    tail: ConstNodes
    head: ConstNodes
    cost: ConstInts
    room: ConstInts
    first: ConstInts
    """Where each node's residual arcs start in `by_tail`."""
    by_tail: ConstInts
    is_hidden: Flags
    """The set P."""
    tree_of: Ints
    """The node of the contracted network that each node belongs to."""
    order: Ints
    """The nodes, tree by tree, each after its parent."""
    up: Ints
    """The residual arc from each node to its parent."""
    depth: Ints
    to_root: Ints
    """The cost of the path to the root."""
    latest: Ints
    """Scratch: the latest contracted arc to enter each tree."""

    def __init__(self, arcs: Any, nodes: Int) -> None:
        self.tail, self.head, self.cost, self.room = arcs.tail, arcs.head, arcs.cost, arcs.room
        self.by_tail = by_tail = np.argsort(arcs.tail, kind="stable")
        self.first = np.searchsorted(arcs.tail[by_tail], np.arange(nodes + 1))
        self.is_hidden = np.zeros(len(arcs.tail) // 2, np.uint8)
        rows = np.zeros((6, nodes), np.int64)
        self.tree_of, self.order, self.up, self.depth, self.to_root, self.latest = rows

    @property
    def hidden(self) -> Any:
        return np.asarray(self.is_hidden).view(bool)

    @property
    def tree(self) -> Any:
        return np.asarray(self.tree_of)

    @property
    def potential(self) -> Any:
        return np.asarray(self.to_root)

    def grow(self, wanted: ConstFlags) -> Int:
        """Rewrites the forest to span the free arcs among those `wanted`, and counts its trees.
        An arc that would close a cycle stays visible: the coerced degeneracy of Section 3.1."""
        trees: Int = 0
        reached: Int = 0
        scanned: Int = 0
        with cython.nogil:
            self.is_hidden[:] = 0
            self.tree_of[:] = NONE
            for root in range(len(self.tree_of)):
                if self.tree_of[root] != NONE:
                    continue
                self.tree_of[root], self.up[root] = trees, NONE
                self.depth[root] = self.to_root[root] = 0
                self.order[reached] = root
                reached += 1
                while scanned < reached:  # breadth first, with `order` as the queue
                    node = self.order[scanned]
                    scanned += 1
                    for index in range(self.first[node], self.first[node + 1]):
                        down = self.by_tail[index]
                        up, child = self._twin(down), self.head[down]
                        is_free: cython.bint = min(self.room[down], self.room[up]) > 0
                        if wanted[min(down, up)] and self.tree_of[child] == NONE and is_free:
                            self.is_hidden[min(down, up)] = True
                            self.tree_of[child], self.up[child] = trees, up
                            self.depth[child] = self.depth[node] + 1
                            self.to_root[child] = self.to_root[node] + self.cost[up]
                            self.order[reached] = child
                            reached += 1
                trees += 1
        return trees

    def contract(
        self, weight: Numbers, last_policy: ConstInts, visible: Any, kept_weight: Numbers
    ) -> Int:
        """Writes the contracted network (7) into `visible`, and counts its arcs. Of parallel arcs
        of one weight it keeps the cheapest, and of loops the negative ones. A tree's policy goes
        where the `last_policy` arc of one of its nodes does."""
        kept_tail: Nodes = visible.arcs.tail
        kept_head: Nodes = visible.arcs.head
        kept_cost: Ints = visible.arcs.cost
        origin: Ints = visible.origin
        policy: Ints = visible.policy
        count: Int = 0
        with cython.nogil:
            policy[:] = NONE
            self.latest[:] = NONE
            for position in range(len(self.order)):
                node = self.order[position]
                tail = self.tree_of[node]
                for index in range(self.first[node], self.first[node + 1]):
                    arc = self.by_tail[index]
                    if self.room[arc] <= 0:
                        continue
                    head, cost = self.tree_of[self.head[arc]], self._rooted_cost(arc)
                    if head == tail and cost >= 0:
                        continue
                    slot = self.latest[head]
                    if slot == NONE or kept_tail[slot] != tail or kept_weight[slot] != weight[arc]:
                        slot = self.latest[head] = count  # no parallel arc of this weight yet
                        count += 1
                        kept_tail[slot], kept_head[slot] = tail, head
                        kept_weight[slot], kept_cost[slot], origin[slot] = weight[arc], cost, arc
                    elif cost < kept_cost[slot]:
                        kept_cost[slot], origin[slot] = cost, arc
                    if arc == last_policy[node]:
                        policy[tail] = slot
        return count

    def best_loop(self, weight: Numbers, free_only: cython.bint) -> Int:
        """The compatible residual arc (Definition 2) whose weighted rooted cost is most negative,
        or -1."""
        best: Int = NONE
        least: Float = 0.0
        with cython.nogil:
            for arc in range(len(self.is_hidden)):
                if self.tree_of[self.tail[arc]] == self.tree_of[self.head[arc]]:
                    ahead = arc if self._rooted_cost(arc) < 0 else self._twin(arc)
                    is_free: cython.bint = self.room[self._twin(ahead)] > 0
                    if self.room[ahead] > 0 and (is_free or not free_only):
                        mean = cython.cast(Float, self._rooted_cost(ahead)) / weight[ahead]
                        if mean < least:
                            best, least = ahead, mean
        return best

    def extend(self, contracted: ConstInts, extended: Ints) -> Int:
        """Writes the elementary cycle (8) into `extended`, and counts its arcs. They are those of
        `contracted`, given in order, and the tree paths between them, in no order."""
        length: Int = 0
        for index in range(len(contracted)):
            extended[length] = contracted[index]
            length += 1
            entry = self.head[contracted[index]]
            leave = self.tail[contracted[(index + 1) % len(contracted)]]
            while entry != leave:
                if self.depth[entry] >= self.depth[leave]:
                    extended[length] = self.up[entry]
                    entry = self.head[self.up[entry]]
                else:
                    extended[length] = self._twin(self.up[leave])
                    leave = self.head[self.up[leave]]
                length += 1
        return length

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _twin(self, arc: Int) -> Int:
        size: Int = len(self.is_hidden)
        return arc + size if arc < size else arc - size

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _rooted_cost(self, arc: Int) -> Int:
        return self.cost[arc] - self.to_root[self.tail[arc]] + self.to_root[self.head[arc]]
