"""Pricing by the LP (13) of Gauthier and Desrosiers (2021) with weights of one over the room.

Infinite room weighs nothing. A negative cycle of such variables alone is a ray, sought once
at the start. If there is none, every later pricing LP is bounded.

Rooms span many orders of magnitude, and cycles shrink with the gap. So each pricing LP is written
in units of the cycle that is expected, its *reach*, and a variable with less room than that in
units of its own room. No weight then exceeds one.
"""

import numpy as np

from ...engine import Cycle, Stop
from ...model import Status
from ...model.arrays import Floats, Integers, dot, largest
from ..form.residual import LinearResidual
from ..form.scaling import typical_size
from ..highs.model import LARGEST_COST
from .pricing_lp import PricingModel, PricingOptimum


class RoomPricing:
    """Finds a cycle of least cost for the share of the room that it takes up."""

    def __init__(self, residual: LinearResidual, backend: str | None) -> None:
        self.residual, self.form = residual, residual.form
        self.duals: Floats | None = None
        self._tolerances = residual.tolerances
        self._algorithm = "ipm" if backend == "ipm" else "dual"
        self._cost = np.clip(self.form.cost, -LARGEST_COST, LARGEST_COST)
        self._ids = np.flatnonzero(np.tile(self.form.lower < self.form.upper, 2))
        self._reach = typical_size(residual.room())
        self._basis: Integers | None = None
        self._may_be_unbounded = True

    def price(self) -> Cycle | None:
        residual, room = self.residual, self.residual.room()
        if not len(self._ids):
            self.duals = np.zeros(self.form.rows)
            return None
        if self._may_be_unbounded and (ray := self._ray(room)) is not None:
            return ray
        self._may_be_unbounded = False
        found = self._search(room)
        if found is None:
            raise Stop(Status.NUMERICAL, "HiGHS could not solve the pricing problem")
        if not self._gains(found):
            return None
        cycle = residual.cycle(found.columns, found.change, weights=1 / room)
        self._reach = largest(cycle.values)
        terms = dot(np.abs(self.form.cost), np.abs(residual.z)) * self.form.cost_scale
        if not -cycle.mu > self._tolerances.zero * terms / self.form.size:
            raise Stop(Status.NUMERICAL, "the steps gain less than their rounding error")
        return cycle

    def sharpen(self) -> bool:
        return False

    def _ray(self, room: Floats) -> Cycle | None:
        """A negative cycle of variables with infinite room."""
        unbounded = np.isinf(room)
        if not (np.concatenate([self._cost, -self._cost])[unbounded] < 0).any():
            return None
        ids, weights = np.flatnonzero(unbounded), np.ones(len(room))
        model = PricingModel(self.residual, weights, self._cost, ids, unbounded)
        found = model.extreme(self._algorithm)
        if found is None or not self._gains(found):
            return None
        return self.residual.cycle(found.columns, found.change)

    def _search(self, room: Floats) -> PricingOptimum | None:
        """The pricing LP's optimum, or None if HiGHS fails. Renews the duals."""
        usable = room > 0
        weights = np.where(usable, self._reach / room, 1.0)
        units = np.exp2(-np.ceil(np.log2(np.maximum(weights, 1.0))))
        model = PricingModel(self.residual, weights, self._cost, self._ids, usable, units)
        if self._basis is not None and self._algorithm == "dual":
            model.start_from(self._basis)
        found = model.extreme(self._algorithm)
        if found is not None:
            self.duals = model.refined_duals()[:-1]
            self._basis = model.basis()
        return found

    def _gains(self, found: PricingOptimum) -> bool:
        return self.residual.gains(found.columns, found.change, self._tolerances.zero)
