"""Accepts a plainly right optimum of a small transport problem in one compiled call, where
`RealChecker` needs a hundred array operations. Each condition here is stricter than its counterpart
there, and whatever is not accepted goes on to that checker."""

from typing import TypeGuard

import numpy as np

from ..arrays import Array, largest, least
from ..ends import AllPairs
from ..network import Network
from ..solution import Solution, Status
from ..tolerances import Tolerances
from .kernels import proves_optimum

MOST_ARCS = 2**16
"""Among more, some cost is usually too small beside the duals for these conditions."""


def _is_like(values: object, model: Array) -> TypeGuard[Array]:
    return type(values) is np.ndarray and values.dtype == float and values.shape == model.shape


def is_plain_optimum(network: object, result: object, tolerances: Tolerances) -> bool:
    if not isinstance(network, Network) or network.integer_data is not None:
        return False
    ends, cost, supply = network.ends, network.cost, network.supply
    if not isinstance(ends, AllPairs) or len(cost) > MOST_ARCS or type(result) is not Solution:
        return False
    if least(network.capacity) < np.inf or largest(network.lower):
        return False
    if result.status is not Status.OPTIMAL or result.ray is not None:
        return False
    x, duals = result.x, result.duals
    if not (_is_like(x, cost) and _is_like(duals, supply)):
        return False
    rounding = min(tolerances.rounding, tolerances.feasibility, tolerances.ceiling) / 2
    return proves_optimum(
        ends.rows,
        np.ascontiguousarray(cost, float),
        np.ascontiguousarray(supply, float),
        np.ascontiguousarray(x),
        np.ascontiguousarray(duals),
        network.maximize,
        rounding,
        tolerances.ceiling,
        tolerances.optimality,
    )
