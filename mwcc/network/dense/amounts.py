"""A dense network's supplies, capacities and flows, between the user's numbers and integers."""

import math

import numpy as np

from ...model import Network
from ...model.arrays import Array, Floats, Integers, compact, least
from ...model.ends import AllPairs, Ends
from ...model.network import INTEGER_RANGE
from ..conversion.units import Unit, fitting_unit
from ..core.conventions import NODE
from ..core.flow import MOST_ROOM, Flow
from .amounts_kernel import peel, to_units, total_and_largest

NOISE_MARGIN = 100
"""A node may miss its supply by this many times its rounding error."""
UNCAPPED = np.array([MOST_ROOM])


class Amounts:
    """Integers stay as they are. Real numbers get one unit, and count as at least one of it."""

    def __init__(self, network: Network, ends: Ends, rounding: float) -> None:
        self._network, self.ends, self._rounding = network, ends, rounding
        self._given = supply = network.supply.astype(np.float64, copy=False)
        total, self._largest = total_and_largest(supply)
        self.least_capacity = least(network.capacity)
        self._is_capped = self.least_capacity < np.inf
        self._unit: Unit | None = None
        self._is_rounded, self.size = False, 1.0
        """The amount that one unit stands for."""
        self.lost_small_supplies = False
        """Whether the last `flows` misplaced amounts that the supplies state more finely."""
        if network.integer_data is not None:
            self.supply = network.integer_data.supply
            self.is_balanced = total < INTEGER_RANGE and not self.supply.sum()
            return
        values = supply
        if self._is_capped:
            capacity = compact(network.capacity)
            values = np.append(supply, capacity[capacity <= total])
        self._unit = unit = fitting_unit(values, total, INTEGER_RANGE // 8)
        self._is_rounded, self.size = not unit.is_exact, unit.size
        self.supply = np.empty(len(supply), np.int64)
        surplus = to_units(supply, self.size, self._is_rounded, self.supply)
        allowed = 0 if unit.is_exact else rounding * total / self.size + len(supply)
        self.is_balanced = abs(surplus) <= allowed
        """Whether the supplies are in range and sum to zero, as far as their rounding shows."""
        self.supply[self._largest] -= surplus

    def capacity(self, arcs: Integers) -> Integers:
        if not self._is_capped:
            return UNCAPPED.repeat(len(arcs))
        if (data := self._network.integer_data) is not None:
            return np.minimum(data.capacity[arcs], MOST_ROOM)
        most = MOST_ROOM * self.size
        return self._in_units(np.minimum(self._network.capacity[arcs], most))

    def start(self, x: Array) -> tuple[Integers, Integers] | None:
        """The arcs that carry flow at the user's point `x`, and their amounts."""
        arcs = np.flatnonzero(x > 0)
        arcs = arcs[self._network.capacity[arcs] > 0]
        if x[arcs].sum(dtype=np.float64) > INTEGER_RANGE * self.size:
            return None
        capacity = self.capacity(arcs)
        amount = x[arcs] if x.dtype.kind == "i" and self._unit is None else self._in_units(x[arcs])
        amount = np.minimum(amount, capacity)
        if self._is_rounded:  # or else every node would be left with a little excess
            tail, head = (end.astype(NODE) for end in self._network.ends.of(arcs))
            self._settle(tail, head, amount < capacity, self.supply, amount)
        return arcs, np.clip(amount, 0, capacity)

    def flows(self, arcs: Integers, flow: Flow, amount: Integers) -> Array:
        """The user's point, where `arcs` are those of `flow` and carry `amount`."""
        values: Array = amount
        is_met = True
        if self._unit is not None:
            values, is_free = self._unit.value(amount), amount != 0
            if self._is_capped:
                is_full = is_free & (amount >= flow.capacity)
                values = np.where(is_full, self._network.capacity[arcs], values)
                is_free &= ~is_full
            if self._is_rounded:
                is_met = self._settle(flow.tail, flow.head, is_free, self._given, values)
            if self._is_capped:
                values = np.minimum(values, self._network.capacity[arcs])
        x = np.zeros(len(self._network.cost), values.dtype)
        used = amount.nonzero()[0]  # pages of memory that stay zero are never touched
        arcs = arcs[used]
        x[arcs] = values[used]
        self.lost_small_supplies = not is_met and self._balances_within_a_unit()
        if not is_met and not self._is_capped and isinstance(self.ends, AllPairs):
            self._meet_tiny_supplies(self.ends, arcs, x)
        return x

    def _balances_within_a_unit(self) -> bool:
        """Supplies that miss their sum by about a unit leave open where smaller amounts go."""
        return NOISE_MARGIN * abs(math.fsum(self._given.tolist())) < self.size

    def _meet_tiny_supplies(self, ends: AllPairs, arcs: Integers, x: Floats) -> None:
        """Supplies of a few units, as in the tails of a bell curve, may not fit the tree that their
        rounded values chose. Cut the flow on `arcs` back to what each node has, and trade what it
        then lacks with the largest node of the other side, in whose last digits that is lost."""
        sizes, (tail, head) = np.abs(self._given), ends.of(arcs)

        def carried() -> Array:
            return np.bincount(tail, x[arcs], len(sizes)) + np.bincount(head, x[arcs], len(sizes))

        total = carried()
        share = np.divide(sizes, total, out=np.ones(len(sizes)), where=total > sizes)
        x[arcs] *= np.minimum(share[tail], share[head])
        lack = sizes - carried()
        lack[lack <= NOISE_MARGIN * self._rounding * sizes] = 0
        plan, rows = x.reshape(ends.rows, ends.columns), ends.rows
        plan[:, sizes[rows:].argmax()] += lack[:rows]
        plan[sizes[:rows].argmax()] += lack[rows:]

    def _in_units(self, values: Array) -> Integers:
        units = np.empty(len(values), np.int64)
        to_units(np.ascontiguousarray(values, float), self.size, self._is_rounded, units)
        return units

    def _settle(self, tail: Array, head: Array, free: Array, supply: Array, amount: Array) -> bool:
        root, excess, flags = self._largest, supply.copy(), free.view(np.uint8)
        return peel(tail, head, flags, root, excess, self._rounding, NOISE_MARGIN, amount)
