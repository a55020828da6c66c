"""Passes over all arcs of a dense network. Each costs O(m), and stores nothing for each arc.

Costs become integers as they are read, so there is never a second copy of them.
"""

import numpy as np

from ...model.arrays import Array, Integers, Mask
from ...model.ends import AllPairs, Ends
from .sweep_kernel import Candidates, Rounding, reduce_matrix, round_all, sweep_list, sweep_matrix


def in_units(cost: Array, rounding: Rounding) -> Integers:
    units = np.empty(len(cost), np.int64)
    round_all(cost, rounding, units)
    return units


def best_arcs(
    ends: Ends,
    cost: Array,
    rounding: Rounding,
    potential: Integers,
    taken: Mask,
    quota: int,
    below: int,
) -> Integers:
    """Each node's `quota` arcs of least reduced cost, among those `below` it and not `taken`."""
    best = Candidates(len(potential), quota, below, taken.view(np.uint8))
    if isinstance(ends, AllPairs):
        sweep_matrix(ends.rows, cost, rounding, potential, best)
    else:
        sweep_list(ends.tail, ends.head, cost, rounding, potential, best)
    arcs = np.sort(best.arcs())
    return arcs[np.diff(arcs, prepend=-1) != 0]


def tightened(matrix: Array, rounding: Rounding, of_columns: Integers) -> Integers:
    """Potentials by row and then column reduction from those `of_columns`: no reduced cost is
    negative, and each node has one that is zero."""
    potential = np.empty(sum(matrix.shape), np.int64)
    reduce_matrix(matrix.ravel(), rounding, of_columns, potential)
    return potential
