"""Minimum mean cycle-canceling on networks.

Idea: find the residual cycle of least mean cost μ, and send as much flow round it as it can take.
Invariant: the flow is feasible and μ never decreases. The flow is optimal once μ ≥ 0.
Cost: with equal weights, O(nm min(log(nC), m log n)) cancellations, each priced in O(nm) by Karp's
algorithm or, mostly much sooner, by Howard's. With `fixing`, m shrinks as μ rises.
Source: Goldberg and Tarjan (1987).
"""

from typing import Any

from ...engine import Context, CycleCanceling, Settings, Solution
from ...model import InputError, Network, arrays
from ...model.residual_data import zero_priced_mask
from ..conversion.in_integers import InIntegers
from ..core.flow import Flow
from ..core.residual import NetworkResidual
from .fixing_pricing import FixingPricing
from .zero_priced import build_zero_priced


def build(
    problem: Network,
    start: Solution,
    settings: Settings,
    context: Context,
    *,
    zero_priced: Any = "none",
    fixing: bool = False,
) -> InIntegers:
    if not arrays.flag("fixing", fixing):
        return build_zero_priced(problem, start, settings, context, zero_priced)
    if callable(zero_priced) or zero_priced_mask(zero_priced, problem.shape[1]).any():
        raise InputError("fixing does not go with zero_priced: it needs a μ that never decreases")

    def begin(flow: Flow) -> CycleCanceling:
        residual = NetworkResidual(flow, settings, context)
        pricing = FixingPricing(residual, context)
        return CycleCanceling(residual, pricing, context, count_phases=True)

    return InIntegers(problem, start, context, begin)
