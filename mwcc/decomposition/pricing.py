"""The pricing problem: the network alone, solved again and again under changing costs.

Its blocks share no arc, so they are solved apart, on two threads. Each keeps its simplex tree,
which stays feasible when only the costs change. No block sees another, so the answer does not
depend on the threads. Costs and amounts are rounded to some 50 bits. That is harmless, since the
answer only proposes arcs and duals, and the checker has the last word.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..engine import Context, Limits
from ..engine.helper import Helper
from ..model.arrays import LARGEST_INTEGER, Array, Floats, Integers
from ..network.core.conventions import NODE, WORK
from ..network.core.flow import MOST_ROOM, Flow
from ..network.simplex.pivots import Simplex
from .form import LinkedForm
from .kernels import add_moves, round_costs

GROUP_ARCS = 4000
"""Small blocks are solved together, about this many arcs at a time. Fewer would cost more calls
from Python, and more would make the search for a pivot scan blocks that are finished."""
THREADED_ARCS = 20_000
"""Below this, starting a second thread costs more than it saves."""
AMOUNT_BITS, POTENTIAL_BITS = 58, 60
"""The sum of all finite amounts, and the cost of any path, stay below these powers of two."""
FAR = 1e6
"""Room beyond this many times all the supplies counts as unbounded, or it would round them away."""


class Moves(NamedTuple):
    """The ways in which arcs can leave their *rest*, the flow nearest to zero within their bounds.
    Each is an arc of the simplex method. Only an arc that may be of either sign has two."""

    arc: Array
    sign: Array
    end: Array
    """The bound at which the move ends."""


class NetworkPricing:
    """After each `solve`, `potentials` are the duals of the nodes."""

    def __init__(self, form: LinkedForm, context: Context) -> None:
        self._limits = context.limits
        self._rest = rest = np.clip(0.0, form.lower, form.upper)
        self.potentials = np.zeros(form.root)
        nodes = form.root + 1
        sent = np.bincount(form.tail, rest, nodes) - np.bincount(form.head, rest, nodes)
        supply = form.supply - sent[:-1]
        rising, falling = np.flatnonzero(rest < form.upper), np.flatnonzero(rest > form.lower)
        moves = Moves(
            np.append(rising, falling),
            np.repeat([1.0, -1.0], [len(rising), len(falling)]),
            np.append(form.upper[rising], form.lower[falling]),
        )
        group_of_node = _groups(form)
        group_of_move = group_of_node[np.minimum(form.tail, form.head)[moves.arc]]
        count = int(group_of_node.max()) + 1
        number = np.zeros(nodes, NODE)
        self._groups = []
        for members, chosen in zip(
            _split(group_of_node[:-1], count), _split(group_of_move, count), strict=True
        ):
            number[members], number[-1] = np.arange(len(members)), len(members)
            own = Moves._make(part[chosen] for part in moves)
            ends = number[form.tail[own.arc]], number[form.head[own.arc]]
            self._groups.append(_Group(members, own, ends, rest[own.arc], supply[members]))
        self._is_threaded = len(self._groups) > 1 and len(moves.arc) >= THREADED_ARCS

    def solve(self, cost: Floats | None) -> tuple[Floats, bool]:
        """The cheapest flow, or without a `cost` the least one, and whether there is such a flow.
        If there is not, the one returned has a huge amount on some negative cycles."""
        self._limits.check()
        flow, potentials = self._rest.copy(), np.empty_like(self.potentials)
        waiting = iter(self._groups)

        def work() -> None:
            for group in waiting:
                group.solve(cost, flow, potentials, self._limits)

        helper = Helper("mwcc-pricing", work)
        try:
            if self._is_threaded:
                helper.try_to_start()
            work()
        finally:
            helper.wait()
        helper.result()
        self.potentials = potentials
        return flow, not any(group.is_unbounded for group in self._groups)

    def cuts(self) -> list[Floats]:
        """After a solve: for each group that could not send its supply, the potentials of a cut."""
        return [group.cut(len(self.potentials)) for group in self._groups if group.is_short]

    def forgive_shortfall(self) -> None:
        """Take what could not be sent for rounding error, and strike it from the supplies."""
        for group in self._groups:
            if group.is_short:
                group.forgive_shortfall()


def _groups(form: LinkedForm) -> Integers:
    """The group of each node. The root's is that of the arcs which meet no other node."""
    block = np.append(form.network.blocks(), 0)
    block[-1] = block.max() + 1
    arcs = np.bincount(block[np.minimum(form.tail, form.head)], minlength=block[-1] + 1)
    return np.unique((np.cumsum(arcs) - arcs) // GROUP_ARCS, return_inverse=True)[1][block]


def _split(groups: Integers, count: int) -> list[Integers]:
    """The positions of each group's members."""
    order = np.argsort(groups.astype(np.min_scalar_type(count)), kind="stable")
    starts = np.append(0, np.cumsum(np.bincount(groups, minlength=count)))
    return [order[start:stop] for start, stop in pairwise(starts)]


def _power_of_two(size: float, bits: int) -> float:
    """The factor that brings `size` just below 2 to the power of `bits`."""
    return math.ldexp(1.0, min(bits - math.frexp(size)[1], 1000))


class _Group:
    """Some blocks, with a root of their own as the last node, as one problem in integers."""

    def __init__(
        self, nodes: Integers, moves: Moves, ends: tuple[Array, Array], rest: Floats, supply: Floats
    ) -> None:
        self._nodes, self._moves = nodes, moves
        room = np.abs(moves.end - rest)
        supplied = np.abs(supply).sum()
        is_near = room < FAR * max(supplied, 1.0)
        self._per_unit = _power_of_two(supplied + room[is_near].sum(), AMOUNT_BITS)
        capacity = np.where(is_near, np.ceil(room * self._per_unit), MOST_ROOM).astype(np.int64)
        excess = np.rint(supply * self._per_unit).astype(np.int64)
        self._flow = Flow(
            np.where(moves.sign > 0, *ends),
            np.where(moves.sign > 0, *ends[::-1]),
            np.zeros(len(room), np.int64),
            capacity,
            np.zeros(len(room), np.int64),
            np.append(excess, -excess.sum()),
            np.zeros(len(nodes) + 1, np.int64),
            False,
        )
        self._cost_bits = POTENTIAL_BITS - (len(nodes) + 2).bit_length()
        self._simplex: Simplex | None = None
        self.is_short = self.is_unbounded = False

    def solve(self, cost: Floats | None, flow: Floats, potentials: Floats, limits: Limits) -> None:
        """Writes this group's part of `flow`, which comes at rest, and of `potentials`."""
        own, moves = self._flow, self._moves
        if cost is None:
            own.cost[:], per_cost = 1, 1.0
        else:
            per_cost = round_costs(moves.arc, moves.sign, cost, self._cost_bits, own.cost)
        if self._simplex is None:
            self._simplex = Simplex(own)
        else:
            self._simplex.reprice(own.cost)
        while not self._simplex.pivot_many(LARGEST_INTEGER, WORK):
            limits.check()
        self._simplex.read_flow(own.amount, own.excess)
        self.is_short = bool(own.excess.any())
        self.is_unbounded = add_moves(*moves, own.amount, own.capacity, 1 / self._per_unit, flow)
        potential = self._simplex.potentials()
        potentials[self._nodes] = (potential[:-1] - potential[-1]) / per_cost

    def cut(self, nodes: int) -> Floats:
        """Potentials that are lower by one on the nodes that hang from an unmet demand."""
        assert self._simplex is not None
        side = np.where(self._simplex.hangs_from_deficit(), -1.0, 0.0)
        potentials = np.zeros(nodes)
        potentials[self._nodes] = side[:-1] - side[-1]
        return potentials

    def forgive_shortfall(self) -> None:
        self._flow.excess[:], self._flow.warm = 0, True
        self._simplex, self.is_short = None, False
