"""Where the nodes of a small network go, and how its arcs bend. No randomness is involved."""

from collections import Counter

import numpy as np
from scipy import sparse

from ...model import Network
from ...model.arrays import Floats

NODE_RADIUS = 0.17
"""In units of a typical arc's length."""
_SWEEPS = 200
"""Steps of stress majorisation from each start: more settle the layout better, and take longer."""
_ALONG = np.linspace(0, 1, 101)[:, None]
"""The points at which an arc's curve is drawn, from its tail to its head."""
_FAN = 0.4
"""How much further each arc between the same two nodes bends."""


def place(network: Network) -> Floats:
    """Positions whose distances are close to those in the graph, by stress majorisation."""
    nodes, arcs = network.shape
    if nodes < 2:
        return np.zeros((nodes, 2))
    graph = sparse.csr_matrix((np.ones(arcs), (network.tail, network.head)), shape=(nodes, nodes))
    hops = sparse.csgraph.shortest_path(graph, directed=False, unweighted=True)
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    weights = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights)
    candidates = []
    for turn in (2 * np.pi / nodes, 1.0, 2.4, 4.1):  # Several starts, against local minima.
        points = np.column_stack([np.cos(turn * np.arange(nodes)), np.sin(turn * np.arange(nodes))])
        for _ in range(_SWEEPS):
            pull = weights * hops / np.maximum(_distances(points), 1e-9)
            points = inverse @ (np.diag(pull.sum(axis=1)) - pull) @ points
        candidates.append(points)
    points = min(candidates, key=lambda each: (weights * (_distances(each) - hops) ** 2).sum())
    points = points @ np.linalg.svd(points, full_matrices=False)[2].T
    return points * [-1 if network.supply @ points[:, 0] > 0 else 1, 1]  # Supply on the left.


def spread(points: Floats) -> Floats:
    """`points`, scaled so that the closest two nodes leave room for an arc between them."""
    apart = _distances(points)
    return points * (4 * NODE_RADIUS / apart[apart > 0].min()) if apart.any() else points


def route(network: Network, points: Floats) -> list[Floats]:
    """A curve for each arc from rim to rim, apart from its parallels and clear of other nodes."""
    ends = list(zip(network.tail.tolist(), network.head.tolist(), strict=True))
    total, seen = Counter(map(frozenset, ends)), Counter[frozenset[int]]()
    curves = []
    for tail, head in ends:
        pair = frozenset((tail, head))
        if tail == head:
            curve = _loop(points[tail], points[tail] - points.mean(axis=0), seen[pair])
        else:
            first, last = sorted(pair)
            bends = [_FAN * (seen[pair] - (total[pair] - 1) / 2)]
            if total[pair] == 1:
                bends += [0.3, -0.3, 0.6, -0.6, 0.9, -0.9]
            options = [_bow(points[first], points[last], bend) for bend in bends]
            others = np.delete(points, [first, last], axis=0)
            curve = max(options, key=lambda each: clearance(each, others, 1.5 * NODE_RADIUS))
            curve = curve if tail == first else curve[::-1]
        seen[pair] += 1
        outside = _distances(curve, points[[tail, head]]).min(axis=1) > NODE_RADIUS
        curves.append(curve[outside])
    return curves


def clearance(points: Floats, obstacles: Floats, enough: float) -> float:
    return float(_distances(points, obstacles).min(initial=enough))


def _bow(begin: Floats, end: Floats, bend: float) -> Floats:
    along = end - begin
    aside = np.array([-along[1], along[0]]) / np.linalg.norm(along)
    return begin + _ALONG * along + 2 * _ALONG * (1 - _ALONG) * bend * aside


def _loop(node: Floats, outward: Floats, earlier: int) -> Floats:
    heading, radius = np.arctan2(outward[1], outward[0]), NODE_RADIUS * (1.1 + 0.7 * earlier)
    angles = heading + np.pi + 2 * np.pi * _ALONG[:, 0]
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    return node + radius * (circle - circle[0])


def _distances(points: Floats, others: Floats | None = None) -> Floats:
    return np.linalg.norm(points[:, None] - (points if others is None else others), axis=2)
