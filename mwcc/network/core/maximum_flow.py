"""Sends every excess to a deficit, or finds the cut that stops it.

A node's *label* never exceeds its distance to a deficit, and flow only moves down the labels. Each
round makes them exact by a breadth-first search. The first rounds are Dinic's: they send along
shortest paths only what the deficits take, which keeps the flow short and tidy. Once that gains
little, the rounds are push-relabel's, which does not mind long paths. Cost: O(n³), and far less in
practice.
"""

import math
from dataclasses import replace

import numpy as np

from ...engine import Limits, Stop
from ...model.arrays import Integers, Mask
from .conventions import BUILD_WORK, SCAN_WORK, WORK
from .flow import Flow, read_amounts, residual_graph
from .maximum_flow_kernel import RELABEL_WORK, Router

RELABELS_A_ROUND = 1
"""For each node, on average, before a search pays for itself."""
POOR_SHARE, POOR_ROUNDS = 0.01, 5
"""Dinic's rounds end once this many have each sent less than this share of the excess left."""


def make_feasible(flow: Flow, limits: Limits) -> list[Integers]:
    """Make `flow` feasible. If some excess must remain, return the cuts that show it: 1 on nodes
    that cannot send all they have, or -1 on nodes that cannot get all they need."""
    if not np.count_nonzero(flow.excess):
        return []
    graph, excess, nodes = residual_graph(flow), flow.excess.copy(), len(flow.excess)
    router = Router(graph, excess)
    budget = min(RELABELS_A_ROUND * (RELABEL_WORK * nodes + len(graph.head)), WORK)
    before, poor_rounds = math.inf, 0
    with limits.grace():
        limits.spend(BUILD_WORK * len(flow.tail))
        while left := router.global_relabel():
            if left > (1 - POOR_SHARE) * before:
                poor_rounds += 1
            move = router.augment_many if poor_rounds < POOR_ROUNDS else router.discharge_many
            limits.spend(SCAN_WORK * (len(graph.head) + move(budget)))
            before = left
    read_amounts(graph, flow.capacity, flow.amount)
    flow.excess[:] = excess
    if not excess.any():
        flow.graph = graph
        return []
    starved = router.reaches_deficit()
    router = Router(graph._replace(room=graph.room[graph.twin]), -excess)
    router.global_relabel()
    cuts: list[tuple[int, Mask]] = [(1, router.reaches_deficit()), (-1, starved)]
    cuts.sort(key=lambda cut: int(cut[1].sum()))
    return [sign * side.astype(np.int64) for sign, side in cuts if side.any()]


def completed(flow: Flow) -> Integers | None:
    """The amounts of `flow` with its excess routed, if that can be done in a moment."""
    if not flow.excess.any():
        return flow.amount
    copy = replace(flow, amount=flow.amount.copy(), excess=flow.excess.copy())
    try:
        return None if make_feasible(copy, Limits(seconds=0)) else copy.amount
    except Stop:
        return None
