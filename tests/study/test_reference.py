"""The reference row is HiGHS as it comes."""

import numpy as np

import mwcc
from mwcc.study.reference import solve_by_highs


def test_a_wide_lp_is_presolved():
    wide = mwcc.LinearProgram(np.arange(1, 101), np.ones((1, 100)), 1, 1)
    row = solve_by_highs(wide, None)
    assert (row["status"], row["objective"], row["iterations"]) == ("optimal", 1, 0)
