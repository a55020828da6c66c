"""Real supplies and bounds as integers, in ever finer units.

Each number is cut to whole units, and its remainder is kept. An optimum for the cut numbers misses
the true ones by some total, the *error*, and a true optimum lies within that error on every arc.
So the next unit need only span the error, and larger rooms can be cut off. All that is small enough
to be reached is a float without rounding error: no digit is lost from one unit to the next.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...engine import Limits, Stop
from ...model import Network, Result, Status, Tolerances, check_certificate
from ...model.arrays import LARGEST_NUMBER, Array, Floats, Integers, Mask, compact, largest, least
from ...model.check.certificate import is_feasible
from ...model.network import INTEGER_RANGE
from ..core.conventions import NODE
from ..core.flow import MOST_ROOM, Flow
from ..core.maximum_flow import make_feasible
from .components import residual_components
from .units import binary_unit, fitting_unit

FIRST_RANGE = INTEGER_RANGE // 8
"""The units that the first round's largest amount may have."""
ERROR_RANGE, FINE_ROOM = 2**49, 2**51
"""In later rounds, the units of the error and of any room. Floats hold sums of a few such."""
BIG_BOUND = 2.0**24
"""Room this many times the usual is taken, for a start, to stand for infinity."""
SAFETY = 0.1


class Error(NamedTuple):
    """What separates an optimum in whole units from a true one."""

    shift: Floats
    """How far each arc must move to reach the true bound that it belongs on."""
    excess: Floats
    """What each node has still to send, before those moves."""
    total: float


class RoundedAmounts:
    """Holds `flow`, without costs. It starts near `start`, with room for moves of size `reach`."""

    def __init__(
        self, problem: Network, tolerances: Tolerances, start: Array | None, reach: float = 0.0
    ) -> None:
        self._problem, self._tolerances = problem, tolerances
        self._lower, self._upper = _as_floats(problem.lower), _as_floats(problem.capacity)
        self._supply = supply = problem.supply.astype(np.float64)
        nodes, arcs = problem.shape
        x = np.clip(np.zeros(arcs) if start is None else start, self._lower, self._upper)
        unsent = float(np.abs(supply - problem.activities(x) if x.any() else supply).sum())
        sizes = np.abs(np.concatenate([compact(self._lower), compact(self._upper)]))
        self._bound_sizes = sizes[(sizes > 0) & (sizes <= LARGEST_NUMBER)]
        scale = max(unsent, largest(supply), largest(x), reach)
        scale = max(scale, self._largest_bound(scale) if scale else self.wider_reach(0.0))
        reachable = self._bound_sizes[self._bound_sizes <= 32 * scale]
        self.unit = unit = fitting_unit(np.concatenate([supply, reachable]), scale, FIRST_RANGE)
        self.is_first = True

        lower, upper = (unit.whole(bound, 2 * MOST_ROOM) for bound in (self._lower, self._upper))
        position = unit.whole(x, MOST_ROOM).clip(lower, upper)
        below, above = position - lower, upper - position
        amount, ahead = np.minimum(below, MOST_ROOM), np.minimum(above, MOST_ROOM)
        self._base, self._origin = np.zeros(arcs), amount - position
        """The user's flow is `_base` where the amount is `_origin`."""
        self._more_below, self._more_above = unit.value(below - amount), unit.value(above - ahead)
        """The room that was cut off. It is exact if it is small."""
        self._lower_rest, self._upper_rest = map(unit.remainder, (self._lower, self._upper))
        self._supply_rest = unit.remainder(supply)
        self._unrouted = np.zeros(nodes)
        """Excess that whole units could not send, and finer ones must."""
        self.flow = Flow(
            problem.tail.astype(NODE),
            problem.head.astype(NODE),
            np.zeros(0, np.int64),
            amount + ahead,
            amount,
            unit.whole(supply, INTEGER_RANGE),
            np.zeros(nodes, np.int64),
            warm=start is not None,
        )
        _send(self.flow, position)

    def point(self, amount: Integers) -> Floats:
        """The user's flow. Within its last digits of a bound, it is on the bound."""
        x, rounding = self._values(amount), self._tolerances.rounding
        is_full = amount == self.flow.capacity
        for bound, is_there in ((self._lower, amount == 0), (self._upper, is_full)):
            np.copyto(x, bound, where=is_there & (np.abs(x - bound) <= rounding * np.abs(x)))
        return x.clip(self._lower, self._upper)

    def optimum(self, reduced: Floats) -> Floats:
        """The user's flow, with arcs on the bounds that their `reduced` costs name."""
        x = self.point(self.flow.amount)
        at_lower, at_upper = self._pinned(reduced)
        np.copyto(x, self._lower, where=at_lower)
        np.copyto(x, self._upper, where=at_upper)
        x[self._dust(x)] = 0
        return x

    def empty_dusty_arcs(self) -> bool:
        """Take dust out of the flow itself, and forgive its ends. False if there is none."""
        arcs = self._dust(self._values(self.flow.amount))
        arcs = arcs[self._lower[arcs] == 0]
        if not len(arcs):
            return False
        for part in (self.flow.amount, self._origin, self._base, self._more_below):
            part[arcs] = 0
        self._supply_rest[:] = self._unrouted[:] = 0
        return True

    def has_room(self) -> tuple[Mask, Mask]:
        """Which arcs can rise and which can fall, if only by a part of a unit."""
        below, above = self._rooms()
        return above + self._upper_rest > 0, below - self._lower_rest > 0

    def is_held_back(self, reduced: Floats) -> bool:
        """Whether some arc would gain by moving on into the room that was cut off."""
        would_fall = (reduced > 0) & (self._more_below > 0)
        would_rise = (reduced < 0) & (self._more_above > 0)
        return bool(would_fall.any() or would_rise.any())

    def wider_reach(self, reach: float) -> float:
        """A reach that covers most of the bounds beyond `reach`, and all that they can add up to
        on an arc without one."""
        beyond = self._bound_sizes[self._bound_sizes > reach]
        bound = self._largest_bound(float(np.median(beyond))) if len(beyond) else reach
        if max(largest(self._lower), largest(self._upper)) <= bound:
            return bound
        copies = len(self._upper) if len(compact(self._upper)) == 1 else 1
        return max(copies * float(self._bound_sizes[self._bound_sizes <= bound].sum()), reach)

    def error(self, reduced: Floats) -> Error:
        below, above = self._rooms()
        at_lower, at_upper = self._pinned(reduced)
        shift = np.minimum(np.maximum(self._lower_rest - below, 0), self._upper_rest + above)
        np.copyto(shift, self._lower_rest, where=at_lower)
        np.copyto(shift, self._upper_rest, where=at_upper)
        excess = self._unrouted + self._supply_rest
        return Error(shift, excess, float(np.abs(excess).sum() + 2 * np.abs(shift).sum()))

    def is_harmless(self, error: Error, reduced: Floats) -> bool:
        """Whether the error is lost in the last digits of each node, and could be put right on arcs
        of zero reduced cost. Then no finer unit can change the duals or the cut."""
        if not error.total:
            return True
        flow, nodes = self.flow, len(error.excess)
        missed = np.abs(error.excess) + self._at_nodes(error.shift)
        if (missed > SAFETY * self._tolerances.feasibility * self.terms()).any():
            return False
        below, above = self._rooms()
        is_tight, needed = reduced == 0, error.total + self.unit.size
        ahead, back = is_tight & (above > needed), is_tight & (below > needed)
        label = residual_components(nodes, flow.tail, flow.head, ahead, back)[missed > 0]
        return bool((label == label[:1]).all())

    def refine(self, error: Error) -> None:
        """Go on to a unit that fits `error`, and shift the arcs. That leaves some excess."""
        flow, base = self.flow, self._values(self.flow.amount)
        below, above = self._rooms()
        self.unit = unit = binary_unit(error.total, ERROR_RANGE)
        self.is_first = False
        lower_rest, upper_rest = unit.remainder(self._lower_rest), unit.remainder(self._upper_rest)
        supply_rest, shift = unit.remainder(self._supply_rest), unit.whole(error.shift, FINE_ROOM)
        moved = unit.value(shift)
        below = below - (self._lower_rest - lower_rest) + moved
        above = above + (self._upper_rest - upper_rest) - moved
        excess = unit.whole(self._unrouted + (self._supply_rest - supply_rest), FINE_ROOM)
        amount, ahead = unit.whole(below, FINE_ROOM), unit.whole(above, FINE_ROOM)

        self._base, self._origin = base + moved, amount.copy()
        self._more_below, self._more_above = below - unit.value(amount), above - unit.value(ahead)
        self._lower_rest, self._upper_rest, self._supply_rest = lower_rest, upper_rest, supply_rest
        self._unrouted = np.zeros(len(excess))
        self.flow = Flow(
            flow.tail, flow.head, flow.cost, amount + ahead, amount, excess, flow.potential, True
        )
        _send(self.flow, shift)

    def put_off_imbalance(self) -> None:
        """Supplies that are cut to whole units miss their sum. If rounding explains that, the
        largest leaves the difference to a finer unit."""
        flow, sizes = self.flow, np.abs(self._supply)
        surplus = flow.excess.sum()
        explained = self._tolerances.rounding * sizes.sum() + len(sizes) * self.unit.size
        if surplus and not self.unit.is_exact and abs(surplus) * self.unit.size <= explained:
            flow.excess[sizes.argmax()] -= surplus
            self._unrouted[sizes.argmax()] += surplus * self.unit.size

    def route_on(self, usable: Mask, limits: Limits) -> None:
        """Send as much of the excess as the `usable` arcs can take."""
        flow, arcs = self.flow, np.flatnonzero(usable)
        ends, amounts = (flow.tail[arcs], flow.head[arcs]), (flow.capacity[arcs], flow.amount[arcs])
        part = Flow(*ends, flow.cost, *amounts, flow.excess, flow.potential, True)
        make_feasible(part, limits)
        flow.amount[arcs] = part.amount

    def make_feasible(self, limits: Limits) -> None:
        """Send all excess, or raise `Stop` with a cut. A node may put off to a finer unit what the
        remainders explain. Only if that is not enough may it keep what lies in its tolerance."""
        flow, unit, tolerances = self.flow, self.unit, self._tolerances
        cuts = make_feasible(flow, limits)
        if not cuts:
            return
        nodes, arcs = self._problem.shape
        is_cut_short = (self._lower_rest != 0) | (self._upper_rest != 0)
        put_off = self._at_nodes(is_cut_short).astype(np.int64) + (self._supply_rest != 0)
        for tolerance in self._ever_more_lenient():
            excused = unit.whole(tolerance, INTEGER_RANGE)
            kept = excused + put_off
            lenient = _with_leaks(flow, kept)
            remaining = make_feasible(lenient, limits)
            if not remaining:
                left = lenient.amount[arcs:] - kept
                self._unrouted += unit.value(left - left.clip(-excused, excused))
                flow.amount, flow.excess[:] = lenient.amount[:arcs], 0
                return
        for cut in [*(cut[:nodes] for cut in remaining if not cut[nodes]), *cuts]:
            claim = Result(status=Status.INFEASIBLE, ray=cut.astype(np.float64))
            if check_certificate(self._problem, claim, tolerances):
                raise Stop(Status.INFEASIBLE, ray=claim.ray)
        raise Stop(Status.NUMERICAL, "the network is infeasible by no more than rounding")

    def balance(self, limits: Limits) -> None:
        """Refine and route, whatever it costs, until the flow is feasible in the user's numbers."""
        no_costs = np.zeros(len(self._base))
        while (error := self.error(no_costs)).total:
            self.refine(error)
            self.make_feasible(limits)
            if is_feasible(self._problem, self.point(self.flow.amount), self._tolerances):
                return

    def terms(self) -> Floats:
        """The size of each node's supply and flows."""
        return np.abs(self._supply) + self._at_nodes(self._values(self.flow.amount))

    def _ever_more_lenient(self) -> Iterator[Floats]:
        """What each node may miss its supply by. Its flows count last, as they may yet leave."""
        yield np.zeros(len(self._supply))
        yield self._tolerances.rounding * np.abs(self._supply)
        yield self._tolerances.rounding * self.terms()
        yield SAFETY * self._tolerances.feasibility * self.terms()

    def _largest_bound(self, usual: float) -> float:
        return float(largest(self._bound_sizes[self._bound_sizes <= BIG_BOUND * usual]))

    def _values(self, amount: Integers) -> Floats:
        return self._base + self.unit.value(amount - self._origin)

    def _rooms(self) -> tuple[Floats, Floats]:
        """The way down and the way up to the bounds, in whole units."""
        flow, value = self.flow, self.unit.value
        below, above = value(flow.amount), value(flow.capacity - flow.amount)
        return below + self._more_below, above + self._more_above

    def _pinned(self, reduced: Floats) -> tuple[Mask, Mask]:
        """The arcs that their reduced costs hold on the lower bound, and on the upper one."""
        flow = self.flow
        at_lower = (reduced > 0) & (flow.amount == 0) & (self._more_below == 0)
        at_upper = (reduced < 0) & (flow.amount == flow.capacity) & (self._more_above == 0)
        return at_lower, at_upper

    def _at_nodes(self, values: Array) -> Floats:
        """The sizes of `values`, added up at both ends of their arcs. Loops add nothing."""
        flow, nodes = self.flow, len(self._supply)
        arcs = np.flatnonzero((values != 0) & (flow.tail != flow.head))
        sizes = np.abs(values[arcs], dtype=np.float64)
        leaving, entering = (np.bincount(end[arcs], sizes, nodes) for end in (flow.tail, flow.head))
        return np.add(leaving, entering, dtype=np.float64)

    def _dust(self, x: Floats) -> Integers:
        """The arcs whose flow is smaller than every supply and bound, and lost in the last digits
        of both its ends. Supplies such as thirds leave it, by missing their sum in the last bit."""
        supplies = np.abs(self._supply[self._supply != 0])
        smallest = min(least(self._bound_sizes), least(supplies))
        arcs = np.flatnonzero((x != 0) & (np.abs(x) < smallest))
        if self.unit.is_exact or not len(arcs):
            return arcs[:0]
        terms = self.terms()
        at_ends = np.minimum(terms[self.flow.tail[arcs]], terms[self.flow.head[arcs]])
        return arcs[np.abs(x[arcs]) <= self._tolerances.rounding * at_ends]


def _as_floats(bounds: Array) -> Floats:
    """Without a copy where none is needed."""
    return np.broadcast_to(compact(bounds).astype(np.float64, copy=False), bounds.shape)


def _send(flow: Flow, amounts: Integers) -> None:
    """Take `amounts` on the arcs off the excess."""
    arcs = np.flatnonzero(amounts)
    np.subtract.at(flow.excess, flow.tail[arcs], amounts[arcs])
    np.add.at(flow.excess, flow.head[arcs], amounts[arcs])


def _with_leaks(flow: Flow, most: Integers) -> Flow:
    """`flow` with one more node, to or from which each other node may send up to `most`."""
    nodes = len(flow.excess)
    return Flow(
        np.concatenate([flow.tail, np.arange(nodes, dtype=NODE)]),
        np.concatenate([flow.head, np.full(nodes, nodes, NODE)]),
        flow.cost,
        np.concatenate([flow.capacity, 2 * most]),
        np.concatenate([flow.amount, most]),
        np.append(flow.excess, -flow.excess.sum()),
        flow.potential,
        flow.warm,
    )
