"""The primal simplex on an LP with at most two entries a column: a network with gains.

Idea: each column is an arc that multiplies its flow. A basis then needs no factorisation, since it
is a forest whose trees each end in a slack or a loop, and a pivot walks two paths of it (`pivots`).
Artificial columns at a penalty make up the start. Only if one stays are they minimised alone, which
ends in a feasible basis or a Farkas ray. An earlier optimum gives a better start (`restart`).

Invariant: the point meets the rows with its artificial columns, and is feasible once those are
zero. After a long run of degenerate pivots Bland's rule takes over, so the method terminates.

Cost: a pivot takes time in proportion to its two paths and the rows below them, and to a block of
√n columns for pricing. A few pivots a row are usual.

Source: chapter 15 of Ahuja, Magnanti and Orlin, Network Flows (1993).
"""

import math
from collections.abc import Iterator
from itertools import chain
from time import perf_counter

import numpy as np

from ....engine import Context, Move, Settings, Solution, Stop
from ....engine.limits import GRACE_SECONDS, WORK_BETWEEN_CHECKS
from ....model import LinearProgram, Report, Status
from ....model.arrays import LARGEST_INTEGER, Array, Floats, largest
from ...form.equality import Form
from ...form.projection import project, raise_if_infeasible, raise_if_out_of_reach, snapped
from ...form.residual import LinearResidual
from .columns import merit_order, missed, open_artificial, shuffled_columns
from .pivots import Simplex
from .restart import Restart, forest_of

PENALTY = 30.0
"""Times the largest cost. With less, the artificial columns more often have to be minimised."""
CANDIDATES, SMALLEST_BLOCK = 16, 10
"""Columns that pricing keeps from one block for the next. More save few pivots."""
LEAST_GAINS = (1e-12, 1e-16, 0.0)
"""Reduced costs that count as zero, beside a typical cost. The checker may ask for the next."""


def build(
    problem: LinearProgram, start: Solution, settings: Settings, context: Context
) -> "GainsSimplex":
    form = Form(problem, settings)
    if start.duals is None:  # the dual simplex would see it at once
        raise_if_out_of_reach(form, context.tolerances)
    return GainsSimplex(form, start, settings, context)


class GainsSimplex:
    """The `Strategy`. Each move is a batch of pivots."""

    def __init__(self, form: Form, start: Solution, settings: Settings, context: Context) -> None:
        self._form, self._settings, self._context = form, settings, context
        self._columns, self._order = shuffled_columns(form)
        self._cost, self._artificial = form.cost[self._order], self._columns.x[form.size :]
        self._cold_work = 0
        """That of the cold solve from which this one descends, if it does."""
        self._is_closed = False
        """Whether the artificial columns are fixed at zero."""
        self._steps = self._all_steps()
        if start.x is None or start.duals is None or settings.observed:
            self._begin_with_penalty(start)
        elif not self._restart(start):
            self._begin_with_penalty(Solution())
        if settings.observed:
            with context.limits.grace():
                for _ in self._feasible_basis():
                    context.limits.check()

    def advance(self) -> Move | Solution:
        return next(self._steps)

    def repair(self, report: Report) -> bool:
        if self._least_gains:
            self._simplex.least_gain = self._least_gains.pop(0)
            return True
        return False

    def objective(self) -> float:
        return self._form.objective(self._z()) if self._is_feasible() else math.nan

    def snapshot(self) -> Solution:
        """A point that is not feasible yet is made so, if that can be done in a moment."""
        duals, deadline = self._simplex.duals(), perf_counter() + GRACE_SECONDS
        try:
            with self._context.limits.grace():
                for _ in () if self._is_feasible() else self._feasible_basis():
                    if perf_counter() > deadline:
                        return Solution(duals=self._form.user_duals(duals))
                x = self._residual().point()
        except Stop:
            x = None
        return Solution(x=x, duals=self._form.user_duals(duals))

    def solve_again(self, costs: Floats) -> Solution:
        """The verdict for other costs of the variables, from the present basis."""
        form = self._form
        scaled = form.sense * costs * form.scale[: form.variables] / form.cost_scale
        form.cost[: form.variables] = scaled
        self._cost = form.cost[self._order]
        self._weigh(self._cost, 0.0 if self._is_closed else self._penalty())
        self._steps = self._all_steps()
        while isinstance(outcome := self.advance(), Move):
            self._context.limits.check()
        return outcome

    def _begin_with_penalty(self, start: Solution) -> None:
        z = self._place(start.x)
        open_artificial(self._columns, missed(self._form, z, self._context.tolerances))
        self._begin_basis()
        if start.x is not None:
            self._install_basis(start.duals)
        self._weigh(self._cost, self._penalty())
        if start.x is None:
            self._simplex.try_columns(np.tile(merit_order(self._columns, self._cost), 2))

    def _restart(self, start: Solution) -> bool:
        """From an earlier optimum. False if it is of no use."""
        self._place(start.x)
        self._begin_basis()
        simplex = self._simplex
        restart = Restart(self._form, self._columns, self._order, simplex, self._context)
        if not restart.reaches_feasible_basis(start, self._penalty()):
            return False
        self._is_closed, self._cold_work = True, restart.cold_work
        if simplex.pivots:
            dual_pivots = Move(0.0, 1.0, simplex.cycle_columns, iterations=simplex.pivots)
            self._steps = chain([dual_pivots], self._steps)
        return True

    def _place(self, x: Array | None) -> Floats:
        """Puts the columns at the user's `x`, as far as their bounds allow, and returns that z."""
        form, rounding = self._form, self._context.tolerances.rounding
        z = np.zeros(form.size) if x is None else form.extend(x)
        z = snapped(z, form.lower, form.upper, rounding * np.abs(z))
        self._columns.x[: form.size] = z[self._order]
        return z

    def _begin_basis(self) -> None:
        """Of artificial columns."""
        block = max(math.isqrt(self._form.size), SMALLEST_BLOCK)
        self._simplex = Simplex(self._columns, self._form.rows, block, CANDIDATES)
        self._least_gains = list(LEAST_GAINS)
        self._simplex.least_gain = self._least_gains.pop(0)

    def _penalty(self) -> float:
        return PENALTY * (largest(self._cost) or 1.0)

    def _all_steps(self) -> Iterator[Move | Solution]:
        """It is resumed after a verdict only if that was rejected."""
        yield from self._pivots()
        if not (self._is_closed or (self._is_feasible() and self._simplex.unbounded_column < 0)):
            yield from self._feasible_basis()
        while True:
            self._simplex.reprice()
            yield from self._pivots()
            if not (self._is_closed or self._is_feasible()):
                yield from self._feasible_basis()
            else:
                yield self._verdict()

    def _pivots(self, *, is_limited: bool = True) -> Iterator[Move]:
        """To an optimum or a ray, for the present costs."""
        simplex, limits, is_done = self._simplex, self._context.limits, False
        while not is_done:
            before = simplex.pivots, simplex.degenerate, simplex.cycle_columns
            simplex.steepest = 0.0
            most = limits.steps_allowed() if is_limited else LARGEST_INTEGER
            is_done = simplex.pivot_many(most, WORK_BETWEEN_CHECKS)
            if pivots := simplex.pivots - before[0]:
                self._context.statistics["degenerate_steps"] += simplex.degenerate - before[1]
                mu = simplex.steepest * self._form.cost_scale
                yield Move(mu, 1.0, simplex.cycle_columns - before[2], iterations=pivots)
            elif not is_done and is_limited:
                limits.permit_step()

    def _feasible_basis(self) -> Iterator[Move]:
        """Minimises the artificial columns, and then closes them. Raises `Stop` with a ray."""
        self._weigh(np.zeros(self._form.size), 1.0)
        yield from self._pivots(is_limited=False)
        self._correct()
        if not self._is_feasible():
            tolerances = self._context.tolerances
            raise_if_infeasible(self._form, self._simplex.duals(), tolerances, clearly=False)
        self._artificial[:] = self._columns.upper[self._form.size :] = 0.0
        self._is_closed = True
        self._weigh(self._cost, 0.0)

    def _verdict(self) -> Solution:
        simplex, residual = self._simplex, self._residual()
        if simplex.unbounded_column >= 0:
            ray = residual.user_ray(self._unshuffled(simplex.ray()))
            return Solution(Status.UNBOUNDED, residual.point(), ray=ray)
        duals = residual.user_duals(simplex.duals())
        forest = forest_of(simplex, self._order, self._cold_work or simplex.work)
        return Solution(Status.OPTIMAL, residual.point(), duals, basis=forest)

    def _install_basis(self, duals: Floats | None) -> None:
        """The columns between their bounds, and then those that earlier `duals` price at zero."""
        form, z = self._form, self._z()
        is_free = (form.lower < z) & (z < form.upper)
        self._simplex.install(np.flatnonzero(is_free[self._order]))
        if duals is not None:
            own = form.own_duals(duals)
            noise = self._context.tolerances.optimality * form.cost_terms(own)
            is_tight = (np.abs(form.reduced_costs(own)) <= noise) & ~is_free
            self._simplex.install(np.flatnonzero(is_tight[self._order]))

    def _weigh(self, cost: Floats, penalty: float) -> None:
        self._columns.cost[: len(cost)], self._columns.cost[len(cost) :] = cost, penalty
        self._simplex.reprice()

    def _is_feasible(self) -> bool:
        """Whether the artificial columns hold no more than dust."""
        left = largest(self._artificial)
        return not left or left <= self._context.tolerances.rounding * largest(self._columns.x)

    def _correct(self) -> None:
        """Takes out the error that the steps have left in the rows."""
        form, columns = self._form, self._columns
        miss = form.rhs - form.matrix @ self._z() - columns.in_first[form.size :] * self._artificial
        self._simplex.correct(np.append(miss, 0.0))
        noise = self._context.tolerances.rounding * np.abs(columns.x)
        columns.x[:] = snapped(columns.x, columns.lower, columns.upper, noise)

    def _residual(self) -> LinearResidual:
        self._correct()
        z = project(self._form, self._z(), self._context)
        self._form.require_big_bounds(z)
        return LinearResidual(self._form, z, np.zeros(0), self._settings, self._context)

    def _z(self) -> Floats:
        return self._unshuffled(self._columns.x)

    def _unshuffled(self, values: Floats) -> Floats:
        z = np.empty(self._form.size)
        z[self._order] = values[: self._form.size]
        return z
