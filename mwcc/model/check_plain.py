"""Accepts a plainly right optimum of a small transport problem, in a fifth of the array operations
that `RealChecker` needs. Each condition here is stricter than its counterpart there, and whatever
is not accepted goes on to that checker."""

from functools import lru_cache
from typing import Any

import numpy as np

from .arrays import SHORT, Array, largest, least
from .ends import AllPairs, ArcList
from .network import Network
from .tolerances import Tolerances


@lru_cache(maxsize=16)
def _ends(rows: int, columns: int) -> ArcList:
    """Small problems tend to come by the thousand, in one shape."""
    pairs = AllPairs(rows, columns)
    return ArcList(pairs.tail, pairs.head)


def is_plain_optimum(
    network: Network, x: Array, duals: Array, stated: Array, objective: Any, tolerances: Tolerances
) -> bool:
    ends, cost, supply = network.ends, network.cost, network.supply
    if not isinstance(ends, AllPairs) or len(x) > SHORT or not isinstance(objective, float):
        return False
    if least(network.capacity) < np.inf or largest(network.lower):
        return False
    if not x.dtype == duals.dtype == stated.dtype == float or least(x) < 0:
        return False
    rounding = min(tolerances.rounding, tolerances.feasibility, tolerances.ceiling) / 2
    tail, head = _ends(ends.rows, ends.columns)
    activity = np.bincount(tail, x, len(supply)) - np.bincount(head, x, len(supply))
    amounts = np.abs(supply, dtype=np.float64)
    allowed = np.minimum(rounding * amounts, tolerances.ceiling / 2)
    if least(allowed - np.abs(activity - supply)) < 0:
        return False

    reduced = cost - (duals[tail] - duals[head])
    if reduced.tobytes() != stated.tobytes():
        return False
    sizes, losses = np.abs(cost, dtype=np.float64), -reduced if network.maximize else reduced
    if least(losses) < 0 and least(rounding * sizes + losses) < 0:
        return False
    value, optimality = x.dot(cost), tolerances.optimality
    return bool(
        x.dot(np.abs(reduced)) <= optimality / 2 * x.dot(sizes)
        and abs(value - duals.dot(supply)) <= optimality * np.abs(duals).dot(amounts)
        and objective == value + network.offset
    )
