"""Push-relabel, for a circulation in which only the last arc, from a sink to a source, gains.

Idea: flood the network from the source, and let each node push its *excess* on towards the sink.
That is a *preflow*. Once no excess can reach the sink, the nodes that still could are behind a
minimum cut. The rest of the excess then goes back the way it came, which leaves a maximum flow.
Invariant: a node's *label* never exceeds its distance to the sink in the residual graph.
Cost: O(n²√m) for the preflow, as the highest label goes first, and O(nm) for the way back. Both
take far less in practice.
Source: Goldberg and Tarjan (1988). It has the usual heuristics of global relabelling and gaps, and
relabels a dead end rather than push to it.
"""

from contextlib import suppress

import numpy as np

from ...engine import Context, Move, Settings, Solution, Stop
from ...model import Network, Status
from ...model.arrays import Integers, Mask
from ..conversion.in_integers import InIntegers
from ..core.conventions import BUILD_WORK, SCAN_WORK, WORK
from ..core.flow import Flow, FlowMethod, Graph, read_amounts, residual_graph
from .method_kernel import MergedNetwork, Preflow, WayBack

NODE_WORK = 30
"""Relabels may scan this many arcs for each node, and each residual arc once, before a global
relabelling. With less the labels are more exact, and more of the time goes into making them so."""


def build(problem: Network, start: Solution, settings: Settings, context: Context) -> InIntegers:
    def begin(flow: Flow) -> FlowMethod:
        if not flow.cost[:-1].any() and flow.cost[-1] <= 0 and flow.tail[-1] != flow.head[-1]:
            return PushRelabel(flow, context)
        # A round that refines real costs spreads them over other arcs.
        from ..cancel_tighten.scaling.strategy import ScalingCancelAndTighten

        context.statistics["handovers"] += 1
        return ScalingCancelAndTighten(flow, context)

    return InIntegers(problem, start, context, begin)


class PushRelabel:
    """The `FlowMethod` of a maximum flow. A preflow is not feasible, so it makes one move."""

    def __init__(self, flow: Flow, context: Context) -> None:
        self._flow, self._limits = flow, context.limits
        self._merged = MergedNetwork(flow)
        self._links: Flow = self._merged.links()
        self._graph: Graph | None = residual_graph(self._links)
        """None once the preflow has become a flow."""
        self._limits.count(BUILD_WORK * len(flow.tail))
        self._potential: Integers = np.zeros(len(flow.excess), np.int64)

    def advance(self) -> Move | Solution:
        flow = self._flow
        if self._graph is not None:
            is_before_cut = ~self._maximise(self._graph)
            is_before_cut[flow.tail[-1]] = False
            size = self._settle()
            if flow.amount[-1] < flow.capacity[-1]:  # else the last arc is the cut
                self._potential[is_before_cut] = -flow.cost[-1]
            if size:
                return Move(float(flow.cost[-1]), 1.0, size)
        return Solution(Status.OPTIMAL, flow.amount, self._potential)

    def snapshot(self) -> Solution:
        """What has reached the sink so far, if the rest can go back in a moment."""
        with suppress(Stop):
            self._settle()
        return Solution(x=self._flow.amount, duals=self._potential)

    def _maximise(self, graph: Graph) -> Mask:
        """Pushes until no excess can reach the sink, and marks the nodes that can."""
        preflow, arcs = Preflow(graph, self._links.excess), len(graph.head)
        patience = NODE_WORK * len(self._potential) + arcs
        while preflow.global_relabel():
            self._limits.count(SCAN_WORK * arcs)
            is_due = False
            while not is_due:
                work, is_due = preflow.discharge(patience, WORK)
                self._limits.count(SCAN_WORK * work)
                self._limits.check()
        return preflow.has_path()

    def _settle(self) -> int:
        """Turns the preflow into a flow, and returns the number of arcs that it changes."""
        if self._graph is None:
            return 0
        merged, links, change = self._merged, self._links, np.empty_like(self._links.amount)
        read_amounts(self._graph, links.capacity, change)
        change -= links.amount
        self._graph = None
        way_back = WayBack(links, change)
        with self._limits.grace():
            while not way_back.cancel_cycles(WORK):
                self._limits.check()
        way_back.return_excess(np.maximum(links.excess, 0), merged.supply)
        return merged.spread(change, merged.supply, np.minimum(links.excess, 0) + merged.demand)
