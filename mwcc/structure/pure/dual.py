"""An LP that is the dual of a network: its variables are the optimal potentials.

A potential's cost is its node's demand. A hard limit d ≤ b is an arc of cost b with no capacity.
A bend of a penalty at d = b is an arc of cost b, whose capacity is the change of the slope there,
so that the flows on a penalty's arcs add up to its slope at the optimum. The flows are the LP's
duals. A negative cycle of hard limits proves the LP infeasible, and a violated cut is a ray.
"""

from dataclasses import dataclass

import numpy as np

from ...model import Network
from ...model.arrays import Array, Floats, Integers
from .comparisons import NONE, Comparisons, Inequalities, comparisons
from .core import Core
from .numbers import (
    LAST_DIGITS,
    MISMATCH,
    network_of,
    sum_of,
    sums_by_place,
    whole_where_near,
    with_root,
)
from .penalties import HardLimits, bends, floors_and_limits


@dataclass(frozen=True)
class DualNetwork:
    """The network whose dual an LP is. Its arcs are the hard limits and then the bends."""

    core: Core
    network: Network
    comparisons: Comparisons
    floors: Inequalities
    limits: HardLimits
    bends: Integers
    """The floor that ends at each bend."""

    def without_costs(self) -> Network:
        """The network of the LP's feasibility problem: the hard limits, and no supply."""
        hard, network = slice(len(self.limits.slope)), self.network
        no_supply = np.zeros(network.shape[0])
        return Network(network.tail[hard], network.head[hard], network.cost[hard], supply=no_supply)

    def point(self, potentials: Array) -> Floats:
        """Each penalty rests on its highest floor."""
        core, levels = self.core, self._levels(potentials)
        return self._variables(levels, self.floors.bound, core.row_bounds[0], core.bounds)

    def ray(self, cut: Array) -> Floats:
        lower, upper = (np.where(np.isinf(each), each, 0.0) for each in self.core.bounds)
        levels, sides = (cut - cut[-1]).astype(np.float64), np.zeros(len(self.core.rows))
        return self._variables(levels, np.zeros(len(self.floors.bound)), sides, (lower, upper))

    def duals(self, flow: Array) -> Floats:
        core, (rows, columns, entries) = self.core, self.comparisons.slacks
        multipliers = self._multipliers(flow, self._floor_multipliers(flow))
        prices = core.sense * core.lp.c[columns] / entries
        multipliers[rows] = sum_of(multipliers[rows], prices, MISMATCH)
        return core.duals(multipliers)

    def farkas_ray(self, cycle: Array) -> Floats:
        return self.core.farkas_ray(self._multipliers(cycle, np.zeros(len(self.floors.row))))

    def _levels(self, potentials: Array) -> Floats:
        """The potentials above the root's. That subtraction loses the last digits of a small level,
        so one that is within them of a bound or a data point is put on it."""
        levels, network = (potentials - potentials[-1]).astype(np.float64), self.network
        if potentials.dtype.kind == "i":
            return levels
        root = len(levels) - 1
        tied = network.cost[network.head == root], -network.cost[network.tail == root], [0, np.inf]
        marks, noise = np.sort(np.concatenate(tied)), LAST_DIGITS * abs(potentials[-1])
        next_marks = marks[marks.searchsorted(levels - noise)]
        levels = np.where(next_marks <= levels + noise, next_marks, levels)
        levels[root] = 0.0
        return levels

    def _variables(
        self, levels: Floats, floor_bounds: Floats, sides: Floats, bounds: tuple[Floats, Floats]
    ) -> Floats:
        lp, floors = self.comparisons, self.floors
        heights = sum_of(floors.slope * (levels[floors.tail] - levels[floors.head]), -floor_bounds)
        x = np.zeros(len(lp.cost))
        x[floors.penalty] = -np.inf
        np.maximum.at(x, floors.penalty, heights)
        x *= -lp.cheaper
        x[lp.potentials] = levels[:-1] / lp.units
        x = np.clip(x, *bounds)
        rows, columns, entries = lp.slacks
        if len(rows):
            x[columns] = 0.0
            x[columns] = sum_of(sides, -(self.core.matrix @ x))[rows] / entries
        return np.clip(x, *bounds) + 0.0

    def _floor_multipliers(self, flow: Array) -> Floats:
        """Shares each penalty's cost between the two floors whose slopes enclose its flow."""
        floors, before = self.floors, self.bends
        price = np.abs(self.comparisons.cost[floors.penalty])
        slope, hard = price * floors.slope, len(self.limits.slope)
        owner = floors.penalty[before]
        total = sums_by_place(owner, flow[hard:], len(self.comparisons.cost), MISMATCH)[owner]
        width = slope[before + 1] - slope[before]
        share = np.ones(len(price))
        share[before] = (slope[before + 1] - total) / width
        share[before + 1] = np.minimum(share[before + 1], (total - slope[before]) / width)
        return price * np.where(share > MISMATCH, np.minimum(share, 1.0), 0.0)

    def _multipliers(self, flow: Array, of_floors: Floats) -> Floats:
        """Of the core's rows, for the flow on the hard limits and the floors' own multipliers."""
        limits, floors = self.limits, self.floors
        of_limits = flow[: len(limits.slope)] / _steepness(limits)
        of_floors = np.append(of_floors, 0.0)  # the last place is NONE's
        np.add.at(of_floors, limits.floor, of_limits)
        rows = np.append(limits.own.row, floors.row)
        terms = np.append(of_limits * limits.own.row_dual, of_floors[:-1] * floors.row_dual)
        return sums_by_place(rows[rows != NONE], terms[rows != NONE], len(self.core.rows), MISMATCH)


def dual_network(core: Core) -> DualNetwork | None:
    """The network whose dual `core` is, if there is one."""
    lp = comparisons(core)
    if lp is None:
        return None
    floors, limits = floors_and_limits(lp)
    price = np.abs(lp.cost[floors.penalty])
    slope = price * floors.slope
    before, places = bends(floors)
    before, places = before[price[before] > 0], places[price[before] > 0]

    # A penalty's first bend starts from the first slope. With no bend, that slope is a cost.
    is_first = np.diff(floors.penalty[before], prepend=-1) != 0
    lower = np.where(is_first, slope[before], 0.0)
    capacity = slope[before + 1] - np.where(is_first, 0.0, slope[before])
    slope[before] = slope[before + 1] = 0.0
    supply = _supply(lp, floors, slope)

    own = limits.own
    tail = np.append(np.where(limits.slope < 0, own.head, own.tail), floors.tail[before])
    head = np.append(np.where(limits.slope > 0, own.head, own.tail), floors.head[before])
    cost = np.append(limits.bound / _steepness(limits), places)
    lower = np.append(np.zeros(len(own.row)), lower)
    capacity = np.append(np.full(len(own.row), np.inf), capacity)
    bounds = whole_where_near(lower), whole_where_near(capacity)
    network = network_of((tail, head), whole_where_near(cost), bounds, supply)
    return None if network is None else DualNetwork(core, network, lp, floors, limits, before)


def _steepness(limits: HardLimits) -> Floats:
    """A limit without a slope cannot be met, and is a loop of negative cost."""
    return np.where(limits.slope == 0, 1.0, np.abs(limits.slope))


def _supply(lp: Comparisons, floors: Inequalities, slope: Floats) -> Floats:
    """Minus what a unit of each potential costs, itself and through penalties of one `slope`."""
    count = len(lp.potentials)
    nodes = np.concatenate([np.arange(count), floors.tail, floors.head])
    terms = np.concatenate([-lp.cost[lp.potentials] / lp.units, -slope, slope])
    return with_root(whole_where_near(sums_by_place(nodes, terms, count + 1, LAST_DIGITS)[:count]))
