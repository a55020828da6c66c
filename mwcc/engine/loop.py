"""The one loop: advance, record, check the limits, and believe no verdict without its proof."""

from collections.abc import Callable
from dataclasses import replace

from ..model import Report, Solution, Status
from .context import Context
from .protocol import Move, Stop, Strategy

MOST_REPAIRS = 50
"""In a row, with no move between them."""


def loop(
    begin: Callable[[], Strategy], check: Callable[[Solution], Report], context: Context
) -> Solution:
    """Solve with the strategy that `begin` builds from a feasible start."""
    strategy = None
    try:
        strategy = begin()
        context.recorder.begin(strategy)
        repairs = 0
        while True:
            context.limits.check()
            outcome = strategy.advance()
            if isinstance(outcome, Move):
                context.recorder.record(outcome, strategy)
                repairs = 0
            elif report := check(outcome):
                return outcome
            elif (repairs := repairs + 1) > MOST_REPAIRS or not strategy.repair(report):
                raise Stop(Status.NUMERICAL, f"no certificate holds: {report}")
    except Stop as stop:
        end = stop.solution
    if end.status is Status.INFEASIBLE:
        report = check(end)
        return end if report else Solution(Status.NUMERICAL, message=f"no feasible point: {report}")
    if strategy is None or end.x is not None:
        return end
    return replace(strategy.snapshot(), status=end.status, message=end.message)
