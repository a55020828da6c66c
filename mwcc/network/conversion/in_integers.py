"""Runs a method on the integer flow that stands for the user's network, and converts back.

An integer network takes one round. A real-valued one is rounded to a grid and solved exactly; if
the checker wants more, another round solves what is left of the error on a finer grid. So no
kernel meets a rounding error, and none can hang on one.
"""

import math
from collections.abc import Callable

import numpy as np

from ...engine import Move, Request, Strategy, Verdict
from ...model import Network, Report, Status
from ...model.arrays import LARGEST_INTEGER, Array, Integers
from ..core.flow import Flow
from ..mean_cycle.finder import CycleFinder
from ..mean_cycle.howard import Arcs
from ..mean_cycle.karp import on_cycles
from .fixed_point import GridView
from .whole_numbers import ExactView

MOST_ROUNDS = 8


def steps_allowed(request: Request) -> int:
    """The iterations that a kernel's next batch may take."""
    return int(min(request.limits.iterations_left, LARGEST_INTEGER))


class _Finished:
    """Stands in for a strategy that has its verdict, whose memory the checker can then use."""

    def __init__(self, verdict: Verdict) -> None:
        self._verdict = verdict

    def advance(self) -> Verdict:
        return self._verdict

    def repair(self, report: Report) -> bool:
        return False

    def snapshot(self) -> tuple[Array | None, Array | None]:
        return self._verdict.x, self._verdict.duals


class Rounds:
    """`begin` builds the method's strategy on a flow. The flow is feasible, unless the method
    `routes` the supply itself: such a one raises `Stop` with a cut if it cannot.

    A strategy either keeps the flow up to date and gives NaN as a move's objective, or gives the
    change in the flow's cost.
    """

    def __init__(
        self,
        problem: Network,
        request: Request,
        begin: Callable[[Flow], Strategy],
        *,
        routes: bool = False,
    ) -> None:
        self._problem, self._request, self._begin = problem, request, begin
        self._ray: Integers | None = None
        self._inner: Strategy | None = None
        self._rounds = self._earlier_phases = self._phases = 0
        exact = problem.integer_data is not None
        self._view = ExactView(problem, request) if exact else GridView(problem, request)
        self._start_round(routes)

    def advance(self) -> Move | Verdict:
        if self._inner is None:
            return Verdict(Status.UNBOUNDED, self.snapshot()[0], ray=self._ray)
        view = self._view
        outcome = self._inner.advance()
        while isinstance(outcome, Move) and view.is_sliver(outcome):
            outcome = self._inner.advance()
        if isinstance(outcome, Verdict):
            assert outcome.x is not None and outcome.duals is not None
            self._inner = _Finished(outcome)
            return Verdict(
                outcome.status, view.point(outcome.x), view.proof(outcome.x, outcome.duals)
            )
        outcome.objective = self._objective = self._objective_after(outcome, self._inner)
        outcome.mu *= view.cost_unit
        for name in [name for name in outcome.extras if name.startswith("mu_")]:
            outcome.extras = {**outcome.extras, name: outcome.extras[name] * view.cost_unit}
        outcome.step *= view.flow_unit if outcome.direction else 1
        if outcome.phase is not None:
            outcome.phase += self._earlier_phases
            self._phases = outcome.phase + 1
        return outcome

    def repair(self, report: Report) -> bool:
        if self._rounds == MOST_ROUNDS:
            return False
        x, duals = self.snapshot()
        assert x is not None
        self._view.refine(x, duals, report, spurious_ray=self._inner is None)
        self._earlier_phases = self._phases
        self._start_round(routes=False)
        return True

    def snapshot(self) -> tuple[Array | None, Array | None]:
        view = self._view
        amount, duals = (view.flow.amount, None) if self._inner is None else self._inner.snapshot()
        return (
            None if amount is None else view.point(amount),
            None if duals is None else view.duals(duals),
        )

    def _objective_after(self, move: Move, inner: Strategy) -> float:
        view = self._view
        if view.flow.excess.any():
            return math.nan
        if not math.isnan(move.objective + self._objective):
            change = move.objective * view.cost_unit * view.flow_unit
            return self._objective + (-change if self._problem.maximize else change)
        amount = view.flow.amount if math.isnan(move.objective) else inner.snapshot()[0]
        assert amount is not None
        return self._problem.objective_at(view.point(amount))

    def _start_round(self, routes: bool) -> None:
        self._objective = math.nan
        self._rounds += 1
        self._inner = None
        self._view.prepare(feasible=not routes)
        self._ray = self._endless_cycle()
        if self._ray is None:
            self._inner = self._begin(self._view.flow)
        elif routes:
            self._view.prepare(feasible=True)
        self._view.flow.graph = None

    def _endless_cycle(self) -> Integers | None:
        """A negative cycle of arcs without bounds, as a ray."""
        problem, flow = self._problem, self._view.flow
        up, down = (
            np.flatnonzero(np.isinf(bound)) if bound.dtype.kind == "f" else np.zeros(0, np.int64)
            for bound in (problem.capacity, problem.lower)
        )
        cost = np.concatenate([flow.cost[up], -flow.cost[down]])
        if not (cost < 0).any():
            return None
        tail = np.concatenate([flow.tail[up], flow.head[down]])
        head = np.concatenate([flow.head[up], flow.tail[down]])
        nodes = len(flow.excess)
        inner = on_cycles(tail, head, nodes)
        if not (cost[inner] < 0).any():
            return None
        finder = CycleFinder(nodes, cost.dtype, self._request.limits, self._request.tolerances)
        cycle = finder.any_negative(
            Arcs(tail, head, cost, np.ones_like(cost), inner.astype(np.int64))
        )
        if cycle is None:
            return None
        ray = np.zeros(len(flow.tail), np.int64)
        ray[np.concatenate([up, down])[cycle]] = np.where(cycle < len(up), 1, -1)
        return ray
