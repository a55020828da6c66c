"""A solver for Pyomo. Importing this module registers it as `SolverFactory("mwcc")`.

Pyomo's duals and reduced costs are derivatives of the objective as it is written, like ours.
A fixed variable is a constant to Pyomo, so it gets no column.
"""

import re
from collections.abc import Sequence
from datetime import UTC, datetime
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

from .. import __version__
from ..model.arrays import Floats
from ..model.extras import require
from .core import Answer, Outcome, Translation, memory_of, solve_translation
from .integers import FractionalError
from .log import Log, summary
from .rows import Rows, sides

require("pyomo.environ", "pyomo")

import pyomo.environ as pyo  # noqa: E402
from pyomo.common.collections import ComponentMap  # noqa: E402
from pyomo.common.timing import HierarchicalTimer  # noqa: E402
from pyomo.contrib.solver.common import util  # noqa: E402
from pyomo.contrib.solver.common.base import Availability, SolverBase  # noqa: E402
from pyomo.contrib.solver.common.config import SolverConfig  # noqa: E402
from pyomo.contrib.solver.common.factory import SolverFactory  # noqa: E402
from pyomo.contrib.solver.common.results import (  # noqa: E402
    Results,
    SolutionStatus,
    TerminationCondition,
)
from pyomo.contrib.solver.common.solution_loader import SolutionLoader  # noqa: E402
from pyomo.core.staleflag import StaleFlagManager  # noqa: E402
from pyomo.network import Port  # noqa: E402
from pyomo.repn import generate_standard_repn  # noqa: E402
from pyomo.repn.util import categorize_valid_components  # noqa: E402

__all__ = ["MWCC"]

_CONDITIONS = {
    Outcome.OPTIMAL: TerminationCondition.convergenceCriteriaSatisfied,
    Outcome.INFEASIBLE: TerminationCondition.provenInfeasible,
    Outcome.UNBOUNDED: TerminationCondition.unbounded,
    Outcome.INFEASIBLE_OR_UNBOUNDED: TerminationCondition.infeasibleOrUnbounded,
    Outcome.TIME_LIMIT: TerminationCondition.maxTimeLimit,
    Outcome.ITERATION_LIMIT: TerminationCondition.iterationLimit,
    Outcome.INTERRUPTED: TerminationCondition.interrupted,
    Outcome.NUMERICAL: TerminationCondition.error,
}
_LINEAR_COMPONENTS = {
    *(pyo.Block, pyo.Constraint, pyo.Objective, pyo.Var, pyo.Param, pyo.Expression),
    *(pyo.Set, pyo.RangeSet, pyo.Suffix, pyo.ExternalFunction, Port),
}


class _Parts(NamedTuple):
    """The components behind a translation's objective, rows and columns."""

    objective: Any
    constraints: list[Any]
    variables: list[Any]


@SolverFactory.register("mwcc", doc="Linear programs by minimum mean cycle-canceling")
class MWCC(SolverBase):
    """Its `solver_options` are keywords of `mwcc.solve`, such as `method`."""

    CONFIG = SolverConfig()

    def available(self) -> Availability:
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return tuple(map(int, re.findall(r"\d+", __version__)[:3]))

    def solve(self, model: Any, **keywords: Any) -> Results:
        timestamp, started = datetime.now(UTC), perf_counter()
        config = self.config(value=keywords, preserve_implicit=True)
        timer = config.timer or HierarchicalTimer()
        StaleFlagManager.mark_all_as_stale()
        options = {"time_limit": config.time_limit} | config.solver_options.value()
        timer.start("mwcc")
        try:
            translation, parts = _translation(model)
            answer = solve_translation(translation, options, Log(config.tee), memory_of(model))
        except FractionalError as error:
            raise util.IncompatibleModelError(str(error)) from None
        finally:
            timer.stop("mwcc")

        results = _results(model, parts, answer)
        results.solver_name, results.solver_version = self.name, self.version()
        results.solver_config = config
        if config.raise_exception_on_nonoptimal_result and answer.outcome is not Outcome.OPTIMAL:
            raise _with_reason(util.NoOptimalSolutionError, answer)
        if config.load_solutions:
            if answer.x is None:
                raise _with_reason(util.NoFeasibleSolutionError, answer)
            results.solution_loader.load_solution()
        results.timing_info.start_timestamp = timestamp
        results.timing_info.wall_time = perf_counter() - started
        results.timing_info.timer = timer
        return results


class _Loader(SolutionLoader):
    def __init__(self, model: Any, parts: _Parts, answer: Answer) -> None:
        self._pyomo_model, self._parts, self._answer = model, parts, answer

    def get_number_of_solutions(self) -> int:
        return 0 if self._answer.x is None else 1

    def get_vars(self, vars_to_load: Sequence[Any] | None = None) -> ComponentMap:
        if self._answer.x is None:
            raise _with_reason(util.NoSolutionError, self._answer)
        values = _paired(self._parts.variables, self._answer.x)
        if vars_to_load is None:
            return values
        return ComponentMap((each, values.get(each, each.value)) for each in vars_to_load)

    def get_duals(self, cons_to_load: Sequence[Any] | None = None) -> ComponentMap:
        duals = self._answer.result.duals
        return self._prices(self._parts.constraints, duals, cons_to_load, util.NoDualsError)

    def get_reduced_costs(self, vars_to_load: Sequence[Any] | None = None) -> ComponentMap:
        costs = self._answer.result.reduced_costs
        return self._prices(self._parts.variables, costs, vars_to_load, util.NoReducedCostsError)

    def _prices(
        self, owners: list[Any], values: Floats | None, wanted: Sequence[Any] | None, error: Any
    ) -> ComponentMap:
        if values is None:
            if self._answer.x is None or wanted is not None:
                raise _with_reason(error, self._answer)
            return ComponentMap()  # Pyomo asks on loading any point, even one at a limit
        prices = _paired(owners, values)
        return prices if wanted is None else ComponentMap((each, prices[each]) for each in wanted)


def _translation(model: Any) -> tuple[Translation, _Parts]:
    _, others = categorize_valid_components(model, active=True, valid=_LINEAR_COMPONENTS)
    for kind, components in others.items():
        raise util.IncompatibleModelError(
            f"mwcc solves linear programs, but {components[0].name} is a {kind.__name__}"
        )
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) > 1:
        names = " and ".join(each.name for each in objectives[:2])
        raise util.IncompatibleModelError(f"mwcc takes one objective, but {names} are active")
    objective = objectives[0] if objectives else None

    rows = Rows()
    offset = _add_row(rows, objective, 0 if objective is None else objective.expr)
    constraints, limits, constants = [], [], []
    for constraint in model.component_data_objects(pyo.Constraint, active=True):
        least, body, most = constraint.to_bounded_expression(evaluate_bounds=True)
        if least is None and most is None:
            continue
        constraints.append(constraint)
        limits.append((least, most))
        constants.append(_add_row(rows, constraint, body))
    variables, c, A = rows.split()
    row_lower, row_upper = sides(limits)
    lower, upper = sides(variable.bounds for variable in variables)
    translation = Translation(
        c=c,
        A=A,
        row_lower=row_lower - constants,
        row_upper=row_upper - constants,
        lower=lower,
        upper=upper,
        is_integer=np.array([_is_integer(variable) for variable in variables], bool),
        maximize=objective is not None and objective.sense == pyo.maximize,
        offset=offset,
        row_names=[constraint.name for constraint in constraints],
        column_names=[variable.name for variable in variables],
    )
    return translation, _Parts(objective, constraints, variables)


def _add_row(rows: Rows, owner: Any, expression: Any) -> float:
    """Returns the expression's constant."""
    terms = generate_standard_repn(expression, quadratic=False)
    if not terms.is_linear():
        raise util.IncompatibleModelError(
            f"mwcc solves linear programs, but {owner.name} has nonlinear terms"
        )
    rows.add(terms.linear_vars, terms.linear_coefs)
    return float(terms.constant)


def _is_integer(variable: Any) -> bool:
    if variable.is_continuous():
        return False
    if variable.is_integer():
        return True
    raise util.IncompatibleModelError(
        f"mwcc takes ranges of real or whole numbers, but {variable.name} lies in {variable.domain}"
    )


def _results(model: Any, parts: _Parts, answer: Answer) -> Results:
    results, result = Results(), answer.result
    results.termination_condition = _CONDITIONS[answer.outcome]
    results.solution_loader = _Loader(model, parts, answer)
    results.solver_log = summary(result)
    results.extra_info.result = result
    if answer.x is None:
        return results
    is_optimal = answer.outcome is Outcome.OPTIMAL
    results.solution_status = SolutionStatus.optimal if is_optimal else SolutionStatus.feasible
    if parts.objective is not None:
        results.incumbent_objective = result.objective
        results.objective_bound = result.objective if is_optimal else result.bound
    return results


def _paired(owners: list[Any], values: Floats) -> ComponentMap:
    return ComponentMap(zip(owners, values.tolist(), strict=True))


def _with_reason(error: Any, answer: Answer) -> Exception:
    """Pyomo's error and its advice, after what mwcc found."""
    return error(f"{answer.result.status}: {answer.result.message}. {error.default_message}")
