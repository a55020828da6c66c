"""The pivots of the dual network simplex method, which repairs a tree after amounts have changed.

The tree's arcs carry whatever the nodes must send, even beyond their bounds. A pivot takes out one
that is beyond, which cuts off a subtree. The subtree's potentials move until an arc across the cut
has a reduced cost of zero, and that arc takes over. So reduced costs keep their signs. One that has
the wrong sign already counts as zero, and is left to the primal method.

The tree hangs from an extra root by artificial arcs, which carry the `excess` and should carry
none. A pivot costs the length of its cycle, and the arcs at the smaller side of the cut.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.mwcc.c_types import (
    ConstInts,
    ConstNodes,
    Flags,
    Float,
    Floats,
    Int,
    Ints,
    Nodes,
    StridedInts,
)

from ..core import conventions

NONE = cython.declare(Int, -1)
RANGE = cython.declare(Int, 2**60)
"""While potentials and violations stay within this, no sum overflows."""
BLOCK = cython.declare(Int, 200)
"""The violations that one pricing compares."""
SCAN_WORK = cython.declare(Int, conventions.SCAN_WORK)


@cython.final
@cython.cclass
class DualSimplex:
    """A tree for `flow`, whose `amount` and `excess` it updates.

    It has as many of `arcs` as close no cycle, in their order, and hangs from the nodes `tops`.
    """

    tail: ConstNodes
    head: ConstNodes
    cost: StridedInts
    capacity: StridedInts
    amount: Ints
    excess: Ints

    root: Int
    arc: Ints
    """The arc to a node's parent, or NONE for an artificial one."""
    parent: Ints
    child: Ints
    next_sibling: Ints
    previous_sibling: Ints
    size: Ints
    potential: Ints

    first: Nodes
    incident: Nodes
    neighbour: Nodes
    """From `first[v]` on, the arcs at v and their other ends. Arc a is 2a at its tail, and 2a + 1
    at its head."""
    side: Ints
    seen: Ints
    stamp: Int
    """The nodes of the latest walk. They are `seen` with the current `stamp`."""

    steepness: Floats
    """The violation of a node's arc over the size of its subtree, which is what a pivot costs."""
    violated: Ints
    is_listed: Flags
    cursor: Int
    listed = cython.declare(Int, visibility="readonly")
    """How many nodes are in `violated`. Some may have been repaired since."""

    is_blocked = cython.declare(cython.bint, visibility="readonly")
    """Whether a cut has no room for what must cross it, so that no flow is feasible."""
    is_out_of_range = cython.declare(cython.bint, visibility="readonly")
    pivots = cython.declare(Int, visibility="readonly")
    cycle_arcs = cython.declare(Int, visibility="readonly")
    work = cython.declare(Int, visibility="readonly")

    def __init__(self, flow: Any, arcs: ConstInts, tops: ConstInts) -> None:
        self.tail, self.head, self.cost = flow.tail, flow.head, flow.cost
        self.capacity, self.amount, self.excess = flow.capacity, flow.amount, flow.excess
        self.root = nodes = len(flow.excess)
        links = np.full((8, nodes + 1), -1, np.int64)
        self.arc, self.parent, self.child, self.next_sibling, self.previous_sibling = links[:5]
        self.side, self.seen, self.violated = links[5:]
        self.size, self.potential = np.ones(nodes + 1, np.int64), np.append(flow.potential, 0)
        self.steepness, self.is_listed = np.zeros(nodes + 1), np.zeros(nodes + 1, np.uint8)
        self.first = np.zeros(0, conventions.NODE)
        self._plant(arcs, tops)
        self.reprice()

    def tree(self) -> Any:
        """Each node's arc to its parent, or -1."""
        return np.array(self.arc[: self.root])

    def potentials(self) -> Any:
        return np.subtract(self.potential[: self.root], self.potential[self.root])

    def reprice(self) -> None:
        """Prices the tree's arcs at zero. The nodes that hang from the root keep their price."""
        with cython.nogil:
            for position in range(1, self._walk(self.root, NONE)):
                node = self.side[position]
                link = self.arc[node]
                if link != NONE:
                    step = self.cost[link] if self.tail[link] == node else -self.cost[link]
                    self._set_potential(node, self.potential[self.parent[node]] + step)

    def route(self) -> None:
        """Sends all excess up the tree, whatever the bounds."""
        with cython.nogil:
            for position in range(self._walk(self.root, NONE) - 1, 0, -1):
                node = self.side[position]
                sent: Int = 0
                if self.arc[node] != NONE:
                    sent, self.excess[node] = self.excess[node], 0
                    self.excess[self.parent[node]] += sent
                self._send_up(node, sent)

    def clip(self) -> None:
        """Brings the tree's arcs back within their bounds, which leaves some excess."""
        with cython.nogil:
            for node in range(self.root):
                if self.arc[node] != NONE:
                    surplus = self._violation(node)
                    self._send_up(node, -surplus)
                    self.excess[node] += surplus
                    self.excess[self.parent[node]] -= surplus

    def pivot_many(self, budget: Int) -> bool:
        """Pivots for about `budget` work. True if there is no pivot left to make."""
        if self.listed and not len(self.first):
            self._group_by_end()
        budget += self.work
        with cython.nogil:
            while self.listed and self.work < budget:
                if self.is_blocked or self.is_out_of_range:
                    break
                node = self._price()
                if node != NONE:
                    self._pivot(node)
        return not self.listed or self.is_blocked or self.is_out_of_range

    @cython.cfunc
    def _plant(self, arcs: ConstInts, tops: ConstInts) -> cython.void:
        """Picks a forest by Kruskal's rule, and then gives each leaf in turn its parent."""
        group: Ints = np.arange(self.root + 1, dtype=np.int64)
        degree: Ints = np.zeros(self.root + 1, np.int64)
        arc_sum: Ints = np.zeros(self.root + 1, np.int64)  # at a leaf, this is its one arc
        with cython.nogil:
            for index in range(len(tops)):
                group[tops[index]], degree[tops[index]] = self.root, 2  # so it is never a leaf
            for index in range(len(arcs)):
                link = arcs[index]
                tail, head = self.tail[link], self.head[link]
                one, other = _find(group, tail), _find(group, head)
                if one != other:
                    group[min(one, other)] = max(one, other)
                    degree[tail] += 1
                    degree[head] += 1
                    arc_sum[tail] += link
                    arc_sum[head] += link
            for start in range(self.root):
                node: Int = start
                while degree[node] == 1:
                    link = arc_sum[node]
                    above: Int = self.head[link] if self.tail[link] == node else self.tail[link]
                    self._attach(node, above, link)
                    self.size[above] += self.size[node]
                    degree[node] = 0
                    degree[above] -= 1
                    arc_sum[above] -= link
                    node = above
            for start in range(self.root):
                if self.parent[start] == NONE:
                    self._attach(start, self.root, NONE)
            self.size[self.root] = self.root + 1

    @cython.cfunc
    def _group_by_end(self) -> cython.void:
        first: Nodes = np.zeros(self.root + 1, conventions.NODE)
        incident: Nodes = np.empty(2 * len(self.tail), conventions.NODE)
        neighbour: Nodes = np.empty(2 * len(self.tail), conventions.NODE)
        with cython.nogil:
            for arc in range(len(self.tail)):
                first[self.tail[arc]] += 1
                first[self.head[arc]] += 1
            for node in range(self.root):
                first[node + 1] += first[node]
            for arc in range(len(self.tail)):
                tail, head = self.tail[arc], self.head[arc]
                first[tail] -= 1
                incident[first[tail]], neighbour[first[tail]] = 2 * arc, head
                first[head] -= 1
                incident[first[head]], neighbour[first[head]] = 2 * arc + 1, tail
        self.first, self.incident, self.neighbour = first, incident, neighbour

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _price(self) -> Int:
        """The steepest of the next block of violations. Strikes out those that are repaired."""
        best: Int = NONE
        steepest: Float = 0.0
        for _ in range(min(self.listed, BLOCK)):
            if self.cursor >= self.listed:
                self.cursor = 0
            node = self.violated[self.cursor]
            if self.steepness[node] == 0:
                self.listed -= 1
                self.violated[self.cursor] = self.violated[self.listed]
                self.is_listed[node] = False
                continue
            if self.steepness[node] > steepest:
                best, steepest = node, self.steepness[node]
            self.cursor += 1
        self.work += min(self.listed, BLOCK)
        return best

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _pivot(self, top: Int) -> cython.void:
        """Takes the arc above `top` out of the tree."""
        surplus = self._violation(top)
        is_smaller: cython.bint = 2 * self.size[top] <= self.root
        count = self._walk(top, NONE) if is_smaller else self._walk(self.root, top)
        sends: cython.bint = (surplus > 0) == is_smaller
        entering = self._ratio_test(count, sends, max(surplus, -surplus))
        if entering == NONE:
            self.is_blocked = True
            return
        inner, outer = self.tail[entering], self.head[entering]
        if (self.seen[inner] == self.stamp) != is_smaller:
            inner, outer = outer, inner
        self.amount[entering] += surplus if self.tail[entering] == inner else -surplus
        self._carry_over(self.parent[top], outer, surplus, self.size[top])
        self._reverse_stem(inner, top, outer, entering, surplus)
        self.pivots += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _ratio_test(self, count: Int, sends: cython.bint, enough: Int) -> Int:
        """The cheapest arc with room out of the `side` if that `sends`, or else into it. Of equals
        it is the widest, or the first with `enough` room at no cost. Moves the side's potentials by
        its reduced cost."""
        entering: Int = NONE
        step: Int = 4 * RANGE
        widest: Int = 0
        sign: Int = 1 if sends else -1
        for position in range(count):
            node = self.side[position]
            if node == self.root:
                continue
            for place in range(self.first[node], self.first[node + 1]):
                other = self.neighbour[place]
                if self.seen[other] == self.stamp:
                    continue
                self.work += SCAN_WORK
                link: Int = self.incident[place] >> 1
                rises: cython.bint = (self.incident[place] & 1) != sends
                reduced: Int = self.cost[link] if rises else -self.cost[link]
                reduced = max(reduced + sign * (self.potential[other] - self.potential[node]), 0)
                if reduced <= step:
                    room = self.capacity[link] - self.amount[link] if rises else self.amount[link]
                    if room > 0 and (reduced < step or room > widest):
                        entering, step, widest = link, reduced, room
            self.work += self.first[node + 1] - self.first[node]
            if step == 0 and widest >= enough:
                break
        self.work += SCAN_WORK * count
        if entering != NONE and step > 0:
            for position in range(count):
                node = self.side[position]
                self._set_potential(node, self.potential[node] + sign * step)
        return entering

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _carry_over(self, old: Int, new: Int, surplus: Int, size: Int) -> cython.void:
        """A subtree of this `size` is to send its `surplus` up from `new` in place of `old`."""
        while old != new:
            if self.size[old] < self.size[new]:
                self.size[old] -= size
                self._send_up(old, -surplus)
                old = self.parent[old]
            else:
                self.size[new] += size
                self._send_up(new, surplus)
                new = self.parent[new]
            self.cycle_arcs += 1
            self.work += SCAN_WORK

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _reverse_stem(
        self, node: Int, top: Int, above: Int, link: Int, surplus: Int
    ) -> cython.void:
        """Hangs `node` from `above` by `link`, and each of its ancestors up to `top` from the one
        that was its child. The `surplus` then comes their way."""
        total: Int = self.size[top]
        left_behind: Int = 0
        while above != top:
            parent, former, size = self.parent[node], self.arc[node], self.size[node]
            self._send_up(node, -surplus)
            self._detach(node)
            self._attach(node, above, link)
            self.size[node] = total - left_behind
            self._note(node)
            node, above, link, left_behind = parent, node, former, size
            self.cycle_arcs += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _walk(self, top: Int, skipped: Int) -> Int:
        """Lists in `side` the subtree of `top` without that of `skipped`, parents first."""
        self.stamp += 1
        self.side[0] = top
        count: Int = 1
        position: Int = 0
        while position < count:
            self.seen[self.side[position]] = self.stamp
            node = self.child[self.side[position]]
            while node != NONE:
                if node != skipped:
                    self.side[count] = node
                    count += 1
                node = self.next_sibling[node]
            position += 1
        return count

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _violation(self, node: Int) -> Int:
        """What `node` sends to its parent beyond the bounds of their arc."""
        link = self.arc[node]
        if link == NONE:
            return self.excess[node]
        beyond: Int = self.amount[link] - min(max(self.amount[link], 0), self.capacity[link])
        return beyond if self.tail[link] == node else -beyond

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _send_up(self, node: Int, sent: Int) -> cython.void:
        link = self.arc[node]
        if link == NONE:
            self.excess[node] += sent
        else:
            self.amount[link] += sent if self.tail[link] == node else -sent
        self._note(node)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _note(self, node: Int) -> cython.void:
        """Brings the pricing up to date with the arc above `node`."""
        violation: Float = self._violation(node)
        self.steepness[node] = 0
        if violation != 0:
            self.steepness[node] = abs(violation) / self.size[node]
            self.is_out_of_range |= abs(violation) > RANGE
            if not self.is_listed[node]:
                self.violated[self.listed], self.is_listed[node] = node, True
                self.listed += 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _set_potential(self, node: Int, potential: Int) -> cython.void:
        self.potential[node] = potential
        self.is_out_of_range |= not -RANGE <= potential <= RANGE

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _attach(self, node: Int, above: Int, link: Int) -> cython.void:
        self.parent[node], self.arc[node] = above, link
        self.next_sibling[node], self.previous_sibling[node] = self.child[above], NONE
        if self.child[above] != NONE:
            self.previous_sibling[self.child[above]] = node
        self.child[above] = node

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _detach(self, node: Int) -> cython.void:
        before, after = self.previous_sibling[node], self.next_sibling[node]
        if before == NONE:
            self.child[self.parent[node]] = after
        else:
            self.next_sibling[before] = after
        if after != NONE:
            self.previous_sibling[after] = before


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _find(group: Ints, node: Int) -> Int:
    """The node that stands for the group of `node`. Halves the way there."""
    while group[node] != node:
        group[node] = group[group[node]]
        node = group[node]
    return node


def count_gaining(flow: Any) -> Int:
    """The arcs of `flow` whose reduced cost has the wrong sign."""
    tail: ConstNodes = flow.tail
    head: ConstNodes = flow.head
    cost: StridedInts = flow.cost
    capacity: StridedInts = flow.capacity
    amount: ConstInts = flow.amount
    potential: ConstInts = flow.potential
    count: Int = 0
    with cython.nogil:
        for arc in range(len(tail)):
            reduced: Int = cost[arc] - potential[tail[arc]] + potential[head[arc]]
            count += (reduced < 0) & (amount[arc] < capacity[arc])
            count += (reduced > 0) & (amount[arc] > 0)
    return count
