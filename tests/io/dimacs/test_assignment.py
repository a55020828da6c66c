"""DIMACS assignment files."""

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import mwcc


@pytest.mark.parametrize("maximize", [False, True])
def test_the_optimum_is_scipys(read, maximize):
    cost = np.random.default_rng(0).integers(-50, 50, (6, 6))
    nodes = [f"n {2 * i + 2}" for i in range(6)]
    arcs = [f"a {2 * i + 2} {2 * j + 1} {value}" for (i, j), value in np.ndenumerate(cost)]
    network = read("\n".join(["c jobs", "p asn 12 36", *nodes, *arcs]), maximize=maximize)
    assert mwcc.solve(network).objective == cost[linear_sum_assignment(cost, maximize)].sum()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("p asn 2 1\nn 1\na 2 1 5", "line 3: an arc must go from"),
        ("p asn 2 1\nn 1\nn 1\na 1 2 5", "line 3: duplicate"),
        ("p asn 2 1\nn 1\na 1 2 0 1 5", "line 3: expected 'a TAIL HEAD COST'"),
        ("a 1 2 5", "line 1: .*expected 'p min"),
    ],
)
def test_refusals(read, text, cause):
    with pytest.raises(mwcc.InputError, match=cause):
        read(text, "jobs.asn")


def test_unequal_sides_warn(read):
    with pytest.warns(mwcc.InputWarning, match="sides have 1 and 2 nodes"):
        read("p asn 3 2\nn 1\na 1 2 5\na 1 3 4")
