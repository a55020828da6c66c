"""The pricing LP on a working set of its columns, which grows only as needed.

A column outside the set matters only if its weighted reduced cost is below μ. Adding such columns
until none is left gives the minimum cycle. *Partial* pricing stops sooner, at the first negative
cycle: that is a strict improvement too, and only the final proof needs every column.
"""

import numpy as np

from ...model.arrays import Floats, Integers, Mask, positions_of_least
from ..form.residual import LinearResidual
from .minimum_cycle import CyclePricing
from .pricing_lp import PricingOptimum

SMALLEST_QUOTA = 20
"""Columns that may join at once, however few the rows. More means fewer but larger LPs."""
STALE = 8
"""The set is chosen anew once it holds this many quotas: a smaller LP, but a cold start."""


class WorkingSetPricing(CyclePricing):
    """Finds a minimum cycle, or with `partial` any negative one, on few columns."""

    def __init__(
        self, residual: LinearResidual, backend: str | None, *, partial: bool, blend: bool = False
    ) -> None:
        super().__init__(residual, backend, blend=blend)
        self._partial = partial
        self._quota = max(self.form.rows, SMALLEST_QUOTA)

    def _first_columns(self, usable: Mask) -> Integers:
        """The free variables, the slacks, and the other columns of least weighted reduced cost."""
        needed = self.residual.free()
        needed[self.form.variables :] = True
        duals = np.zeros(self.form.rows) if self.duals is None else self.duals
        others = np.flatnonzero(usable & ~np.tile(needed, 2))
        best = others[positions_of_least(self._weighted(duals)[others], self._quota)]
        return np.union1d(np.flatnonzero(np.tile(needed, 2)), best)

    def _search(self, usable: Mask) -> PricingOptimum | None:
        slacks = self.form.size - self.form.variables
        size = 0 if self._model is None else len(self._model.ids) - 2 * slacks
        if size > STALE * self._quota + 2 * self.residual.free().sum():
            self._model = None
        while True:
            found = super()._search(usable)
            assert self._model is not None and self.duals is not None
            variables = len(np.unique(self._model.ids % self.form.size)) - slacks
            self.residual.context.note_largest("working_set", variables)
            if found is not None and self._partial:
                return found
            weighted = self._weighted(self.duals)
            outside = usable.copy()
            outside[self._model.ids] = False
            noise = self._least_gain * np.tile(self.form.cost_terms(self.duals), 2) / self._weights
            below = np.flatnonzero(outside & (weighted < min(self._mu, 0.0) - noise))
            if not len(below):
                return found
            # Columns that are admissible, though not yet below μ, would soon be wanted too.
            admissible = np.flatnonzero(outside & (weighted < -noise))
            best = admissible[positions_of_least(weighted[admissible], self._quota)]
            self._model.add(best, self._cost)

    def _weighted(self, duals: Floats) -> Floats:
        reduced = self.form.reduced_costs(duals)
        return np.concatenate([reduced, -reduced]) / self._weights
