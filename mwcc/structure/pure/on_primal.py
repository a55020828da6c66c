"""Solves an LP that is a network by a network method.

Idea: the flows are the LP's variables in other units, so each step of the method is a step of the
LP. Invariant and cost: the method's own, and O(nonzeros) to convert an answer.
"""

from collections.abc import Callable
from dataclasses import replace

from ...engine import Move, Request, Stop, Strategy, Verdict
from ...model import Network, Report, Status
from ...model.arrays import Array
from .primal import PrimalNetwork

NetworkMethod = Callable[[Network, Request], Strategy]


class OnNetwork:
    """The `Strategy`, in the LP's variables. `request` is for `method` alone, and is changed."""

    def __init__(self, found: PrimalNetwork, method: NetworkMethod, request: Request) -> None:
        self._found = found
        if request.start is not None:
            request.start = found.flow(request.start)
        if request.start_duals is not None:
            request.start_duals = found.potentials(request.start_duals)
        try:
            self._method = method(found.network, request)
        except Stop as stop:
            raise self._translated(stop) from None

    def advance(self) -> Move | Verdict:
        found = self._found
        try:
            outcome = self._method.advance()
        except Stop as stop:
            raise self._translated(stop) from None
        if isinstance(outcome, Verdict):
            ray = None if outcome.ray is None else found.direction(outcome.ray)
            return Verdict(outcome.status, *self._answer(outcome.x, outcome.duals), ray)
        if (direction := outcome.direction) is None:
            return outcome
        return replace(outcome, direction=lambda: found.direction(direction()))

    def repair(self, report: Report) -> bool:
        try:
            return self._method.repair(report)
        except Stop as stop:
            raise self._translated(stop) from None

    def objective(self) -> float:
        return float(self._method.objective())

    def snapshot(self) -> tuple[Array | None, Array | None]:
        return self._answer(*self._method.snapshot())

    def _answer(
        self, flow: Array | None, potentials: Array | None
    ) -> tuple[Array | None, Array | None]:
        return (
            None if flow is None else self._found.point(flow),
            None if potentials is None else self._found.duals(potentials),
        )

    def _translated(self, stop: Stop) -> Stop:
        if (cut := stop.verdict.ray) is None:
            return stop
        return Stop(Status.INFEASIBLE, ray=self._found.farkas_ray(cut))
