"""Row and column factors that bring a matrix's entries near one.

They are powers of two, so scaling adds no rounding error. Alternate passes centre the logarithms
of each row and column, which undoes any scaling that the matrix came with. Cost: O(nonzeros).
"""

import numpy as np
from scipy import sparse

from ...model import LinearProgram
from ...model.arrays import Array, Floats, Integers, largest
from ...model.linear_program import magnitudes

MOST_PASSES = 40
"""More passes balance long chains of rows better, at O(nonzeros) each."""
WELL_SCALED = 4
"""Entries within this many binary orders of one are left as they are."""
SETTLED = 0.1
"""Passes end once no factor moves by this many binary orders; rounding would hide less."""
TAIL, WIDEST_SPREAD = 1e-9, 40
"""If entries below the first still span this many binary orders after centring, no units explain
them. They are tails, as of a bell curve, and centring would only make the others huge."""
COSTLY = 1e7
"""Magnified costs are capped here. A variable so costly is in no minimum cycle."""
EXTREME = 1e9
"""HiGHS as it comes drops or mistrusts a number this many times larger or smaller than one."""
ODD_UNIT = 1e-4
"""If the typical cost or bound is below this, HiGHS's absolute tolerances blur too many of them."""
NOISE = 2.0**-48
"""A value below this share of the median is taken for a rounded zero."""


def equilibrate(matrix: sparse.csc_array) -> tuple[Floats, Floats]:
    """The factors for the rows, and those for the columns."""
    sizes = np.abs(matrix.data)
    least, most = sizes.min(initial=1), sizes.max(initial=1)
    if least >= 2.0**-WELL_SCALED and most <= 2.0**WELL_SCALED:
        return np.ones(matrix.shape[0]), np.ones(matrix.shape[1])
    row_logs, column_logs = _centring_logs(matrix, np.log2(sizes, out=sizes))
    if least < TAIL:
        of_columns = np.repeat(column_logs, np.diff(matrix.indptr))
        scaled = np.log2(np.abs(matrix.data)) + row_logs[matrix.indices] + of_columns
        if np.ptp(scaled) > WIDEST_SPREAD:
            return _by_largest(magnitudes(matrix))
    return np.exp2(np.round(row_logs)), np.exp2(np.round(column_logs))


def _by_largest(sizes: sparse.csc_array) -> tuple[Floats, Floats]:
    """Brings the largest entry of each row, and then of each column, near one."""
    row_scale = _reciprocal(sizes.max(axis=1).toarray().ravel())
    return row_scale, _reciprocal((sizes * row_scale[:, None]).max(axis=0).toarray().ravel())


def _reciprocal(sizes: Floats) -> Floats:
    """A line of nothing but tails is left as it is."""
    return np.exp2(-np.round(np.log2(np.where(sizes > TAIL, sizes, 1.0))))


def _centring_logs(matrix: sparse.csc_array, logs: Floats) -> tuple[Floats, Floats]:
    """`logs` are those of the entries' sizes. Their memory is then used for the pattern."""
    rows, columns = matrix.shape
    row_logs, column_logs = np.zeros(rows), np.zeros(columns)
    pattern = sparse.csc_array((logs, matrix.indices, matrix.indptr), shape=matrix.shape)
    row_sums, column_sums = pattern @ np.ones(columns), pattern.T @ np.ones(rows)
    pattern.data[:] = 1.0
    transposed = pattern.T
    row_counts = np.maximum(pattern @ np.ones(columns), 1)
    column_counts = np.maximum(np.diff(matrix.indptr), 1)
    for _ in range(MOST_PASSES):
        before = column_logs
        row_logs = -(row_sums + pattern @ column_logs) / row_counts
        column_logs = -(column_sums + transposed @ row_logs) / column_counts
        if np.abs(column_logs - before).max() < SETTLED:
            break
    return row_logs, column_logs


def is_ordinary(problem: LinearProgram) -> bool:
    """Whether HiGHS can cope with `problem` as it is written."""
    entries = np.abs(problem.A.data)
    if entries.min(initial=1) <= 1 / EXTREME or largest(entries) >= EXTREME:
        return False
    bounds = np.concatenate([problem.row_lower, problem.row_upper, problem.lower, problem.upper])
    return all(
        largest(values) < EXTREME and typical_size(values) >= ODD_UNIT
        for values in (problem.c, bounds[np.isfinite(bounds)])
    )


def geometric_means(sizes: Floats, lengths: Integers) -> Floats:
    """A power of two near that of each row or column; 1 if it is empty.

    `sizes` holds the magnitudes of one after another, and `lengths` how many each has.
    """
    owners = np.repeat(np.arange(len(lengths)), lengths)
    logs = np.bincount(owners, np.log2(sizes), len(lengths))
    return np.exp2(np.round(logs / np.maximum(lengths, 1)))


def typical_size(values: Array, quantile: float = 0.5) -> float:
    """A power of two near a quantile of the finite, nonzero magnitudes; 1 if there are none."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    if not sizes.size:
        return 1.0
    if sizes.min() < NOISE * sizes.max():  # what rounding left of a zero is not typical
        sizes = sizes[sizes >= NOISE * np.quantile(sizes, 0.5, method="lower")]
    rank = int(quantile * (len(sizes) - 1))
    return float(np.exp2(np.round(np.log2(np.partition(sizes, rank)[rank]))))
