"""The method `highs`: HiGHS solves the whole LP, and cycles only repair what the checker rejects.

Idea: where an LP has no structure that cycles could use, presolve with dual simplex or interior
point is faster than any of our methods. Their answer is refined from its basis, and judged like
every other. Presolve proves nothing about an LP without an optimum, so dual simplex then solves
the LP as it stands, for a ray. From an earlier result's basis, simplex goes on without presolve.

Invariant: none of HiGHS's points is feasible before its last. A solve that is stopped earlier gets
the point of a `BackgroundStart`.

Cost: that of HiGHS, and O(nonzeros) to refine and check. If no answer holds, the planner
has `ct` repair the last one.

Source: Huangfu and Hall's dual simplex, and Schork and Gondzio's interior point, both in HiGHS.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from ....engine import Context, Move, Settings, Solution, Stop
from ....model import InputError, LinearProgram, Report, Status
from ....model.arrays import Array
from ...highs.model import Outcome
from ...start.background import BackgroundStart
from .answers import HighsProblem
from .choice import Choice

FACTORS = (2.0**12, 2.0**12, 2.0**20)
"""HiGHS's tolerances are absolute, and the checker's are not. While an optimum is rejected, HiGHS
goes on from its basis with the errors magnified by each of these. A repair costs far more."""


def build(
    problem: LinearProgram, start: Solution, settings: Settings, context: Context
) -> "WholeByHighs":
    if settings.observed:
        raise InputError(
            "method 'highs' takes no callback or iteration_limit, since its points are not "
            "feasible until the last; use progress and time_limit, or method 'ct'"
        )
    return WholeByHighs(problem, start, settings, context)


class WholeByHighs:
    """The strategy. Each move is a stretch of HiGHS's iterations."""

    def __init__(
        self, problem: LinearProgram, start: Solution, settings: Settings, context: Context
    ) -> None:
        self._problem, self._settings, self._context = problem, settings, context
        self._start = start
        self._search = BackgroundStart(problem, start, context)
        self._steps = self._by_highs()
        self._duals_so_far: Callable[[], Array | None] = lambda: None
        self._optimum: Solution | None = None
        """What HiGHS last took for one, be it feasible or not."""
        self._x: Array | None = None
        """HiGHS's latest feasible point."""
        context.ran.backend = "ipm" if settings.backend == "ipm" else "simplex"
        context.statistics.setdefault("repairs", 0)

    def advance(self) -> Move | Solution:
        if (step := next(self._steps, None)) is not None:
            return step
        stop = Stop(Status.NUMERICAL, "no answer of HiGHS holds")
        if self._x is None and self._optimum is not None:  # a repair can still start from it
            stop.solution = replace(stop.solution, x=self._optimum.x, duals=self._optimum.duals)
        raise stop

    def repair(self, report: Report) -> bool:
        return True

    def objective(self) -> float:
        return math.nan if self._x is None else self._problem.objective_at(self._x)

    def snapshot(self) -> Solution:
        x = self._search.point() if self._x is None else self._x
        duals = self._duals_so_far() if self._optimum is None else self._optimum.duals
        return Solution(x=x, duals=duals)

    def _by_highs(self) -> Iterator[Move | Solution]:
        """HiGHS's moves and answers. It is resumed after an answer only if that was rejected."""
        highs = HighsProblem(self._problem, self._settings, self._context)
        outcome = (
            Outcome.UNFINISHED if self._settings.backend == "ipm" else highs.resume(self._start)
        )
        if outcome is not Outcome.UNFINISHED:
            yield from self._resumed(highs, outcome)
            highs = HighsProblem(self._problem, self._settings, self._context)
        yield from self._from_scratch(highs)

    def _resumed(self, highs: HighsProblem, outcome: Outcome) -> Iterator[Move | Solution]:
        iterations = highs.model.iterations
        if outcome is Outcome.OPTIMAL and (verdict := highs.unrefined()) is not None:
            self._x = verdict.x
            if iterations:
                yield _move(iterations)
            iterations = 0
            yield verdict
        yield from self._answer(highs, outcome, iterations)
        yield from self._remedies(highs, outcome)

    def _from_scratch(self, highs: HighsProblem) -> Iterator[Move | Solution]:
        model, iterations = highs.model, 0
        outcome = model.presolve()
        if outcome is Outcome.UNFINISHED:
            choice = Choice(model, self._settings.backend, self._context, self._search.pause)
            self._duals_so_far = lambda: highs.duals_so_far(choice.simplex)
            for stretch in choice.stretches():
                yield _move(stretch)
            self._duals_so_far = lambda: None
            self._context.ran.backend, iterations = choice.backend, choice.winner.iterations
            outcome = choice.outcome
            if outcome is Outcome.OPTIMAL:
                outcome = model.postsolve(choice.winner)
                iterations += model.iterations
        if outcome is not Outcome.OPTIMAL:
            self._context.ran.backend = "simplex"
            outcome = highs.seek_ray(outcome)
            iterations += model.iterations
        yield from self._answer(highs, outcome, iterations)
        yield from self._remedies(highs, outcome)
        if outcome is Outcome.OPTIMAL and self._settings.backend == "choose":
            other = "simplex" if self._context.ran.backend == "ipm" else "ipm"
            outcome = highs.solve_cold(other)
            self._context.ran.backend = other
            yield from self._answer(highs, outcome, model.iterations)
            yield from self._remedies(highs, outcome)

    def _remedies(self, highs: HighsProblem, outcome: Outcome) -> Iterator[Move | Solution]:
        """Better answers from the basis of a rejected optimum, the cheapest first."""
        model = highs.model
        if outcome is Outcome.OPTIMAL and not highs.refines_exactly:
            highs.refines_exactly = True
            yield from self._answer(highs, outcome, 0)
        for factor in FACTORS:
            if outcome is not Outcome.OPTIMAL:
                return
            sharpen = highs.sharpen_duals if highs.is_feasible else highs.sharpen_point
            outcome = sharpen(factor)
            yield from self._answer(highs, outcome, model.iterations)

    def _answer(
        self, highs: HighsProblem, outcome: Outcome, iterations: int
    ) -> Iterator[Move | Solution]:
        """The move that led to `outcome`, and HiGHS's verdict if it has one.

        Its point must meet the rows as closely as those of our methods, which is closer than the
        checker asks: beside a huge coefficient, that margin can decide the answer.
        """
        verdict = highs.verdict(outcome)
        if outcome is Outcome.OPTIMAL:
            self._optimum = verdict
        if verdict is not None and highs.is_feasible:
            self._x = verdict.x
            self._search.cancel()
        if iterations:
            yield _move(iterations)
        if outcome is Outcome.INFEASIBLE:
            highs.raise_if_infeasible()
        if verdict is not None and highs.is_feasible:
            yield verdict


def _move(iterations: int) -> Move:
    """HiGHS's iterations have no cycle, and so no mean or size."""
    return Move(math.nan, 1.0, 0, iterations=iterations)
