"""The conflicts of a network are its violated cuts whose nodes are connected.

The members are the nodes and the arcs that cross. An arc within the cut is no member, so it has no
bounds, and carries any surplus to a node or a crossing arc that is left out. The violation of a set
of nodes is the sum of those of its connected parts, so one part is violated too. Cost: O(arcs).
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ...model import Network
from ...model.arrays import LARGEST_INTEGER, Array, Integers, Mask
from ...model.fields import Bounds, bounds_of
from ...model.violated_cut import violated_cut

SENDS, RECEIVES = 1, -1
"""The ray on nodes that cannot send enough, and on those that cannot receive enough."""
PARTS_TRIED = 8
"""Of each set of nodes. The smallest may be violated only by rounding."""


def connected_cuts(network: Network, ray: Array) -> Iterator[Integers]:
    """The rays of some violated cuts, those with the fewest members first. They are single nodes,
    parts of either side of the cut that `ray` shows, and parts of the whole network."""
    everything, bounds = np.ones(len(ray), bool), exact_bounds(network)
    sets = [(everything, SENDS), (everything, RECEIVES), (ray > 0, SENDS), (ray < 0, RECEIVES)]
    if (cut := violated_cut(network, ray)) is not None:
        senders = cut.nodes if cut.sends else ~cut.nodes
        sets += [(senders, SENDS), (~senders, RECEIVES)]
    partitions = [(np.arange(len(ray)), everything, sign) for sign in (SENDS, RECEIVES)]
    partitions += [(_connected_parts(network, nodes), nodes, sign) for nodes, sign in sets]
    found = [
        (size, part, each, sign)
        for part, nodes, sign in partitions
        for size, each in _violated(network, bounds, part, nodes, sign)
    ]
    for _, part, each, sign in sorted(found, key=lambda candidate: candidate[0]):
        yield sign * (part == each).astype(np.int64)


def exact_bounds(network: Network) -> Bounds:
    """Python's integers on an integer network, so that no sum of them is rounded."""
    if (data := network.integer_data) is None:
        return bounds_of(network)
    supply = data.supply.astype(object)
    lower, capacity = (
        np.where(np.abs(whole) == LARGEST_INTEGER, given, whole.astype(object))
        for given, whole in ((network.lower, data.lower), (network.capacity, data.capacity))
    )
    return Bounds(supply, supply, lower, capacity)


def _connected_parts(network: Network, nodes: Mask) -> Integers:
    """The number of each node's part. A node that is not among `nodes` is a part of its own."""
    tail, head = network.tail, network.head
    inside = nodes[tail] & nodes[head]
    links = np.ones(np.count_nonzero(inside), bool), (tail[inside], head[inside])
    return connected_components(sparse.coo_array(links, (len(nodes),) * 2), directed=False)[1]


def _violated(
    network: Network, bounds: Bounds, part: Integers, nodes: Mask, sign: int
) -> Iterator[tuple[int, int]]:
    """The smallest violated parts of `nodes`, each as its count of members and its number."""
    tail, head = network.tail, network.head
    crosses = part[tail] != part[head]
    leaves, enters = nodes[tail] & crosses, nodes[head] & crosses
    outward, inward = (bounds.upper, bounds.lower) if sign == SENDS else bounds[2:]
    owners = np.concatenate([part[nodes], part[tail[leaves]], part[head[enters]]])
    terms = np.concatenate([bounds.row_lower[nodes], -outward[leaves], inward[enters]])
    surplus = np.zeros(len(nodes), terms.dtype)
    np.add.at(surplus, owners, terms)
    violated = np.flatnonzero(sign * surplus > 0)
    sizes = np.bincount(owners)[violated]
    for at in np.argsort(sizes, kind="stable")[:PARTS_TRIED]:
        yield int(sizes[at]), int(violated[at])
