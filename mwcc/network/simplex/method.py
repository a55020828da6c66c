"""The network simplex method: the pricing rule in which a spanning tree is priced at zero.

Each arc outside the tree closes one cycle with it, and a pivot cancels a negative one. The tree
stays strongly feasible, so degenerate pivots cannot cycle. No polynomial bound
holds for its block search.

Left alone, it starts from artificial arcs, and the flow is feasible only late. That is fastest
unless the supply must squeeze through long, tight paths, which shows early: then it starts again
from a maximum flow. If anyone is watching its steps, it starts from one in any case.
An earlier optimum gives it a tree to start from (`restart`).
"""

from functools import partial

import numpy as np

from ...engine import Context, Move, Settings, Solution, Stop
from ...model import Network, Status
from ...model.arrays import LARGEST_INTEGER, Array, Integers
from ..conversion.in_integers import InIntegers
from ..core.conventions import BUILD_WORK, NODE, WORK
from ..core.flow import Flow
from ..core.maximum_flow import completed, make_feasible
from .pivots import Simplex
from .resumed import solving_again

BATCH_WORK = 8 * WORK
SMALLEST_SLICE, SLICES = 300_000, 32
"""A call of the kernel is a small part of the work so far, so that a race can end on time."""
TRIAL = 30
"""The artificial start is judged once the moved subtrees add up to this many times the arcs."""
RENUMBER_EVERY = 20
"""Renumbering pays once the visited nodes add up to this many times the network's size."""


def build(problem: Network, start: Solution, settings: Settings, context: Context) -> InIntegers:
    begin = partial(NetworkSimplex, context=context)
    if settings.observed:
        return InIntegers(problem, start, context, begin)
    return solving_again(problem, start, context, begin, begin)


class NetworkSimplex:
    """The `FlowMethod` of `ps`. `largest_cost` bounds the costs of arcs yet to be added."""

    by_dantzig = False

    def __init__(self, flow: Flow, context: Context, largest_cost: int = 0) -> None:
        self._flow, self._context = flow, context
        self._begin(largest_cost)
        is_cold = not (largest_cost or np.count_nonzero(flow.amount))
        self._on_trial = is_cold and bool(np.count_nonzero(flow.excess))
        self._supply = flow.excess.copy()
        context.statistics.setdefault("degenerate_steps", 0)

    def _begin(self, largest_cost: int = 0) -> None:
        flow = self._flow
        self._simplex = Simplex(flow, largest_cost, self.by_dantzig)
        self._renumbered_at = 0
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
        return Solution(Status.OPTIMAL, flow.amount, self.potentials(), basis=self.tree())

    def batch(self, work: int = LARGEST_INTEGER, most: int = LARGEST_INTEGER) -> Move | None:
        """The next pivots, or None if none is needed or allowed. Artificial arcs may remain."""
        most = min(most, self._context.limits.steps_allowed())
        if not self._batch(most, min(work, BATCH_WORK)):
            return None
        simplex = self._simplex
        return Move(simplex.least_cost, 1.0, simplex.cycle_arcs, iterations=simplex.pivots)

    def snapshot(self) -> Solution:
        return Solution(x=completed(self._flow), duals=self.potentials())

    def optimise(self) -> int:
        """Pivot to the optimum of the present arcs, and count the pivots. Artificial arcs may
        remain, and then the flow keeps some excess. Checks the clock, but not the iterations."""
        pivots = 0
        self._on_trial = False
        while not self._done:
            self._context.limits.check()
            pivots += self._batch(LARGEST_INTEGER, BATCH_WORK)
        return pivots

    def add_arcs(self, tail: Array, head: Array, cost: Integers, capacity: Integers) -> None:
        """Append arcs without flow, of positive capacity, and keep the tree."""
        flow, count = self._flow, len(tail)
        tail, head = np.ascontiguousarray(tail, NODE), np.ascontiguousarray(head, NODE)
        self._simplex.add_arcs(tail, head, cost, capacity)
        flow.tail, flow.head = np.concatenate([flow.tail, tail]), np.concatenate([flow.head, head])
        flow.cost = np.concatenate([flow.cost, cost])
        flow.capacity = np.concatenate([flow.capacity, capacity])
        flow.amount = np.concatenate([flow.amount, np.zeros(count, np.int64)])
        self._done = False

    def _batch(self, most: int, work: int) -> int:
        """Make up to `most` pivots, bring the flow up to date, and return their number."""
        flow, simplex = self._flow, self._simplex
        simplex.reset_tally()
        if not self._done:
            self._pivot(most, work)
            simplex.read_flow(flow.amount, flow.excess)
            self._context.statistics["degenerate_steps"] += simplex.degenerate
        return simplex.pivots

    def _pivot(self, most: int, most_work: int) -> None:
        simplex, limits = self._simplex, self._context.limits
        size = len(self._flow.tail) + len(self._flow.excess)
        while (work := simplex.work) < most_work:
            budget = min(max(limits.work // SLICES, SMALLEST_SLICE), WORK // 8)
            is_optimal = simplex.pivot_many(most, budget)
            self._done = is_optimal and not simplex.turn_free_arcs()
            limits.count(simplex.work - work)
            if self._done or self._trial_is_over() or (simplex.pivots == most and not is_optimal):
                return
            if simplex.visited > self._renumbered_at + RENUMBER_EVERY * size:
                simplex.renumber()
                self._renumbered_at = simplex.visited

    def _trial_is_over(self) -> bool:
        is_due = self._simplex.moved > TRIAL * len(self._flow.tail)
        return self._on_trial and is_due and not self._done

    def _judge_artificial_start(self) -> None:
        """If most of the supply is still unsent, a maximum flow sends all of it anew."""
        flow, self._on_trial = self._flow, False
        if 3 * np.abs(flow.excess).sum(dtype=float) > 2 * np.abs(self._supply).sum(dtype=float):
            flow.amount[:], flow.excess[:] = 0, self._supply
            for cut in make_feasible(flow, self._context.limits):
                raise Stop(Status.INFEASIBLE, ray=cut)
            flow.graph = None
            del self._simplex
            self._begin()

    def potentials(self) -> Integers:
        return self._simplex.potentials()

    def tree(self) -> Integers:
        return self._simplex.tree()

    @property
    def is_done(self) -> bool:
        return self._done
