"""The one loop: advance, record, check the limits, and believe no verdict without its proof."""

from collections.abc import Callable

from ..model import Report, Status
from .limits import Limits
from .protocol import Move, Stop, Strategy, Verdict
from .recorder import Recorder

MOST_REPAIRS = 50
"""In a row, with no move between them."""


def run(
    begin: Callable[[], Strategy],
    check: Callable[[Verdict], Report],
    limits: Limits,
    recorder: Recorder,
) -> Verdict:
    """Solve with the strategy that `begin` builds from a feasible start."""
    strategy = None
    try:
        strategy = begin()
        recorder.begin(strategy)
        repairs = 0
        while True:
            limits.check()
            outcome = strategy.advance()
            if isinstance(outcome, Move):
                recorder.record(outcome, strategy)
                repairs = 0
            elif report := check(outcome):
                return outcome
            elif (repairs := repairs + 1) > MOST_REPAIRS or not strategy.repair(report):
                raise Stop(Status.NUMERICAL, f"no certificate holds: {report}")
    except Stop as stop:
        verdict = stop.verdict
    if verdict.status is Status.INFEASIBLE:
        report = check(verdict)
        return (
            verdict if report else Verdict(Status.NUMERICAL, message=f"no feasible point: {report}")
        )
    if strategy is not None:
        verdict.x, verdict.duals = strategy.snapshot()
    return verdict
