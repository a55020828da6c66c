"""`solve`: check the arguments, run the loop, and write up its verdict."""

import math
from collections.abc import Callable
from numbers import Real
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..engine import Attempt, Limits, Recorder, Request, Step, Strategy, Verdict, run
from ..model import (
    InputError,
    LinearProgram,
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
from ..model.tolerances import require_tolerances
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
            `ct` on an LP also takes `master`.
        weights: How a cycle is normalised: `unit`, `l1`, `l2`, `linf`, or n or 2n numbers.
        start: A point or an earlier result. One that is not feasible is repaired.
        time_limit: Seconds, after which the best feasible point so far is returned.
        iteration_limit: The same, in cycles cancelled or pivots.
        callback: Gets each step with its `x` and `direction`. Returning True stops the solve.
        progress: Gets each step without those arrays, and never changes the course of the solve.
        tolerances: Replaces the default tolerances.
        **options: The method's own options.
    """
    job = Job(
        problem,
        method,
        backend=backend,
        weights=weights,
        start=start,
        time_limit=time_limit,
        iteration_limit=iteration_limit,
        callback=callback,
        progress=progress,
        tolerances=tolerances,
    )
    row = job.row
    if row is CUSTOM_RULE:
        options["rule"] = method

    def begin() -> Strategy:
        for name in options:
            if name not in row.options():
                valid = ", ".join(row.options()) or "none"
                raise InputError(f"method {row.name!r} has no option {name!r}; it has: {valid}")
        posed = _as_lp(problem) if row.needs_lp and isinstance(problem, Network) else problem
        return row.build(posed, job.request, **options)

    return job.run(begin, lambda: problem)


class Job:
    """One solve: its checked arguments, its row of the table of methods, and its running clock."""

    def __init__(
        self,
        problem: Problem,
        method: str | Callable[..., Any],
        *,
        backend: str | None,
        weights: str | ArrayLike,
        start: ArrayLike | Result | None,
        time_limit: float | None,
        iteration_limit: int | None,
        callback: Callable[[Step], object] | None,
        progress: Callable[[Step], object] | None,
        tolerances: Tolerances | None,
    ) -> None:
        require_problem(problem)
        _check_types(callback, progress, tolerances)
        limits = Limits(_seconds(time_limit), _iterations(iteration_limit))
        checked_weights = arrays.weights(weights)
        x, duals = _start(problem, start)
        weighted = not isinstance(weights, str) or weights != "unit"
        self.row = select(problem, method, backend, weighted, warm=duals is not None)
        self.request = Request(
            backend=backend or next(iter(self.row.backends), None),
            weights=checked_weights,
            start=x,
            start_duals=duals,
            limits=limits,
            tolerances=tolerances or Tolerances(),
            observed=callback is not None or iteration_limit is not None,
        )
        self._name = getattr(method, "__name__", self.row.name)
        self._recorder = Recorder(limits, callback, progress)

    def run(self, begin: Callable[[], Strategy], problem: Callable[[], Problem]) -> Result:
        """Run the loop and write up its verdict. `problem` returns what a verdict is about, which
        a strategy may add columns to."""
        request, recorder, limits = self.request, self._recorder, self.request.limits
        result = Result(status=Status.NUMERICAL)

        def check(verdict: Verdict) -> Report:
            nonlocal result
            result = _write_up(problem(), verdict)
            return verify(problem(), result, tolerances=request.tolerances)

        # Whatever overflows in a method fails the checker, so a warning would add nothing.
        with limits.catching_interrupts(), np.errstate(all="ignore"):
            for request.attempt in Attempt:
                verdict = run(begin, check, limits, recorder)
                if verdict.status is not Status.NUMERICAL:
                    break
                is_sound = verdict.x is not None and is_feasible(
                    problem(), verdict.x, request.tolerances
                )
                resumes = is_sound and request.attempt is Attempt.BOLD
                request.start, request.start_duals = verdict.x if resumes else None, None

        if verdict.status not in (Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED):
            result = _unfinished(problem(), verdict, request.tolerances)
        result.message = explain(problem(), result, verdict.message, request.tolerances)
        result._labels = problem()._labels
        result.iterations, result.phases = recorder.iterations, recorder.phases
        result.trace, result.statistics = recorder.trace(), dict(request.statistics)
        result.method, result.backend = self._name, request.backend
        result.seconds = perf_counter() - limits.started
        return result

    def holds(self, problem: Problem, verdict: Verdict) -> bool:
        """Whether the loop would accept `verdict`."""
        result = _write_up(problem, verdict)
        return bool(verify(problem, result, tolerances=self.request.tolerances))


def _as_lp(network: Network) -> LinearProgram:
    for name in ("cost", "supply"):
        values = getattr(network, name)
        if values.dtype.kind == "i" and arrays.largest(values) > arrays.LARGEST_WHOLE_FLOAT:
            raise InputError(
                f"a {name} beyond 2^53 is out of range for an LP method, which works in floats; "
                "choose a network method, or give the numbers as floats"
            )
    return network.to_lp()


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
    require_tolerances(tolerances)


def _seconds(limit: Any) -> float:
    if limit is None:
        return math.inf
    if not isinstance(limit, Real) or limit < 0 or limit != limit:
        raise InputError(f"time_limit must be a number of seconds, at least 0, not {limit!r}")
    return float(limit) if limit < arrays.LARGEST_NUMBER else math.inf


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
    if duals is None or np.shape(duals) != (rows,):
        return x, None
    return x, arrays.finite_vector("start.duals", duals, rows)
