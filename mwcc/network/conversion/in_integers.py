"""Runs a method on the integer flow that stands for the user's network, and converts back.

An integer network takes one round. A real-valued one is rounded to fixed point and solved exactly,
and further rounds bring in the digits that were left out. So no kernel meets a rounding error, and
none can hang on one.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Protocol

import numpy as np

from ...engine import Context, Move, Solution
from ...model import Network, Report, Status
from ...model.arrays import Array, Integers, frozen, least
from ..core.arcs import Arcs
from ..core.flow import Flow, FlowMethod
from ..core.tree import SpanningTree, with_tree
from ..mean_cycle.finder import CycleFinder
from ..mean_cycle.karp import on_cycles
from .fixed_point import FixedPoint
from .whole_numbers import WholeNumbers

MOST_REPAIRS = 8


class Conversion(Protocol):
    """Between the user's numbers and the integers of `flow`."""

    @property
    def flow(self) -> Flow:
        """The problem of this round."""

    @property
    def cost_unit(self) -> float:
        """The user's cost that one unit of the flow's costs stands for."""

    @property
    def flow_unit(self) -> float:
        """The same for amounts."""

    def prepare(self, *, feasible: bool) -> None:
        """Called before each round. Makes `flow` feasible if asked, or raises `Stop` with a cut."""

    def conclude(self, amount: Integers, potential: Integers) -> Solution | None:
        """Called with a round's optimum. The user's optimum, or None if another round is due."""

    def repair(self, report: Report, *, after_ray: bool) -> bool:
        """Called when the checker rejects a verdict. True if another round may do better."""

    def is_sliver(self, move: Move) -> bool:
        """Whether `move` is too small to show in the user's numbers, and so is not reported."""

    def point(self, amount: Integers) -> Array:
        """The user's flow, which may share its memory with `amount`."""

    def feasible_point(self, amount: Integers) -> Array:
        """A copy of `point`, rid of the imbalance that rounding left in it."""

    def duals(self, potential: Array) -> Array:
        """The user's duals, for potentials from the middle of a solve."""


class InIntegers:
    """The `Strategy` of every network method. `begin` builds the method on a flow.

    That flow is feasible, unless the method `routes` the supply itself. Such a method raises
    `Stop` with a cut if it cannot. `restart` gets the first flow as `start` gives it, and may route
    its excess with regard to the costs.
    """

    def __init__(
        self,
        problem: Network,
        start: Solution,
        context: Context,
        begin: Callable[[Flow], FlowMethod],
        *,
        routes: bool = False,
        restart: Callable[[Flow], None] | None = None,
    ) -> None:
        self._problem, self._context, self._begin = problem, context, begin
        self._ray: Integers | None = None
        self._method: FlowMethod | None = None
        self._optimum: Solution | None = None
        self._repairs = self._earlier_phases = self._phases = 0
        start, tree = with_tree(start, problem.shape)
        self.conversion: Conversion
        if problem.integer_data is not None:
            self.conversion = WholeNumbers(problem, start, context)
        else:
            self.conversion = FixedPoint(problem, start, context, routes=restart is None)
        self.conversion.flow.tree = tree.arcs
        self._cold_work = 0 if restart is None else tree.cold_work
        if restart is not None:
            restart(self.conversion.flow)
        self._start_round(routes)

    def advance(self) -> Move | Solution:
        while self._method is not None:
            outcome = self._method.advance()
            if isinstance(outcome, Solution):
                self._end_round(outcome)
            elif not self.conversion.is_sliver(outcome):
                return self._converted(outcome, self._method)
            self._context.limits.check()
        if self._optimum is not None:
            return self._optimum
        return Solution(Status.UNBOUNDED, self.snapshot().x, ray=self._ray)

    def repair(self, report: Report) -> bool:
        self._repairs += 1
        if self._repairs > MOST_REPAIRS:
            return False
        if not self.conversion.repair(report, after_ray=self._ray is not None):
            return False
        self._start_round(routes=False)
        return True

    def objective(self) -> float:
        return self._objective

    def snapshot(self) -> Solution:
        if self._optimum is not None:
            return Solution(x=self._optimum.x, duals=self._optimum.duals)
        conversion = self.conversion
        own = (
            Solution(x=conversion.flow.amount) if self._method is None else self._method.snapshot()
        )
        return Solution(
            x=None if own.x is None else conversion.feasible_point(own.x),
            duals=None if own.duals is None else conversion.duals(own.duals),
        )

    def _converted(self, move: Move, method: FlowMethod) -> Move:
        conversion = self.conversion
        self._objective = self._objective_after(move, method)
        move.mu *= conversion.cost_unit
        for name in [name for name in move.extras if name.startswith("mu_")]:
            move.extras = {**move.extras, name: move.extras[name] * conversion.cost_unit}
        move.step *= conversion.flow_unit if move.direction else 1
        if (potential := move.duals) is not None:
            move.duals = lambda: conversion.duals(potential())
        if move.phase is not None:
            move.phase += self._earlier_phases
            self._phases = move.phase + 1
        return move

    def _objective_after(self, move: Move, method: FlowMethod) -> float:
        conversion = self.conversion
        if conversion.flow.excess.any():
            return math.nan
        if move.gain is not None and not math.isnan(self._objective):
            gain = move.gain * conversion.cost_unit * conversion.flow_unit
            return self._objective + (gain if self._problem.maximize else -gain)
        amount = conversion.flow.amount if move.gain is None else method.snapshot().x
        assert amount is not None
        return self._problem.objective_at(conversion.point(amount))

    def _start_round(self, routes: bool) -> None:
        self._objective = math.nan
        self._earlier_phases = self._phases
        self._method = self._optimum = None
        self.conversion.prepare(feasible=not routes)
        self._ray = self._unbounded_cycle()
        if self._ray is None:
            self._method = self._begin(self.conversion.flow)
        elif routes:
            self.conversion.prepare(feasible=True)
        self.conversion.flow.graph = None

    def _end_round(self, verdict: Solution) -> None:
        assert verdict.x is not None and verdict.duals is not None
        self._method = None  # the checker can use its memory
        tree = SpanningTree(self._problem.shape)
        if isinstance(verdict.basis, np.ndarray):
            duals = self.conversion.duals(verdict.duals)
            tree = tree._replace(arcs=frozen(verdict.basis), duals=frozen(duals))
        optimum = self.conversion.conclude(verdict.x, verdict.duals)
        if optimum is None:
            self.conversion.flow.tree = tree.arcs
            self._start_round(routes=False)
        else:
            cold_work = self._cold_work or self._context.limits.work
            self._optimum = replace(optimum, basis=tree._replace(cold_work=cold_work))

    def _unbounded_cycle(self) -> Integers | None:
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
        finder = CycleFinder(nodes, cost.dtype, self._context.limits, self._context.tolerances)
        cycle = finder.any_negative(
            Arcs(tail, head, cost, np.ones_like(cost), inner.astype(np.int64))
        )
        if cycle is None:
            return None
        ray = np.zeros(len(flow.tail), np.int64)
        ray[np.concatenate([up, down])[cycle]] = np.where(cycle < len(up), 1, -1)
        return ray
