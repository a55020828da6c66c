"""What one solve of a network leaves for the next: above all, the network simplex method's tree."""

from dataclasses import replace
from typing import NamedTuple

from ...model import Solution
from ...model.arrays import Array, Integers


class SpanningTree(NamedTuple):
    """Of a network of this `shape`."""

    shape: tuple[int, int]
    arcs: Integers | None = None
    """Each node's arc to its parent, or -1 if it hangs from the root. None if there is no tree."""
    duals: Array | None = None
    """Those that price its arcs at zero. The result may show others that are optimal too."""
    cold_work: int = 0
    """What it took to solve from no start."""


def with_tree(start: Solution, shape: tuple[int, int]) -> tuple[Solution, SpanningTree]:
    """`start` with the duals of its tree, and that tree. It is empty unless it has this `shape`."""
    tree = start.basis
    if not isinstance(tree, SpanningTree) or tree.shape != shape or start.x is None:
        return start, SpanningTree(shape)
    return start if tree.duals is None else replace(start, duals=tree.duals), tree
