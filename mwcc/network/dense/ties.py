"""Finds where rounding the costs to one unit may have chosen a dense network's flow.

Each cost is off by less than a unit, so only arcs whose reduced cost is within n units of zero can
lie on a cycle that truly gains. These are the *near ties*.
"""

import numpy as np

from ...model.arrays import Array, Integers, least
from ..conversion.components import has_cycle
from .sweep_kernel import least_in_use
from .working_set import WorkingSet

RESOLVED = 2**24
"""With this many units a cost keeps seven digits. To ask for more would send the shortest distances
of ordinary problems the slow way."""
TYPICAL = 1 / 8
"""Most reduced costs may be ties, so this share of them counts as typical."""


def is_resolved(working: WorkingSet, potential: Integers, cost: Array, unit: float) -> bool:
    """Whether each cost in use and a typical reduced cost are resolved, so that rounding only broke
    ties. `cost` and `unit` are in the user's numbers."""
    flow = working.flow
    is_fine = least_in_use(flow.cost, flow.amount) >= RESOLVED
    if not is_fine and least(np.abs(_costs_in_use(working, cost))) < RESOLVED * unit:
        return False
    return working.share_far_from_ties(potential, RESOLVED) >= TYPICAL


def is_mostly_resolved(working: WorkingSet, potential: Integers, cost: Array, unit: float) -> bool:
    """Whether that holds for most of the different costs in use. Beside placeholders it fails."""
    costs = np.unique(_costs_in_use(working, cost))
    is_fine = np.abs(costs) >= RESOLVED * unit
    if 2 * np.count_nonzero(is_fine) <= len(costs):
        return False
    return working.share_far_from_ties(potential, RESOLVED) >= TYPICAL


def has_tied_cycle(working: WorkingSet, potential: Integers) -> bool:
    """Whether the near ties of the working set leave the flow a choice."""
    flow, nodes = working.flow, len(potential)
    near = np.flatnonzero(np.abs(working.reduced_costs(potential)) <= nodes)
    amount = flow.amount[near]
    can_rise, can_fall = amount < flow.capacity[near], amount > 0
    return has_cycle(nodes, flow.tail[near], flow.head[near], can_rise, can_fall)


def _costs_in_use(working: WorkingSet, cost: Array) -> Array:
    """Without the zeros, which are exact."""
    costs = cost[working.arcs[working.flow.amount.nonzero()]]
    return costs[costs != 0]
