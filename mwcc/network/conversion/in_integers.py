"""Runs a method on the integer flow that stands for the user's network, and converts back.

An integer network takes one round. A real-valued one is rounded to fixed point and solved exactly;
if the checker wants more, another round solves what is left of the error in finer units. So no
kernel meets a rounding error, and none can hang on one.
"""

import math
from collections.abc import Callable
from typing import Protocol

import numpy as np

from ...engine import Move, Request, Verdict
from ...model import Network, Report, Status
from ...model.arrays import Array, Integers, least
from ..core.arcs import Arcs
from ..core.flow import Flow, FlowMethod
from ..mean_cycle.finder import CycleFinder
from ..mean_cycle.karp import on_cycles
from .fixed_point import FixedPoint
from .whole_numbers import WholeNumbers

MOST_ROUNDS = 8


class Conversion(Protocol):
    """Between the user's numbers and the integers of `flow`."""

    flow: Flow

    @property
    def cost_unit(self) -> float:
        """The user's cost that one unit of the flow's costs stands for."""

    @property
    def flow_unit(self) -> float:
        """The same for amounts."""

    def prepare(self, *, feasible: bool) -> None:
        """Called before each round. Makes `flow` feasible if asked, or raises `Stop` with a cut."""

    def refine(self, x: Array, duals: Array | None, report: Report, *, spurious_ray: bool) -> None:
        """Called when the checker rejects a round's answer, to set up the next round."""

    def is_sliver(self, move: Move) -> bool:
        """Whether `move` is too small to show in the user's numbers, and so is not reported."""

    def point(self, amount: Integers) -> Array:
        """The user's flow, which may share its memory with `amount`."""

    def balanced(self, x: Array) -> Array:
        """A `point` from the middle of a solve, rid of the imbalance that rounding left in it."""

    def duals(self, potential: Array) -> Array:
        """The user's duals, for potentials from the middle of a solve."""

    def optimal_duals(self, amount: Integers, potential: Integers) -> Array:
        """The user's duals for an optimum, as exact as they can be."""


class _Finished:
    """Stands in for a strategy that has its verdict, whose memory the checker can then use."""

    def __init__(self, verdict: Verdict) -> None:
        self._verdict = verdict

    def advance(self) -> Verdict:
        return self._verdict

    def snapshot(self) -> tuple[Array | None, Array | None]:
        return self._verdict.x, self._verdict.duals


class InIntegers:
    """The `Strategy` of every network method. `begin` builds the method on a flow.

    That flow is feasible, unless the method `routes` the supply itself. Such a method raises
    `Stop` with a cut if it cannot.
    """

    def __init__(
        self,
        problem: Network,
        request: Request,
        begin: Callable[[Flow], FlowMethod],
        *,
        routes: bool = False,
    ) -> None:
        self._problem, self._request, self._begin = problem, request, begin
        self._ray: Integers | None = None
        self._method: FlowMethod | None = None
        self._rounds = self._earlier_phases = self._phases = 0
        exact = problem.integer_data is not None
        self.conversion: Conversion = (
            WholeNumbers(problem, request) if exact else FixedPoint(problem, request)
        )
        self._start_round(routes)

    def advance(self) -> Move | Verdict:
        if self._method is None:
            return Verdict(Status.UNBOUNDED, self._as_rounded()[0], ray=self._ray)
        conversion = self.conversion
        outcome = self._method.advance()
        while isinstance(outcome, Move) and conversion.is_sliver(outcome):
            outcome = self._method.advance()
        if isinstance(outcome, Verdict):
            assert outcome.x is not None and outcome.duals is not None
            self._method = _Finished(outcome)
            return Verdict(
                outcome.status,
                conversion.point(outcome.x),
                conversion.optimal_duals(outcome.x, outcome.duals),
            )
        self._objective = self._objective_after(outcome, self._method)
        outcome.mu *= conversion.cost_unit
        for name in [name for name in outcome.extras if name.startswith("mu_")]:
            outcome.extras = {**outcome.extras, name: outcome.extras[name] * conversion.cost_unit}
        outcome.step *= conversion.flow_unit if outcome.direction else 1
        if outcome.phase is not None:
            outcome.phase += self._earlier_phases
            self._phases = outcome.phase + 1
        return outcome

    def repair(self, report: Report) -> bool:
        if self._rounds == MOST_ROUNDS:
            return False
        x, duals = self._as_rounded()
        assert x is not None
        self.conversion.refine(x, duals, report, spurious_ray=self._method is None)
        self._earlier_phases = self._phases
        self._start_round(routes=False)
        return True

    def objective(self) -> float:
        return self._objective

    def snapshot(self) -> tuple[Array | None, Array | None]:
        x, duals = self._as_rounded()
        return None if x is None else self.conversion.balanced(x), duals

    def _as_rounded(self) -> tuple[Array | None, Array | None]:
        conversion = self.conversion
        amount, duals = (
            (conversion.flow.amount, None) if self._method is None else self._method.snapshot()
        )
        return (
            None if amount is None else conversion.point(amount).copy(),
            None if duals is None else conversion.duals(duals),
        )

    def _objective_after(self, move: Move, method: FlowMethod) -> float:
        conversion = self.conversion
        if conversion.flow.excess.any():
            return math.nan
        if move.gain is not None and not math.isnan(self._objective):
            gain = move.gain * conversion.cost_unit * conversion.flow_unit
            return self._objective + (gain if self._problem.maximize else -gain)
        amount = conversion.flow.amount if move.gain is None else method.snapshot()[0]
        assert amount is not None
        return self._problem.objective_at(conversion.point(amount))

    def _start_round(self, routes: bool) -> None:
        self._objective = math.nan
        self._rounds += 1
        self._method = None
        self.conversion.prepare(feasible=not routes)
        self._ray = self._endless_cycle()
        if self._ray is None:
            self._method = self._begin(self.conversion.flow)
        elif routes:
            self.conversion.prepare(feasible=True)
        self.conversion.flow.graph = None

    def _endless_cycle(self) -> Integers | None:
        """A negative cycle of arcs without bounds, as a ray."""
        problem, flow = self._problem, self.conversion.flow
        if least(flow.cost) >= 0 and least(problem.lower) > -math.inf:
            return None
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
