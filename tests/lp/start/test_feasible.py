"""The feasible start of a wide LP."""

import numpy as np
import pytest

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
