"""What a solve has found, and its write-up as a result."""

from collections.abc import Callable
from dataclasses import replace
from time import perf_counter
from typing import NamedTuple

import numpy as np

from ..engine import Context, Solution
from ..model import Network, Problem, Result, Status, dual_bound
from ..model.arrays import Array
from ..model.explain import explain
from ..model.solution import PROVED

Solver = Callable[[Problem, Solution], Solution]
"""Runs the user's method on a problem, from a start."""


class Answer(NamedTuple):
    """A solution with its whole message, and the `problem` that it is about."""

    solution: Solution
    problem: Problem
    bound: float | None = None
    """Of a solve that has no verdict."""
    adjustments: tuple[str, ...] = ()
    left: Array | None = None
    cut: Array | None = None


def explained(
    solution: Solution, problem: Problem, adjustments: tuple[str, ...], context: Context
) -> Answer:
    explanation = explain(problem, solution, solution.message, context.tolerances)
    bound = None if solution.status in PROVED else _tightest_bound(problem, solution, context)
    message = "; ".join([explanation, *adjustments])
    return Answer(replace(solution, message=message), problem, bound, adjustments)


def written_up(answer: Answer, context: Context) -> Result:
    solution, problem, recorder = answer.solution, answer.problem, context.recorder
    if recorder.degenerate_steps is not None or not recorder.iterations:
        context.statistics["degenerate_steps"] += recorder.degenerate_steps or 0
    result = Result(
        status=solution.status,
        message=solution.message,
        x=solution.x,
        ray=solution.ray,
        cut=answer.cut,
        left=answer.left,
        bound=answer.bound,
        iterations=recorder.iterations,
        phases=recorder.phases,
        trace=recorder.trace(),
        method=context.ran.method,
        backend=context.ran.backend,
        structure=context.ran.structure,
        statistics=dict(context.statistics),
        adjustments=answer.adjustments,
        labels=problem.labels,
    )
    if solution.x is not None and solution.status is not Status.UNBOUNDED:
        result.objective = problem.objective_at(solution.x)
    if solution.status is Status.OPTIMAL and solution.duals is not None:
        result.duals, result.reduced_costs = solution.duals, problem.reduced_costs(solution.duals)
        result.bound = result.objective
        if isinstance(problem, Network) and answer.cut is None:
            result.cut = problem.minimum_cut(solution.duals)
    result.restart_hints = Solution(basis=solution.basis, structure=solution.structure)
    result.seconds = perf_counter() - context.limits.started
    return result


def _tightest_bound(problem: Problem, solution: Solution, context: Context) -> float | None:
    """The finite one that the solution's duals, or none at all, can prove."""
    candidates = [each for each in (np.zeros(problem.shape[0]), solution.duals) if each is not None]
    bounds = [dual_bound(problem, duals, context.tolerances) for duals in candidates]
    tightest = min if problem.maximize else max
    return tightest((bound for bound in bounds if bound is not None), default=None)
