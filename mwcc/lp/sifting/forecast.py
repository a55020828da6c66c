"""Says whether samples are likely to pay: whether many columns will end at a bound far from zero.

If few do, as in set partitioning and packing, a working set that grows from nothing stays far
smaller than a sample. Cost: O(nonzeros), or O(columns) for an LP that is not wide and bounded.
"""

import numpy as np

from ...model.arrays import Floats
from ...model.linear_program import row_lengths
from ..form.equality import Form
from .restricted_master import row_ranges

FEWEST_COLUMNS_A_ROW, FEWEST_COLUMNS = 40, 1000
"""With fewer, the samples together cost as much as the whole LP."""
MOVED_A_ROW = 15
"""A working set that has to move this many columns a row grows as large as a sample."""


def is_worth_sampling(form: Form) -> bool:
    if not form.rows or form.variables < max(FEWEST_COLUMNS_A_ROW * form.rows, FEWEST_COLUMNS):
        return False
    ranges = finite_ranges(form)
    if 2 * np.count_nonzero(ranges) < form.variables:
        return False
    many = MOVED_A_ROW * form.rows
    if np.count_nonzero((ranges > 0) & (form.lower != 0) & (form.upper != 0)) > many:
        return True  # neither of their bounds is zero
    return _drawn(form, ranges) > many or _needed(form, ranges) > many


def finite_ranges(form: Form) -> Floats:
    """Zero for the slacks, and for the variables without two bounds."""
    ranges = form.upper - form.lower
    ranges[form.variables :] = 0.0
    return np.where(np.isfinite(ranges), ranges, 0.0)


def _drawn(form: Form, ranges: Floats) -> float:
    """How many columns their costs draw from zero. A row that they all push the same way lets only
    a share of them go."""
    wanted = np.where(form.cost < 0, form.upper, form.lower)
    wanted[(ranges == 0) | (form.cost == 0)] = 0.0
    pushed, terms = form.row_sums(wanted)
    is_one_way = (terms > 0) & (np.abs(pushed) == terms)
    if not is_one_way.any():
        return float(np.count_nonzero(wanted))
    allowed = np.clip(pushed, *row_ranges(form))
    shares = np.where(is_one_way, np.clip(allowed / np.where(is_one_way, pushed, 1.0), 0, 1), 1.0)
    of_entries = np.append(shares[form.matrix.indices], 1.0)
    return float(np.minimum.reduceat(of_entries, form.matrix.indptr[:-1])[wanted != 0].sum())


def _needed(form: Form, ranges: Floats) -> float:
    """How many ordinary columns it takes to bring the neediest row from zero to its bounds."""
    needs = np.abs(np.clip(0.0, *row_ranges(form)))
    reach = form.magnitudes @ ranges
    entries = row_lengths(form.matrix)
    return float((needs * entries / np.where(reach > 0, reach, np.inf)).max())
