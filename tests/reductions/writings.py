"""Other ways to write an LP, which presolve undoes. Each keeps the status and the objective."""

import numpy as np
from scipy import sparse

import mwcc

from ..problems import inf, random_lp


def _extended(lp, costs, columns, rows, sides, bounds, c=None):
    """`lp` with further `columns` in its own rows, and further `rows` over all variables."""
    return mwcc.LinearProgram(
        np.r_[lp.c if c is None else c, costs],
        sparse.vstack([sparse.hstack([lp.A, sparse.csc_array(columns)]), sparse.csr_array(rows)]),
        np.r_[lp.row_lower, sides[0]],
        np.r_[lp.row_upper, sides[1]],
        np.r_[lp.lower, bounds[0]],
        np.r_[lp.upper, bounds[1]],
        maximize=lp.maximize,
        offset=lp.offset,
    )


def _no_columns(lp, count):
    return sparse.csc_array((lp.shape[0], count))


def bounds_as_rows(lp):
    capped = np.flatnonzero(np.isfinite(lp.upper))
    rows = sparse.eye_array(lp.shape[1], format="csr")[capped]
    sides = np.full(len(capped), -inf), lp.upper[capped]
    return _extended(lp.replace(upper=inf), [], _no_columns(lp, 0), rows, sides, ([], []))


def spare_capacity(lp):
    """x + spare = upper."""
    capped = np.flatnonzero(np.isfinite(lp.upper))
    count, most = len(capped), lp.upper[capped]
    rows = sparse.hstack(
        [sparse.eye_array(lp.shape[1], format="csr")[capped], sparse.eye_array(count)]
    )
    bounds = np.zeros(count), np.full(count, inf)
    open_lp = lp.replace(upper=inf)
    return _extended(open_lp, np.zeros(count), _no_columns(lp, count), rows, (most, most), bounds)


def two_inequalities(lp, factor=-1):
    """Each row keeps its upper bound, and a multiple of it has the lower one."""
    ends = lp.row_lower * factor, np.full(lp.shape[0], inf * factor)
    sides = np.minimum(*ends), np.maximum(*ends)
    return _extended(
        lp.replace(row_lower=-inf), [], _no_columns(lp, 0), lp.A * factor, sides, ([], [])
    )


def total_cost(lp):
    """The objective is one free variable."""
    row = np.r_[lp.c, -1][None]
    return _extended(lp, [1], _no_columns(lp, 1), row, ([0], [0]), ([-inf], [inf]), 0 * lp.c)


def sent_and_received(lp, factor=1):
    """A copy of each variable, `factor` times its size, has its negative entries."""
    count, identity = lp.shape[1], sparse.eye_array(lp.shape[1])
    rows, zeros = sparse.hstack([factor * identity, -identity]), np.zeros(count)
    bounds = np.full(count, -inf), np.full(count, inf)
    sent = lp.replace(A=lp.A.maximum(0))
    return _extended(sent, zeros, lp.A.minimum(0) / factor, rows, (zeros, zeros), bounds)


WRITINGS = [bounds_as_rows, spare_capacity, two_inequalities, total_cost, sent_and_received]


def _dense_lp(seed):
    """Of any status. Each row and each column has several entries, of both signs."""
    lp = random_lp(3 * seed + 1)
    rows = np.array([[1, -1], [-1, 2], [2, 1]])[:, np.arange(lp.shape[1] + 2) % 2]
    sides, bounds = ([-inf, -9, -inf], [30, inf, inf]), ([0, 0], [4, 4])
    return _extended(lp, [1, -1], _no_columns(lp, 2), rows, sides, bounds)


def with_parallel_rows(seed):
    lp = two_inequalities(_dense_lp(seed), [-1, 2, 0.5][seed % 3])
    return lp.replace(row_upper=np.maximum(lp.row_upper - (seed % 7 == 0), lp.row_lower))


def with_slacks(seed):
    return [spare_capacity, total_cost][seed % 2](_dense_lp(seed))


def with_copies(seed):
    return sent_and_received(_dense_lp(seed), [1, -2, 0.5][seed % 3])


def roster(seed, hours=7, shifts=9):
    """Each column is a run of equal entries. The first covers all hours."""
    rng = np.random.default_rng(seed)
    first, last = np.sort(rng.integers(0, hours, (2, shifts)), axis=0)
    first[0], last[0] = 0, hours - 1
    covers = (first <= np.arange(hours)[:, None]) & (np.arange(hours)[:, None] <= last)
    need = rng.integers(0, 6, hours)
    most = need + rng.choice([0, 3, inf, inf, inf, inf], hours) + (inf if seed % 3 == 0 else 0)
    upper = rng.choice([1, 4, inf], shifts)
    matrix = covers * rng.choice([1, 1, 2], shifts)
    return mwcc.LinearProgram(rng.integers(-1, 9, shifts), matrix, need, most, 0, upper)
