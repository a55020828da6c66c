"""Step 1 of Cancel-and-Tighten: cancel cycles of admissible arcs until there is none.

An arc is admissible if it has room and a negative reduced cost. The step takes O(nm) by depth-first
search, and O(m log n) with dynamic trees (Goldberg and Tarjan, 1987, Figure 2). Both kernels can
stop after any cycle and go on from there.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.mwcc.c_types import ConstFloats, ConstNodes, Flags, Int, Ints

from ....model.arrays import LARGEST_INTEGER

NONE = cython.declare(Int, -1)
NO_VALUE = cython.declare(Int, LARGEST_INTEGER)
"""The value of a root, which is larger than any arc's."""
TREE_WORK = cython.declare(Int, 100)
"""The arcs that could be scanned in the time of a few tree operations. With more, limits
are checked sooner, at the price of more calls."""

TreeNode = cython.struct(
    left=Int,
    right=Int,
    up=Int,  # the parent in the splay tree, or else the node that the path hangs from
    value=Int,
    least=Int,  # of the values in the splay subtree
    count=Int,  # of the nodes in it
    pending=Int,  # a change of value that the children have yet to get
    trail=Int,  # scratch: the way back down from the top of a splay tree
)


@cython.final
@cython.cclass
class DynamicTrees:
    """Sleator and Tarjan's dynamic trees, as splay trees of paths: O(log n) amortised an operation.

    These are the operations of Goldberg and Tarjan's (1987) Figure 1. A node's value belongs to the
    arc to its parent. Each path is a splay tree with the end nearest the root leftmost. Every
    operation, even a query, rearranges the nodes.
    """

    nodes = cython.declare(TreeNode[::1])

    def __init__(self, nodes: Int) -> None:
        """Every node is a tree of its own."""
        alone = (NONE, NONE, NONE, NO_VALUE, NO_VALUE, 1, 0, NONE)
        self.nodes = np.full(nodes, np.array(alone, [("", np.int64)] * len(alone)))

    @cython.ccall
    @cython.nogil
    @cython.exceptval(check=False)
    def find_root(self, node: Int) -> Int:
        """Leaves the root atop its splay tree, with the rest of the path to its right."""
        self._expose(node)
        while self.nodes[node].left != NONE:
            node = self.nodes[node].left
        self._splay(node)
        return node

    @cython.ccall
    @cython.nogil
    @cython.exceptval(check=False)
    def find_value(self, node: Int) -> Int:
        """The value of the arc from `node` to its parent."""
        self._expose(node)
        return self.nodes[node].value

    @cython.ccall
    @cython.nogil
    @cython.exceptval(check=False)
    def find_depth(self, node: Int) -> Int:
        """The number of arcs from `node` to its root."""
        self._expose(node)
        return self.nodes[node].count - 1

    @cython.ccall
    @cython.nogil
    @cython.exceptval(check=False)
    def find_min(self, node: Int) -> Int:
        """The node of least value from `node` to its root; among equals, the one nearest it."""
        self._expose(node)
        least = self.nodes[node].least
        while True:
            self._push(node)
            left = self.nodes[node].left
            if left != NONE and self.nodes[left].least == least:
                node = left
            elif self.nodes[node].value == least:
                self._splay(node)
                return node
            else:
                node = self.nodes[node].right

    @cython.ccall
    @cython.nogil
    @cython.exceptval(check=False)
    def change_value(self, node: Int, change: Int) -> cython.void:
        """Adds `change` to every arc from `node` to its root."""
        root = self.find_root(node)
        self._add(self.nodes[root].right, change)
        self._gather(root)

    @cython.ccall
    @cython.nogil
    @cython.exceptval(check=False)
    def link(self, root: Int, parent: Int, value: Int) -> cython.void:
        """Hangs the tree of `root` from `parent`, which is in another tree."""
        self._expose(root)
        self._expose(parent)
        self.nodes[root].up = parent
        self.nodes[root].value = self.nodes[root].least = value

    @cython.ccall
    @cython.nogil
    @cython.exceptval(check=False)
    def cut(self, node: Int) -> Int:
        """Removes the arc from `node`, which is no root, to its parent. Returns its value."""
        value = self.find_value(node)
        self.nodes[self.nodes[node].left].up = NONE
        self.nodes[node].left, self.nodes[node].value = NONE, NO_VALUE
        self._gather(node)
        return value

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _expose(self, node: Int) -> cython.void:
        """Makes the path from `node` to its root one splay tree, with `node` on top."""
        below, top = NONE, node
        while top != NONE:
            self._splay(top)
            self.nodes[top].right = below
            self._gather(top)
            below, top = top, self.nodes[top].up
        self._splay(node)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _splay(self, node: Int) -> cython.void:
        """Rotates `node` to the top of its splay tree, once pending changes have come down."""
        top = node
        while not self._is_top(top):
            self.nodes[self.nodes[top].up].trail = top
            top = self.nodes[top].up
        while top != node:
            self._push(top)
            top = self.nodes[top].trail
        self._push(node)
        while not self._is_top(node):
            parent = self.nodes[node].up
            if not self._is_top(parent):
                straight: cython.bint = (self.nodes[parent].left == node) == (
                    self.nodes[self.nodes[parent].up].left == parent
                )
                self._rotate(parent if straight else node)
            self._rotate(node)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _rotate(self, node: Int) -> cython.void:
        """Lifts `node` above its parent. Neither has a pending change."""
        parent = self.nodes[node].up
        above = self.nodes[parent].up
        if above != NONE and self.nodes[above].left == parent:
            self.nodes[above].left = node
        elif above != NONE and self.nodes[above].right == parent:
            self.nodes[above].right = node
        if self.nodes[parent].left == node:
            moved = self.nodes[node].right
            self.nodes[parent].left, self.nodes[node].right = moved, parent
        else:
            moved = self.nodes[node].left
            self.nodes[parent].right, self.nodes[node].left = moved, parent
        if moved != NONE:
            self.nodes[moved].up = parent
        self.nodes[node].up, self.nodes[parent].up = above, node
        self._gather(parent)
        self._gather(node)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_top(self, node: Int) -> cython.bint:
        up = self.nodes[node].up
        return up == NONE or (self.nodes[up].left != node and self.nodes[up].right != node)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _add(self, node: Int, change: Int) -> cython.void:
        """Changes every value in the splay subtree of `node`: its own now, the others lazily."""
        if node != NONE:
            self.nodes[node].value += change
            self.nodes[node].least += change
            self.nodes[node].pending += change

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _push(self, node: Int) -> cython.void:
        """Hands the pending change of `node` to its children."""
        if self.nodes[node].pending:
            self._add(self.nodes[node].left, self.nodes[node].pending)
            self._add(self.nodes[node].right, self.nodes[node].pending)
            self.nodes[node].pending = 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _gather(self, node: Int) -> cython.void:
        """Recomputes `least` and `count` from the children."""
        left, right, least = self.nodes[node].left, self.nodes[node].right, self.nodes[node].value
        count: Int = 1
        if left != NONE:
            least, count = min(least, self.nodes[left].least), count + self.nodes[left].count
        if right != NONE:
            least, count = min(least, self.nodes[right].least), count + self.nodes[right].count
        self.nodes[node].least, self.nodes[node].count = least, count


@cython.final
@cython.cclass
class Sweep:
    """One cancel step. Its two kernels update the rooms of the graph."""

    first: ConstNodes
    head: ConstNodes
    twin: ConstNodes
    room: Ints
    reduced: ConstFloats

    current: Ints  # each node's first arc that may still be on an admissible cycle
    linked: Flags  # whether that arc is on the search path, or in a dynamic tree
    marked: Flags  # the nodes that are on no admissible cycle
    marked_count: Int
    # Those nodes as they were marked: every admissible arc leads to an earlier one.
    order = cython.declare(Ints, visibility="readonly")
    start: Int  # the node that searches start from
    path: Ints  # the nodes of the search path, from the start

    # What the last call did, and whether it stopped because it may cancel no more.
    cycles = cython.declare(Int, visibility="readonly")
    cycle_arcs = cython.declare(Int, visibility="readonly")
    is_out_of_steps = cython.declare(cython.bint, visibility="readonly")

    def __init__(self, graph: Any, reduced: ConstFloats) -> None:
        """`graph` is the residual `Graph`, and `reduced` holds its reduced costs."""
        nodes = len(graph.first) - 1
        self.first, self.head, self.twin = graph.first, graph.head, graph.twin
        self.room, self.reduced = graph.room, reduced
        self.current = graph.first[:nodes].astype(np.int64)
        self.linked, self.marked = np.zeros(nodes, np.uint8), np.zeros(nodes, np.uint8)
        self.order, self.path = np.empty(nodes, np.int64), np.empty(nodes, np.int64)

    def cancel_by_search(self, most: Int, budget: Int) -> bool:
        """Cancels up to `most` cycles, within the `budget`. True if no admissible cycle is left."""
        self.cycles, self.cycle_arcs, self.is_out_of_steps = 0, 0, False
        with cython.nogil:
            for node in range(len(self.linked)):
                self.linked[node] = False
            while self._find_start():
                if not self._search(most, budget):
                    break
        return self.start == len(self.marked)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _search(self, most: Int, budget: Int) -> cython.bint:
        """Searches from the start until that is marked. False if it must pause."""
        node = self.start
        depth: Int = 0
        self.path[0] = node
        while not self.marked[self.start]:
            arc = self._next_arc(node)
            if arc == NONE:  # a dead end: retreat
                self._mark(node)
                depth = max(depth - 1, 0)
                node = self.path[depth]
                self.linked[node] = False
                continue
            self.path[depth], self.linked[node] = node, True
            depth += 1
            node = self.head[arc]
            if self.linked[node]:  # the path has met itself
                if self.cycles == most:
                    self.is_out_of_steps = True
                    return False
                depth -= self._cancel_end_of_path(node, depth)
                if 4 * self.cycle_arcs > budget:
                    return False
        return True

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _cancel_end_of_path(self, first: Int, depth: Int) -> Int:
        """Cancels the cycle from `first` on, and takes it off the path. Returns its length."""
        begin = depth - 1
        amount = self.room[self.current[first]]
        while self.path[begin] != first:
            amount = min(amount, self.room[self.current[self.path[begin]]])
            begin -= 1
        for index in range(begin, depth):
            arc = self.current[self.path[index]]
            self._set_room(arc, self.room[arc] - amount)
            self.linked[self.path[index]] = False
        self.cycles += 1
        self.cycle_arcs += depth - begin
        return depth - begin

    def cancel_by_trees(self, trees: DynamicTrees, most: Int, budget: Int) -> bool:
        """The same by Steps 1b to 1f. Also updates `trees`, which end as single nodes again."""
        self.cycles, self.cycle_arcs, self.is_out_of_steps = 0, 0, False
        work: Int = 0
        with cython.nogil:
            while work <= budget and self._find_start():
                root = trees.find_root(self.start)
                arc = self._next_arc(root)
                if arc == NONE:
                    self._retract(trees, root)
                elif trees.find_root(self.head[arc]) != root:
                    trees.link(root, self.head[arc], self.room[arc])
                    self.linked[root] = True
                elif self.cycles == most:
                    self.is_out_of_steps = True
                    break
                else:
                    self._cancel_tree_path(trees, arc)
                work += TREE_WORK
            for node in range(len(self.linked)):
                if self.linked[node]:  # the trees alone know the room of their arcs
                    self._set_room(self.current[node], trees.find_value(node))
        return self.start == len(self.marked)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _cancel_tree_path(self, trees: DynamicTrees, arc: Int) -> cython.void:
        """Step 1e, for an `arc` from a root into its own tree."""
        node = self.head[arc]
        self.cycles += 1
        self.cycle_arcs += trees.find_depth(node) + 1
        amount = min(self.room[arc], trees.find_value(trees.find_min(node)))
        self._set_room(arc, self.room[arc] - amount)
        trees.change_value(node, -amount)
        while trees.find_value(trees.find_min(node)) == 0:
            self._unlink(trees, trees.find_min(node))

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _retract(self, trees: DynamicTrees, root: Int) -> cython.void:
        """Step 1f: marks `root` and cuts off its children."""
        self._mark(root)
        for arc in range(self.first[root], self.first[root + 1]):
            child = self.head[arc]
            if self.linked[child] and self.current[child] == self.twin[arc]:
                self._unlink(trees, child)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _unlink(self, trees: DynamicTrees, node: Int) -> cython.void:
        self._set_room(self.current[node], trees.cut(node))
        self.linked[node] = False

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _find_start(self) -> cython.bint:
        """Moves the start to an unmarked node. False if there is none."""
        while self.start < len(self.marked) and self.marked[self.start]:
            self.start += 1
        return self.start < len(self.marked)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _next_arc(self, node: Int) -> Int:
        """Moves the node's current arc to an admissible one with an unmarked head, if any."""
        for arc in range(self.current[node], self.first[node + 1]):
            if self.reduced[arc] < 0 and self.room[arc] > 0 and not self.marked[self.head[arc]]:
                self.current[node] = arc
                return arc
        return NONE

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _mark(self, node: Int) -> cython.void:
        self.marked[node] = True
        self.order[self.marked_count] = node
        self.marked_count += 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _set_room(self, arc: Int, room: Int) -> cython.void:
        self.room[self.twin[arc]] += self.room[arc] - room
        self.room[arc] = room
