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
from ...model.arrays import LARGEST_INTEGER, Array, Integers
from ..conversion.in_integers import InIntegers
from ..core.compilation import NODE, WORK
from ..core.flow import Flow
from ..core.maximum_flow import completed, route
from .initial_tree import initial_tree, read_flow, renumbered, turn_free_arcs
from .pivots import CYCLE_ARCS, DEGENERATE, LEAST_COST, MOVED, PIVOTS, SimplexArcs, pivot_many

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
    """The `FlowMethod` of `ps`. `dearest` bounds the size of the costs of arcs yet to be added."""

    def __init__(self, flow: Flow, request: Request, dearest: int = 0) -> None:
        self._flow, self._request = flow, request
        self._arcs, self._tree, self._order = initial_tree(flow, dearest)
        self._nodes = np.arange(len(flow.excess))
        """The flow's node behind each of the tree's."""
        self._tally = np.zeros(MOVED + 1, np.int64)
        self._block = max(math.isqrt(len(flow.tail)), SMALLEST_BLOCK)
        self._scattered = 0
        self._done = False
        request.statistics.setdefault("degenerate_steps", 0)

    def advance(self) -> Move | Verdict:
        flow = self._flow
        if move := self.batch():
            return move
        if not self._done:
            self._request.limits.permit_step()
        for cut in route(flow, self._request.limits):
            raise Stop(Status.INFEASIBLE, ray=cut)
        return Verdict(Status.OPTIMAL, flow.amount, self.potentials())

    def batch(self) -> Move | None:
        """The next pivots, or None if none is needed or allowed. Artificial arcs may remain."""
        if not self._batch(self._request.limits.steps_allowed()):
            return None
        mu, size, pivots = (int(self._tally[each]) for each in (LEAST_COST, CYCLE_ARCS, PIVOTS))
        return Move(mu, 1.0, size, iterations=pivots)

    def snapshot(self) -> tuple[Integers | None, Integers]:
        return completed(self._flow), self.potentials()

    def optimise(self) -> int:
        """Pivot to the optimum of the present arcs, and count the pivots. Artificial arcs may
        remain, and then the flow keeps some excess. Checks the clock, but not the iterations."""
        pivots = 0
        while not self._done:
            self._request.limits.check()
            pivots += self._batch(LARGEST_INTEGER)
        return pivots

    def add_arcs(self, tail: Array, head: Array, cost: Integers, capacity: Integers) -> None:
        """Append arcs without flow, of positive capacity, and keep the tree."""
        flow, count = self._flow, len(tail)
        number = np.empty(len(self._nodes), NODE)
        number[self._nodes] = np.arange(len(number))
        new = SimplexArcs(
            number[tail], number[head], cost, capacity, capacity, np.zeros(count, bool)
        )
        self._arcs = SimplexArcs._make(map(np.concatenate, zip(self._arcs, new, strict=True)))
        self._order = np.append(self._order, len(flow.tail) + np.arange(count, dtype=NODE))
        flow.tail = np.concatenate([flow.tail, tail], dtype=NODE, casting="unsafe")
        flow.head = np.concatenate([flow.head, head], dtype=NODE, casting="unsafe")
        flow.cost, flow.capacity = np.append(flow.cost, cost), np.append(flow.capacity, capacity)
        flow.amount = np.append(flow.amount, np.zeros(count, np.int64))
        self._done = False

    def _batch(self, most: int) -> int:
        """Make up to `most` pivots, bring the flow up to date, and return their number."""
        flow, tally = self._flow, self._tally
        tally[PIVOTS:] = 0
        if not self._done:
            self._pivot(most)
            excess = np.empty_like(flow.excess)
            read_flow(self._arcs, self._tree, self._order, flow.amount, excess)
            flow.excess[self._nodes] = excess
            self._request.statistics["degenerate_steps"] += int(tally[DEGENERATE])
        return int(tally[PIVOTS])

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

    def potentials(self) -> Integers:
        potential = np.empty(len(self._nodes), np.int64)
        potential[self._nodes] = self._tree.potential[:-1]
        return potential
