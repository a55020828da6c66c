"""Cancel-and-Tighten as it was published.

Idea: a phase cancels admissible cycles until there is none, and then tightens the prices, so that
ε falls to at most 1 - 1/n of itself.
Invariant: the flow is feasible and ε-optimal: no residual arc has a reduced cost below -ε.
Optimality itself is decided in integers. With `fixing`, both steps see only the unfixed arcs.
Cost: O(n log(nC)) phases, each of O(nm), or of O(m log n) with dynamic trees.
Source: Goldberg and Tarjan (1987), Section 4.
"""

from dataclasses import replace

import numpy as np

from ....engine import Context, Move, Solution
from ....model import Status
from ....model.arrays import Array, Floats, Integers
from ...core.arcs import Arcs
from ...core.conventions import WORK
from ...core.fixing import Fixing
from ...core.flow import Flow, read_amounts, residual_costs, residual_graph
from ...mean_cycle.negative_cycle import NegativeCycleSearch
from .cancel_kernel import DynamicTrees, Sweep
from .tighten_kernel import Prices


class PublishedCancelAndTighten:
    """Alternates the paper's two steps on a feasible flow.

    Every `exact_every`th tightening, by default every nth, is by a minimum mean cycle.
    """

    prices: Prices
    epsilon: float
    _sweep: Sweep

    def __init__(
        self,
        flow: Flow,
        context: Context,
        *,
        dynamic_trees: bool,
        exact_every: int | None,
        fixing: bool = False,
    ) -> None:
        self._flow, self._context = flow, context
        self._nodes = nodes = len(flow.excess)
        self._exact_every = exact_every or max(nodes, 1)
        self._fixing = Fixing(nodes, len(flow.tail)) if fixing else None
        self._trees = DynamicTrees(nodes) if dynamic_trees else None
        self._optimal_potential: Array | None = None
        self.phase = 0
        self._load_arcs(np.zeros(nodes, np.int64), np.zeros(nodes))
        if flow.warm:
            self._adopt(flow.potential)
        self._begin_phase()

    def advance(self) -> Move | Solution:
        """One batch of cancellations. Phases that find no cycle pass without a move."""
        while self._optimal_potential is None:
            if self._acyclic:
                self.tighten()
            elif move := self.cancel():
                return move
            else:
                self._context.limits.check()
        return Solution(Status.OPTIMAL, self._flow.amount, self._optimal_potential)

    def cancel(self) -> Move | None:
        """Step 1, or as much of it as one batch and the iteration limit allow."""
        part, sweep = self._part, self._sweep
        most = self._context.limits.steps_allowed()
        if self._trees is None:
            self._acyclic = sweep.cancel_by_search(most, WORK)
        else:
            self._acyclic = sweep.cancel_by_trees(self._trees, most, WORK)
        if not sweep.cycles:
            if sweep.is_out_of_steps:
                self._context.limits.permit_step()
            return None
        read_amounts(self.graph, part.capacity, part.amount)
        self._flow.amount[self._unfixed] = part.amount
        size, cycles = sweep.cycle_arcs, sweep.cycles
        extras = {} if self._fixing is None else {"fixed": self._fixing.count}
        return Move(
            -self.epsilon, 1.0, size, self.phase, cycles, extras=extras, duals=self._potentials
        )

    def tighten(self) -> None:
        """Step 2. Levels go first even when it is exact: with huge costs the minimum mean cycle's
        potentials are rounded, and may be the looser."""
        self.prices.tighten_by_levels(self._sweep.order)
        self.epsilon = self.prices.reduce_costs()
        self.phase += 1
        if self.phase % self._exact_every == 0 or self.epsilon * (self._nodes + 1) < 1:
            self._tighten_exactly()
        self._begin_phase()

    def snapshot(self) -> Solution:
        optimal = self._optimal_potential
        return Solution(
            x=self._flow.amount, duals=np.asarray(self.prices.whole) if optimal is None else optimal
        )

    def _potentials(self) -> Floats:
        return np.add(self.prices.whole, self.prices.fraction)

    def _tighten_exactly(self) -> None:
        cycle, potential = self._search.negative_cycle()
        if cycle is None and self._fixing is not None and self._fixing.release():
            self._load_arcs(self.prices.whole, self.prices.fraction)  # the proof must cover all
            cycle, potential = self._search.negative_cycle()
        if cycle is None:
            self._optimal_potential, self.epsilon = potential, 0.0
        else:
            self._adopt(potential)

    def _begin_phase(self) -> None:
        fixing, prices = self._fixing, self.prices
        if fixing is not None and fixing.is_due(self.epsilon):
            reduced = np.asarray(prices.reduced)[self.graph.forward]
            if fixing.fix(reduced, self.epsilon):
                self._load_arcs(prices.whole, prices.fraction)
        self._sweep, self._acyclic = Sweep(self.graph, self.prices.reduced), False

    def _load_arcs(self, whole: Integers, fraction: Floats) -> None:
        """Build the residual graph of the unfixed arcs, and reduce its costs by these prices."""
        flow = self._flow
        self._unfixed = unfixed = slice(None) if self._fixing is None else self._fixing.unfixed
        self._part = replace(
            flow,
            tail=flow.tail[unfixed],
            head=flow.head[unfixed],
            cost=flow.cost[unfixed],
            capacity=flow.capacity[unfixed],
            amount=flow.amount[unfixed],
            graph=None,
        )
        self.graph = graph = residual_graph(self._part)
        self._cost = cost = residual_costs(graph, self._part.cost)
        arcs = Arcs(graph.head[graph.twin], graph.head, cost, np.ones_like(cost), graph.room)
        self._search = NegativeCycleSearch(arcs, self._nodes, None, self._context)
        self.prices = Prices(graph, cost, whole, fraction)
        self.epsilon = self.prices.reduce_costs()

    def _adopt(self, potential: Array) -> None:
        """Take `potential` as the prices if it lowers ε."""
        whole = potential if potential.dtype.kind == "i" else np.floor(potential)
        fraction = (potential - whole).astype(np.float64)
        prices = Prices(self.graph, self._cost, whole.astype(np.int64), fraction)
        epsilon = prices.reduce_costs()
        if epsilon < self.epsilon:
            self.prices, self.epsilon = prices, epsilon
