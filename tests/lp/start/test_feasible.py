"""The feasible start of a wide LP."""

import numpy as np
import pytest
from scipy import sparse

import mwcc


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("upper", [1, np.inf])
def test_a_row_out_of_reach_needs_no_pivot(sign, upper):
    lp = mwcc.families.set_partitioning(20, 1000, seed=0)
    sides = np.where(np.arange(20) == 7, 1e6 if upper == 1 else -1, 1.0)
    lp = lp.replace(A=sign * lp.A, row_lower=sign * sides, row_upper=sign * sides, upper=upper)
    result = mwcc.solve(lp, "ct")
    assert result.status == "infeasible" and mwcc.verify(lp, result)
    assert np.flatnonzero(result.ray).tolist() == [7]
    assert "inner_iterations" not in result.statistics


def test_two_rows_in_conflict_need_no_large_working_set():
    lp = mwcc.families.set_partitioning(40, 4000, seed=0)
    first = lp.A[[0]]
    A, bounds = sparse.vstack([lp.A, first]), np.append(lp.row_lower, 500)
    result = mwcc.solve(lp.replace(A=A, row_lower=bounds, row_upper=bounds, row_names=None), "ct")
    assert result.status == "infeasible"
    assert np.flatnonzero(result.ray).tolist() == [0, 40]
    assert result.statistics["working_set"] < 2000
