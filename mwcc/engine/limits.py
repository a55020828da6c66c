"""Time, iterations and Ctrl-C: the reasons to stop before a verdict."""

import _signal
import math
import signal
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from contextvars import ContextVar
from functools import partial
from time import perf_counter
from typing import Any

from ..model import Status
from ..model.arrays import LARGEST_INTEGER
from .protocol import Stop

GRACE_SECONDS = 0.5
"""How far the search for a feasible point may overrun, so that a stopped solve has one to show."""
WORK_BETWEEN_CHECKS = 30_000_000
"""Work is counted in arcs priced in a row, which take about a nanosecond each."""

_SIGNALS = signal.valid_signals()
_raising = ContextVar("raising", default=False)


class raising_interrupts:
    """A solve in this block raises KeyboardInterrupt after a Ctrl-C, even if it has finished."""

    def __enter__(self) -> None:
        self._token = _raising.set(True)

    def __exit__(self, *_: object) -> None:
        _raising.reset(self._token)


class Limits:
    """The clock of one solve. Whatever may run long calls `check` every fraction of a second."""

    def __init__(self, seconds: float = math.inf, iterations: float = math.inf) -> None:
        self.started = perf_counter()
        self.iterations_left = iterations
        self._deadline = self.started + seconds
        self._interrupted = False
        self._grace = 0.0
        self.work = 0
        """What the kernels have done so far. Unlike the time, it is the same in every run."""
        self._next_check = WORK_BETWEEN_CHECKS

    def seconds_left(self) -> float:
        return self._deadline + self._grace - perf_counter()

    def check(self) -> None:
        """Raise `Stop` if the time is up or the user has asked to stop."""
        if self.seconds_left() <= 0:
            raise self.reason_to_stop()

    def reason_to_stop(self) -> Stop:
        if self._interrupted:
            return Stop(Status.INTERRUPTED, "interrupted")
        return Stop(Status.LIMIT, "time limit reached")

    def count(self, work: int) -> None:
        """Count `work` that a kernel has done, at a place where the clock must not stop it."""
        self.work += work

    def spend(self, work: int) -> None:
        """Count `work`, and check the clock if it is due.
        Little work is never cut short, so a small problem always gets its feasible point."""
        self.count(work)
        if self.work >= self._next_check:
            self._next_check = self.work + WORK_BETWEEN_CHECKS
            self.check()

    def permit_step(self) -> None:
        """Raise `Stop` if no iteration is left. Called once a step is known to be needed, so
        that a solve which takes exactly the limit still ends with its proof."""
        if self.iterations_left <= 0:
            raise Stop(Status.LIMIT, "iteration limit reached")

    def steps_allowed(self) -> int:
        """The iterations that the next batch may take."""
        return int(min(self.iterations_left, LARGEST_INTEGER))

    def interrupt(self) -> None:
        self._interrupted = True
        self._deadline = min(self._deadline, perf_counter())

    def abandon(self) -> None:
        """End the time at once, with no grace, since an exception is about to leave the solve."""
        self._deadline = -math.inf

    @contextmanager
    def grace(self) -> Iterator[None]:
        before, self._grace = self._grace, GRACE_SECONDS
        try:
            yield
        finally:
            self._grace = before

    def catching_interrupts(self) -> AbstractContextManager[None]:
        """Turn the first Ctrl-C into a stop between steps, when no update is half done.

        A second one raises KeyboardInterrupt. A handler of the program's own is left alone.
        """
        return _CatchingInterrupts(self)

    @contextmanager
    def holding_exceptions(self) -> Iterator[None]:
        """Around foreign code that cannot pass on what a signal handler raises in its callbacks.

        Such an exception ends the time at once, and is raised when the block is left.
        """
        raised: list[BaseException] = []

        def hold(handler: Callable[..., Any], *arguments: Any) -> None:
            try:
                handler(*arguments)
            except BaseException as error:
                raised.append(error)
                self.abandon()

        handlers = {number: signal.getsignal(number) for number in _SIGNALS}
        holders = {
            number: partial(hold, each) for number, each in handlers.items() if callable(each)
        }
        try:
            for number, holder in holders.items():
                _set_handler(number, holder)
            yield
        finally:
            for number, holder in holders.items():
                if signal.getsignal(number) is holder:  # a handler may have set another
                    signal.signal(number, handlers[number])
            if raised:
                raise raised[0]


class SideLimits(Limits):
    """A part's share of a solve's limits: the same clock, and its own work and iterations."""

    def __init__(self, whole: Limits) -> None:
        super().__init__()
        self._whole, self.started = whole, whole.started

    def seconds_left(self) -> float:
        return self._whole.seconds_left() + self._grace

    def reason_to_stop(self) -> Stop:
        return self._whole.reason_to_stop()

    def abandon(self) -> None:
        self._whole.abandon()


class _CatchingInterrupts:
    """The signal handler, and the block in which it is set. It calls `_signal`, since the wrappers
    in `signal` that look for names of handlers would take a tenth of a tiny solve."""

    def __init__(self, limits: Limits) -> None:
        self._limits, self._pressed = limits, False

    def __call__(self, *_: object) -> None:
        if self._pressed:
            raise KeyboardInterrupt
        self._pressed = True
        self._limits.interrupt()

    def __enter__(self) -> None:
        if _signal.getsignal(_signal.SIGINT) is signal.default_int_handler:
            _set_handler(_signal.SIGINT, self)

    def __exit__(self, raised: object, *_: object) -> None:
        if _signal.getsignal(_signal.SIGINT) is self:  # a callback may have set another
            _signal.signal(_signal.SIGINT, signal.default_int_handler)
        if self._pressed and raised is None and _raising.get():
            raise KeyboardInterrupt


def _set_handler(number: int, handler: Callable[..., Any]) -> None:
    """Only the thread that hears signals may do so. In an embedded Python, that need not be the one
    that `threading` calls the main thread."""
    with suppress(ValueError):
        _signal.signal(number, handler)
