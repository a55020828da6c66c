"""A real-valued network as a series of integer flows, each of which brings in further digits.

This is iterative refinement in two loops. For each unit of the amounts, the costs are refined until
their remainders are harmless. Then the amounts get a finer unit, unless theirs are harmless too.
Most networks take one round, and one whose numbers span 300 digits a few dozen.
"""

from copy import copy
from dataclasses import replace

import numpy as np

from ...engine import Context, Limits, Move, Solution, Stop
from ...engine.limits import GRACE_SECONDS
from ...model import Network, Report, Status
from ...model.arrays import Array, Floats, Integers, largest
from ...model.check.certificate import is_feasible
from ...model.network import INTEGER_RANGE
from ..core.flow import MOST_ROOM, Flow
from .rounded_amounts import RoundedAmounts
from .rounded_costs import RoundedCosts


class FixedPoint:
    """The `Conversion` of a network with fractions. Unless it `routes`, its first flow keeps the
    excess of the `given` point until `prepare`."""

    def __init__(
        self, problem: Network, given: Solution, context: Context, *, routes: bool = True
    ) -> None:
        self._problem, self._tolerances = problem, context.tolerances
        self._limits = context.limits
        self._sense = -1.0 if problem.maximize else 1.0
        self._cost: Floats = self._sense * problem.cost
        self._lean: Integers | None = None
        """Once rounding has made up a ray: the way in which each arc can move without end."""
        self._tie = context.tolerances.optimality
        """Cycles that gain less than this share of their least cost are ties."""
        self._has_swept = False
        self._amounts = RoundedAmounts(problem, context.tolerances, given.x)
        self._is_routed = routes
        if routes:
            self._begin_costs(given.duals)
        else:
            self._amounts.put_off_imbalance()
            self._round_costs(given.duals)

    @property
    def flow(self) -> Flow:
        return self._amounts.flow

    @property
    def cost_unit(self) -> float:
        return self._costs.unit.size

    @property
    def flow_unit(self) -> float:
        return self._amounts.unit.size

    def prepare(self, *, feasible: bool) -> None:
        """The flow is made feasible in any case, since the cap on the costs depends on it."""
        if not self._is_routed and (self.flow.excess.any() or self._costs.is_capped):
            self._begin_costs(self.duals(self.flow.potential))
        self._is_routed = True

    def conclude(self, amount: Integers, potential: Integers) -> Solution | None:
        amounts, costs = self._amounts, self._costs
        amounts.flow.amount, amounts.flow.warm = amount, True
        costs.end_round(amounts.flow, potential, amounts.terms)
        duals = self._sense * costs.potential + 0.0
        while costs.is_harmless(amounts.flow, *amounts.has_room(), self._tie):
            if amounts.is_held_back(costs.reduced) and self._widen():
                return None
            error = amounts.error(costs.reduced)
            if amounts.is_harmless(error, costs.reduced):
                if self._sweep_for_smaller_duals():
                    return None
                return Solution(Status.OPTIMAL, amounts.optimum(costs.reduced), duals)
            amounts.refine(error)
            if not self._route_at_no_cost():
                self._begin_costs(duals)
                return None
        costs.refine(amounts.flow)
        return None

    def repair(self, report: Report, *, after_ray: bool) -> bool:
        amounts, costs = self._amounts, self._costs
        if after_ray:
            if not report.feasible:  # there was no time to balance the point, or no way
                amounts.balance(self._limits)
            return self._lean_against_rays()
        if report.feasible and costs.error():
            self._tie = self._tie if self._lean is not None else 0.0
            costs.refine(amounts.flow)
            return True
        error = amounts.error(costs.reduced)
        if error.total:
            amounts.refine(error)
            self._begin_costs(self._sense * costs.potential)
        elif not report.feasible:  # a node was excused by flow that has left it since
            self._restart(0.0)
        return error.total > 0 or not report.feasible

    def is_sliver(self, move: Move) -> bool:
        """Whether a cancellation only tidied up what rounding left on an arc."""
        if move.direction is None or self._amounts.unit.is_exact or not move.step:
            return False
        direction = np.abs(move.direction())
        moved = move.step * direction.max() * self.flow_unit
        flows = self.point(self.flow.amount)[direction > 0]
        return bool(moved <= self._tolerances.rounding * largest(flows))

    def point(self, amount: Integers) -> Floats:
        return self._amounts.point(amount)

    def feasible_point(self, amount: Integers) -> Floats:
        """One unit can exceed the tolerance of a node with little flow. What such nodes lack is
        routed in finer units, if the time allows."""
        x = self.point(amount)
        if self._amounts.unit.is_exact or is_feasible(self._problem, x, self._tolerances):
            return x
        finer = copy(self._amounts)
        finer.flow = replace(self.flow, amount=amount)
        try:
            finer.balance(Limits(max(self._limits.seconds_left(), 0.0) + GRACE_SECONDS))
        except Stop:
            return x
        return finer.point(finer.flow.amount)

    def duals(self, potential: Array) -> Floats:
        return self._sense * (self._costs.potential + self._costs.unit.value(potential)) + 0.0

    def _begin_costs(self, duals: Array | None) -> None:
        """Make the flow feasible, and round the costs anew. `duals` are a warm start."""
        self._amounts.make_feasible(self._limits)
        self._round_costs(duals)

    def _round_costs(self, duals: Array | None) -> None:
        flow = self.flow
        self._costs = RoundedCosts(self._cost, flow, self._lean)
        most = min(len(flow.excess) * largest(flow.cost), INTEGER_RANGE // 4)
        if duals is not None and largest(duals) <= most * self.cost_unit:
            flow.potential = self._costs.unit.whole(self._sense * duals, most)

    def _route_at_no_cost(self) -> bool:
        """Make the flow feasible. True if arcs of zero reduced cost did it, so it stays optimal."""
        is_tight, before = self._costs.reduced == 0, self.flow.amount.copy()
        self._amounts.route_on(is_tight, self._limits)
        self._amounts.make_feasible(self._limits)
        self.flow.graph = None
        return bool((is_tight | (self.flow.amount == before)).all())

    def _sweep_for_smaller_duals(self) -> bool:
        """Dust on a huge cost may be all that makes the duals huge. True if there is a new round
        without it, which is tried once."""
        if self._has_swept or not self._costs.dwarf_a_cost(self._costs.potential):
            return False
        self._has_swept = self._amounts.empty_dusty_arcs()
        if self._has_swept:
            self._begin_costs(None)
        return self._has_swept

    def _widen(self) -> bool:
        """Start again from this flow, with room for larger moves. False if that cannot help."""
        amounts, reach = self._amounts, 0.0
        if amounts.is_first:
            reach = amounts.wider_reach(MOST_ROOM * self.flow_unit)
        elif self._tie and self._lean is None:
            self._tie = 0.0  # only what passed for a tie can gain from a move beyond the error
        else:
            return False
        self._restart(reach)
        return True

    def _restart(self, reach: float) -> None:
        x = self.point(self.flow.amount)
        self._amounts = RoundedAmounts(self._problem, self._tolerances, x, reach)
        self._begin_costs(self._sense * self._costs.potential)

    def _lean_against_rays(self) -> bool:
        """Rounding made up a ray, so charge unbounded moves a little more. False if they are."""
        if self._lean is not None:
            return False
        problem = self._problem
        self._lean = np.isinf(problem.capacity).astype(np.int64) - np.isinf(problem.lower)
        self._cost = self._cost + self._lean * 2 * self._tolerances.rounding * np.abs(self._cost)
        self._tie = self._tolerances.optimality
        self._begin_costs(None)
        return True
