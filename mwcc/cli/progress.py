"""One line of live progress on standard error, drawn only on a terminal."""

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import perf_counter
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..engine import Step

REDRAW_SECONDS = 0.1
"""Less looks smoother, and spends more of the solve on the terminal."""


@contextmanager
def live_progress() -> Iterator[Callable[["Step"], None] | None]:
    """Yields what `solve` takes as `progress`."""
    with live_line("looking for a feasible start") as show:
        yield None if show is None else lambda step: show(lambda: _line(step))


@contextmanager
def live_line(first: str) -> Iterator[Callable[[Callable[[], str]], None] | None]:
    """Yields a function that asks for the line's text when a redraw is due, and draws it.
    The line is erased at the end."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    drawn = -math.inf

    def show(line: Callable[[], str]) -> None:
        nonlocal drawn
        if perf_counter() - drawn >= REDRAW_SECONDS:
            drawn = perf_counter()
            live.update(Text(line(), no_wrap=True), refresh=True)

    with Live(
        Text(first),
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
    ) as live:
        live.refresh()
        yield show


def _line(step: "Step") -> str:
    mu = "" if math.isnan(step.mu) else f"  mu {step.mu:.4g}"
    return f"iteration {step.iteration}  objective {step.objective:.10g}{mu}  {step.seconds:.1f} s"
