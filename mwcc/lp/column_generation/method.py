"""Column generation around any LP strategy, as Section 4 of Gauthier and Desrosiers (2021) hopes.

Idea: the strategy works on the known columns, and an oracle prices all the others with its duals.

Invariant: new variables start at zero, so the point stays feasible. Every round adds a column that
was not known, so it ends if the oracle has finitely many. Only an answer to the verified duals of
the known columns' optimum proves that optimum for the whole problem.

Cost: a round takes one call of the oracle, or a few with smoothing, and O(nonzeros) to take in the
columns. The strategy then goes on from its basis.
"""

import math
from dataclasses import replace

import numpy as np

from ...engine import Builder, Context, Move, Settings, Solution, Stop, Strategy
from ...model import Report, Status, check_certificate
from ...model.arrays import Array
from ...model.check.certificate import is_feasible
from .growth import grow
from .oracle import Oracle
from .shortfall import Shortfall
from .smoothing import Smoothing


class ColumnGeneration:
    """A strategy whose problem is that of the oracle's pool, which grows.

    `build` makes the strategy for the known columns. The
    oracle is asked at each of their optima, and if `eager` also after each step with new duals.
    The solve stops once the objective is within `gap` of the oracle's bound.
    """

    def __init__(
        self,
        oracle: Oracle,
        build: Builder,
        settings: Settings,
        start: Solution,
        context: Context,
        *,
        eager: bool,
        smoothing: float,
        gap: float | None,
    ) -> None:
        self._oracle, self._pool, self._bound = oracle, oracle.pool, oracle.bound
        self._context, self._eager, self._gap = context, eager, gap
        self._build, self._settings = build, settings
        self._smoothing = Smoothing(smoothing, oracle.bound)
        for name in ("stalled_iterations", "mispricings", "rebuilds"):
            context.statistics.setdefault(name, 0)
        self._asked: Array | None = None
        """The method's duals in the last round."""
        self._widened_at: Array | None = None
        """The point at which the last round found improving columns, if it did."""
        self._moved = False
        self._phases = self._earlier_phases = 0
        self._inner = self._first_feasible(start)

    def advance(self) -> Move | Solution:
        self._stop_at_gap()
        if self._eager and self._moved:
            latest = self.snapshot()
            x, duals = latest.x, latest.duals
            if duals is not None and (self._asked is None or (duals != self._asked).any()):
                self._generate(np.asarray(x), duals, is_optimum=False)
                self._stop_at_gap()
        self._moved = False
        before = self._point() if self._settings.observed else None
        while True:
            outcome = self._inner.advance()
            if isinstance(outcome, Move):
                return self._continued(outcome, before)
            # The loop has a false claim repaired, so the oracle never sees its duals.
            known = self._pool.cleaned
            if outcome.status is not Status.OPTIMAL or not check_certificate(
                known, outcome, self._context.user_tolerances
            ):
                return outcome
            assert outcome.x is not None and outcome.duals is not None
            if not self._generate(outcome.x, outcome.duals, is_optimum=True):
                self._oracle.warn_if_inconclusive()
                return replace(outcome, x=self._pool.padded(outcome.x))
            self._stop_at_gap()

    def repair(self, report: Report) -> bool:
        return self._inner.repair(report)

    def objective(self) -> float:
        return self._inner.objective()

    def snapshot(self) -> Solution:
        latest = self._inner.snapshot()
        assert latest.x is not None
        return replace(latest, x=self._pool.padded(latest.x))

    def _point(self) -> Array:
        x = self.snapshot().x
        assert x is not None
        return x

    def _first_feasible(self, start: Solution) -> Strategy:
        """Only the strategy's own start says whether the known columns have a feasible point."""
        while True:
            try:
                return self._built(start.x, start.duals)
            except Stop as stop:
                verdict = stop.solution
                if verdict.status is not Status.INFEASIBLE or verdict.ray is None:
                    raise
            if not self._oracle.cut(verdict.ray):
                self._oracle.warn_if_inconclusive()
                raise Stop(Status.INFEASIBLE, ray=verdict.ray)
            shortfall = Shortfall(self._pool.cleaned, self._settings, self._context)
            while (ray := shortfall.ray(self._pool.cleaned)) is not None:
                if not self._oracle.cut(ray):
                    break

    def _generate(self, x: Array, duals: Array, *, is_optimum: bool) -> bool:
        """One round at `x`. Whether it found columns that improve under `duals`.

        Away from an optimum the known columns still have cycles, so a mispricing ends the round.
        """
        statistics, known = self._context.statistics, self._pool.problem
        if self._bound is not None:
            self._bound.require_within_sum(x)
        if self._widened_at is not None and not self._improves(x, self._widened_at):
            statistics["stalled_iterations"] += 1
        target = duals
        if self._bound is not None and not is_optimum:  # a pricing's duals may have any sign
            target = self._bound.rightly_signed(known, duals)
        for smoothed in self._smoothing.towards(target):
            found = self._oracle.improve(duals, smoothed)
            if found or smoothed is target:
                break
            statistics["mispricings"] += 1
            if not is_optimum:
                break
            self._stop_at_gap()
        self._asked, self._widened_at = duals, x if found else None
        if self._pool.problem is not known and not grow(self._inner, self._pool.cleaned):
            statistics["rebuilds"] += 1
            self._earlier_phases = self._phases
            self._inner = self._built(x, duals)
        return found

    def _stop_at_gap(self) -> None:
        if self._gap is None or self._bound is None:
            return
        if self._bound.gap(self.objective()) > self._gap:
            return
        known, x = self._pool.cleaned, self._point()
        gap = self._bound.gap(known.objective_at(x))
        if gap <= self._gap and is_feasible(known, x, self._context.tolerances):
            raise Stop(Status.LIMIT, f"gap reached: the bound is within {100 * gap:.3g}%")

    def _built(self, x: Array | None, duals: Array | None) -> Strategy:
        start = None if x is None else self._pool.padded(x)
        statistics = self._context.statistics
        counted = dict(statistics)
        try:
            return self._build(self._pool.cleaned, Solution(x=start, duals=duals), self._context)
        finally:  # a new strategy sets its counts to zero
            statistics.update({name: max(statistics[name], counted[name]) for name in counted})

    def _improves(self, x: Array, earlier: Array) -> bool:
        problem = self._pool.problem
        rise = problem.c @ (x - self._pool.padded(earlier))
        noise = self._context.tolerances.zero * (np.abs(problem.c) @ np.abs(x))
        return bool((rise if problem.maximize else -rise) > noise)

    def _continued(self, move: Move, before: Array | None) -> Move:
        """`move` as a step of the whole solve, rather than of the latest strategy."""
        self._moved = True
        if move.phase is not None:
            move.phase += self._earlier_phases
            self._phases = move.phase + 1
        if move.direction is None and before is not None:
            move.direction = lambda: self._point() - self._pool.padded(before)
        extras = {**move.extras, "known_columns": self._pool.problem.shape[1]}
        extras.pop("bound", None)  # the strategy's own holds for the known columns only
        if self._bound is not None:
            bound = self._bound.value(self.objective())
            extras["bound"] = math.nan if bound is None else bound
        move.extras = extras
        return move
