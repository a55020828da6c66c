"""The rules between MMCC and IPS on a network: any subset of the free arcs may be hidden.

This is the generic contraction algorithm, Fig. 9 of Gauthier, Desrosiers and Lübbecke (2017), with
P among the free arcs, so that every step strictly improves (Proposition 6).
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ...engine import Cycle, CycleCanceling, Request
from ...model import Network, arrays
from ...model.arrays import Array, Floats, Mask, frozen
from ..conversion.in_integers import InIntegers
from ..core.flow import Flow
from ..core.residual import NetworkResidual
from .contracted_network import Contraction
from .mean_pricing import MeanPricing


def build_zero_priced(
    problem: Network, request: Request, zero_priced: Any, *, compatible_first: bool = False
) -> InIntegers:
    """`zero_priced` is "none", "all", indices, a mask, or a function that returns one of them."""
    arrays.flag("compatible_first", compatible_first)
    size = problem.shape[1]
    fixed = None if callable(zero_priced) else _subset(zero_priced, size)

    def begin(flow: Flow) -> CycleCanceling:
        residual = NetworkResidual(flow, request)
        if fixed is not None and not fixed.any():
            plain = MeanPricing(residual, request)
            return CycleCanceling(residual, plain, request, count_phases=True)

        def wanted() -> Mask:
            if fixed is not None:
                return fixed
            x = rounds.snapshot()[0]
            assert x is not None
            return _subset(zero_priced(ResidualView(problem, x, residual)), size)

        pricing = ContractedPricing(residual, request, wanted, compatible_first)
        return CycleCanceling(residual, pricing, request)

    rounds = InIntegers(problem, request, begin)
    return rounds


class ContractedPricing:
    """Before each pricing, hides a spanning forest of the free arcs that `wanted` returns."""

    def __init__(
        self,
        residual: NetworkResidual,
        request: Request,
        wanted: Callable[[], Mask],
        compatible_first: bool,
    ) -> None:
        self.duals: Array | None = None
        self._contraction = Contraction(residual, request)
        self._wanted, self._compatible_first = wanted, compatible_first
        self._statistics = request.statistics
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


class ResidualView:
    """What a `zero_priced` function is shown: the data of a `ResidualProblem`, by its names."""

    def __init__(self, problem: Network, x: Array, residual: NetworkResidual) -> None:
        self.problem, self.x, self._residual = problem, frozen(x), residual

    @cached_property
    def objective(self) -> float:
        return self.problem.objective_at(self.x)

    @cached_property
    def matrix(self) -> sparse.csc_array:
        incidence = self.problem.to_lp().A
        return sparse.hstack([incidence, -incidence], format="csc")

    @cached_property
    def cost(self) -> Floats:
        cost = self.problem.cost * (-1.0 if self.problem.maximize else 1.0)
        return frozen(np.concatenate([cost, -cost]) + 0.0)

    @cached_property
    def capacity(self) -> Floats:
        x = self.x.astype(np.float64)
        return frozen(np.concatenate([self.problem.capacity - x, x - self.problem.lower]))

    @cached_property
    def weights(self) -> Floats:
        return frozen(self._residual.arcs.weight * float(self._residual.weight_unit))


def _subset(choice: Any, size: int) -> Mask:
    if isinstance(choice, str):
        return np.full(size, arrays.choice("zero_priced", choice, ("none", "all")) == "all")
    return arrays.subset("zero_priced", choice, size, size)
