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


def solve_big_m(seed, method, status):
    """Solves a small LP in which a fifth of the entries are 1e5 to 1e9 times as large."""
    lp, rng = random_lp(seed), np.random.default_rng(seed)
    is_big = rng.random(lp.shape) < 0.2
    factors = np.where(is_big, 10.0 ** rng.integers(5, 10, lp.shape), 1)
    bounds = lp.row_lower, lp.row_upper, lp.lower, lp.upper
    problem = mwcc.LinearProgram(lp.c, lp.A.toarray() * factors, *bounds, maximize=lp.maximize)
    result = mwcc.solve(problem, method, time_limit=SECONDS)
    assert result.status == status, result.message
    assert mwcc.verify(problem, result)


def test_highs_is_restarted():
    solve_disguised(417, "lfa")


def test_the_pricing_is_sharpened():
    solve_disguised(12, "mmcc")


def test_the_point_is_repaired():
    solve_big_m(215, "mmcc", "optimal")


@pytest.mark.parametrize(("method", "seed"), [("ct", 151), ("lfa", 151)])
def test_a_method_that_magnifies_its_costs_needs_no_finish(method, seed):
    assert not solve_disguised(seed, method).statistics.get("finishing_cycles")


@pytest.mark.parametrize(("method", "seed"), [("ct", 17), ("lfa", 21)])
def test_minimum_mean_cycles_finish(method, seed):
    solve_disguised(seed, method)


def test_minimum_mean_cycles_finish_primal_simplex():
    solve_big_m(449, "ps", "unbounded")


def test_the_second_attempt_goes_on_from_the_last_point():
    solve_big_m(511, "lfa", "unbounded")


def test_the_last_attempt_does_without_scaling():
    solve_big_m(134, "ct", "infeasible")


def test_a_failed_run_of_highs_adds_no_iterations():
    assert solve_disguised(21, "lfa").statistics["inner_iterations"] < 10_000
