"""`Network.transport` beside POT and SciPy, from the arrays to a verified result."""

from functools import partial

import numpy as np
import ot
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

import mwcc

from .measure import at_most, fastest, header, isolated, row

TRANSPORTS = [
    # rows, columns, cloud, dimensions, metric, whether the weights are random
    (1000, 1000, "cube", 2, "sqeuclidean", True),
    (1000, 1000, "cube", 2, "euclidean", False),
    (1000, 1000, "shifted", 3, "sqeuclidean", False),
    (1000, 1000, "clusters", 10, "euclidean", True),
    (1000, 1000, "cube", 50, "sqeuclidean", False),
    (2000, 2000, "clusters", 2, "sqeuclidean", False),
    (2000, 2000, "shifted", 2, "euclidean", True),
    (2000, 2000, "shifted", 50, "sqeuclidean", True),
    (5000, 5000, "cube", 2, "sqeuclidean", True),
    (5000, 5000, "cube", 20, "euclidean", False),
    (1000, 5000, "shifted", 5, "sqeuclidean", False),
    (100, 10000, "cube", 3, "sqeuclidean", True),
    (10000, 20, "shifted", 10, "sqeuclidean", False),
]
ASSIGNMENTS = [
    (2000, "uniform", 0, ""),
    (2000, "cube", 2, "euclidean"),
    (2000, "cube", 2, "sqeuclidean"),
    (2000, "cube", 10, "euclidean"),
    (2000, "cube", 50, "sqeuclidean"),
    (4000, "uniform", 0, ""),
    (4000, "cube", 3, "euclidean"),
]
CALLS = 2000


def costs(random, rows, columns, cloud, dimensions, metric):
    """Uniform numbers, or the distances between two clouds of points."""
    if cloud == "uniform":
        return random.random((rows, columns))
    if cloud == "cube":
        points = [random.random((count, dimensions)) for count in (rows, columns)]
    else:
        points = [random.normal(size=(count, dimensions)) for count in (rows, columns)]
    if cloud == "shifted":
        points[1] = 2 + points[1] * random.uniform(0.3, 2, dimensions)
    if cloud == "clusters":
        for each in points:
            each += random.normal(0, 5, (6, dimensions))[random.integers(6, size=len(each))]
    return cdist(*points, metric)


def weights(random, count, uneven):
    amounts = random.random(count) if uneven else np.ones(count)
    return amounts / amounts.sum()


def transport(rows, columns, cloud, dimensions, metric, uneven, seed=0):
    random = np.random.default_rng(seed)
    cost = costs(random, rows, columns, cloud, dimensions, metric)
    return weights(random, rows, uneven), weights(random, columns, uneven), cost


def solved(supply, demand, cost):
    result = mwcc.solve(mwcc.Network.transport(supply, demand, cost))
    assert result.status == "optimal"
    return result.objective


def by_pot(supply, demand, cost):
    return ot.emd(supply, demand, cost, numItermax=10**9, log=True)[1]["cost"]


def by_scipy(supply, demand, cost):
    return cost[linear_sum_assignment(cost)].sum()


def compared(name, peer, problem):
    (ours, found), (theirs, known) = (
        fastest(partial(each, *problem), budget=1.0) for each in (solved, peer)
    )
    assert np.isclose(found, known, rtol=1e-9, atol=0), name
    row(name, ours, theirs, ours / theirs)
    return ours / theirs


def prepare_largest():
    """Runs in a process of its own. The input is made first, so that it does not count."""
    solved(*transport(200, 200, "cube", 2, "sqeuclidean", True))
    problem = transport(5000, 5000, "cube", 2, "sqeuclidean", True)
    return lambda: problem, lambda given: solved(*given)


def run():
    solved(*transport(200, 200, "cube", 2, "sqeuclidean", True))
    header("transport", "mwcc", "POT", "ratio")
    ratios = [compared(" ".join(map(str, case)), by_pot, transport(*case)) for case in TRANSPORTS]
    yield at_most("transport over POT", ratios, 0.8, 1.3)

    header("assignment", "mwcc", "SciPy", "ratio")
    ratios = []
    for size, *kind in ASSIGNMENTS:
        cost = costs(np.random.default_rng(0), size, size, *kind)
        ratios.append(compared(" ".join(map(str, [size, *kind])), by_scipy, (1, 1, cost)))
    yield at_most("assignment over SciPy", ratios, 1.5, 2.5)

    header("12 × 12", "mwcc", "POT", "ratio")
    ratios = []
    for uneven in (False, True):
        problem = transport(12, 12, "cube", 2, "sqeuclidean", uneven)
        ours, theirs = (fastest(partial(each, *problem), CALLS)[0] for each in (solved, ot.emd))
        ratios.append(ours / theirs)
        row("random weights" if uneven else "equal weights", ours, theirs, ratios[-1])
    yield at_most("12 × 12 over POT", ratios, 5)

    share = isolated(prepare_largest, 60).peak_bytes / (8 * 5000**2)
    yield f"memory for 5,000 × 5,000: {share:.3g} cost matrices (at most 5)", share <= 5
