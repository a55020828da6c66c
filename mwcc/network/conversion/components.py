"""Strong components of a part of the residual network. They show where rounding cannot matter."""

import numpy as np

from ...model.arrays import Array, Mask
from ..core.flow import strong_components


def residual_components(nodes: int, tail: Array, head: Array, ahead: Mask, back: Mask) -> Array:
    """A label for each node, if only these arcs can be followed `ahead`, and those `back`."""
    starts = np.concatenate([tail[ahead], head[back]])
    ends = np.concatenate([head[ahead], tail[back]])
    return strong_components(starts, ends, nodes)


def has_cycle(nodes: int, tail: Array, head: Array, ahead: Mask, back: Mask) -> bool:
    """Whether there is a cycle other than to and fro on one arc."""
    label = residual_components(nodes, tail, head, ahead, back)
    inner = (label[tail] == label[head]) & (ahead | back)
    arcs_of_a_forest = nodes - (label.max() + 1)
    return bool(np.count_nonzero(inner) > arcs_of_a_forest)
