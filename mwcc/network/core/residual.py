"""The residual network: arc j of m forward, and j + m backward. A step costs the cycle's length."""

from collections.abc import Mapping

import numpy as np

from ...engine import Context, Cycle, Settings
from ...model import Report
from ...model.arrays import Array, Floats, Integers, Mask, both_ways, dot, is_room
from ...model.network import INTEGER_RANGE, whole_numbers
from .arcs import Arcs
from .flow import Flow

_NORM_OF_AN_ARC = {"unit": 1, "linf": 1, "l1": 2, "l2": 2**0.5}
"""The norms of an incidence column, which has one 1 and one -1."""


class NetworkResidual:
    """The engine's residual problem for a `Flow`, in integers. `flow.amount` becomes a view of the
    backward rooms, so cancelling a cycle updates the flow too."""

    def __init__(self, flow: Flow, settings: Settings, context: Context) -> None:
        self.flow, self.backend = flow, settings.backend
        self.size = len(flow.tail)
        weight, self.weight_unit = _weights(flow, settings.weights)
        self.arcs = Arcs(
            np.concatenate([flow.tail, flow.head]),
            np.concatenate([flow.head, flow.tail]),
            np.concatenate([flow.cost, -flow.cost]),
            weight,
            np.concatenate([flow.capacity - flow.amount, flow.amount]),
        )
        flow.amount = self.arcs.room[self.size :]
        self._tolerance = context.tolerances.rounding

    def weigh_by_room(self, unbounded: Mask, flow_unit: float) -> None:
        """Make each weight one over the arc's room in the user's units, or zero if `unbounded`."""
        self.arcs.weight[:] = np.where(unbounded, 0.0, 1 / np.maximum(self.arcs.room, 1))
        self.weight_unit = 1 / flow_unit

    def cycle(
        self,
        arcs: Integers,
        priced: Integers | None = None,
        extras: Mapping[str, float] | None = None,
    ) -> Cycle:
        """The cycle of `arcs`, normalised over those that are `priced`: by default all."""
        weights = self.arcs.weight[arcs if priced is None else priced]
        total = weights.sum().item() * self.weight_unit
        mu = int(self.arcs.cost[arcs].sum()) / total
        ratio = weights.min().item() / weights.max().item()
        return Cycle(arcs, np.full(len(arcs), 1 / total), mu, {"ratio": ratio, **(extras or {})})

    def ratio_test(self, cycle: Cycle) -> float:
        return int(self.arcs.room[cycle.variables].min()) / cycle.values[0]

    def cancel(self, cycle: Cycle, step: float) -> None:
        arcs, room = cycle.variables, self.arcs.room
        amount = room[arcs].min()  # exact, which `step` need not be
        room[arcs] -= amount
        room[arcs - self.size] += amount  # a negative index wraps round to the backward twin

    def is_admissible(self, cycle: Cycle, duals: Array) -> bool:
        arcs = cycle.variables
        leaves, enters = duals[self.arcs.tail[arcs]], duals[self.arcs.head[arcs]]
        rounding_error = self._tolerance * (np.abs(leaves) + np.abs(enters))
        return bool((self.arcs.cost[arcs] - leaves + enters < -rounding_error).all())

    def repair(self, report: Report) -> bool:
        """Integers do not drift, so there is never anything to repair."""
        return False

    def objective(self) -> float:
        return dot(self.flow.cost, self.flow.amount)

    def point(self) -> Integers:
        return self.flow.amount

    def direction(self, cycle: Cycle) -> Floats:
        both = np.zeros(2 * self.size)
        both[cycle.variables] = cycle.values
        return both[: self.size] - both[self.size :]

    ray = direction

    def user_duals(self, duals: Array) -> Array:
        return duals

    step_duals = user_duals


def _weights(flow: Flow, choice: str | Array) -> tuple[Array, float]:
    """The weights of both directions as multiples of a unit, in integers where that is possible.
    A self loop's column is empty, and weighs 1."""
    if is_room(choice):  # `weigh_by_room` fills them in
        return np.ones(2 * len(flow.tail)), 1
    if isinstance(choice, str):
        choice = np.where(flow.tail == flow.head, 1, _NORM_OF_AN_ARC[choice])
    weights = both_ways(choice, len(flow.tail), "arc").ravel()
    if (weights == weights[:1]).all():
        unit = weights[0].item() if len(weights) else 1
        return np.ones(len(weights), np.int64), unit
    whole = whole_numbers(weights, INTEGER_RANGE)
    if whole is not None and whole.max() < INTEGER_RANGE // len(whole):
        return whole, 1
    return weights.astype(np.float64), 1
