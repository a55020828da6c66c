"""Column generation around any LP strategy, as Section 4 of Gauthier and Desrosiers (2021) hopes.

The strategy works on the known columns, and an oracle prices all the others with its duals. New
variables start at zero, so the point stays feasible, and the strategy is built again from it. Every
round adds a column that was not known, so it ends if the oracle has finitely many. A round costs
one call of the oracle and one rebuilding, which is O(nonzeros) and a new model in HiGHS.

While the known columns have no feasible point, the duals are a multiple of their Farkas ray. Under
a large enough one, a column improves if it cuts the ray, whatever it costs.
"""

import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ...engine import Move, Request, Stop, Strategy, Verdict
from ...model import InputWarning, LinearProgram, Report, Status
from ...model.arrays import Array, largest
from .columns import CheckedColumn, ColumnPool

GROWTH = 100.0
"""From one multiple of a Farkas ray to the next. A larger factor needs fewer calls of the oracle,
but lets the costs count for less in its choice."""


class Oracle:
    """Asks the user's function, and adds to the pool what is new and of use."""

    def __init__(
        self, function: Callable[[Array], Any], pool: ColumnPool, request: Request
    ) -> None:
        self._function, self._pool, self._request = function, pool, request
        self._sense = -1.0 if pool.problem.maximize else 1.0
        self._dearest = largest(pool.problem.c)
        """The largest cost seen, of a column kept or not."""
        self._multiple = self._dearest or 1.0
        self._repeated = False
        """Whether the last answer's useful columns were all known, and some of them bounded."""
        request.statistics.update(oracle_calls=0, columns_added=0)

    def improve(self, duals: Array) -> bool:
        """Whether new columns came that improve under `duals`."""
        return self._add([each for each in self._ask(duals) if self._gains(each, each.cost, duals)])

    def cut(self, ray: Array) -> bool:
        """Whether new columns came for some multiple of a Farkas `ray`, up to one so large that
        costs are lost in its rounding error."""
        direction = self._sense * ray / largest(ray) + 0.0
        while True:
            duals = self._multiple * direction
            if self._add(
                [
                    each
                    for each in self._ask(duals)
                    if self._gains(each, 0.0, duals) or self._gains(each, each.cost, duals)
                ]
            ):
                return True
            if self._multiple * self._request.tolerances.rounding >= max(self._dearest, 1.0):
                return False
            self._multiple *= GROWTH

    def warn_if_inconclusive(self) -> None:
        """Called before the last answer is taken as proof that no other column is of use."""
        if self._repeated:
            warnings.warn(
                "the oracle's last answer repeated a known column that its upper bound holds back, "
                "so better ones may be hidden behind it; leave such columns out of its search",
                InputWarning,
                stacklevel=2,
            )

    def _ask(self, duals: Array) -> list[CheckedColumn]:
        self._request.limits.check()
        self._request.statistics["oracle_calls"] += 1
        columns = self._pool.checked(self._function(duals.copy()))
        self._dearest = max([self._dearest, *(abs(column.cost) for column in columns)])
        return columns

    def _gains(self, column: CheckedColumn, cost: float, duals: Array) -> bool:
        charges = duals[column.rows] * column.values
        noise = self._request.tolerances.optimality * (abs(cost) + np.abs(charges).sum())
        return bool(column.upper > 0 and self._sense * (cost - charges.sum()) < -noise)

    def _add(self, columns: list[CheckedColumn]) -> bool:
        added = self._pool.add(columns)
        self._request.statistics["columns_added"] += added
        self._repeated = not added and any(np.isfinite(column.upper) for column in columns)
        return added > 0


class ColumnGeneration:
    """A strategy whose problem is `pool.problem`, which grows.

    `build` makes the strategy for the known columns, and `holds` checks a verdict on them. The
    oracle is asked at each of their optima, and if `eager` also after each step with new duals.
    """

    def __init__(
        self,
        pool: ColumnPool,
        oracle: Callable[[Array], Any],
        request: Request,
        build: Callable[[LinearProgram, Request], Strategy],
        holds: Callable[[LinearProgram, Verdict], bool],
        *,
        eager: bool,
    ) -> None:
        self._pool, self._request, self._eager = pool, request, eager
        self._build, self._holds = build, holds
        self._oracle = Oracle(oracle, pool, request)
        request.statistics["stalled_iterations"] = 0
        self._asked: Array | None = None
        """The duals that the oracle last saw."""
        self._widened_at: Array | None = None
        """The point at which the last call of the oracle added columns, if it did."""
        self._moved = False
        self._phases = self._earlier_phases = 0
        self._inner = self._first_feasible()

    def advance(self) -> Move | Verdict:
        if self._eager and self._moved:
            x, duals = self.snapshot()
            if duals is not None and (self._asked is None or (duals != self._asked).any()):
                self._generate(x, duals)
        self._moved = False
        before = self.snapshot()[0] if self._request.observed else None
        while True:
            outcome = self._inner.advance()
            if isinstance(outcome, Move):
                return self._continued(outcome, before)
            # The loop has a false claim repaired, so the oracle never sees its duals.
            if outcome.status is not Status.OPTIMAL or not self._holds(self._pool.problem, outcome):
                return outcome
            assert outcome.x is not None and outcome.duals is not None
            if not self._generate(outcome.x, outcome.duals):
                self._oracle.warn_if_inconclusive()
                return outcome

    def repair(self, report: Report) -> bool:
        return self._inner.repair(report)

    def objective(self) -> float:
        return self._inner.objective()

    def snapshot(self) -> tuple[Array, Array | None]:
        x, duals = self._inner.snapshot()
        assert x is not None
        return self._pool.padded(x), duals

    def _first_feasible(self) -> Strategy:
        while True:
            try:
                return self._built(self._request.start, self._request.start_duals)
            except Stop as stop:
                verdict = stop.verdict
                if verdict.status is not Status.INFEASIBLE or verdict.ray is None:
                    raise
            if not self._oracle.cut(verdict.ray):
                self._oracle.warn_if_inconclusive()
                raise Stop(Status.INFEASIBLE, ray=verdict.ray)

    def _generate(self, x: Array, duals: Array) -> bool:
        """Ask the oracle, and go on from `x` with its columns. False if it has none."""
        if self._widened_at is not None and not self._improves(x, self._widened_at):
            self._request.statistics["stalled_iterations"] += 1
        self._asked, self._widened_at = duals, None
        if not self._oracle.improve(duals):
            return False
        self._widened_at, self._earlier_phases = x, self._phases
        self._inner = self._built(x, duals)
        return True

    def _built(self, x: Array | None, duals: Array | None) -> Strategy:
        start = None if x is None else self._pool.padded(x)
        statistics = self._request.statistics
        counted = dict(statistics)
        try:
            request = replace(self._request, start=start, start_duals=duals)
            return self._build(self._pool.problem, request)
        finally:  # a new strategy sets its counts to zero
            statistics.update({name: max(statistics[name], counted[name]) for name in counted})

    def _improves(self, x: Array, earlier: Array) -> bool:
        problem = self._pool.problem
        rise = problem.c @ (x - self._pool.padded(earlier))
        noise = self._request.tolerances.zero * (np.abs(problem.c) @ np.abs(x))
        return bool((rise if problem.maximize else -rise) > noise)

    def _continued(self, move: Move, before: Array | None) -> Move:
        """`move` as a step of the whole solve, rather than of the latest strategy."""
        self._moved = True
        if move.phase is not None:
            move.phase += self._earlier_phases
            self._phases = move.phase + 1
        if move.direction is None and before is not None:
            move.direction = lambda: self.snapshot()[0] - self._pool.padded(before)
        move.extras = {**move.extras, "known_columns": self._pool.problem.shape[1]}
        return move
