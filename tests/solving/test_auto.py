"""Which method `auto` picks for an LP without a network, and what it promises whichever it is."""

import numpy as np
import pytest
from scipy import sparse

import mwcc

from ..oracles import assert_feasible


def plain_lp(rows=150, columns=300):
    rng = np.random.default_rng(0)
    matrix = sparse.random_array((rows, columns), density=0.05, random_state=rng)
    activity = matrix @ rng.uniform(0, 1, columns)
    return mwcc.LinearProgram(rng.normal(size=columns), matrix, activity, activity + 1, 0, 1)


def test_a_plain_lp_goes_to_highs_and_the_result_says_so():
    lp = plain_lp()
    result = mwcc.solve(lp)
    assert (result.method, result.backend, result.structure) == ("highs", "simplex", None)
    assert result.objective == pytest.approx(mwcc.solve(lp, "ct").objective)
    assert mwcc.solve(lp, progress=lambda step: None).x.tolist() == result.x.tolist()


@pytest.mark.parametrize("lp", [plain_lp(20, 40), mwcc.families.set_partitioning(30, 4000)])
def test_textbook_and_wide_lps_keep_ct(lp):
    result = mwcc.solve(lp)
    assert (result.status, result.method, result.backend) == ("optimal", "ct", "master")


@pytest.mark.parametrize("lp", [plain_lp(), mwcc.families.grid_network(60, 60).to_lp()])
def test_a_method_without_a_working_set_reports_every_column(lp):
    result = mwcc.solve(lp)
    assert result.backend != "master"
    assert result.statistics["working_set"] == lp.shape[1]


@pytest.mark.parametrize("asked", ["callback", "iteration_limit", "start", "weights", "backend"])
def test_whoever_asks_for_steps_gets_cycles_from_feasible_points(asked):
    lp = plain_lp()
    arguments = {
        "callback": lambda step: assert_feasible(lp, step.x),
        "iteration_limit": 1,
        "start": np.zeros(300),
        "weights": "l1",
        "backend": "master",
    }
    result = mwcc.solve(lp, **{asked: arguments[asked]})
    assert result.method == "ct"
    assert_feasible(lp, result.x)


def test_a_solve_with_no_time_has_a_feasible_point():
    lp = plain_lp()
    result = mwcc.solve(lp, time_limit=0)
    assert (result.status, result.method) == ("limit", "highs")
    assert_feasible(lp, result.x)
