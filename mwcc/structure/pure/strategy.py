"""Runs a network method on the network in an LP, and an LP method if that answer does not hold.

Rescaling rounds, so the checker may reject in the LP's numbers what is right in the network's.
The network method then refines its answer, and the bold attempt gives way to the plain one, as on
any network. After that, an LP method goes on from the last point, and the result names it.
"""

from collections.abc import Callable
from dataclasses import replace

from ...engine import Attempt, Move, Request, Stop, Strategy, Verdict
from ...model import InputError, LinearProgram, Report, Result, Status, check_certificate
from ...model.arrays import Array
from .dual import DualNetwork
from .on_dual import OnDualNetwork
from .on_primal import NetworkMethod, OnNetwork
from .primal import PrimalNetwork

LpMethod = Callable[[LinearProgram, Request], Strategy]


def build(
    found: PrimalNetwork | DualNetwork, request: Request, method: NetworkMethod, finish: LpMethod
) -> Strategy:
    """`method` and `finish` each write their name and backend into the request that they get."""
    request.structure = described(found)
    if request.attempt is Attempt.AFRESH:
        return finish(found.core.lp, request)
    try:
        return ThroughNetwork(found, request, method, finish)
    except Stop as stop:
        if not _needs_an_lp_method(stop, found.core.lp, request):
            raise
    return finish(found.core.lp, request)


def described(found: PrimalNetwork | DualNetwork) -> str:
    nodes, arcs = found.network.shape
    words = f"a network of {_counted(nodes, 'node')} and {_counted(arcs, 'arc')}"
    return words if isinstance(found, PrimalNetwork) else f"the dual of {words}"


class ThroughNetwork:
    """The `Strategy` that hands over once, from the network method to `finish`."""

    def __init__(
        self,
        found: PrimalNetwork | DualNetwork,
        request: Request,
        method: NetworkMethod,
        finish: LpMethod,
    ) -> None:
        self._lp, self._request, self._finish = found.core.lp, request, finish
        self._last: Verdict | None = None
        self._is_finishing = False
        self._network_request = own = replace(request)
        if (ray := found.core.contradiction()) is not None:
            raise Stop(Status.INFEASIBLE, ray=ray)
        try:
            self._strategy: Strategy = (
                OnNetwork(found, method, own)
                if isinstance(found, PrimalNetwork)
                else OnDualNetwork(found, method, own)
            )
        finally:
            self._name_the_method()

    def advance(self) -> Move | Verdict:
        try:
            outcome = self._strategy.advance()
        except Stop as stop:
            if self._is_finishing or not _needs_an_lp_method(stop, self._lp, self._request):
                raise
            self._hand_over()
            return self.advance()
        finally:
            self._name_the_method()
        self._last = outcome if isinstance(outcome, Verdict) else None
        return outcome

    def repair(self, report: Report) -> bool:
        if self._is_finishing:
            return self._strategy.repair(report)
        try:
            if self._strategy.repair(report):
                return True
        except Stop as stop:
            if not _needs_an_lp_method(stop, self._lp, self._request):
                raise
        except InputError:  # the flow has outgrown the integers, which the user never asked for
            pass
        if self._request.attempt is Attempt.BOLD:
            return False
        self._hand_over()
        return True

    def objective(self) -> float:
        return self._strategy.objective()

    def snapshot(self) -> tuple[Array | None, Array | None]:
        return self._strategy.snapshot()

    def _hand_over(self) -> None:
        request, last = self._request, self._last
        start = self.snapshot() if last is None else (last.x, last.duals)
        request.start, request.start_duals = start if start[0] is not None else (None, None)
        self._is_finishing = True
        self._strategy = self._finish(self._lp, request)

    def _name_the_method(self) -> None:
        if not self._is_finishing:
            own = self._network_request
            self._request.method, self._request.backend = own.method, own.backend


def _needs_an_lp_method(stop: Stop, lp: LinearProgram, request: Request) -> bool:
    verdict = stop.verdict
    if request.attempt is Attempt.BOLD:
        return False
    if verdict.status is Status.INFEASIBLE:
        claim = Result(status=verdict.status, ray=verdict.ray)
        return not check_certificate(lp, claim, request.tolerances)
    return verdict.status is Status.NUMERICAL


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"
