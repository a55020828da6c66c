"""Two methods at once, on two threads, with a winner that does not depend on the clock.

Each method counts its work through `Limits.count`, and the one that ends after less work wins. The
*leader* runs on the caller's thread, and its moves are reported as it goes. Each first waits
for the *rival* to have done as much work, so the same moves are reported in every run.
Where no thread can be started, the leader runs alone.
"""

import math
import threading
from collections.abc import Callable
from functools import partial

from ..model import Solution, Status
from .helper import Helper
from .limits import Limits, SideLimits
from .protocol import Move, Stop

Advance = Callable[[], Move | Solution]


class Overtaken(Exception):
    """Ends a method that has done more work than the other needed in all."""


class LaneLimits(SideLimits):
    """One method's limits in the race."""

    def __init__(self, whole: Limits, progress: threading.Condition, weight: float) -> None:
        super().__init__(whole)
        self._progress, self._weight = progress, weight
        self.score, self.most_score = 0.0, math.inf
        """The weighted work, and where it loses the race."""

    def count(self, work: int) -> None:
        super().count(work)
        self.score = self._weight * self.work
        with self._progress:
            self._progress.notify()
        if self.score > self.most_score:
            raise Overtaken


class Race:
    """Build the two methods on `leader_limits` and `rival_limits`, then `start`. Always `close`.

    The leader's work counts `handicap` times as much.
    """

    def __init__(self, limits: Limits, handicap: float = 1.0) -> None:
        self._progress = threading.Condition()
        self.leader_limits = LaneLimits(limits, self._progress, handicap)
        self.rival_limits = LaneLimits(limits, self._progress, 1.0)
        self.rival_moves: list[Move] = []
        self.rival_won = False
        self._rival_end: Solution | BaseException | None = None
        self._helper: Helper | None = None

    def start(self, rival: Advance) -> None:
        self._helper = Helper("mwcc-rival", partial(self._run_rival, rival))
        if not self._helper.try_to_start():
            self._rival_end = Overtaken()

    def advance(self, leader: Advance) -> Move | Solution:
        """The leader's next move, or the winner's verdict."""
        outcome: Move | Solution | BaseException
        try:
            outcome = leader()
        except Overtaken as overtaken:
            outcome = overtaken
        except Stop as stop:
            if not _is_final(stop):
                raise
            outcome = stop
        score = self.leader_limits.score
        if not isinstance(outcome, Move):
            self.rival_limits.most_score = score
        with self._progress:
            self._progress.wait_for(lambda: self._rival_end or self.rival_limits.score > score)
        end = self._rival_end
        if end and not isinstance(end, Overtaken) and self.rival_limits.score <= score:
            outcome, self.rival_won = end, _is_final(end)
        if isinstance(outcome, BaseException):
            raise outcome
        return outcome

    def close(self) -> None:
        """End the rival and wait for its thread. The leader may go on alone."""
        self.rival_limits.most_score = -1
        if self._helper is not None:
            self._helper.wait()
        self.leader_limits.most_score = math.inf

    def _run_rival(self, rival: Advance) -> None:
        end: Move | Solution | BaseException
        try:
            while isinstance(end := rival(), Move):
                self.rival_moves.append(end)
                self.rival_limits.check()
        except BaseException as error:
            end = error
        with self._progress:
            self._rival_end = end
            if _is_final(end):
                self.leader_limits.most_score = self.rival_limits.score
            self._progress.notify()


def _is_final(end: Solution | BaseException) -> bool:
    if isinstance(end, Stop):
        return end.solution.status is Status.INFEASIBLE
    return isinstance(end, Solution)
