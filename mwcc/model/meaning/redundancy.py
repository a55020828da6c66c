"""Finds equalities that the others imply, up to the rounding of their data.

Balance rows that should add up to zero add up to 1e-9 instead. Taken literally that is one more
constraint, and it can cut off the optimum. A Cholesky pivot of A Aᵀ is the squared distance of a
row from the span of the earlier ones, so one factorisation finds every such row.
"""

import numpy as np
from scipy import sparse

from ..arrays import Array, Floats, Integers, largest
from ..digits import rounding_error
from ..linear_program import LinearProgram, magnitudes
from ..tolerances import Tolerances

CANCELLATION = 1e-2
"""Multipliers lean on a dependency if the rows that they combine cancel to this share."""
REGULARISATION, SMALL_PIVOT = 1e-14, 1e-8
"""For rows of length one: what keeps the pivots positive, and the pivots that are examined."""
MOST_PRODUCTS = 200_000_000
"""The multiplications that a sparse A Aᵀ may take."""


def leans_on_a_dependency(lp: LinearProgram, multipliers: Array) -> bool:
    """Whether duals or a ray are mostly a combination of equalities that nearly vanishes."""
    used = np.where(lp.row_lower == lp.row_upper, multipliers, 0.0)
    terms = largest(magnitudes(lp.A).T @ np.abs(used))
    return largest(lp.A.T @ used) < CANCELLATION * terms


def redundant_rows(lp: LinearProgram, tolerances: Tolerances) -> Integers:
    """Equalities that may all be dropped. Those that the others imply exactly are not listed."""
    from scipy.sparse.linalg import norm  # slow to load, and seldom needed

    matrix = lp.A.tocsr()
    rows = np.flatnonzero((lp.row_lower == lp.row_upper) & (np.diff(matrix.indptr) > 0))
    matrix, rhs = matrix[rows], lp.row_lower[rows]
    error, rhs_error = matrix.copy(), rounding_error(rhs, tolerances)
    error.data = rounding_error(matrix.data, tolerances)
    if not error.data.any():
        return rows[:0]
    by_column = 1 / np.maximum(norm(matrix, np.inf, axis=0), np.finfo(np.float64).tiny)
    by_row = 1 / norm(matrix * by_column, axis=1)
    matrix, error = (
        sparse.csr_array(each * by_column * by_row[:, None]) for each in (matrix, error)
    )
    found = _implied(matrix, error, rhs * by_row, rhs_error * by_row, tolerances)
    return rows[found]


def _implied(
    matrix: sparse.csr_array,
    error: sparse.csr_array,
    rhs: Floats,
    rhs_error: Floats,
    tolerances: Tolerances,
) -> list[int]:
    if (gram := _gram(matrix)) is None:
        return []
    factors = _cholesky(gram)
    is_dependent = factors.U.diagonal()[factors.perm_c] < SMALL_PIVOT
    if not is_dependent.any():
        return []
    others = np.flatnonzero(~is_dependent)
    basis, factors = matrix[others], _cholesky(gram[others][:, others])
    nearest_point = np.linalg.norm(basis.T @ factors.solve(rhs[others]))
    found = []
    for row in np.flatnonzero(is_dependent).tolist():
        shares = np.zeros(len(rhs))
        shares[row] = 1.0
        for _ in ("solve", "refine"):
            shares[others] -= factors.solve(basis @ (matrix.T @ shares))
        left, allowed = np.linalg.norm(matrix.T @ shares), np.linalg.norm(error.T @ np.abs(shares))
        rhs_allowed = rhs_error @ np.abs(shares) + allowed * nearest_point
        is_exact = left <= tolerances.rounding * np.linalg.norm(shares)
        if not is_exact and left <= allowed and abs(rhs @ shares) <= rhs_allowed:
            found.append(row)
    return found


def _gram(matrix: sparse.csr_array) -> sparse.csc_array | None:
    """A Aᵀ, unless it is too large to form."""
    height, width = matrix.shape
    products = np.square(np.bincount(matrix.indices), dtype=np.float64).sum()
    if products <= MOST_PRODUCTS:
        return sparse.csc_array(matrix @ matrix.T)
    if height * max(height, width) <= MOST_PRODUCTS // 4:
        dense = matrix.toarray()
        return sparse.csc_array(dense @ dense.T)
    return None


def _cholesky(gram: sparse.sparray) -> "sparse.linalg.SuperLU":
    from scipy.sparse.linalg import splu

    regular = sparse.csc_array(gram + REGULARISATION * sparse.eye_array(gram.shape[0]))
    return splu(regular, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
