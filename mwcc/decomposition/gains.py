"""Cancel-and-Tighten for a network with gains and a few linking rows, such as an emissions cap.

Idea: *Tighten*: price the linking rows into the costs, and solve the network from its last basis.
That flow differs from the present one by negative cycles, and gives a lower bound. *Cancel*: move
to the best mixture of all such flows that meets the linking rows. That master LP has a row for each
link, and its duals are the next prices. The network's own duals complete the proof.

Invariant: a mixture of flows meets the network's rows. The start runs the same phases with a
penalty on the linking rows, and at last without the costs, until it meets those too.

Cost: a phase takes one warm solve of the network. The optimum need not be a vertex.

Source: the decomposition of Dantzig and Wolfe (1960).
"""

import math
from typing import NoReturn

import numpy as np
from scipy import sparse

from ..engine import Context, Move, Settings, Solution, Stop
from ..lp.form.equality import Form
from ..lp.form.projection import project, raise_if_infeasible
from ..lp.form.residual import LinearResidual
from ..lp.highs.model import Model, Outcome
from ..lp.highs.refinement import refined_duals, refined_values
from ..lp.methods.gains.method import GainsSimplex
from ..lp.start.background import BackgroundStart
from ..model import LinearProgram, Report, Status
from ..model.arrays import Floats, dot, largest
from ..model.fields import changed, sense_of
from .gains_detection import LinkedGains

MAGNIFIED = 2.0**16
"""The master's costs are this many times a share of the objective, to be clear of its tolerance."""
PENALTIES = (3.0, 300.0)
"""The prices of a shortfall to try in turn, where a link's terms are worth the objective's."""


def build(
    problem: LinearProgram, start: Solution, settings: Settings, context: Context, rows: LinkedGains
) -> "MixedFlows":
    search = BackgroundStart(problem, start, context)
    try:
        with context.limits.grace():
            return MixedFlows(problem, start, settings, context, rows)
    except Stop as stop:
        if stop.solution.status in (Status.LIMIT, Status.INTERRUPTED):
            stop.solution = Solution(stop.solution.status, search.point(), message=str(stop))
        raise
    finally:
        search.cancel()


class MixedFlows:
    """The `Strategy`, at a feasible start. Each `advance` is one phase. Costs, prices and duals
    are those of the minimisation form."""

    def __init__(
        self,
        lp: LinearProgram,
        start: Solution,
        settings: Settings,
        context: Context,
        rows: LinkedGains,
    ) -> None:
        self._lp, self._settings, self._context, self._rows = lp, settings, context, rows
        self._form, self._cost = Form(lp, settings), sense_of(lp) * lp.c
        self._links = sparse.csr_array(lp.A[rows.linking_rows])
        nodes = rows.node_rows
        network = changed(
            lp, c=self._cost, row_lower=lp.row_lower[nodes], row_upper=lp.row_upper[nodes]
        )
        network.A, network.row_names, network.maximize = lp.A[nodes], None, False
        self._network = GainsSimplex(
            Form(network, settings), Solution(x=start.x), Settings(), context.side()
        )
        self._flows: list[Floats] = []
        self._duals, self._phase = np.zeros(lp.shape[0]), 0
        self._x = self._tighten(1.0)
        self._flows.append(self._x)
        self._cost_unit = dot(np.abs(self._cost), np.abs(self._x)) or 1.0
        sizes = np.maximum(
            abs(self._links) @ np.abs(self._x), abs(self._links).max(axis=1).toarray().ravel()
        )
        self._link_units = np.exp2(np.round(np.log2(sizes)))
        self._meet_linking_rows()

    def advance(self) -> Move | Solution:
        before, flow = self._x, self._tighten(1.0)
        if not self._gains(flow, 1.0):
            residual = self._residual()
            duals = residual.user_duals(self._form.own_duals(sense_of(self._lp) * self._duals))
            return Solution(Status.OPTIMAL, residual.point(), duals)
        self._context.limits.permit_step()
        mu = dot(self._priced(1.0), flow - before) / np.abs(flow - before).sum()
        duals = sense_of(self._lp) * self._duals
        self._flows.append(flow)
        self._cancel(1.0, None)
        self._phase += 1
        change, extras = self._x - before, {"working_set": len(self._flows)}
        size = int(np.count_nonzero(change))
        return Move(
            mu,
            1.0,
            size,
            self._phase - 1,
            direction=lambda: change,
            extras=extras,
            duals=lambda: duals,
        )

    def repair(self, report: Report) -> bool:
        return False

    def objective(self) -> float:
        return self._lp.objective_at(self._x)

    def snapshot(self) -> Solution:
        with self._context.limits.grace():
            return Solution(x=self._residual().point(), duals=sense_of(self._lp) * self._duals)

    def _meet_linking_rows(self) -> None:
        for factor, penalty in [*((1.0, each) for each in PENALTIES), (0.0, 1.0)]:
            while self._cancel(factor, penalty) > self._context.tolerances.rounding:
                flow = self._tighten(factor)
                if not self._gains(flow, factor):
                    break
                self._flows.append(flow)
            else:
                self._cancel(1.0, None)
                return
        self._raise_with_ray(self._duals)

    def _tighten(self, factor: float) -> Floats:
        """The network's optimum for that multiple of the costs, less the links' prices."""
        self._context.statistics["network_solves"] += 1
        try:
            answer = self._network.solve_again(self._priced(factor))
        except Stop as stop:
            if (cut := stop.solution.ray) is None:
                raise
            ray = np.zeros(len(self._duals))
            ray[self._rows.node_rows] = cut
            self._raise_with_ray(ray)
        if answer.x is None or answer.duals is None:
            raise Stop(Status.NUMERICAL, "the network alone is unbounded")
        self._duals[self._rows.node_rows] = answer.duals
        return answer.x

    def _cancel(self, factor: float, penalty: float | None) -> float:
        """Moves to the best mixture, and takes its prices. Returns what the links fall short by,
        which they may at a `penalty`."""
        lp, linking, units = self._lp, self._rows.linking_rows, self._link_units
        cost = factor * np.array([dot(self._cost, flow - self._flows[0]) for flow in self._flows])
        used = np.array([self._links @ flow / units for flow in self._flows]).T
        shortfalls = np.eye(len(units) + 1, len(units))
        matrix = sparse.csc_array(
            np.c_[np.vstack([used, np.ones(len(cost))]), shortfalls, -shortfalls]
        )
        upper = np.append(
            np.full(len(cost), math.inf), [math.inf if penalty else 0.0] * 2 * len(units)
        )
        cost = np.append(cost / self._cost_unit, [penalty or 0.0] * 2 * len(units))
        sides = (
            np.append(lp.row_lower[linking] / units, 1),
            np.append(lp.row_upper[linking] / units, 1),
        )
        model = Model(self._context, matrix, MAGNIFIED * cost, (np.zeros(len(cost)), upper), sides)
        if model.solve("dual") is not Outcome.OPTIMAL:
            raise Stop(Status.NUMERICAL, "HiGHS could not solve the master problem")
        shares = np.maximum(refined_values(model, matrix, *sides)[0], 0.0)
        prices = refined_duals(model, matrix, MAGNIFIED * cost)[:-1] / MAGNIFIED
        self._duals[linking] = prices * self._cost_unit / units
        mixed = np.flatnonzero(shares[: len(self._flows)])
        first = self._flows[mixed[0]]  # what all flows agree on, such as a bound, stays exact
        self._x = first + sum(shares[each] * (self._flows[each] - first) for each in mixed)
        return largest(shares[len(self._flows) :])

    def _priced(self, factor: float) -> Floats:
        return factor * self._cost - self._links.T @ self._duals[self._rows.linking_rows]

    def _gains(self, flow: Floats, factor: float) -> bool:
        """Whether `flow` is new, and cheaper than the mixture at the links' prices."""
        priced = self._priced(factor)
        noise = self._context.tolerances.zero * dot(np.abs(priced), np.abs(flow))
        is_new = not any(np.array_equal(flow, known) for known in self._flows)
        return is_new and dot(priced, flow - self._x) < -noise

    def _residual(self) -> LinearResidual:
        form = self._form
        z = project(form, form.extend(self._x), self._context)
        form.require_big_bounds(z)
        return LinearResidual(form, z, np.zeros(0), self._settings, self._context)

    def _raise_with_ray(self, ray: Floats) -> NoReturn:
        form, tolerances = self._form, self._context.tolerances
        raise_if_infeasible(form, ray / form.row_scale, tolerances, clearly=True)
        raise Stop(Status.NUMERICAL, "the linking rows can be neither met nor refuted")
