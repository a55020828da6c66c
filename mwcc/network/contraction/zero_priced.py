"""The rules between MMCC and IPS on a network: any subset of the free arcs may be hidden.

This is the generic contraction algorithm, Fig. 9 of Gauthier, Desrosiers and Lübbecke (2017), with
P among the free arcs, so that every step strictly improves (Proposition 6).
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...engine import Context, Cycle, CycleCanceling, Settings, Solution
from ...model import Network, arrays
from ...model.arrays import Array, Floats, Mask
from ...model.residual_data import ResidualData, zero_priced_mask
from ..conversion.in_integers import InIntegers
from ..core.flow import Flow
from ..core.residual import NetworkResidual
from .contracted_network import Contraction
from .mean_pricing import MeanPricing


def build_zero_priced(
    problem: Network,
    start: Solution,
    settings: Settings,
    context: Context,
    zero_priced: Any,
    *,
    compatible_first: bool = False,
) -> InIntegers:
    """`zero_priced` is "none", "all", indices, a mask, or a function that returns one of them."""
    arrays.flag("compatible_first", compatible_first)
    size = problem.shape[1]
    fixed = None if callable(zero_priced) else zero_priced_mask(zero_priced, size)

    def begin(flow: Flow) -> CycleCanceling:
        residual = NetworkResidual(flow, settings, context)
        if fixed is not None and not fixed.any():
            plain = MeanPricing(residual, context)
            return CycleCanceling(residual, plain, context, count_phases=True)

        def wanted() -> Mask:
            if fixed is not None:
                return fixed
            x = rounds.snapshot().x
            assert x is not None
            return zero_priced_mask(zero_priced(_residual_data(problem, x, residual)), size)

        pricing = ContractedPricing(residual, context, wanted, compatible_first)
        return CycleCanceling(residual, pricing, context)

    rounds = InIntegers(problem, start, context, begin)
    return rounds


class ContractedPricing:
    """Before each pricing, hides a spanning forest of the free arcs that `wanted` returns."""

    def __init__(
        self,
        residual: NetworkResidual,
        context: Context,
        wanted: Callable[[], Mask],
        compatible_first: bool,
    ) -> None:
        self.duals: Array | None = None
        self._contraction = Contraction(residual, context)
        self._wanted, self._compatible_first = wanted, compatible_first
        self._statistics = context.statistics
        if compatible_first:
            self._statistics.setdefault("compatible_steps", 0)

    def price(self) -> Cycle | None:
        contraction = self._contraction
        contraction.hide(self._wanted())
        if self._compatible_first and (loop := contraction.negative_loop()):
            self._statistics["compatible_steps"] += 1
            return loop
        cycle = contraction.minimum_cycle()
        self.duals = contraction.duals
        return cycle

    def sharpen(self) -> bool:
        return False


def _residual_data(problem: Network, x: Array, residual: NetworkResidual) -> ResidualData:
    """What a `zero_priced` function is shown."""

    def capacity() -> Floats:
        flow = x.astype(np.float64)
        return np.concatenate([problem.capacity - flow, flow - problem.lower])

    def weights() -> Floats:
        return residual.arcs.weight * float(residual.weight_unit)

    return ResidualData(problem, x, capacity, weights)
