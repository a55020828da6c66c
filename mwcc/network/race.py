"""`auto` on a network: Cancel-and-Tighten and network simplex race, and the less work wins.

Either can be ten times faster than the other, and no measure of size or shape tells which.
Cancel-and-Tighten leads, since it always has a feasible flow to show. If network simplex wins, its
pivots are one last move, to the optimum. From an earlier optimum, network simplex has a head start.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..engine import Context, Move, Settings, Solution, Stop
from ..engine.race import Race
from ..model import Network, Status
from .cancel_tighten.scaling.strategy import ScalingCancelAndTighten
from .conversion.in_integers import InIntegers
from .core.flow import Flow, FlowMethod
from .core.maximum_flow import make_feasible
from .core.tree import with_tree
from .simplex.method import NetworkSimplex
from .simplex.restart import likely_cold_work
from .simplex.resumed import solving_again

LEADER_UNIT = 0.75
"""The time of a unit of the leader's work over that of the rival's, while both fit in the cache."""
HEAD_START = 0.5
"""The share of a cold solve's work that network simplex does alone from an earlier optimum."""
SAMPLE, NEAR_IN_MEMORY = 500, 2048


class CacheUse(NamedTuple):
    """A rough model of the cache. An error in it makes the winner wait longer for the loser."""

    nodes_in_cache: int
    most_extra_cost: float

    def slowdown(self, nodes: int, share_apart: float) -> float:
        """Of a unit of work, if this share of the arcs join nodes that lie far apart in memory."""
        return 1 + self.most_extra_cost * share_apart * min(nodes / self.nodes_in_cache, 1)


SEARCH, PRICING = CacheUse(40_000, 1.5), CacheUse(400_000, 3.0)
"""Pricing reads only the potentials, so it stays in the cache for longer. But it does little
besides reading them, so it loses more once they no longer fit."""


def build(problem: Network, start: Solution, settings: Settings, context: Context) -> InIntegers:
    head_start = int(HEAD_START * likely_cold_work(with_tree(start, problem.shape)[1]))
    warm = partial(HeadStart, context=context, work=head_start)
    cold = partial(RacingMethods, context=context)
    context.ran.method = "ps"  # until a race begins
    return solving_again(problem, start, context, warm, cold)


def _handicap(flow: Flow) -> float:
    """How much costlier a unit of the leader's work is than one of the rival's."""
    sample = slice(None, None, max(len(flow.tail) // SAMPLE, 1))
    apart = np.abs(flow.tail[sample].astype(np.int64) - flow.head[sample]) > NEAR_IN_MEMORY
    nodes, share = len(flow.excess), apart.mean()
    return LEADER_UNIT * SEARCH.slowdown(nodes, share) / PRICING.slowdown(nodes, share)


class HeadStart:
    """The `FlowMethod` of `auto` after a restart. The race begins only if pivots take long."""

    def __init__(self, flow: Flow, context: Context, work: int) -> None:
        self._flow, self._context = flow, context
        self._simplex: NetworkSimplex | None = NetworkSimplex(flow, context)
        self._method: FlowMethod = self._simplex
        self._last_work = context.limits.work + work

    def advance(self) -> Move | Solution:
        simplex, flow = self._simplex, self._flow
        if simplex is not None and not simplex.is_done:
            work = self._last_work - self._context.limits.work
            if work <= 0:
                flow.potential, flow.tree = simplex.potentials(), simplex.tree()
                self._simplex, self._method = None, RacingMethods(flow, self._context)
            elif move := simplex.batch(work):
                return move
        return self._method.advance()

    def snapshot(self) -> Solution:
        return self._method.snapshot()


class RacingMethods:
    """The `FlowMethod` of `auto`. Each method is built in its first turn, on its own thread."""

    def __init__(self, flow: Flow, context: Context) -> None:
        self._flow, self._context = flow, context
        context.ran.method = "ct"
        self._race = Race(context.limits, _handicap(flow))
        self._simplex_flow = replace(
            flow, amount=flow.amount.copy(), excess=flow.excess.copy(), graph=None
        )
        self._simplex_context = Context(limits=self._race.rival_limits)
        self._simplex: NetworkSimplex | None = None
        self._canceling: ScalingCancelAndTighten | None = None
        self._verdict: Solution | None = None
        context.cleanup.callback(self._race.close)
        self._race.start(self._pivot)

    def advance(self) -> Move | Solution:
        if self._verdict is not None:
            return self._verdict
        race = self._race
        try:
            outcome = race.advance(lambda: self._leader().advance())
        finally:
            if race.rival_won:
                self._context.ran.method = "ps"
        if isinstance(outcome, Move):
            return outcome
        race.close()
        self._context.limits.count(
            (race.rival_limits if race.rival_won else race.leader_limits).work
        )
        self._verdict, self._simplex, self._canceling = outcome, None, None
        return self._all_pivots() if race.rival_won and race.rival_moves else outcome

    def snapshot(self) -> Solution:
        if self._verdict is not None:
            return Solution(x=self._verdict.x, duals=self._verdict.duals)
        if self._canceling is None:  # stopped at the very start
            self._race.close()
        try:
            return self._leader().snapshot()
        except Stop:
            return Solution()

    def _leader(self) -> ScalingCancelAndTighten:
        if self._canceling is None:
            limits = self._race.leader_limits
            for cut in make_feasible(self._flow, limits):
                raise Stop(Status.INFEASIBLE, ray=cut)
            self._canceling = ScalingCancelAndTighten(self._flow, Context(limits=limits))
        return self._canceling

    def _pivot(self) -> Move | Solution:
        if self._simplex is None:
            self._simplex = NetworkSimplex(self._simplex_flow, self._simplex_context)
        return self._simplex.advance()

    def _all_pivots(self) -> Move:
        moves, flow = self._race.rival_moves, self._simplex_flow
        self._flow.amount, self._flow.excess = flow.amount, flow.excess
        for name, count in self._simplex_context.statistics.items():
            self._context.statistics[name] += count
        return Move(
            min(move.mu for move in moves),
            1.0,
            sum(move.size for move in moves),
            iterations=sum(move.iterations for move in moves),
        )
