"""Our Cancel-and-Tighten with the duals of the pricing LP: the backends `simplex` and `ipm`.

Idea: *tighten* by solving the pricing LP, whose duals make the least weighted reduced cost as large
as it can be, namely μ. Then *cancel* on a working set, as `sifting` does.

Invariant: the point is feasible. Every variable of a minimum cycle has the weighted reduced cost μ,
so the set holds such a cycle, and every phase lowers the objective.

Cost: a phase takes one LP on the working set, and a pricing. With `simplex` that is several warm
runs on a growing share of the columns. Interior point cannot start warm, so `ipm` makes one run on
all of them.

Source: Section 4 of Gauthier and Desrosiers (2021), with their pricing LP (13).
"""

from dataclasses import replace

import numpy as np

from ....engine import CycleCanceling, Move, Solution
from ....model import Report, Status
from ....model.arrays import Floats, dot
from ...form.residual import LinearResidual
from ...form.widening import Widening
from ...pricing.working_set import WorkingSetPricing
from ...sifting.crash import Crash
from ...sifting.restricted_master import RestrictedMaster
from .central import central_pricing
from .sifting import CancelAndTighten


class SimplexTightening(CancelAndTighten):
    """Each phase finds a minimum cycle by simplex, and the last pricing gives the proof."""

    def __init__(
        self, residual: LinearResidual, sifted: RestrictedMaster | None, crash: Crash
    ) -> None:
        super().__init__(residual, sifted, crash)
        self._pricing = pricing = WorkingSetPricing(residual, "simplex", partial=False)
        pricing.duals = self._duals
        self._cycles = CycleCanceling(residual, pricing, self._context)

    def advance(self) -> Move | Solution:
        residual, pricing = self.residual, self._cycles.pricing
        if (cycle := pricing.price()) is None:
            return replace(self._cycles.snapshot(), status=Status.OPTIMAL)
        if pricing.duals is not None:
            self._duals = pricing.duals
        self._context.limits.permit_step()
        needed = residual.free()
        needed[residual.signed(cycle)[0]] = True
        admissible = self._admissible(needed)
        self._renew_working_set(needed, admissible)
        duals = self._duals
        z = self._optimum(self._restricted.optimise(residual.z))
        if isinstance(z, Solution):
            return z
        if self._has_gained:
            return self._cancel(z, admissible.entering, cycle.mu, duals)
        return self._cancel_one_cycle()

    def repair(self, report: Report) -> bool:
        return self._cycles.repair(report)

    def take_columns(self, added: Widening) -> None:
        super().take_columns(added)
        self._pricing.take_columns(added)

    def _cancel_one_cycle(self) -> Move | Solution:
        """For a gain so small that the restricted problem does not see it."""
        outcome = self._cycles.advance()
        if isinstance(outcome, Move):
            outcome.phase, self._phase = self._phase, self._phase + 1
        return outcome


class InteriorTightening(CancelAndTighten):
    """Each phase prices once by interior point, and the restricted problem gives the proof."""

    _mu: float | None = None
    """μ at the current point, once that is priced."""
    _central_duals: Floats
    """Those of that pricing."""
    _takes_any_gain = False
    """Set once the checker has rejected a proof."""

    def advance(self) -> Move | Solution:
        """Interior point's duals are too rough to be a proof. So the set first grows by the
        restricted problem's duals, until it gains or these are the proof. Only a gain is worth a
        pricing, whose variables then join before the move."""
        residual, can_gain = self.residual, False
        while True:
            needed = residual.free()
            admissible = self._admissible(needed)
            if not can_gain and self._is_proved(admissible):
                return replace(self.snapshot(), status=Status.OPTIMAL)
            if self._mu is None and can_gain:
                self._mu, self._central_duals, wanted = central_pricing(residual, self._duals)
                needed |= wanted
            self._renew_working_set(needed, admissible)
            z = self._optimum(self._restricted.optimise(residual.z))
            if isinstance(z, Solution):
                return z
            can_gain = self._has_gained and self._is_worth_a_phase(z)
            if can_gain and self._mu is not None:
                self._context.limits.permit_step()
                mu, self._mu = self._mu or self._mean_towards(z), None
                return self._cancel(z, admissible.entering, mu, self._central_duals)

    def repair(self, report: Report) -> bool:
        self._takes_any_gain = True
        return super().repair(report)

    def take_columns(self, added: Widening) -> None:
        super().take_columns(added)
        self._mu = None

    def _is_worth_a_phase(self, z: Floats) -> bool:
        """Not if the gain may be the rounding error of two points of equal cost."""
        cost, tolerances = self._form.cost, self._tolerances
        share = tolerances.rounding if self._mu else tolerances.zero
        noise = share * dot(np.abs(cost), np.abs(z))
        return self._takes_any_gain or dot(cost, self.residual.z - z) > noise

    def _mean_towards(self, z: Floats) -> float:
        """Stands for a μ too small for interior point: the mean cost of the move to `z`."""
        change = z - self.residual.z
        moved = np.flatnonzero(change)
        return self.residual.cycle(moved, change[moved]).mu
