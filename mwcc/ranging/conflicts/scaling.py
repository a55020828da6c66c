"""Scales a matrix, so that the units of its rows and variables do not decide what is small."""

import numpy as np
from scipy import sparse

from ...model.arrays import Floats

ROUNDS = 4


def equilibrated(matrix: sparse.csc_array) -> tuple[sparse.csc_array, Floats, Floats]:
    """The scaled matrix, and the factors of its rows and columns. They are powers of two, which
    bring the geometric mean of each row's and each column's entries near one."""
    entries = sparse.coo_array(matrix)
    sizes = np.log2(np.abs(entries.data))
    of_rows, of_columns = np.zeros(matrix.shape[0]), np.zeros(matrix.shape[1])
    for _ in range(ROUNDS):
        for exponents, index in ((of_rows, entries.row), (of_columns, entries.col)):
            scaled = sizes + of_rows[entries.row] + of_columns[entries.col]
            counts = np.maximum(np.bincount(index, minlength=len(exponents)), 1)
            exponents -= np.bincount(index, scaled, len(exponents)) / counts
    of_rows, of_columns = np.exp2(np.rint(of_rows)), np.exp2(np.rint(of_columns))
    data = entries.data * of_rows[entries.row] * of_columns[entries.col]
    return sparse.csc_array((data, (entries.row, entries.col)), matrix.shape), of_rows, of_columns
