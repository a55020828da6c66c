"""The set of nodes behind an infeasible network's ray.

A ray is a constant plus a positive sum of the indicators of its level sets, and its violation is
the same sum of theirs. So where supply and demand agree, some level set is a violated cut
(Hoffman's condition). Cost: O(arcs), and a sort of the nodes.
"""

from typing import Any, NamedTuple

import numpy as np

from .arrays import LARGEST_INTEGER, Array, Mask
from .network import Network


class Cut(NamedTuple):
    """Nodes that must send, or receive, more than their arcs allow. Exact for integers."""

    nodes: Mask
    sends: bool
    needed: Any
    forced: Any
    """The part of `needed` that the bounds of arcs force across the other way."""
    allowed: Any


def supplies(network: Network, nodes: Mask) -> Array:
    """Python integers on an integer network, so that no sum of them overflows."""
    if network.integer_data is None:
        return network.supply[nodes].astype(np.float64)
    return network.integer_data.supply[nodes].astype(object)


def violated_cut(network: Network, ray: Array) -> Cut | None:
    """The smaller side of the most violated level set, or None if rounding hides it."""
    levels, rank = np.unique(ray, return_inverse=True)
    if len(levels) < 2:
        return None
    high = rank >= (1 if len(levels) == 2 else _worst_level(network, rank, len(levels)))
    sides = sorted([(high, True), (~high, False)], key=lambda side: side[0].sum())
    cuts = (_measured(network, nodes, sends) for nodes, sends in sides)
    return next((cut for cut in cuts if cut.needed > cut.allowed), None)


def _measured(network: Network, nodes: Mask, sends: bool) -> Cut:
    _, room = _room(network, (nodes if sends else ~nodes).astype(np.int8))
    own = supplies(network, nodes & (network.supply != 0)).sum()
    forced = -room[room < 0].sum()
    return Cut(nodes, sends, (own if sends else -own) + forced, forced, room[room > 0].sum())


def _worst_level(network: Network, rank: Array, count: int) -> int:
    """Sweeps the levels upward: an arc crosses those between the ranks of its ends."""
    arcs, room = _room(network, rank)
    supply = supplies(network, np.ones(len(rank), dtype=bool))
    # An arc with this much room clears any cut. More, or infinity, would spoil the running sum.
    room = np.minimum(room, np.abs(supply).sum() - room[room < 0].sum())
    ends = rank[network.tail[arcs]], rank[network.head[arcs]]
    change = np.zeros(count, dtype=supply.dtype)
    np.subtract.at(change, rank, supply)
    np.subtract.at(change, np.minimum(*ends), room)
    np.add.at(change, np.maximum(*ends), room)
    return 1 + int(np.cumsum(change)[:-1].argmax())


def _room(network: Network, rank: Array) -> tuple[Array, Array]:
    """The arcs between ranks, and the most that each can carry from the higher to the lower."""
    fall = rank[network.tail] - rank[network.head]
    arcs = np.flatnonzero(fall)
    forward = fall[arcs] > 0
    room = np.where(forward, network.capacity[arcs], -network.lower[arcs].astype(np.float64))
    if (data := network.integer_data) is None:
        return arcs, room
    whole = np.where(forward, data.capacity[arcs], -data.lower[arcs])
    exact = whole.astype(object)
    beyond = np.flatnonzero((np.abs(whole) == LARGEST_INTEGER) & (np.abs(room) > 2.0**63))
    exact[beyond] = [each if each == np.inf else int(each) for each in room[beyond].tolist()]
    return arcs, exact
