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
from typing import Protocol, runtime_checkable

import numpy as np

from ...engine import Builder, Context, CycleCanceling, Move, Settings, Solution, Stop, Strategy
from ...model import Report, Status, check_certificate
from ...model.arrays import Array, Floats
from ...model.check.certificate import is_feasible
from .growth import grow
from .oracle import Oracle
from .shortfall import Shortfall
from .smoothing import Smoothing


@runtime_checkable
class PricesByBasis(Protocol):
    """A pricing rule whose duals do not depend on the columns that are yet to be priced."""

    def next_duals(self) -> Floats:
        """Called between steps: the duals by which the next cycle will be chosen."""


class ColumnGeneration:
    """A strategy whose problem is that of the oracle's pool, which grows.

    `build` makes the strategy for the known columns. The oracle is asked at each of their optima,
    and if `eager` also between steps. The solve stops once the objective is within `gap` of the
    oracle's bound.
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
        self._exhausted: Array | None = None
        """The same, if the oracle got them as they were and had nothing that improves."""
        self._widened_at: Array | None = None
        """The point at which the last round found improving columns, if it did."""
        self._moved = False
        self._phases = self._earlier_phases = 0
        self._inner = self._first_feasible(start)

    def advance(self) -> Move | Solution:
        self._stop_at_gap()
        if self._eager:
            self._generate_between_steps()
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
            if not self._generate(outcome.x, outcome.duals, outcome.duals, is_optimum=True):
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

    def _generate_between_steps(self) -> None:
        """A basis has its duals before it prices, so the oracle's column competes for the very
        pivot that they choose. A pricing LP has them only afterwards."""
        inner = self._inner
        if isinstance(inner, CycleCanceling) and isinstance(inner.pricing, PricesByBasis):
            duals = inner.residual.user_duals(inner.pricing.next_duals())
            self._generate(self._point(), duals, duals, is_optimum=False)
            return
        latest = inner.snapshot().duals if self._moved else None
        if latest is None or _are_same(latest, self._asked):
            return
        target = latest
        if self._bound is not None:  # with a wrong sign, they would give no bound
            target = self._bound.rightly_signed(self._pool.problem, latest)
        self._generate(self._point(), latest, target, is_optimum=False)

    def _generate(self, x: Array, duals: Array, target: Array, *, is_optimum: bool) -> bool:
        """One round at `x`, which asks about `target`. Whether it found columns that improve
        under `duals`.

        Away from an optimum the known columns still have cycles, so a mispricing ends the round.
        """
        if _are_same(duals, self._exhausted):
            return False
        statistics, known = self._context.statistics, self._pool.problem
        if self._widened_at is not None and not self._improves(x, self._widened_at):
            statistics["stalled_iterations"] += 1
        for smoothed in self._smoothing.towards(target):
            found = self._oracle.improve(duals, smoothed)
            if found or smoothed is target:
                break
            statistics["mispricings"] += 1
            if not is_optimum:
                break
            self._stop_at_gap()
        self._asked, self._widened_at = duals, x if found else None
        self._exhausted = duals if not found and _are_same(duals, smoothed) else None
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


def _are_same(duals: Array, others: Array | None) -> bool:
    return others is not None and np.array_equal(duals, others)
