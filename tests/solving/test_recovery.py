"""For each layer that `mwcc.solving.recovery` lists, an LP that is not solved without it."""

import numpy as np
import pytest

import mwcc

from ..problems import random_lp
from .test_hard_numbers import SECONDS, disguised


def solve_disguised(seed, method):
    """Solves a badly scaled copy of a small LP, and compares with the optimum of the original."""
    original, factor, problem = disguised(random_lp, seed)
    result = mwcc.solve(problem, method, time_limit=SECONDS)
    assert result.status == "optimal", result.message
    assert mwcc.verify(problem, result)
    assert result.objective / factor == pytest.approx(original.objective, rel=1e-8, abs=1e-8)
    return result


def big_m(seed):
    """A small LP in which a fifth of the entries are 1e5 to 1e9 times as large."""
    lp, rng = random_lp(seed), np.random.default_rng(seed)
    is_big = rng.random(lp.shape) < 0.2
    factors = np.where(is_big, 10.0 ** rng.integers(5, 10, lp.shape), 1)
    bounds = lp.row_lower, lp.row_upper, lp.lower, lp.upper
    return mwcc.LinearProgram(lp.c, lp.A.toarray() * factors, *bounds, maximize=lp.maximize)


def solve_big_m(seed, method, status):
    problem = big_m(seed)
    result = mwcc.solve(problem, method, time_limit=SECONDS)
    assert result.status == status, result.message
    assert mwcc.verify(problem, result)
    return result


def test_highs_is_restarted():
    solve_disguised(417, "lfa")


def test_the_pricing_is_sharpened():
    solve_disguised(12, "mmcc")


def test_the_point_is_repaired():
    solve_big_m(215, "mmcc", "optimal")


@pytest.mark.parametrize(("method", "seed"), [("ct", 151), ("lfa", 151)])
def test_a_method_that_magnifies_its_costs_needs_no_finish(method, seed):
    assert not solve_disguised(seed, method).statistics.get("handovers")


@pytest.mark.parametrize(("method", "seed"), [("ct", 17), ("lfa", 112)])
def test_minimum_mean_cycles_finish(method, seed):
    assert solve_disguised(seed, method).statistics["handovers"]


def test_minimum_mean_cycles_finish_primal_simplex():
    assert solve_big_m(449, "ps", "unbounded").statistics["handovers"]


def test_the_second_attempt_goes_on_from_the_last_point():
    assert solve_big_m(511, "lfa", "unbounded").statistics["retries"]


def test_the_last_attempt_does_without_scaling():
    assert solve_big_m(134, "ct", "infeasible").statistics["retries"] == 2


def test_a_failed_run_of_highs_adds_no_iterations():
    assert solve_disguised(21, "lfa").statistics["inner_iterations"] < 10_000


def test_a_blend_counts_its_falls_back_on_crossover_but_not_its_proof():
    cube = mwcc.LinearProgram([1, 1, 1], None, [], [], upper=1, maximize=True)
    assert "crossover_cycles" not in mwcc.solve(cube, "mmcc", blend=True).statistics
    hard = disguised(random_lp, 30)[2]
    result = mwcc.solve(hard, "mmcc", blend=True)
    assert 0 < result.statistics["crossover_cycles"] <= result.iterations
    assert "crossover_cycles" not in mwcc.solve(hard, "mmcc").statistics
