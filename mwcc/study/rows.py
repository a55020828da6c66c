"""What a study reports: one plain dict a run."""

import math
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
)
"""New ones go last, so that a column of a CSV file keeps its place."""

ERROR = "error"
"""The status of a run that raised or died, and of a file that could not be read."""


def make_row(fields: Row) -> Row:
    """Every column, in order, as values that strict JSON can hold."""
    return {column: _plain(fields.get(column)) for column in COLUMNS}


def failure(cause: str | BaseException) -> Row:
    message = cause if isinstance(cause, str) else f"{type(cause).__name__}: {cause}"
    return {"status": ERROR, "message": message}


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return str(value) if isinstance(value, str) else value
