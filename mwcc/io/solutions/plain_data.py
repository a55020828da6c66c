"""A result as plain data that strict JSON can hold."""

import math
from dataclasses import fields
from enum import Enum
from typing import Any

import numpy as np

from ...model import Problem, Result, Trace
from ...model.conflict import Conflict
from ...model.sensitivity import BY_COLUMN, BY_ROW, Sensitivity

FORMAT_VERSION = 1
NOT_SAVED = ("labels", "adjustments")
"""The names and the message hold the same."""
OPTIONAL = ("miss_duals", "sensitivity")
"""Saved only if they are there. A reader that does not know them passes over them."""
INFINITIES = {math.inf: "Infinity", -math.inf: "-Infinity"}
"""In a sensitivity. Python's `float` and JavaScript's `Number` both read these."""


def result_to_dict(result: Result, problem: Problem) -> dict[str, Any]:
    """The result's fields under their own names, with the names of what its arrays refer to.

    Integers stay exact. JSON has no NaN or infinity, so those become None, but for the
    infinities of a sensitivity.
    """
    labels = problem.labels
    saved = [field.name for field in fields(result) if field.name not in NOT_SAVED]
    saved = [name for name in saved if name not in OPTIONAL or getattr(result, name) is not None]
    return {
        "format_version": FORMAT_VERSION,
        **{name: _plain(getattr(result, name)) for name in saved},
        "problem": {
            "network": labels.is_network,
            "maximize": labels.maximize,
            "named": labels.named,
        },
        "row_names": labels.row_names(),
        "column_names": labels.column_names(),
    }


def conflict_to_dict(conflict: Conflict) -> dict[str, Any]:
    """The members as positions in the names of `result_to_dict`, and their sides."""
    keys = ("rows", "columns", "row_sides", "column_sides", "shortfall")
    return {key: _plain(getattr(conflict, key)) for key in keys}


def _plain(value: Any) -> Any:
    if isinstance(value, Sensitivity):
        report = {key: _plain(getattr(value, key)) for key in ("columns", "rows", "balancing_node")}
        for key in (*BY_COLUMN, *BY_ROW):
            numbers = getattr(value, key).tolist()
            report[key] = [INFINITIES.get(each) or _plain(each) for each in numbers]
        return report
    if isinstance(value, Trace | dict):
        return {name: _plain(value[name]) for name in value}
    if isinstance(value, np.ndarray):
        is_plain = value.dtype.kind in "biuf" and np.isfinite(value).all()
        return value.tolist() if is_plain else list(map(_plain, value.tolist()))
    if isinstance(value, np.generic):
        return _plain(value.item())
    if isinstance(value, Enum):
        return value.value
    return None if isinstance(value, float) and not math.isfinite(value) else value
