"""An LP's basis, as one solve leaves it for the next."""

from typing import NamedTuple

import numpy as np

from .arrays import Array, Floats, Integers, frozen, positions_of_least
from .linear_program import LinearProgram

AT_LOWER, BASIC, AT_UPPER = range(3)
NOISE = 1e-9
"""A guess takes this share of a value or a cost for zero."""


class Basis(NamedTuple):
    """Where each variable and each row's activity is: `AT_LOWER`, `BASIC` or `AT_UPPER`."""

    columns: Array
    rows: Array

    def fits(self, shape: tuple[int, int]) -> bool:
        return (len(self.rows), len(self.columns)) == shape


def basis_at(lp: LinearProgram, basic: Integers, x: Array, activities: Floats) -> Basis:
    """`basic` numbers the rows after the variables. The others are at their nearer bound."""
    is_upper = lp.upper - x < x - lp.lower, lp.row_upper - activities < activities - lp.row_lower
    statuses = np.where(np.append(*is_upper), AT_UPPER, AT_LOWER).astype(np.int8)
    statuses[basic] = BASIC
    return Basis(frozen(statuses[: len(x)]), frozen(statuses[len(x) :]))


def likely_basis(lp: LinearProgram, x: Array, duals: Array, reduced_costs: Array) -> Basis:
    """For an earlier optimum that has none: what it priced at zero, and first what is off the
    bounds of `lp`. It need not be of full rank."""
    values, prices = np.append(x, lp.A @ x), np.abs(np.append(reduced_costs, duals))
    lower, upper = np.append(lp.lower, lp.row_lower), np.append(lp.upper, lp.row_upper)
    noise = NOISE * np.maximum(np.abs(values), 1.0)
    is_off = np.minimum(np.abs(values - lower), np.abs(values - upper)) > noise
    is_tight = prices <= NOISE * np.maximum(np.append(np.abs(lp.c), np.zeros(len(duals))), 1.0)
    ranks = np.where(is_tight & is_off, -1.0, prices)
    return basis_at(lp, positions_of_least(ranks, lp.shape[0]), x, values[len(x) :])
