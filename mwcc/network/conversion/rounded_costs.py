"""Real costs as integers, in ever finer units.

Each cost is cut to whole units, and its remainder is kept. A round's reduced costs, with the next
digits of the remainders, are the next round's costs. If none gains more than ε, then an arc that
costs over nε is in no negative cycle. So costs are capped there, and the digits are spent on the
others. Those are floats without rounding error: no digit is lost from one unit to the next.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...model.arrays import Array, Floats, Integers, Mask, largest, least
from ..core.dijkstra import highest_potentials
from ..core.flow import Flow
from .components import has_cycle
from .units import SMALLEST_FLOAT, binary_unit, fitting_unit, most_cost

WIDE_DUALS = 2.0**24
"""Duals of this many times a cost leave it less than nine digits of a float."""
SCATTERED = np.arange(32) ** 3 * (2**31 - 1) // 7
"""Positions that follow no row, column or diagonal of a matrix."""


class RoundedCosts:
    """Gives a feasible `flow` its first costs. `lean` is added to each round's, in units."""

    def __init__(self, cost: Floats, flow: Flow, lean: Integers | None) -> None:
        self._cost, self._lean = cost, lean
        self._least_cost = _least_size(cost)
        self._nodes = len(flow.excess)
        self.reduced = np.zeros(len(cost))
        """The reduced costs without the remainders: those for which the flow is optimal."""
        self._rest = cost
        self.potential = np.zeros(self._nodes)
        """The sum over the rounds that have ended."""
        scale = self._scale(cost, _most_gain(cost, flow))
        self.unit = fitting_unit(cost[np.abs(cost) <= scale], scale, most_cost(self._nodes))
        self._take_digits(flow, scale)

    def end_round(self, flow: Flow, potential: Integers, terms: Callable[[], Floats]) -> None:
        """Take in optimal potentials. Those of nodes with large `terms` are kept near zero."""
        unit, potential = self.unit, highest_potentials(flow, potential, 0)
        if self.dwarf_a_cost(unit.value(potential)):
            potential = _centred(flow, potential, terms())
        tension = potential[flow.tail] - potential[flow.head]
        self.reduced = unit.value(flow.cost - tension) + self._beyond_cap
        self.potential = self.potential + unit.value(potential)

    @property
    def is_capped(self) -> bool:
        return bool(self._beyond_cap.any())

    def dwarf_a_cost(self, potentials: Floats) -> bool:
        return bool(largest(potentials) > WIDE_DUALS * self._least_cost)

    def error(self) -> float:
        """The most by which a reduced cost may have the wrong sign."""
        error = largest(self._rest[self.reduced == 0])
        return float(error if self._lean is None else max(error, self.unit.size))

    def is_harmless(self, flow: Flow, can_rise: Mask, can_fall: Mask, share: float) -> bool:
        """Whether the remainders cannot change the flow, or else only break ties: they are at most
        this `share` of each cost that they could tip, and of a typical reduced cost.
        With a `share` of zero, there must be no remainders."""
        error = self.error()
        if not error or self.unit.size == SMALLEST_FLOAT:
            return True
        if not share:
            return False
        near = np.flatnonzero(np.abs(self.reduced) <= (self._nodes + 1) * self.unit.size)
        sample = self.reduced[sample_of(len(self.reduced))]
        typical = typical_size(sample) if self._lean is None else math.inf
        if error <= share * min(_least_size(self._cost[near]), typical):
            return True
        ends = flow.tail[near], flow.head[near]
        return not has_cycle(self._nodes, *ends, can_rise[near], can_fall[near])

    def refine(self, flow: Flow) -> None:
        """Give `flow` the costs of another round."""
        scale = self._scale(self.reduced + self._rest, self.error())
        self.unit = min(self.unit, binary_unit(scale, most_cost(self._nodes)))
        self._take_digits(flow, scale)

    def _scale(self, reduced: Floats, gain: float) -> float:
        """Where to cap the costs, if none gains more than `gain`."""
        if not gain:
            return min(_least_size(reduced), largest(reduced))
        return min(largest(reduced), 2 * (self._nodes + 1) * gain)

    def _take_digits(self, flow: Flow, scale: float) -> None:
        unit, rest = self.unit, self.unit.remainder(self._rest)
        self.reduced, self._rest = self.reduced + (self._rest - rest), rest
        cap = math.ceil(scale / unit.size)
        flow.cost = unit.whole(self.reduced, cap)
        is_capped = np.abs(self.reduced) > cap * unit.size
        self._beyond_cap = np.where(is_capped, self.reduced - unit.value(flow.cost), 0.0)
        if self._lean is not None:
            flow.cost += self._lean
        flow.potential = np.zeros(self._nodes, np.int64)


def sample_of(size: int) -> Integers:
    """A few of `size` arcs."""
    return SCATTERED % size


def typical_size(sample: Array) -> float:
    """A size near the top of `sample`, since most reduced costs may be ties."""
    return float(sorted(map(abs, sample.tolist()))[7 * len(sample) // 8])


def _least_size(values: Floats) -> float:
    return float(least(np.abs(values[values != 0])))


def _most_gain(cost: Floats, flow: Flow) -> float:
    can_gain = np.where(cost < 0, flow.amount < flow.capacity, flow.amount > 0)
    return float(largest(cost[can_gain]))


def _centred(flow: Flow, potential: Integers, terms: Floats) -> Integers:
    """Optimal potentials that leave the large ones to the nodes with least flow.

    A huge cost forces huge potentials on one of its sides, and floats of that size cannot carry
    the proof for the small costs there. The given ones are the highest that are not positive.
    """
    potential = highest_potentials(flow, potential, np.where(terms > 0, 0, -potential.min()))
    order = np.argsort(potential)
    weight = terms[order].cumsum()
    potential = potential - potential[order[weight.searchsorted(weight[-1] / 2)]]
    backwards = replace(flow, tail=flow.head, head=flow.tail)
    return -highest_potentials(backwards, -potential, np.maximum(-potential, 0))
