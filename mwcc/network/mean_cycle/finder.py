"""Finds minimum ratio cycles of a changing digraph, by Howard's algorithm or Karp's."""

from fractions import Fraction
from typing import Any

import numpy as np

from ...engine import Limits
from ...model import Tolerances
from ...model.arrays import Array, Floats, Integers, largest
from ..core.arcs import Arcs
from ..core.conventions import WORK
from .howard import iterate, new_policy
from .karp import cycle_among, minimum_mean

EXACT_RANGE = 2**61
"""Products below this can be added and compared in 64 bits."""
SPARE_PASSES = 50
"""Added to each bound on passes. With more, a small graph falls back on Karp's algorithm less
often, but later when it must."""
WARM_START_PARTS = 24
"""The next minimum is seldom far above the last: look within one part in this many first. A
narrower window takes fewer passes, but is more often empty, which costs a second search."""


def comparable(cost: Array, weight: Array, nodes: int, backend: str | None) -> tuple[Array, Array]:
    """`cost` and `weight` as integers if no cross-multiplication can overflow, else as floats."""
    if cost.dtype.kind == weight.dtype.kind == "i":
        heaviest = largest(weight)
        factors = 3 if backend == "karp" and heaviest > 1 else 2
        if (nodes + 1) ** factors * (largest(cost) + 1) * heaviest < EXACT_RANGE:
            return cost, weight
    return cost.astype(np.float64), weight.astype(np.float64, copy=False)


class CycleFinder:
    """Keeps its policy between searches, so that Howard's algorithm restarts warm."""

    def __init__(self, nodes: int, dtype: np.dtype, limits: Limits, tolerances: Tolerances) -> None:
        self.policy = new_policy(nodes, dtype)
        self._nodes = nodes
        self._limits = limits
        self._tolerance = tolerances.rounding if dtype.kind == "f" else 0.0

    def minimum(self, arcs: Arcs, backend: str | None, below: Any = 0) -> Integers | None:
        """The arcs, in order, of a cycle of least ratio, or None if none is `below` that number.

        Howard's algorithm has no polynomial bound, so Karp's takes over once it has had as many
        passes as Karp's would make.
        """
        numerator, denominator = self.policy.ratio.tolist()
        ceilings = [(below, 1)]
        if backend != "karp" and numerator < below * denominator:
            just_above_last = numerator - numerator // WARM_START_PARTS
            ceilings.insert(0, (min(just_above_last, below * denominator), denominator))
        for ceiling in ceilings:
            self._restart(*ceiling)
            if backend == "karp" or not self._iterate(arcs, 2 * self._nodes + SPARE_PASSES):
                self._karp(arcs)
            if (cycle := self._cycle()) is not None:
                return cycle
        return None

    def any_negative(self, arcs: Arcs) -> Integers | None:
        """Some negative cycle, by Bellman-Ford passes alone: no product can overflow."""
        self._restart(0, 1)
        self._iterate(arcs, self._nodes + SPARE_PASSES, first_only=True)
        return self._cycle()

    def extend_potentials(self, arcs: Arcs) -> None:
        """Extend the latest search's potentials to `arcs`, which add no cycle to that search."""
        self._iterate(arcs, self._nodes + SPARE_PASSES)

    def potentials(self) -> Floats:
        """π with cost - π[tail] + π[head] at least the latest ratio times the weight."""
        return self.policy.value / self.policy.ratio[1]

    def _karp(self, arcs: Arcs) -> None:
        """One run of Karp's algorithm for equal weights; otherwise Newton's method, in which each
        run finds the minimum mean of cost - λ·weight."""
        present = np.flatnonzero(arcs.room > 0)
        tail, head, cost, weight = (part[present] for part in arcs[:4])
        unweighted = bool((weight == 1).all())
        for _ in range(self._nodes + SPARE_PASSES):
            numerator, denominator = self.policy.ratio.tolist()
            charged = cost if unweighted else denominator * cost - numerator * weight
            mean = minimum_mean(tail, head, charged, self._nodes, self._limits)
            to_beat = Fraction(numerator) / Fraction(denominator) if unweighted else 0
            if mean is None or Fraction(mean[0]) / mean[1] >= to_beat:
                break
            charged_arcs = Arcs(tail, head, charged, np.ones_like(cost), np.ones_like(present))
            cycle = self._tight_cycle(charged_arcs, mean)
            if cycle is None:
                break
            ratio = cost[cycle].sum().item(), weight[cycle].sum().item()
            if ratio[0] * denominator >= numerator * ratio[1]:
                break
            self._restart(*ratio, present[cycle])
            if unweighted:
                break
        self.extend_potentials(arcs)

    def _tight_cycle(self, arcs: Arcs, mean: tuple[Any, int]) -> Integers | None:
        """A cycle of that `mean`, among the arcs that its potentials leave no slack."""
        helper = CycleFinder(self._nodes, arcs.cost.dtype, self._limits, Tolerances())
        helper._restart(*mean)
        helper.extend_potentials(arcs)
        if (lower := helper._cycle()) is not None:
            return lower
        value = helper.policy.value
        charged = mean[1] * arcs.cost - mean[0]
        slack = charged + value[arcs.head] - value[arcs.tail]
        magnitude = abs(mean[0]) - value[arcs.tail] - value[arcs.head]  # no value is positive
        rounding_error = self._nodes * self._tolerance * magnitude
        tight = np.flatnonzero(slack <= rounding_error)
        cycle = cycle_among(arcs.tail[tight], arcs.head[tight], self._nodes)
        return None if cycle is None else tight[cycle]

    def _restart(self, numerator: Any, denominator: Any, cycle: Array | None = None) -> None:
        """Set λ, and the cycle that attains it if one is known. The policy stays."""
        self.policy.ratio[:] = numerator, denominator
        self.policy.cycle[-1] = 0 if cycle is None else len(cycle)
        if cycle is not None:
            self.policy.cycle[: len(cycle)] = cycle

    def _cycle(self) -> Integers | None:
        length = self.policy.cycle[-1]
        return self.policy.cycle[:length].copy() if length else None

    def _iterate(self, arcs: Arcs, passes: int, *, first_only: bool = False) -> bool:
        """Howard's passes, in batches between which limits are checked. True if they finished."""
        stride = max(1, WORK // (len(arcs.tail) + 8 * self._nodes + 1))
        for done in range(0, passes, stride):
            if iterate(arcs, self.policy, min(stride, passes - done), self._tolerance, first_only):
                return True
            self._limits.check()
        return False
