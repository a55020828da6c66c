"""`solve(best_effort=True)`: where no flow meets every supply, the two problems that
`model.best_effort` poses. They run on the clock of the solve that found no flow."""

from collections.abc import Callable
from dataclasses import replace
from time import perf_counter
from typing import Any

import numpy as np

from ..engine import Step, Strategy
from ..model import InputError, Network, Problem, Result, Status, verify
from ..model.arrays import Array
from ..model.best_effort import Stages, summary
from ..model.certificate import require_problem
from ..model.display import BEST_EFFORT
from .cleaning import solve_and_clean
from .job import Job
from .recovery import PROVED


def require_network(problem: Problem, weights: Any) -> Network:
    require_problem(problem)
    if not isinstance(problem, Network):
        raise InputError(
            "a best effort needs a network, whose supplies say what is to be shipped, "
            "but this problem is an LP"
        )
    if not isinstance(weights, str):
        raise InputError("a best effort adds arcs, so it takes weights by name only")
    return problem


def on_own_arcs(callback: Callable[[Step], object], network: Network) -> Callable[[Step], object]:
    """`callback`, without the added arcs in its steps."""

    def own(values: Array | None) -> Array | None:
        return None if values is None else values[: network.shape[1]]

    return lambda step: callback(replace(step, x=own(step.x), direction=own(step.direction)))


def solve_best_effort(job: Job, network: Network, build: Callable[[Problem], Strategy]) -> Result:
    """`build` makes the strategy of the user's method, which finds the least cost."""
    stages, start = Stages(network), job.request.start
    result = solve_and_clean(job, network, build)
    if result.status is not Status.INFEASIBLE:
        if result.x is not None:
            result.left = np.zeros(network.shape[0], result.x.dtype)
        return result

    most = _ship_most(job, stages.most())
    if most.status is not Status.OPTIMAL or most.duals is None:
        result = replace(result, status=most.status, message=most.message, ray=most.ray, x=most.x)
        return _written_up(job, stages, result)

    # Any threshold between the potentials of the outside and of a supplier with a surplus will do.
    cut = np.flatnonzero(most.duals[:-1] - most.duals[-1] > 0.5)
    job.request.start = job.request.start_duals = None
    if start is not None:
        job.request.start = np.append(start, np.abs(network.activities(start))[stages.terminals])
    result = solve_and_clean(job, stages.cheapest(cut), build)
    if result.status is Status.INFEASIBLE:
        result.status, result.ray = Status.NUMERICAL, None
        result.message = "rounding hides the flows that ship the most"
    if result.x is None:
        result.x = most.x
        result.message = result.message.replace("no feasible point is known", "x ships the most")
    result.cut = cut
    return _written_up(job, stages, result)


def _ship_most(job: Job, most: Network) -> Result:
    """Like any feasible start, this is no part of the trace and takes none of the iterations."""
    aside = Job(
        most,
        "auto",
        backend=None,
        weights="unit",
        start=None,
        time_limit=None,
        iteration_limit=None,
        callback=None,
        progress=None,
        tolerances=job.tolerances,
    )
    limits = aside.request.limits = job.request.limits
    allowed, limits.iterations_left = limits.iterations_left, np.inf
    with aside.request.cleanup:
        result = solve_and_clean(aside, most, lambda meant: aside.row.build(meant, aside.request))
    limits.iterations_left = allowed
    return result


def _written_up(job: Job, stages: Stages, result: Result) -> Result:
    """An answer to either problem, in the network's own nodes and arcs, and verified there."""
    network, arcs = stages.network, stages.network.shape[1]
    result.labels, words = network.labels, result.message
    if result.status is Status.INFEASIBLE and result.ray is not None:
        result.ray = result.ray[:-1] - result.ray[-1]
        words = f"the arcs' bounds cannot be met, whatever is left at the nodes: {words}"
    elif result.ray is not None:
        result.ray = result.ray[:arcs]
    if result.duals is not None:
        result.duals = result.duals[:-1]
        result.reduced_costs = network.reduced_costs(result.duals)
        words = "; ".join(["no flow ships more, or as much at a better cost", *result.adjustments])
    if result.x is not None:
        result.x, result.left = result.x[:arcs], stages.left(result.x, job.tolerances)
        if result.status is not Status.UNBOUNDED:
            result.objective = network.objective_at(result.x)
        words = f"{summary(network, result.left)}; {words}"
    if result.status is Status.OPTIMAL:
        result.bound = result.objective
    if result.status in PROVED:
        report = verify(network, result, tolerances=job.tolerances)
        if not report:
            result.status, result.bound, words = Status.NUMERICAL, None, str(report)
    result.message = f"{BEST_EFFORT}: {words}"
    result.seconds = perf_counter() - job.request.limits.started
    return result
