"""*Tighten*: price the linking rows into the costs, and solve the network.

Any prices give a lower bound that way, the Lagrangian one. The best so far are the *centre*,
towards which the restricted problem's erratic duals are smoothed.

The first centre comes from a subgradient ascent in which each price has a step of its own. A step
doubles while its row is missed on the same side, and halves when the side changes, so no scale
has to be known. The flows of its last rounds surround the optimum, and seed the working set.
"""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from ..engine import Context
from ..model.arrays import Floats, dot
from .form import LinkedForm
from .pricing import NetworkPricing

ASCENT_ROUNDS, SEEDING_ROUNDS = 30, 10
"""Rounds of the ascent, and those at its end whose arcs are kept. More of the first cost a network
solve each and save phases. More of the second make every restricted problem larger."""
FIRST_STEP = 0.1
"""As a share of a typical cost."""
GROWTH, SHRINKAGE = 2.0, 0.5


class Priced(NamedTuple):
    """The answer of one pricing problem."""

    prices: Floats
    potentials: Floats
    flow: Floats
    bound: float
    """Minus infinity if the network is unbounded under these prices."""


class Tighten:
    """The pricing problem of `form`, with its `best` answer so far for the true costs."""

    def __init__(self, form: LinkedForm, context: Context) -> None:
        self._form, self._context = form, context
        self.network = NetworkPricing(form, context)
        self.best: Priced | None = None

    def price(self, prices: Floats, *, with_costs: bool = True) -> Priced:
        form = self._form
        cost = form.priced_costs(prices, float(with_costs))
        flow, is_bounded = self.network.solve(cost)
        self._context.statistics["network_solves"] += 1
        bound = dot(cost, flow) + dot(prices, form.binding(prices)) if is_bounded else -math.inf
        priced = Priced(prices, self.network.potentials, flow, bound)
        if with_costs and (self.best is None or bound >= self.best.bound):
            self.best = priced
        return priced

    def ascend(self, priced: Priced, goal: float) -> list[Priced]:
        """The last answers of an ascent from `priced`, which ends if a bound reaches `goal`."""
        form = self._form
        latest = deque([priced], SEEDING_ROUNDS)
        steps = np.full(len(priced.prices), FIRST_STEP)
        before = np.zeros(len(steps))
        for _ in range(ASCENT_ROUNDS):
            sides = self._subgradient_signs(priced)
            if priced.bound >= goal or not sides.any():
                return [priced]
            steps *= np.select([sides * before > 0, sides * before < 0], [GROWTH, SHRINKAGE], 1.0)
            priced, before = self.price(form.allowed(priced.prices + steps * sides)), sides
            latest.append(priced)
        return list(latest)

    def _subgradient_signs(self, priced: Priced) -> Floats:
        """For each linking row, the way that its price should move."""
        form, activity = self._form, self._form.links_by_row @ priced.flow
        nearest = np.clip(activity, form.link_lower, form.link_upper)
        lacking = np.where(priced.prices != 0, form.binding(priced.prices), nearest) - activity
        noise = self._context.tolerances.zero * np.abs(activity)
        return np.where(np.abs(lacking) > noise, np.sign(lacking), 0.0)
