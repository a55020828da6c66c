"""A result as plain data that strict JSON can hold."""

import math
from dataclasses import fields
from enum import Enum
from typing import Any

import numpy as np

from ...model import Problem, Result, Trace

FORMAT_VERSION = 1
NOT_SAVED = ("labels", "adjustments")
"""The names and the message hold the same."""


def result_to_dict(result: Result, problem: Problem) -> dict[str, Any]:
    """The result's fields under their own names, with the names of what its arrays refer to.

    Integers stay exact. JSON has no NaN or infinity, so those become None.
    """
    labels = problem.labels
    saved = (field.name for field in fields(result) if field.name not in NOT_SAVED)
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


def _plain(value: Any) -> Any:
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
