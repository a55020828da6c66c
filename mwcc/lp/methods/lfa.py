"""The linear fractional approximation (LFA), (16g)-(16h) of Gauthier and Desrosiers (2021).

Idea: over the standard form, each step goes to the point v that minimises (cᵀv - z) / Σwv, with z
the current cost. With y = θv that is the pricing LP

    minimise cᵀy - zθ  subject to  Ay - bθ = 0,  Σwy = s,  y ≥ 0,  θ ≥ 0,

and θ = 0 is a ray. Any s > 0 gives the same point, so s is chosen to suit HiGHS.

Invariant: the point is feasible and every step lowers z. It is optimal once the least ratio is 0.

Cost: a step changes little but θ's cost, yet may take as long as solving the LP.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ...engine import Context, Move, Settings, Solution, Stop, Strategy
from ...model import LinearProgram, Report, Status
from ...model.arrays import Floats, largest
from ...model.basis import AT_LOWER, BASIC
from ..form.residual import LinearResidual
from ..form.rounding_errors import clean_direction
from ..form.scaling import COSTLY, typical_size
from ..form.widening import Widening
from ..highs.model import Model, Outcome, fits_highs
from ..highs.refinement import refined_duals, refined_values
from ..pricing.minimum_cycle import MOST_SHARPENINGS, narrowed
from ..start.feasible import starting_residual
from .standard_form import StandardForm


def build(
    problem: LinearProgram, start: Solution, settings: Settings, context: Context
) -> Strategy:
    residual = starting_residual(problem, start, settings, context)
    return FractionalApproximation(residual, context)


class FractionalApproximation:
    """The strategy: jumps to the optimum of the pricing LP, which it keeps on one model."""

    def __init__(self, residual: LinearResidual, context: Context) -> None:
        self.residual, self._context, self._form = residual, context, residual.form
        self._duals: Floats | None = None
        self._build_model()

    def _build_model(self) -> None:
        context = self._context
        self._standard = standard = StandardForm(self._form, self.residual.weights)
        self._weights = standard.weights / typical_size(standard.weights)
        if not fits_highs(self._weights):
            self._weights = narrowed(self._weights, context)
        self._theta_unit = max(largest(standard.rhs) ** 0.5, largest(standard.rhs) / COSTLY, 1.0)
        """The model's last column is θ times this, which halves the orders that b spans."""
        theta = sparse.csc_array(-standard.rhs[:, None] / self._theta_unit)
        weights = sparse.csc_array(self._weights[None, :])
        self._matrix = sparse.block_array([[standard.matrix, theta], [weights, None]], format="csc")
        rows, columns = self._matrix.shape
        bounds = np.zeros(columns), np.full(columns, np.inf)
        self._model = Model(context, self._matrix, np.zeros(columns), bounds, (np.zeros(rows),) * 2)
        self._origin, self._unit = np.zeros(rows - 1), 1.0
        """The model's costs are the reduced costs under the duals `_origin`, over `_unit`."""
        self._sharpenings = 0

    def advance(self) -> Move | Solution:
        residual, form, standard = self.residual, self._form, self._standard
        tolerances, before = self._context.tolerances, residual.z
        y, theta = self._price()
        ray = clean_direction(form, standard.direction(y), tolerances)
        if theta <= tolerances.zero and self._is_unbounded(ray):
            return Solution(
                Status.UNBOUNDED, residual.point(), ray=form.point(ray) / largest(form.point(ray))
            )
        z = standard.point(y / theta) if theta > 0 else before
        noise = tolerances.rounding if self._sharpenings else tolerances.zero
        moved = z != before
        gain = form.cost @ (before - z)
        sizes = np.where(moved, np.abs(z) + np.abs(before), 0.0)
        if gain <= noise * (np.abs(form.cost) @ sizes):
            return replace(self.snapshot(), status=Status.OPTIMAL)
        self._context.limits.permit_step()
        residual.move_to(z)
        if form.cost @ (before - residual.z) < gain / 2:
            residual.z = before
            raise Stop(Status.NUMERICAL, "the pricing problem's solution is too far off the rows")
        self._sharpenings = 0
        total = float(standard.weights @ standard.of(residual.z))
        change = form.point(residual.z - before)
        duals = self._duals
        assert duals is not None
        return Move(
            float(-gain * form.cost_scale / total),
            1.0,
            int(moved.sum()),
            direction=lambda: change,
            extras={"sum": total},
            points=(form.point(before), residual.point()),
            duals=lambda: form.user_duals(duals[: form.rows]),
        )

    def repair(self, report: Report) -> bool:
        """Magnify what keeps the latest duals from a proof: a negative reduced cost or a gap."""
        self._sharpenings += 1
        if not report.feasible or self._sharpenings > MOST_SHARPENINGS or self._duals is None:
            return False
        reduced, v = self._reduced_costs(self._duals), self._standard.of(self.residual.z)
        worst = float(max(-(reduced / self._weights).min(), reduced @ v / (self._weights @ v)))
        if worst > 0:
            self._origin, self._unit = self._duals, worst
        return True

    def objective(self) -> float:
        return self.residual.objective()

    def snapshot(self) -> Solution:
        residual, duals = self.residual, self._duals
        duals = None if duals is None else residual.user_duals(duals[: self._form.rows])
        return Solution(x=residual.point(), duals=duals)

    def take_columns(self, added: Widening) -> None:
        """Follow the residual problem, which has been widened. A new variable with an upper bound
        brings a row too, so the pricing LP is posed again, and starts from the basis it had."""
        earlier, duals, theta = self._standard, self._duals, self._matrix.shape[1] - 1
        basic = None if duals is None else self._model.basis()
        self._build_model()
        rows, columns = self._standard.places_of(earlier, added)
        if duals is not None:
            self._duals = np.zeros(len(self._origin))
            self._duals[rows] = duals[: len(rows)]
        if basic is not None:
            statuses = np.full(self._matrix.shape[1], AT_LOWER)
            statuses[columns[basic[(basic >= 0) & (basic < len(columns))]]] = BASIC
            statuses[self._standard.falls_of(added.columns)] = BASIC
            statuses[-1] = BASIC if theta in basic else AT_LOWER
            row_statuses = np.full(self._matrix.shape[0], AT_LOWER)
            row_statuses[rows[np.isin(np.arange(len(rows)), -1 - basic)]] = BASIC
            self._model.suggest_basis(statuses, row_statuses)

    def _price(self) -> tuple[Floats, float]:
        """The optimal y and θ. Renews the duals."""
        model, v = self._model, self._standard.of(self.residual.z)
        cost = self._reduced_costs(self._origin) / self._unit
        if self._duals is not None and self._sharpenings:
            cost = np.minimum(cost, COSTLY * np.maximum(self._weights, 1.0))
        cost = np.append(cost, -(cost @ v) / self._theta_unit)
        target = np.zeros(self._matrix.shape[0])
        target[-1] = total = min(float(self._weights @ v), float(len(target)))
        model.set_costs(cost)
        model.set_row_bounds(len(target) - 1, target[-1], target[-1])
        if self.residual.settings.backend == "ipm":
            algorithm = "ipm"
        elif self._duals is None:
            algorithm = "dual"
        else:  # only the costs have changed much, so the old basis is a good primal start
            algorithm = "primal"
        if model.solve(algorithm) is not Outcome.OPTIMAL:
            raise Stop(Status.NUMERICAL, "HiGHS could not solve the pricing problem")
        self._duals = self._origin + self._unit * refined_duals(model, self._matrix, cost)[:-1]
        values = refined_values(model, self._matrix, target, target)[0]
        factor = self._weights @ v / total  # as if s were the current Σwv, so that θ is near 1
        return factor * np.maximum(values[:-1], 0.0), factor * values[-1] / self._theta_unit

    def _is_unbounded(self, ray: Floats) -> bool:
        form, tolerances = self._form, self._context.tolerances
        ray[np.isfinite(np.where(ray > 0, form.upper, form.lower))] = 0.0
        closes = largest(form.matrix @ ray) <= tolerances.zero * largest(ray)
        return closes and self.residual.gains(np.arange(form.size), ray, tolerances.zero)

    def _reduced_costs(self, duals: Floats) -> Floats:
        standard = self._standard
        reduced = standard.cost - standard.matrix.T @ duals
        terms = np.abs(standard.cost) + abs(standard.matrix).T @ np.abs(duals)
        return np.where(
            np.abs(reduced) <= self._context.tolerances.rounding / 2 * terms, 0.0, reduced
        )
