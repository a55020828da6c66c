"""`generate_columns`: solve an LP whose columns an oracle supplies as they are needed."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from numpy.typing import ArrayLike

from ..engine import Context, Settings, Solution, Step
from ..lp.column_generation.bound import LagrangianBound
from ..lp.column_generation.columns import Column, ColumnPool
from ..lp.column_generation.method import ColumnGeneration
from ..lp.column_generation.oracle import Oracle
from ..model import InputError, LinearProgram, Result, Status, Tolerances, Trace, arrays
from ..model.arrays import Array
from ..model.solution import PROVED
from ..model.verification import judged
from .answer import Answer, explained, written_up
from .arguments import running, start_of
from .driver import run
from .methods import rows_named
from .planner import plans

ASKS_AFTER_EACH_CYCLE = {"ct": False, "mmcc": True, "ips": True}


def generate_columns(
    problem: LinearProgram,
    oracle: Callable[[Array], Column | Iterable[Column] | None],
    method: str = "ct",
    *,
    column_sum: float | None = None,
    gap: float | None = None,
    smoothing: float = 0.0,
    backend: str | None = None,
    weights: str = "unit",
    start: ArrayLike | Result | None = None,
    time_limit: float | None = None,
    iteration_limit: int | None = None,
    callback: Callable[[Step], object] | None = None,
    progress: Callable[[Step], object] | None = None,
    tolerances: Tolerances | None = None,
) -> tuple[LinearProgram, Result]:
    """Solve an LP by column generation. Returns the LP with the columns added, and its result.

    Args:
        problem: Every row, and the initial columns. They may be none, or have no feasible point.
        oracle: Gets duals, signed as in a result. Returns the column whose reduced cost
            `cost - duals @ entries` improves most, with any others; or None if none improves.
        method: Whose duals those are: the restricted master's with `ct`, and the pricing
            problem's with `mmcc` and `ips`.
        column_sum: An upper bound on the sum of the generated variables. It gives a Lagrangian
            `bound` in the trace and the result, if every answer includes the best column.
        gap: Stop, with status `limit`, once that bound is within this share of the objective.
        smoothing: The share, below 1, of earlier duals in those that the oracle gets.

    The other arguments are those of `solve`, but `weights` must be the name of a norm.
    """
    if not isinstance(problem, LinearProgram):
        raise InputError(f"problem must be a LinearProgram, not {type(problem).__name__}")
    if not callable(oracle):
        raise InputError(f"oracle must be a function from duals to columns, not {oracle!r}")
    if arrays.is_room(weights):
        raise InputError(
            f"column generation does not take 'room'; choose from {', '.join(arrays.NORMS)}"
        )
    if not isinstance(weights, str):
        raise InputError(
            f"weights must cover the columns yet to come; choose from {', '.join(arrays.NORMS)}"
        )
    _check_backend(problem, arrays.choice("method", method, tuple(ASKS_AFTER_EACH_CYCLE)), backend)
    column_sum = None if column_sum is None else _at_least_zero("column_sum", column_sum)
    gap = None if gap is None else _at_least_zero("gap", gap)
    if gap is not None and column_sum is None:
        raise InputError("gap needs column_sum, without which there is no bound to measure it by")
    smoothing = _at_least_zero("smoothing", smoothing)
    if smoothing >= 1:
        raise InputError(f"smoothing must be below 1, not {smoothing:g}")
    observed = callback is not None or iteration_limit is not None
    settings = Settings(backend=backend, weights=arrays.weights(weights), observed=observed)
    given = start_of(problem, start)

    with running(time_limit, iteration_limit, callback, progress, tolerances) as context:
        pool = ColumnPool(problem, context.user_tolerances)
        bound = None
        if column_sum is not None:
            bound = LagrangianBound(problem, column_sum, context.tolerances)
        generation = partial(
            ColumnGeneration,
            Oracle(oracle, pool, bound, context),
            eager=ASKS_AFTER_EACH_CYCLE[method],
            smoothing=smoothing,
            gap=gap,
        )
        ways = (
            replace(each, around=generation) for each in plans(problem, method, settings, given)
        )
        solution = run(pool.cleaned, ways, given, context, lambda: pool.cleaned)
        result = written_up(_verified(pool, solution, context), context)
    if result.status is not Status.OPTIMAL:
        result.bound = _whole_bound(result, bound)  # its own holds for the known columns only
    if bound is not None and not len(result.trace):
        result.trace = Trace({"bound": ()})
    return pool.problem, result


def _verified(pool: ColumnPool, solution: Solution, context: Context) -> Answer:
    """A verdict on the cleaned problem stands only if `verify` excuses what was cleaned."""
    adjustments: tuple[str, ...] = ()
    if pool.cleaned is not pool.problem and solution.status in PROVED:
        report = judged(pool.problem, solution, context.user_tolerances)[0]
        adjustments = report.adjustments
        if not report:
            solution = Solution(Status.NUMERICAL, message=f"no certificate holds: {report}")
    return explained(solution, pool.cleaned, adjustments, context)


def _whole_bound(result: Result, bound: LagrangianBound | None) -> float | None:
    if bound is None or result.x is None or result.objective is None:
        return None
    bound.require_within_sum(result.x)
    return bound.value(result.objective)


def _check_backend(problem: LinearProgram, method: str, backend: Any) -> None:
    """The backends that need a network cannot know whether the columns to come will be one."""
    valid = rows_named(problem, method)[0].backends
    if backend is not None and not (isinstance(backend, str) and backend in valid):
        raise InputError(
            f"backend {backend!r} does not go with column generation by {method!r}; "
            f"choose from {', '.join(valid)}"
        )


def _at_least_zero(name: str, value: Any) -> float:
    if isinstance(value, bool) or arrays.finite_scalar(name, value) < 0:
        raise InputError(f"{name} must be a number, at least 0, not {value!r}")
    return float(value)
