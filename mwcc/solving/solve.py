"""`solve`: the way in to every method."""

from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike

from ..engine import Settings, Solution, Step
from ..model import LinearProgram, Network, Problem, Result, Tolerances, arrays
from ..model.check.certificate import require_problem
from .answer import written_up
from .arguments import running, start_of
from .best_effort import on_own_arcs, require_named_weights, solve_best_effort
from .cleaning import solve_and_clean
from .driver import run
from .least_miss import solve_least_miss
from .planner import is_left_to_auto, plans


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
    best_effort: bool = False,
    **options: Any,
) -> Result:
    """Solve an LP or a network, and verify the answer before returning it.

    Args:
        method: Which pricing problem is posed, by name, or a pricing rule of your own.
        backend: Who solves it: `ipm` or `simplex`, and on networks `karp` or `howard`.
            `mmcc` and `ce` take those on an LP that is a network too.
            `ct` on an LP also takes `master` and `network`, and `highs` takes `choose`.
        weights: How a cycle is normalised: `unit`, `l1`, `l2`, `linf`, or n or 2n numbers.
            `mmcc` also takes `room`, which proves a bound at every step.
        start: A point or an earlier result. One that is not feasible is repaired.
        time_limit: Seconds, after which the best feasible point so far is returned.
        iteration_limit: The same, in cycles cancelled or pivots.
        callback: Gets each step with its `x`, `direction` and `duals`. Returning True stops the
            solve.
        progress: Gets each step without those arrays, and never changes the course of the solve.
        tolerances: Replaces the default tolerances.
        best_effort: If a network's supplies do not balance or do not fit, ship as much as
            possible at least cost. If an LP is infeasible, miss its rows by the least total, at
            least cost. The result's `left` says what remains at each node or row.
        **options: The method's own options.
    """
    require_problem(problem)
    if arrays.flag("best_effort", best_effort) and isinstance(problem, Network):
        require_named_weights(weights)
        if callable(callback):
            callback = on_own_arcs(callback, problem)
    observed = callback is not None or iteration_limit is not None
    settings = Settings(
        backend=backend, weights=arrays.weights(weights), options=options, observed=observed
    )
    given = start_of(problem, start)

    with running(time_limit, iteration_limit, callback, progress, tolerances) as context:

        def solver(posed: Problem, point: Solution) -> Solution:
            return run(posed, plans(posed, method, settings, given), point, context)

        if best_effort and isinstance(problem, Network):
            result = solve_best_effort(problem, solver, given, settings, context)
        elif best_effort and isinstance(problem, LinearProgram):
            result = solve_least_miss(problem, solver, given, context)
        else:
            answer = solve_and_clean(problem, solver, given, context)
            if is_left_to_auto(problem, method, settings) and context.ran.backend != "master":
                context.statistics.setdefault("working_set", problem.shape[1])  # all columns
            result = written_up(answer, context)
    result.method = getattr(method, "__name__", result.method)
    return result
