"""A solver for PuLP: `problem.solve(MWCC())`.

The signs are those of PuLP's default solver, CBC: `pi` and `dj` are derivatives of the objective as
it is written, and `slack` is the right-hand side less the left.
"""

from collections.abc import Callable, Collection
from copy import copy
from os import PathLike
from typing import Any

import numpy as np

from ..model.arrays import Floats
from ..model.extras import require
from .core import Outcome, Translation, memory_of, solve_translation
from .integers import FractionalError
from .log import opened_log
from .rows import Rows, sides

require("pulp", "pulp")

import pulp  # noqa: E402

__all__ = ["MWCC"]

_STATUSES = {
    Outcome.OPTIMAL: pulp.LpStatusOptimal,
    Outcome.INFEASIBLE: pulp.LpStatusInfeasible,
    Outcome.UNBOUNDED: pulp.LpStatusUnbounded,
    Outcome.INFEASIBLE_OR_UNBOUNDED: pulp.LpStatusUndefined,
    Outcome.TIME_LIMIT: pulp.LpStatusNotSolved,
    Outcome.ITERATION_LIMIT: pulp.LpStatusNotSolved,
    Outcome.INTERRUPTED: pulp.LpStatusNotSolved,
    Outcome.NUMERICAL: pulp.LpStatusUndefined,
}
_IDLE_OPTIONS = ("gapAbs", "gapRel", "keepFiles", "maxNodes", "threads", "warmStart")
"""Those that PuLP's solvers share, and that tune machinery that we do not have."""


class MWCC(pulp.LpSolver):
    """Solves a PuLP problem. Afterwards `problem.solverModel` is the `mwcc.Result`.

    Args:
        method: One of `mwcc.solve`'s.
        mip: If False, integer variables are taken as continuous.
        msg: Whether to print the log.
        timeLimit: Seconds, after which the best feasible point so far is returned.
        logPath: A file for the log.
        **options: Other keywords of `mwcc.solve`.
    """

    name = "MWCC"

    def __init__(
        self,
        method: str | Callable[..., Any] = "auto",
        *,
        mip: bool = True,
        msg: bool = True,
        timeLimit: float | None = None,
        logPath: str | PathLike[str] | None = None,
        **options: Any,
    ) -> None:
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit, method=method, logPath=logPath)
        self.optionsDict.update(options)  # PuLP would drop `start=None`

    def available(self) -> bool:
        return True

    def copy(self) -> "MWCC":
        twin = copy(self)
        twin.optionsDict = dict(self.optionsDict)
        return twin

    def actualSolve(self, lp: Any) -> int:
        if lp.sos1 or lp.sos2:
            raise pulp.PulpSolverError("mwcc solves no problems with special ordered sets")
        constraints = lp._constraints  # the public view warns, and lacks the names that PuLP gave
        translation, variables = _translation(lp, constraints, self.mip)
        given = {"time_limit": self.timeLimit} | self.optionsDict
        options = {name: value for name, value in given.items() if name not in _IDLE_OPTIONS}
        _assign(variables, varValue=None, dj=None)
        _assign(constraints.values(), slack=None, pi=None)
        lp.assignStatus(pulp.LpStatusNotSolved)
        lp.solverModel = None
        try:
            with opened_log(self.msg, options.pop("logPath", None)) as log:
                answer = solve_translation(translation, options, log, memory_of(lp))
        except FractionalError as error:
            raise pulp.PulpSolverError(str(error)) from None

        result, status = answer.result, _STATUSES[answer.outcome]
        lp.solverModel = result
        lp.assignStatus(status)
        if answer.x is not None:
            right_sides = np.array([-row.constant for row in constraints.values()], float)
            slacks = right_sides - translation.A @ answer.x
            _assign(variables, varValue=answer.x, dj=result.reduced_costs)
            _assign(constraints.values(), slack=slacks, pi=result.duals)
            if answer.outcome is not Outcome.OPTIMAL:
                lp.assignStatus(status, pulp.LpSolutionIntegerFeasible)
        return status


if MWCC.name not in pulp.listSolvers():  # for `getSolver`, and solvers saved as JSON
    pulp.apis._all_solvers.append(MWCC)


def _translation(problem: Any, constraints: dict[str, Any], mip: bool) -> tuple[Translation, list]:
    """With the variable of each column."""
    objective = pulp.LpAffineExpression(problem.objective)
    everyone = problem.variables()  # also those in no row, and in an order that edits do not change
    rows = Rows()
    rows.add(everyone, [objective.get(variable, 0.0) for variable in everyone])
    for row in constraints.values():
        rows.add(row.keys(), row.values())
    variables, c, A = rows.split()
    lower, upper = sides((variable.lowBound, variable.upBound) for variable in variables)
    row_lower, row_upper = sides((row.getLb(), row.getUb()) for row in constraints.values())
    is_integer = [bool(mip) and variable.cat == pulp.LpInteger for variable in variables]
    translation = Translation(
        c=c,
        A=A,
        row_lower=row_lower,
        row_upper=row_upper,
        lower=lower,
        upper=upper,
        is_integer=np.array(is_integer, bool),
        maximize=problem.sense == pulp.LpMaximize,
        offset=objective.constant,
        row_names=list(constraints),
        column_names=[variable.name for variable in variables],
    )
    return translation, variables


def _assign(owners: Collection[Any], **attributes: Floats | None) -> None:
    """Give each owner its entry of each array, or None where there is no array."""
    for name, array in attributes.items():
        values = [None] * len(owners) if array is None else array.tolist()
        for owner, value in zip(owners, values, strict=True):
            setattr(owner, name, value)
