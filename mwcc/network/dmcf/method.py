"""Geometric-DMCF, a dual scaling method.

Idea: let flows miss their kilter lines by δ, and halve δ until δ < 1/m. The potentials are then
optimal (Lemma 2.5), and a maximum flow finds the flow (Theorem 2.4). They mostly are much sooner,
so that maximum flow is tried after every phase from δ = 1 on.
Invariant: the flow is a circulation, which may break its bounds. Each arc is within 2δ of its
kilter line when a phase begins, and within δ when it ends.
Cost: O(log(mU)) phases of at most m shortest path searches each.
Source: Ghiyasvand (2016).
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...engine import Context, Move, Settings, Solution, Stop
from ...model import Network, Status
from ...model.arrays import LARGEST_INTEGER, Floats, Integers
from ...model.network import INTEGER_RANGE
from ..conversion.in_integers import InIntegers
from ..core.conventions import NODE, WORK
from ..core.flow import MOST_ROOM, Flow, residual_costs, residual_graph
from ..core.maximum_flow import completed, make_feasible
from . import kilter
from .kilter import Circulation
from .search import CUT_OFF, IN_KILTER, OUT_OF_STEPS, SPREAD_OUT, Search

BATCH = WORK // 4
"""Arcs that the searches of one batch may scan. Each costs more than in a plain sweep."""


def build(problem: Network, start: Solution, settings: Settings, context: Context) -> InIntegers:
    return _InIntegers(
        problem,
        start,
        context,
        lambda flow: GeometricDMCF(flow, context, settings.observed),
        routes=True,
    )


class _InIntegers(InIntegers):
    """Also reports δ in the user's units of flow."""

    def advance(self) -> Move | Solution:
        outcome = super().advance()
        if isinstance(outcome, Move):
            delta = outcome.extras["delta"] * self.conversion.flow_unit
            outcome.extras = {**outcome.extras, "delta": delta}
        return outcome


def most_change(flow: Flow) -> int:
    """A number that, in some optimal flow, no arc's change from `flow` reaches.

    The change to the nearest optimal flow is made of paths, which carry the excess, and negative
    cycles. Each cycle has an arc of negative reduced cost and, as there is no ray, one of limited
    room. With rooms cut to this number that flow stays optimal and rests on none of them, so every
    optimal potential prices them rightly. A violated cut has less room than the excess, so it holds
    none of them either.
    """
    reduced = flow.cost + (flow.potential[flow.head] - flow.potential[flow.tail])
    room = np.concatenate([flow.capacity - flow.amount, flow.amount])
    gaining = np.concatenate([reduced < 0, reduced > 0])
    limited = room < MOST_ROOM // 2
    cycles = min(sum(room[gaining].tolist()), sum(room[limited].tolist()))
    return min(sum(flow.excess[flow.excess > 0].tolist()) + cycles + 1, LARGEST_INTEGER)


class Diagram(NamedTuple):
    """Where the arcs stand in a phase: their room each way in units of δ, and reduced costs."""

    phase: int
    delta: float
    below: Floats
    above: Floats
    reduced: Floats


class GeometricDMCF:
    """Runs the phases.

    Supplies become arcs of fixed flow from one more node. δ is a power of two:
    `delta_in_room` units of room, of which `scale` make one unit of flow. `watch` sees each phase
    begin and end."""

    delta_in_room: int
    scale: int

    def __init__(
        self,
        flow: Flow,
        context: Context,
        observed: bool = False,
        watch: Callable[[Diagram], None] | None = None,
    ) -> None:
        self._flow, self._context, self._watch = flow, context, watch
        self._start = replace(flow, amount=flow.amount.copy(), excess=flow.excess.copy())
        self._feasible: Integers | None = None
        self.phase = -1
        self._begin(most_change(flow))
        if observed:
            self._settle_feasibility()

    @property
    def delta(self) -> float:
        return self.delta_in_room / self.scale

    def advance(self) -> Move | Solution:
        """One batch of a phase. Phases with no arc out of kilter pass without a move."""
        while True:
            if not self._in_kilter:
                if move := self.bring_into_kilter(self._context.limits.steps_allowed()):
                    return move
            elif self.delta_in_room == 1 and not self._capped_arc_is_binding() and self._recover():
                kilter.close_gaps(self.circulation)
                return Solution(Status.OPTIMAL, self._flow.amount, self.circulation.potential[:-1])
            elif self.scale <= len(self.circulation.graph.forward):
                self.halve()
            else:  # optimal potentials, but for a cycle of huge finite rooms, which is no ray
                self._begin(LARGEST_INTEGER)
            self._context.limits.check()

    def bring_into_kilter(self, most: int) -> Move | None:
        """Procedure 1, for at most `most` arcs and one batch of work."""
        circulation, search = self.circulation, self.search
        waiting = int((kilter.shortfalls(circulation) > self.delta_in_room).sum())
        outcome = search.bring_into_kilter(self.delta_in_room, most, BATCH)
        self._in_kilter = outcome == IN_KILTER
        if outcome == CUT_OFF:
            in_cut = search.violated_cut()
            raise Stop(Status.INFEASIBLE, ray=in_cut[-1] - in_cut[:-1])
        if outcome == SPREAD_OUT:
            kilter.close_gaps(circulation)
        if self._in_kilter:
            self._show()
        if not search.augmentations:
            if outcome == OUT_OF_STEPS:
                self._context.limits.permit_step()
            return None
        self._update_flow()
        size, augmentations = search.cycle_arcs, search.augmentations
        extras = {"delta": self.delta, "out_of_kilter": waiting}
        return Move(math.nan, 1.0, size, self.phase, augmentations, extras=extras)

    def halve(self) -> None:
        """Begin the next phase. Below δ = 1 the rooms double instead. The phases left then move no
        arc by m, so larger rooms can be cut short first, and the doubling cannot overflow."""
        graph = self.circulation.graph
        if self.delta_in_room > 1:
            self.delta_in_room //= 2
        else:
            if self.scale == 1:
                self._origin = self._amounts()
                np.minimum(graph.room, len(graph.forward) + 2, out=graph.room)
                self._origin_room = graph.room[self._arcs]
            graph.room[:] *= 2
            self.scale *= 2
        self._open_phase()

    def snapshot(self) -> Solution:
        if (amount := completed(self._flow)) is not None:
            self._feasible = amount.copy()
        return Solution(x=self._feasible, duals=self.circulation.potential[:-1])

    def _begin(self, most_room: int) -> None:
        """Build the circulation from the start, with rooms capped at `most_room`."""
        start, nodes = self._start, len(self._start.excess)
        ends = np.flatnonzero(start.excess).astype(NODE)
        zeros = np.zeros(len(ends), np.int64)
        closed = Flow(
            np.append(start.tail, np.full(len(ends), nodes, NODE)),
            np.append(start.head, ends),
            np.append(start.cost, zeros),
            np.append(start.capacity, zeros),
            np.append(start.amount, -start.excess[ends]),
            np.zeros(nodes + 1, np.int64),
            np.append(start.potential, 0),
            start.warm,
        )
        graph = residual_graph(closed)
        self._capped = graph.room > most_room
        graph.room[self._capped] = most_room
        self.circulation = Circulation(graph, residual_costs(graph, closed.cost), closed.potential)
        kilter.close_gaps(self.circulation)
        self.search = Search(self.circulation, kilter.POTENTIAL_RANGE)
        self._arcs = graph.forward[: len(start.tail)]
        self._origin, self._origin_room = start.amount, graph.room[self._arcs]
        worst = int(kilter.shortfalls(self.circulation).max(initial=1))
        exponent = max((worst - 1).bit_length() - 1, 0)  # the least with worst ≤ 2δ
        self.delta_in_room, self.scale = 1 << exponent, 1
        self._open_phase()

    def _open_phase(self) -> None:
        self.phase += 1
        self.search.next_arc = 0
        self._in_kilter = False
        self._show()

    def _settle_feasibility(self) -> None:
        """Whoever watches is owed a feasible flow at each step. If there is none, take no step
        that they see, and go straight on to the cut."""
        trial = replace(self._start, amount=self._origin.copy(), excess=self._start.excess.copy())
        if not make_feasible(trial, self._context.limits):
            self._feasible = trial.amount
        while self._feasible is None:
            self._context.limits.check()
            if self._in_kilter:
                self.halve()
            self.bring_into_kilter(LARGEST_INTEGER)

    def _amounts(self) -> Integers:
        """The circulation on the network's own arcs, rounded down."""
        room = self.circulation.graph.room[self._arcs]
        return self._origin + (self._origin_room * self.scale - room) // self.scale

    def _update_flow(self) -> None:
        """Put the circulation, clipped to its bounds, into the flow, unless excess may overflow."""
        if self.delta_in_room * len(self._arcs) < INTEGER_RANGE:
            self._set_amounts(np.clip(self._amounts(), 0, self._flow.capacity))

    def _set_amounts(self, amount: Integers) -> None:
        flow = self._flow
        np.subtract.at(flow.excess, flow.tail, amount - flow.amount)
        np.add.at(flow.excess, flow.head, amount - flow.amount)
        flow.amount[:] = amount

    def _capped_arc_is_binding(self) -> bool:
        """Whether the potentials ask to saturate an arc whose real room is larger."""
        return bool((kilter.reduced_costs(self.circulation)[self._capped] < 0).any())

    def _recover(self) -> bool:
        """Theorem 2.4: fix each arc whose reduced cost is not zero, and route over the others.
        True if that can be done, which proves the potentials optimal."""
        flow = self._flow
        reduced = kilter.reduced_costs(self.circulation)[self._arcs]
        free = reduced == 0
        rounded = np.clip(self._amounts(), 0, flow.capacity)
        self._set_amounts(np.where(free, rounded, np.where(reduced < 0, flow.capacity, 0)))
        parts = (flow.tail, flow.head, flow.cost, flow.capacity, flow.amount)
        tail, head, cost, capacity, amount = (part[free] for part in parts)
        rest = Flow(tail, head, cost, capacity, amount, flow.excess.copy(), flow.potential, False)
        make_feasible(rest, self._context.limits)
        flow.amount[free], flow.excess[:] = rest.amount, rest.excess
        return not flow.excess.any()

    def _show(self) -> None:
        if self._watch is not None:
            graph = self.circulation.graph
            below, above = graph.room[graph.twin[graph.forward]], graph.room[graph.forward]
            reduced = kilter.reduced_costs(self.circulation)[graph.forward].astype(np.float64)
            self._watch(
                Diagram(
                    self.phase,
                    self.delta,
                    below / self.delta_in_room,
                    above / self.delta_in_room,
                    reduced,
                )
            )


def diagrams(problem: Network) -> list[Diagram]:
    """The arcs, followed by those that stand for supplies, as each phase begins and as it ends.
    δ and reduced costs are in the user's units. A phase that finds a cut has no end."""
    context = Context()
    seen: list[Diagram] = []
    try:
        rounds = InIntegers(
            problem,
            Solution(),
            context,
            lambda flow: GeometricDMCF(flow, context, watch=seen.append),
            routes=True,
        )
    except Stop:
        return []
    with suppress(Stop):
        while isinstance(rounds.advance(), Move):
            pass
    flow_unit, cost_unit = rounds.conversion.flow_unit, rounds.conversion.cost_unit
    return [d._replace(delta=d.delta * flow_unit, reduced=d.reduced * cost_unit) for d in seen]
