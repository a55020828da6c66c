"""Runs a method on a reduced problem, as a strategy for the original one.

Each reduction of a chain wraps the strategy for the next, so their answers are mapped back in
reverse order. The checker sees only the first problem.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property, partial
from time import perf_counter
from typing import cast

import numpy as np

from ..engine import Builder, Context, Limits, Move, Stop, Strategy
from ..engine.limits import GRACE_SECONDS
from ..model import InputError, Problem, Report, Solution, Status, check_certificate
from ..model.arrays import Array
from ..model.check.certificate import best_feasible, is_feasible
from ..model.fields import bounds_of, costs_of, sense_of
from .reduction import Dualization, Reduction

FEW_COLUMNS = 500
"""A side solve with no more fits into the grace after a time limit, so it need not run before."""


def through(reductions: Sequence[Reduction], build: Builder) -> Builder:
    """A builder for the first reduction's original, from `build` for the last one's problem."""
    for reduction in reversed(reductions):
        build = partial(_wrapped, reduction, build)
    return build


def _wrapped(
    reduction: Reduction, build: Builder, _: Problem, start: Solution, context: Context
) -> Strategy:
    if reduction.swaps_primal_and_dual:
        return OnDual(cast(Dualization, reduction), build, start, context)
    return Reduced(reduction, build, start, context)


class Reduced:
    """Each step on the reduced problem is a step on the original."""

    def __init__(
        self, reduction: Reduction, build: Builder, start: Solution, context: Context
    ) -> None:
        self._reduction = reduction
        start = _presolved(reduction, start)
        with self._postsolving_stops():
            self._inner = build(reduction.problem, start, context)

    def advance(self) -> Move | Solution:
        with self._postsolving_stops():
            outcome = self._inner.advance()
        if isinstance(outcome, Solution):
            return _postsolved(self._reduction, outcome)
        if (change := outcome.direction) is not None:
            outcome = replace(outcome, direction=lambda: self._reduction.direction(change()))
        if (duals := outcome.duals) is not None:
            outcome = replace(outcome, duals=lambda: self._original_duals(duals()))
        return outcome

    def repair(self, report: Report) -> bool:
        with self._postsolving_stops():
            return _repaired(self._inner, report)

    def objective(self) -> float:
        return float(self._inner.objective())

    def snapshot(self) -> Solution:
        return _postsolved(self._reduction, self._inner.snapshot())

    def _original_duals(self, duals: Array) -> Array:
        mapped = self._reduction.postsolve(Solution(duals=duals)).duals
        assert mapped is not None
        return mapped

    @contextmanager
    def _postsolving_stops(self) -> Iterator[None]:
        try:
            yield
        except Stop as stop:
            stop.solution = self._reduction.postsolve(stop.solution)
            raise


class OnDual:
    """The method improves the original's duals, so the objective is NaN until one last move.

    A side solve with zero costs finds the point for a stopped solve. It also decides whether an
    original whose dual is infeasible is unbounded, or infeasible too. The dual's own solution is
    the basis of the verdict, from which a later solve starts.
    """

    def __init__(
        self, dual: Dualization, build: Builder, start: Solution, context: Context
    ) -> None:
        self._dual, self._build, self._context = dual, build, context
        self._start = _what_fits(start.basis, dual.problem) or dual.presolve(start)
        self._inner: Strategy | None = None
        self._inner_verdict: Solution | None = None
        self._optimum: Solution | None = None
        self._feasibility: Solution | None = None
        has_limit = math.isfinite(context.limits.seconds_left())
        if has_limit and self._without_costs.shape[1] > FEW_COLUMNS:  # later would be too late
            with context.limits.grace():
                self._any_point(context.side())

    def advance(self) -> Move | Solution:
        if self._optimum is not None:
            return self._optimum
        try:
            self._inner = self._inner or self._build(self._dual.problem, self._start, self._context)
            outcome = self._inner.advance()
        except Stop as stop:
            if stop.solution.status is not Status.INFEASIBLE:
                raise Stop(stop.solution.status, stop.solution.message) from None
            outcome = stop.solution
        if isinstance(outcome, Move):
            return replace(outcome, direction=None, duals=None)
        self._inner_verdict, verdict = outcome, self._dual.postsolve(outcome)
        verdict = replace(verdict, basis=outcome)
        if verdict.status is Status.UNBOUNDED:
            point = self._any_point(self._context.side())
            return point if point.x is None else replace(verdict, x=point.x)
        if verdict.x is None:
            return verdict
        self._optimum = verdict
        return Move(0.0, 1.0, int(np.count_nonzero(verdict.x)), iterations=0)

    def repair(self, report: Report) -> bool:
        verdict, self._inner_verdict, self._optimum = self._inner_verdict, None, None
        if self._inner is None or verdict is None or verdict.x is None:
            return False
        holds = is_feasible(self._dual.problem, verdict.x, self._context.tolerances)
        try:
            return _repaired(self._inner, replace(report, feasible=holds))
        except Stop as stop:
            if stop.solution.status is not Status.INFEASIBLE:
                raise
            return False

    def objective(self) -> float:
        if self._optimum is None or self._optimum.x is None:
            return math.nan
        return self._dual.original.objective_at(self._optimum.x)

    def snapshot(self) -> Solution:
        """The better of the latest point, if it is feasible, and the side solve's."""
        context = self._context
        latest = Solution() if self._inner is None else self._dual.postsolve(self._inner.snapshot())
        elapsed = perf_counter() - context.limits.started
        try:  # after a Ctrl-C, the search may take as long as the solve has so far
            first = self._any_point(Context(Limits(elapsed + GRACE_SECONDS), context.tolerances)).x
        except Stop:
            first = None
        x = best_feasible(self._dual.original, (latest.x, first), context.tolerances)
        return replace(latest, x=x)

    def _any_point(self, side: Context) -> Solution:
        """A solution with a feasible point, or else with a Farkas ray."""
        if self._feasibility is None:
            with side.cleanup:
                self._feasibility = self._solve_without_costs(side)
        return self._feasibility

    @cached_property
    def _without_costs(self) -> Problem:
        return self._dual.without_costs()

    def _solve_without_costs(self, side: Context) -> Solution:
        dual, problem = self._dual, self._without_costs
        at_zero = dual.postsolve(Solution(duals=np.zeros(problem.shape[0])))
        if not _gains_at_zero(problem) and self._holds(at_zero):
            return at_zero
        method = self._build(problem, Solution(), side)
        while True:
            while isinstance(outcome := method.advance(), Move):
                side.limits.spend(outcome.size)
            found = dual.postsolve(replace(outcome, x=None))
            if self._holds(found) or not method.repair(Report(feasible=True, failures=())):
                return found

    def _holds(self, found: Solution) -> bool:
        original, tolerances = self._dual.original, self._context.tolerances
        if found.x is not None:
            return is_feasible(original, found.x, tolerances)
        return bool(check_certificate(original, found, tolerances))


def _presolved(reduction: Reduction, start: Solution) -> Solution:
    return replace(reduction.presolve(start), basis=start.basis)


def _postsolved(reduction: Reduction, solution: Solution) -> Solution:
    return replace(reduction.postsolve(solution), basis=solution.basis)


def _what_fits(earlier: object, problem: Problem) -> Solution | None:
    """An `earlier` optimum as a start. A new bound gives a dual a new column, but no new row."""
    if not isinstance(earlier, Solution) or earlier.x is None or earlier.duals is None:
        return None
    if len(earlier.duals) != problem.shape[0]:
        return None
    return earlier if len(earlier.x) == problem.shape[1] else Solution(duals=earlier.duals)


def _gains_at_zero(problem: Problem) -> bool:
    """Whether some variable can leave zero the way that its cost rewards."""
    costs, bounds = sense_of(problem) * costs_of(problem), bounds_of(problem)
    return bool(np.where(costs < 0, bounds.upper > 0, (costs > 0) & (bounds.lower < 0)).any())


def _repaired(strategy: Strategy, report: Report) -> bool:
    try:
        return strategy.repair(report)
    except InputError:  # a flow has outgrown the integers, which the user never asked for
        return False
