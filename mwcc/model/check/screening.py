"""Narrows a network's certificate to the arcs that need a closer look, in one pass by blocks.

An arc is *idle* if its flow and its lower bound are exactly zero, its capacity is not negative, and
its reduced cost has the right sign and is exactly the stated one. Such an arc meets each condition
without any tolerance, and adds nothing to any sum that the checkers form.
"""

import numpy as np

from ..arrays import LARGEST_INTEGER, Array, Integers, compact, largest, least
from ..network import Network

FEWEST_ARCS = 1000
"""On fewer, screening costs more than it saves."""


def arcs_to_check(
    network: Network, is_exact: bool, x: Array, duals: Array | None, stated: Array | None
) -> Integers | None:
    """The arcs that are not idle, or None if all are to be checked. `is_exact` says whether the
    checker will work in integers. Without `duals`, only the flow counts."""
    if len(x) < FEWEST_ARCS:
        return None
    is_live = x != 0
    if compact(network.lower).any():
        is_live |= network.lower != 0
    if least(network.capacity) < 0:
        is_live |= network.capacity < 0
    if duals is not None:
        cost = network.cost
        if is_exact:
            assert network.integer_data is not None
            cost = network.integer_data.cost
            if 2 * largest(duals) + largest(cost) > LARGEST_INTEGER:
                return None
        else:
            duals = duals.astype(np.float64, copy=False)
        for block, tension in network.ends.tensions(duals):
            reduced = np.subtract(cost[block], tension, out=tension)
            is_live[block] |= reduced > 0 if network.maximize else reduced < 0
            if stated is not None:
                is_live[block] |= stated[block] != reduced
    return np.flatnonzero(is_live) if 2 * np.count_nonzero(is_live) < len(x) else None


def gains_without_end(network: Network, duals: Array, tolerance: float) -> bool:
    """Whether some arc without a capacity has a reduced cost that gains, by more than `tolerance`
    times the largest cost. Such `duals` bound nothing, which the first block usually shows."""
    noise = tolerance * largest(network.cost)
    for block, tension in network.ends.tensions(duals.astype(np.float64, copy=False)):
        gain = network.cost[block] - tension if network.maximize else tension - network.cost[block]
        if ((gain > noise) & (network.capacity[block] == np.inf)).any():
            return True
    return False
