"""`solve(best_effort=True)`: where no flow meets every supply, the two problems that
`model.best_effort` poses. They run on the clock of the solve that found no flow.
An unbalanced transport problem is first tried with a dummy, which is much faster."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ..engine import Context, Settings, Solution, Step
from ..model import InputError, Network, Problem, Result, Status, verify
from ..model.arrays import Array
from ..model.best_effort import Stages, summary
from ..model.display import BEST_EFFORT
from ..model.ends import AllPairs
from ..model.shortlist import Shortlist
from ..model.solution import PROVED
from ..model.unbalanced import WithDummy, imbalance
from .answer import Answer, Solver, written_up
from .cleaning import solve_and_clean
from .driver import run
from .planner import plans

BEST_PROVED = "no flow ships more, or as much at a better cost"


def require_named_weights(weights: Any) -> None:
    if not isinstance(weights, str):
        raise InputError("a best effort adds arcs, so it takes weights by name only")


def on_own_arcs(callback: Callable[[Step], object], network: Network) -> Callable[[Step], object]:
    """`callback`, without the added arcs and node in its steps."""
    nodes, arcs = network.shape

    def first(count: int, values: Array | None) -> Array | None:
        return None if values is None else values[:count]

    def relay(step: Step) -> object:
        x, direction = first(arcs, step.x), first(arcs, step.direction)
        return callback(replace(step, x=x, direction=direction, duals=first(nodes, step.duals)))

    return relay


def solve_best_effort(
    network: Network, solver: Solver, start: Solution, settings: Settings, context: Context
) -> Result:
    """`solver` finds the least cost. Whoever watches its steps sees those of one problem."""
    surplus = imbalance(network, context.user_tolerances)
    if not surplus:
        answer = solve_and_clean(network, solver, start, context)
        if answer.solution.status is not Status.INFEASIBLE:
            x = answer.solution.x
            left = None if x is None else np.zeros(network.shape[0], x.dtype)
            return written_up(answer._replace(left=left), context)
    elif not settings.observed and (found := _by_dummy(network, surplus > 0, solver, start)):
        result = _verified(network, found, context)
        if result.status is not Status.NUMERICAL:
            return result
        context.statistics["retries"] += 1
    return _verified(network, _by_stages(network, solver, start, context), context)


def _by_dummy(
    network: Network, has_surplus: bool, solver: Solver, start: Solution
) -> Answer | None:
    """None without a flow, as when forbidden pairs hold back some of the short side."""
    if isinstance(network.ends, AllPairs) and start.x is None:
        shortlist = Shortlist(network, network.ends, has_surplus)
        while (part := shortlist.next_problem()) is not None:
            dummy = WithDummy(part, has_surplus=True)
            found = solver(dummy.problem, start)
            if found.x is None:
                return None
            duals = None
            if found.status is Status.OPTIMAL and found.duals is not None:
                duals = shortlist.extended_duals(*dummy.duals(found.duals))
                if duals is None:
                    continue
            x, left = shortlist.extended_flow(*dummy.flow_and_left(found.x))
            return _shipping_all(network, has_surplus, replace(found, x=x, duals=duals), left)

    dummy = WithDummy(network, has_surplus)
    found = solver(dummy.problem, dummy.start(start))
    if found.x is None:
        return None
    x, left = dummy.flow_and_left(found.x)
    x, duals = x.ravel(), None if found.duals is None else dummy.duals(found.duals)[0]
    return _shipping_all(network, has_surplus, replace(found, x=x, duals=duals), left)


def _shipping_all(network: Network, has_surplus: bool, found: Solution, left: Array) -> Answer:
    """The answer that ships the whole short side. Its cut is crossed by that side alone."""
    words = BEST_PROVED
    if found.status is not Status.OPTIMAL:
        words = f"{found.message}; x is the best feasible point so far"
    solution = replace(found, message=f"{BEST_EFFORT}: {summary(network, left)}; {words}")
    return Answer(solution, network, left=left, cut=np.arange(len(left) if has_surplus else 0))


def _by_stages(network: Network, solver: Solver, start: Solution, context: Context) -> Answer:
    stages = Stages(network)
    most = solve_aside(stages.most(), context)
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


def _verified(network: Network, answer: Answer, context: Context) -> Result:
    """The driver has checked each stage, but not that together they make a best effort."""
    result = written_up(answer, context)
    if answer.cut is not None and result.status in PROVED:
        report = verify(network, result, tolerances=context.user_tolerances)
        if not report:
            result.status, result.bound = Status.NUMERICAL, None
            result.message = f"{BEST_EFFORT}: {report}"
    return result


def solve_aside(first: Problem, context: Context) -> Solution:
    """Like any feasible start, a first stage is no part of the trace and takes no iterations."""
    side = context.side()

    def by_auto(problem: Problem, start: Solution) -> Solution:
        return run(problem, plans(problem, "auto", Settings(), start), start, side)

    return solve_and_clean(first, by_auto, Solution(), side).solution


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
        words = "; ".join([BEST_PROVED, *answer.adjustments])
    if x is not None:
        x, left = x[:arcs], stages.left(x, context.user_tolerances)
        words = f"{summary(network, left)}; {words}"
    solution = Solution(found.status, x, duals, ray, f"{BEST_EFFORT}: {words}")
    return answer._replace(solution=solution, problem=network, left=left)
