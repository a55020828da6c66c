"""Residue, huge bounds and tolerances mean through each door what they mean to HiGHS."""

import sys
import warnings

import cvxpy as cp
import networkx as nx
import numpy as np
import pytest
import scipy.optimize

import mwcc
from mwcc.interop.cvxpy import MWCC

RESIDUE = 0.1 + 0.2 - 0.3
PRIMAL, DUAL = "primal_feasibility_tolerance", "dual_feasibility_tolerance"


@pytest.mark.parametrize(
    ("keywords", "warns"),
    [
        ({"c": [1, 5], "A_ub": [[RESIDUE, 0]], "b_ub": [0], "A_eq": [[1, 1]], "b_eq": [10]}, True),
        pytest.param(
            {"c": [1, 1], "bounds": [(0.1 + 0.2, 0.3), (0, 1)]},
            True,
            marks=pytest.mark.skipif(
                scipy.__version__ < "1.15", reason="its HiGHS calls these bounds infeasible"
            ),
        ),
        ({"c": [1], "A_ub": [[1]], "b_ub": [-5e-7], "options": {PRIMAL: 1e-6}}, True),
        ({"c": [1], "A_ub": [[1]], "b_ub": [-5e-6], "options": {PRIMAL: 1e-6}}, False),
        ({"c": [-5e-7, 1], "options": {DUAL: 1e-6}}, True),
        ({"c": [-5e-6, 1], "options": {DUAL: 1e-6}}, False),
        ({"c": [1] * 3, "A_eq": [[1] * 3], "b_eq": [1], "bounds": (0, 0.33333333)}, True),
        (
            {
                **{"c": [1] * 3, "A_eq": [[1] * 3], "b_eq": [1], "bounds": (0, 0.33333333)},
                "options": {PRIMAL: 1e-10},
            },
            False,
        ),
        ({"c": [-1, 1], "A_ub": [[-1, 1]], "b_ub": [1], "bounds": (0, 1e30)}, False),
        ({"c": [1], "bounds": (-1e20, 0)}, False),
        ({"c": [1, 1], "A_ub": [[-1, -2], [1, 1]], "b_ub": [-1, sys.float_info.max]}, False),
    ],
)
def test_linprog_agrees_with_scipy(keywords, warns):
    theirs = scipy.optimize.linprog(**keywords)
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        ours = mwcc.linprog(**keywords)
    assert ours.status == theirs.status
    assert not ours.success or ours.fun == pytest.approx(theirs.fun, abs=1e-6)
    expected = [(mwcc.InputWarning, __file__)] if warns else []
    assert [(each.category, each.filename) for each in seen] == expected


def test_linprog_can_be_literal():
    assert mwcc.linprog([1], [[1]], [-RESIDUE], options={"literal": True}).status == 2
    assert mwcc.linprog([1], bounds=(0.1 + 0.2, 0.3), options={"literal": True}).status == 2


def test_cvxpy():
    x = cp.Variable(nonneg=True)
    for constraint, options in [(x + 0.1 + 0.2 <= 0.3, {}), (x <= -5e-7, {PRIMAL: 1e-6})]:
        with pytest.warns(mwcc.InputWarning, match="mwcc "):
            assert cp.Problem(cp.Minimize(x), [constraint]).solve(solver=MWCC(), **options) == 0
    assert cp.Problem(cp.Maximize(x), [x <= 1e20]).solve(solver=MWCC()) == np.inf


def test_networkx():
    graph = nx.DiGraph([(each, "sink", {"weight": 2}) for each in range(3)])
    graph.add_nodes_from(range(3), demand=-np.float32(1 / 3))
    graph.add_node("sink", demand=1)
    with pytest.warns(mwcc.InputWarning, match="evened out supply and demand"):
        assert nx.min_cost_flow_cost(graph, backend="mwcc") == pytest.approx(2)
