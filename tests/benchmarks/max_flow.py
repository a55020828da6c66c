"""`Network.max_flow` against OR-Tools' `SimpleMaxFlow`, from arrays to the flow and the cut."""

from functools import partial

import numpy as np

import mwcc

from .. import corpus
from .measure import at_most, fastest, header, row


def graph_cut(side, smoothness, noise=0.15, seed=0, *, seeded=False):
    """Tells a noisy disc from its background. Each pixel is tied to the source and the sink by its
    grey level; or if `seeded`, only a patch in the middle and the border are, and firmly."""
    rng = np.random.default_rng(seed)
    distance = np.hypot(*(np.mgrid[:side, :side] - side / 2)).ravel()
    image = 0.2 + 0.6 * (distance < side / 3) + rng.normal(0, noise, side**2)
    pixel, source, sink = np.arange(side**2).reshape(side, side), side**2, side**2 + 1
    one = np.r_[pixel[:, :-1].ravel(), pixel[:-1].ravel()]
    other = np.r_[pixel[:, 1:].ravel(), pixel[1:].ravel()]
    weight = 1 + smoothness * np.exp(-((image[one] - image[other]) ** 2) / (2 * noise**2))
    inside = outside = pixel.ravel()
    ties = 100 * np.r_[(image - 0.2) ** 2, (image - 0.8) ** 2]
    if seeded:
        inside, outside = np.flatnonzero(distance < side / 10), np.flatnonzero(distance > side / 2)
        ties = np.full(len(inside) + len(outside), 10**6)
    tail = np.r_[one, other, np.full(len(inside), source), outside]
    head = np.r_[other, one, inside, np.full(len(outside), sink)]
    return tail, head, np.rint(np.r_[weight, weight, ties]).astype(np.int64), source, sink


def layered(layers, width, degree=4, seed=0):
    """Each node has arcs to random nodes of the next layer."""
    rng = np.random.default_rng(seed)
    source, sink = layers * width, layers * width + 1
    tail = np.repeat(np.arange(source - width), degree)
    head = (tail // width + 1) * width + rng.integers(0, width, len(tail))
    capacity = np.r_[rng.integers(1, 1000, len(tail)), np.full(2 * width, 1000 * degree)]
    tail = np.r_[tail, np.full(width, source), np.arange(source - width, source)]
    return tail, np.r_[head, np.arange(width), np.full(width, sink)], capacity, source, sink


def scattered(nodes, arcs, seed=0):
    """Random arcs. A tenth of the nodes are fed by the source, and a tenth feed the sink."""
    rng = np.random.default_rng(seed)
    (tail, head), ends = rng.integers(0, nodes, (2, arcs)), np.arange(nodes // 10)
    capacity = np.r_[rng.integers(1, 1000, arcs), np.full(2 * len(ends), 10**4)]
    tail = np.r_[tail, np.full(len(ends), nodes), nodes - 1 - ends]
    return tail, np.r_[head, ends, np.full(len(ends), nodes + 1)], capacity, nodes, nodes + 1


def from_file(entry):
    network = entry.read()
    capacity = network.capacity[:-1].astype(np.int64)
    return network.tail[:-1], network.head[:-1], capacity, network.head[-1], network.tail[-1]


GRAPH_CUTS = {
    "250², smooth": partial(graph_cut, 250, 50),
    "250², seeded": partial(graph_cut, 250, 100, seeded=True),
    "350², noisy": partial(graph_cut, 350, 60, 0.4),
    "500², rough": partial(graph_cut, 500, 10),
    "500², smooth": partial(graph_cut, 500, 100, 0.25),
    "500², seeded": partial(graph_cut, 500, 100, seeded=True),
}
OTHERS = {
    "random": partial(scattered, 50_000, 400_000),
    "layered": partial(layered, 100, 500),
    "long": partial(layered, 5000, 10),
}


def by_mwcc(*problem):
    result = mwcc.solve(mwcc.Network.max_flow(*problem))
    return result.objective, result.x, result.cut


def by_ortools(tail, head, capacity, source, sink):
    from ortools.graph.python.max_flow import SimpleMaxFlow

    solver = SimpleMaxFlow()
    arcs = solver.add_arcs_with_capacity(tail, head, capacity)
    solver.solve(source, sink)
    return solver.optimal_flow(), solver.flows(arcs), solver.get_source_side_min_cut()


def run():
    files = [entry for entry in corpus.entries("dimacs") if entry.path.suffix == ".max"]
    cases = GRAPH_CUTS | OTHERS | {entry.name: partial(from_file, entry) for entry in files}
    ratios, agree = {}, True
    header("network", "arcs", "mwcc, s", "OR-Tools, s", "ratio")
    for name, make in cases.items():
        problem = make()
        ours, (value, *_) = fastest(partial(by_mwcc, *problem), 3, 1.0)
        theirs, (expected, *_) = fastest(partial(by_ortools, *problem), 3, 1.0)
        ratios[name], agree = ours / theirs, agree and value == expected
        row(name, len(problem[0]), ours, theirs, ratios[name])
    yield "every value is that of OR-Tools", agree
    yield at_most("graph cuts over OR-Tools", [ratios[name] for name in GRAPH_CUTS], 1, 1.5)
