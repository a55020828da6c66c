"""Strong components of a part of the residual network. They show where rounding cannot matter."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ...model.arrays import Array, Mask


def strong_components(nodes: int, tail: Array, head: Array, ahead: Mask, back: Mask) -> Array:
    """A label for each node, if only these arcs can be followed `ahead`, and those `back`."""
    starts = np.concatenate([tail[ahead], head[back]])
    ends = np.concatenate([head[ahead], tail[back]])
    graph = sparse.csr_array((np.ones(len(starts)), (starts, ends)), shape=(nodes, nodes))
    return np.asarray(connected_components(graph, connection="strong")[1])


def has_cycle(nodes: int, tail: Array, head: Array, ahead: Mask, back: Mask) -> bool:
    """Whether there is a cycle other than to and fro on one arc."""
    label = strong_components(nodes, tail, head, ahead, back)
    inner = (label[tail] == label[head]) & (ahead | back)
    arcs_of_a_forest = nodes - (label.max() + 1)
    return bool(np.count_nonzero(inner) > arcs_of_a_forest)
