"""Starts the network simplex method from an earlier optimum.

The earlier tree gets the new costs and amounts. New costs leave it feasible, and the primal method
goes on from there. New supplies or bounds leave its reduced costs right, and the dual method makes
it feasible again. If both have changed, the dual method runs first.

An optimum that comes without a tree gets one of the arcs that its potentials price at zero.
"""

import numpy as np

from ...engine import Limits, Move
from ...engine.patience import Patience
from ...model.arrays import Array, Integers, largest
from ...model.network import INTEGER_RANGE
from ..core.conventions import BUILD_WORK
from ..core.flow import Flow
from ..core.tree import SpanningTree
from .dual import DualSimplex, count_gaining

COLD_WORK = 1000
"""That of a usual cold solve, for each arc and node."""
MOST_GAINING = 0.1
"""If a larger share of the arcs would gain, the tree is no better than a cold start's."""
MOST_VIOLATED = 0.3
"""The same for the share of the tree's arcs that are beyond their bounds."""
SMALL = 200
"""On fewer nodes, shares say little, and a poor start costs no time to speak of."""
ROUNDING_BITS = 30
"""A reduced cost this many binary digits below the largest cost is taken for a rounded zero."""


class UselessStart(Exception):
    """A cold solve promises to be faster."""


def likely_cold_work(tree: SpanningTree) -> int:
    """That of the earlier cold solve, if it is known."""
    return max(tree.cold_work or COLD_WORK * sum(tree.shape), COLD_WORK * SMALL)


def restart(flow: Flow, limits: Limits, cold_work: int) -> Move | None:
    """Gives `flow` a tree and its potentials, and returns the dual pivots, if any. Some excess
    remains if no flow is feasible, or the time is up. May raise `UselessStart`."""
    nodes, arcs = len(flow.excess), len(flow.tail)
    free = np.flatnonzero((flow.amount > 0) & (flow.amount < flow.capacity))
    if flow.tree is None:
        simplex = DualSimplex(flow, _likely_tree(flow, free), free[:0])
    else:
        simplex = DualSimplex(flow, flow.tree[flow.tree >= 0], np.flatnonzero(flow.tree < 0))
    _take_potentials(flow, simplex)
    _move_to_best_bounds(flow, free)
    simplex.route()
    limits.count(BUILD_WORK * nodes + arcs)
    if nodes > SMALL and (
        simplex.listed > MOST_VIOLATED * nodes or count_gaining(flow) > MOST_GAINING * arcs
    ):
        raise UselessStart
    _pivot(simplex, cold_work, limits)
    simplex.clip()
    simplex.reprice()
    _take_potentials(flow, simplex)
    flow.tree = simplex.tree()
    return Move(0.0, 1.0, simplex.cycle_arcs, iterations=simplex.pivots) if simplex.pivots else None


def is_optimal(flow: Flow) -> bool:
    return not flow.excess.any() and not count_gaining(flow)


def _pivot(simplex: DualSimplex, cold_work: int, limits: Limits) -> None:
    patience = Patience(cold_work, simplex.listed, simplex.work)
    while not simplex.pivot_many(patience.allowance(simplex.work)) and limits.seconds_left() > 0:
        if not patience.lasts(simplex.listed, simplex.work):
            raise UselessStart
    limits.count(simplex.work)


def _likely_tree(flow: Flow, free: Integers) -> Integers:
    """The arcs that the earlier tree may have had, the likeliest first. A free arc that is not
    priced at zero has either a new cost, or new bounds. Only new costs do that to most of them."""
    is_tight = np.abs(_reduced_costs(flow, slice(None))) <= largest(flow.cost) >> ROUNDING_BITS
    tight_free, other_free = free[is_tight[free]], free[~is_tight[free]]
    if len(other_free) > len(tight_free):
        return np.concatenate([tight_free, other_free, np.flatnonzero(is_tight)])
    return np.concatenate([tight_free, np.flatnonzero(is_tight), other_free])


def _move_to_best_bounds(flow: Flow, free: Integers) -> None:
    """An arc outside the tree follows the bound that it was on, unless that has gone far away."""
    reduced = _reduced_costs(flow, free)
    arcs, reduced = free[reduced != 0], reduced[reduced != 0]
    change = np.where(reduced < 0, flow.capacity[arcs], 0) - flow.amount[arcs]
    is_near = np.abs(change) <= INTEGER_RANGE // (4 * max(len(arcs), 1))
    arcs, change = arcs[is_near], change[is_near]
    flow.amount[arcs] += change
    np.subtract.at(flow.excess, flow.tail[arcs], change)
    np.add.at(flow.excess, flow.head[arcs], change)


def _reduced_costs(flow: Flow, arcs: Integers | slice) -> Array:
    potential = flow.potential
    return flow.cost[arcs] - potential.take(flow.tail[arcs]) + potential.take(flow.head[arcs])


def _take_potentials(flow: Flow, simplex: DualSimplex) -> None:
    flow.potential = simplex.potentials()
    if simplex.is_out_of_range or largest(flow.potential) > INTEGER_RANGE // 4:
        raise UselessStart
