"""Finds the network that an LP is, or is the dual of. It loads no kernel.

Most LPs are neither, and show it by the lengths of their columns alone, in O(rows + columns).
The others cost O(nonzeros).
"""

import numpy as np

from ...model import LinearProgram
from .comparisons import LONGEST_ROW
from .core import Core
from .dual import DualNetwork, dual_network
from .primal import PrimalNetwork, primal_network


def find_network(lp: LinearProgram, *, or_dual: bool) -> PrimalNetwork | DualNetwork | None:
    """An LP that is both is taken as a network."""
    rows = lp.shape[0]
    free_rows = np.count_nonzero(np.isinf(lp.row_lower) & np.isinf(lp.row_upper))
    lengths = np.diff(lp.A.indptr)[lp.lower < lp.upper] - free_rows
    # A network's column has a third entry only in a row that is a bound, and so has no other.
    may_be_primal = np.maximum(lengths - 2, 0).sum() <= rows
    may_be_dual = or_dual and np.maximum(lengths, 0).sum() <= LONGEST_ROW * rows
    if not (may_be_primal or may_be_dual):
        return None
    core = Core(lp)
    with np.errstate(all="ignore"):
        primal = primal_network(core) if may_be_primal else None
        return primal or (dual_network(core) if may_be_dual else None)
