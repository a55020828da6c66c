"""The residual problem and one pricing step as building blocks, in the user's units."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from ... import engine
from ...model import InputError, Network, Problem, arrays
from ...model.arrays import Floats, Integers, frozen
from ...model.certificate import require_problem
from ...model.check_real import RealChecker
from ..form.residual import LinearResidual
from ..form.rounding_errors import clean_direction
from ..form.start import starting_residual
from .minimum_cycle import CyclePricing


@dataclass(frozen=True, eq=False)
class Cycle:
    """A negative cycle, normalised so that its weights add up to one."""

    mu: float
    """Its weighted mean cost."""
    direction: Floats
    """The change of the user's x per unit of step."""
    step: float
    """The longest feasible step; infinite if the problem is unbounded."""
    variables: Integers
    """Its residual variables, numbered as the columns of `ResidualProblem.matrix`."""
    values: Floats
    """y on those variables."""
    duals: Floats | None
    """The duals of the pricing problem that found it, signed as in a result."""


class ResidualProblem:
    """Every way to move from a feasible point: problem (2) of Gauthier and Desrosiers (2021).

    With N the number of variables and slacks, residual variable j < N raises variable j and N + j
    lowers it. A slack is the activity of a row that is not an equality. Costs are those of the
    minimisation form. A network stands for its `to_lp()`.
    """

    def __init__(
        self, problem: Problem, x: ArrayLike, *, weights: str | ArrayLike = "unit"
    ) -> None:
        require_problem(problem)
        lp = problem.to_lp() if isinstance(problem, Network) else problem
        start = arrays.finite_vector("x", x, lp.shape[1], "variable")
        request = engine.Request(start=start, weights=arrays.weights(weights))
        for failure in RealChecker(lp, request.tolerances).feasible(start):
            raise InputError(f"x is not feasible: {failure}")
        self._adopt(starting_residual(lp, request))

    @classmethod
    def _at(cls, residual: LinearResidual) -> "ResidualProblem":
        """A view of `residual` that its later steps leave unchanged."""
        view = cls.__new__(cls)
        view._adopt(LinearResidual(residual.form, residual.z, residual.weights, residual.request))
        return view

    def _adopt(self, residual: LinearResidual) -> None:
        self._residual, self._form = residual, residual.form
        self._scale = np.tile(self._form.scale, 2)
        self.problem = self._form.problem
        self.x = frozen(residual.point())
        self.objective = residual.objective()

    @cached_property
    def matrix(self) -> sparse.csc_array:
        """The columns k of (2): a cycle y has `matrix @ y == 0`."""
        slacks = -sparse.eye_array(self._form.rows, format="csc")[:, self._form.slack_rows]
        return sparse.hstack([self.problem.A, slacks, -self.problem.A, -slacks], format="csc")

    @cached_property
    def cost(self) -> Floats:
        """The costs d of (2)."""
        cost = self._form.cost * self._form.cost_scale
        return frozen(np.concatenate([cost, -cost]) / self._scale + 0.0)

    @cached_property
    def capacity(self) -> Floats:
        """The residual bounds r of (2). The residual variables are those where it is positive."""
        form, z = self._form, self._residual.z
        return frozen(np.concatenate([form.upper - z, z - form.lower]) * self._scale)

    @cached_property
    def weights(self) -> Floats:
        """The weights w of (13)."""
        return frozen(self._residual.weights / self._scale)

    def price(self, backend: str = "ipm") -> Cycle | None:
        """A cycle of minimum weighted mean, or None if no cycle is negative."""
        pricing = CyclePricing(
            self._residual, arrays.choice("backend", backend, ("ipm", "simplex"))
        )
        try:
            found = pricing.price()
            while found is None and pricing.sharpen():
                found = pricing.price()
        except engine.Stop as stop:
            raise ArithmeticError(stop.verdict.message) from None
        return None if found is None else self._published(found, pricing.duals)

    def cycle(self, direction: ArrayLike) -> Cycle:
        """The cycle that moves x along `direction`, which must be feasible and improving."""
        return self._published(self._checked(direction), None)

    def cancel(self, cycle: Cycle) -> "ResidualProblem":
        """The residual problem after the longest feasible step along `cycle`."""
        own = self._checked(cycle)
        step = self._residual.ratio_test(own)
        if np.isinf(step):
            raise InputError("no bound ends this cycle: the problem is unbounded")
        after = self._at(self._residual)._residual
        after.cancel(own, step)
        return self._at(after)

    def _published(self, cycle: engine.Cycle, duals: Floats | None) -> Cycle:
        return Cycle(
            cycle.mu,
            self._residual.direction(cycle),
            self._residual.ratio_test(cycle),
            cycle.variables,
            cycle.values * self._scale[cycle.variables],
            None if duals is None else self._form.user_duals(duals),
        )

    def _checked(self, proposal: Cycle | ArrayLike) -> engine.Cycle:
        form, residual, tolerances = self._form, self._residual, self._residual.tolerances
        given = proposal.direction if isinstance(proposal, Cycle) else proposal
        change = form.extend(arrays.finite_vector("direction", given, form.variables, "variable"))
        noise = tolerances.inner * arrays.largest(change)
        rising, falling = residual.has_room().reshape(2, -1)
        blocked = np.where(change > 0, ~rising, ~falling)
        for j in np.flatnonzero(blocked & (np.abs(change) > noise))[:1]:
            raise InputError(f"the direction is not feasible: it takes {form.name(j)} past a bound")
        change[blocked | (np.abs(change) <= tolerances.rounding * arrays.largest(change))] = 0.0
        error = np.abs(form.matrix @ change)
        for i in np.flatnonzero(error > noise * form.magnitudes.sum(axis=1))[:1]:
            raise InputError(
                f"the direction is not feasible: it leaves row {self.problem.labels.row_name(i)}"
            )
        change = clean_direction(form, change, tolerances)
        columns = np.flatnonzero(change)
        if not residual.gains(columns, change[columns], tolerances.rounding):
            raise InputError("the direction does not improve the objective")
        return residual.cycle(columns, change[columns])
