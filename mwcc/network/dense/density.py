"""Says which networks count as dense."""

import numpy as np

from ...model import Network
from ...model.arrays import compact, largest, least
from ...model.ends import AllPairs, Ends

ARCS_A_NODE = 32
"""A working set ends with about half as many, so on fewer it would leave little out."""
LEAST_FILL = 1 / 16
"""The share of all pairs of nodes that must have an arc, unless the network has two sides."""


def is_dense(network: Network) -> bool:
    """Whether most arcs are sure to stay without flow: there are many to a node, none has a lower
    bound, a few can carry the supply, and no cycle gains by itself."""
    if isinstance(network.ends, AllPairs):
        return len(network.cost) > 0
    nodes, arcs = network.shape
    if arcs <= ARCS_A_NODE * nodes or compact(network.lower).any():
        return False
    supply = np.maximum(network.supply, 0).sum(dtype=np.float64)
    if supply > largest(network.capacity) * nodes * ARCS_A_NODE / 2:
        return False
    tail, head = network.ends
    if tail.max() < head.min() or head.max() < tail.min():
        return True
    gains = network.cost.max() > 0 if network.maximize else least(network.cost) < 0
    return not gains and arcs >= LEAST_FILL * nodes**2


def simplest_ends(network: Network) -> Ends:
    """The network's ends, as `AllPairs` if its list of arcs spells out just those."""
    ends, (nodes, arcs) = network.ends, network.shape
    if isinstance(ends, AllPairs):
        return ends
    rows = int(ends.head[0])
    if rows * (nodes - rows) != arcs:
        return ends
    tail, head = (each.reshape(rows, -1) for each in ends)
    if (tail == np.arange(rows)[:, None]).all() and (head == np.arange(rows, nodes)).all():
        return AllPairs(rows, nodes - rows)
    return ends
