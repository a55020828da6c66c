"""Solves an LP that is the dual of a network by a network method.

Idea: the method improves the flow, which is the LP's duals, and ends with potentials, which are its
point. If no flow is feasible, the LP is unbounded or infeasible too. Its feasibility problem, a
shortest-path problem on the hard limits, decides which. It also gives a stopped solve its point.

Invariant: none for the LP's point, so the objective is NaN until one last move, to the optimum.
Cost: the method's own, and O(nonzeros) to convert an answer.
"""

import math
from dataclasses import replace
from time import perf_counter

import numpy as np

from ...engine import Limits, Move, Request, Stop, Strategy, Verdict
from ...engine.limits import GRACE_SECONDS
from ...model import Report, Result, Status, check_certificate
from ...model.arrays import Array, least
from ...model.certificate import is_feasible
from .dual import DualNetwork
from .on_primal import NetworkMethod


class OnDualNetwork:
    """The `Strategy`, in the LP's variables. `request` is for `method` alone, and is changed."""

    def __init__(self, found: DualNetwork, method: NetworkMethod, request: Request) -> None:
        self._found, self._build, self._request = found, method, request
        request.start = request.start_duals = None
        self._method: Strategy | None = None
        self._flow: Array | None = None
        self._verdict: Verdict | None = None
        self._feasibility: Verdict | None = None
        """The answer to the feasibility problem, once there is one."""
        if math.isfinite(request.limits.seconds_left()):  # at the limit it would be too late
            with request.limits.grace():
                self._solve_feasibility(request.limits)

    def advance(self) -> Move | Verdict:
        if self._verdict is not None:
            return self._verdict
        found = self._found
        try:
            self._method = self._method or self._build(found.network, self._request)
            outcome = self._method.advance()
        except Stop as stop:
            if (cut := stop.verdict.ray) is None:
                raise
            return self._unbounded_if_feasible(cut)
        if isinstance(outcome, Move):
            return replace(outcome, direction=None)
        self._flow = outcome.x
        if outcome.ray is not None:
            return Verdict(Status.INFEASIBLE, ray=found.farkas_ray(outcome.ray))
        assert outcome.x is not None and outcome.duals is not None
        x = found.point(outcome.duals)
        self._verdict = Verdict(Status.OPTIMAL, x, found.duals(outcome.x))
        return Move(0.0, 1.0, int(np.count_nonzero(x)), iterations=0)

    def repair(self, report: Report) -> bool:
        if self._method is None or self._flow is None:
            return False
        flow, self._flow, self._verdict = self._flow, None, None
        holds = is_feasible(self._found.network, flow, self._request.tolerances)
        try:
            return self._method.repair(replace(report, feasible=holds))
        except Stop as stop:
            if stop.verdict.ray is None:
                raise
            return False

    def objective(self) -> float:
        if self._verdict is None or self._verdict.x is None:
            return math.nan
        return self._found.core.lp.objective_at(self._verdict.x)

    def snapshot(self) -> tuple[Array | None, Array | None]:
        """The better point of the latest potentials, if they are feasible, and the first ones."""
        found, lp = self._found, self._found.core.lp
        flow, potentials = (None, None) if self._method is None else self._method.snapshot()
        points = [] if potentials is None else [found.point(potentials)]
        points = [x for x in points if is_feasible(lp, x, self._request.tolerances)]
        try:  # after a Ctrl-C, the search may take as long as the solve has so far
            elapsed = perf_counter() - self._request.limits.started
            first = self._solve_feasibility(Limits(elapsed + GRACE_SECONDS)).x
        except Stop:
            first = None
        points += [] if first is None else [first]
        best = max if lp.maximize else min
        duals = None if flow is None else found.duals(flow)
        return best(points, key=lp.objective_at, default=None), duals

    def _unbounded_if_feasible(self, cut: Array) -> Verdict:
        feasibility = self._solve_feasibility(self._request.limits)
        if feasibility.x is None:
            return feasibility
        return Verdict(Status.UNBOUNDED, feasibility.x, ray=self._found.ray(cut))

    def _solve_feasibility(self, limits: Limits) -> Verdict:
        """A verdict with a feasible point, or else with a Farkas ray."""
        if self._feasibility is None:
            self._feasibility = self._shortest_paths(limits)
        return self._feasibility

    def _shortest_paths(self, limits: Limits) -> Verdict:
        found, network = self._found, self._found.without_costs()
        if least(network.cost) >= 0:
            return Verdict(Status.OPTIMAL, found.point(np.zeros(network.shape[0])))
        request = Request(limits=limits, tolerances=self._request.tolerances)
        with request.cleanup:
            method = self._build(network, request)
            while True:
                while isinstance(outcome := method.advance(), Move):
                    limits.spend(outcome.size)
                verdict, holds = self._checked(outcome)
                if holds or not method.repair(Report(feasible=True, failures=())):
                    return verdict

    def _checked(self, outcome: Verdict) -> tuple[Verdict, bool]:
        """What the shortest paths say of the LP, and whether that holds despite rounding."""
        found, lp, tolerances = self._found, self._found.core.lp, self._request.tolerances
        if outcome.ray is not None:
            claim = Result(status=Status.INFEASIBLE, ray=found.farkas_ray(outcome.ray))
            holds = bool(check_certificate(lp, claim, tolerances))
            return Verdict(Status.INFEASIBLE, ray=claim.ray), holds
        assert outcome.duals is not None
        x = found.point(outcome.duals)
        return Verdict(Status.OPTIMAL, x), is_feasible(lp, x, tolerances)
