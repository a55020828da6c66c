"""Sensitivity of a network, from the residual graph of its optimal flow.

The cheapest cycle through an arc is that arc and a shortest path back. A node's price is the length
of a shortest path to or from the balancing node, and it holds for the maximum flow along all such
paths. Lengths are reduced costs, so none is negative, and whole ones add up exactly below 2**53.
"""

import math

import numpy as np

from ..model import Network
from ..model.arrays import Array, Floats
from .residual_graph import ResidualGraph
from .slackness import COST_NOISE, complementary


class NetworkRanging:
    """A `Ranging`."""

    def __init__(self, network: Network, x: Array, duals: Array, node: int | None) -> None:
        self.bound = network.supply.astype(np.float64)
        self._balancing_node = node
        tail, head, nodes = network.tail, network.head, network.shape[0]
        sense = -1 if network.maximize else 1
        self._duals = sense * duals
        reduced = (sense * network.reduced_costs(duals)).astype(np.float64)
        terms = np.abs(duals[tail], dtype=np.float64) + np.abs(duals[head])
        if network.integer_data is not None and x.dtype.kind == duals.dtype.kind == "i":
            room, self._noise = _whole_room(network, x), 0.0
        else:
            room = np.array([x - network.lower, network.capacity - x], dtype=np.float64)
            flows = np.bincount(head, np.abs(x), nodes) + np.bincount(tail, np.abs(x), nodes)
            flows = np.minimum(flows[tail], flows[head])
            room, reduced = complementary(room, flows, reduced, np.abs(network.cost) + terms)
            self._noise = COST_NOISE
        self._graph = ResidualGraph(nodes, tail, head, room, reduced, terms, self._noise)

    def cycle_cost(self, column: int, way: int) -> float:
        return self._graph.cycle_cost(column, way)

    def price(self, row: int, way: int) -> tuple[float, float]:
        if self._balancing_node is None:
            return math.inf, 0.0
        return self.price_against(self._balancing_node, row, way)

    def price_against(self, node: int, row: int, way: int) -> tuple[float, float]:
        """The `price` when `node` makes up for the change."""
        if row == node:
            return 0.0, math.inf
        routes = self._graph.routes(node, way)
        if routes.distances[row] == math.inf:
            return math.inf, 0.0
        source, sink = (row, node)[::way]
        cost = routes.distances[row] + (self._duals[source] - self._duals[sink])
        if abs(cost) <= self._noise * (abs(self._duals[source]) + abs(self._duals[sink])):
            cost = 0.0
        return cost, routes.capacity(row)


def _whole_room(network: Network, x: Array) -> Floats:
    """Subtracts in integers, so that no room is lost in rounding."""
    assert network.integer_data is not None
    flow, data = x.astype(object), network.integer_data
    room = np.array([flow - data.lower, data.capacity - flow], dtype=np.float64)
    return np.where(np.isinf([network.lower, network.capacity]), np.inf, room)
