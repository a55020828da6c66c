"""Sensitivity of an LP, from the residual problem at its optimum x.

The *cone* holds the directions in which x can move at all. Over it, with reduced costs as costs:

- x stays optimal until a change of cost cancels the cheapest cycle that moves that variable;
- a row's price is its dual plus the cheapest direction that moves its right-hand side by one.

That direction comes with duals of its own. The price holds as far as the row can move on their
*face*: within the true bounds, and with the variables that they price at zero.

Invariant: no residual variable has a negative cost, so no problem over the cone is unbounded.
Cost: the tableau answers what it can, and each other answer is a run of one warm simplex model.
"""

import math

import numpy as np

from ..engine import Context
from ..lp.form.equality import Form
from ..lp.form.implied_rows import implied_rows
from ..lp.highs.model import AT_LOWER, BASIC, Model, Outcome
from ..model import LinearProgram, Tolerances
from ..model.arrays import Array, Floats
from ..model.fields import changed
from .slackness import COST_NOISE, complementary, without_noise
from .tableau import Tableau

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
        self._tableau = self._first_tableau()

    def cycle_cost(self, column: int, way: int) -> float:
        if not self._room[int(way > 0), column]:
            return math.inf
        cost = self._tableau.cycle_cost(column, way) if self._tableau else None
        if cost is None:
            at, unit = np.array([column]), np.array([float(way)])
            self._model.set_bounds(at, unit, unit)
            cost = self._least_cost()
            self._model.set_bounds(at, -self._cone[0, at], self._cone[1, at])
        return cost * self._form.cost_scale / self._form.scale[column]

    def price(self, row: int, way: int) -> tuple[float, float]:
        form, width = self._form, self._width[row]
        if math.isinf(self.bound[row]):
            return 0.0, math.inf
        if row in self._implied or not form.size:
            return math.inf, 0.0
        is_loosened = width > 0 and way == self._outward[row]
        if is_loosened and self._is_inactive[row]:
            return 0.0, math.inf
        cost, reach = self._shift(row, way)
        if not math.isfinite(cost):
            return cost, reach
        dual = way * self._duals[row]
        is_zero = abs(dual + cost) <= MODEL_NOISE * (abs(dual) + FLOOR)
        price = 0.0 if is_zero else (dual + cost) * form.cost_scale * form.row_scale[row]
        reach /= form.row_scale[row]
        # `_shift` has moved both bounds of an inequality, but the further one stays where it is.
        if width and not is_loosened:
            return price, min(reach, width)
        return price, math.inf if width and is_zero else reach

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
        if members is None:
            return None
        self._reduced, self._duals = self._repriced(duals), self._duals + duals
        self._reduced[members[members >= 0]] = 0.0
        model.set_costs(self._reduced)
        return Tableau(form, self._room, self._reduced, members)

    def _repriced(self, duals: Floats) -> Floats:
        """The reduced costs after these duals of the model, without noise."""
        form = self._form
        reduced = np.clip(self._reduced - form.transposed @ duals, *self._allowed)
        terms = np.abs(self._reduced) + form.magnitudes_transposed @ np.abs(duals) + FLOOR
        return without_noise(without_noise(reduced, terms, MODEL_NOISE), self._terms, COST_NOISE)

    def _shift(self, row: int, way: int) -> tuple[float, float]:
        """The reduced cost of moving the row's right-hand side, and how far it holds."""
        if self._tableau and not len(self._implied):
            step, rise = self._tableau.step(row, way)
            if step > 0:
                return 0.0, step if rise else self._reach(row, way, self._reduced)
            if rise == math.inf:
                return math.inf, 0.0
        self._model.set_row_bounds(row, way, way)
        cost, reach = self._least_cost(), math.nan
        if math.isfinite(cost):
            direction = without_noise(self._model.values(), 1.0, MODEL_NOISE)
            if self._breaks_an_implied_row(direction):
                cost = math.inf
            else:  # The direction is on its own face, whatever the rounding of the duals.
                reduced = np.where(direction == 0, self._repriced(self._model.duals()), 0.0)
                reach = self._reach(row, way, reduced)
        self._model.set_row_bounds(row, 0.0, 0.0)
        return cost, 0.0 if cost == math.inf else reach

    def _breaks_an_implied_row(self, direction: Floats) -> bool:
        if not len(self._implied):
            return False
        direction = self._form.point(direction)
        change, terms = self._implied_rows @ direction, abs(self._implied_rows) @ np.abs(direction)
        return bool((np.abs(change) > IMPLIED * terms).any())

    def _least_cost(self) -> float:
        """Over the cone, with the bounds that the model has now."""
        outcome = self._model.solve("dual", accept=(Outcome.INFEASIBLE,))
        if outcome is Outcome.OPTIMAL:
            return max(float(self._reduced @ self._model.values()), 0.0)
        return math.inf if outcome is Outcome.INFEASIBLE else math.nan

    def _reach(self, row: int, way: int, reduced: Floats) -> float:
        """How far the row's right-hand side can move on the face of these reduced costs."""
        model, form = self._model, self._form
        unit = np.zeros(form.rows)
        unit[row] = way
        gain = form.transposed @ unit
        model.set_row_bounds(row, -math.inf, math.inf)
        self._pose(-gain, np.where(reduced == 0, self._room, 0.0))
        outcome = model.solve("primal", accept=(Outcome.UNBOUNDED,))
        if outcome is Outcome.OPTIMAL:
            reach = max(float(gain @ model.values()), 0.0)
        else:
            reach = math.inf if outcome is Outcome.UNBOUNDED else math.nan
        model.set_row_bounds(row, 0.0, 0.0)
        self._pose(self._reduced, self._cone)
        return reach

    def _pose(self, cost: Floats, room: Floats) -> None:
        self._model.set_costs(cost)
        self._model.set_bounds(np.arange(len(cost), dtype=np.int32), -room[0], room[1])
