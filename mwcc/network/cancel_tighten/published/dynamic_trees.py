"""Sleator and Tarjan's dynamic trees, as splay trees of paths: O(log n) amortised an operation.

These are the operations of Goldberg and Tarjan's (1987) Figure 1. `trees` is an array of records,
one for each node, and a node's value belongs to the arc to its parent. Each path is a splay tree
with the end nearest the root leftmost. Every operation, even a query, rearranges the records.
"""

import numpy as np

from ....model.arrays import LARGEST_INTEGER, Array
from ...core.compilation import kernel, signed

NONE = -1

_RECORD = np.dtype(
    [
        ("left", np.int64),
        ("right", np.int64),
        ("up", np.int64),  # the parent in the splay tree, or else the node that the path hangs from
        ("value", np.int64),
        ("least", np.int64),  # of the values in the splay subtree
        ("count", np.int64),  # of the nodes in it
        ("pending", np.int64),  # a change of value that the children have yet to get
        ("trail", np.int64),  # scratch: the way back down from the top of a splay tree
    ]
)


def new_trees(nodes: int) -> Array:
    """Every node is a tree of its own. A root's value is larger than any arc's."""
    alone = (NONE, NONE, NONE, LARGEST_INTEGER, LARGEST_INTEGER, 1, 0, NONE)
    return np.full(nodes, np.array(alone, _RECORD))


@kernel
def find_root(trees: Array, node: int) -> int:
    """Leaves the root atop its splay tree, with the rest of the path from `node` to its right."""
    _expose(trees, node)
    while trees[node].left != NONE:
        node = trees[node].left
    _splay(trees, node)
    return node


@kernel
def find_value(trees: Array, node: int) -> int:
    """The value of the arc from `node` to its parent."""
    _expose(trees, node)
    return trees[node].value


@kernel
def find_depth(trees: Array, node: int) -> int:
    """The number of arcs from `node` to its root."""
    _expose(trees, node)
    return trees[node].count - 1


@kernel
def find_min(trees: Array, node: int) -> int:
    """The node of least value from `node` to its root; among equals, the nearest to the root."""
    _expose(trees, node)
    least = trees[node].least
    while True:
        _push(trees, node)
        left = trees[node].left
        if left != NONE and trees[left].least == least:
            node = left
        elif trees[node].value == least:
            _splay(trees, node)
            return node
        else:
            node = trees[node].right


@kernel
def change_value(trees: Array, node: int, change: int) -> None:
    """Adds `change` to every arc from `node` to its root."""
    root = find_root(trees, node)
    _add(trees, trees[root].right, change)
    _gather(trees, root)


@kernel
def link(trees: Array, root: int, parent: int, value: int) -> None:
    """Hangs the tree of `root` from `parent`, which is in another tree."""
    _expose(trees, root)
    _expose(trees, parent)
    trees[root].up = parent
    trees[root].value = trees[root].least = value


@kernel
def cut(trees: Array, node: int) -> int:
    """Removes the arc from `node`, which is no root, to its parent. Returns its value."""
    value = find_value(trees, node)
    trees[trees[node].left].up = NONE
    trees[node].left, trees[node].value = NONE, LARGEST_INTEGER
    _gather(trees, node)
    return value


@kernel
def _expose(trees: Array, node: int) -> None:
    """Makes the path from `node` to its root one splay tree, with `node` on top."""
    below, top = signed(NONE), node
    while top != NONE:
        _splay(trees, top)
        trees[top].right = below
        _gather(trees, top)
        below, top = top, trees[top].up
    _splay(trees, node)


@kernel
def _splay(trees: Array, node: int) -> None:
    """Rotates `node` to the top of its splay tree, once pending changes have come down to it."""
    top = node
    while not _is_top(trees, top):
        trees[trees[top].up].trail = top
        top = trees[top].up
    while top != node:
        _push(trees, top)
        top = trees[top].trail
    _push(trees, node)
    while not _is_top(trees, node):
        parent = trees[node].up
        if not _is_top(trees, parent):
            straight = (trees[parent].left == node) == (trees[trees[parent].up].left == parent)
            _rotate(trees, parent if straight else node)
        _rotate(trees, node)


@kernel
def _rotate(trees: Array, node: int) -> None:
    """Lifts `node` above its parent. Neither has a pending change."""
    parent = trees[node].up
    above = trees[parent].up
    if above != NONE and trees[above].left == parent:
        trees[above].left = node
    elif above != NONE and trees[above].right == parent:
        trees[above].right = node
    if trees[parent].left == node:
        moved = trees[node].right
        trees[parent].left, trees[node].right = moved, parent
    else:
        moved = trees[node].left
        trees[parent].right, trees[node].left = moved, parent
    if moved != NONE:
        trees[moved].up = parent
    trees[node].up, trees[parent].up = above, node
    _gather(trees, parent)
    _gather(trees, node)


@kernel
def _is_top(trees: Array, node: int) -> bool:
    up = trees[node].up
    return up == NONE or (trees[up].left != node and trees[up].right != node)


@kernel
def _add(trees: Array, node: int, change: int) -> None:
    """Changes every value in the splay subtree of `node`: its own now, the others lazily."""
    if node != NONE:
        trees[node].value += change
        trees[node].least += change
        trees[node].pending += change


@kernel
def _push(trees: Array, node: int) -> None:
    """Hands the pending change of `node` to its children."""
    if trees[node].pending:
        _add(trees, trees[node].left, trees[node].pending)
        _add(trees, trees[node].right, trees[node].pending)
        trees[node].pending = 0


@kernel
def _gather(trees: Array, node: int) -> None:
    """Recomputes `least` and `count` from the children."""
    least, count = trees[node].value, 1
    for child in (trees[node].left, trees[node].right):
        if child != NONE:
            least = min(least, trees[child].least)
            count += trees[child].count
    trees[node].least, trees[node].count = least, count
