"""Screens a transport problem's full matrix for the arcs that are not idle, in one compiled pass.
`screening` says what an idle arc is."""

from typing import Any

import numpy as np

from ..arrays import Integers, largest, least
from ..ends import AllPairs
from ..network import INTEGER_RANGE, Network
from .kernels import mark_live
from .screening import FEWEST_ARCS


def live_pairs(network: Network, x: Any, duals: Any, stated: Any) -> Integers | None:
    """Those arcs, and that of the least cost other than zero, to which some tolerances refer.
    None if all are to be checked, as when an array lacks the right shape or kind of number."""
    ends, data = network.ends, network.integer_data
    if not isinstance(ends, AllPairs) or least(network.capacity) < 0 or largest(network.lower):
        return None
    nodes, arcs = network.shape
    if arcs < FEWEST_ARCS:
        return None
    kind = np.float64 if data is None else np.int64
    for part, size in ((x, arcs), (duals, nodes), (stated, arcs)):
        if type(part) is not np.ndarray or part.dtype != kind or part.shape != (size,):
            return None
    if data is not None and largest(duals) > INTEGER_RANGE:
        return None
    cost, x, duals, stated = (
        np.ascontiguousarray(part, kind) for part in ((data or network).cost, x, duals, stated)
    )
    is_live = np.zeros(arcs, bool)
    mark_live(ends.rows, cost, x, duals, stated, network.maximize, is_live.view(np.uint8))
    live = np.flatnonzero(is_live)
    return live if 2 * len(live) < arcs else None
