"""A real-valued network as a `Flow`: the change from a point, in fixed-point numbers.

Short decimals get a power of ten as their unit, in which they are exact, so that 0.1 + 0.2 is 0.3.
Other numbers get the finest power of two that 64 bits allow. Each later round is a step of
iterative refinement: it starts from the last answer, with its reduced costs as costs, and fits the
units to the error that is left.
"""

import math
import sys
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...engine import Limits, Move, Request, Stop
from ...engine.limits import GRACE_SECONDS
from ...model import Network, Report, Result, Status, check_certificate
from ...model.arrays import BLOCK, Array, Floats, Integers, compact, largest
from ...model.certificate import is_feasible
from ...model.network import GLANCE, INTEGER_RANGE
from ..core.compilation import NODE
from ..core.dijkstra import smallest_potentials
from ..core.flow import MOST_ROOM, Flow
from ..core.maximum_flow import route

MOST_DECIMALS = 12
DECIMAL_RANGE = 2**44
"""Beyond this, the test for a short decimal would pass any float."""
LAST_DIGITS = 4 * sys.float_info.epsilon
COST_RANGE = 2**48
STAND_IN = 2.0**24
"""Room this many times the usual is taken, for a start, to stand for infinity."""
SAFETY = 0.1
GRAIN = 32
"""A flow that ends within this many units of zero is what rounding to fixed point left over."""


class Unit(NamedTuple):
    """One unit is `numerator / denominator`; keeping the two apart makes decimals exact."""

    numerator: float
    denominator: float
    is_exact: bool

    def rounded(self, values: Floats, most: int) -> Integers:
        reach = most * self.size
        units = np.clip(values, -2 * reach, 2 * reach)
        units /= self.numerator
        units *= self.denominator
        return np.clip(np.rint(units, out=units), -most, most, out=units).astype(np.int64)

    def value(self, units: Array) -> Floats:
        return units * self.numerator / self.denominator

    @property
    def size(self) -> float:
        return self.numerator / self.denominator


def fitting_unit(values: Floats, scale: float, most: int) -> Unit:
    """A unit in which `scale` is at most `most` units, exact for `values` if they allow it."""
    tiny = sys.float_info.min
    finest = 2.0 ** math.ceil(math.log2(max(scale / most, tiny))) if scale > 0 else 1.0
    # What is whole with few decimals is whole with the most, so one test rules out most arrays.
    for value in values[:GLANCE].tolist():
        if value:
            allowed = math.floor(math.log10(DECIMAL_RANGE) - math.log10(abs(value))) + 1
            if not _is_nearly_whole(value * 10.0 ** min(allowed, MOST_DECIMALS)):
                return Unit(finest, 1.0, False)
    size = largest(values)
    for decimals in range(MOST_DECIMALS + 1):
        power = 10.0**decimals
        if 1 / power < finest or size * power > DECIMAL_RANGE:
            break
        blocks = (values[start : start + BLOCK] for start in range(0, len(values), BLOCK))
        if all(_are_whole(block * power) for block in blocks):
            return Unit(1.0, power, True)
    return Unit(finest, 1.0, False)


def most_cost(nodes: int) -> int:
    """The most units that a cost may have."""
    return min(COST_RANGE, INTEGER_RANGE // (4 * (nodes + 1)))


def _is_nearly_whole(value: float) -> bool:
    return abs(math.remainder(value, 1)) <= 2 * LAST_DIGITS * abs(value)


def _are_whole(values: Floats) -> bool:
    return bool((np.abs(values - np.rint(values)) <= LAST_DIGITS * np.abs(values)).all())


def _as_floats(bounds: Array) -> Floats:
    """Without a copy where none is needed."""
    return np.broadcast_to(compact(bounds).astype(np.float64, copy=False), bounds.shape)


class FixedPoint:
    """The `Conversion` of a network with fractions."""

    def __init__(self, problem: Network, request: Request) -> None:
        self._problem, self._request, self._tolerances = problem, request, request.tolerances
        self._sense = -1.0 if problem.maximize else 1.0
        self._cost: Floats = self._sense * problem.cost
        self._lower = _as_floats(problem.lower)
        self._upper = _as_floats(problem.capacity)
        nodes, arcs = problem.shape
        start = np.zeros(arcs) if request.start is None else request.start
        self._x = np.clip(start, self._lower, self._upper)
        self._potential = np.zeros(nodes)
        if request.start_duals is not None and largest(request.start_duals) <= nodes * largest(
            self._cost
        ):
            self._potential = self._sense * request.start_duals
        self._warm = request.start is not None
        self._reach: float | None = None
        """The most that an arc should have to move in this round, once that is known."""
        self._wary_of_rays = False
        self._prepared = False

    def prepare(self, *, feasible: bool) -> None:
        """Build `flow`. It is always made feasible, since the costs' unit depends on it."""
        if not self._prepared:
            self._round_flows()
            self._route()
            self._round_costs()
        self._prepared = True

    def refine(self, x: Array, duals: Array | None, report: Report, *, spurious_ray: bool) -> None:
        """Set up a round that starts at `x` and corrects what `report` found."""
        if spurious_ray and report.feasible:
            self._wary_of_rays = True
        elif duals is not None:
            self._potential = self._sense * self._proven
        self._x, self._warm, self._prepared = x, True, False
        if not report.feasible:
            self._reach = float(np.abs(self._imbalance()[0]).sum())
            return
        reduced = self._reduced_costs()
        rooms = np.where(reduced < 0, self._upper - x, x - self._lower)[reduced != 0]
        self._reach = max(largest(rooms[np.isfinite(rooms)]), largest(x))
        if np.isinf(rooms).any() and largest(self.flow.amount - self._origin) > MOST_ROOM / 2:
            self._reach *= STAND_IN

    @property
    def cost_unit(self) -> float:
        return self._cost_unit.size

    @property
    def flow_unit(self) -> float:
        return self._flow_unit.size

    def is_sliver(self, move: Move) -> bool:
        """Whether a cancellation only tidied up what rounding left on an arc."""
        if move.direction is None or self._flow_unit.is_exact or not move.step:
            return False
        direction = np.abs(move.direction())
        moved = move.step * direction.max() * self.flow_unit
        return bool(
            moved
            <= self._tolerances.rounding * largest(self.point(self.flow.amount)[direction > 0])
        )

    def point(self, amount: Integers) -> Floats:
        moved = np.flatnonzero(amount != self._origin)
        amount, lower, upper = amount[moved], self._lower[moved], self._upper[moved]
        change = self._flow_unit.value(amount - self._origin[moved])
        values = self._x[moved] + change
        grain = 0.0 if self._flow_unit.is_exact else GRAIN * self.flow_unit
        values[np.abs(values) <= np.maximum(self._tolerances.rounding * np.abs(change), grain)] = 0
        values = np.where((amount == 0) & self._true_floor[moved], lower, values)
        is_full = (amount == self.flow.capacity[moved]) & self._true_ceiling[moved]
        x = self._x.copy()
        x[moved] = np.clip(np.where(is_full, upper, values), lower, upper)
        return x

    def balanced(self, x: Floats) -> Floats:
        """One unit can exceed the tolerance of a node with little flow. What such nodes lack is
        routed in finer units, if the time allows."""
        if self._flow_unit.is_exact or is_feasible(self._problem, x, self._tolerances):
            return x
        limits = Limits(max(self._request.limits.seconds_left(), 0.0) + GRACE_SECONDS)
        finer = FixedPoint(self._problem, replace(self._request, start=x, limits=limits))
        finer._reach = float(np.abs(finer._imbalance()[0]).sum())
        finer._round_flows()
        try:
            finer._route()
        except Stop:
            return x
        return finer.point(finer.flow.amount)

    def duals(self, potential: Array) -> Floats:
        return self._sense * (self._potential + self._cost_unit.value(potential)) + 0.0

    def optimal_duals(self, amount: Integers, potential: Integers) -> Floats:
        self.flow.amount = amount
        self._proven = self.duals(smallest_potentials(self.flow, potential))
        return self._proven

    def _imbalance(self) -> tuple[Floats, Floats]:
        """What each node has still to send, beyond rounding, and the size of its terms."""
        problem, nodes = self._problem, self._problem.shape[0]
        used = np.flatnonzero(self._x != 0)
        tail, head = problem.ends.of(used)
        x = np.where(tail == head, 0.0, self._x[used])
        supply = problem.supply.astype(np.float64)
        excess = supply - np.bincount(tail, x, nodes) + np.bincount(head, x, nodes)
        terms = np.abs(supply) + sum(np.bincount(end, np.abs(x), nodes) for end in (tail, head))
        return np.where(np.abs(excess) <= self._tolerances.rounding * terms, 0.0, excess), terms

    def _round_flows(self) -> None:
        problem = self._problem
        excess, self._terms = self._imbalance()
        above, below = self._upper - self._x, self._x - self._lower
        rooms = np.concatenate([above, below])
        rooms = rooms[(rooms > 0) & np.isfinite(rooms)]
        total = float(np.abs(excess).sum())
        if self._reach is None:
            usual = max(total, float(np.quantile(rooms, 0.1)) if len(rooms) and not total else 0.0)
            self._reach = largest(rooms[rooms <= STAND_IN * usual])
        scale = max(total, self._reach)
        unit = fitting_unit(
            np.concatenate([excess, rooms[rooms <= 16 * scale]]), scale, INTEGER_RANGE // 8
        )
        self._flow_unit = unit
        self._origin, ahead = unit.rounded(below, MOST_ROOM), unit.rounded(above, MOST_ROOM)
        self._true_floor, self._true_ceiling = self._origin < MOST_ROOM, ahead < MOST_ROOM
        self.flow = Flow(
            problem.tail.astype(NODE),
            problem.head.astype(NODE),
            np.zeros(0, np.int64),
            self._origin + ahead,
            self._origin.copy(),
            unit.rounded(excess, INTEGER_RANGE),
            np.zeros(len(excess), np.int64),
            self._warm,
        )

    def _route(self) -> None:
        """Make the flow feasible, letting each node keep what lies within its tolerance."""
        flow, limits = self.flow, self._request.limits
        cuts = route(flow, limits)
        if not cuts:
            return
        nodes, arcs = self._problem.shape
        moved = np.abs(self._flow_unit.value(flow.amount - self._origin))
        terms = self._terms + sum(np.bincount(end, moved, nodes) for end in (flow.tail, flow.head))
        degree = sum(np.bincount(end, minlength=nodes) for end in (flow.tail, flow.head))
        grain = 0 if self._flow_unit.is_exact else 1 + degree
        for share in (self._tolerances.rounding, SAFETY * self._tolerances.feasibility):
            kept = self._flow_unit.rounded(share * terms, MOST_ROOM // (nodes + 1)) + grain
            lenient = Flow(
                np.concatenate([flow.tail, np.arange(nodes, dtype=NODE)]),
                np.concatenate([flow.head, np.full(nodes, nodes, NODE)]),
                flow.cost,
                np.concatenate([flow.capacity, 2 * kept]),
                np.concatenate([flow.amount, kept]),
                np.append(flow.excess, -flow.excess.sum()),
                flow.potential,
                flow.warm,
            )
            remaining = route(lenient, limits)
            if not remaining:
                flow.amount, flow.excess[:] = lenient.amount[:arcs], 0
                return
        for cut in [*(cut[:nodes] for cut in remaining if not cut[nodes]), *cuts]:
            claim = Result(status=Status.INFEASIBLE, ray=cut.astype(np.float64))
            if check_certificate(self._problem, claim, self._tolerances):
                raise Stop(Status.INFEASIBLE, ray=claim.ray)
        raise Stop(Status.NUMERICAL, "the network is infeasible by no more than rounding")

    def _reduced_costs(self) -> Floats:
        if not self._potential.any():
            return self._cost
        leaves, enters = self._potential[self._problem.tail], self._potential[self._problem.head]
        reduced = self._cost - (leaves - enters)
        terms = np.abs(self._cost) + (np.abs(leaves) + np.abs(enters)) * (
            self._problem.tail != self._problem.head
        )
        return np.where(np.abs(reduced) <= SAFETY * self._tolerances.rounding * terms, 0.0, reduced)

    def _round_costs(self) -> None:
        """An arc dearer than n times the worst reduced cost is in no negative cycle, so its cost
        can be capped there and the digits spent on the others."""
        flow, nodes = self.flow, self._problem.shape[0]
        reduced = self._reduced_costs()
        can_gain = np.where(reduced < 0, flow.amount < flow.capacity, flow.amount > 0)
        scale = min(largest(reduced), 2 * (nodes + 1) * largest(reduced[can_gain]))
        most = most_cost(nodes)
        self._cost_unit = unit = fitting_unit(reduced[np.abs(reduced) <= scale], scale, most)
        flow.cost = unit.rounded(np.clip(reduced, -scale, scale), most)
        if self._wary_of_rays:  # rounding made up a ray, so charge endless moves a little more
            lean = np.isinf(self._upper).astype(np.int64) - np.isinf(self._lower)
            flow.cost += lean * (
                1 + unit.rounded(2 * self._tolerances.rounding * np.abs(self._cost), most)
            )
