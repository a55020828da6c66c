"""Screens a transport problem's full matrix for the arcs that are not idle, in one compiled pass.
`screening` says what an idle arc is."""

from typing import Any

import numpy as np

from ..arrays import Integers, largest, least
from ..ends import AllPairs
from ..network import INTEGER_RANGE, Network
from .pairs_kernel import mark_live


def live_pairs(network: Network, x: Any, duals: Any, stated: Any) -> Integers | None:
    """Those arcs, and that of the least cost other than zero, to which some tolerances refer.
    None unless the network is such a problem and the arrays have its shape and kind of number."""
    ends, data = network.ends, network.integer_data
    if not isinstance(ends, AllPairs) or least(network.capacity) < 0 or largest(network.lower):
        return None
    nodes, arcs = network.shape
    kind = np.float64 if data is None else np.int64
    for part, size in ((x, arcs), (duals, nodes), (stated, arcs)):
        if type(part) is not np.ndarray or part.dtype != kind or part.shape != (size,):
            return None
    if data is not None and largest(duals) > INTEGER_RANGE:
        return None
    parts = (data or network).cost, x, duals, stated
    is_live = np.zeros(arcs, np.uint8)
    arrays = (np.ascontiguousarray(part, kind) for part in parts)
    mark_live(ends.rows, *arrays, network.maximize, is_live)
    return np.flatnonzero(is_live.view(bool))
