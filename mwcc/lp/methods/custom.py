"""A user's own pricing rule in the papers' loop.

The rule sees the residual problem and proposes a direction. Each proposal is checked, so the point
stays feasible and every step improves. The proof always comes from the pricing LP (13) of
Gauthier and Desrosiers (2021). A step costs one call of the rule and O(nonzeros).
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...engine import Context, Cycle, CycleCanceling, Settings, Solution
from ...model import LinearProgram
from ...model.arrays import Floats
from ..form.residual import LinearResidual
from ..pricing.building_blocks import ResidualCycle, ResidualProblem, checked_cycle, view_of
from ..pricing.minimum_cycle import CyclePricing
from ..start.feasible import starting_residual

Rule = Callable[[ResidualProblem], Any]


def build(
    problem: LinearProgram, start: Solution, settings: Settings, context: Context, *, rule: Rule
) -> CycleCanceling:
    residual = starting_residual(problem, start, settings, context)
    return CycleCanceling(residual, RulePricing(residual, rule), context)


class RulePricing(CyclePricing):
    """Asks the rule first. When it offers nothing, the pricing LP finds a cycle or the proof."""

    def __init__(self, residual: LinearResidual, rule: Rule) -> None:
        super().__init__(residual, residual.settings.backend)
        self._rule = rule

    def price(self) -> Cycle | None:
        proposal = self._rule(view_of(self.residual))
        if proposal is not None:
            self.duals = self._duals_of(proposal)
            return checked_cycle(self.residual, proposal)
        cycle = super().price()
        self.residual.context.statistics["fallback_cycles"] += 0 if cycle is None else 1
        return cycle

    def _duals_of(self, proposal: Any) -> Floats | None:
        """A rule has duals if it returns a cycle that was priced on the same rows."""
        duals = proposal.duals if isinstance(proposal, ResidualCycle) else None
        if duals is None or np.shape(duals) != (self.form.rows,) or not np.isfinite(duals).all():
            return None
        return self.form.own_duals(duals)
