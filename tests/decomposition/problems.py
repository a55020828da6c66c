"""Networks with linking rows, in disguise, and HiGHS's answer to them through SciPy."""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

import mwcc

inf = np.inf


def disguised(lp, random):
    """The same LP with its rows and columns shuffled, and its rows scaled and negated."""
    rows, columns = (random.permutation(size) for size in lp.shape)
    factors = random.choice([-1, 1], len(rows)) * random.choice([1, 0.1, 3, 700], len(rows))
    ends = np.sort(np.array([lp.row_lower[rows], lp.row_upper[rows]]) * factors, axis=0)
    matrix = sparse.diags_array(factors) @ lp.A[:, columns][rows]
    bounds = lp.lower[columns], lp.upper[columns]
    return mwcc.LinearProgram(lp.c[columns], matrix, *ends, *bounds, maximize=lp.maximize)


def random_linked(seed):
    """Of any status, with every kind of bound, row and column."""
    random = np.random.default_rng(seed)
    blocks, nodes, links = random.integers(1, 4), random.integers(2, 7), random.integers(1, 5)
    arcs = 3 * nodes
    parts = []
    for _ in range(blocks):
        incidence = np.zeros((nodes + 1, arcs))
        for sign in (1, -1):
            incidence[random.integers(0, nodes + seed % 2, arcs), np.arange(arcs)] += sign
        parts.append(incidence[:nodes])
    columns = blocks * arcs
    linking = random.integers(-2, 5, (links, columns)) * (random.random((links, columns)) < 0.4)
    matrix = sparse.vstack([sparse.block_diag(parts), linking])
    rows = matrix.shape[0]

    unit = random.choice([1, 0.1, 1e3 / 7])
    x = random.integers(-2, 6, columns)
    endless = random.choice([0, 0.1, 0.5])
    lower = np.where(random.random(columns) < endless / 3, -inf, x - random.integers(0, 4, columns))
    upper = np.where(random.random(columns) < endless, inf, x + random.integers(0, 4, columns))
    activity = matrix @ x
    if seed % 3 == 0:
        activity[random.integers(rows) if seed % 4 else -1] += random.choice([-60, 3, 60])
    widths = random.choice([0, 2, inf], (2, rows), p=[0.8, 0.1, 0.1])
    lp = mwcc.LinearProgram(
        random.integers(-4, 9, columns) * random.choice([1, 0.3]),
        matrix,
        (activity - widths[0]) * unit,
        (activity + widths[1]) * unit,
        lower * unit,
        upper * unit,
        maximize=seed % 5 == 0,
    )
    return disguised(lp, random)


def highs_answer(lp):
    """The status and the objective."""
    sense = -1 if lp.maximize else 1
    rows, limits = sparse.vstack([lp.A, -lp.A]).tocsr(), np.append(lp.row_upper, -lp.row_lower)
    finite = np.isfinite(limits)

    def solved(cost):
        bounds = np.column_stack([lp.lower, lp.upper])
        return linprog(cost, rows[finite], limits[finite], bounds=bounds)

    if (answer := solved(sense * lp.c)).status == 0:
        return "optimal", sense * answer.fun
    return "unbounded" if solved(0 * lp.c).status == 0 else "infeasible", None
