"""Cancel-and-Tighten for a network with linking rows, with the network as its pricing problem.

Idea: a phase has two parts. *Tighten*: price the linking rows into the costs with their duals, and
solve the network, which gives a lower bound. *Cancel*: add the arcs that it uses to the working
set, and optimise the residual problem restricted to that set. The flow is optimal once the network
uses no new arc or the bound meets its cost, and the network's potentials complete the duals.

Invariant: the flow meets the network's rows. The start runs the same phases with a penalty on the
linking rows until it meets those too, and every later point is feasible. Each phase adds an arc and
none leaves, so the method terminates.

Cost: a phase takes a few warm network solves, and one LP with a column for each chain of the set.

Source: the last paragraph of Section 4 in Gauthier and Desrosiers (2021) suggests the method for
LPs. Pricing by the network and restricting to its arcs are our own choices.
"""

import math
from dataclasses import replace

import numpy as np

from ..engine import Context, Move, Settings, Solution, Stop
from ..lp.form.equality import Form
from ..lp.form.projection import raise_if_infeasible, snapped
from ..lp.form.residual import LinearResidual
from ..lp.highs.model import Outcome
from ..lp.start.background import BackgroundStart
from ..lp.start.feasible import starting_residual
from ..model import LinearProgram, Report, Status
from ..model.arrays import Floats, dot, largest
from ..model.check.certificate import is_feasible
from .contracted_master import ContractedMaster
from .detection import LinkedNetwork
from .form import LinkedForm
from .tighten import Priced, Tighten

SMOOTHING = (0.3, 0.6, 0.9)
"""The network is also priced at these shares of the way from the duals to the centre. Each brings
more arcs, and so fewer phases with larger LPs."""
PENALTIES = (10.0, 1e4)
"""The prices of a shortfall to try in turn, as multiples of the highest cost or price."""


def build(
    problem: LinearProgram,
    start: Solution,
    settings: Settings,
    context: Context,
    network: LinkedNetwork,
) -> "LinkedCancelAndTighten":
    """`network` is the one in `problem`."""
    search = BackgroundStart(problem, start, context)
    linked = LinkedCancelAndTighten(LinkedForm(problem, network, settings), settings, context)
    try:
        with context.limits.grace():
            linked.find_start(start)
    except Stop as stop:
        if stop.solution.status is not Status.INFEASIBLE:
            latest = linked.snapshot()
            x = search.point() if latest.x is None else latest.x
            stop.solution = replace(stop.solution, x=x, duals=latest.duals)
        raise
    finally:
        search.cancel()
    return linked


class LinkedCancelAndTighten:
    """After `find_start`, each `advance` is one phase."""

    def __init__(self, form: LinkedForm, settings: Settings, context: Context) -> None:
        self._form, self._context, self._tolerances = form, context, context.tolerances
        self._settings, self._phases = settings, 0
        self._tighten = Tighten(form, context)
        self._restricted: ContractedMaster
        self._residual: LinearResidual | None = None
        """The feasible point in the form of the other LP methods, which keeps it clean."""
        self._is_solved = False
        """Whether the restricted problem's prices belong to the present flow and the true costs."""

    def find_start(self, start: Solution) -> None:
        """Seed the working set and find a feasible flow, or raise `Stop` with a Farkas ray."""
        form, context = self._form, self._context
        flow = None
        if start.x is not None and self._is_worth_keeping(start.x, start.duals):
            self._residual = starting_residual(form.problem, start, self._settings, context)
            flow = form.flow(self._residual.point())
        goal = math.inf if flow is None else self._goal(flow)
        answers = self._tighten.ascend(self._first_pricing(start.duals), goal)
        self._restricted = ContractedMaster(
            form, self._network_flow(answers) if flow is None else flow, context
        )
        for priced in answers:
            self._restricted.admit(priced.flow)
        if flow is None:
            self._meet_linking_rows()
            x = form.point(self._restricted.flow)
            self._residual = starting_residual(form.problem, Solution(x=x), self._settings, context)
            self._follow_residual(x)

    def advance(self) -> Move | Solution:
        restricted = self._restricted
        priced = self._tighten.price(restricted.prices) if self._is_solved else self._best()
        if self._is_solved and not restricted.newcomers(priced.flow).any():
            return self._optimum(priced)
        if self._best().bound >= self._goal(restricted.flow):
            return self._optimum(self._best())
        self._context.limits.permit_step()
        restricted.admit(priced.flow)
        if self._is_solved:
            self._admit_smoothed(priced)
        return self._cancel(priced)

    def repair(self, report: Report) -> bool:
        return False

    def objective(self) -> float:
        return self._point().objective()

    def snapshot(self) -> Solution:
        best = self._tighten.best
        duals = None if best is None else self._form.user_duals(best.prices, best.potentials)
        return Solution(x=None if self._residual is None else self._residual.point(), duals=duals)

    def _is_worth_keeping(self, x: Floats, duals: Floats | None) -> bool:
        """With earlier prices, the network finds a good point far sooner than a projection."""
        if duals is None or self._settings.observed:
            return True
        return is_feasible(self._form.problem, x, self._tolerances)

    def _first_pricing(self, duals: Floats | None) -> Priced:
        """Also finds out whether the network alone has a feasible flow."""
        form, tighten = self._form, self._tighten
        no_prices = np.zeros(len(form.link_lower))
        priced = tighten.price(no_prices if duals is None else form.prices(duals))
        if not (cuts := tighten.network.cuts()):
            return priced
        tighten.best = None
        self._raise_if_infeasible(no_prices, np.sum(cuts, axis=0))
        tighten.network.forgive_shortfall()
        return tighten.price(priced.prices)

    def _network_flow(self, answers: list[Priced]) -> Floats:
        """A flow that meets the network's rows: the last of `answers`, unless that is unbounded."""
        form, last = self._form, answers[-1]
        flow = last.flow if last.bound > -math.inf else self._tighten.network.solve(None)[0]
        return snapped(flow, form.lower, form.upper, np.full(len(flow), self._tolerances.rounding))

    def _meet_linking_rows(self) -> None:
        """Drive the shortfall to zero at each penalty in turn, and at last without the costs."""
        form, restricted = self._form, self._restricted
        if not form.shortfall(restricted.flow, self._tolerances.zero).any():
            return
        highest = max(largest(form.cost), largest(self._best().prices), 1.0)
        for factor, penalty in [*((1.0, highest * each) for each in PENALTIES), (0.0, 1.0)]:
            while restricted.optimise(factor, penalty) is Outcome.OPTIMAL:
                if not form.shortfall(restricted.flow, self._tolerances.zero).any():
                    self._is_solved = factor == 1
                    return
                priced = self._tighten.price(restricted.prices, with_costs=factor == 1)
                is_stuck = not restricted.newcomers(priced.flow).any()
                if not factor and (is_stuck or priced.bound > 0):
                    self._raise_if_infeasible(priced.prices, priced.potentials)
                if is_stuck:
                    break
                restricted.admit(priced.flow)
                if factor:
                    self._admit_smoothed(priced)
        raise Stop(Status.NUMERICAL, "the linking rows can be neither met nor refuted")

    def _admit_smoothed(self, priced: Priced) -> None:
        centre = self._best()
        if centre is priced:
            return
        for share in SMOOTHING:
            prices = share * centre.prices + (1 - share) * priced.prices
            self._restricted.admit(self._tighten.price(prices).flow)

    def _cancel(self, priced: Priced) -> Move | Solution:
        """Move to the optimum of the restricted problem. `priced` brought its newest arcs."""
        form, restricted, residual = self._form, self._restricted, self._point()
        before, mu = residual.point(), self._mean_cost(priced)
        outcome = restricted.optimise()
        if outcome is Outcome.UNBOUNDED and restricted.ray is not None:
            ray = residual.user_ray(residual.form.extend(form.point(restricted.ray)))
            return Solution(Status.UNBOUNDED, before, ray=ray)
        if outcome is not Outcome.OPTIMAL:
            raise Stop(Status.NUMERICAL, "HiGHS could not solve the restricted problem")
        self._is_solved = True
        x = form.point(restricted.flow)
        residual.move_to(np.clip(residual.form.extend(x), residual.form.lower, residual.form.upper))
        self._follow_residual(x)
        change = residual.point() - before
        size = int(np.count_nonzero(change))
        extras = {"working_set": int(restricted.is_member.sum())}
        step, points = 1.0 if size else 0.0, (before, residual.point())
        self._phases += 1
        return Move(
            mu,
            step,
            size,
            self._phases - 1,
            direction=lambda: change,
            extras=extras,
            points=points,
            duals=lambda: form.user_duals(priced.prices, priced.potentials),
        )

    def _mean_cost(self, priced: Priced) -> float:
        """Of the cycles that lead from the flow to that of `priced`, at the priced costs."""
        form, change = self._form, priced.flow - self._restricted.flow
        gain = dot(form.priced_costs(priced.prices), change)
        return form.user_cost(min(gain, 0.0) / (np.abs(change).sum() or 1.0))

    def _follow_residual(self, x: Floats) -> None:
        """Take over the changes, if any, that ridding `x` of its rounding error has made."""
        if ((cleaned := self._point().point()) != x).any():
            flow = self._form.flow(cleaned)
            self._restricted.admit(flow)
            self._restricted.flow = flow

    def _optimum(self, priced: Priced) -> Solution:
        residual, duals = self._point(), self._form.user_duals(priced.prices, priced.potentials)
        return Solution(
            Status.OPTIMAL, residual.point(), residual.user_duals(residual.form.own_duals(duals))
        )

    def _goal(self, flow: Floats) -> float:
        """The bound that proves `flow` optimal."""
        terms = dot(np.abs(self._form.cost), np.abs(flow))
        return self._form.objective(flow) - self._tolerances.zero * terms

    def _raise_if_infeasible(self, prices: Floats, potentials: Floats) -> None:
        plain = Form(self._form.problem)
        ray = self._form.farkas_ray(prices, potentials) / plain.row_scale
        raise_if_infeasible(plain, ray, self._tolerances, clearly=True)

    def _best(self) -> Priced:
        assert self._tighten.best is not None
        return self._tighten.best

    def _point(self) -> LinearResidual:
        assert self._residual is not None
        return self._residual
