"""A study for people to read: its progress while it runs, and its rows as a table."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from .streams import printable

if TYPE_CHECKING:
    from ..study.rows import Row

NAMES = ("problem", "method", "backend", "weights", "status")
NUMBERS = {
    "objective": "objective",
    "oracle_calls": "calls",
    "iterations": "steps",
    "degenerate_steps": "degen",
    "phases": "phases",
    "inner_iterations": "inner",
    "seconds": "seconds",
    "seconds_spread": "spread",
    "edge_steps": "edge",
    "face_steps": "face",
    "interior_steps": "interior",
}
"""The heading of each column of numbers."""
HELPED, UNRECORDED = "*", "?"
"""Marks on a status: the method had help, or the row was saved before help was recorded."""


def table(rows: Sequence["Row"]) -> str:
    """Columns that no row fills are left out. Below, each failed or helped run says why."""
    marked = [row | {"status": row["status"] + _mark(row)} for row in rows]
    columns = [
        _column(heading, [_cell(key, row[key]) for row in marked], key in NUMBERS)
        for key, heading in ({name: name for name in NAMES} | NUMBERS).items()
        if any(row[key] is not None for row in rows)
    ]
    lines = ["  ".join(cells).rstrip() for cells in zip(*columns, strict=True)]
    notes = [
        f"{_title(row)}: {row['message']}"
        for row in rows
        if row["method"] is not None and row["status"] in ("error", "numerical")
    ]
    notes += [f"{HELPED} {_title(row)} had help: {row['help']}" for row in rows if row["help"]]
    if UNRECORDED in map(_mark, rows):
        notes.append(f"{UNRECORDED} saved by a release that did not record help")
    return "\n".join([*lines, "", *map(printable, notes)] if notes else lines)


@contextmanager
def study_progress() -> Iterator[Callable[["Row", int, int], None] | None]:
    """Yields what `compare` takes as `progress`: a bar on standard error, if that is a terminal."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield None
        return
    from rich import progress
    from rich.console import Console

    with progress.Progress(
        progress.BarColumn(bar_width=20),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}", markup=False),
        console=Console(stderr=True),
        refresh_per_second=2,
        transient=True,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task("starting", total=None)

        def show(row: "Row", finished: int, total: int) -> None:
            latest = printable(f"{_title(row)}: {row['status']}")
            bar.update(task, completed=finished, total=total, description=latest, refresh=True)

        yield show


def _mark(row: "Row") -> str:
    if row["help"] is None and row["iterations"] is not None:
        return UNRECORDED
    return HELPED if row["help"] else ""


def _title(row: "Row") -> str:
    return " ".join(row[key] for key in NAMES[:-1] if row[key] is not None)


def _cell(key: str, value: Any) -> str:
    if value is None:
        return "-"
    if key in ("seconds", "seconds_spread"):
        return f"{value:.3f}"
    return f"{value + 0.0:.10g}" if isinstance(value, float) else printable(str(value))


def _column(heading: str, cells: list[str], to_right: bool) -> list[str]:
    from rich.cells import cell_len

    cells = [heading, *cells]
    width = max(map(cell_len, cells))
    padded = ((cell, " " * (width - cell_len(cell))) for cell in cells)
    return [padding + cell if to_right else cell + padding for cell, padding in padded]
