"""The shortest paths between every node and one hub, and how much they can carry.

The paths of one node carry their maximum flow. That is the bottleneck of its path in a tree of
shortest paths, unless a tie offers a way around. Only then are augmenting paths sought.
"""

import math

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, dijkstra

from ..model.arrays import Array, Floats
from .graph_kernel import Flows
from .tableau import Tableau

PATHS_A_CALL = 100
"""Between calls, Ctrl-C is heard."""
WIDEST_SPAN = 1e3
"""The most by which an earlier flow that is kept may exceed the present one."""


class Routes:
    """Flow runs towards the `hub`, from each arc's `far` end to its `near` one. A detour is no
    longer if it adds at most the share `noise` of an arc's `terms` and distance."""

    def __init__(
        self,
        nodes: int,
        hub: int,
        far: Array,
        near: Array,
        length: Floats,
        room: Floats,
        terms: Floats,
        noise: float,
    ) -> None:
        self.distances = dijkstra(graph_of(nodes, near, far, length), indices=hub)
        arcs = np.flatnonzero(np.isfinite(self.distances[near]) & (far != hub) & (far != near))
        direct = self.distances[far[arcs]]
        detour = self.distances[near[arcs]] + length[arcs] - direct
        arcs = arcs[detour <= noise * (terms[arcs] + direct)]
        self._hub, self._far, self._near, self._room = hub, far[arcs], near[arcs], room[arcs]
        self._tableau = self._tree_tableau(nodes)
        self._flows: Flows | None = None
        self._largest = 0.0

    def capacity(self, node: int) -> float:
        """The maximum flow along the shortest paths of `node`, which has some."""
        self._tableau.shift_cost({node: 1.0})
        flow = self._tableau.bottleneck()
        return self._maximum_flow(node) if math.isnan(flow) else flow

    def _tree_tableau(self, nodes: int) -> Tableau:
        """The last column lets flow out at the hub."""
        far, near, arcs = self._far, self._near, len(self._far)
        parents = breadth_first_order(graph_of(nodes, near, far, np.ones(arcs)), self._hub)[1]
        in_tree = np.flatnonzero(parents[far] == near)
        members = -1 - np.arange(nodes)
        members[far[in_tree]], members[self._hub] = in_tree, arcs
        rows = np.concatenate([near, far, [self._hub]])
        columns = np.append(np.arange(arcs), np.arange(arcs + 1))
        entries = np.repeat([-1.0, 1.0], [arcs, arcs + 1])
        matrix = sparse.csc_array((entries, (rows, columns)), shape=(nodes, arcs + 1))
        zeros = np.zeros(arcs + 1)
        room = np.array([zeros, np.append(self._room, np.inf)])
        return Tableau(matrix, members, room, zeros, zeros)

    def _maximum_flow(self, node: int) -> float:
        """A flow far larger than this one would leave its rounding in it, so that is cleared."""
        if self._flows is None:
            self._flows, self._largest = self._no_flow(), 0.0
        while not self._flows.augment(node, PATHS_A_CALL):
            pass
        flow = self._flows.sent_by(node)
        if self._largest > WIDEST_SPAN * flow:
            self._flows = None
            return self._maximum_flow(node)
        self._largest = max(self._largest, flow)
        return flow

    def _no_flow(self) -> Flows:
        tail, head = np.append(self._far, self._near), np.append(self._near, self._far)
        order = np.argsort(tail, kind="stable")
        starts = np.searchsorted(tail[order], np.arange(len(self.distances) + 1))
        reverse = np.roll(np.argsort(order), len(self._far))[order]
        room = np.pad(self._room, (0, len(self._far)))
        return Flows(starts, head[order], reverse, room[order], self._hub)


def graph_of(nodes: int, tail: Array, head: Array, length: Floats) -> sparse.csr_array:
    """Built from its parts, the matrix keeps parallel arcs apart and zero lengths as arcs."""
    order = np.argsort(tail, kind="stable")
    starts = np.searchsorted(tail[order], np.arange(nodes + 1))
    parts = length[order], head[order].astype(np.int32), starts.astype(np.int32)
    return sparse.csr_array(parts, shape=(nodes, nodes))
