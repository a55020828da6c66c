"""An LP that is the dual of a network: its variables are the optimal potentials.

A potential's cost is its node's demand. A hard limit d ≤ b is an arc of cost b with no capacity.
A bend of a penalty at d = b is an arc of cost b, whose capacity is the change of the slope there,
so that the flows on a penalty's arcs add up to its slope at the optimum. The flows are the LP's
duals. A negative cycle of hard limits proves the LP infeasible, and a violated cut is a ray.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..model import LinearProgram, Network, Solution, Status
from ..model.arrays import Array, Floats, Integers
from ..model.fields import sense_of
from .comparisons import NONE, Comparisons, Inequalities, comparisons
from .numbers import (
    LAST_DIGITS,
    MISMATCH,
    described,
    network_of,
    sum_of,
    sums_by_place,
    whole_where_near,
    with_root,
)
from .penalties import HardLimits, bends, floors_and_limits


@dataclass(frozen=True)
class DualNetwork:
    """A `Dualization` of an LP. The network's arcs are the hard limits and then the bends."""

    original: LinearProgram
    problem: Network
    comparisons: Comparisons
    floors: Inequalities
    limits: HardLimits
    bends: Integers
    """The floor that ends at each bend."""

    swaps_primal_and_dual = True

    @property
    def description(self) -> str:
        return f"the dual of {described(self.problem)}"

    def presolve(self, start: Solution) -> Solution:
        return Solution()

    def postsolve(self, solution: Solution) -> Solution:
        flow, potentials, ray = solution.x, solution.duals, solution.ray
        if ray is not None and solution.status is Status.INFEASIBLE:
            return Solution(Status.UNBOUNDED, ray=self.direction(ray))
        if ray is not None:
            no_floors = np.zeros(len(self.floors.row))
            return Solution(Status.INFEASIBLE, ray=self._multipliers(ray, no_floors))
        x = None if potentials is None else self._point(potentials)
        return replace(solution, x=x, duals=None if flow is None else self._duals(flow))

    def without_costs(self) -> Network:
        """The network of the LP's feasibility problem: the hard limits, and no supply."""
        hard, network = slice(len(self.limits.slope)), self.problem
        no_supply = np.zeros(network.shape[0])
        return Network(network.tail[hard], network.head[hard], network.cost[hard], supply=no_supply)

    def _point(self, potentials: Array) -> Floats:
        """Each penalty rests on its highest floor."""
        original, levels = self.original, self._levels(potentials)
        return self._variables(
            levels, self.floors.bound, original.row_lower, (original.lower, original.upper)
        )

    def direction(self, cut: Array) -> Floats:
        lower, upper = (
            np.where(np.isinf(each), each, 0.0)
            for each in (self.original.lower, self.original.upper)
        )
        levels, sides = (cut - cut[-1]).astype(np.float64), np.zeros(self.original.shape[0])
        return self._variables(levels, np.zeros(len(self.floors.bound)), sides, (lower, upper))

    def _duals(self, flow: Array) -> Floats:
        original, (rows, columns, entries) = self.original, self.comparisons.slacks
        multipliers = self._multipliers(flow, self._floor_multipliers(flow))
        prices = sense_of(original) * original.c[columns] / entries
        multipliers[rows] = sum_of(multipliers[rows], prices, MISMATCH)
        return sense_of(original) * multipliers

    def _levels(self, potentials: Array) -> Floats:
        """The potentials above the root's. That subtraction loses the last digits of a small level,
        so one that is within them of a bound or a data point is put on it."""
        levels, network = (potentials - potentials[-1]).astype(np.float64), self.problem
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
            x[columns] = sum_of(sides, -(self.original.A @ x))[rows] / entries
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
        """Of the LP's rows, for the flow on the hard limits and the floors' own multipliers."""
        limits, floors = self.limits, self.floors
        of_limits = flow[: len(limits.slope)] / _steepness(limits)
        of_floors = np.append(of_floors, 0.0)  # the last place is NONE's
        np.add.at(of_floors, limits.floor, of_limits)
        rows = np.append(limits.own.row, floors.row)
        terms = np.append(of_limits * limits.own.row_dual, of_floors[:-1] * floors.row_dual)
        return sums_by_place(
            rows[rows != NONE], terms[rows != NONE], self.original.shape[0], MISMATCH
        )


def dual_network(original: LinearProgram) -> DualNetwork | None:
    """The network whose dual `original` is, if there is one."""
    lp = comparisons(original)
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
    return None if network is None else DualNetwork(original, network, lp, floors, limits, before)


def _steepness(limits: HardLimits) -> Floats:
    """A limit without a slope cannot be met, and is a loop of negative cost."""
    return np.where(limits.slope == 0, 1.0, np.abs(limits.slope))


def _supply(lp: Comparisons, floors: Inequalities, slope: Floats) -> Floats:
    """Minus what a unit of each potential costs, itself and through penalties of one `slope`."""
    count = len(lp.potentials)
    nodes = np.concatenate([np.arange(count), floors.tail, floors.head])
    terms = np.concatenate([-lp.cost[lp.potentials] / lp.units, -slope, slope])
    return with_root(whole_where_near(sums_by_place(nodes, terms, count + 1, LAST_DIGITS)[:count]))
