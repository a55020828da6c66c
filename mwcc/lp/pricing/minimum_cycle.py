"""Pricing by the LP (13) of Gauthier and Desrosiers (2021), on one model for the whole solve.

By their Proposition 1 any reduced costs may stand for the costs. As μ nears zero the model gets the
current ones, magnified, so the proof is as accurate as the arithmetic rather than as HiGHS.
"""

from collections.abc import Callable

import numpy as np

from ...engine import Context, Cycle, Stop
from ...model import Status
from ...model.arrays import Floats, Integers, Mask, largest
from ..form.residual import LinearResidual
from ..form.scaling import COSTLY, typical_size
from ..form.widening import Widening
from ..highs.model import LARGEST_COST, fits_highs
from .pricing_lp import PricingModel, PricingOptimum

MOST_SHARPENINGS = 6
"""Between two steps. Each costs a pricing LP; fewer would give up on proofs that are in reach."""
CAP_PENALTIES_AT = 2
"""The sharpening that caps penalties. It discards the model, so magnifying is tried first."""
SMALL_MU = 1e-4
"""Below this, in the model's units, the costs are magnified. A larger value changes the model's
costs more often; a smaller one lets μ sink towards HiGHS's tolerance."""
PENALTY = 1e3
"""A cost this many times those in use is a penalty, which the proof does without."""
WEIGHT_SPREAD = 1e4
"""Where HiGHS fails on weights that span more than this, they are narrowed to it."""


class CyclePricing:
    """Finds a cycle of minimum weighted mean.

    `zero_priced` is called before each pricing, and marks the free variables to price at zero.
    With `blend`, interior point returns the centre of all the minimum cycles rather than one.
    """

    def __init__(
        self,
        residual: LinearResidual,
        backend: str | None,
        zero_priced: Callable[[], Mask] | None = None,
        *,
        blend: bool = False,
    ) -> None:
        self.residual, self.form = residual, residual.form
        self.duals: Floats | None = None
        self._tolerances = residual.tolerances
        self._algorithm = "ipm" if backend == "ipm" else "dual"
        self._zero_priced = zero_priced
        self._blend = blend
        self._blend_failed = False
        """Whether the latest search wanted a blend, and had to fall back on crossover."""
        self._weight_unit = typical_size(residual.weights)
        self._weights = residual.weights / self._weight_unit
        self._least_gain = self._tolerances.zero
        self._sharpenings, self._steps = 0, residual.steps
        self._origin, self._unit = np.zeros(self.form.rows), 1.0
        self._cost = np.clip(self.form.cost, -LARGEST_COST, LARGEST_COST)
        """The model's `_cost` is the reduced cost under the duals `_origin`, over `_unit`."""
        self._mu = 0.0
        """The latest μ, in the units of the form's costs and of `_weights`."""
        self._model: PricingModel | None = None
        if not fits_highs(self._weights):
            self._narrow_weights()

    def price(self) -> Cycle | None:
        if self.residual.steps > self._steps:
            self._steps = self.residual.steps
            if self.residual.was_undone:
                return None  # its duals may already be a proof; if not, the checker will sharpen us
            self._sharpenings = 0
        hidden = None if self._zero_priced is None else self._zero_priced()
        usable = self.residual.has_room()
        if hidden is not None:
            usable = np.concatenate([usable & ~np.tile(hidden, 2), hidden])
        if not usable.any():
            self.duals = np.zeros(self.form.rows)
            return None
        found = self._search(usable)
        if found is None:
            return None
        if self._blend_failed:
            self.residual.context.statistics["crossover_cycles"] += 1
        return self.residual.cycle(found.columns, found.change, hidden)

    def sharpen(self) -> bool:
        """Take smaller gains, and try the next remedy; `solving.recovery` says when this is called.

        Since the last step, the first call magnifies the reduced costs. The second caps the
        penalties instead, if there are any. Later calls narrow the weights and magnify again.
        """
        self._least_gain = self._tolerances.rounding
        self._sharpenings += 1
        if self._sharpenings < CAP_PENALTIES_AT:
            return self._magnify()
        if self._sharpenings == CAP_PENALTIES_AT:
            return self._cap_penalties() or self._magnify()
        self._narrow_weights()
        if self._sharpenings > MOST_SHARPENINGS:
            return False
        return self._magnify()

    def take_columns(self, added: Widening) -> None:
        """Follow the residual problem, which has been widened. μ may be far from zero again, so
        the model goes back to the plain costs. It keeps its basis."""
        form, weights = self.form, self.residual.weights / self._weight_unit
        weights[added.renumbered(np.arange(len(self._weights)))] = self._weights
        cost = np.clip(form.cost, -LARGEST_COST, LARGEST_COST)
        was_plain = (added.padded(self._cost, cost[added.columns]) == cost).all()
        self._origin, self._unit = np.zeros(form.rows), 1.0
        self._weights, self._cost = weights, cost
        self._least_gain, self._sharpenings = self._tolerances.zero, 0
        if not fits_highs(weights):
            self._narrow_weights()
        if self._model is not None:
            self._model.renumber(added, weights)
            if not was_plain:
                self._model.set_costs(cost)
            ways = np.arange(2 if self._zero_priced is None else 3)
            self._model.add(np.add.outer(form.size * ways, added.columns).ravel(), cost)

    def _first_columns(self, usable: Mask) -> Integers:
        """The columns that a new model starts with: here, all but those of fixed variables."""
        movable = np.tile(self.form.lower < self.form.upper, len(usable) // self.form.size)
        return np.flatnonzero(movable)

    def _search(self, usable: Mask) -> PricingOptimum | None:
        """The minimum cycle of the model's columns, if it is negative. Renews the duals."""
        if self._model is None:
            ids = self._first_columns(usable)
            self._model = PricingModel(self.residual, self._weights, self._cost, ids, usable)
        model = self._model
        model.open(usable)
        found, self._blend_failed = model.blended() if self._blend else None, False
        if found is None or found.duals is None or -found.duals[-1] < SMALL_MU:
            found, self._blend_failed = model.extreme(self._algorithm), self._blend
        if found is None:
            if self._narrow_weights() or self._cap_penalties():
                return self._search(usable)
            raise Stop(Status.NUMERICAL, "HiGHS could not solve the pricing problem")
        gains = self.residual.gains(found.columns, found.change, self._least_gain)
        if found.duals is not None:
            duals = found.duals if gains else model.refined_duals()
            self.duals = self._origin + self._unit * duals[:-1]
            self._mu = self._unit * duals[-1]
            if gains and 0 < -duals[-1] < SMALL_MU:
                self._magnify()
        return found if gains else None

    def _magnify(self) -> bool:
        """Make the latest reduced costs the model's costs, with the worst of them at -1."""
        if self.duals is None:
            self.duals = np.zeros(self.form.rows)
        reduced = self.form.reduced_costs(self.duals)
        noise = self._tolerances.rounding / 2 * self.form.cost_terms(self.duals)
        reduced[np.abs(reduced) <= noise] = 0.0
        weighted = np.concatenate([reduced, -reduced]) / self._weights
        worst = -weighted[self.residual.has_room()].min(initial=0.0)
        if worst <= 0:
            return False
        ceiling = COSTLY * np.maximum(self._weights.reshape(2, -1).max(axis=0), 1.0)
        self._origin, self._unit = self.duals, worst
        self._cost = np.clip(reduced, -ceiling * worst, ceiling * worst) / worst
        if self._model is not None:
            self._model.set_costs(self._cost)
        return True

    def _cap_penalties(self) -> bool:
        """Price again with the costs of unused variables lowered, which can only shrink the duals.
        Degenerate ones as large as a penalty would drown the other costs in their rounding."""
        cost = self.form.cost
        rising, falling = self.residual.has_room().reshape(2, -1)
        in_use = np.where(cost < 0, rising, falling) & (cost != 0)
        unit = largest(cost[in_use]) or typical_size(cost, 0.0)
        capped = np.clip(cost, -PENALTY * unit, PENALTY * unit) / unit
        if largest(cost) <= PENALTY * unit or (capped == self._cost).all():
            return False
        self._origin, self._unit = np.zeros(self.form.rows), unit
        self._cost = capped
        self._model = None
        return True

    def _narrow_weights(self) -> bool:
        """The last resort: cycles stay negative and the proof stays valid, but a cycle may no
        longer be the minimum."""
        weights = narrowed(self._weights, self.residual.context)
        if weights is self._weights:
            return False
        self._weights, self._model = weights, None
        return True


def narrowed(weights: Floats, context: Context) -> Floats:
    """`weights` near one, brought within the spread that HiGHS copes with."""
    clipped = np.clip(weights, WEIGHT_SPREAD**-0.5, WEIGHT_SPREAD**0.5)
    if (clipped == weights).all():
        return weights
    context.statistics["narrowed_weights"] += 1
    return clipped
