"""Whether a proved optimum may hang on round-off, which shows in huge duals. Cost: O(nonzeros).

A speck in a row that is otherwise zero is one more constraint. So is a sum of equalities that
should vanish, and leaves 1e-9 instead. If that cuts off the optimum, its price is the loss divided
by the tiny number.
"""

import numpy as np

from ..arrays import Array, dot, largest
from ..linear_program import LinearProgram, magnitudes
from ..tolerances import Tolerances
from .misses import data_tolerance

HUGE_DUALS = 1e5
"""Duals of this many times a typical cost may be the price of a speck."""
AT_STAKE = 1e-6
"""An optimum is doubted if the last digits of its equalities are worth this share of its terms."""
CANCELLATION = 1e-2
"""Equalities nearly imply each other if their sum, weighted by the duals, cancels to this share."""


def may_price_a_speck(costs: Array, duals: Array) -> bool:
    costs = np.abs(costs[costs != 0])
    if not len(costs) or largest(duals) < HUGE_DUALS * costs.min():
        return False
    return bool(largest(duals) >= HUGE_DUALS * np.median(costs))


def may_price_a_dependency(
    lp: LinearProgram, x: Array, duals: Array, tolerances: Tolerances
) -> bool:
    weights = np.where(lp.row_lower == lp.row_upper, duals, 0.0)
    if not weights.any():
        return False
    charges = magnitudes(lp.A).T @ np.abs(weights)
    if largest(lp.A.T @ weights) >= CANCELLATION * largest(charges):
        return False
    worth = dot(np.abs(weights), data_tolerance(lp, None, tolerances).row_upper)
    return worth > AT_STAKE * dot(np.abs(lp.c), np.abs(x))
