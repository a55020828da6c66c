"""Finds the units in which every pair of coefficients is a number and its negative.

A pair belongs to an edge between two nodes: the two rows of a column for a network, and the two
columns of a row for its dual. A spanning forest fixes the units, and the other edges test them.
Cost: O(edges), and O(nodes log depth) for the products along the forest.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..model.arrays import Floats, Integers
from .numbers import MISMATCH

WIDEST_RANGE = 1e9
"""No product of ratios may exceed this or its inverse. A long chain with a loss at each link is a
network in some units too, but its flows would not fit into 64 bits."""


class Pairs(NamedTuple):
    """Edge k has the coefficient `at_first[k]` at node `first[k]`, and likewise at its second."""

    first: Integers
    second: Integers
    at_first: Floats
    at_second: Floats


class Units(NamedTuple):
    of_node: Floats
    """Signed numbers to divide each node's coefficients by."""
    are_products: bool
    """Whether they are products of ratios, with an arbitrary common factor and more rounding."""


def opposing_units(pairs: Pairs, nodes: int) -> Units | None:
    """Units in which each edge's two coefficients add up to zero, or None if there are none."""
    first, second, at_first, at_second = pairs
    sizes = np.ones(nodes)
    is_even = bool((np.abs(at_first) == np.abs(at_second)).all())
    if not is_even:
        sizes[first], sizes[second] = np.abs(at_first), np.abs(at_second)
        is_even = bool(
            (sizes[first] == np.abs(at_first)).all() and (sizes[second] == np.abs(at_second)).all()
        )
    if is_even:
        ratio = np.where((at_first > 0) == (at_second > 0), -1.0, 1.0)
    else:
        sizes, ratio = np.ones(nodes), -at_second / at_first
    if (ratio == 1).all():
        return Units(sizes, are_products=False)
    units = _along_a_forest(first, second, ratio, nodes)
    if not np.abs(np.log(np.abs(units))).max() <= np.log(WIDEST_RANGE):
        return None
    if not np.abs(units[first] * ratio / units[second] - 1).max() <= MISMATCH:
        return None
    return Units(sizes * units, are_products=not is_even)


def _along_a_forest(first: Integers, second: Integers, ratio: Floats, nodes: int) -> Floats:
    """Units that grow by `ratio` from first to second on each edge of a spanning forest."""
    parent = _breadth_first_forest(first, second, nodes)
    units = np.ones(nodes + 1)
    upward = np.flatnonzero(parent[first] == second)
    units[first[upward]] = 1 / ratio[upward]
    downward = np.flatnonzero(parent[second] == first)
    units[second[downward]] = ratio[downward]
    while (parent != nodes).any():  # each round doubles the length of the paths multiplied out
        units *= units[parent]
        parent = parent[parent]
    return units[:nodes]


def _breadth_first_forest(first: Integers, second: Integers, nodes: int) -> Integers:
    """Each node's parent. One more node is the parent of all roots, and of itself."""
    from scipy.sparse import csgraph  # slow to load, and seldom needed

    shape = nodes + 1, nodes + 1
    graph = sparse.csr_array((np.ones(len(first)), (first, second)), shape)
    count, component = csgraph.connected_components(graph, directed=False)
    roots = np.empty(count, graph.indices.dtype)
    roots[component] = np.arange(nodes + 1)
    indices, starts = np.append(graph.indices, roots), graph.indptr.copy()
    starts[-1] += count
    graph = sparse.csr_array((np.ones(len(indices)), indices, starts), shape)
    parent = csgraph.breadth_first_order(graph, nodes, directed=False)[1]
    parent[nodes] = nodes
    return parent
