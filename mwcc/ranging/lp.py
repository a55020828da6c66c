"""Sensitivity of an LP, from the residual problem at its optimum x.

The *cone* holds the directions in which x can move at all. Over it, with reduced costs as costs:

- x stays optimal until a change of cost cancels the cheapest cycle that moves that variable;
- a row's price is its dual plus the cheapest direction that moves its right-hand side by one.

That direction comes with duals of its own. The price holds as far as the row can move on their
*face*: within the true bounds, and with the variables that they price at zero.

Invariant: no residual variable has a negative cost, so no problem over the cone is unbounded.
Cost: a few sparse pivots in the tableau for each answer. One that they cannot give safely is a run
of one warm simplex model. A network in disguise needs no tableau.
"""

import math
from functools import cached_property

import numpy as np
from scipy import sparse

from ..engine import Context
from ..lp.form.equality import Form
from ..lp.form.implied_rows import implied_rows
from ..lp.highs.model import Model, Outcome
from ..model import LinearProgram, Tolerances
from ..model.arrays import Array, Floats
from ..model.basis import AT_LOWER, BASIC
from ..model.fields import changed
from .hidden_network import HiddenNetwork, network_units, row_differences
from .slackness import COST_NOISE, complementary, without_noise
from .tableau import Shift, Tableau

FLOOR = 0.1
"""Added to the size of each scaled number, since the terms of a rounded zero may be noise too."""
MODEL_NOISE = 1e-10
"""The error in what the model returns, as a share of its terms. Less may cut a reach short."""
IMPLIED = 1e-5
"""A redundant equality still holds if it changes by less than this share of its terms."""


class LPRanging:
    """A `Ranging`. Its private methods work in the units of the scaled form."""

    def __init__(self, lp: LinearProgram, x: Array, duals: Array, tolerances: Tolerances) -> None:
        activity = lp.activities(x)
        is_upper = lp.row_upper - activity < activity - lp.row_lower
        self.bound = np.where(is_upper, lp.row_upper, lp.row_lower)
        self._width = lp.row_upper - lp.row_lower
        self._outward = np.where(is_upper, 1, -1)

        # Rounding must not make a constraint of an equality that the others imply.
        context = Context(tolerances=tolerances)
        self._implied = np.zeros(0, int) if tolerances.literal else implied_rows(lp, context)
        self._implied_rows = lp.A[self._implied]
        lower, upper = lp.row_lower.copy(), lp.row_upper.copy()
        lower[self._implied], upper[self._implied] = -np.inf, np.inf
        form = self._form = Form(changed(lp, row_lower=lower, row_upper=upper))

        z, self._duals = form.extend(x), form.own_duals(duals)
        self._terms = form.cost_terms(self._duals) + FLOOR
        sizes = np.abs(z)
        sizes[form.variables :] = form.row_sums(z)[1][form.slack_rows]
        self._room, self._reduced = complementary(
            np.array([z - form.lower, form.upper - z]),
            sizes + FLOOR,
            form.reduced_costs(self._duals),
            self._terms,
            form.scale,
        )
        self._is_inactive = np.zeros(form.rows, dtype=bool)
        self._is_inactive[form.slack_rows] = self._room[:, form.variables :].all(axis=0)
        self._cone = np.where(self._room > 0, np.inf, 0.0)
        self._allowed = np.where(self._room[::-1] > 0, 0.0, [[-np.inf], [np.inf]])
        """The least and the most that an optimal reduced cost can be."""
        zeros = np.zeros(form.rows)
        bounds = -self._cone[0], self._cone[1]
        self._model = Model(Context(), form.matrix, self._reduced, bounds, (zeros, zeros))
        self._tableau = self._network_in(form.matrix) or self._first_tableau()

    @cached_property
    def _cycles(self) -> HiddenNetwork | Tableau | None:
        """What finds the cheapest cycles fastest."""
        if isinstance(self._tableau, Tableau):
            differences = row_differences(self._form.matrix, self._form.row_scale)
            if differences is not None:
                return self._network_in(differences) or self._tableau
        return self._tableau

    def cycle_cost(self, column: int, way: int) -> float:
        if not self._room.item(int(way > 0), column):
            return math.inf
        cost = self._cycles.cycle_cost(column, way) if self._cycles else math.nan
        if math.isnan(cost):
            at, unit = np.array([column]), np.array([float(way)])
            self._model.set_bounds(at, unit, unit)
            cost = self._least_cost()
            self._model.set_bounds(at, -self._cone[0, at], self._cone[1, at])
        return cost * self._form.cost_scale / self._form.scale.item(column)

    def price(self, row: int, way: int, along: Shift | None = None) -> tuple[float, float]:
        """For each unit, the bounds of other rows move by the amounts in `along`."""
        form, width = self._form, self._width[row]
        if math.isinf(self.bound[row]):
            return 0.0, math.inf
        if row in self._implied or not form.size:
            return math.inf, 0.0
        unit = form.row_scale[row]
        shift: Shift = {row: way}
        shift |= {at: by * form.row_scale[at] / unit for at, by in (along or {}).items() if by}
        is_loosened = width > 0 and way == self._outward[row]
        only_loosens = is_loosened and len(shift) == 1
        if only_loosens and self._is_inactive[row]:
            return 0.0, math.inf

        # The shift moves both bounds of an inequality, but the further one stays where it is.
        most = width * unit if width and not is_loosened else math.inf
        price, reach = self._shift_by_pivots(shift, only_loosens, most)
        if math.isnan(reach):
            price, reach = self._shift_by_model(shift)
        if only_loosens and price == 0:
            return 0.0, math.inf
        return price * form.cost_scale * unit, min(reach, most) / unit

    def _network_in(self, matrix: sparse.csc_array) -> HiddenNetwork | None:
        if len(self._implied) or (units := network_units(matrix)) is None:
            return None
        return HiddenNetwork(matrix, units, self._room, self._reduced, self._terms)

    def _first_tableau(self) -> Tableau | None:
        """Of a basis that proves many answers, whose duals then replace the result's.

        It holds the variables strictly between their bounds, as far as they are independent. A
        random right-hand side within the cone's reach drives the artificial columns out of it.
        """
        form, model, is_free = self._form, self._model, self._room.all(axis=0)
        model.suggest_basis(np.where(is_free, BASIC, AT_LOWER), np.full(form.rows, AT_LOWER))
        down, up = (self._room > 0) * np.random.default_rng(0).uniform(1, 2, form.size)
        rhs = form.matrix @ (up - down)
        model.set_all_row_bounds(rhs, rhs)
        members = model.basis() if model.solve("dual") is Outcome.OPTIMAL else None
        duals = model.duals()
        model.set_all_row_bounds(np.zeros(form.rows), np.zeros(form.rows))
        if members is None or not form.rows:
            return None
        self._reduced, self._duals = self._repriced(duals), self._duals + duals
        self._reduced[members[members >= 0]] = 0.0
        model.set_costs(self._reduced)
        noise = MODEL_NOISE * np.abs(self._reduced) + COST_NOISE * self._terms
        return Tableau(form.matrix, members, self._room, self._reduced, noise)

    def _repriced(self, duals: Floats) -> Floats:
        """The reduced costs after these duals of the model, without noise."""
        form = self._form
        reduced = np.clip(self._reduced - form.transposed @ duals, *self._allowed)
        terms = np.abs(self._reduced) + form.magnitudes_transposed @ np.abs(duals) + FLOOR
        return without_noise(without_noise(reduced, terms, MODEL_NOISE), self._terms, COST_NOISE)

    def _shift_by_pivots(
        self, shift: Shift, only_loosens: bool, most: float
    ) -> tuple[float, float]:
        """The price of `shift`, and how far it holds."""
        tableau = self._tableau
        cost = tableau.shift_cost(shift) if tableau else math.nan
        if tableau is None or math.isnan(cost):
            return math.nan, math.nan
        if cost == math.inf:
            return math.inf, 0.0
        if (
            len(self._implied)
            and isinstance(tableau, Tableau)
            and self._breaks_an_implied_row(tableau.direction())
        ):
            return math.inf, 0.0
        price = self._price(shift, cost)
        return price, math.inf if only_loosens and price == 0 else tableau.reach(most)

    def _shift_by_model(self, shift: Shift) -> tuple[float, float]:
        """The same as `_shift_by_pivots`, where that gives NaN."""
        for row, amount in shift.items():
            self._model.set_row_bounds(row, amount, amount)
        cost = self._least_cost()
        if math.isfinite(cost):
            direction, duals = self._model.values(self._form.size), self._model.duals()
        for row in shift:
            self._model.set_row_bounds(row, 0.0, 0.0)
        if math.isnan(cost):
            return math.nan, math.nan
        if cost == math.inf or self._breaks_an_implied_row(direction):
            return math.inf, 0.0
        # The direction is on its own face, whatever the rounding of the duals.
        reduced = np.where(np.abs(direction) <= MODEL_NOISE, self._repriced(duals), 0.0)
        return self._price(shift, cost), self._reach(shift, reduced)

    def _price(self, shift: Shift, reduced_cost: float) -> float:
        """Zero if it is so but for rounding."""
        terms = [amount * self._duals[row] for row, amount in shift.items()]
        price = sum(terms) + reduced_cost
        return 0.0 if abs(price) <= MODEL_NOISE * (sum(map(abs, terms)) + FLOOR) else price

    def _breaks_an_implied_row(self, direction: Floats) -> bool:
        if not len(self._implied):
            return False
        direction = self._form.point(without_noise(direction, 1.0, MODEL_NOISE))
        change, terms = self._implied_rows @ direction, abs(self._implied_rows) @ np.abs(direction)
        return bool((np.abs(change) > IMPLIED * terms).any())

    def _least_cost(self) -> float:
        """Over the cone, with the bounds that the model has now."""
        outcome = self._model.solve("dual", accept=(Outcome.INFEASIBLE,))
        if outcome is Outcome.OPTIMAL:
            return max(float(self._reduced @ self._model.values(self._form.size)), 0.0)
        return math.inf if outcome is Outcome.INFEASIBLE else math.nan

    def _reach(self, shift: Shift, reduced: Floats) -> float:
        """How far the right-hand side can move on the face of these reduced costs."""
        model, form = self._model, self._form
        self._pose(np.zeros(form.size), np.where(reduced == 0, self._room, 0.0))
        places = list(shift), [0] * len(shift)
        step = sparse.csc_array((-np.array(list(shift.values()), float), places), (form.rows, 1))
        model.add_columns(step, -np.ones(1), (np.zeros(1), np.full(1, np.inf)))
        outcome = model.solve("primal", accept=(Outcome.UNBOUNDED,))
        if outcome is Outcome.OPTIMAL:
            reach = max(float(model.values()[-1]), 0.0)
        else:
            reach = math.inf if outcome is Outcome.UNBOUNDED else math.nan
        # Deleting the column would lose the basis.
        model.set_bounds(np.array([model.columns - 1]), np.zeros(1), np.zeros(1))
        self._pose(self._reduced, self._cone)
        return reach

    def _pose(self, cost: Floats, room: Floats) -> None:
        self._model.set_costs(cost)
        self._model.set_bounds(np.arange(len(cost), dtype=np.int32), -room[0], room[1])
