"""Says from an LP's shape whether `ct` is likely to beat HiGHS on the whole LP. O(1).

A pivot of HiGHS costs time in proportion to the columns, and one of `ct` to its working set of
three to five columns a row. But `ct` makes more pivots, and pays a few milliseconds a phase
outside HiGHS. So it wins where most columns stay outside, and there are enough to repay that.
"""

from ....model import LinearProgram
from ...sifting.restricted_master import is_wide_shape

FEWEST_COLUMNS_A_ROW = 10
"""With fewer, the working set comes to hold half of the LP."""
FEWEST_COLUMNS = 3000
"""With fewer, HiGHS is done in the time that `ct` spends between its phases."""


def is_likely_faster(problem: LinearProgram) -> bool:
    """Whether `ct` is expected to solve `problem` sooner than HiGHS alone."""
    rows, columns = problem.shape
    is_large = columns >= max(FEWEST_COLUMNS, FEWEST_COLUMNS_A_ROW * rows)
    return is_large and is_wide_shape(rows, columns)
