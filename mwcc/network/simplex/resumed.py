"""The network simplex method after a `restart`, with a cold solve in reserve."""

from collections.abc import Callable

from ...engine import Context, Move, Solution
from ...model import Network, Status
from ..conversion.in_integers import InIntegers
from ..core.flow import Flow, FlowMethod
from ..core.tree import with_tree
from .restart import UselessStart, is_optimal, likely_cold_work, restart

Begin = Callable[[Flow], FlowMethod]


def solving_again(
    problem: Network, start: Solution, context: Context, warm: Begin, cold: Begin
) -> InIntegers:
    """The method `warm` goes on from an earlier optimum. `cold` takes any other start. Both route
    the supply themselves."""
    if start.x is None or start.duals is None:
        return InIntegers(problem, start, context, cold, routes=True)
    moves: list[Move] = []
    cold_work = likely_cold_work(with_tree(start, problem.shape)[1])

    def repair(flow: Flow) -> None:
        if move := restart(flow, context.limits, cold_work):
            moves.append(move)

    try:
        return InIntegers(
            problem, start, context, lambda flow: Resumed(flow, moves, warm), restart=repair
        )
    except UselessStart:
        return InIntegers(problem, Solution(), context, cold, routes=True)


class Resumed:
    """A `FlowMethod` that reports the `moves` which led to the feasible `flow`, and uses them up.
    It begins a method only if that flow is not yet optimal."""

    def __init__(self, flow: Flow, moves: list[Move], begin: Begin) -> None:
        self._flow, self._moves = flow, moves
        self._method = None if is_optimal(flow) else begin(flow)

    def advance(self) -> Move | Solution:
        if self._moves:
            return self._moves.pop()
        if self._method is not None:
            return self._method.advance()
        flow = self._flow
        return Solution(Status.OPTIMAL, flow.amount, flow.potential, basis=flow.tree)

    def snapshot(self) -> Solution:
        if self._method is not None:
            return self._method.snapshot()
        return Solution(x=self._flow.amount, duals=self._flow.potential)
