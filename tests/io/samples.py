"""The example files, and problems as plain values that compare with `==`."""

from pathlib import Path

import highspy
from scipy import sparse

import mwcc

EXAMPLES = Path(__file__).parents[2] / "examples"
NAMES = ["feed.mps", "refinery.lp", "distribution.min", "pipeline.max"]


def text_of(name):
    return (EXAMPLES / name).read_text()


def contents(problem):
    lp = problem.to_lp() if isinstance(problem, mwcc.Network) else problem
    vectors = lp.c, lp.row_lower, lp.row_upper, lp.lower, lp.upper
    parts = lp.A.indptr, lp.A.indices, lp.A.data
    return [each.tolist() for each in (*vectors, *parts)], lp.maximize, lp.offset, lp.column_names


def read_by_highs(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("small_matrix_value", 1e-12)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    lp = highs.getLp()
    parts = lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_
    return mwcc.LinearProgram(
        lp.col_cost_,
        sparse.csc_array(parts, shape=(lp.num_row_, lp.num_col_)),
        lp.row_lower_,
        lp.row_upper_,
        lp.col_lower_,
        lp.col_upper_,
        maximize=lp.sense_ == highspy.ObjSense.kMaximize,
        offset=lp.offset_,
        column_names=lp.col_names_,
    )
