"""What a study reports: one plain dict a run."""

import math
from collections.abc import Sequence
from statistics import median
from typing import Any

import numpy as np

Row = dict[str, Any]

COLUMNS = (
    "problem",
    "method",
    "backend",
    "weights",
    "status",
    "objective",
    "iterations",
    "degenerate_steps",
    "phases",
    "inner_iterations",
    "seconds",
    "edge_steps",
    "face_steps",
    "interior_steps",
    "message",
    "help",
    "cpu_seconds",
    "seconds_spread",
    "oracle_calls",
)
"""New ones go last, so that a column of a CSV file keeps its place. A saved row that lacks one
reads as None there, so the journal's format stays the same."""

ERROR = "error"
"""The status of a run that raised or died, and of a file that could not be read."""


def make_row(fields: Row) -> Row:
    """Every column, in order, as values that strict JSON can hold."""
    return {column: _plain(fields.get(column)) for column in COLUMNS}


def median_row(repeats: Sequence[Row]) -> Row:
    """The row of the middle run by time, with the median times of all and their spread."""
    if len(repeats) == 1:
        return repeats[0]
    by_time = sorted(repeats, key=lambda row: row["seconds"])
    medians = {key: median(row[key] for row in repeats) for key in ("seconds", "cpu_seconds")}
    spread = by_time[-1]["seconds"] - by_time[0]["seconds"]
    return by_time[len(by_time) // 2] | medians | {"seconds_spread": spread}


def failure(cause: str | BaseException) -> Row:
    message = cause if isinstance(cause, str) else f"{type(cause).__name__}: {cause}"
    return {"status": ERROR, "message": message}


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return str(value) if isinstance(value, str) else value
