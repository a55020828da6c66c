"""Iterative refinement with HiGHS's basis, which brings its solution from its own tolerances to
the accuracy of the arithmetic. A step costs O(nonzeros) and one solve.

One plain step leaves errors the size of the largest entry's last bit, which is dust in a small
entry. Steps taken `exactly` compute the error with further digits, and so leave each entry right
to its own last bits.
"""

from typing import Any

import numpy as np
from scipy import sparse

from ...model.arrays import Floats, largest
from .model import Model

EXACT_STEPS = 2
MATRIX_BITS, VECTOR_BITS = 18, 24
"""Products of so many leading bits, and sums of 2,000 of them, have no rounding error."""


def refined_values(
    model: Model, matrix: sparse.csc_array, lower: Floats, upper: Floats, *, exactly: bool = False
) -> tuple[Floats, Floats]:
    """The refined values, given the model's matrix and row bounds; and for each row the bound that
    holds it, or NaN if none does."""
    basic, values = model.basis(), model.values()
    if basic is None:
        return values, np.full(len(lower), np.nan)
    activity = matrix @ values
    held = np.where(np.abs(activity - lower) <= np.abs(activity - upper), lower, upper)
    held[-1 - basic[basic < 0]] = np.inf
    for _ in range(EXACT_STEPS if exactly else 1):
        error = _exact_difference(held, matrix, values) if exactly else held - activity
        error[np.isinf(held)] = 0.0
        values[basic[basic >= 0]] += model.basis_solve(error)[basic >= 0]
    return values, np.where(np.isinf(held), np.nan, held)


def refined_duals(
    model: Model, matrix: sparse.csc_array, cost: Floats, *, exactly: bool = False
) -> Floats:
    """The refined duals, given the model's matrix and costs."""
    basic, duals = model.basis(), model.duals()
    if basic is None:
        return duals
    duals[-1 - basic[basic < 0]] = 0.0
    for _ in range(EXACT_STEPS if exactly else 1):
        reduced = _exact_difference(cost, matrix.T, duals) if exactly else cost - matrix.T @ duals
        error = np.where(basic >= 0, reduced[np.maximum(basic, 0)], 0.0)
        duals = duals + model.basis_solve(error, transposed=True)
    return duals


def _exact_difference(target: Floats, matrix: Any, vector: Floats) -> Floats:
    """`target - matrix @ vector` with about five more digits, by Ozaki's splitting."""
    leading, rest = matrix.copy(), matrix.copy()
    leading.data, rest.data = _split(matrix.data, MATRIX_BITS)
    high, low = _split(vector, VECTOR_BITS)
    return (target - leading @ high) - (leading @ low + rest @ vector)


def _split(values: Floats, bits: int) -> tuple[Floats, Floats]:
    """The parts above and below the first `bits` of the largest value."""
    unit = 2.0 ** max(int(np.frexp(largest(values))[1]) - bits, -1000)
    high = np.rint(values / unit) * unit
    return high, values - high
