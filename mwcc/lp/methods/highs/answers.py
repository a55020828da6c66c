"""The user's LP as HiGHS gets it, and HiGHS's solutions and rays as verdicts for the checker."""

import numpy as np

from ....engine import Context, Settings, Solution, Stop
from ....model import LinearProgram, Status
from ....model.arrays import Floats
from ...form.equality import Form
from ...form.projection import raise_if_infeasible, snapped
from ...form.residual import LinearResidual
from ...form.rounding_errors import clean_point
from ...highs.model import DEFAULT_TOLERANCE, LARGEST_COST, Model, Outcome, patience
from ...highs.presolve import WholeModel
from ...highs.refinement import refined_duals, refined_values
from ...sifting.restricted_master import row_ranges


class HighsProblem:
    """The LP in `model`, scaled by us or else left as written."""

    def __init__(self, problem: LinearProgram, settings: Settings, context: Context) -> None:
        self._settings, self._context = settings, context
        self._form = form = Form(problem, settings)
        as_written = not settings.scale
        variables = slice(form.variables)
        self._matrix = problem.A if as_written else form.matrix[:, variables]
        self._ranges = row_ranges(form)
        self._cost_factor = self._first_cost_factor = form.cost_scale if as_written else 1.0
        self._bounds = form.lower[variables], form.upper[variables]
        self.model = WholeModel(context, self._matrix, self._costs(), self._bounds, self._ranges)
        self.refines_exactly = False
        """Set once a plainly refined answer has been rejected."""
        self.is_feasible = False
        """Whether the point of the latest verdict meets the rows."""

    def verdict(self, outcome: Outcome) -> Solution | None:
        """What the model claims, if it has ended with a point."""
        if outcome is Outcome.OPTIMAL:
            return self._optimum()
        return self._unbounded() if outcome is Outcome.UNBOUNDED else None

    def seek_ray(self, suspected: Outcome) -> Outcome:
        """Dual simplex without presolve. It finds a Farkas ray several times sooner without the
        costs, so those come back only if that fails to prove what is `suspected`."""
        model, iterations = self.model, 0
        if suspected is Outcome.INFEASIBLE:
            model.set_costs(np.zeros(model.columns))
            model.set_tolerance(DEFAULT_TOLERANCE)
            if model.run("dual") is Outcome.INFEASIBLE and self._has_farkas_ray():
                return Outcome.INFEASIBLE
            iterations = model.iterations
            model.forget_basis()
            model.set_costs(self._costs())
            model.set_tolerance(self._context.tolerances.inner)
        outcome = model.run("dual")
        model.iterations += iterations
        return outcome

    def raise_if_infeasible(self) -> None:
        """Raise `Stop` if the model has a Farkas ray that holds with a clear margin."""
        if (ray := self.model.dual_ray()) is not None:
            raise_if_infeasible(self._form, ray, self._context.tolerances, clearly=True)

    def solve_cold(self, backend: str) -> Outcome:
        """Solve from no basis, and with the costs as they were first."""
        self._cost_factor = self._first_cost_factor
        self.model.set_costs(self._costs())
        self.model.forget_basis()
        return self.model.run("ipm" if backend == "ipm" else "dual", presolve=True)

    def sharpen_duals(self, factor: float) -> Outcome:
        """Go on from the optimal basis with a dual tolerance that is `factor` times tighter."""
        self._cost_factor = factor * max(self._first_cost_factor, 1.0)
        self.model.set_costs(self._costs())
        return self.model.run("primal", iterations=patience(self._form.rows, 1))

    def sharpen_point(self, factor: float) -> Outcome:
        """The same for the primal tolerance. HiGHS sees the bounds from the current point, and
        magnified, until it has a basis that meets them."""
        model, matrix, allowed = self.model, self._matrix, patience(self._form.rows, 1)
        values = refined_values(model, matrix, *self._ranges)[0]

        def magnified(bounds: tuple[Floats, Floats], at: Floats, terms: Floats) -> list[Floats]:
            noise = self._context.tolerances.rounding * terms
            return [np.where(abs(each - at) <= noise, 0.0, factor * (each - at)) for each in bounds]

        columns, sizes = np.arange(len(values)), np.abs(values)
        model.set_bounds(columns, *magnified(self._bounds, values, sizes))
        model.set_all_row_bounds(*magnified(self._ranges, matrix @ values, abs(matrix) @ sizes))
        outcome, iterations = model.run("dual", iterations=allowed), model.iterations
        model.set_bounds(columns, *self._bounds)
        model.set_all_row_bounds(*self._ranges)
        if outcome is Outcome.OPTIMAL:
            outcome = model.run("dual", iterations=allowed)
            model.iterations += iterations
        return outcome

    def duals_so_far(self, stopped: Model) -> Floats | None:
        """The user's duals where simplex was stopped on a reduced model."""
        duals = self.model.duals_so_far(stopped)
        return None if duals is None else self._form.user_duals(duals / self._cost_factor)

    def _has_farkas_ray(self) -> bool:
        try:
            self.raise_if_infeasible()
        except Stop:
            return True
        return False

    def _optimum(self) -> Solution:
        """The model's optimal basic solution, refined and rid of its noise."""
        model, exactly = self.model, self.refines_exactly
        residual = self._residual(
            *refined_values(model, self._matrix, *self._ranges, exactly=exactly)
        )
        duals = refined_duals(model, self._matrix, self._costs(), exactly=exactly)
        duals /= self._cost_factor
        return Solution(Status.OPTIMAL, residual.point(), residual.user_duals(duals))

    def _unbounded(self) -> Solution | None:
        """The model's point and ray, if it has them."""
        if (ray := self.model.primal_ray()) is None:
            return None
        residual = self._residual(*refined_values(self.model, self._matrix, *self._ranges))
        direction = np.append(ray, (self._matrix @ ray)[self._form.slack_rows])
        return Solution(Status.UNBOUNDED, residual.point(), ray=residual.user_ray(direction))

    def _costs(self) -> Floats:
        return self._cost_factor * np.clip(
            self._form.cost[: self._form.variables], -LARGEST_COST, LARGEST_COST
        )

    def _residual(self, values: Floats, held: Floats) -> LinearResidual:
        """The point with these `values`, where each row is at the bound that has `held` it."""
        form, tolerances = self._form, self._context.tolerances
        activity = np.where(np.isnan(held), self._matrix @ values, held)
        z = np.append(values, activity[form.slack_rows])
        z = snapped(z, form.lower, form.upper, tolerances.rounding * np.abs(z))
        z, self.is_feasible = clean_point(form, z, tolerances)
        form.require_big_bounds(z)
        return LinearResidual(form, z, np.zeros(0), self._settings, self._context)
