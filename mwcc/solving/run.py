"""`solve`: the way in to every method."""

from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike

from ..engine import Step, Strategy, WithBound
from ..model import InputError, LinearProgram, Network, Problem, Result, Tolerances, arrays
from .best_effort import on_own_arcs, require_network, solve_best_effort
from .cleaning import solve_and_clean
from .job import Job
from .methods import CHOICE, CUSTOM_RULE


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
            `mmcc` takes those on an LP that is a network too.
            `ct` on an LP also takes `master` and `network`, and `highs` takes `choose`.
        weights: How a cycle is normalised: `unit`, `l1`, `l2`, `linf`, or n or 2n numbers.
            `mmcc` also takes `room`, which proves a bound at every step.
        start: A point or an earlier result. One that is not feasible is repaired.
        time_limit: Seconds, after which the best feasible point so far is returned.
        iteration_limit: The same, in cycles cancelled or pivots.
        callback: Gets each step with its `x` and `direction`. Returning True stops the solve.
        progress: Gets each step without those arrays, and never changes the course of the solve.
        tolerances: Replaces the default tolerances.
        best_effort: If a network's supplies do not balance or do not fit, ship as much as
            possible at least cost. The result's `left` says what remains at each node.
        **options: The method's own options.
    """
    network = require_network(problem, weights) if arrays.flag("best_effort", best_effort) else None
    if network is not None and callable(callback):
        callback = on_own_arcs(callback, network)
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
        options=tuple(options),
    )
    row, by_room = job.row, arrays.is_room(weights)
    if row is CUSTOM_RULE:
        options["rule"] = method
    stays_feasible = job.request.observed or job.request.start is not None

    def build(meant: Problem) -> Strategy:
        if job.chooses and isinstance(meant, LinearProgram):
            return CHOICE.build(meant, job.request, stays_feasible=stays_feasible)
        row.require_options(options)
        posed = _as_lp(meant) if row.needs_lp and isinstance(meant, Network) else meant
        strategy = row.build(posed, job.request, **options)
        return WithBound(strategy, meant, job.request.tolerances) if by_room else strategy

    with job.running():
        if network is not None:
            return solve_best_effort(job, network, build)
        return solve_and_clean(job, problem, build)


def _as_lp(network: Network) -> LinearProgram:
    for name in ("cost", "supply"):
        values = getattr(network, name)
        if values.dtype.kind == "i" and arrays.largest(values) > arrays.LARGEST_WHOLE_FLOAT:
            raise InputError(
                f"a {name} beyond 2^53 is out of range for an LP method, which works in floats; "
                "choose a network method, or give the numbers as floats"
            )
    return network.to_lp()
