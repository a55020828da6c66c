"""The pricing LP (5) of Gauthier and Desrosiers (2021), normalised as in (13), inside HiGHS.

A column is known by a number: with N variables, j raises variable j, N + j lowers it, and 2N + j
moves it either way at no weight, for when it is priced at zero as in (16e). A step changes bounds
only and leaves the old basis dual feasible, so dual simplex restarts warm.

The normalisation is an inequality, so the model is feasible when no cycle exists. Its right-hand
side is the number of rows, which keeps y above HiGHS's tolerances.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsmr

from ...model.arrays import Floats, Integers, Mask, largest
from ...model.basis import AT_LOWER, AT_UPPER, BASIC
from ..form.equality import side_by_side
from ..form.residual import LinearResidual
from ..form.widening import Widening
from ..highs.model import Model, Outcome
from ..highs.refinement import refined_duals

SIGNS = (1.0, -1.0, 1.0)
"""The way that each of the three kinds of column moves its variable."""
MOST_ENLARGEMENTS, ENLARGEMENT = 2, 1e3
"""How often, and by what factor, the total weight grows to expose a near-cycle. Each time costs a
run, and too large a total would put HiGHS's tolerance below the rounding error of y."""
NEAR_CYCLE = 10
"""A solution that misses its bounds by more than this many rounding errors is no true cycle."""


class PricingOptimum(NamedTuple):
    """An optimum of the pricing LP, as a direction in the equality form."""

    columns: Integers
    change: Floats
    """How z changes on `columns`."""
    duals: Floats | None
    """One for each row, then μ, under the model's costs. None if the model is unbounded."""


class PricingModel:
    """The pricing LP on the columns `ids`, kept in HiGHS from one step to the next."""

    def __init__(
        self,
        residual: LinearResidual,
        weights: Floats,
        cost: Floats,
        ids: Integers,
        usable: Mask,
        units: Floats | None = None,
    ) -> None:
        """`cost` is by variable, and `usable` by column number. `units` say how far a unit of each
        forward and backward column moves its variable; they do not change the minimum cycle."""
        self._residual, self._form, self._tolerances = residual, residual.form, residual.tolerances
        self._moves = np.repeat(SIGNS, self._form.size)
        """The change of its variable for one unit of each column."""
        if units is not None:
            self._moves[: len(units)] *= units
            weights = weights * units
        self._weights = np.concatenate([weights, np.zeros(self._form.size)])
        self._total_weight = self._form.rows + 1.0
        self.ids, self._usable = ids, usable[ids]
        self._matrix, self._costs = self._columns(ids), self._signed(ids, cost)
        zeros = np.zeros(self._form.rows)
        rows = np.append(zeros, -np.inf), np.append(zeros, self._total_weight)
        bounds = self._bounds(ids, self._usable)
        self._model = Model(
            residual.context, self._matrix, self._costs, bounds, rows, rescale=False
        )

    def open(self, usable: Mask) -> None:
        """Fix all columns at zero but the `usable` ones."""
        usable = usable[self.ids]
        if len(changed := np.flatnonzero(usable != self._usable)):
            self._model.set_bounds(changed, *self._bounds(self.ids[changed], usable[changed]))
        self._usable = usable

    def add(self, ids: Integers, cost: Floats) -> None:
        """Append the columns `ids`, all usable."""
        columns, costs = self._columns(ids), self._signed(ids, cost)
        usable = np.ones(len(ids), bool)
        self._model.add_columns(columns, costs, self._bounds(ids, usable))
        self._matrix = side_by_side(self._matrix, columns)
        self.ids, self._costs = np.append(self.ids, ids), np.append(self._costs, costs)
        self._usable = np.append(self._usable, usable)

    def renumber(self, added: Widening, weights: Floats) -> None:
        """Follow the form, which has been widened. The old columns' `weights` are unchanged.
        Only for a model without `units`."""
        self.ids = added.renumbered(self.ids)
        self._moves = np.repeat(SIGNS, self._form.size)
        self._weights = np.concatenate([weights, np.zeros(self._form.size)])

    def set_costs(self, cost: Floats) -> None:
        self._costs = self._signed(self.ids, cost)
        self._model.set_costs(self._costs)

    def basis(self) -> Integers | None:
        return self._model.basis()

    def start_from(self, basic: Integers) -> None:
        """Start simplex from the `basis` of a model with the same columns."""
        columns, rows = np.full(len(self.ids), AT_LOWER), np.full(len(basic), AT_UPPER)
        columns[basic[basic >= 0]] = BASIC
        rows[-1 - basic[basic < 0]] = BASIC
        self._model.suggest_basis(columns, rows)

    def extreme(self, algorithm: str) -> PricingOptimum | None:
        """A single cycle of minimum mean. None if HiGHS fails."""
        model = self._model
        unbounded = (Outcome.UNBOUNDED,) if self.ids.max() >= 2 * self._form.size else ()
        is_ipm = algorithm == "ipm"
        outcome = model.solve(
            "early ipm" if is_ipm else algorithm, presolve=is_ipm, accept=unbounded
        )
        if outcome is Outcome.UNBOUNDED and (ray := model.primal_ray()) is not None:
            # Weights below HiGHS's tolerance make it see rays that are none.
            noise = self._tolerances.zero * (abs(self._matrix) @ np.abs(ray))
            closes = np.abs(self._matrix @ ray) <= noise
            if not closes.all():
                return None
            return self._solution(np.flatnonzero(ray), ray[ray != 0], None)
        if outcome is not Outcome.OPTIMAL:
            return None
        if (basic := model.basis()) is None:
            values = model.values()
            return self._solution(np.flatnonzero(values), values[values != 0], model.duals())
        columns, values, basic = self._true_cycle(basic)
        basic_costs = np.where(basic >= 0, self._costs[np.maximum(basic, 0)], 0.0)
        return self._solution(columns, values, model.basis_solve(basic_costs, transposed=True))

    def blended(self) -> PricingOptimum | None:
        """Interior point's answer without crossover, cleaned. None if it will not come clean."""
        if self._model.run("interior") is not Outcome.OPTIMAL:
            return None
        values, duals = self._model.values(), self._model.duals()
        support = np.flatnonzero(values > np.abs(self._costs - self._matrix.T @ duals))
        columns, change, _ = self._solution(support, values[support], duals)
        if not len(columns):
            return None
        terms, accuracy = self._form.matrix[:, columns] * change, self._tolerances.rounding
        shrink = lsmr(
            terms, terms.sum(axis=1), atol=accuracy, btol=accuracy, maxiter=10 * len(columns)
        )[0]
        closes = np.abs(terms @ (1 - shrink)) <= self._tolerances.zero * abs(terms).sum(axis=1)
        if closes.all() and largest(shrink) < 1 / 2:
            return PricingOptimum(columns, change * (1 - shrink), duals)
        return None

    def central_duals(self) -> Floats | None:
        """Those of interior point without crossover, with μ last. None if HiGHS fails."""
        return self._model.duals() if self._model.run("interior") is Outcome.OPTIMAL else None

    def refined_duals(self) -> Floats:
        return refined_duals(self._model, self._matrix, self._costs)

    def _true_cycle(self, basic: Integers) -> tuple[Integers, Floats, Integers]:
        """The basis's cycle, and the basis that it comes from in the end.

        HiGHS lets y miss its bounds by a tolerance, and such a near-cycle would gain only by
        leaving the rows. A larger total weight makes the same tolerance a smaller share of y.
        """
        model, rows, total = self._model, self._form.rows, self._total_weight
        columns, values, error = self._basic_values(basic, total)
        for _ in range(MOST_ENLARGEMENTS):
            if error <= self._tolerances.rounding * NEAR_CYCLE:
                break
            total *= ENLARGEMENT
            model.set_row_bounds(rows, -np.inf, total)
            if model.run("dual") is not Outcome.OPTIMAL:
                total = self._total_weight
                model.set_row_bounds(rows, -np.inf, total)
                model.solve("dual")
            if (better := model.basis()) is not None:
                basic = better
            columns, values, error = self._basic_values(basic, total)
        if total != self._total_weight:
            model.set_row_bounds(rows, -np.inf, self._total_weight)
        is_cycle = error <= self._tolerances.pivot
        return columns, values if is_cycle else np.zeros_like(values), basic

    def _basic_values(self, basic: Integers, total: float) -> tuple[Integers, Floats, float]:
        """The basic columns, their refined values, and the share by which they miss a bound.
        Taking them from the basis is cheaper than from HiGHS's lists."""
        structural = basic >= 0
        columns = basic[structural]
        if basic.min() == -len(basic):  # the normalisation is slack, so y is zero but for noise
            return columns, np.zeros(len(columns)), 0.0
        target = np.zeros(len(basic))
        target[-1] = total
        solution = self._model.basis_solve(target)
        values = np.zeros(len(self.ids))
        values[columns] = solution[structural]
        size = largest(solution[structural])
        if not size:
            return columns, values[columns], 0.0
        error = target - self._matrix @ values
        if largest(error[:-1]) > self._tolerances.rounding * size / 2:
            solution = self._model.basis_solve(error)
            solution[structural] += values[columns]
        found = solution[structural]
        lower, upper = self._bounds(self.ids[columns], self._usable[columns])
        missed = max(largest(found - np.clip(found, lower, upper)), largest(solution[~structural]))
        return columns, found, missed / size

    def _solution(self, columns: Integers, values: Floats, duals: Floats | None) -> PricingOptimum:
        """The change of z that the model's `columns` add up to, without noise or blocked moves."""
        form, z, size, ids = self._form, self._residual.z, self._form.size, self.ids[columns]
        signed = self._moves[ids] * values
        change = np.bincount(ids % size, signed, size).astype(np.float64, copy=False)
        moved = np.flatnonzero(np.abs(change) > self._tolerances.rounding * largest(signed))
        change = change[moved]
        has_room = np.where(change > 0, z[moved] < form.upper[moved], z[moved] > form.lower[moved])
        return PricingOptimum(moved[has_room], change[has_room], duals)

    def _columns(self, ids: Integers) -> sparse.csc_array:
        columns = self._form.matrix[:, ids % self._form.size]
        columns.data *= np.repeat(self._moves[ids], np.diff(columns.indptr))
        ends, shape = columns.indptr[1:], (self._form.rows + 1, len(ids))
        data = np.insert(columns.data, ends, self._weights[ids])
        indices = np.insert(columns.indices, ends, self._form.rows)
        matrix = sparse.csc_array((data, indices, columns.indptr + np.arange(len(ids) + 1)), shape)
        matrix.eliminate_zeros()
        return matrix

    def _signed(self, ids: Integers, values: Floats) -> Floats:
        return self._moves[ids] * values[ids % self._form.size]

    def _bounds(self, ids: Integers, usable: Mask) -> tuple[Floats, Floats]:
        upper = np.where(usable, np.inf, 0.0)
        return np.where(ids >= 2 * self._form.size, -upper, 0.0), upper
