"""The papers' strategy: price, ratio test, cancel, for any residual problem and any pricing.

It follows Section 1.3 of Gauthier and Desrosiers (2021), and counts phases by their Definitions 3
and 4. A step costs one pricing, plus the length of the cycle.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Protocol

from ..model import Report, Solution, Status
from ..model.arrays import Array, Floats, Integers
from .context import Context
from .protocol import Move


@dataclass(slots=True)
class Cycle:
    """A negative cycle: residual variable j of n is forward, and j + n its backward twin."""

    variables: Integers
    values: Floats
    """y on `variables`, normalised as the pricing rule says."""
    mu: float
    extras: Mapping[str, float] = field(default_factory=dict)
    """Further trace columns."""
    phase: int | None = None
    """Set by a rule that ends its phases itself."""
    blocked: bool = False
    """Set by a rule whose cycle goes through a variable without room: a degenerate pivot."""


class Residual(Protocol):
    """A feasible point and every way to move from it."""

    def ratio_test(self, cycle: Cycle) -> float:
        """The longest step along `cycle` that stays feasible; infinite if there is none."""

    def cancel(self, cycle: Cycle, step: float) -> None:
        """Take that step, which leaves some variable of the cycle exactly at its bound."""

    def is_admissible(self, cycle: Cycle, duals: Array) -> bool:
        """Whether every variable of `cycle` has a negative reduced cost under a pricing's duals."""

    def repair(self, report: Report) -> bool:
        """Remove the rounding error that made the point fail the checker. False if it cannot."""

    def objective(self) -> float:
        """The objective at the current point."""

    def point(self) -> Array:
        """The current point, in the user's variables."""

    def direction(self, cycle: Cycle) -> Array:
        """The change of that point per unit of step along `cycle`. Called only for a callback."""

    def ray(self, cycle: Cycle) -> Array:
        """The proof of unboundedness, for a cycle whose ratio test was infinite."""

    def user_duals(self, duals: Array) -> Array:
        """A pricing's duals with the units and signs of a result, cleaned to suit the point."""

    def step_duals(self, duals: Array) -> Array:
        """The same units and signs with no cleaning. Called only for a callback."""


class Pricing(Protocol):
    """A rule that picks a cycle of the residual problem it was built on."""

    duals: Array | None
    """The duals of the latest pricing. They prove optimality once `price` returns None. Each
    pricing makes a new array, and a `price` that finds a cycle without duals leaves the old one."""

    def price(self) -> Cycle | None:
        """A negative cycle at the current point, which is cancelled before the next call."""

    def sharpen(self) -> bool:
        """Price more accurately from now on, as the checker asks. False if there is no way to."""


class CycleCanceling:
    """The `Strategy` that cancels each cycle that `pricing` finds in `residual`."""

    def __init__(
        self, residual: Residual, pricing: Pricing, context: Context, *, count_phases: bool = False
    ) -> None:
        self.residual = residual
        self.pricing = pricing
        self._context = context
        self._phases = Phases(residual, context) if count_phases else None

    def advance(self) -> Move | Solution:
        residual, earlier = self.residual, self.pricing.duals
        cycle = self.pricing.price()
        duals = None if self.pricing.duals is earlier else self.pricing.duals
        if cycle is None:
            return replace(self.snapshot(), status=Status.OPTIMAL)
        step = 0.0 if cycle.blocked else residual.ratio_test(cycle)
        if math.isinf(step):
            return Solution(Status.UNBOUNDED, residual.point(), ray=residual.ray(cycle))
        self._context.limits.permit_step()
        if self._phases is not None:
            self._phases.classify(cycle, self.pricing.duals)
        before = residual.point().copy()
        if not cycle.blocked:
            with self._context.limits.grace():  # a cycle that has been paid for is not lost
                residual.cancel(cycle, step)
        return Move(
            cycle.mu,
            step,
            len(cycle.variables),
            cycle.phase,
            direction=partial(residual.direction, cycle),
            extras=cycle.extras,
            points=(before, residual.point()),
            duals=None if duals is None else partial(residual.step_duals, duals),
        )

    def repair(self, report: Report) -> bool:
        return (report.feasible and self.pricing.sharpen()) or self.residual.repair(report)

    def objective(self) -> float:
        return self.residual.objective()

    def snapshot(self) -> Solution:
        duals = self.pricing.duals
        duals = None if duals is None else self.residual.user_duals(duals)
        return Solution(x=self.residual.point(), duals=duals)


class Phases:
    """A phase ends with a Type 2 cycle: one not admissible under the duals it began with."""

    def __init__(self, residual: Residual, context: Context) -> None:
        self._residual = residual
        self._statistics = context.statistics
        self._statistics.update(type1_cycles=0, type2_cycles=0)
        self._duals: Array | None = None
        self._phase = -1

    def classify(self, cycle: Cycle, duals: Array | None) -> None:
        """Write the phase and the type into `cycle`, which `duals` were priced with."""
        assert duals is not None
        if self._duals is None:
            self._duals = duals.copy()
            self._phase += 1
        kind = 1 if self._residual.is_admissible(cycle, self._duals) else 2
        if kind == 2:
            self._duals = None
        self._statistics[f"type{kind}_cycles"] += 1
        cycle.phase = self._phase
        cycle.extras = {**cycle.extras, "cycle_type": kind}
