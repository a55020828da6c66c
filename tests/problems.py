"""Problems for tests: the paper's examples, and seeded random ones of every status."""

import numpy as np

import mwcc

inf = np.inf


def paper_lp():
    """LP (7) of Gauthier and Desrosiers (2021)."""
    rows = [[2, -1, 2], [-1, 1, -1], [2, -1, -1], [-1, -1, 2]]
    return mwcc.LinearProgram([130, 80, 60], rows, -inf, [21, 8, 15, 32], maximize=True)


def ring_network(cost=-3):
    """Figure 1 of the same paper, and its starting flow."""
    network = mwcc.Network(
        tail=[0, 0, 0, 0, 1, 2, 3, 4],
        head=[1, 2, 3, 4, 2, 3, 4, 1],
        cost=[0] * 4 + [cost] * 4,
        capacity=[2] * 4 + [100] * 4,
        supply=[4, -1, -1, -1, -1],
    )
    return network, [1, 1, 1, 1, 0, 0, 0, 0]


def _numbers(rng, low, high, size, real):
    return rng.uniform(low, high, size) if real else rng.integers(low, high + 1, size).astype(float)


def _bounds_around(rng, centre, real):
    """Fixed, boxed, one-sided and free bounds, many of them touching `centre`."""
    size = len(centre)
    below, above = (_numbers(rng, 0, 4, size, real) * (rng.random(size) < 0.7) for _ in range(2))
    below[rng.random(size) < 0.2] = inf
    above[rng.random(size) < 0.35] = inf
    return centre - below, centre + above


def random_lp(seed, largest=9):
    rng = np.random.default_rng(seed)
    rows, columns, real = rng.integers(0, largest), rng.integers(1, largest + 3), seed % 3 == 0
    matrix = _numbers(rng, -4, 4, (rows, columns), real) * (rng.random((rows, columns)) < 0.6)
    if rows > 2 and rng.random() < 0.3:
        matrix[0] = matrix[1] * 2 - matrix[2]
    point = _numbers(rng, -3, 5, columns, real) * (rng.random(columns) < 0.7)
    activity = matrix @ point
    if rng.random() < 0.25:
        activity += _numbers(rng, -20, 20, rows, real)
    return mwcc.LinearProgram(
        _numbers(rng, -5, 5, columns, real),
        matrix,
        *_bounds_around(rng, activity, real),
        *_bounds_around(rng, point, real),
        maximize=bool(rng.integers(2)),
        offset=float(rng.integers(-3, 4)),
    )


def random_network(seed, largest=9, kinds=("integer", "integer", "real", "decimal")):
    rng = np.random.default_rng(seed)
    kind = kinds[seed % len(kinds)]
    nodes, real = rng.integers(1, largest), kind == "real"
    arcs = rng.integers(0, 4 * nodes + 1)
    tail, head = rng.integers(0, nodes, (2, arcs))
    flow = _numbers(rng, 0, 6, arcs, real) * (rng.random(arcs) < 0.6)
    lower = np.where(rng.random(arcs) < 0.7, 0, flow - _numbers(rng, 0, 8, arcs, real))
    lower[rng.random(arcs) < 0.02] = -inf
    capacity = flow + _numbers(rng, 0, 5, arcs, real) * (rng.random(arcs) < 0.8)
    capacity[rng.random(arcs) < 0.15] = inf
    supply = np.bincount(tail, flow, nodes) - np.bincount(head, flow, nodes).astype(float)
    if rng.random() < 0.25:
        supply[rng.integers(nodes)] += 9
        supply[rng.integers(nodes)] -= 9 * (rng.random() < 0.8)
    unit = 10 if kind == "decimal" else 1
    data = (_numbers(rng, -4, 9, arcs, real), capacity, lower, supply)
    return mwcc.Network(tail, head, *(part / unit for part in data), maximize=rng.random() < 0.2)


def as_lp(problem):
    return problem.to_lp() if isinstance(problem, mwcc.Network) else problem
