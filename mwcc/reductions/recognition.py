"""Finds the network that an LP is, or is the dual of.

Most LPs are neither, and show it by the lengths of their columns alone, in O(rows + columns).
The others cost O(nonzeros).
"""

import numpy as np

from ..model import LinearProgram
from .comparisons import LONGEST_ROW
from .dual import DualNetwork, dual_network
from .presolve import Presolve
from .primal import PrimalNetwork, primal_network


def find_network(presolved: Presolve) -> PrimalNetwork | None:
    # A network's column has a third entry only in a row that is a bound, and so has no other.
    lp = presolved.original
    if np.maximum(_column_lengths(lp) - 2, 0).sum() > lp.shape[0]:
        return None
    if presolved.row_counts[presolved.rows].sum() > 2 * lp.shape[1]:
        return None
    with np.errstate(all="ignore"):
        return primal_network(presolved.problem)


def find_dual_network(presolved: Presolve) -> DualNetwork | None:
    lp = presolved.original
    if np.maximum(_column_lengths(lp), 0).sum() > LONGEST_ROW * lp.shape[0]:
        return None
    if presolved.row_counts.max(initial=0) > LONGEST_ROW:
        return None
    with np.errstate(all="ignore"):
        return dual_network(presolved.problem)


def _column_lengths(lp: LinearProgram) -> np.ndarray:
    """At least so many entries of each variable that is not fixed lie in rows with a bound."""
    free_rows = np.count_nonzero(np.isinf(lp.row_lower) & np.isinf(lp.row_upper))
    return np.diff(lp.A.indptr)[lp.lower < lp.upper] - free_rows
