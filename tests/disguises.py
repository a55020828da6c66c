"""LPs that are networks or their duals, written so that it does not show."""

import numpy as np
from scipy import sparse

import mwcc
from mwcc.reductions.presolve import Presolve
from mwcc.reductions.recognition import find_dual_network, find_network

from .problems import random_network

inf = np.inf


def recognised(lp):
    """The reduction of the presolved `lp` to its network, or else to the one whose dual it is."""
    presolved = Presolve(lp)
    return find_network(presolved) or find_dual_network(presolved)


def with_rows(lp, rows, least, most, **changes):
    parts = {"lower": lp.lower, "upper": lp.upper, "maximize": lp.maximize, "offset": lp.offset}
    return mwcc.LinearProgram(
        lp.c,
        sparse.vstack([lp.A, sparse.csr_array(rows)]),
        np.r_[lp.row_lower, least],
        np.r_[lp.row_upper, most],
        **parts | changes,
    )


def _factors(rng, size, kind):
    if kind == "none":
        return np.ones(size)
    sizes = {"signs": 1, "whole": rng.integers(1, 10, size), "real": 10 ** rng.uniform(-2, 2, size)}
    return sizes[kind] * rng.choice([-1.0, 1.0], size)


def rescaled(lp, rng, rows="real", columns="none"):
    """Shuffles the rows and the columns, and scales them by `none`, `signs`, `whole` or `real`."""
    height, width = lp.shape
    down, across = rng.permutation(height), rng.permutation(width)
    by_row, by_column = _factors(rng, height, rows), _factors(rng, width, columns)
    sides = np.sort([lp.row_lower * by_row, lp.row_upper * by_row], axis=0)[:, down]
    bounds = np.sort([lp.lower / by_column, lp.upper / by_column], axis=0)[:, across]
    matrix = sparse.csc_array(lp.A * by_row[:, None] * by_column)[down][:, across]
    cost = (lp.c * by_column)[across]
    return mwcc.LinearProgram(cost, matrix, *sides, *bounds, maximize=lp.maximize, offset=lp.offset)


def bounds_as_rows(lp, rng):
    """Some bounds become rows, and some are repeated as rows, looser or as tight."""
    unit = sparse.eye_array(lp.shape[1], format="csr")
    moved, repeated = rng.random((2, lp.shape[1])) < 0.4
    moved &= lp.lower < lp.upper
    free = {"lower": np.where(moved, -inf, lp.lower), "upper": np.where(moved, inf, lp.upper)}
    looser = rng.integers(0, 2, repeated.sum())
    return with_rows(
        lp,
        sparse.vstack([unit[moved], unit[repeated]]),
        np.r_[lp.lower[moved], lp.lower[repeated] - looser],
        np.r_[lp.upper[moved], lp.upper[repeated] + looser],
        **free,
    )


def cluttered(lp, rng):
    """With a fixed variable in every row, an empty column, a free row and an empty row."""
    height, width = lp.shape
    column = rng.integers(-3, 4, height)
    wider = mwcc.LinearProgram(
        np.r_[lp.c, 3, 1],
        sparse.hstack([lp.A, np.c_[column, np.zeros(height)]]),
        lp.row_lower + 2 * column,
        lp.row_upper + 2 * column,
        np.r_[lp.lower, 2, -1],
        np.r_[lp.upper, 2, 4],
        maximize=lp.maximize,
        offset=2.5,
    )
    rows = [rng.integers(-3, 4, width + 2), np.zeros(width + 2)]
    return with_rows(wider, np.array(rows), [-inf, 1 if rng.random() < 0.03 else 0], [inf, 2])


def disguised(lp, rng):
    if rng.random() < 0.5:
        lp = bounds_as_rows(lp, rng)
    if rng.random() < 0.05 and lp.shape[1]:  # a bound that may contradict another
        lp = with_rows(lp, np.eye(1, lp.shape[1]), 5, inf)
    if rng.random() < 0.3:
        lp = cluttered(lp, rng)
    kinds = ["none", "signs", "whole", "real"]
    return rescaled(lp, rng, rng.choice(kinds), rng.choice(kinds))


def network_lp(seed, largest=9):
    """A random network of any status, with some of its equalities relaxed."""
    rng = np.random.default_rng(seed)
    lp = random_network(seed, largest).to_lp()
    below, above = rng.choice([0, 0, 0, 0, 2, inf] if seed % 3 else [0], (2, lp.shape[0]))
    upper = np.where(rng.random(lp.shape[1]) < 0.5 * (seed % 5 == 0), inf, lp.upper)
    relaxed = mwcc.LinearProgram(
        lp.c,
        lp.A,
        lp.row_lower - below,
        lp.row_upper + above,
        lp.lower,
        upper,
        maximize=lp.maximize,
    )
    return disguised(relaxed, rng)


def dual_lp(seed, largest=9):
    """Random comparisons of any status, hard or with each kind of penalty."""
    rng = np.random.default_rng(seed)
    count, unit = rng.integers(2, largest), (1, 1, 0.1, np.pi)[seed % 4]
    point = rng.integers(-5, 6, count)
    cost = list(rng.integers(-3, 4, count) * (rng.random(count) < 0.6))
    lower, upper = (list(point + way * rng.choice([0, 3, inf, inf, inf], count)) for way in (-1, 1))
    rows = []

    def variable(price, least, most=inf):
        for values, value in ((cost, price), (lower, least), (upper, most)):
            values.append(value)
        return len(cost) - 1

    for _ in range(rng.integers(1, 3 * count)):
        one, other = rng.choice(count, 2, replace=False)
        signs = {one: 1, other: -1} if rng.random() < 0.75 else {one: 1}
        level = sum(sign * point[j] for j, sign in signs.items())
        level += rng.integers(-9, 10) * (rng.random() < 0.08)
        target, price = level + rng.integers(-4, 5), rng.integers(0, 5)
        kind = rng.choice(["hard", "hard", "abs", "pos", "lines", "split"])
        if kind == "hard":
            below, above = rng.choice([0, 2, inf, inf], 2)
            rows.append((signs, level - below, level + above))
        elif kind == "split":
            parts = {variable(price + way, 0, rng.choice([4, inf])): way for way in (-1, 1)}
            rows.append((signs | parts, target, target))
        else:
            least = 0 if kind == "pos" else rng.choice([-inf, 0])
            penalty = variable(price, least, rng.choice([6, inf, inf]))
            slopes = {"abs": [1, -1], "pos": [1], "lines": rng.integers(-3, 4, 4)}[kind]
            for slope in slopes:
                entries = {j: slope * sign for j, sign in signs.items()} if slope else {}
                shift = rng.integers(0, 5) * (kind == "lines")
                rows.append((entries | {penalty: -1}, -inf, slope * target + shift))
    matrix = np.zeros((len(rows), len(cost)))
    for place, (entries, _, _) in enumerate(rows):
        matrix[place, list(entries)] = list(entries.values())
    sides = np.array([row[1:] for row in rows]).T
    sense = rng.choice([-1, 1])
    lp = mwcc.LinearProgram(
        sense * np.array(cost) * (1, 0.3, np.e)[seed % 3],
        matrix,
        *(unit * sides),
        *(unit * np.array([lower, upper])),
        maximize=bool(sense < 0),
    )
    return disguised(lp, rng)
