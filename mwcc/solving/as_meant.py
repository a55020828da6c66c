"""Solves the problem that the user means, in the three steps that `model.meaning` lists.

Most solves end with the first. A later step poses another problem of the same shape, and the same
method goes on with that one.
"""

from collections.abc import Callable

import numpy as np

from ..engine import Recorder, Request, Strategy
from ..model import LinearProgram, Network, Problem, Result, Status, check_certificate
from ..model.fields import Bounds, bounds_of, costs_of, with_bounds, with_costs
from ..model.meaning.leeway import leeway, moved_to, widened
from ..model.meaning.reading import (
    first_reading,
    is_doubtful,
    is_taken_literally,
    note_on_miss,
    second_reading,
)
from .job import Job, run_to_result
from .methods import CHOICE, select
from .recovery import PROVED

SHARES = (1e-6, 1e-3, 0.03, 0.3)
"""A point is sought within these shares of the leeway in turn, so that it uses little of it."""


def solve_as_meant(job: Job, problem: Problem, build: Callable[[Problem], Strategy]) -> Result:
    """`build` makes the method's strategy for a reading of `problem`."""
    tolerances, request = job.tolerances, job.request

    def solved(posed: Problem) -> Result:
        return job.run(lambda: build(posed), lambda: posed)

    reading = first_reading(problem, tolerances)
    posed, miss = reading.problem, None
    may_reread = may_move = not is_taken_literally(problem, tolerances)
    result = solved(posed)
    while True:
        is_stuck = result.status is Status.NUMERICAL
        if may_reread and (is_stuck or is_doubtful(posed, result, tolerances)):
            may_reread, second = False, second_reading(reading, tolerances)
            if second is reading:
                continue
            reading, posed, miss, may_move = second, second.problem, None, True
        elif may_move and (result.status is Status.INFEASIBLE or (is_stuck and result.x is None)):
            may_move, amounts = False, leeway(posed, tolerances)
            result = _within_leeway(job, posed, amounts, result)
            if result.x is None:
                continue
            posed = moved_to(posed, result.x, amounts)
            miss = note_on_miss(reading.problem, bounds_of(posed))
        else:
            return job.completed(result, posed, (*reading.notes, *filter(None, [miss])))
        request.start, request.start_duals = result.x, None
        result = solved(posed)


def _within_leeway(job: Job, problem: Problem, amounts: Bounds, literal: Result) -> Result:
    """A result with a point that misses the bounds of `problem` by at most `amounts`, or else one
    that says why there is none. `literal` is the result without any leeway."""
    bounds = bounds_of(problem)
    if not any(each.any() for each in amounts):
        return literal
    if check_certificate(problem, literal, job.tolerances, widened(bounds, amounts)):
        return literal
    widest = _any_point(job, problem, widened(bounds, amounts))
    if widest.x is None:
        return widest
    for share in SHARES:
        narrow = _any_point(job, problem, widened(bounds, amounts, share))
        if narrow.x is not None:
            return narrow
        if narrow.status not in (*PROVED, Status.NUMERICAL):
            break
    return widest


def _any_point(job: Job, problem: Problem, bounds: Bounds) -> Result:
    """Solves the feasibility problem of `problem` with other `bounds`."""
    rows, columns = problem.shape
    if isinstance(problem, Network):
        posed: Problem = _with_ranged_supplies(problem, bounds)
    else:
        posed = with_costs(with_bounds(problem, bounds), np.zeros_like(costs_of(problem)))
    method, limits = select(posed, "ct", None, weighted=False), job.request.limits
    request = Request(backend=next(iter(method.backends), None), limits=limits)

    def begin() -> Strategy:
        if job.request.structure and isinstance(posed, LinearProgram):
            return CHOICE.build(posed, request, stays_feasible=False)
        return method.build(posed, request)

    with request.cleanup:
        result = run_to_result(begin, lambda: posed, request, Recorder(limits), request.tolerances)
    if result.x is not None:
        return Result(status=result.status, x=result.x[:columns])
    if result.ray is not None and isinstance(problem, Network):
        result.ray = (result.ray[:rows] - result.ray[rows]).astype(np.float64)
    return Result(status=result.status, ray=result.ray, message=result.message)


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
