"""Makes complementary slackness exact, where an answer in floats meets it only within tolerances.

After that no residual variable has a negative reduced cost, so rounding makes no negative cycle.
"""

import numpy as np

from ..model import Tolerances
from ..model.arrays import Array, Floats

ROOM_NOISE, COST_NOISE = 1e-11, 1e-12
"""The share of its terms up to which room, or a reduced cost, is a rounded zero. More hides small
true differences beside large numbers; less reports prices that hold only over rounding errors."""


def without_noise(values: Floats, sizes: Floats | float, share: float) -> Floats:
    """`values`, with zero for those within that `share` of their `sizes`."""
    return np.where(np.abs(values) <= share * sizes, 0.0, values)


def complementary(
    room: Floats,
    room_sizes: Array,
    reduced: Floats,
    cost_sizes: Floats,
    units: Floats | float = 1.0,
) -> tuple[Floats, Floats]:
    """`room`, which has a row for down and one for up, and `reduced`, without their noise.

    Room that is a whole number, once `units` convert it to the user's, is not noise.
    Where a reduced cost points to a side that has room, the lesser of the two for its size goes.
    """
    room = np.maximum(room, 0.0)
    is_whole = (np.floor(room * units) == room * units) & (room > Tolerances.rounding * room_sizes)
    room = np.where(is_whole, room, without_noise(room, room_sizes, ROOM_NOISE))
    reduced = without_noise(reduced, cost_sizes, COST_NOISE)
    for side, gain in zip(room, (reduced, -reduced), strict=True):
        clash = np.flatnonzero((gain > 0) & (side > 0))
        is_at_bound = side[clash] * cost_sizes[clash] < gain[clash] * room_sizes[clash]
        side[clash[is_at_bound]] = 0.0
        reduced[clash[~is_at_bound]] = 0.0
    return room, reduced
