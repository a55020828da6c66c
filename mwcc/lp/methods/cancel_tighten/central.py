"""One pricing of the whole residual problem by interior point, without crossover.

Its duals are *central*: of all the optimal ones, they keep the reduced costs furthest from μ. They
say little about a single cycle, but much about which variables the next cycles will use.
"""

import numpy as np

from ....engine import Stop
from ....model import Status
from ....model.arrays import Floats, Mask
from ...form.residual import LinearResidual
from ...form.scaling import COSTLY, typical_size
from ...highs.model import fits_highs
from ...pricing.minimum_cycle import narrowed
from ...pricing.pricing_lp import PricingModel

RESOLUTION = 1e-8
"""Interior point's own tolerance. A μ that is a smaller share of the worst cost counts as zero."""


def central_pricing(residual: LinearResidual, duals: Floats) -> tuple[float, Floats, Mask]:
    """μ in the user's units, the pricing LP's duals, and the variables that they make admissible.

    The costs are the reduced costs under the earlier `duals`, with the worst of them at -1. So the
    error in μ shrinks along with these.
    """
    form, context, usable = residual.form, residual.context, residual.has_room()
    weight_unit = typical_size(residual.weights)
    weights = residual.weights / weight_unit
    if not fits_highs(weights):
        weights = narrowed(weights, context)
    reduced = form.reduced_costs(duals)
    unit = -(np.concatenate([reduced, -reduced]) / weights)[usable].min(initial=0.0)
    if unit <= 0:
        return 0.0, duals, np.zeros(form.size, dtype=bool)
    ceiling = COSTLY * np.maximum(weights.reshape(2, -1).max(axis=0), 1.0)
    cost = np.clip(reduced / unit, -ceiling, ceiling)
    model = PricingModel(residual, weights, cost, np.flatnonzero(usable), usable)
    context.statistics["pricings"] += 1
    found = model.central_duals()
    if found is None:
        context.statistics["crossovers"] += 1
        if (cycle := model.extreme("ipm")) is None or (found := cycle.duals) is None:
            raise Stop(Status.NUMERICAL, "HiGHS could not solve the pricing problem")
    reduced = cost - form.transposed @ found[:-1]
    is_admissible = usable & (np.concatenate([reduced, -reduced]) < 0)
    mu = found[-1] * unit * form.cost_scale / weight_unit if found[-1] < -RESOLUTION else 0.0
    wanted = is_admissible[: form.size] | is_admissible[form.size :]
    return float(mu), duals + unit * found[:-1], wanted
