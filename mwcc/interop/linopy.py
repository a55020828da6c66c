"""A solver for linopy, and so for PyPSA: `solve(model)`.

linopy's duals are derivatives of the objective as it is written, like ours. It numbers variables
and constraints by *labels*, with gaps where they are masked, and wants an answer by label.
"""

from collections.abc import Callable
from os import PathLike
from typing import Any

import numpy as np

from ..model import InputError
from ..model.arrays import Floats, Integers
from ..model.extras import require
from .core import Answer, Outcome, Translation, memory_of, solve_translation
from .log import opened_log

require("linopy", "linopy")

from linopy import Model, constants  # noqa: E402

__all__ = ["solve"]

_CONDITIONS = {
    Outcome.OPTIMAL: "optimal",
    Outcome.INFEASIBLE: "infeasible",
    Outcome.UNBOUNDED: "unbounded",
    Outcome.INFEASIBLE_OR_UNBOUNDED: "infeasible_or_unbounded",
    Outcome.TIME_LIMIT: "time_limit",
    Outcome.ITERATION_LIMIT: "iteration_limit",
    Outcome.INTERRUPTED: "user_interrupt",
    Outcome.NUMERICAL: "internal_solver_error",
}


def solve(
    model: Model,
    method: str | Callable[..., Any] = "auto",
    *,
    log_fn: str | PathLike[str] | None = None,
    log_to_console: bool = False,
    **options: Any,
) -> tuple[str, str]:
    """Does what `model.solve()` does, and returns its status and termination condition.

    Args:
        method: One of `mwcc.solve`'s.
        log_fn: A file for the log.
        log_to_console: Whether to print the log.
        **options: Other keywords of `mwcc.solve`, such as `time_limit`.
    """
    _require_linear(model)
    _forget_solution(model)
    matrices = model.matrices
    translation = _translation(model, matrices)
    with opened_log(log_to_console, log_fn) as log:
        answer = solve_translation(translation, {"method": method} | options, log, memory_of(model))
    solution = constants.Solution()
    if answer.x is not None and answer.result.objective is not None:
        solution.objective = answer.result.objective
        solution.primal = _by_label(answer.x, matrices.vlabels, model.variables)
        if answer.result.duals is not None:
            solution.dual = _by_label(answer.result.duals, matrices.clabels, model.constraints)
    report = constants.SolverReport(runtime=answer.result.seconds)
    return model.assign_result(
        constants.Result(_status(answer), solution, solver_name="mwcc", report=report)
    )


def _require_linear(model: Model) -> None:
    if not isinstance(model, Model):
        raise InputError(f"model must be a linopy.Model, not {type(model).__name__}")
    if model.is_quadratic:
        raise InputError("mwcc solves linear programs, but the objective is quadratic")
    indicators = [name for name, rows in model.constraints.items() if rows.is_indicator]
    for kind, names in (
        ("semi-continuous", model.semi_continuous),
        ("a special ordered set", model.variables.sos),
        ("an indicator constraint", indicators),
    ):
        for name in names:
            raise InputError(f"mwcc solves linear programs, but {name!r} is {kind}")


def _forget_solution(model: Model) -> None:
    """So that a refusal leaves nothing of an earlier solve."""
    model.reset_solution()
    model.solver = None
    model.status, model.termination_condition = "initialized", ""
    model.objective.set_value(np.nan)


def _translation(model: Model, matrices: Any) -> Translation:
    return Translation(
        c=matrices.c,
        A=matrices.A,
        row_lower=np.where(matrices.sense == "<", -np.inf, matrices.b),
        row_upper=np.where(matrices.sense == ">", np.inf, matrices.b),
        lower=matrices.lb,
        upper=matrices.ub,
        is_integer=np.isin(matrices.vtypes, ("B", "I")),
        maximize=model.sense == "max",
        row_names=_names(model.constraints, matrices.clabels),
        column_names=_names(model.variables, matrices.vlabels),
    )


def _names(arrays: Any, labels: Integers) -> list[str]:
    """Such as "flow[mill, 3]", for each label of the model's variables or constraints."""
    names = np.empty(len(labels), dtype=object)
    for name, array in arrays.items():
        start, end = array.range
        is_own = (start <= labels) & (labels < end)
        indexes = [array.indexes[dimension] for dimension in array.coord_dims]
        if not indexes:
            names[is_own] = name
            continue
        places = np.unravel_index(labels[is_own] - start, [len(index) for index in indexes])
        words = [
            np.array(index.to_flat_index().astype(str), dtype=object)[place]
            for index, place in zip(indexes, places, strict=True)
        ]
        names[is_own] = [f"{name}[{', '.join(each)}]" for each in zip(*words, strict=True)]
    return names.tolist()


def _by_label(values: Floats, labels: Integers, arrays: Any) -> Floats:
    spread = np.full(max((array.range[1] for _, array in arrays.items()), default=0), np.nan)
    spread[labels] = values
    return spread


def _status(answer: Answer) -> constants.Status:
    """To linopy a limit is "ok", which callers take to mean that there is a solution."""
    status = constants.Status.from_termination_condition(_CONDITIONS[answer.outcome])
    if status.is_ok and answer.x is None:
        status.status = constants.SolverStatus.warning
    status.legacy_status = answer.result.message
    return status
