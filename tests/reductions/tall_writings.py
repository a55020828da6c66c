"""Seeded regressions of every status, in the ways that people and modelling layers write them."""

import numpy as np
from scipy import sparse

import mwcc

INF = np.inf
WRITINGS = {
    # One observation: its own variables' (cost, lower, upper), and its rows' (multiple of the
    # residual, entries of those variables, lower, upper).
    "two parts": ([(0.3, 0, INF), (0.7, 0, INF)], [(-1, [1, -1], 0, 0)]),
    "abs": ([(1, -INF, INF)], [(1, [-1], -INF, 0), (-1, [-1], -INF, 0)]),
    "abs with a sign": ([(1, 0, INF)], [(-1, [1], 0, INF), (1, [1], 0, INF)]),
    "maximum": ([(1, -INF, INF)], [(0.3, [-1], -INF, 0), (-0.7, [-1], -INF, 0)]),
    "minimum": ([(-1, -INF, 0)], [(0.3, [2], -INF, 0), (0.7, [-2], 0, INF)]),
    "raised abs": ([(1, 0, INF)], [(-1, [1], 0.5, INF), (2, [1], 0.25, INF)]),
    "pos and neg": (
        [(0.3, -INF, INF), (0.7, -INF, INF)],
        [(1, [-1, 0], -INF, 0), (0, [-1, 0], -INF, 0), (-1, [0, -1], -INF, 0), (0, [0, 1], 0, INF)],
    ),
    "hinge": ([(1, 0, INF)], [(1, [-1], -INF, 0)]),
    "insensitive": ([(1, 0, INF)], [(-1, [1], -0.5, INF), (1, [1], -0.5, INF)]),
    "insensitive range": ([(1, 0, INF), (1, 0, INF)], [(-1, [1, -1], -0.5, 0.5)]),
    "insensitive box": ([(1, 0, INF), (1, 0, INF), (0.2, -0.5, 1)], [(-1, [1, -1, 1], 0, 0)]),
    "pos of abs": (
        [(1, -INF, INF), (0, -INF, INF)],
        [
            (1, [0, -1], -INF, 0),
            (-1, [0, -1], -INF, 0),
            (0, [-1, 1], -INF, 0.5),
            (0, [-1, 0], -INF, 0),
        ],
    ),
    "named residual": (
        [(1, -INF, INF), (0.2, -INF, INF)],
        [(-1, [0, 1], 0, 0), (0, [-1, 1], -INF, 0), (0, [-1, -1], -INF, 0)],
    ),
    "named residual in parts": (
        [(0.3, 0, INF), (0.7, 0, INF), (0, -INF, 40)],
        [(-1, [0, 0, 1], 0, 0), (0, [1, -1, -1], 0, 0)],
    ),
    "norm_inf": ([], [(1, [], -INF, 0), (-1, [], -INF, 0)]),
    "max of abs": ([(0, 0, INF)], [(1, [-1], -INF, 0), (-1, [-1], -INF, 0), (0, [1], -INF, 0)]),
}
MINIMAX = ("norm_inf", "max of abs")
"""Their last rows are bounded by one variable that all observations share."""
NAMING = ("named residual", "named residual in parts")
TWO_PIECES = ("abs", "abs with a sign", "maximum", "minimum", "raised abs", "insensitive")
TWO_COLUMNS = (
    *MINIMAX,
    "pos of abs",
    "named residual in parts",
    "insensitive",
    "insensitive range",
    "insensitive box",
)


def regression(writing, seed, observations=30, features=3, plain=False):
    """Unless it is `plain`, it has weights, bounds, side constraints, and costs on the slopes."""
    rng = np.random.default_rng(seed)
    X = np.c_[np.ones(observations), rng.normal(size=(observations, features - 1))]
    y = X @ rng.normal(size=features) + rng.normal(size=observations) * (plain or seed % 7 > 0)
    if not plain and seed % 3 == 0:
        X, y = np.rint(X), np.rint(y)
    weights = rng.integers(0, 4, observations) if seed % 2 else np.ones(observations)
    own, rows = WRITINGS[writing]
    multiple, entries, row_lower, row_upper = (
        np.array(each, float) for each in zip(*rows, strict=True)
    )
    own_cost, own_lower, own_upper = np.array(own, float).reshape(-1, 3).T

    real, moved = np.kron(-multiple[:, None], X), np.kron(multiple, y)
    row_lower, row_upper = (np.repeat(b, observations) - moved for b in (row_lower, row_upper))
    cost, lower, upper = np.zeros(features), np.full(features, -INF), np.full(features, INF)
    if not plain:
        cost = rng.normal(size=features) * rng.choice([0, 1, 3 * observations])
        lower = rng.choice([-INF, -INF, -INF, 0, -1], features)
        upper = np.maximum(lower, rng.choice([INF, INF, INF, INF, 0, 2], features))
        sides = rng.integers(-2, 3, (rng.integers(4), features))
        least = rng.integers(-3, 4, len(sides)).astype(float)
        real = np.r_[real, sides]
        row_lower = np.r_[row_lower, least]
        row_upper = np.r_[row_upper, least + rng.choice([0, 1, INF], len(sides))]
    if seed % 4 == 1:
        is_free = np.isinf(lower) & np.isinf(upper)
        real, cost = np.c_[real, -real[:, is_free]], np.r_[cost, -cost[is_free]] + rng.integers(2)
        lower = np.r_[np.where(is_free, 0, lower), np.zeros(is_free.sum())]
        upper = np.r_[upper, upper[is_free]]
    if writing in MINIMAX:
        shared = np.zeros(len(real))
        shared[(2 * observations if own else 0) : len(rows) * observations] = -1
        real, cost = np.c_[real, shared], np.r_[cost, observations]
        lower, upper = np.r_[lower, -INF], np.r_[upper, INF]

    local = sparse.csc_array(sparse.kron(entries, sparse.eye_array(observations)))
    local.resize(len(real), len(own) * observations)
    sense = -1 if seed % 5 == 2 else 1
    return mwcc.LinearProgram(
        sense * np.r_[cost, np.kron(own_cost, weights)],
        sparse.hstack([sparse.csc_array(real), local]),
        row_lower,
        row_upper,
        np.r_[lower, np.repeat(own_lower, observations)],
        np.r_[upper, np.repeat(own_upper, observations)],
        maximize=sense < 0,
    )
