"""The last resort of `ct`, `ps`, `lfa` and `room`: minimum mean cycles on magnified costs.

A method whose own arithmetic cannot satisfy the checker hands its point over, rather than end in
`numerical`. Usually the pricing LP then only supplies better duals. The statistics count the
`handovers`, and any `finishing_cycles`. `solving.recovery` shows where this comes among the other
layers.
"""

from ...engine import CycleCanceling, Move, Stop, Strategy, Verdict
from ...model import Report, Status
from ...model.arrays import Array
from ..form.residual import LinearResidual
from ..pricing.working_set import WorkingSetPricing


class WithFinish:
    """A strategy that runs `strategy`, and hands over once if that is in numerical trouble."""

    def __init__(self, strategy: Strategy, residual: LinearResidual) -> None:
        self._strategy, self._residual = strategy, residual
        self._is_finishing = False
        self._phase: int | None = None

    def advance(self) -> Move | Verdict:
        try:
            outcome = self._strategy.advance()
        except Stop as stop:
            if stop.verdict.status is not Status.NUMERICAL or not self._hand_over():
                raise
            outcome = self._strategy.advance()
        if isinstance(outcome, Move) and self._is_finishing:
            self._residual.request.statistics["finishing_cycles"] += 1
            outcome.phase = self._phase
        elif isinstance(outcome, Move):
            self._phase = outcome.phase
        return outcome

    def repair(self, report: Report) -> bool:
        return self._strategy.repair(report) or self._hand_over()

    def objective(self) -> float:
        return self._strategy.objective()

    def snapshot(self) -> tuple[Array | None, Array | None]:
        return self._strategy.snapshot()

    def original(self) -> tuple[LinearResidual, Strategy] | None:
        """The method's own point and strategy. None once it has handed over."""
        return None if self._is_finishing else (self._residual, self._strategy)

    def _hand_over(self) -> bool:
        """Go on with minimum mean cycles from the current point. False if that is done already."""
        if self._is_finishing:
            return False
        residual = self._residual.copy()
        residual.request.statistics["handovers"] += 1
        pricing = WorkingSetPricing(residual, "simplex", partial=False)
        self._strategy = CycleCanceling(residual, pricing, residual.request)
        self._is_finishing = True
        return True
