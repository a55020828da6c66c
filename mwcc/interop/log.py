"""What an adapter prints, and what it warns of."""

import math
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from os import PathLike
from time import perf_counter
from typing import TextIO

from ..engine import Step
from ..model import InputWarning, Result


class Log:
    """Writes the steps, at least `pause` seconds apart, and then the result."""

    def __init__(self, streams: Sequence[TextIO] = (), pause: float = 1.0) -> None:
        self.streams, self._pause = streams, pause
        self._last_written = -math.inf

    def step(self, step: Step) -> None:
        now = perf_counter()
        if now - self._last_written >= self._pause:
            self._last_written = now
            self._write(
                f"iteration {step.iteration:>7}  "
                f"objective {step.objective:< 18.10g} mu {step.mu:.3g}"
            )

    def result(self, result: Result) -> None:
        self._write(summary(result))

    def _write(self, line: str) -> None:
        for stream in self.streams:
            print(line, file=stream, flush=True)


def every_step(is_shown: bool) -> Log:
    """What SciPy's `disp` and CVXPY's `verbose` print."""
    return Log([sys.stdout] if is_shown else [], pause=0)


@contextmanager
def opened_log(to_console: bool, path: str | PathLike[str] | None) -> Iterator[Log]:
    with ExitStack() as stack:
        streams: list[TextIO] = [sys.stdout] if to_console else []
        if path is not None:
            streams.append(stack.enter_context(open(path, "w", encoding="utf-8")))
        yield Log(streams)


def summary(result: Result) -> str:
    if not result.method:
        return f"{result.status}: {result.message}"
    return (
        f"{result.status} after {result.iterations} iterations of {result.method} "
        f"in {result.seconds:.3g} s: {result.message}"
    )


def warn_of_adjustments(result: Result, stacklevel: int) -> None:
    """Other libraries' results have no place where a user would see these."""
    if result.adjustments:
        notes = "; ".join(result.adjustments)
        warnings.warn(f"mwcc {notes}", InputWarning, stacklevel=stacklevel + 1)
