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
from .methods import rows_for
from .planner import plans

METHODS = ("ct", "mmcc", "ips", "ps", "lfa")


def generate_columns(
    problem: LinearProgram,
    oracle: Callable[[Array], Column | Iterable[Column] | None],
    method: str | Callable[..., Any] = "ct",
    *,
    column_sum: float | None = None,
    least_cost: float | None = None,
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
    **options: Any,
) -> tuple[LinearProgram, Result]:
    """Solve an LP by column generation. Returns the LP with the columns added, and its result.

    Args:
        problem: Every row, and the initial columns. They may be none, or have no feasible point.
        oracle: Gets duals, signed as in a result. Returns the column whose reduced cost
            `cost - duals @ entries` improves most, with any others; or None if none improves.
        method: Whose duals those are: the restricted master's with `ct`, the basis's with
            `ps`, and the pricing problem's with `mmcc`, `ips`, `lfa` and the published `ct`.
            A pricing rule of your own gives those of the cycles that it returns.
        column_sum: An upper bound on the sum of the generated variables at an optimum. It gives a
            Lagrangian `bound` in the trace and the result, if every answer has the best column.
        least_cost: A positive lower bound on the cost of every generated column. It gives Farley's
            bound in the same way. With both, the better bound counts.
        gap: Stop, with status `limit`, once the bound is within this share of the objective.
        smoothing: The share, below 1, of earlier duals in those that the oracle gets.
        **options: The method's own options.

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
    _check_method(problem, method, backend, options)
    column_sum = None if column_sum is None else _at_least_zero("column_sum", column_sum)
    gap = None if gap is None else _at_least_zero("gap", gap)
    least_cost = None if least_cost is None else _positive("least_cost", least_cost)
    has_bound = column_sum is not None or least_cost is not None
    if gap is not None and not has_bound:
        raise InputError(
            "gap needs column_sum or least_cost, or there is no bound to measure it by"
        )
    smoothing = _at_least_zero("smoothing", smoothing)
    if smoothing >= 1:
        raise InputError(f"smoothing must be below 1, not {smoothing:g}")
    observed = callback is not None or iteration_limit is not None
    settings = Settings(
        backend=backend, weights=arrays.weights(weights), options=options, observed=observed
    )
    given = start_of(problem, start)

    with running(time_limit, iteration_limit, callback, progress, tolerances) as context:
        pool = ColumnPool(problem, context.user_tolerances)
        bound = None
        if has_bound:
            bound = LagrangianBound(problem, column_sum, context.tolerances, least_cost)
        generation = partial(
            ColumnGeneration,
            Oracle(oracle, pool, bound, context),
            eager=not _has_restricted_master(method, options),
            smoothing=smoothing,
            gap=gap,
        )
        ways = (
            replace(each, around=generation) for each in plans(problem, method, settings, given)
        )
        solution = run(pool.cleaned, ways, given, context, lambda: pool.cleaned)
        result = written_up(_verified(pool, solution, context), context)
    result.method = getattr(method, "__name__", result.method)
    result.bound = _whole_bound(result, bound)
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
    """Short of an optimum, the result's own bound holds for the known columns only."""
    is_optimum = result.status is Status.OPTIMAL
    if result.x is None or result.objective is None or result.status is Status.UNBOUNDED:
        return None
    if bound is not None:
        bound.require_within_sum(result.x, result.objective, is_optimum=is_optimum)
    if is_optimum:
        return result.bound
    return None if bound is None else bound.value(result.objective)


def _has_restricted_master(method: Any, options: dict[str, Any]) -> bool:
    """Such a method has the oracle asked at the optima of the known columns only."""
    variant = options.get("variant")
    return method == "ct" and not (isinstance(variant, str) and variant == "published")


def _check_method(
    problem: LinearProgram, method: Any, backend: Any, options: dict[str, Any]
) -> None:
    """Refuse what needs all the columns: a backend for networks, or a list of variables."""
    if not callable(method):
        arrays.choice("method", method, METHODS)
    row = rows_for(problem, method, None)[0]
    if backend is not None and not (isinstance(backend, str) and backend in row.backends):
        advice = f"choose from {', '.join(row.backends)}" if row.backends else "it takes none"
        raise InputError(
            f"backend {backend!r} does not go with column generation by {row.name!r}; {advice}"
        )
    row.require_options(options)
    zero_priced = options.get("zero_priced", "none")
    if not (isinstance(zero_priced, str) or callable(zero_priced)):
        raise InputError(
            "zero_priced must cover the columns yet to come; give 'none', 'all' or a function"
        )


def _positive(name: str, value: Any) -> float:
    if isinstance(value, bool) or arrays.finite_scalar(name, value) <= 0:
        raise InputError(f"{name} must be a positive number, not {value!r}")
    return float(value)


def _at_least_zero(name: str, value: Any) -> float:
    if isinstance(value, bool) or arrays.finite_scalar(name, value) < 0:
        raise InputError(f"{name} must be a number, at least 0, not {value!r}")
    return float(value)
