"""Runs a network method on the network in an LP, and an LP method if that answer does not hold.

Rescaling rounds, so the checker may reject in the LP's numbers what is right in the network's.
The network method then refines its answer, and the bold attempt gives way to the plain one, as on
any network. After that, an LP method goes on from the last point, and the result names it.
"""

from collections.abc import Callable
from dataclasses import replace

from ...engine import Attempt, Move, Request, Stop, Strategy, Verdict, WithHandOver
from ...model import InputError, LinearProgram, Report, Result, Status, check_certificate
from ...model.wording import counted
from .dual import DualNetwork
from .on_dual import OnDualNetwork
from .on_primal import NetworkMethod, OnNetwork
from .primal import PrimalNetwork

LpMethod = Callable[[LinearProgram, Request], Strategy]


def build(
    found: PrimalNetwork | DualNetwork, request: Request, method: NetworkMethod, finish: LpMethod
) -> Strategy:
    """`method` and `finish` each write their name and backend into the request that they get."""
    request.structure = _described(found)
    if request.attempt is Attempt.AFRESH:
        return finish(found.core.lp, request)
    try:
        return ThroughNetwork(found, request, method, finish)
    except Stop as stop:
        if not _needs_an_lp_method(stop, found.core.lp, request):
            raise
    request.statistics["handovers"] += 1
    return finish(found.core.lp, request)


def _described(found: PrimalNetwork | DualNetwork) -> str:
    nodes, arcs = found.network.shape
    size = f"{counted(nodes, 'node', commas=True)} and {counted(arcs, 'arc', commas=True)}"
    words = f"a network of {size}"
    return words if isinstance(found, PrimalNetwork) else f"the dual of {words}"


class ThroughNetwork(WithHandOver):
    """The `Strategy` that hands over once, from the network method to `finish`."""

    def __init__(
        self,
        found: PrimalNetwork | DualNetwork,
        request: Request,
        method: NetworkMethod,
        finish: LpMethod,
    ) -> None:
        self._lp, self._finish = found.core.lp, finish
        self._last: Verdict | None = None
        self._network_request = own = replace(request)
        if (ray := found.core.contradiction()) is not None:
            raise Stop(Status.INFEASIBLE, ray=ray)
        try:
            on_network = (
                OnNetwork(found, method, own)
                if isinstance(found, PrimalNetwork)
                else OnDualNetwork(found, method, own)
            )
        finally:
            self._name_the_method(request)
        super().__init__(on_network, request)

    def advance(self) -> Move | Verdict:
        try:
            outcome = super().advance()
        finally:
            if not self._has_handed_over:
                self._name_the_method(self._request)
        self._last = outcome if isinstance(outcome, Verdict) else None
        return outcome

    def repair(self, report: Report) -> bool:
        if self._has_handed_over:
            return self._strategy.repair(report)
        try:
            if self._strategy.repair(report):
                return True
        except Stop as stop:
            if not self._is_trouble(stop):
                raise
        except InputError:  # the flow has outgrown the integers, which the user never asked for
            pass
        if self._request.attempt is Attempt.BOLD:
            return False
        self._hand_over()
        return True

    def _is_trouble(self, stop: Stop) -> bool:
        return _needs_an_lp_method(stop, self._lp, self._request)

    def _successor(self) -> Strategy:
        request, last = self._request, self._last
        start = self.snapshot() if last is None else (last.x, last.duals)
        request.start, request.start_duals = start if start[0] is not None else (None, None)
        return self._finish(self._lp, request)

    def _name_the_method(self, request: Request) -> None:
        own = self._network_request
        request.method, request.backend = own.method, own.backend


def _needs_an_lp_method(stop: Stop, lp: LinearProgram, request: Request) -> bool:
    verdict = stop.verdict
    if request.attempt is Attempt.BOLD:
        return False
    if verdict.status is Status.INFEASIBLE:
        claim = Result(status=verdict.status, ray=verdict.ray)
        return not check_certificate(lp, claim, request.tolerances)
    return verdict.status is Status.NUMERICAL
