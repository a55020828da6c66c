"""Sensitivity of a network, by shortest paths in the residual graph of its optimal flow.

The cheapest cycle through an arc is that arc and a shortest path back. A node's price is the length
of a shortest path to or from the balancing node, and it holds for the maximum flow along all such
paths. Lengths are reduced costs, so none is negative, and whole ones add up exactly below 2**53.

Cost: Dijkstra's algorithm once for each node and twice for each arc strictly between its bounds,
and two maximum flows for each price.
"""

import math
from functools import cache, lru_cache

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from ..engine.limits import raising_interrupts
from ..model import Network, Status
from ..model.arrays import Array, Floats
from ..solving import solve
from .slackness import COST_NOISE, complementary

KEPT_DISTANCES = 2**25
"""Distances kept for later arcs with the same end, at eight bytes each. Fewer repeats searches."""


class NetworkRanging:
    """A `Ranging`. Of m arcs, residual arc j lowers arc j and m + j raises it."""

    def __init__(self, network: Network, x: Array, duals: Array, node: int | None) -> None:
        self.bound = network.supply.astype(np.float64)
        self._nodes, self._arcs = network.shape
        self._balancing_node = node
        sense = -1 if network.maximize else 1
        self._duals = sense * duals
        self._tail = np.concatenate([network.head, network.tail])
        self._head = np.concatenate([network.tail, network.head])
        reduced = (sense * network.reduced_costs(duals)).astype(np.float64)
        if network.integer_data is not None and x.dtype.kind == duals.dtype.kind == "i":
            room, self._noise = _whole_room(network, x), 0.0
        else:
            room = np.array([x - network.lower, network.capacity - x], dtype=np.float64)
            flows = np.bincount(self._tail, np.tile(np.abs(x), 2), self._nodes)
            flows = np.minimum(flows[network.tail], flows[network.head])
            terms = np.abs(network.cost) + np.abs(duals[network.tail]) + np.abs(duals[network.head])
            room, reduced = complementary(room, flows, reduced, terms)
            self._noise = COST_NOISE
        self._room = room.ravel()
        self._length = np.where(self._room > 0, np.concatenate([-reduced, reduced]), np.inf)

        # Built from its parts, the matrix keeps parallel arcs apart and zero lengths as arcs.
        residual = np.flatnonzero(self._room > 0)
        order = residual[np.argsort(self._tail[residual], kind="stable")]
        starts = np.searchsorted(self._tail[order], np.arange(self._nodes + 1))
        parts = self._length[order], self._head[order].astype(np.int32), starts.astype(np.int32)
        self._graph = sparse.csr_array(parts, shape=(self._nodes, self._nodes))
        self._place = np.zeros(2 * self._arcs, dtype=np.int64)
        self._place[order] = np.arange(len(order))
        kept = 1 + KEPT_DISTANCES // (self._nodes + 1)
        self._distances = lru_cache(kept)(self._search)
        self._paths = cache(self._shortest_paths)

    def cycle_cost(self, column: int, way: int) -> float:
        arc, reverse = (column, self._arcs + column)[::-way]
        if not self._room[arc]:
            return math.inf
        if self._room[reverse]:  # going straight back would undo the move
            self._graph.data[self._place[reverse]] = np.inf
            distances = self._search(self._head[arc])
            self._graph.data[self._place[reverse]] = self._length[reverse]
        else:
            distances = self._distances(self._head[arc])
        return self._length[arc] + distances[self._tail[arc]]

    def price(self, row: int, way: int) -> tuple[float, float]:
        node = self._balancing_node
        if node is None:
            return math.inf, 0.0
        if row == node:
            return 0.0, math.inf
        distances, on_paths = self._paths(way)
        if distances[row] == np.inf:
            return math.inf, 0.0
        source, sink = (row, node)[::way]
        cost = distances[row] + (self._duals[source] - self._duals[sink])
        return cost, self._maximum_flow(on_paths, source, sink)

    def _search(self, source: int) -> Floats:
        return dijkstra(self._graph, indices=source)

    def _shortest_paths(self, way: int) -> tuple[Floats, Array]:
        """The distances to the balancing node (up) or from it, and the arcs of shortest paths."""
        distances = dijkstra(
            self._graph.T if way > 0 else self._graph, indices=self._balancing_node
        )
        far, near = (distances[self._tail], distances[self._head])[::way]
        terms = np.abs(self._duals[self._tail]) + np.abs(self._duals[self._head]) + far
        usable = np.flatnonzero(np.isfinite(near + self._length))
        detour = (near + self._length)[usable] - far[usable]
        return distances, usable[detour <= self._noise * terms[usable]]

    def _maximum_flow(self, arcs: Array, source: int, sink: int) -> float:
        paths = Network.max_flow(self._tail[arcs], self._head[arcs], self._room[arcs], source, sink)
        with raising_interrupts():
            result = solve(paths)
        if result.status == Status.UNBOUNDED:
            return math.inf
        return float(result.objective or 0) if result.status == Status.OPTIMAL else math.nan


def _whole_room(network: Network, x: Array) -> Floats:
    """Subtracts in integers, so that no room is lost in rounding."""
    assert network.integer_data is not None
    flow, data = x.astype(object), network.integer_data
    room = np.array([flow - data.lower, data.capacity - flow], dtype=np.float64)
    return np.where(np.isinf([network.lower, network.capacity]), np.inf, room)
