"""The network simplex method: the pricing rule in which a spanning tree is priced at zero.

Each arc outside the tree closes one cycle with it, and a pivot cancels a negative one. The tree
stays strongly feasible, so degenerate pivots cannot cycle. No polynomial bound
holds for its block search.

Left alone, it starts from artificial arcs, which is fastest, and the flow is feasible only late. If
anyone is watching its steps, it starts from a feasible flow instead.
"""

import math

import numpy as np

from ...engine import Move, Request, Stop, Verdict
from ...model import Network, Status
from ...model.arrays import Integers
from ..conversion.in_integers import InIntegers
from ..core.compilation import WORK
from ..core.flow import Flow
from ..core.maximum_flow import completed, route
from .initial_tree import initial_tree, read_flow, renumbered, turn_free_arcs
from .pivots import CYCLE_ARCS, DEGENERATE, LEAST_COST, MOVED, PIVOTS, pivot_many

SMALLEST_BLOCK = 10
SLICES, SLICE_WORK = 64, WORK // 8
"""A batch is this many calls of the kernel, between which the nodes may be renumbered."""
RENUMBER_EVERY = 10
"""Renumbering pays once the moved subtrees add up to this many times the network's size."""


def build(problem: Network, request: Request) -> InIntegers:
    return InIntegers(
        problem, request, lambda flow: NetworkSimplex(flow, request), routes=not request.observed
    )


class NetworkSimplex:
    """The `FlowMethod` of `ps`."""

    def __init__(self, flow: Flow, request: Request) -> None:
        self._flow, self._request = flow, request
        self._arcs, self._tree, self._order = initial_tree(flow)
        self._nodes = np.arange(len(flow.excess))
        """The flow's node behind each of the tree's."""
        self._tally = np.zeros(MOVED + 1, np.int64)
        self._block = max(math.isqrt(len(flow.tail)), SMALLEST_BLOCK)
        self._scattered = 0
        self._done = False
        request.statistics.setdefault("degenerate_steps", 0)

    def advance(self) -> Move | Verdict:
        flow, tally = self._flow, self._tally
        tally[PIVOTS:] = 0
        if not self._done:
            self._pivot(self._request.limits.steps_allowed())
            excess = np.empty_like(flow.excess)
            read_flow(self._arcs, self._tree, self._order, flow.amount, excess)
            flow.excess[self._nodes] = excess
        if tally[PIVOTS]:
            self._request.statistics["degenerate_steps"] += int(tally[DEGENERATE])
            mu, size, pivots = (int(tally[each]) for each in (LEAST_COST, CYCLE_ARCS, PIVOTS))
            return Move(mu, 1.0, size, iterations=pivots)
        if not self._done:
            self._request.limits.permit_step()
        for cut in route(flow, self._request.limits):
            raise Stop(Status.INFEASIBLE, ray=cut)
        return Verdict(Status.OPTIMAL, flow.amount, self._potential())

    def snapshot(self) -> tuple[Integers | None, Integers]:
        return completed(self._flow), self._potential()

    def _pivot(self, most: int) -> None:
        arcs, tally = self._arcs, self._tally
        size = len(arcs.tail) + len(self._nodes)
        for _ in range(SLICES):
            moved = tally[MOVED]
            while pivot_many(arcs, self._tree, tally, self._block, most, SLICE_WORK):
                if not turn_free_arcs(arcs, self._tree.potential):
                    self._done = True
                    return
            self._scattered += tally[MOVED] - moved
            if self._scattered > RENUMBER_EVERY * size:
                self._tree, old = renumbered(arcs, self._tree)
                self._nodes, self._scattered = self._nodes[old[:-1]], 0

    def _potential(self) -> Integers:
        potential = np.empty(len(self._nodes), np.int64)
        potential[self._nodes] = self._tree.potential[:-1]
        return potential
