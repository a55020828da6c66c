"""`Network.transport` beside POT and SciPy, from the arrays to a verified result."""

from functools import partial
from itertools import product

import numpy as np
import ot
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

import mwcc
from mwcc.interop.pot import emd2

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
RECTANGLES = [
    # rows, columns, cloud, dimensions, metric, whether the costs are integers, maximize
    (400, 4000, "uniform", 0, "", False, False),
    (4000, 400, "uniform", 0, "", False, True),
    (400, 4000, "uniform", 0, "", True, True),
    (4000, 400, "uniform", 0, "", True, False),
    (400, 4000, "cube", 2, "euclidean", False, False),
    (300, 5000, "cube", 20, "sqeuclidean", False, False),
    (1000, 3000, "uniform", 0, "", False, False),
    (2000, 1500, "cube", 3, "euclidean", False, False),
    (100, 20000, "uniform", 0, "", False, False),
]
BINS = [8, 12, 20, 32, 50]
MOSTLY_EMPTY = [(784, 150), (2000, 300), (3000, 15)]
"""The bins of a histogram, and those with weight."""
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


def solved(supply, demand, cost, maximize=False, best_effort=False):
    network = mwcc.Network.transport(supply, demand, cost, maximize=maximize)
    result = mwcc.solve(network, best_effort=best_effort)
    assert result.status == "optimal"
    return result.objective


def by_pot(supply, demand, cost):
    return ot.emd(supply, demand, cost, numItermax=10**9, log=True)[1]["cost"]


def by_scipy(supply, demand, cost, maximize=False):
    return cost[linear_sum_assignment(cost, maximize)].sum()


def compared(name, peer, problem, own=solved):
    (ours, found), (theirs, known) = (
        fastest(partial(each, *problem), budget=1.0) for each in (own, peer)
    )
    assert np.isclose(found, known, rtol=1e-9, atol=0), name
    row(name, ours, theirs, ours / theirs)
    return ours / theirs


def prepare_largest():
    """Runs in a process of its own. The input is made first, so that it does not count."""
    solved(*transport(200, 200, "cube", 2, "sqeuclidean", True))
    problem = transport(5000, 5000, "cube", 2, "sqeuclidean", True)
    return lambda: problem, lambda given: solved(*given)


def rectangles():
    header("rectangular assignment", "mwcc", "SciPy", "ratio")
    ratios = []
    for case in RECTANGLES:
        *form, is_whole, maximize = case
        cost = costs(np.random.default_rng(0), *form)
        problem = 1, 1, (10**4 * cost).astype(int) if is_whole else cost, maximize
        own = partial(solved, best_effort=True)
        ratios.append(compared(" ".join(map(str, case)), by_scipy, problem, own))
    return at_most("rectangular assignment over SciPy", ratios, 4, 6)


def tiny_calls():
    header("emd2", "mwcc", "POT", "ratio")
    ratios = []
    for bins, uneven in product(BINS, (False, True)):
        problem = transport(bins, bins, "cube", 2, "sqeuclidean", uneven)
        ours, theirs = (fastest(partial(each, *problem), CALLS)[0] for each in (emd2, ot.emd2))
        ratios.append(ours / theirs)
        row(f"{bins} bins, {'random' if uneven else 'equal'} weights", ours, theirs, ratios[-1])
    return at_most("emd2 on 8 to 50 bins over POT", ratios, 1.5, 2)


def mostly_empty():
    header("emd2, mostly empty bins", "mwcc", "POT", "ratio")
    random, ratios = np.random.default_rng(0), []
    for bins, filled in MOSTLY_EMPTY:
        amounts = np.pad(weights(random, filled, True), (0, bins - filled))
        cost = costs(random, bins, bins, "cube", 5, "sqeuclidean")
        problem = random.permutation(amounts), random.permutation(amounts), cost
        ratios.append(compared(f"{filled} of {bins}", ot.emd2, problem, emd2))
    return at_most("emd2 with mostly empty bins over POT", ratios, 2)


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

    yield rectangles()
    yield tiny_calls()
    yield mostly_empty()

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
