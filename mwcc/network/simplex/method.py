"""The network simplex method: the pricing rule in which a spanning tree is priced at zero.

Each arc outside the tree closes one cycle with it, and a pivot cancels a negative one. The tree
stays strongly feasible, so degenerate pivots cannot cycle. No polynomial bound
holds for its block search.

Left alone, it starts from artificial arcs, and the flow is feasible only late. That is fastest
unless the supply must squeeze through long, tight paths, which shows early: then it starts again
from a maximum flow. If anyone is watching its steps, it starts from one in any case.
"""

import math

import numpy as np

from ...engine import Context, Move, Settings, Solution, Stop
from ...model import Network, Status
from ...model.arrays import LARGEST_INTEGER, Array, Integers
from ..conversion.in_integers import InIntegers
from ..core.compilation import BUILD_WORK, NODE, WORK
from ..core.flow import Flow
from ..core.maximum_flow import completed, make_feasible
from .initial_tree import initial_tree, read_flow, renumbered, turn_free_arcs
from .pivots import (
    CYCLE_ARCS,
    DEGENERATE,
    LEAST_COST,
    MOVED,
    PIVOTS,
    WORK_DONE,
    SimplexArcs,
    pivot_many,
)

SMALLEST_BLOCK = 10
BATCH_WORK = 8 * WORK
SMALLEST_SLICE, SLICES = 300_000, 32
"""A call of the kernel is a small part of the work so far, so that a race can end on time."""
TRIAL = 30
"""The artificial start is judged once the moved subtrees add up to this many times the arcs."""
RENUMBER_EVERY = 10
"""Renumbering pays once the moved subtrees add up to this many times the network's size."""


def build(problem: Network, start: Solution, settings: Settings, context: Context) -> InIntegers:
    return InIntegers(
        problem,
        start,
        context,
        lambda flow: NetworkSimplex(flow, context),
        routes=not settings.observed,
    )


class NetworkSimplex:
    """The `FlowMethod` of `ps`. `largest_cost` bounds the costs of arcs yet to be added."""

    def __init__(self, flow: Flow, context: Context, largest_cost: int = 0) -> None:
        self._flow, self._context = flow, context
        self._block = max(math.isqrt(len(flow.tail)), SMALLEST_BLOCK)
        self._tally = np.zeros(WORK_DONE + 1, np.int64)
        self._begin(largest_cost)
        self._on_trial = not (largest_cost or flow.amount.any()) and bool(flow.excess.any())
        self._supply = flow.excess.copy()
        context.statistics.setdefault("degenerate_steps", 0)

    def _begin(self, largest_cost: int = 0) -> None:
        flow = self._flow
        self._arcs, self._tree, self._order = initial_tree(flow, largest_cost)
        self._nodes = np.arange(len(flow.excess))
        """The flow's node behind each of the tree's."""
        self._moved = self._renumbered_at = 0
        self._done = False
        self._context.limits.count(BUILD_WORK * (len(flow.tail) + 4 * len(flow.excess)))

    def advance(self) -> Move | Solution:
        flow = self._flow
        if self._trial_is_over():
            self._judge_artificial_start()
        if move := self.batch():
            return move
        if not self._done:
            self._context.limits.permit_step()
        for cut in make_feasible(flow, self._context.limits):
            raise Stop(Status.INFEASIBLE, ray=cut)
        return Solution(Status.OPTIMAL, flow.amount, self.potentials())

    def batch(self) -> Move | None:
        """The next pivots, or None if none is needed or allowed. Artificial arcs may remain."""
        if not self._batch(self._context.limits.steps_allowed()):
            return None
        mu, size, pivots = (int(self._tally[each]) for each in (LEAST_COST, CYCLE_ARCS, PIVOTS))
        return Move(mu, 1.0, size, iterations=pivots)

    def snapshot(self) -> Solution:
        return Solution(x=completed(self._flow), duals=self.potentials())

    def optimise(self) -> int:
        """Pivot to the optimum of the present arcs, and count the pivots. Artificial arcs may
        remain, and then the flow keeps some excess. Checks the clock, but not the iterations."""
        pivots = 0
        self._on_trial = False
        while not self._done:
            self._context.limits.check()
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
            self._context.statistics["degenerate_steps"] += int(tally[DEGENERATE])
        return int(tally[PIVOTS])

    def _pivot(self, most: int) -> None:
        arcs, tally, limits = self._arcs, self._tally, self._context.limits
        size = len(arcs.tail) + len(self._nodes)
        while tally[WORK_DONE] < BATCH_WORK:
            work, moved = int(tally[WORK_DONE]), int(tally[MOVED])
            budget = min(max(limits.work // SLICES, SMALLEST_SLICE), WORK // 8)
            is_optimal = pivot_many(arcs, self._tree, tally, self._block, most, budget)
            self._done = is_optimal and not turn_free_arcs(arcs, self._tree.potential)
            limits.count(int(tally[WORK_DONE]) - work)
            self._moved += int(tally[MOVED]) - moved
            if self._done or self._trial_is_over() or (tally[PIVOTS] == most and not is_optimal):
                return
            if self._moved > self._renumbered_at + RENUMBER_EVERY * size:
                self._tree, old = renumbered(arcs, self._tree)
                self._nodes, self._renumbered_at = self._nodes[old[:-1]], self._moved

    def _trial_is_over(self) -> bool:
        return self._on_trial and not self._done and self._moved > TRIAL * len(self._flow.tail)

    def _judge_artificial_start(self) -> None:
        """If most of the supply is still unsent, a maximum flow sends all of it anew."""
        flow, self._on_trial = self._flow, False
        if 3 * np.abs(flow.excess).sum(dtype=float) > 2 * np.abs(self._supply).sum(dtype=float):
            flow.amount[:], flow.excess[:] = 0, self._supply
            for cut in make_feasible(flow, self._context.limits):
                raise Stop(Status.INFEASIBLE, ray=cut)
            flow.graph = None
            del self._arcs, self._tree, self._order
            self._begin()

    def potentials(self) -> Integers:
        potential = np.empty(len(self._nodes), np.int64)
        potential[self._nodes] = self._tree.potential[:-1]
        return potential
