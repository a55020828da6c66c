"""Accepts a plainly right optimum of a small transport problem, in a fifth of the array operations
that `RealChecker` needs. Each condition here is stricter than its counterpart there, and whatever
is not accepted goes on to that checker."""

from typing import Any

import numpy as np

from .arrays import SHORT, Array, largest, least
from .ends import AllPairs
from .network import Network
from .tolerances import Tolerances


def is_plain_optimum(
    network: Network, x: Array, duals: Array, stated: Array, objective: Any, tolerances: Tolerances
) -> bool:
    ends, cost, supply = network.ends, network.cost, network.supply
    if not isinstance(ends, AllPairs) or len(x) > SHORT or not isinstance(objective, float):
        return False
    if least(network.capacity) < np.inf or largest(network.lower):
        return False
    if x.dtype.kind != "f" or duals.dtype.kind != "f" or least(x) < 0:
        return False
    rounding = min(tolerances.rounding, tolerances.feasibility, tolerances.ceiling) / 2
    plan = x.reshape(ends.rows, ends.columns)
    activity = np.concatenate([np.add.reduce(plan, 1), -np.add.reduce(plan, 0)])
    miss = np.abs(activity - supply)
    if largest(miss) > tolerances.ceiling / 2 or least(rounding * np.abs(activity) - miss) < 0:
        return False

    reduced = cost - (duals[: ends.rows, None] - duals[ends.rows :]).ravel()
    sizes = np.abs(cost, dtype=np.float64)
    slack = rounding * sizes + (-reduced if network.maximize else reduced)
    if np.count_nonzero(stated != reduced) or least(slack) < 0:
        return False
    value, optimality = x.dot(cost), tolerances.optimality
    return bool(
        x.dot(np.abs(reduced)) <= optimality / 2 * x.dot(sizes)
        and abs(value - duals.dot(supply)) <= optimality * np.abs(duals).dot(np.abs(supply))
        and objective == value + network.offset
    )
