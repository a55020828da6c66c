"""Lets another strategy go on from the point of one that is in numerical trouble.

`solving.recovery` lists who hands over to whom, and where this comes among the other layers.
"""

from abc import ABC, abstractmethod

from ..model import Report, Status
from ..model.arrays import Array
from .protocol import Move, Stop, Strategy, Verdict
from .request import Request


class WithHandOver(ABC):
    """Runs `strategy`, and hands over at most once. The statistic `handovers` counts that."""

    def __init__(self, strategy: Strategy, request: Request) -> None:
        self._strategy, self._request = strategy, request
        self._has_handed_over = False

    def advance(self) -> Move | Verdict:
        try:
            return self._strategy.advance()
        except Stop as stop:
            if self._has_handed_over or not self._is_trouble(stop):
                raise
            self._hand_over()
            return self._strategy.advance()

    def repair(self, report: Report) -> bool:
        if self._strategy.repair(report):
            return True
        if self._has_handed_over:
            return False
        self._hand_over()
        return True

    def objective(self) -> float:
        return self._strategy.objective()

    def snapshot(self) -> tuple[Array | None, Array | None]:
        return self._strategy.snapshot()

    @abstractmethod
    def _successor(self) -> Strategy:
        """Called once, while `snapshot` still gives the point to go on from."""

    def _is_trouble(self, stop: Stop) -> bool:
        """Called when the first strategy stops. False lets that end the attempt."""
        return stop.verdict.status is Status.NUMERICAL

    def _hand_over(self) -> None:
        self._has_handed_over = True
        self._request.statistics["handovers"] += 1
        self._strategy = self._successor()
