"""A user's own pricing rule in the papers' loop.

The rule sees the residual problem and proposes a direction. Each proposal is checked, so the point
stays feasible and every step improves. The proof always comes from the pricing LP (13) of
Gauthier and Desrosiers (2021). A step costs one call of the rule and O(nonzeros).
"""

from collections.abc import Callable
from typing import Any

from ...engine import Attempt, Cycle, CycleCanceling, Request
from ...model import LinearProgram
from ..form.residual import LinearResidual
from ..form.start import starting_residual
from ..pricing.building_blocks import ResidualProblem, checked_cycle, view_of
from ..pricing.minimum_cycle import CyclePricing

Rule = Callable[[ResidualProblem], Any]


def build(problem: LinearProgram, request: Request, *, rule: Rule) -> CycleCanceling:
    if request.attempt is Attempt.BOLD:  # the rule must see every bound
        request.attempt = Attempt.PLAIN
    residual = starting_residual(problem, request)
    return CycleCanceling(residual, RulePricing(residual, rule), request)


class RulePricing(CyclePricing):
    """Asks the rule first. When it offers nothing, the pricing LP finds a cycle or the proof."""

    def __init__(self, residual: LinearResidual, rule: Rule) -> None:
        super().__init__(residual, residual.request.backend)
        self._rule = rule

    def price(self) -> Cycle | None:
        proposal = self._rule(view_of(self.residual))
        if proposal is not None:
            return checked_cycle(self.residual, proposal)
        cycle = super().price()
        self.residual.request.statistics["fallback_cycles"] += 0 if cycle is None else 1
        return cycle
