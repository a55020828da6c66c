"""The last resort of `ct`, `ps`, `lfa` and `room`: minimum mean cycles on magnified costs.

A method whose own arithmetic cannot satisfy the checker hands its point over, rather than end in
`numerical`. Usually the pricing LP then only supplies better duals. The statistics count the
`handovers`, and any `finishing_cycles`. `solving.recovery` shows where this comes among the other
layers.
"""

from ...engine import CycleCanceling, Move, Strategy, Verdict, WithHandOver
from ..form.residual import LinearResidual
from ..pricing.working_set import WorkingSetPricing


class WithFinish(WithHandOver):
    """Runs `strategy` on `residual`, and finishes with minimum mean cycles if that fails."""

    def __init__(self, strategy: Strategy, residual: LinearResidual) -> None:
        super().__init__(strategy, residual.request)
        self._residual = residual
        self._phase: int | None = None

    def advance(self) -> Move | Verdict:
        outcome = super().advance()
        if isinstance(outcome, Move) and self._has_handed_over:
            self._request.statistics["finishing_cycles"] += 1
            outcome.phase = self._phase
        elif isinstance(outcome, Move):
            self._phase = outcome.phase
        return outcome

    def original(self) -> tuple[LinearResidual, Strategy] | None:
        """The method's own point and strategy. None once it has handed over."""
        return None if self._has_handed_over else (self._residual, self._strategy)

    def _successor(self) -> Strategy:
        residual = self._residual.copy()
        pricing = WorkingSetPricing(residual, "simplex", partial=False)
        return CycleCanceling(residual, pricing, residual.request)
