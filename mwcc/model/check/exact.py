"""Certificates of integer networks, checked without rounding. Each check yields its failures."""

from collections.abc import Iterator

import numpy as np

from ..arrays import LARGEST_INTEGER, Array, Integers, exact_dot, largest
from ..network import Network


class ExactChecker:
    """If `arcs` are given, the others are idle, and left out of every array."""

    def __init__(self, network: Network, arcs: Integers | None = None) -> None:
        self.network = network if arcs is None else network.restricted(arcs)
        assert self.network.integer_data is not None
        self.data = self.network.integer_data
        self.arcs = arcs
        self.sense = -1 if network.maximize else 1

    def feasible(self, x: Integers) -> Iterator[str]:
        for arc in np.flatnonzero((x < self.data.lower) | (x > self.data.capacity))[:1]:
            yield f"{self._arc(arc)} carries {x[arc]}, outside its bounds"
        outflow = self._net_outflow(x)
        for node in np.flatnonzero(outflow != self.data.supply)[:1]:
            yield (
                f"node {self.network.labels.row_name(node)} sends {outflow[node]}, "
                f"but its supply is {self.data.supply[node]}"
            )

    def optimal(
        self, x: Integers, duals: Integers, stated: Integers | None, objective: float | None
    ) -> Iterator[str]:
        reduced = self.data.cost - self._tension(duals, largest(self.data.cost))
        if stated is not None and (stated != reduced).any():
            yield "reduced_costs are not c - A.T @ duals"
        gains, loses = (reduced < 0, reduced > 0)[:: self.sense]
        can_rise = (x < self.data.capacity) | (x == LARGEST_INTEGER)
        can_fall = (x > self.data.lower) | (x <= -LARGEST_INTEGER)
        for arc in np.flatnonzero((gains & can_rise) | (loses & can_fall))[:1]:
            yield f"{self._arc(arc)} has reduced cost {reduced[arc]} and room to move"
        if objective is None:
            return
        value = exact_dot(self.data.cost, x) + self.network.offset
        if objective != (float(value) if isinstance(objective, float) else value):
            yield f"the objective is given as {objective}, but x costs {value}"

    def unbounded(self, ray: Integers) -> Iterator[str]:
        for arc in np.flatnonzero(np.isfinite(self._bound_towards(ray)) & (ray != 0))[:1]:
            yield f"the ray runs into a bound of {self._arc(arc)}"
        if self._net_outflow(ray).any():
            yield "the ray is not a circulation"
        if self.sense * exact_dot(self.data.cost, ray) >= 0:
            yield "the ray does not improve the objective"

    def farkas(self, ray: Integers) -> Iterator[str]:
        tension = self._tension(ray, 0)
        crossing = np.flatnonzero(tension)
        given = self._bound_towards(tension)[crossing]
        if np.isinf(given).any():
            yield "an arc without a bound crosses the cut"
            return
        whole = np.where(tension > 0, self.data.capacity, self.data.lower)[crossing].astype(object)
        beyond = np.abs(whole) == LARGEST_INTEGER
        whole[beyond] = [int(bound) for bound in given[beyond]]
        most = int(tension[crossing].astype(object) @ whole)
        needed = exact_dot(ray, self.data.supply)
        if needed <= most:
            yield f"the cut must carry {needed} and can carry {most}, which proves nothing"

    def _bound_towards(self, direction: Array) -> Array:
        return np.where(direction > 0, self.network.capacity, self.network.lower)

    def _tension(self, potentials: Array, headroom: int) -> Array:
        if 2 * largest(potentials) + headroom > LARGEST_INTEGER:
            potentials = potentials.astype(object)
        return potentials[self.network.tail] - potentials[self.network.head]

    def _net_outflow(self, x: Array) -> Array:
        used = np.flatnonzero(x != 0)
        amounts = x[used]
        if largest(amounts) * len(amounts) > LARGEST_INTEGER:
            amounts = amounts.astype(object)
        outflow = np.zeros(len(self.data.supply), dtype=amounts.dtype)
        np.add.at(outflow, self.network.tail[used], amounts)
        np.subtract.at(outflow, self.network.head[used], amounts)
        return outflow

    def _arc(self, arc: int) -> str:
        number = arc if self.arcs is None else self.arcs[arc]
        return f"arc {number} ({self.network.labels.column_name(arc)})"
