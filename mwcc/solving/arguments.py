"""Checks the arguments that every solve takes, before any work."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from ..engine import Context, Limits, Recorder, Solution
from ..model import InputError, LinearProgram, Network, Problem, Result, arrays
from ..model.basis import likely_basis
from ..model.tolerances import DEFAULT_TOLERANCES, require_tolerances

NO_START = Solution()


@contextmanager
def running(
    time_limit: Any, iteration_limit: Any, callback: Any, progress: Any, tolerances: Any
) -> Iterator[Context]:
    """Starts the clock. Whatever overflows fails the checker, so a warning would add nothing."""
    check_types(callback, progress, tolerances)
    limits = Limits(seconds(time_limit), iterations(iteration_limit))
    recorder = Recorder(limits, callback, progress)
    with limits.catching_interrupts(), np.errstate(all="ignore"):
        yield Context(limits, tolerances or DEFAULT_TOLERANCES, recorder)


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


def start_of(problem: Problem, start: Any) -> Solution:
    """The checked start, with the duals and the basis of an earlier result if they fit the rows."""
    x, duals = (start.x, start.duals) if isinstance(start, Result) else (start, None)
    if x is None:
        return NO_START
    rows, columns = problem.shape
    x = arrays.finite_vector(
        "start", x, columns, "arc" if isinstance(problem, Network) else "variable"
    )
    if duals is None or np.shape(duals) != (rows,):
        return Solution(x=x)
    duals = arrays.finite_vector("start.duals", duals, rows)
    restart = replace(start.restart_hints, x=x, duals=duals)
    has_prices = np.shape(start.reduced_costs) == (columns,)
    if restart.basis is None and has_prices and isinstance(problem, LinearProgram):
        return replace(restart, basis=likely_basis(problem, x, duals, start.reduced_costs))
    return restart
