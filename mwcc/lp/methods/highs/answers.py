"""The user's LP as HiGHS gets it, and HiGHS's solutions and rays as verdicts for the checker."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ....engine import Context, Settings, Solution, Stop
from ....model import LinearProgram, Status
from ....model.arrays import Floats, Integers, largest
from ....model.basis import AT_UPPER, BASIC, Basis, basis_at
from ....model.fields import sense_of
from ....model.linear_program import magnitudes
from ...form.equality import Form
from ...form.projection import raise_if_infeasible, snapped
from ...form.residual import LinearResidual
from ...form.rounding_errors import SAFETY, clean_point
from ...form.scaling import is_ordinary
from ...highs.model import DEFAULT_TOLERANCE, LARGEST_COST, Model, Outcome, patience
from ...highs.presolve import WholeModel
from ...highs.refinement import refined_duals, refined_values
from ...sifting.restricted_master import FEWEST_WARM, row_ranges

DUST = 1e-15
"""This share of the largest entry is taken for zero."""


class HighsProblem:
    """The LP in `model`, scaled by us or else left as written."""

    def __init__(self, problem: LinearProgram, settings: Settings, context: Context) -> None:
        self._problem, self._settings, self._context = problem, settings, context
        self._is_as_written = not settings.scale and is_ordinary(problem)
        if self._is_as_written:
            self._matrix, self._cost = problem.A, sense_of(problem) * problem.c
            self._bounds = problem.lower, problem.upper
            self._ranges = problem.row_lower, problem.row_upper
        else:
            form, variables = self._form, slice(problem.shape[1])
            self._matrix = form.matrix[:, variables] if settings.scale else problem.A
            self._cost = self._cost_unit * np.clip(
                form.cost[variables], -LARGEST_COST, LARGEST_COST
            )
            self._bounds, self._ranges = (
                (form.lower[variables], form.upper[variables]),
                row_ranges(form),
            )
        self._magnification = 1.0
        self.model = WholeModel(context, self._matrix, self._costs(), self._bounds, self._ranges)
        self.refines_exactly = False
        """Set once a plainly refined answer has been rejected."""
        self.is_feasible = False
        """Whether the point of the latest verdict meets the rows."""

    @cached_property
    def _form(self) -> Form:
        """A solve of a few pivots may do without."""
        return Form(self._problem, self._settings)

    @property
    def _cost_unit(self) -> float:
        """HiGHS's cost for a unit of the form's. Unscaled, it gets the user's own."""
        return 1.0 if self._settings.scale else self._form.cost_scale

    def resume(self, start: Solution) -> Outcome:
        """Simplex from the basis of `start`: primal if its point still fits, and otherwise dual.
        UNFINISHED if it has none, or if the change is so large that presolve would pay."""
        lp, basis, model = self._problem, start.basis, self.model
        if not (isinstance(basis, Basis) and basis.fits(lp.shape)) or start.x is None:
            return Outcome.UNFINISHED
        algorithm = "primal" if _rests_on_its_bounds(lp, start.x, basis) else "dual"
        outcome = model.resume(basis, algorithm, max(lp.shape[0], FEWEST_WARM))
        if outcome in (Outcome.UNFINISHED, Outcome.FAILED):
            model.forget_basis()
            return Outcome.UNFINISHED
        return outcome

    def unrefined(self) -> Solution | None:
        """HiGHS's optimum without its dust, if that meets the rows. After a few pivots it mostly
        holds as it is, and refining it would take longer than they did."""
        lp, tolerances = self._problem, self._context.tolerances
        if not self._is_as_written or (basic := self.model.basis()) is None:
            return None
        x, duals = self.model.solution()
        x = snapped(x, lp.lower, lp.upper, DUST * largest(x))
        duals[np.abs(duals) <= DUST * largest(duals)] = 0.0
        activity = lp.A @ x
        miss = np.abs(activity - np.clip(activity, lp.row_lower, lp.row_upper))
        if (miss > SAFETY * tolerances.feasibility * (magnitudes(lp.A) @ np.abs(x))).any():
            return None
        basis = basis_at(lp, _numbered(basic, len(x)), x, activity)
        return Solution(Status.OPTIMAL, x, sense_of(lp) * duals + 0.0, basis=basis)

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
        self._magnification = 1.0
        self.model.set_costs(self._costs())
        self.model.forget_basis()
        return self.model.run("ipm" if backend == "ipm" else "dual", presolve=True)

    def sharpen_duals(self, factor: float) -> Outcome:
        """Go on from the optimal basis with a dual tolerance that is `factor` times tighter."""
        self._magnification = factor / min(self._cost_unit, 1.0)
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
        return None if duals is None else self._form.user_duals(self._of_the_form(duals))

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
        duals = self._of_the_form(duals)
        optimum = Solution(Status.OPTIMAL, residual.point(), residual.user_duals(duals))
        if (basic := model.basis()) is None:
            return optimum
        basic = _numbered(basic, self._form.variables)
        return replace(optimum, basis=self._form.basis(residual.z, basic))

    def _unbounded(self) -> Solution | None:
        """The model's point and ray, if it has them."""
        if (ray := self.model.primal_ray()) is None:
            return None
        residual = self._residual(*refined_values(self.model, self._matrix, *self._ranges))
        direction = np.append(ray, (self._matrix @ ray)[self._form.slack_rows])
        return Solution(Status.UNBOUNDED, residual.point(), ray=residual.user_ray(direction))

    def _costs(self) -> Floats:
        return self._magnification * self._cost

    def _of_the_form(self, duals: Floats) -> Floats:
        return duals / (self._magnification * self._cost_unit)

    def _residual(self, values: Floats, held: Floats) -> LinearResidual:
        """The point with these `values`, where each row is at the bound that has `held` it."""
        form, tolerances = self._form, self._context.tolerances
        activity = np.where(np.isnan(held), self._matrix @ values, held)
        z = np.append(values, activity[form.slack_rows])
        z = snapped(z, form.lower, form.upper, tolerances.rounding * np.abs(z))
        z, self.is_feasible = clean_point(form, z, tolerances)
        form.require_big_bounds(z)
        return LinearResidual(form, z, np.zeros(0), self._settings, self._context)


def _numbered(basic: Integers, variables: int) -> Integers:
    """HiGHS's basic variables, with the rows numbered after the columns."""
    return np.where(basic < 0, variables - 1 - basic, basic)


def _rests_on_its_bounds(lp: LinearProgram, x: Floats, basis: Basis) -> bool:
    """Whether `x` is still the vertex of `basis`, and feasible."""
    values, statuses = np.append(x, lp.A @ x), np.append(*basis)
    lower, upper = np.append(lp.lower, lp.row_lower), np.append(lp.upper, lp.row_upper)
    wanted = np.where(statuses == AT_UPPER, upper, lower)
    wanted = np.where((statuses == BASIC) | np.isinf(wanted), np.clip(values, lower, upper), wanted)
    return bool((np.abs(values - wanted) <= DEFAULT_TOLERANCE * (1 + np.abs(values))).all())
