"""Sensitivity of a network's best effort, which ships the most and then costs the least.

A source hands each supplier up to its supply, and a sink takes up to each demand. The best effort
is a cheapest maximum flow between them, so no residual path leads from the source to the sink, and
no cycle changes the amount shipped. More supply at a node goes to the sink if it can, as that
ships more. Otherwise it goes back to the source, where it replaces the supply of another.
"""

import math

import numpy as np

from ..model import Network, Result
from ..model.best_effort import Stages
from ..model.fields import costs_of
from .network import NetworkRanging


class MostShippedRanging:
    """A `Ranging`."""

    def __init__(self, network: Network, result: Result) -> None:
        self.bound, self._left = network.supply.astype(np.float64), np.asarray(result.left)
        nodes = network.shape[0]
        self._source, self._sink = nodes, nodes + 1
        stages, cut, duals = Stages(network), np.asarray(result.cut), np.asarray(result.duals)
        cheapest = stages.cheapest(cut)
        flow = stages.flow(np.asarray(result.x), self._left)
        if flow.dtype.kind == "f":  # rounding must leave no room across the cut
            flow = np.clip(flow, cheapest.lower, cheapest.capacity)
        duals = np.append(duals, [stages.outside_dual(cheapest, flow, duals)] * 2)
        opened = Network(
            stages.tail,
            np.where(stages.head == self._source, self._sink, stages.head),
            costs_of(cheapest),
            stages.capacity,
            stages.lower,
            supply=np.zeros(nodes + 2, np.int64),
            maximize=network.maximize,
        )

        # The arcs across the cut were fixed, so their reduced costs may have either sign.
        # Raising the potentials on the source's side gives each the sign of its bound.
        side = np.isin(np.arange(nodes + 2), np.append(cut, self._source)).astype(np.int64)
        sense = -1 if network.maximize else 1
        crossing = side[opened.tail] - side[opened.head]
        rise = (sense * crossing * opened.reduced_costs(duals)).max(initial=0)
        self._opened = NetworkRanging(opened, flow, duals + sense * rise * side, None)

    def cycle_cost(self, column: int, way: int) -> float:
        return self._opened.cycle_cost(column, way)

    def price(self, row: int, way: int) -> tuple[float, float]:
        supply = self.bound[row]
        is_shrinking = way * supply < 0
        if is_shrinking and self._left[row] == supply:
            return 0.0, abs(supply)
        preferred, other = (self._sink, self._source)[::way]
        cost, reach = self._opened.price_against(preferred, row, way)
        if cost == math.inf:
            cost, reach = self._opened.price_against(other, row, way)
            if cost >= 0 and not is_shrinking:  # what is added is better left where it is
                return 0.0, math.inf
        return cost, min(reach, abs(supply)) if is_shrinking else reach
