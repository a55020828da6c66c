"""The method `highs`: HiGHS solves the whole LP, and cycles only repair what the checker rejects.

Idea: where an LP has no structure that cycles could use, presolve with dual simplex or interior
point is faster than any of our methods. Their answer is refined from its basis, and judged like
every other. Presolve proves nothing about an LP without an optimum, so dual simplex then solves
the LP as it stands, for a ray.

Invariant: none of HiGHS's points is feasible before its last. A solve that is stopped earlier gets
the point of a `BackgroundStart`.

Cost: that of HiGHS, and O(nonzeros) to refine and check. A repair is a solve by `ct` from HiGHS's
point, and is counted in the statistic `repairs`.

Source: Huangfu and Hall's dual simplex, and Schork and Gondzio's interior point, both in HiGHS.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from ...engine import Attempt, Move, Request, Stop, Strategy, Verdict
from ...model import InputError, LinearProgram, Report, Status
from ...model.arrays import Array
from ..cancel_tighten import method as cancel_tighten
from ..form.background_start import BackgroundStart
from .answers import Posed
from .choice import Choice
from .model import Outcome

FACTORS = (2.0**12, 2.0**12, 2.0**20)
"""HiGHS's tolerances are absolute, and the checker's are not. While an optimum is rejected, HiGHS
goes on from its basis with the errors magnified by each of these. A repair costs far more."""


def build(problem: LinearProgram, request: Request) -> "WholeByHighs":
    if request.observed:
        raise InputError(
            "method 'highs' takes no callback or iteration_limit, since its points are not "
            "feasible until the last; use progress and time_limit, or method 'ct'"
        )
    return WholeByHighs(problem, request)


class WholeByHighs:
    """The strategy. Each move is a stretch of HiGHS's iterations, or a phase of the repair."""

    def __init__(self, problem: LinearProgram, request: Request) -> None:
        self._problem, self._request = problem, request
        self._search = BackgroundStart(problem, request)
        self._steps = self._by_highs()
        self._duals_so_far: Callable[[], Array | None] = lambda: None
        self._optimum: Verdict | None = None
        """What HiGHS last took for one, be it feasible or not."""
        self._x: Array | None = None
        """HiGHS's latest feasible point."""
        self._repair: Strategy | None = None
        request.chosen_backend = "ipm" if request.backend == "ipm" else "simplex"
        request.statistics.setdefault("repairs", 0)

    def advance(self) -> Move | Verdict:
        if self._repair is None:
            try:
                return next(self._steps)
            except StopIteration:
                pass
            except Stop as stop:
                # The attempt after the first poses the LP to HiGHS in another way.
                is_first = self._request.attempt is Attempt.BOLD
                if stop.verdict.status is not Status.NUMERICAL or is_first:
                    raise
            self._repair = self._cycle_canceling()
        return self._repair.advance()

    def repair(self, report: Report) -> bool:
        return self._repair is None or self._repair.repair(report)

    def objective(self) -> float:
        if self._repair is not None:
            return self._repair.objective()
        return math.nan if self._x is None else self._problem.objective_at(self._x)

    def snapshot(self) -> tuple[Array | None, Array | None]:
        if self._repair is not None:
            return self._repair.snapshot()
        x = self._search.point() if self._x is None else self._x
        return x, self._duals_so_far() if self._optimum is None else self._optimum.duals

    def _by_highs(self) -> Iterator[Move | Verdict]:
        """HiGHS's moves and answers. It is resumed after an answer only if that was rejected."""
        posed = Posed(self._problem, self._request)
        model, iterations = posed.model, 0
        outcome = model.presolve()
        if outcome is Outcome.UNFINISHED:
            choice = Choice(model, self._request, self._search.pause)
            self._duals_so_far = lambda: posed.duals_so_far(choice.simplex)
            for stretch in choice.stretches():
                yield _move(stretch)
            self._duals_so_far = lambda: None
            self._request.chosen_backend, iterations = choice.backend, choice.winner.iterations
            outcome = choice.outcome
            if outcome is Outcome.OPTIMAL:
                outcome = model.postsolve(choice.winner)
                iterations += model.iterations
        if outcome is not Outcome.OPTIMAL:
            self._request.chosen_backend = "simplex"
            outcome = posed.seek_ray(outcome)
            iterations += model.iterations
        yield from self._answer(posed, outcome, iterations)
        yield from self._remedies(posed, outcome)
        if outcome is Outcome.OPTIMAL and self._request.backend == "choose":
            other = "simplex" if self._request.chosen_backend == "ipm" else "ipm"
            outcome = posed.solve_afresh(other)
            self._request.chosen_backend = other
            yield from self._answer(posed, outcome, model.iterations)
            yield from self._remedies(posed, outcome)

    def _remedies(self, posed: Posed, outcome: Outcome) -> Iterator[Move | Verdict]:
        """Better answers from the basis of a rejected optimum, the cheapest first."""
        model = posed.model
        if outcome is Outcome.OPTIMAL and not posed.refines_exactly:
            posed.refines_exactly = True
            yield from self._answer(posed, outcome, 0)
        for factor in FACTORS:
            if outcome is not Outcome.OPTIMAL:
                return
            sharpen = posed.sharpen_duals if posed.is_feasible else posed.sharpen_point
            outcome = sharpen(factor)
            yield from self._answer(posed, outcome, model.iterations)

    def _answer(self, posed: Posed, outcome: Outcome, iterations: int) -> Iterator[Move | Verdict]:
        """The move that led to `outcome`, and HiGHS's verdict if it has one.

        Its point must meet the rows as closely as those of our methods, which is closer than the
        checker asks: beside a huge coefficient, that margin can decide the answer.
        """
        verdict = posed.verdict(outcome)
        if outcome is Outcome.OPTIMAL:
            self._optimum = verdict
        if verdict is not None and posed.is_feasible:
            self._x = verdict.x
            self._search.cancel()
        if iterations:
            yield _move(iterations)
        if outcome is Outcome.INFEASIBLE:
            posed.raise_if_infeasible()
        if verdict is not None and posed.is_feasible:
            yield verdict

    def _cycle_canceling(self) -> Strategy:
        """`ct` with the same limits and statistics, from what HiGHS took for the optimum."""
        request = replace(self._request, backend="master")
        request.statistics["repairs"] += 1
        if self._optimum is not None and request.attempt is not Attempt.AFRESH:
            request.start, request.start_duals = self._optimum.x, self._optimum.duals
        strategy = cancel_tighten.build(self._problem, request)
        self._search.cancel()
        return strategy


def _move(iterations: int) -> Move:
    """HiGHS's iterations have no cycle, and so no mean or size."""
    return Move(math.nan, 1.0, 0, iterations=iterations)
