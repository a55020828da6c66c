"""The residual problem (2) of Gauthier and Desrosiers (2021): a feasible z and its room to move.

Every step snaps what it saturates onto its bound, and the point is projected back onto the rows
before their error can matter. A step costs O(nonzeros).
"""

import numpy as np

from ...engine import Context, Cycle, Settings, Stop
from ...model import Report, Status
from ...model.arrays import Floats, Integers, Mask, dot, largest
from .equality import Form
from .projection import project, snapped
from .rounding_errors import clean_direction, clean_duals, clean_point
from .widening import Widening

MOST_REPAIRS = 3
"""Projections that the checker may ask for. Each costs an LP, and a repeat seldom does better."""
NEAR_TIE = 1e-9
"""Ratios within this share of each other may be equal but for round-off. A remainder that small
would block the next cycle at once."""
PATIENCE = 1000
"""Steps, beyond one a variable, that may pass with no gain before the solve is given up."""


class LinearResidual:
    """The engine's `Residual` for an LP: the point `z` of `form`, and the weights of its moves."""

    def __init__(
        self, form: Form, z: Floats, weights: Floats, settings: Settings, context: Context
    ) -> None:
        self.form = form
        self.z = z
        self.weights = weights
        self.settings, self.context = settings, context
        self.tolerances = context.tolerances
        self._peak = np.abs(z)
        """Each variable's largest size since the last projection: the scale of its error."""
        self._repairs = 0
        self._phase = z, z
        """The duals last asked about, and their reduced costs."""
        self.steps = 0
        self.was_undone = False
        """Whether the last step gained only by leaving the rows, and lost it in the projection."""
        self._best, self._idle_steps = dot(form.cost, z), 0

    def copy(self) -> "LinearResidual":
        """The same point, with no history. Steps replace `z`, so neither affects the other."""
        return LinearResidual(self.form, self.z, self.weights, self.settings, self.context)

    def take_columns(self, added: Widening) -> None:
        """Follow the form, which has been widened."""
        self.z, self._peak = added.padded(self.z), added.padded(self._peak)
        self.weights = self.form.weights(self.settings.weights)
        self._phase, self._repairs, self.was_undone = (self.z, self.z), 0, False

    def has_room(self) -> Mask:
        """The residual variables: forward ones, then backward ones."""
        return np.concatenate([self.z < self.form.upper, self.z > self.form.lower])

    def room(self) -> Floats:
        """How far each variable can rise, and then how far each can fall."""
        return np.concatenate([self.form.upper - self.z, self.z - self.form.lower])

    def free(self) -> Mask:
        """The variables strictly between their bounds."""
        return (self.form.lower < self.z) & (self.z < self.form.upper)

    def cycle(
        self,
        columns: Integers,
        change: Floats,
        unweighted: Mask | None = None,
        *,
        weights: Floats | None = None,
    ) -> Cycle:
        """The cycle that changes z by `change` on `columns`, normalised as in (13).

        `unweighted` marks the variables priced at zero. A cycle of those alone has no mean, and is
        normalised by its full weight. `weights` stand in for the residual problem's own.
        """
        variables = np.where(change > 0, columns, columns + self.form.size)
        values = np.abs(change)
        shares = (self.weights if weights is None else weights)[variables] * values
        if unweighted is not None and not unweighted[columns].all():
            shares = shares[~unweighted[columns]]
        total = shares.sum()
        mu = float(self.form.cost[columns] @ change) * self.form.cost_scale / total
        return Cycle(variables, values / total, mu, {"ratio": shares.min() / shares.max()})

    def gains(self, columns: Integers, change: Floats, tolerance: float) -> bool:
        """Whether a direction lowers the cost by more than `tolerance` of its terms."""
        terms = self.form.cost[columns] * change
        return bool(terms.sum() < -tolerance * np.abs(terms).sum())

    def ratio_test(self, cycle: Cycle) -> float:
        columns, change = self.signed(cycle)
        form = self.form
        bounds = np.where(change > 0, form.upper[columns], form.lower[columns])
        return float(((bounds - self.z[columns]) / change).min())

    def cancel(self, cycle: Cycle, step: float) -> None:
        columns, change = self.signed(cycle)
        form, tolerances, z = self.form, self.tolerances, self.z.copy()
        change = step * change
        noise = tolerances.zero * np.abs(change) + tolerances.rounding * self._peak[columns]
        # The errors of earlier steps are spread over the cycle, and split ties in the ratio test.
        spread = tolerances.zero * largest(self._peak[columns])
        noise += np.minimum(spread, NEAR_TIE * np.abs(change))
        lower, upper = form.lower[columns], form.upper[columns]
        # Only the bound ahead attracts: a variable that leaves a bound must not fall back on it.
        ahead = np.where(change > 0, -np.inf, lower), np.where(change > 0, upper, np.inf)
        z[columns] = np.clip(snapped(z[columns] + change, *ahead, noise), lower, upper)
        self._peak[columns] = np.maximum(self._peak[columns], np.abs(z[columns]))
        self.move_to(z)

    def move_to(self, z: Floats) -> None:
        """Make `z` the point, once it is rid of its rounding error, unless that leaves it worse."""
        form, tolerances = self.form, self.tolerances
        form.require_big_bounds(z)
        z, holds = clean_point(form, z, tolerances)
        if not holds:
            z = self._projected(z)
            terms = dot(np.abs(form.cost), np.abs(self.z))
            if dot(form.cost, z - self.z) > tolerances.optimality * terms:
                z = self.z
            self._peak = np.abs(z)
        self.steps += 1
        self.z, cost = z, dot(form.cost, z)
        self.was_undone = not holds and cost > self._best - tolerances.zero * abs(cost)
        self._idle_steps = 0 if cost < self._best else self._idle_steps + 1
        self._best = min(self._best, cost)
        if self._idle_steps > PATIENCE + self.form.size:
            raise Stop(Status.NUMERICAL, "the steps gain less than their rounding error")

    def is_admissible(self, cycle: Cycle, duals: Floats) -> bool:
        columns, change = self.signed(cycle)
        if duals is not self._phase[0]:
            self._phase = duals, self.form.reduced_costs(duals)
        reduced = self._phase[1][columns] * np.sign(change)
        mean = cycle.mu / self.form.cost_scale * self.weights[cycle.variables]
        return bool((reduced < self.tolerances.optimality * mean).all())

    def repair(self, report: Report) -> bool:
        """Project the point onto the rows."""
        self._repairs += 1
        if self._repairs > MOST_REPAIRS:
            return False
        self.z = self._projected(self.z, exactly=True)
        return True

    def objective(self) -> float:
        return self.form.objective(self.z)

    def point(self) -> Floats:
        return self.form.point(self.z)

    def direction(self, cycle: Cycle) -> Floats:
        return self.form.point(self.dense(cycle))

    def ray(self, cycle: Cycle) -> Floats:
        return self.user_ray(self.dense(cycle))

    def user_ray(self, direction: Floats) -> Floats:
        """An unbounded `direction` in the user's variables, rid of its noise."""
        form = self.form
        direction = np.where(
            np.isinf(np.where(direction > 0, form.upper, form.lower)), direction, 0.0
        )
        ray = form.point(clean_direction(form, direction, self.tolerances))
        return ray / (largest(ray) or 1.0)

    def user_duals(self, duals: Floats) -> Floats:
        return self.form.user_duals(clean_duals(self.form, self.z, duals, self.tolerances))

    def step_duals(self, duals: Floats) -> Floats:
        return self.form.user_duals(duals)

    def signed(self, cycle: Cycle) -> tuple[Integers, Floats]:
        """The columns of `cycle`, and how each changes per unit of step."""
        backward = cycle.variables >= self.form.size
        columns = cycle.variables % self.form.size
        return columns, np.where(backward, -cycle.values, cycle.values)

    def dense(self, cycle: Cycle) -> Floats:
        columns, change = self.signed(cycle)
        direction = np.zeros(self.form.size)
        direction[columns] = change
        return direction

    def _projected(self, z: Floats, *, exactly: bool = False) -> Floats:
        try:
            return project(self.form, z, self.context, exactly=exactly)
        except Stop as stop:
            if stop.solution.status is not Status.INFEASIBLE:
                raise
            raise Stop(Status.NUMERICAL, "the problem is feasible only within rounding") from None
