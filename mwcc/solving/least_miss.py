"""`solve(best_effort=True)` on an LP: where no point meets every row, the two problems that
`model.least_miss` poses. They run on the clock of the solve that found no point."""

from dataclasses import replace

import numpy as np

from ..engine import Context, Solution
from ..model import LinearProgram, Result, Status, verify
from ..model.arrays import Floats
from ..model.display import BEST_EFFORT
from ..model.least_miss import LeastMiss, summary
from ..model.solution import PROVED
from .answer import Answer, Solver, written_up
from .best_effort import solve_aside
from .cleaning import solve_and_clean

BEST_PROVED = "no point misses by less, or by as little at a better cost"


def solve_least_miss(
    lp: LinearProgram, solver: Solver, start: Solution, context: Context
) -> Result:
    """`solver` finds the least cost, on a problem with the LP's own variables."""
    answer = solve_and_clean(lp, solver, start, context)
    if answer.solution.x is not None:
        return written_up(answer._replace(left=np.zeros(lp.shape[0])), context)
    if answer.solution.status not in (Status.INFEASIBLE, Status.NUMERICAL):
        return written_up(answer, context)

    stages = LeastMiss(lp, context.user_tolerances)
    least = solve_aside(stages.elastic(), context)
    nearest = None if least.x is None else least.x[: lp.shape[1]]
    if least.status is not Status.OPTIMAL or least.duals is None:
        status = Status.NUMERICAL if least.status in PROVED else least.status
        words = least.message.replace("the best feasible point", "the point of least miss")
        return _written_up(stages, Answer(Solution(status, nearest, message=words), lp), context)

    answer = solve_and_clean(stages.cheapest(least.duals), solver, start, context)
    cheapest = answer.solution
    if cheapest.status is Status.INFEASIBLE:
        words = "rounding hides the cheapest of the points that miss the least"
        cheapest = Solution(Status.NUMERICAL, nearest, message=words)
    elif cheapest.x is None:
        words = cheapest.message.replace("no feasible point is known", "x misses the least")
        cheapest = replace(cheapest, x=nearest, message=words)
    elif cheapest.status is Status.OPTIMAL and cheapest.duals is not None:
        words = "; ".join([BEST_PROVED, *answer.adjustments])
        duals = stages.lifted(cheapest.duals, least.duals)
        cheapest = replace(cheapest, duals=duals, message=words)
    return _verified(lp, stages, answer._replace(solution=cheapest), least.duals, context)


def _verified(
    lp: LinearProgram, stages: LeastMiss, answer: Answer, miss_duals: Floats, context: Context
) -> Result:
    """The driver has checked each stage, but not that together they make a best effort."""
    result = _written_up(stages, answer, context)
    result.miss_duals = miss_duals
    if result.status in PROVED:
        report = verify(lp, result, tolerances=context.user_tolerances)
        if not report:
            result.status, result.bound = Status.NUMERICAL, None
            result.duals = result.reduced_costs = result.ray = None
            result.message = result.message.replace(BEST_PROVED, "it is not proved the best")
            result.message += f": {report}"
    return result


def _written_up(stages: LeastMiss, answer: Answer, context: Context) -> Result:
    found, left = answer.solution, None
    words = found.message
    if found.x is not None:
        left = stages.left(found.x)
        words = f"{summary(stages.lp, left)}; {words}"
    found = replace(found, message=f"{BEST_EFFORT}: {words}")
    return written_up(answer._replace(solution=found, left=left), context)
