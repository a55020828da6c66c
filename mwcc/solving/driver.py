"""The driver: tries each plan in turn, until one ends in something else than numerical trouble."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

from ..engine import Context, Solution
from ..engine.context import Ran
from ..engine.loop import loop
from ..model import Problem, Report, Status, check_certificate
from ..model.check.certificate import best_feasible
from ..model.solution import PROVED
from .plan import Plan, Start

UNSOLVED = Solution(Status.NUMERICAL)


def run(
    problem: Problem,
    plans: Iterable[Plan],
    start: Solution,
    context: Context,
    grown: Callable[[], Problem] | None = None,
) -> Solution:
    """A verdict that is proved for `problem`, or else the best feasible point of all plans.

    If the plans add columns to `problem`, then `grown` returns it as it is now.
    """
    current = grown or (lambda: problem)

    def check(verdict: Solution) -> Report:
        return check_certificate(current(), verdict, context.user_tolerances)

    context.ran, end, best = Ran(), UNSOLVED, start.x
    for plan in plans:
        if plan.start is Start.AFTER_A_POINT and end.x is None:
            continue
        if plan.start is Start.COLD:
            start = Solution()
            context.tolerances = context.tolerances.no_looser_than_default(("pivot", "inner"))
        _announce(plan, context)
        with context.cleanup:
            end = loop(partial(plan.begin, current(), start, context), check, context)
        if end.status in PROVED:
            return replace(end, structure=plan.structure)
        best = best_feasible(current(), (end.x, best), context.tolerances)
        if end.status is not Status.NUMERICAL:
            break
        if end.x is not None and (best is None or best is end.x):
            start = Solution(x=end.x, duals=end.duals)
    return replace(end, x=best)


def _announce(plan: Plan, context: Context) -> None:
    if plan.counts_as:
        context.statistics[plan.counts_as] += 1
    if not plan.assists:
        structure = plan.description or context.ran.structure
        context.ran = Ran(plan.method.name, plan.settings.backend, structure)
