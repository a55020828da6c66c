"""Sleator and Tarjan's dynamic trees, as splay trees of paths: O(log n) amortised an operation.

These are the operations of Goldberg and Tarjan's (1987) Figure 1. A forest is an array of records,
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


def new_forest(nodes: int) -> Array:
    """Every node is a tree of its own. A root's value is larger than any arc's."""
    alone = (NONE, NONE, NONE, LARGEST_INTEGER, LARGEST_INTEGER, 1, 0, NONE)
    return np.full(nodes, np.array(alone, _RECORD))


@kernel
def find_root(forest: Array, node: int) -> int:
    """Leaves the root atop its splay tree, with the rest of the path from `node` to its right."""
    _expose(forest, node)
    while forest[node].left != NONE:
        node = forest[node].left
    _splay(forest, node)
    return node


@kernel
def find_value(forest: Array, node: int) -> int:
    _expose(forest, node)
    return forest[node].value


@kernel
def find_depth(forest: Array, node: int) -> int:
    _expose(forest, node)
    return forest[node].count - 1


@kernel
def find_min(forest: Array, node: int) -> int:
    """The node of least value from `node` to its root; among equals, the nearest to the root."""
    _expose(forest, node)
    least = forest[node].least
    while True:
        _push(forest, node)
        left = forest[node].left
        if left != NONE and forest[left].least == least:
            node = left
        elif forest[node].value == least:
            _splay(forest, node)
            return node
        else:
            node = forest[node].right


@kernel
def change_value(forest: Array, node: int, change: int) -> None:
    """Adds `change` to every arc from `node` to its root."""
    root = find_root(forest, node)
    _add(forest, forest[root].right, change)
    _gather(forest, root)


@kernel
def link(forest: Array, root: int, parent: int, value: int) -> None:
    """Hangs the tree of `root` from `parent`, which is in another tree."""
    _expose(forest, root)
    _expose(forest, parent)
    forest[root].up, forest[root].value, forest[root].least = parent, value, value


@kernel
def cut(forest: Array, node: int) -> int:
    """Removes the arc from `node`, which is no root, to its parent. Returns its value."""
    value = find_value(forest, node)
    forest[forest[node].left].up = NONE
    forest[node].left, forest[node].value = NONE, LARGEST_INTEGER
    _gather(forest, node)
    return value


@kernel
def _expose(forest: Array, node: int) -> None:
    """Makes the path from `node` to its root one splay tree, with `node` on top."""
    below, top = signed(NONE), node
    while top != NONE:
        _splay(forest, top)
        forest[top].right = below
        _gather(forest, top)
        below, top = top, forest[top].up
    _splay(forest, node)


@kernel
def _splay(forest: Array, node: int) -> None:
    top = node
    while not _is_top(forest, top):
        forest[forest[top].up].trail = top
        top = forest[top].up
    while top != node:
        _push(forest, top)
        top = forest[top].trail
    _push(forest, node)
    while not _is_top(forest, node):
        parent = forest[node].up
        if not _is_top(forest, parent):
            straight = (forest[parent].left == node) == (forest[forest[parent].up].left == parent)
            _rotate(forest, parent if straight else node)
        _rotate(forest, node)


@kernel
def _rotate(forest: Array, node: int) -> None:
    """Lifts `node` above its parent. Neither has a pending change."""
    parent = forest[node].up
    above = forest[parent].up
    if above != NONE and forest[above].left == parent:
        forest[above].left = node
    elif above != NONE and forest[above].right == parent:
        forest[above].right = node
    if forest[parent].left == node:
        moved = forest[node].right
        forest[parent].left, forest[node].right = moved, parent
    else:
        moved = forest[node].left
        forest[parent].right, forest[node].left = moved, parent
    if moved != NONE:
        forest[moved].up = parent
    forest[node].up, forest[parent].up = above, node
    _gather(forest, parent)
    _gather(forest, node)


@kernel
def _is_top(forest: Array, node: int) -> bool:
    up = forest[node].up
    return up == NONE or (forest[up].left != node and forest[up].right != node)


@kernel
def _add(forest: Array, node: int, change: int) -> None:
    if node != NONE:
        forest[node].value += change
        forest[node].least += change
        forest[node].pending += change


@kernel
def _push(forest: Array, node: int) -> None:
    if forest[node].pending:
        _add(forest, forest[node].left, forest[node].pending)
        _add(forest, forest[node].right, forest[node].pending)
        forest[node].pending = 0


@kernel
def _gather(forest: Array, node: int) -> None:
    least, count = forest[node].value, 1
    for child in (forest[node].left, forest[node].right):
        if child != NONE:
            least, count = min(least, forest[child].least), count + forest[child].count
    forest[node].least, forest[node].count = least, count
