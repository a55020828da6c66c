"""The pricing LP (5) of Gauthier and Desrosiers (2021), normalised as in (13), solved by HiGHS.

One model lasts for the whole solve, with a forward and a backward column for each variable. A step
changes bounds only, and leaves the old basis dual feasible, so dual simplex restarts warm. Free
variables that are priced at zero, as in (16e), use a third column with no weight and no sign.

The normalisation is an inequality, so the model is feasible when no cycle exists. Its right-hand
side is the number of rows, which keeps y above HiGHS's tolerances. By Proposition 1 any reduced
costs may stand for the costs: as μ nears zero the model gets the current ones, magnified.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsmr

from ..engine import Cycle, Stop
from ..model import Status
from ..model.arrays import Floats, Integers, Mask, largest
from .highs import Model, Outcome
from .residual import LinearResidual
from .scaling import typical_size

MOST_SHARPENINGS = 5
MOST_ENLARGEMENTS, ENLARGEMENT = 2, 1e3
NEAR_CYCLE = 10
"""A solution that misses its bounds by more than this many rounding errors is no true cycle."""
SMALL_MU = 1e-4
"""Below this, in the model's units, the costs are magnified."""
DEAR = 1e7
"""Magnified costs are capped here. A variable so dear is in no minimum cycle."""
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
        self._weights = residual.weights / typical_size(residual.weights)
        self._total_weight = self.form.rows + 1.0
        self._least_gain = self._tolerances.zero
        self._sharpenings = 0
        self._origin, self._unit = np.zeros(self.form.rows), 1.0
        """The model's costs are the reduced costs under the duals `_origin`, over `_unit`."""
        self._model: Model | None = None

    def price(self) -> Cycle | None:
        if self.residual.idle_steps and not self._sharpenings and self.duals is not None:
            return None  # the last step gained nothing, so its duals may already be a proof
        hidden = None if self._zero_priced is None else self._zero_priced()
        usable = self.residual.has_room()
        if hidden is not None:
            usable = np.concatenate([usable & ~np.tile(hidden, 2), hidden])
        if not usable.any():
            self.duals = np.zeros(self.form.rows)
            return None
        found = self._blended(usable) if self._blend else None
        if found is None:
            found = self._extreme(usable)
        if not self.residual.gains(*found, self._least_gain):
            return None
        self._sharpenings = 0
        return self.residual.cycle(*found, hidden)

    def sharpen(self) -> bool:
        self._sharpenings += 1
        self._least_gain = self._tolerances.rounding
        if self._sharpenings > 2:
            self._narrow_weights()
        return self._sharpenings <= MOST_SHARPENINGS and self._magnify()

    def _extreme(self, usable: Mask) -> tuple[Integers, Floats]:
        model = self._opened(usable)
        unbounded = (Outcome.UNBOUNDED,) if self._zero_priced else ()
        outcome = model.solve(self._algorithm, presolve=self._algorithm == "ipm", accept=unbounded)
        if outcome is Outcome.UNBOUNDED and (ray := model.primal_ray()) is not None:
            return self._net_change(np.flatnonzero(ray), ray[ray != 0])
        if outcome is not Outcome.OPTIMAL:
            if self._narrow_weights():
                return self._extreme(usable)
            raise Stop(Status.NUMERICAL, "HiGHS could not solve the pricing problem")
        basic = model.basis()
        if basic is None:
            values, duals = model.values(), model.duals()
            found = self._net_change(np.flatnonzero(values), values[values != 0])
        else:
            found, basic = self._true_cycle(model, basic)
            basic_costs = np.where(basic >= 0, self._costs[np.maximum(basic, 0)], 0.0)
            duals = model.basis_solve(basic_costs, transposed=True)
        if not self.residual.gains(*found, self._least_gain):
            duals = model.refined_duals(self._matrix, self._costs)
        self.duals = self._origin + self._unit * duals[:-1]
        if 0 < -duals[-1] < SMALL_MU and self.residual.gains(*found, self._least_gain):
            self._magnify()
        return found

    def _true_cycle(
        self, model: Model, basic: Integers
    ) -> tuple[tuple[Integers, Floats], Integers]:
        """The basis's cycle, and the basis that it comes from in the end.

        HiGHS lets y miss its bounds by a tolerance, and such a near-cycle would gain only by
        leaving the rows. A larger total weight makes the same tolerance a smaller share of y.
        """
        rows, total = self.form.rows, self._total_weight
        columns, values, error = self._basic_values(model, basic, total)
        for _ in range(MOST_ENLARGEMENTS):
            if error <= self._tolerances.rounding * NEAR_CYCLE:
                break
            total *= ENLARGEMENT
            model.set_row_bounds(rows, -np.inf, total)
            if model.run("dual") is not Outcome.OPTIMAL:
                model.set_row_bounds(rows, -np.inf, total := self._total_weight)
                model.solve("dual")
            basic = basic if (better := model.basis()) is None else better
            columns, values, error = self._basic_values(model, basic, total)
        if total != self._total_weight:
            model.set_row_bounds(rows, -np.inf, self._total_weight)
        return self._net_change(columns, values * (error <= self._tolerances.pivot)), basic

    def _basic_values(
        self, model: Model, basic: Integers, total: float
    ) -> tuple[Integers, Floats, float]:
        """The basic columns, their refined values, and the share by which they miss a bound."""
        structural = basic >= 0
        columns = basic[structural]
        if basic.min() == -len(basic):  # the normalisation is slack, so y is zero but for noise
            return columns, np.zeros(len(columns)), 0.0
        target = np.zeros(len(basic))
        target[-1] = total
        solution = model.basis_solve(target)
        values = np.zeros(len(self._costs))
        values[columns] = solution[structural]
        size = largest(solution[structural])
        if not size:
            return columns, values[columns], 0.0
        error = target - self._matrix @ values
        if largest(error[:-1]) > self._tolerances.rounding * size / 2:
            solution = model.basis_solve(error)
            solution[structural] += values[columns]
        found = solution[structural]
        lower, upper = self._bounds(columns, self._usable[columns])
        missed = max(largest(found - np.clip(found, lower, upper)), largest(solution[~structural]))
        return columns, found, missed / size

    def _blended(self, usable: Mask) -> tuple[Integers, Floats] | None:
        """Interior point's answer without crossover, cleaned. None if it will not come clean."""
        model = self._opened(usable)
        if model.run("interior") is not Outcome.OPTIMAL:
            return None
        values, duals = model.values(), model.duals()
        support = np.flatnonzero(values > np.abs(self._costs - self._matrix.T @ duals))
        columns, change = self._net_change(support, values[support])
        if -duals[-1] < SMALL_MU or not len(columns):
            return None
        scaled = self.form.matrix[:, columns] * change
        accuracy = self._tolerances.rounding
        shrink = lsmr(
            scaled, scaled.sum(axis=1), atol=accuracy, btol=accuracy, maxiter=10 * len(columns)
        )[0]
        error = np.abs(scaled @ (1 - shrink))
        if (
            largest(shrink) >= 1 / 2
            or (error > self._tolerances.zero * abs(scaled).sum(axis=1)).any()
        ):
            return None
        self.duals = self._origin + self._unit * duals[:-1]
        return columns, change * (1 - shrink)

    def _net_change(self, columns: Integers, values: Floats) -> tuple[Integers, Floats]:
        """The change of z that the model's `columns` add up to, without noise or blocked moves."""
        form, z, size = self.form, self.residual.z, self.form.size
        signed = np.where(columns // size == 1, -values, values)
        change = np.bincount(columns % size, signed, size).astype(np.float64, copy=False)
        moved = np.flatnonzero(np.abs(change) > self._tolerances.rounding * largest(values))
        change = change[moved]
        has_room = np.where(change > 0, z[moved] < form.upper[moved], z[moved] > form.lower[moved])
        return moved[has_room], change[has_room]

    def _opened(self, usable: Mask) -> Model:
        """The model with the `usable` columns open and all others fixed at zero."""
        if self._model is None:
            self._model = self._built(usable)
        elif len(changed := np.flatnonzero(usable != self._usable)):
            self._model.set_bounds(changed, *self._bounds(changed, usable[changed]))
        self._usable: Mask = usable
        return self._model

    def _built(self, usable: Mask) -> Model:
        form = self.form
        copies = [form.matrix, -form.matrix, form.matrix][: len(usable) // form.size]
        weights = np.zeros((1, len(usable)))
        weights[0, : 2 * form.size] = self._weights
        rows = [sparse.hstack(copies, format="csc"), sparse.csc_array(weights)]
        self._matrix = sparse.vstack(rows, format="csc")
        self._costs = self._column_costs()
        zeros = np.zeros(form.rows)
        row_bounds = np.append(zeros, -np.inf), np.append(zeros, self._total_weight)
        bounds = self._bounds(np.arange(len(usable)), usable)
        return Model(
            self.residual.request, self._matrix, self._costs, bounds, row_bounds, rescale=False
        )

    def _bounds(self, columns: Integers, usable: Mask) -> tuple[Floats, Floats]:
        upper = np.where(usable, np.inf, 0.0)
        return np.where(columns >= 2 * self.form.size, -upper, 0.0), upper

    def _column_costs(self) -> Floats:
        reduced = self._denoised_costs(self._origin) / self._unit
        if self._origin.any() or self._unit != 1:
            reduced = np.clip(reduced, -DEAR * self._ceiling(), DEAR * self._ceiling())
        return np.concatenate([reduced, -reduced, reduced])[: self._matrix.shape[1]]

    def _ceiling(self) -> Floats:
        return np.maximum(self._weights.reshape(2, -1).max(axis=0), 1.0)

    def _denoised_costs(self, duals: Floats) -> Floats:
        reduced = self.form.reduced_costs(duals)
        noise = self._tolerances.rounding / 2 * self.form.cost_terms(duals)
        return np.where(np.abs(reduced) <= noise, 0.0, reduced)

    def _magnify(self) -> bool:
        """Make the latest reduced costs the model's costs, with the worst of them at -1."""
        if self.duals is None:
            return False
        reduced = self._denoised_costs(self.duals)
        weighted = np.concatenate([reduced, -reduced]) / self._weights
        worst = -weighted[self.residual.has_room()].min(initial=0.0)
        if worst <= 0:
            return False
        self._origin, self._unit = self.duals, worst
        if self._model is not None:
            self._costs = self._column_costs()
            self._model.set_costs(self._costs)
        return True

    def _narrow_weights(self) -> bool:
        """The last resort: cycles stay negative and the proof stays valid, but a cycle may no
        longer be the minimum. Counted in the statistics."""
        narrowed = np.clip(self._weights, WEIGHT_SPREAD**-0.5, WEIGHT_SPREAD**0.5)
        if (narrowed == self._weights).all():
            return False
        self._weights, self._model = narrowed, None
        self.residual.request.statistics["narrowed_weights"] += 1
        return True
