"""How HiGHS reads bounds and tolerances, which is what users of other libraries rely on."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..model import Tolerances
from ..model.arrays import Floats

HIGHS_INFINITY = 1e20
TOLERANCE_OPTIONS = ("primal_feasibility_tolerance", "dual_feasibility_tolerance")


def with_infinities(lower: ArrayLike, upper: ArrayLike) -> tuple[Floats, Floats]:
    """The bounds, with those that stand for no bound made infinite."""
    lower, upper = np.asarray(lower, dtype=np.float64), np.asarray(upper, dtype=np.float64)
    is_range = lower != upper
    return (
        np.where(is_range & (lower <= -HIGHS_INFINITY), -np.inf, lower),
        np.where(is_range & (upper >= HIGHS_INFINITY), np.inf, upper),
    )


def highs_tolerances(options: Mapping[str, Any], tolerances: Tolerances) -> Tolerances:
    """`tolerances` with those of HiGHS's `options`, which are absolute. `tol` stands for both."""
    primal, dual = (options.get(name, options.get("tol")) for name in TOLERANCE_OPTIONS)
    if primal is not None:
        tolerances = replace(tolerances, absolute_feasibility=primal)
        tolerances = replace(tolerances, data=min(tolerances.data, primal or tolerances.data))
    return tolerances if dual is None else replace(tolerances, absolute_optimality=dual)
