"""One step of iterative refinement with HiGHS's basis, which brings its solution from its own
tolerances to the accuracy of the arithmetic. Cost: O(nonzeros) and one solve."""

import numpy as np
from scipy import sparse

from ...model.arrays import Floats
from .model import Model


def refined_values(
    model: Model, matrix: sparse.csc_array, lower: Floats, upper: Floats
) -> tuple[Floats, Floats]:
    """The values after one step of iterative refinement, given the model's matrix and row
    bounds; and for each row the bound that holds it, or NaN if none does."""
    basic, values = model.basis(), model.values()
    if basic is None:
        return values, np.full(len(lower), np.nan)
    activity = matrix @ values
    held = np.where(np.abs(activity - lower) <= np.abs(activity - upper), lower, upper)
    held[-1 - basic[basic < 0]] = np.inf
    error = np.where(np.isinf(held), 0.0, held - activity)
    values[basic[basic >= 0]] += model.basis_solve(error)[basic >= 0]
    return values, np.where(np.isinf(held), np.nan, held)


def refined_duals(model: Model, matrix: sparse.csc_array, cost: Floats) -> Floats:
    """The duals after one step of iterative refinement, given the model's matrix and costs."""
    basic, duals = model.basis(), model.duals()
    if basic is None:
        return duals
    duals[-1 - basic[basic < 0]] = 0.0
    reduced = cost - matrix.T @ duals
    error = np.where(basic >= 0, reduced[np.maximum(basic, 0)], 0.0)
    return duals + model.basis_solve(error, transposed=True)
