"""One line of live progress on standard error, drawn only on a terminal."""

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..engine import Step

REDRAW_SECONDS = 0.1
"""Less looks smoother, and spends more of the solve on the terminal."""


@contextmanager
def live_progress() -> Iterator[Callable[["Step"], None] | None]:
    """Yields what `solve` takes as `progress`. The line is erased at the end."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    drawn = -math.inf

    def show(step: "Step") -> None:
        nonlocal drawn
        if step.seconds - drawn >= REDRAW_SECONDS:
            drawn = step.seconds
            live.update(Text(_line(step), no_wrap=True), refresh=True)

    with Live(
        Text("looking for a feasible start"),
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
