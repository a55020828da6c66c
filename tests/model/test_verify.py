"""The checker refuses what is not a proof."""

from dataclasses import replace

import numpy as np
import pytest

import mwcc

from ..problems import inf, paper_lp, random_lp, random_network


def solved(make, status):
    for seed in range(60):
        problem = make(seed)
        result = mwcc.solve(problem)
        if result.status == status:
            yield problem, result


@pytest.mark.parametrize("make", [random_lp, random_network])
def test_a_tampered_optimum_fails(make):
    tried = 0
    for problem, result in solved(make, "optimal"):
        assert not mwcc.verify(problem, replace(result, objective=result.objective + 1e-5))
        assert not mwcc.verify(problem, replace(result, duals=None))
        assert not mwcc.verify(problem, replace(result, bound=result.objective + 1))
        assert not mwcc.verify(problem, replace(result, cut=np.zeros(0, int)))
        assert not mwcc.verify(problem, replace(result, x=np.r_[result.x, 0]))
        assert not mwcc.verify(problem, replace(result, status="unbounded", ray=result.x))
        assert not mwcc.verify(problem, replace(result, status="infeasible", ray=result.duals))
        start = mwcc.solve(problem, "mmcc", iteration_limit=0)
        if start.status == "limit":
            tried += 1
            assert not mwcc.verify(problem, replace(result, reduced_costs=result.reduced_costs + 1))
            assert not mwcc.verify(problem, replace(result, x=result.x * np.nan))
            for duals in (result.duals, 0 * result.duals, result.duals + 1e18):
                claim = replace(start, status="optimal", duals=duals)
                assert not mwcc.verify(problem, claim)
    assert tried > 10


@pytest.mark.parametrize("make", [random_lp, random_network])
@pytest.mark.parametrize("status", ["infeasible", "unbounded"])
def test_a_tampered_ray_fails(make, status):
    pairs = list(solved(make, status))
    assert pairs
    for problem, result in pairs:
        for ray in (None, 0 * result.ray, -result.ray):
            assert not mwcc.verify(problem, replace(result, ray=ray))


def test_the_report_names_the_place():
    result = mwcc.solve(paper_lp())
    assert "row r0" in str(mwcc.verify(paper_lp(), replace(result, x=result.x * 1.001)))


def test_tiny_rows_are_judged_by_their_own_size():
    problem = mwcc.LinearProgram([1], [[1e-12]], 3e-12, inf)
    claim = mwcc.Result(status="optimal", x=np.zeros(1), duals=np.zeros(1), objective=0.0)
    assert not mwcc.verify(problem, claim).feasible


def test_an_unused_penalty_excuses_nothing():
    network = mwcc.Network([0, 0, 0], [1, 1, 1], [1.5, 2.5, 1e30], supply=[1, -1])
    for duals in ([1e30, 1e30], [2.5, 0.0]):
        claim = mwcc.Result(
            status="optimal", x=np.array([0.0, 1, 0]), duals=np.array(duals), objective=2.5
        )
        assert not mwcc.verify(network, claim)


@pytest.mark.parametrize("size", [1e10, 1e12, 1e15, 1e20])
def test_a_huge_point_excuses_nothing(size):
    apart = mwcc.LinearProgram([0, 0], [[1, -1], [1, -1]], [1, -inf], [inf, 0])
    network = mwcc.Network([0, 1], [1, 0], 0, supply=[1, -1])
    claim = mwcc.Result(status="optimal", x=np.full(2, size), duals=np.zeros(2), objective=0.0)
    assert not mwcc.verify(apart, claim).feasible and not mwcc.verify(network, claim).feasible
    assert mwcc.solve(apart, start=claim).status == "infeasible"
    unbalanced = mwcc.Network([0, 1], [1, 0], [0.5, -0.5], supply=[1, 0])
    assert mwcc.solve(unbalanced, start=claim).status == "infeasible"


def test_cancelling_duals_excuse_nothing():
    lp = mwcc.LinearProgram([1e7, 1, 0], [[0, 1, 1], [0, 1, 1]], 5e7, 5e7, [1e-7, 0, 0])
    x, duals = np.array([1e-7, 5e7, 0]), np.array([1e20, -1e20])
    assert not mwcc.verify(lp, mwcc.Result(status="optimal", x=x, duals=duals, objective=5e7 + 1))


def test_a_bound_is_rounded_outward():
    network = mwcc.Network([0, 0], [0, 0], [2**53 + 3, -1], 1, [1, 0])
    assert mwcc.solve(network, "mmcc", iteration_limit=0).bound <= mwcc.solve(network).objective


def test_integer_sums_do_not_wrap_round():
    network = mwcc.Network([0] * 4, [1] * 4, 0, supply=[0, 0])
    claim = mwcc.Result(status="optimal", x=np.full(4, 2**62), duals=np.zeros(2, int), objective=0)
    assert not mwcc.verify(network, claim).feasible


def test_a_verdict_that_fails_the_checker_is_never_returned(monkeypatch):
    monkeypatch.setattr("mwcc.lp.pricing.minimum_cycle.CyclePricing.price", lambda self: None)
    result = mwcc.solve(paper_lp(), "mmcc")
    assert (result.status, result.objective) == ("numerical", 0)
