"""Checks the arguments that every solve takes, before any work."""

import math
from numbers import Real
from typing import Any

import numpy as np

from ..model import InputError, Network, Problem, Result, arrays
from ..model.arrays import Array
from ..model.tolerances import require_tolerances


def check_types(callback: Any, progress: Any, tolerances: Any) -> None:
    for name, function in (("callback", callback), ("progress", progress)):
        if function is not None and not callable(function):
            raise InputError(f"{name} must be a function, not {function!r}")
    require_tolerances(tolerances)


def seconds(limit: Any) -> float:
    if limit is None:
        return math.inf
    if not isinstance(limit, Real) or limit < 0 or limit != limit:
        raise InputError(f"time_limit must be a number of seconds, at least 0, not {limit!r}")
    return float(limit) if limit < arrays.LARGEST_NUMBER else math.inf


def iterations(limit: Any) -> float:
    return math.inf if limit is None else arrays.count("iteration_limit", limit)


def start_of(problem: Problem, start: Any) -> tuple[Array | None, Array | None]:
    """The checked start, and the duals of an earlier result if they fit the rows."""
    rows, columns = problem.shape
    x, duals = (start.x, start.duals) if isinstance(start, Result) else (start, None)
    if x is None:
        return None, None
    x = arrays.finite_vector(
        "start", x, columns, "arc" if isinstance(problem, Network) else "variable"
    )
    if duals is None or np.shape(duals) != (rows,):
        return x, None
    return x, arrays.finite_vector("start.duals", duals, rows)
