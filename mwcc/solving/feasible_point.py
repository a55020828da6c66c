"""A side solve for any point within given bounds, on the clock of the main solve."""

import numpy as np

from ..engine import Recorder, Request, Stop, Strategy
from ..model import LinearProgram, Network, Problem, Result, Status
from ..model.arrays import Array
from ..model.fields import Bounds, costs_of, with_bounds, with_costs
from .job import Job, run_to_result
from .methods import CHOICE, select


def feasible_point(job: Job, problem: Problem, bounds: Bounds, near: Array | None) -> Array | None:
    """A point of `problem` with other `bounds`, if one is found. Raises `Stop` at a limit."""
    limits = job.request.limits
    if isinstance(problem, Network):
        posed: Problem = _with_ranged_supplies(problem, bounds)
        near = None
    else:
        posed = with_costs(with_bounds(problem, bounds), np.zeros_like(costs_of(problem)))
    method = select(posed, "ct", None, weighted=False)
    request = Request(backend=next(iter(method.backends), None), limits=limits, start=near)

    def begin() -> Strategy:
        if job.request.structure and isinstance(posed, LinearProgram):
            return CHOICE.build(posed, request, stays_feasible=False)
        return method.build(posed, request)

    with request.cleanup:
        result = run_to_result(begin, lambda: posed, request, Recorder(limits), request.tolerances)
    x = unless_stopped(result).x
    return None if x is None else x[: problem.shape[1]]


def unless_stopped(result: Result) -> Result:
    if result.status in (Status.LIMIT, Status.INTERRUPTED):
        raise Stop(result.status, result.message)
    return result


def _with_ranged_supplies(network: Network, bounds: Bounds) -> Network:
    """An arc from one more node gives or takes what each supply may be off by."""
    nodes, supply = len(network.supply), network.supply
    ranged = np.flatnonzero(bounds.row_lower < bounds.row_upper)
    return Network(
        np.append(network.tail, np.full(len(ranged), nodes)),
        np.append(network.head, ranged),
        0,
        np.append(bounds.upper, (bounds.row_upper - supply)[ranged]),
        np.append(bounds.lower, (bounds.row_lower - supply)[ranged]),
        np.append(supply, -supply.sum()),
    )
