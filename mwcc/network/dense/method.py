"""`ps`: network simplex, which on a dense network pivots on a working set of the arcs.

An optimal tree has one arc a node, so nearly all arcs of a dense network stay empty. Each round
optimises over the working set, sweeps the others with its potentials, and adds each node's most
negative ones. The tree is kept. When a sweep finds none, the flow is optimal for all arcs.

Real costs get one unit. Where that leaves a few near ties open, the working set is solved again in
full precision. Where no flow is feasible, or one unit is far too coarse, the next plan goes on
with all arcs, which finds cuts and refines.
"""

import math

import numpy as np

from ...engine import Context, Move, Settings, Solution, Stop, Strategy
from ...model import Network, Report, Status
from ...model.arrays import (
    LARGEST_WHOLE_FLOAT,
    Array,
    Floats,
    Integers,
    choice,
    dot,
    frozen,
    largest,
)
from ...model.ends import AllPairs
from ...model.network import INTEGER_RANGE
from ..conversion.in_integers import InIntegers
from ..conversion.units import Unit, fitting_unit, most_cost
from ..core.flow import Flow
from ..core.maximum_flow import completed
from ..core.tree import SpanningTree, with_tree
from ..simplex import dantzig
from ..simplex import method as on_all_arcs
from ..simplex.method import NetworkSimplex
from ..simplex.restart import UselessStart
from .amounts import Amounts
from .density import is_dense, simplest_ends
from .estimate import estimated_potentials
from .sweep_kernel import Rounding
from .ties import RESOLVED, has_tied_cycle, is_mostly_resolved, is_resolved
from .working_set import DenseFlow, WorkingSet

HEADROOM = 16
"""When costs are capped to gain digits, the cap is this many times the largest one in use."""


def build(
    problem: Network, start: Solution, settings: Settings, context: Context, *, rule: str = "block"
) -> Strategy:
    """Whoever watches the steps needs a feasible flow throughout, and so gets all arcs."""
    if choice("rule", rule, ("block", "dantzig")) == "dantzig":
        return dantzig.build(problem, start, settings, context)
    if settings.working_set and not settings.observed and is_dense(problem):
        amounts = Amounts(problem, simplest_ends(problem), context.tolerances.rounding)
        largest_cost = largest(problem.cost)
        most = min(LARGEST_WHOLE_FLOAT, INTEGER_RANGE // (4 * (problem.shape[0] + 1)))
        if amounts.is_balanced and (problem.integer_data is None or largest_cost <= most):
            return DenseSimplex(problem, start, context, amounts, largest_cost)
    return on_all_arcs.build(problem, start, settings, context)


class DenseSimplex:
    """The `Strategy` of `ps` on a dense network, whose costs are at most `largest_cost` in size."""

    def __init__(
        self,
        problem: Network,
        start: Solution,
        context: Context,
        amounts: Amounts,
        largest_cost: float,
    ) -> None:
        self._problem, self._context, self._amounts = problem, context, amounts
        self._sense = -1 if problem.maximize else 1
        self._ends, self._largest_cost = amounts.ends, largest_cost
        self._closed = problem.capacity == 0 if amounts.least_capacity == 0 else None
        start, tree = with_tree(start, problem.shape)
        try:
            self._begin(largest_cost, start.x, start.duals, tree)
        except UselessStart:
            self._begin(largest_cost, None, None)

    def advance(self) -> Move | Solution:
        if (move := self._working.dual_pivots) is not None:
            self._working.dual_pivots = None
            return move
        while (move := self._working.simplex.batch()) is None:
            self._context.limits.check()
            self._context.statistics["largest_working_set"] = len(self._working.arcs)
            if not self._working.extend() and (verdict := self._conclude()):
                return verdict
        if self._unit is not None:
            move.mu *= self._unit.size
        return move

    def repair(self, report: Report) -> bool:
        return self._unit is not None and report.feasible and self._cap_unused_costs()

    def objective(self) -> float:
        working = self._working
        if np.count_nonzero(working.flow.excess):
            return math.nan
        costs = self._problem.cost[working.arcs]
        return dot(costs, working.flow.amount) * self._amounts.size + self._problem.offset

    def snapshot(self) -> Solution:
        """A flow that is not feasible yet is completed, if that can be done in a moment."""
        arcs, flow = self._working.arcs, self._working.flow
        if flow.excess.any():
            more = self._completing_arcs(flow.excess)
            arcs, amount = np.append(arcs, more), np.append(flow.amount, np.zeros_like(more))
            flow = Flow(*self._dense.columns(arcs), amount, flow.excess, flow.potential, True)
        feasible = completed(flow)
        x = None if feasible is None else self._amounts.flows(arcs, flow, feasible)
        return Solution(x=x, duals=self._duals(self._working.simplex.potentials()))

    def _begin(
        self, cap: float, x: Array | None, duals: Array | None, tree: SpanningTree | None = None
    ) -> None:
        """Start from `x` and `duals`, if there are any, with costs beyond `cap` cut off there."""
        problem, amounts, nodes = self._problem, self._amounts, self._problem.shape[0]
        unit: Unit | None = None
        if problem.integer_data is None:
            unit = fitting_unit(problem.cost, cap, most_cost(nodes))
        scale = 1.0 if unit is None else unit.denominator / unit.numerator
        # Rounding down keeps a true reduced cost from being below the one that was priced.
        bias = 0.5 if unit is not None and unit.is_exact else 0.0
        most, cuts_off = math.ceil(cap * scale), cap < self._largest_cost
        rounding = Rounding(self._sense * scale, bias, most, unit is None, cuts_off)
        dense = DenseFlow(self._ends, problem.cost, rounding, amounts.supply, amounts.capacity)
        if duals is not None and largest(duals) <= nodes * cap:
            potential = np.rint(duals * rounding.scale).astype(np.int64)
        else:
            potential = estimated_potentials(dense, self._context.limits)
        start = None if x is None else amounts.start(x)
        earlier = None if start is None or duals is None else tree
        self._working = WorkingSet(dense, self._context, potential, start, self._closed, earlier)
        self._cold_work = 0 if earlier is None else earlier.cold_work
        self._dense, self._unit, self._cap = dense, unit, cap

    def _conclude(self) -> Solution | None:
        """The optimum, or None if the pivots start again in a finer unit."""
        working, potential = self._working, self._working.simplex.potentials()
        if np.count_nonzero(working.flow.excess):
            raise Stop(Status.NUMERICAL, "some supply is left over")
        x, duals = self._point(), self._duals(potential)
        if self._amounts.lost_small_supplies:
            raise Stop(Status.NUMERICAL, "one unit is too coarse for the small supplies")
        work = self._cold_work or self._context.limits.work
        tree = SpanningTree(self._problem.shape, frozen(working.tree()), frozen(duals.copy()), work)
        optimum = Solution(Status.OPTIMAL, x, duals, basis=tree)
        cost, unit = self._problem.cost, self._unit
        if unit is None or unit.is_exact or is_resolved(working, potential, cost, unit.size):
            return optimum
        if self._add_near_ties(len(potential)) and not has_tied_cycle(working, potential):
            return optimum
        if is_mostly_resolved(working, potential, cost, unit.size):
            small = np.flatnonzero((np.abs(cost) < RESOLVED * unit.size) | (x != 0))
            self._solve_precisely(np.union1d(working.arcs, small), x, duals)
            return optimum
        if self._cap_unused_costs():
            return None
        raise Stop(Status.NUMERICAL, "one unit is too coarse for the small costs")

    def _cap_unused_costs(self) -> bool:
        """Start again, if huge costs that the flow avoids took the digits that the others need."""
        x = self._point()
        in_use = largest(self._problem.cost[x != 0])
        if not 0 < HEADROOM**2 * in_use < self._cap:
            return False
        self._begin(HEADROOM * in_use, x, None)
        return True

    def _add_near_ties(self, nodes: int) -> bool:
        """Bring them into the working set. False if there are too many."""
        most = len(self._working.arcs) + nodes
        while self._working.extend(below=nodes):
            if len(self._working.arcs) > most:
                return False
        return True

    def _solve_precisely(self, arcs: Integers, x: Array, duals: Array) -> None:
        """Change `x` to the optimum over `arcs`, with all digits of their costs."""
        context, start = self._context, Solution(x=x[arcs], duals=duals)
        rounds = InIntegers(
            self._problem.restricted(arcs),
            start,
            context,
            lambda flow: NetworkSimplex(flow, context),
        )
        while isinstance(outcome := rounds.advance(), Move):
            context.limits.check()
        x[arcs] = outcome.x

    def _point(self) -> Array:
        working = self._working
        return self._amounts.flows(working.arcs, working.flow, working.flow.amount)

    def _duals(self, potential: Integers) -> Integers | Floats:
        potential = -potential if self._problem.maximize else potential
        return potential if self._unit is None else self._unit.value(potential)

    def _completing_arcs(self, excess: Integers) -> Integers:
        """Further arcs with which `excess` can be routed, if it can be at all."""
        ends = self._ends
        if isinstance(ends, AllPairs) and self._amounts.least_capacity == math.inf:
            sent, taken = excess[: ends.rows], -excess[ends.rows :]
            if min(sent.min(), taken.min()) >= 0:
                arcs = _north_west_corner(sent, taken)
                return np.setdiff1d(arcs, self._working.arcs)
        is_outside = np.ones(len(self._problem.cost), bool)
        is_outside[self._working.arcs] = False
        return np.flatnonzero(is_outside)


def _north_west_corner(sent: Integers, taken: Integers) -> Integers:
    """The entries of a matrix that pair off the amounts of its rows and columns in their order."""
    rows, columns = sent.cumsum(), taken.cumsum()
    marks = np.union1d(rows, columns)
    return rows.searchsorted(marks) * len(taken) + columns.searchsorted(marks)
