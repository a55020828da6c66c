"""Accepts a plainly right optimum of a small transport problem, in a fifth of the array operations
that `RealChecker` needs. Each condition here is stricter than its counterpart there, and whatever
is not accepted goes on to that checker."""

from functools import lru_cache
from typing import TypeGuard

import numpy as np

from ..arrays import SHORT, Array, largest, least
from ..ends import AllPairs, ArcList
from ..network import Network
from ..solution import Solution, Status
from ..tolerances import Tolerances

LARGEST_DUAL = 1e100
"""Below this, the reduced costs are in range too."""


def _is_like(values: object, model: Array) -> TypeGuard[Array]:
    return type(values) is np.ndarray and values.dtype == float and values.shape == model.shape


@lru_cache(maxsize=16)
def _ends(rows: int, columns: int) -> ArcList:
    """Small problems tend to come by the thousand, in one shape."""
    pairs = AllPairs(rows, columns)
    return ArcList(pairs.tail, pairs.head)


def is_plain_optimum(network: object, result: object, tolerances: Tolerances) -> bool:
    """Comparisons are written so that NaN fails them."""
    if not isinstance(network, Network) or network.integer_data is not None:
        return False
    ends, cost, supply = network.ends, network.cost, network.supply
    if not isinstance(ends, AllPairs) or len(cost) > SHORT or type(result) is not Solution:
        return False
    if least(network.capacity) < np.inf or largest(network.lower):
        return False
    if result.status is not Status.OPTIMAL or result.ray is not None:
        return False
    x, duals = result.x, result.duals
    if not (_is_like(x, cost) and _is_like(duals, supply)):
        return False
    highest = largest(duals)
    if not (least(x) >= 0 and highest <= LARGEST_DUAL):
        return False

    rounding = min(tolerances.rounding, tolerances.feasibility, tolerances.ceiling) / 2
    tail, head = _ends(ends.rows, ends.columns)
    activity = np.bincount(tail, x, len(supply)) - np.bincount(head, x, len(supply))
    amounts = np.abs(supply, dtype=np.float64)
    allowed = np.minimum(rounding * amounts, tolerances.ceiling / 2)
    if not least(allowed - np.abs(activity - supply)) >= 0:
        return False

    reduced = cost - (duals[tail] - duals[head])
    sizes, losses = np.abs(cost, dtype=np.float64), -reduced if network.maximize else reduced
    if least(losses) < 0 and least(rounding * sizes + losses) < 0:
        return False
    smallest = least(sizes) or least(sizes[sizes > 0])
    if not largest(reduced[x > 0]) + rounding * highest <= tolerances.ceiling / 2 * smallest:
        return False
    value, optimality = x.dot(cost), tolerances.optimality
    return bool(
        x.dot(np.abs(reduced)) <= optimality / 2 * x.dot(sizes)
        and abs(value - duals.dot(supply)) <= optimality * np.abs(duals).dot(amounts)
    )
