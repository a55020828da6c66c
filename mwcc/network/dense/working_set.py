"""The arcs that network simplex sees, and how more are chosen. All of it is in integers."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...engine import Context
from ...model.arrays import LARGEST_INTEGER, Array, Integers
from ...model.ends import Ends
from ..conversion.rounded_costs import sample_of
from ..core.compilation import NODE
from ..core.flow import Flow
from ..simplex.method import NetworkSimplex
from .sweep import best_arcs, in_units
from .sweep_kernel import Rounding

FIRST_QUOTA, QUOTA = 8, 4
"""The arcs that each node brings at first, and in a later round. More of them mean fewer sweeps,
but costlier pivots."""
FEW_ARCS_A_NODE = 24
"""With no more, all arcs are in the set from the start."""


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
        return len(self.cost) <= FEW_ARCS_A_NODE * len(self.supply)

    def columns(self, arcs: Integers) -> tuple[Array, Array, Integers, Integers]:
        """The tails, heads, costs and capacities of `arcs`."""
        tail, head = self.ends.of(arcs)
        cost = in_units(self.cost[arcs], self.rounding)
        return tail.astype(NODE), head.astype(NODE), cost, self.capacity(arcs)


class WorkingSet:
    """Network simplex on `arcs`, which are at first the best by the estimate `potential`.

    `start` has arcs that carry flow from the beginning, and their amounts. `closed` marks arcs that
    can carry none.
    """

    def __init__(
        self,
        dense: DenseFlow,
        context: Context,
        potential: Integers,
        start: tuple[Integers, Integers] | None = None,
        closed: Array | None = None,
    ) -> None:
        self._dense = dense
        self._is_whole = dense.is_small and start is None and closed is None
        if self._is_whole:
            self.arcs = np.arange(len(dense.cost))
        else:
            self._taken = np.zeros(len(dense.cost), bool) if closed is None else closed.copy()
            if start is not None:
                self._taken[start[0]] = True
            self.arcs = self._take(potential, FIRST_QUOTA, LARGEST_INTEGER)
        amount, excess = np.zeros(len(self.arcs), np.int64), dense.supply.copy()
        if start is not None:
            self.arcs, amount = np.append(self.arcs, start[0]), np.append(amount, start[1])
            tail, head = dense.ends.of(start[0])
            np.subtract.at(excess, tail, start[1])
            np.add.at(excess, head, start[1])
        self.flow = Flow(*dense.columns(self.arcs), amount, excess, potential, start is not None)
        self.simplex = NetworkSimplex(self.flow, context, int(dense.rounding.cap))

    def reduced_costs(self, potential: Integers, arcs: Integers | slice = slice(None)) -> Integers:
        flow = self.flow
        return flow.cost[arcs] - potential.take(flow.tail[arcs]) + potential.take(flow.head[arcs])

    def sampled_reduced_costs(self, potential: Integers) -> Integers:
        """Of a few arcs, inside the set or not."""
        sample = sample_of(len(self._dense.cost))
        if self._is_whole:
            return self.reduced_costs(potential, sample)
        tail, head, cost, _ = self._dense.columns(sample)
        return cost - potential[tail] + potential[head]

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

    def _take(self, potential: Integers, quota: int, below: int) -> Integers:
        ends, cost, rounding = self._dense[:3]
        arcs = best_arcs(ends, cost, rounding, potential, self._taken, quota, below)
        self._taken[arcs] = True
        return arcs
