"""`solve`: check the arguments, run the loop, and write up its verdict."""

import math
from collections.abc import Callable
from numbers import Real
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..engine import Limits, Recorder, Request, Step, Verdict, run
from ..model import (
    InputError,
    Network,
    Problem,
    Report,
    Result,
    Status,
    Tolerances,
    arrays,
    dual_bound,
    verify,
)
from ..model.arrays import Array
from ..model.certificate import is_feasible, require_problem
from ..model.explain import explain
from .methods import CUSTOM_RULE, select


def solve(
    problem: Problem,
    method: str | Callable[..., Any] = "auto",
    *,
    backend: str | None = None,
    weights: str | ArrayLike = "unit",
    start: ArrayLike | Result | None = None,
    time_limit: float | None = None,
    iteration_limit: int | None = None,
    callback: Callable[[Step], object] | None = None,
    progress: Callable[[Step], object] | None = None,
    tolerances: Tolerances | None = None,
    **options: Any,
) -> Result:
    """Solve an LP or a network, and verify the answer before returning it.

    Args:
        method: Which pricing problem is posed, by name, or a pricing rule of your own.
        backend: Who solves it: `ipm` or `simplex`, and on networks `karp` or `howard`.
        weights: How a cycle is normalised: `unit`, `l1`, `l2`, `linf`, or n or 2n numbers.
        start: A point or an earlier result. One that is not feasible is repaired.
        time_limit: Seconds, after which the best feasible point so far is returned.
        iteration_limit: The same, in cycles cancelled or pivots.
        callback: Gets each step with its `x` and `direction`. Returning True stops the solve.
        progress: Gets each step without those arrays, and never changes the course of the solve.
        tolerances: Replaces the default tolerances.
        **options: The method's own options.
    """
    require_problem(problem)
    _check_types(callback, progress, tolerances)
    limits = Limits(_seconds(time_limit), _iterations(iteration_limit))
    checked_weights = arrays.weights(weights)
    x, duals = _start(problem, start)
    weighted = not isinstance(weights, str) or weights != "unit"
    row = select(problem, method, backend, weighted, warm=duals is not None)
    if row is CUSTOM_RULE:
        options["rule"] = method
    request = Request(
        backend=backend or next(iter(row.backends), None),
        weights=checked_weights,
        start=x,
        start_duals=duals,
        limits=limits,
        tolerances=tolerances or Tolerances(),
        observed=callback is not None or iteration_limit is not None,
    )
    recorder = Recorder(limits, callback, progress)
    result = Result(status=Status.NUMERICAL)

    def check(verdict: Verdict) -> Report:
        nonlocal result
        result = _write_up(problem, verdict)
        return verify(problem, result, tolerances=request.tolerances)

    with limits.catching_interrupts():
        for name in options:
            if name not in row.options():
                valid = ", ".join(row.options()) or "none"
                raise InputError(f"method {row.name!r} has no option {name!r}; it has: {valid}")
        posed = problem.to_lp() if row.needs_lp and isinstance(problem, Network) else problem
        verdict = run(lambda: row.build(posed, request, **options), check, limits, recorder)

    if verdict.status not in (Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED):
        result = _unfinished(problem, verdict, request.tolerances)
    result.message = explain(problem, result, verdict.message)
    result.iterations, result.phases = recorder.iterations, recorder.phases
    result.trace, result.statistics = recorder.trace(), dict(request.statistics)
    result.method = getattr(method, "__name__", row.name)
    result.backend = request.backend
    result.seconds = perf_counter() - limits.started
    return result


def _write_up(problem: Problem, verdict: Verdict) -> Result:
    result = Result(status=verdict.status, x=verdict.x, ray=verdict.ray)
    if verdict.x is not None and verdict.status is not Status.UNBOUNDED:
        result.objective = problem._objective(verdict.x)
    if verdict.status is Status.OPTIMAL and verdict.duals is not None:
        result.duals, result.reduced_costs = verdict.duals, problem._reduced_costs(verdict.duals)
        result.bound = result.objective
        if isinstance(problem, Network):
            result.cut = problem._minimum_cut(verdict.duals)
    return result


def _unfinished(problem: Problem, verdict: Verdict, tolerances: Tolerances) -> Result:
    """A stopped solve keeps its point and its bound, each only if it holds."""
    if verdict.x is not None and not is_feasible(problem, verdict.x, tolerances):
        verdict.x = None
    result = _write_up(problem, verdict)
    candidates = [np.zeros(problem.shape[0])] + ([] if verdict.duals is None else [verdict.duals])
    bounds = [dual_bound(problem, duals, tolerances) for duals in candidates]
    tightest = min if problem.maximize else max
    result.bound = tightest((bound for bound in bounds if bound is not None), default=None)
    return result


def _check_types(callback: Any, progress: Any, tolerances: Any) -> None:
    for name, function in (("callback", callback), ("progress", progress)):
        if function is not None and not callable(function):
            raise InputError(f"{name} must be a function, not {function!r}")
    if tolerances is not None and not isinstance(tolerances, Tolerances):
        raise InputError(f"tolerances must be an mwcc.Tolerances, not {tolerances!r}")


def _seconds(limit: Any) -> float:
    if limit is None:
        return math.inf
    if not isinstance(limit, Real) or not float(limit) >= 0:
        raise InputError(f"time_limit must be a number of seconds, at least 0, not {limit!r}")
    return float(limit)


def _iterations(limit: Any) -> float:
    return math.inf if limit is None else arrays.count("iteration_limit", limit)


def _start(problem: Problem, start: Any) -> tuple[Array | None, Array | None]:
    rows, columns = problem.shape
    x, duals = (start.x, start.duals) if isinstance(start, Result) else (start, None)
    if x is None:
        return None, None
    x = arrays.finite_vector(
        "start", x, columns, "arc" if isinstance(problem, Network) else "variable"
    )
    if duals is None or len(duals) != rows:
        return x, None
    return x, arrays.finite_vector("start.duals", duals, rows)
