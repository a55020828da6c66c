"""The method's iterate, and the lengths θ that it gives the residual arcs."""

from typing import NamedTuple

from ...model.arrays import Integers
from ..core.compilation import inlined
from ..core.flow import Graph

BLOCKED = -1
"""The length of an arc that can take no flow."""


class Circulation(NamedTuple):
    """A flow, as the rooms of `graph`, and node potentials."""

    graph: Graph
    cost: Integers
    potential: Integers


@inlined
def arc_length(room: int, room_back: int, reduced: int) -> int:
    """θ of (12) to (14), for sending flow along a residual arc."""
    if room < 0:
        return BLOCKED
    return reduced if reduced > 0 and room_back > 0 else 0


@inlined
def reduced_cost(circulation: Circulation, arc: int) -> int:
    graph, cost, potential = circulation
    return cost[arc] + (potential[graph.head[arc]] - potential[graph.head[graph.twin[arc]]])
