"""The arcs that network simplex sees, and how more are chosen. All of it is in integers."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...engine import Context
from ...model.arrays import LARGEST_INTEGER, Array, Integers
from ...model.ends import AllPairs, Ends
from ..conversion.rounded_costs import SCATTERED, sample_of
from ..core.conventions import NODE
from ..core.flow import Flow
from ..core.tree import SpanningTree
from ..simplex.method import NetworkSimplex
from ..simplex.restart import likely_cold_work, restart
from .sweep import best_arcs, in_units
from .sweep_kernel import Rounding, count_far_from_ties

FIRST_QUOTA, QUOTA = 8, 4
"""The arcs that each node brings at first, and in a later round. More of them mean fewer sweeps,
but costlier pivots."""
FEW_ARCS_A_NODE = 24
"""With no more, all arcs are in the set from the start."""
FEW_ARCS = 10_000
"""Nor do so few in all repay the set-up of a round."""


class DenseFlow(NamedTuple):
    """An integer flow problem whose arcs are converted only when they are needed."""

    ends: Ends
    cost: Array
    rounding: Rounding
    supply: Integers
    capacity: Callable[[Integers], Integers]
    """Of the given arcs."""

    @property
    def is_small(self) -> bool:
        return len(self.cost) <= max(FEW_ARCS, FEW_ARCS_A_NODE * len(self.supply))

    def columns(self, arcs: Integers) -> tuple[Array, Array, Integers, Integers]:
        """The tails, heads, costs and capacities of `arcs`."""
        tail, head = self.ends.of(arcs)
        cost = in_units(self.cost[arcs], self.rounding)
        return tail.astype(NODE), head.astype(NODE), cost, self.capacity(arcs)

    def all_columns(self, arcs: Integers) -> tuple[Array, Array, Integers, Integers]:
        """The same, if `arcs` are all of them in order."""
        ends = self.ends
        if not isinstance(ends, AllPairs) or len(arcs) > FEW_ARCS:
            return self.columns(arcs)
        tail, head = _ends_of_pairs(ends.rows, ends.columns)
        return tail.copy(), head.copy(), in_units(self.cost, self.rounding), self.capacity(arcs)


@lru_cache(maxsize=16)
def _ends_of_pairs(rows: int, columns: int) -> tuple[Array, Array]:
    """Small problems tend to come by the thousand, in one shape."""
    pairs = AllPairs(rows, columns)
    return pairs.tail.astype(NODE), pairs.head.astype(NODE)


class WorkingSet:
    """Network simplex on `arcs`, which are at first the best by the estimate `potential`.

    `start` has arcs that carry flow from the beginning, and their amounts. `closed` marks arcs that
    can carry none. A start that was an optimum comes with its `earlier` tree, and may raise
    `UselessStart`.
    """

    def __init__(
        self,
        dense: DenseFlow,
        context: Context,
        potential: Integers,
        start: tuple[Integers, Integers] | None = None,
        closed: Array | None = None,
        earlier: SpanningTree | None = None,
    ) -> None:
        self._dense, tree = dense, None if earlier is None else earlier.arcs
        self._is_whole = dense.is_small and start is None and closed is None
        if self._is_whole:
            self.arcs = np.arange(len(dense.cost))
        else:
            self._taken = np.zeros(len(dense.cost), bool) if closed is None else closed.copy()
            if start is not None:
                self._taken[start[0]] = True
            if start is not None and tree is not None:
                empty = tree[(tree >= 0) & ~self._taken[tree]]
                self._taken[empty] = True
                start = np.append(start[0], empty), np.append(start[1], np.zeros_like(empty))
            self.arcs = self._take(potential, QUOTA if earlier else FIRST_QUOTA, LARGEST_INTEGER)
        amount, excess = np.zeros(len(self.arcs), np.int64), dense.supply.copy()
        if start is not None:
            self.arcs, amount = np.append(self.arcs, start[0]), np.append(amount, start[1])
            tail, head = dense.ends.of(start[0])
            np.subtract.at(excess, tail, start[1])
            np.add.at(excess, head, start[1])
        columns = dense.all_columns(self.arcs) if self._is_whole else dense.columns(self.arcs)
        self.flow = Flow(*columns, amount, excess, potential, start is not None)
        if tree is not None:
            self.flow.tree = self._places(tree)
        self.dual_pivots = None
        if earlier is not None:
            self.dual_pivots = restart(self.flow, context.limits, likely_cold_work(earlier))
        self.simplex = NetworkSimplex(self.flow, context, int(dense.rounding.cap))

    def tree(self) -> Integers:
        """Each node's arc to its parent, among all arcs, or -1."""
        return np.append(self.arcs, -1)[self.simplex.tree()]

    def reduced_costs(self, potential: Integers) -> Integers:
        flow = self.flow
        return flow.cost - potential.take(flow.tail) + potential.take(flow.head)

    def share_far_from_ties(self, potential: Integers, distance: int) -> float:
        """The share of a few arcs, inside the set or not, whose reduced cost is that far from 0."""
        if self._is_whole:
            columns, sample = (self.flow.tail, self.flow.head, self.flow.cost), SCATTERED
        else:
            columns = self._dense.columns(sample_of(len(self._dense.cost)))[:3]
            sample = np.arange(len(SCATTERED))
        return count_far_from_ties(*columns, potential, sample, distance) / len(sample)

    def extend(self, below: int = 0) -> bool:
        """Add arcs of reduced cost `below` this. False if there are none outside the set."""
        if self._is_whole:
            return False
        # Tight capacities spread the flow over many arcs, so a large set grows in proportion.
        quota = max(QUOTA, len(self.arcs) // (8 * len(self._dense.supply)))
        new = self._take(self.simplex.potentials(), quota, below)
        if len(new):
            self.arcs = np.append(self.arcs, new)
            self.simplex.add_arcs(*self._dense.columns(new))
        return len(new) > 0

    def _places(self, arcs: Integers) -> Integers:
        """Where `arcs` are in the set, or -1."""
        order = np.argsort(self.arcs, kind="stable")
        places = np.append(order, -1)[self.arcs[order].searchsorted(arcs)]
        return np.where(np.append(self.arcs, -1)[places] == arcs, places, -1)

    def _take(self, potential: Integers, quota: int, below: int) -> Integers:
        ends, cost, rounding = self._dense[:3]
        arcs = best_arcs(ends, cost, rounding, potential, self._taken, quota, below)
        self._taken[arcs] = True
        return arcs
