"""Our own Cancel-and-Tighten, in which ε falls by a fixed factor each phase.

The published method alternates a complete cancel step with a small tightening of all potentials.
This one tightens each dead end as the search meets it, as cost scaling relabels (`Refinement`), and
when that drags on, all nodes at once (`GlobalTightening`). The flow is feasible throughout, and
ε-optimal after each phase. There are O(log(nC)) phases, but the published bound on the total time
is not proved for it.

Costs are multiplied by n + 1, so that a 1-optimal flow is optimal (Goldberg and Tarjan, 1987,
Theorem 3.2). Where that would overflow, a smaller multiplier comes first; after it, most reduced
costs are too large to matter, and the rest fit with the full one.
"""

from dataclasses import replace

import numpy as np

from ....engine import Context, Move, Solution
from ....model import Status
from ....model.arrays import Integers, largest
from ...core.conventions import BUILD_WORK, SCAN_WORK, WORK
from ...core.flow import Flow, residual_graph
from .strategy_kernel import (
    BellmanFord,
    CandidateGraph,
    GlobalTightening,
    Refinement,
    worst_violation,
)

SHRINK = 3
"""ε falls by this factor each phase."""
LIST_WIDTH = 8
"""Arcs within this many ε of being admissible are candidates."""
FEW_CYCLES, EXACT_CYCLES = 20, 60
"""After a phase with this few cycles comes an exact tightening, which may cancel this many."""
LONG_PATH = 400
"""A global tightening gains on long paths. If the last one raised a node by this many ε, a phase
first relabels for only as long as that took, and otherwise for longer: that is its *patience*."""
PATIENCE_GROWTH, MOST_PATIENCE = 1.5, 16
"""Patience grows within a phase, as global tightenings gain most on what the last phase left."""
NODE_WORK = 30
"""What a global tightening is taken to cost for each node, until one has been counted."""
SMALLEST_PIECE, PIECES = 200_000, 16
"""A call of `refine` is a small part of the work so far, so that a race can end on time."""
POTENTIAL_RANGE = 2**54


class ScalingCancelAndTighten:
    """The `FlowMethod` of `variant="fast"`."""

    def __init__(self, flow: Flow, context: Context) -> None:
        self._flow, self._context = flow, context
        self._nodes = nodes = len(flow.excess)
        self._arcs = 2 * len(flow.tail)
        """Of the residual graph."""
        self._tightening_work = NODE_WORK * nodes
        self._first_patience = self._patience = MOST_PATIENCE**0.5
        self._phase = -1
        self._coarse_potential: Integers | None = None
        reach = (nodes + 1) * largest(flow.cost) + largest(flow.potential) + 1
        self._load(flow, min(max(POTENTIAL_RANGE // reach, 1), nodes + 1))
        self._is_final = self._multiplier == nodes + 1
        """Whether ε = 1 means optimal."""
        self._exact_due: bool = flow.warm or self._epsilon == 1
        self._phase_work = 4 * self._arcs

    def advance(self) -> Move | Solution:
        while not self._proven:
            graph = self._graph  # the piece of work may replace it
            graph.clear_tally()
            multiplier, is_blocked = self._multiplier, self._work()
            self._context.limits.count(SCAN_WORK * graph.scanned)
            if graph.cycles:
                cycles, size = graph.cycles, graph.cycle_arcs
                gain, mu = graph.gain / multiplier, -self._epsilon / multiplier
                return Move(mu, 1.0, size, max(self._phase, 0), cycles, gain=gain)
            if is_blocked:
                self._context.limits.permit_step()
            self._context.limits.check()
        return Solution(Status.OPTIMAL, self.snapshot().x, self._potential // self._multiplier)

    def snapshot(self) -> Solution:
        self._graph.read_amounts(self._flow.amount)
        return Solution(x=self._flow.amount, duals=self._potential / self._multiplier)

    def _load(self, flow: Flow, multiplier: int) -> None:
        residual = flow.graph or residual_graph(flow)
        self._graph = graph = CandidateGraph(residual, flow.cost, flow.potential, multiplier)
        self._potential, self._rest_bound = (
            np.asarray(graph.potential),
            np.asarray(graph.rest_bound),
        )
        self._refinement, self._bellman_ford = Refinement(graph), BellmanFord(graph)
        self._tightening = GlobalTightening(self._refinement)
        flow.graph = None
        self._multiplier, self._proven = multiplier, False
        self._epsilon = self._first_epsilon = max(worst_violation(flow) * multiplier, 1)
        self._node = self._nodes
        self._context.limits.count(BUILD_WORK * len(flow.tail))

    def _work(self) -> bool:
        """Do one bounded piece. True if it ended for want of an iteration."""
        most = self._context.limits.steps_allowed()
        if self._node < self._nodes:
            return self._continue_phase(most)
        if self._epsilon == 1 and self._is_final:
            graph = self._graph
            self._run_bellman_ford(most, WORK + 8 * self._arcs)
            return not self._proven and graph.scanned < WORK
        if self._exact_due:
            self._try_bellman_ford(most)
        elif self._epsilon == 1:
            self._magnify()
        else:
            self._epsilon = max(self._epsilon // SHRINK, 1)
            self._phase, self._node = self._phase + 1, 0
            self._phase_cycles = self._phase_work = 0
            self._patience, self._relabel_work = self._first_patience, 0
            width = LIST_WIDTH * self._epsilon
            most_rise = max(4 * width, min(self._first_epsilon, POTENTIAL_RANGE))
            self._refinement.begin_phase(self._epsilon, width, most_rise)
        return False

    def _continue_phase(self, most: int) -> bool:
        graph, epsilon = self._graph, self._epsilon
        allowance = int(self._patience * self._tightening_work) - self._relabel_work
        is_blocked = False
        if allowance < 0 and self._potential.max() < POTENTIAL_RANGE * 2**6:
            rise = self._tightening.tighten(self._node, most, WORK + 16 * self._arcs)
            self._tightening_work, self._relabel_work = graph.scanned, 0
            self._first_patience = min(max(LONG_PATH / (rise + 1), 1.0), MOST_PATIENCE)
            patience = max(self._patience, self._first_patience) * PATIENCE_GROWTH
            self._patience = min(patience, MOST_PATIENCE)
        else:
            piece = min(self._context.limits.work // (SCAN_WORK * PIECES), WORK)
            budget = min(abs(allowance), max(piece, SMALLEST_PIECE)) + 4 * self._nodes
            self._node = self._refinement.refine(self._node, most, budget)
            self._relabel_work += graph.scanned
            is_blocked = self._node < self._nodes and graph.scanned <= budget
        self._phase_cycles += graph.cycles
        self._phase_work += graph.scanned
        self._exact_due = self._phase_cycles <= FEW_CYCLES and self._phase >= 2 and epsilon > 1
        return is_blocked

    def _try_bellman_ford(self, most: int) -> None:
        """An attempt may cost as much as the last phase. If it fails, its potentials are undone."""
        self._exact_due = False
        before, rest_bound = self._potential.copy(), self._rest_bound.copy()
        budget = min(self._phase_work, 4 * WORK) + 12 * self._nodes
        if not self._run_bellman_ford(min(most, EXACT_CYCLES), budget):
            self._potential[:], self._rest_bound[:] = before, rest_bound

    def _run_bellman_ford(self, most: int, budget: int) -> bool:
        self._proven = finished = self._bellman_ford.run(most, budget)
        if finished and self._coarse_potential is not None:
            self.snapshot()
            self._load(replace(self._flow, potential=self._coarse_potential), 1)
            self._coarse_potential, self._epsilon = None, 1
        return finished

    def _magnify(self) -> None:
        """Go on with the reduced costs, capped where no negative cycle can hold the arc."""
        flow, potential = self._flow, self._potential // self._multiplier
        self.snapshot()
        reach = 2 * (self._nodes + 1)
        reduced = np.clip(flow.cost - potential[flow.tail] + potential[flow.head], -reach, reach)
        self._load(replace(flow, cost=reduced, potential=np.zeros_like(potential)), self._nodes + 1)
        self._coarse_potential, self._is_final = potential, True
