"""Minimum ratio cycle-canceling on networks: `mmcc` with `weights="room"`.

Idea: each residual arc weighs one over its room, so a cycle of weight one fits in the room there
is. The way to an optimum weighs at most m, so the minimum cycle gains at least 1/m of what is left.
Infinite room weighs nothing; rays are ruled out beforehand, so every negative cycle has weight.
Invariant: the flow is feasible and whole. Floats only choose the cycle: integers decide whether it
is negative, and give the proof. A cycle that only they can see is one of the `finishing_cycles`.
Cost: O(m log(mCU)) cancellations, since a whole gap below one is zero.
Source: Wallacher's rule.
"""

from collections.abc import Callable

import numpy as np

from ...engine import Context, Cycle, CycleCanceling, Settings, Solution
from ...model import Network
from ...model.arrays import Array, Mask
from ..conversion.in_integers import InIntegers
from ..core.flow import Flow
from ..core.residual import NetworkResidual
from ..mean_cycle.negative_cycle import NegativeCycleSearch


def build(problem: Network, start: Solution, settings: Settings, context: Context) -> InIntegers:
    unbounded = np.isinf(np.concatenate([problem.capacity, problem.lower]))
    context.statistics.setdefault("finishing_cycles", 0)

    def begin(flow: Flow) -> CycleCanceling:
        residual = NetworkResidual(flow, settings, context)
        pricing = RoomPricing(residual, context, unbounded, lambda: rounds.conversion.flow_unit)
        return CycleCanceling(residual, pricing, context)

    rounds = InIntegers(problem, start, context, begin)
    return rounds


class RoomPricing:
    """Renews the weights before each search. `flow_unit` gives the user's amount for one unit."""

    def __init__(
        self,
        residual: NetworkResidual,
        context: Context,
        unbounded: Mask,
        flow_unit: Callable[[], float],
    ) -> None:
        self.duals: Array | None = None
        self._residual, self._endless, self._flow_unit = residual, unbounded, flow_unit
        self._statistics = context.statistics
        self._search = NegativeCycleSearch(
            residual.arcs, len(residual.flow.excess), residual.backend, context
        )

    def price(self) -> Cycle | None:
        self._residual.weigh_by_room(self._endless, self._flow_unit())
        arcs, duals = self._search.negative_cycle()
        if arcs is None or self._search.found_minimum:
            self.duals = duals
        else:
            self._statistics["finishing_cycles"] += 1
        return None if arcs is None else self._residual.cycle(arcs)

    def sharpen(self) -> bool:
        return False
