"""The shortest way back from an arc's one end to its other, in a residual graph.

An arc with room both ways is *free*, and has no length. So each tree of a spanning forest of the
free arcs contracts to one node, and few nodes are left unless the flow is degenerate. The way
around an arc of the forest is sought with only that arc's own tree expanded.

Cost: a bidirectional search for each arc, which ends at once if one tree holds both its ends. The
way through the largest tree is known beforehand, and limits the search.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components, dijkstra

from ..model.arrays import Array, Floats, Integers
from .graph_kernel import Frontier, Paths
from .routes import graph_of
from .sparse_kernel import Lines

FARTHEST = 8
"""No potential exceeds so many typical lengths, as that of a penalty would round small costs."""


class Contraction:
    """`ends` has a row of tails and one of heads, and `room` one for down and one for up."""

    def __init__(self, nodes: int, ends: Integers, room: Floats, reduced: Floats) -> None:
        free = np.flatnonzero(room.all(axis=0))
        trees, parents, order = _spanning_forest(nodes, ends[:, free])
        numbers, sizes = _preorder(parents, order)
        self._ends = numbers[ends]
        self._is_in_forest = np.zeros(len(reduced), dtype=bool)
        for child, parent in (ends[:, free], ends[::-1, free]):
            self._is_in_forest[free[parents[child] == parent]] = True

        by_number = np.argsort(numbers)
        tree = nodes + trees[by_number].astype(np.int64)
        is_raised, columns = np.nonzero(room)
        tail, head = self._ends[1 - is_raised, columns], self._ends[is_raised, columns]
        length = np.abs(reduced[columns])

        hub = int(np.argmax(np.bincount(tree)[tree]))
        to_hub = dijkstra(graph_of(nodes, head, tail, length), indices=hub)
        from_hub = dijkstra(graph_of(nodes, tail, head, length), indices=hub)
        potentials, self._noise = _central_potentials(to_hub, from_hub, length)
        self._to_hub, self._from_hub = to_hub.tolist(), from_hub.tolist()
        self._potentials = potentials.tolist()
        length = np.maximum(length + (potentials[tail] - potentials[head]), 0.0)

        order = np.argsort(length, kind="stable")
        tail, head, length, columns = tail[order], head[order], length[order], columns[order]
        self._paths = Paths(
            _frontier(tree, tail, head, length, columns),
            _frontier(tree, head, tail, length, columns),
            tree,
            (numbers + sizes)[by_number],
        )

    def way_back(self, column: int, way: int) -> float:
        """The length of the shortest path that closes a cycle with this move of arc `column`."""
        sink, source = (self._ends.item(0, column), self._ends.item(1, column))[::way]
        if self._is_in_forest.item(column):
            length = self._paths.around(source, sink, column)
        else:
            rise = self._potentials[source] - self._potentials[sink]
            through_hub = self._to_hub[source] + self._from_hub[sink]
            length = self._paths.between(source, sink, through_hub + rise) - rise
        return length if length > self._noise else 0.0


def _central_potentials(to_hub: Floats, from_hub: Floats, length: Floats) -> tuple[Floats, float]:
    """Potentials that leave no length negative and few zero, and the rounding error that they add.

    A basis leaves a whole tree of arcs without length, which every search would flood. The
    distances from the hub do so too, as do those to it, but not their mean.
    """
    farthest = FARTHEST * float(np.median(length)) if len(length) else 0.0
    potentials = (np.minimum(from_hub, farthest) - np.minimum(to_hub, farthest)) / 2
    if (length == np.floor(length)).all():
        return np.floor(potentials), 0.0
    return potentials, 4 * float(np.spacing(farthest))


def _spanning_forest(nodes: int, ends: Integers) -> tuple[Array, Array, Array]:
    """Each node's tree and parent, and an order with parents first. A root's parent is `nodes`."""

    def graph(tail: Array, head: Array) -> sparse.csr_array:
        return sparse.csr_array((np.ones(len(tail)), (tail, head)), shape=(nodes + 1, nodes + 1))

    trees = connected_components(graph(*ends), directed=False)[1][:nodes]
    roots = np.unique(trees, return_index=True)[1]
    rooted = np.hstack([ends, [np.full(len(roots), nodes), roots]])
    order, parents = breadth_first_order(graph(*rooted), nodes, directed=False)
    return trees, parents[:nodes], order[1:]


def _preorder(parents: Array, order: Array) -> tuple[Integers, Integers]:
    """Each node's number in a preorder of the forest, and the size of its subtree."""
    pairs = list(zip(order.tolist(), parents[order].tolist(), strict=True))
    sizes = [1] * (len(parents) + 1)
    for node, parent in reversed(pairs):
        sizes[parent] += sizes[node]
    numbers, unused = [0] * len(sizes), [0] * len(sizes)
    for node, parent in pairs:
        numbers[node] = unused[parent]
        unused[parent] += sizes[node]
        unused[node] = numbers[node] + 1
    return np.array(numbers[:-1], np.int64), np.array(sizes[:-1], np.int64)


def _frontier(tree: Integers, tail: Array, head: Array, length: Floats, columns: Array) -> Frontier:
    """Of arcs that come shortest first. A tree keeps its shortest one to each node outside it."""
    nodes = len(tree)
    leaving = np.flatnonzero(tree[tail] != tree[head])
    firsts = np.unique(tree[tail[leaving]] * nodes + head[leaving], return_index=True)[1]
    leaving = leaving[np.sort(firsts)]
    owners = np.append(tail, tree[tail[leaving]])
    arcs = np.append(np.arange(len(tail)), leaving)[np.argsort(owners, kind="stable")]
    starts = np.append(0, np.bincount(owners, minlength=2 * nodes).cumsum())
    return Frontier(Lines(starts, head[arcs], length[arcs]), columns[arcs].astype(np.int64))
