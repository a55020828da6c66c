"""A feasible point for a solve that is stopped before its strategy has one of its own.

Idea: the feasible start of `ct` runs on a second thread, and is asked for its point only at a time
limit or Ctrl-C. It begins late, so that a short solve never pays for it, and may overrun a stop by
that much more than usual, so that it finds a point wherever `ct` would have. Where no thread can
be started, the search waits for the stop.

Invariant: it shares nothing with the solve but the problem and the clock, which it only reads. So
it cannot change the result of a solve that finishes.
"""

import math
import threading
from time import perf_counter, sleep

import numpy as np

from ...engine import Context, Limits, Settings, Solution, Stop
from ...engine.helper import Helper
from ...engine.limits import GRACE_SECONDS
from ...model import LinearProgram, Status
from ...model.arrays import Floats
from ..highs.model import WIDE
from .feasible import crash_start

DELAY_SECONDS = 0.25
"""A longer wait spares more solves the search, but makes a stopped one return later."""
PAUSE_SECONDS = 5.0
"""A longer pause leaves more races both cores, but more Ctrl-Cs only the grace to find a point."""
FEW_NONZEROS = 3000
"""Up to here the search fits well into the grace, so it needs no thread and waits for the stop."""
FEW_FROM_A_BASIS = 20_000
"""The same from an earlier optimum, whose few pivots may take less time than a thread."""
MANY_NONZEROS = 100_000
"""Beyond this, presolve takes about as long as the delay. It cannot be cancelled, and would hold up
a solve that ends meanwhile, so a search that needs it begins at once."""


class BackgroundStart:
    """Build one along with the strategy, and let `Strategy.snapshot` fall back on `point`.

    The loop takes no snapshot of a strategy that is stopped while it is being built, so long work
    belongs in `advance`. `context.cleanup` ends the search.
    """

    def __init__(self, problem: LinearProgram, start: Solution, context: Context) -> None:
        self._problem, self._solve_limits = problem, context.limits
        self._limits = _SearchLimits(context.limits)
        self._start, self._context = Solution(x=start.x), Context(self._limits, context.tolerances)
        self._point: Floats | None = None
        self._is_due = threading.Event()
        self._helper: Helper | None = None
        if problem.A.nnz > (FEW_NONZEROS if start.basis is None else FEW_FROM_A_BASIS):
            self._helper = Helper("mwcc-start", self._search_late)
            context.cleanup.callback(self._close)
            if not self._helper.try_to_start():
                self._helper = None

    def point(self) -> Floats | None:
        """A feasible point in the user's variables, or None.

        Once the solve's time is up, this waits for the search. Before that it is always None,
        since what the search has found by then depends on the clock.
        """
        if self._solve_limits.seconds_left() > 0:
            return None
        if self._helper is not None:
            self._is_due.set()
            self._helper.result()
        elif not self._is_due.is_set():
            self._is_due.set()
            self._search()
        return self._point

    def pause(self) -> None:
        """Free the core for a while, as the solve has use for two. A stop ends the pause."""
        self._limits.pause(min(PAUSE_SECONDS, self._solve_limits.seconds_left() / 2))

    def cancel(self) -> None:
        """Free the core, as the strategy has a feasible point or a verdict. Does not wait."""
        self._limits.abandon()
        self._is_due.set()

    def _close(self) -> None:
        self.cancel()
        if self._helper is not None:
            self._helper.wait()

    def _search_late(self) -> None:
        rows, columns = self._problem.shape
        if self._problem.A.nnz <= MANY_NONZEROS or columns > WIDE * rows:
            self._is_due.wait(DELAY_SECONDS)
        if self._limits.is_cancelled:
            return
        with np.errstate(all="ignore"):
            self._search()

    def _search(self) -> None:
        self._limits.begin()
        for settings in (Settings(drop_big_bounds=True), Settings(), Settings(scale=False)):
            try:
                residual, _, _ = crash_start(
                    self._problem, self._start, settings, self._context, hurried=True
                )
                self._point = residual.point()
                return
            except Stop as stop:
                if stop.solution.status is not Status.NUMERICAL:
                    return


class _SearchLimits(Limits):
    """The solve's clock, set back by the time that the search has lost."""

    def __init__(self, whole: Limits) -> None:
        super().__init__()
        self._whole = whole
        self._lateness = 0.0
        self._resumes_at = 0.0
        self.is_cancelled = False

    def begin(self) -> None:
        self._lateness = min(perf_counter() - self._whole.started, GRACE_SECONDS)

    def abandon(self) -> None:
        self.is_cancelled = True

    def pause(self, seconds: float) -> None:
        self._resumes_at = perf_counter() + seconds

    def seconds_left(self) -> float:
        """The search asks often, even from within HiGHS, so this is where it pauses."""
        while perf_counter() < self._resumes_at:
            if self.is_cancelled or self._whole.seconds_left() <= 0:
                break
            sleep(0.01)
        if self.is_cancelled:
            return -math.inf
        return self._whole.seconds_left() + self._lateness + self._grace
