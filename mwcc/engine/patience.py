"""Says when dual pivots from an earlier optimum should give way to a cold solve.

The work already spent is lost either way. So they go on while, at their latest pace, they would
repair the remaining violations for less than the cold solve costs. No clock is asked.
"""

from .limits import WORK_BETWEEN_CHECKS

SLICES = 10
"""The pace is judged after each such part of a cold solve's work."""
MOST_SLICES = 12
"""Pivots may stall or cycle on the last few violations."""
FEW_VIOLATIONS = 20
"""So few come and go by chance, and show no pace."""


class Patience:
    """For pivots that begin with so many `violations`. Each `work` is their count so far."""

    def __init__(self, cold_work: int, violations: int, work: int) -> None:
        self._slice = cold_work // SLICES + 1
        self._violations, self._due = violations, work + self._slice
        self._last = work + MOST_SLICES * self._slice

    def allowance(self, work: int) -> int:
        """The work that they may do before they ask again."""
        return min(self._due - work, WORK_BETWEEN_CHECKS)

    def lasts(self, violations: int, work: int) -> bool:
        if work < self._due:
            return True
        repaired = self._violations - violations
        self._violations, self._due = violations, work + self._slice
        return work < self._last and violations <= max(SLICES * repaired, FEW_VIOLATIONS)
