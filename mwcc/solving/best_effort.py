"""`solve(best_effort=True)`: where no flow meets every supply, the two problems that
`model.best_effort` poses. They run on the clock of the solve that found no flow."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ..engine import Context, Settings, Solution, Step
from ..model import InputError, Network, Problem, Result, Status, Tolerances, verify
from ..model.arrays import Array
from ..model.best_effort import Stages, summary
from ..model.display import BEST_EFFORT
from ..model.solution import PROVED
from .answer import Answer, Solver
from .cleaning import solve_and_clean
from .driver import run
from .planner import plans


def require_network(problem: Problem, weights: Any) -> Network:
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


def solve_best_effort(
    network: Network, solver: Solver, start: Solution, context: Context
) -> Answer:
    """`solver` finds the least cost."""
    answer = solve_and_clean(network, solver, start, context)
    if answer.solution.status is not Status.INFEASIBLE:
        x = answer.solution.x
        return answer if x is None else answer._replace(left=np.zeros(network.shape[0], x.dtype))

    stages = Stages(network)
    most = _ship_most(stages.most(), context.side())
    if most.status is not Status.OPTIMAL or most.duals is None:
        return _on_network(stages, Answer(replace(most, duals=None), network), context)

    # Any threshold between the potentials of the outside and of a supplier with a surplus will do.
    cut = np.flatnonzero(most.duals[:-1] - most.duals[-1] > 0.5)
    if start.x is not None:
        shipped = np.abs(network.activities(start.x))[stages.terminals]
        start = Solution(x=np.append(start.x, shipped))
    answer = solve_and_clean(stages.cheapest(cut), solver, start, context)
    cheapest = answer.solution
    if cheapest.status is Status.INFEASIBLE:
        cheapest = Solution(Status.NUMERICAL, message="rounding hides the flows that ship the most")
    if cheapest.x is None:
        message = cheapest.message.replace("no feasible point is known", "x ships the most")
        cheapest = replace(cheapest, x=most.x, message=message)
    return _on_network(stages, answer._replace(solution=cheapest, cut=cut), context)


def lower_unless_verified(network: Network, result: Result, tolerances: Tolerances) -> None:
    """The driver has checked each stage, but not that together they make a best effort."""
    if result.status in PROVED and not (report := verify(network, result, tolerances=tolerances)):
        result.status, result.bound = Status.NUMERICAL, None
        result.message = f"{BEST_EFFORT}: {report}"


def _ship_most(most: Network, side: Context) -> Solution:
    """Like any feasible start, this is no part of the trace and takes none of the iterations."""

    def by_auto(problem: Problem, start: Solution) -> Solution:
        return run(problem, plans(problem, "auto", Settings(), start), start, side)

    return solve_and_clean(most, by_auto, Solution(), side).solution


def _on_network(stages: Stages, answer: Answer, context: Context) -> Answer:
    """An answer to either problem, in the network's own nodes and arcs."""
    network, arcs, found = stages.network, stages.network.shape[1], answer.solution
    x, duals, ray, left, words = found.x, None, found.ray, None, found.message
    if found.status is Status.INFEASIBLE and ray is not None:
        ray = ray[:-1] - ray[-1]
        words = f"the arcs' bounds cannot be met, whatever is left at the nodes: {words}"
    elif ray is not None:
        ray = ray[:arcs]
    if found.status is Status.OPTIMAL and found.duals is not None:
        duals = found.duals[:-1]
        words = "; ".join(["no flow ships more, or as much at a better cost", *answer.adjustments])
    if x is not None:
        x, left = x[:arcs], stages.left(x, context.user_tolerances)
        words = f"{summary(network, left)}; {words}"
    solution = Solution(found.status, x, duals, ray, f"{BEST_EFFORT}: {words}")
    return answer._replace(solution=solution, problem=network, left=left)
