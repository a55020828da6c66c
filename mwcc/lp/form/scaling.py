"""Row and column factors that bring a matrix's entries near one.

They are powers of two, so scaling adds no rounding error. Alternate passes centre the logarithms
of each row and column, which undoes any scaling that the matrix came with. Cost: O(nonzeros).
"""

import numpy as np
from scipy import sparse

from ...model.arrays import Array, Floats, Integers
from ...model.linear_program import magnitudes

MOST_PASSES = 40
"""More passes balance long chains of rows better, at O(nonzeros) each."""
WELL_SCALED = 4
"""Entries within this many binary orders of one are left as they are."""
SETTLED = 0.1
"""Passes end once no factor moves by this many binary orders; rounding would hide less."""
NOISE = 2.0**-48
"""A value below this share of the median is taken for a rounded zero."""


def equilibrate(matrix: sparse.csc_array) -> tuple[Floats, Floats]:
    """The factors for the rows, and those for the columns."""
    rows, columns = matrix.shape
    row_logs, column_logs = np.zeros(rows), np.zeros(columns)
    sizes = magnitudes(matrix).data
    if sizes.min(initial=1) >= 2.0**-WELL_SCALED and sizes.max(initial=1) <= 2.0**WELL_SCALED:
        return np.ones(rows), np.ones(columns)
    structure = (matrix.indices, matrix.indptr)
    logs = sparse.csc_array((np.log2(sizes), *structure), shape=matrix.shape)
    pattern = sparse.csc_array((np.ones(matrix.nnz), *structure), shape=matrix.shape)
    transposed = pattern.T
    row_sums, column_sums = logs @ np.ones(columns), logs.T @ np.ones(rows)
    row_counts = np.maximum(pattern @ np.ones(columns), 1)
    column_counts = np.maximum(np.diff(matrix.indptr), 1)
    for _ in range(MOST_PASSES):
        before = column_logs
        row_logs = -(row_sums + pattern @ column_logs) / row_counts
        column_logs = -(column_sums + transposed @ row_logs) / column_counts
        if np.abs(column_logs - before).max() < SETTLED:
            break
    return np.exp2(np.round(row_logs)), np.exp2(np.round(column_logs))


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
