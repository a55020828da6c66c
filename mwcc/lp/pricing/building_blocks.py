"""The residual problem and one pricing step as building blocks, in the user's units."""

from copy import copy
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...engine import Context, Cycle, Settings, Solution, Stop
from ...model import InputError, Network, Problem, arrays
from ...model.arrays import Floats, Integers
from ...model.check.certificate import require_problem
from ...model.check.real import RealChecker
from ...model.residual_data import ResidualData
from ...model.roundoff.misses import uncrossed
from ...model.tolerances import DEFAULT_TOLERANCES
from ..form.residual import LinearResidual
from ..form.rounding_errors import clean_direction
from ..start.feasible import starting_residual
from .minimum_cycle import CyclePricing


@dataclass(frozen=True, eq=False)
class ResidualCycle:
    """A negative cycle as the user sees it, normalised so that its weights add up to one."""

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


class ResidualProblem(ResidualData):
    """Every way to move from a feasible point: problem (2) of Gauthier and Desrosiers (2021).

    With N the number of variables and slacks, residual variable j < N raises variable j and N + j
    lowers it. A slack is the activity of a row that is not an equality. Costs are those of the
    minimisation form. A network stands for its `to_lp()`.
    """

    def __init__(
        self, problem: Problem, x: ArrayLike, *, weights: str | ArrayLike = "unit"
    ) -> None:
        require_problem(problem)
        problem = uncrossed(problem, DEFAULT_TOLERANCES)[0]
        lp = problem.to_lp() if isinstance(problem, Network) else problem
        start = arrays.finite_vector("x", x, lp.shape[1], "variable")
        if arrays.is_room(weights):
            raise InputError(
                "ResidualProblem keeps its weights from step to step, so it does not take 'room'; "
                "give it numbers, or solve with method 'mmcc'"
            )
        context = Context()
        for failure in RealChecker(lp, context.tolerances).feasible(start):
            raise InputError(f"x is not feasible: {failure}")
        self._adopt(
            starting_residual(
                lp, Solution(x=start), Settings(weights=arrays.weights(weights)), context
            )
        )

    def _adopt(self, residual: LinearResidual) -> None:
        form, z = residual.form, residual.z
        scale = np.tile(form.scale, 2)
        super().__init__(
            form.problem,
            residual.point(),
            capacity=lambda: np.concatenate([form.upper - z, z - form.lower]) * scale,
            weights=lambda: residual.weights / scale,
        )
        self._residual, self._form, self._scale = residual, form, scale
        self.objective = residual.objective()

    def price(self, backend: str = "ipm") -> ResidualCycle | None:
        """A cycle of minimum weighted mean, or None if no cycle is negative."""
        pricing = CyclePricing(
            self._residual, arrays.choice("backend", backend, ("ipm", "simplex"))
        )
        try:
            found = pricing.price()
            while found is None and pricing.sharpen():
                found = pricing.price()
        except Stop as stop:
            raise ArithmeticError(stop.solution.message) from None
        return None if found is None else self._published(found, pricing.duals)

    def cycle(self, direction: ArrayLike) -> ResidualCycle:
        """The cycle that moves x along `direction`, which must be feasible and improving."""
        return self._published(checked_cycle(self._residual, direction), None)

    def cancel(self, cycle: ResidualCycle) -> "ResidualProblem":
        """The residual problem after the longest feasible step along `cycle`."""
        own = checked_cycle(self._residual, cycle)
        step = self._residual.ratio_test(own)
        if np.isinf(step):
            raise InputError("no bound ends this cycle: the problem is unbounded")
        after = self._residual.copy()
        after.cancel(own, step)
        return view_of(after)

    def _published(self, cycle: Cycle, duals: Floats | None) -> ResidualCycle:
        return ResidualCycle(
            cycle.mu,
            self._residual.direction(cycle),
            self._residual.ratio_test(cycle),
            cycle.variables,
            cycle.values * self._scale[cycle.variables],
            None if duals is None else self._form.user_duals(duals),
        )


def view_of(residual: LinearResidual) -> ResidualProblem:
    """`residual` as the user sees it, in a copy that later steps and columns leave unchanged."""
    view, frozen = ResidualProblem.__new__(ResidualProblem), residual.copy()
    frozen.form = copy(residual.form)
    view._adopt(frozen)
    return view


def checked_cycle(residual: LinearResidual, proposal: ResidualCycle | ArrayLike) -> Cycle:
    """The cycle along a user's direction. Raises `InputError` unless it is feasible and gains."""
    form, tolerances = residual.form, residual.tolerances
    given = proposal.direction if isinstance(proposal, ResidualCycle) else proposal
    change = form.extend(arrays.finite_vector("direction", given, form.variables, "variable"))
    sizes, largest = np.abs(change), arrays.largest(change)
    noise = tolerances.inner * largest

    rising, falling = residual.has_room().reshape(2, -1)
    blocked = np.where(change > 0, ~rising, ~falling)
    past_a_bound = np.flatnonzero(blocked & (sizes > noise))
    if len(past_a_bound):
        name = form.name(past_a_bound[0])
        raise InputError(f"the direction is not feasible: it takes {name} past a bound")
    change[blocked | (sizes <= tolerances.rounding * largest)] = 0.0

    error = np.abs(form.matrix @ change)
    rows_left = np.flatnonzero(error > noise * form.magnitudes.sum(axis=1))
    if len(rows_left):
        name = form.problem.labels.row_name(rows_left[0])
        raise InputError(f"the direction is not feasible: it leaves row {name}")

    change = clean_direction(form, change, tolerances)
    columns = np.flatnonzero(change)
    if not residual.gains(columns, change[columns], tolerances.rounding):
        raise InputError("the direction does not improve the objective")
    return residual.cycle(columns, change[columns])
