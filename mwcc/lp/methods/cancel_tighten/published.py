"""Cancel-and-Tighten for LPs, as the 2021 paper proposes it: cycles combined in a master.

Idea: one residual problem holds all the cycles that lead to the optimum (Theorem 2). A phase keeps
it, and repeats a *round*: find several cycles, and let a Dantzig-Wolfe master choose how much of
each to cancel. The master's duals charge for the bounds that hold it back, and the next round
prices the same residual problem with these charges. The phase ends once that has tightened μ, with
one step along the master's combination.

Invariant: the point is feasible. The first cycle of a phase has the minimum mean, and the master
may take it alone, so a phase gains at least as much as a step of MMCC.

Cost: one pricing LP a cycle, and one warm solve of the master a round. No bound on the number of
phases is known.

Source: the last paragraph of Section 4 in Gauthier and Desrosiers (2021). It leaves open how to
find several cycles and when to renew the residual problem, so those two rules are ours.
"""

import numpy as np

from ....engine import Cycle, Stop
from ....model import Status
from ....model.arrays import Floats
from ...highs.model import Outcome
from ...pricing.minimum_cycle import CyclePricing
from ...pricing.pricing_lp import PricingOptimum
from .master import Master

CYCLES_A_ROUND = 5
"""More means fewer solves of the master, but more cycles that it has no use for."""
TIGHTENING = 0.01
"""A phase ends when the charges leave this share of its μ. Less means fewer phases, but column
generation tails off, and a new residual problem has the cycles that undo a wrong move."""
MOST_ROUNDS = 100
"""In a phase. More makes the master larger and denser."""


class CombinedCycles(CyclePricing):
    """The `Pricing` whose answer is a whole phase's combination of cycles, with the true μ."""

    _phase = _rounds = 0
    _change: Floats | None = None
    """The change of z from the phase's last master that HiGHS could solve."""

    def price(self) -> Cycle | None:
        residual = self.residual
        if (minimum := super().price()) is None:
            return None
        if np.isinf(residual.ratio_test(minimum)):
            return minimum
        master = Master(residual, self._unit)
        self._change, self._rounds = None, 0
        try:
            self._combine(master, PricingOptimum(*residual.signed(minimum), None))
        except Stop as stop:  # the loop stops again, once it has taken the master's best point
            is_limit = stop.solution.status in (Status.LIMIT, Status.INTERRUPTED)
            if not is_limit or self._change is None:
                raise
        combined = self._checked(self._change) or minimum
        self._phase += 1
        extras = {"cycles": master.cycles, "rounds": self._rounds}
        return Cycle(combined.variables, combined.values, minimum.mu, extras, self._phase - 1)

    def _combine(self, master: Master, minimum: PricingOptimum) -> None:
        """Run the rounds of a phase."""
        assert self._model is not None
        cost, found = self._cost, minimum
        enough = TIGHTENING * self._mean(minimum, cost)
        while True:
            self._add_several(master, found, cost)
            outcome = master.optimise()
            self._rounds += 1
            if outcome is not Outcome.OPTIMAL:
                break
            self._change = master.change()
            if self._rounds == MOST_ROUNDS:
                break
            cost = self._cost - master.duals()
            self._model.set_costs(cost)
            better = self._negative_cycle(cost, "primal")
            if better is None or self._mean(better, cost) > enough:
                break
            found = better
        self._model.set_costs(self._cost)
        if outcome is Outcome.UNBOUNDED and self._is_unbounded_gain(ray := master.ray()):
            self._change = ray

    def _is_unbounded_gain(self, ray: Floats | None) -> bool:
        """HiGHS may take a long step, or an unbounded one of no cost, for a ray of the master."""
        if ray is None:
            return False
        residual, moved = self.residual, np.flatnonzero(ray)
        if not residual.gains(moved, ray[moved], self._tolerances.zero):
            return False
        return bool(np.isinf(residual.ratio_test(residual.cycle(moved, ray[moved]))))

    def _add_several(self, master: Master, found: PricingOptimum, cost: Floats) -> None:
        """Add `found`, and further cycles that each avoid the bottlenecks of those before."""
        assert self._model is not None
        residual, usable = self.residual, self.residual.has_room()
        master.add(found.columns, found.change)
        for _ in range(CYCLES_A_ROUND - 1):
            usable[self._bottleneck(found)] = False
            self._model.open(usable)
            if (other := self._negative_cycle(cost, "dual")) is None:
                break
            found = other
            master.add(found.columns, found.change)
        self._model.open(residual.has_room())

    def _negative_cycle(self, cost: Floats, simplex: str) -> PricingOptimum | None:
        """The model's minimum cycle, if it gains under `cost`, which the model must have.
        `simplex` is the kind that the latest change lets start warm."""
        assert self._model is not None
        found = self._model.extreme("ipm" if self._algorithm == "ipm" else simplex)
        if found is None:
            return None
        terms = cost[found.columns] * found.change
        return found if terms.sum() < -self._tolerances.inner * np.abs(terms).sum() else None

    def _bottleneck(self, found: PricingOptimum) -> int:
        """The residual variable that cancelling this cycle alone would saturate first."""
        cycle = self.residual.cycle(found.columns, found.change)
        steps = self.residual.room()[cycle.variables] / cycle.values
        return int(cycle.variables[steps.argmin()])

    def _mean(self, found: PricingOptimum, cost: Floats) -> float:
        """The weighted mean of a cycle under `cost`, in the model's units."""
        columns, change, _ = found
        weights = self._weights[np.where(change > 0, columns, columns + self.form.size)]
        return float(cost[columns] @ change / (weights @ np.abs(change)))

    def _checked(self, change: Floats | None) -> Cycle | None:
        """`change` as a cycle, unless the master failed or its gain is lost in rounding."""
        if change is not None:
            moved = np.flatnonzero(change)
            if self.residual.gains(moved, change[moved], self._tolerances.rounding):
                return self.residual.cycle(moved, change[moved])
        self.residual.context.statistics["single_cycles"] += 1
        return None
