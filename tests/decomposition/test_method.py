"""The backend `network` of `ct`, judged by HiGHS and by the certificates."""

import itertools
import runpy
from collections import Counter

import numpy as np
import pytest

import mwcc
from mwcc.decomposition import pricing
from mwcc.decomposition.contracted_master import ContractedMaster
from mwcc.lp.highs.model import Outcome

from ..corpus import ROOT, each, named
from ..oracles import assert_certificate, assert_feasible
from .problems import highs_answer, inf, random_linked

multicommodity = runpy.run_path(str(ROOT / "examples" / "multicommodity.py"))["multicommodity"]


def solve(lp, **arguments):
    return mwcc.solve(lp, "ct", backend="network", **arguments)


@pytest.fixture(scope="module")
def roads():
    lp = multicommodity(side=6, commodities=14, capacity=18)
    return lp, highs_answer(lp)[1]


def test_random_problems_of_every_status():
    statuses = Counter()
    for seed in range(50):
        lp, steps = random_linked(seed), []
        status, objective = highs_answer(lp)
        result = solve(lp, callback=steps.append)
        assert (result.status, result.backend) == (status, "network"), seed
        assert result.objective == pytest.approx(objective, abs=1e-6), seed
        assert_certificate(lp, result)
        for step in steps:
            assert_feasible(lp, step.x)
        statuses[status] += 1
    assert len(statuses) == 3 and min(statuses.values()) >= 5


def test_a_network_that_only_the_linking_rows_bound():
    cycle = [[1, -1, 0], [-1, 1, 0], [2, 3, 1]]
    result = solve(mwcc.LinearProgram([-1, -1, 0], cycle, [0, 0, -inf], [0, 0, 10]))
    assert (result.objective, result.backend) == (pytest.approx(-4), "network")
    assert result.structure == "a network of 2 nodes with 1 linking row"


def test_supplies_that_balance_only_within_rounding():
    rows = [[1, 0, 1], [-1, 1, 0], [0, -1, -1], [0, 1, 2]]
    supply = [0.1, 0.2, -0.3]
    result = solve(mwcc.LinearProgram([1, 1, 1], rows, [*supply, 0], [*supply, 0.35]))
    assert (result.objective, result.backend) == (pytest.approx(0.35), "network")


def test_a_bound_that_stands_for_infinity(roads):
    lp, optimum = roads
    result = solve(mwcc.LinearProgram(lp.c, lp.A, lp.row_lower, lp.row_upper, 0, 1e19))
    assert (result.objective, result.backend) == (pytest.approx(optimum), "network")


def test_a_tie_does_not_send_the_point_to_such_a_bound():
    assert solve(mwcc.LinearProgram([-2, 1, -1], [[-2, 1, -3]], 3, 3, 0, 1e20)).objective == 3


def test_each_stop_has_a_feasible_point_and_the_lagrangian_bound(roads):
    lp, optimum = roads
    unlinked = np.where(np.isinf(lp.row_lower), inf, lp.row_upper)
    network_alone = highs_answer(mwcc.LinearProgram(lp.c, lp.A, lp.row_lower, unlinked))[1]
    for arguments in ({"iteration_limit": 0}, {"callback": lambda step: True}):
        result = solve(lp, **arguments)
        assert result.status in ("limit", "interrupted")
        assert_feasible(lp, result.x)
        assert network_alone < result.bound <= optimum <= result.objective + 1e-6


@pytest.mark.parametrize("solves", [0, 10, 31])
def test_ctrl_c_during_the_start(roads, solves, monkeypatch):
    lp, optimum = roads
    solve_network, done = pricing.NetworkPricing.solve, itertools.count()

    def interrupted(network, cost):
        if next(done) < solves:
            return solve_network(network, cost)
        network._limits.interrupt()
        raise network._limits.reason_to_stop()

    monkeypatch.setattr(pricing.NetworkPricing, "solve", interrupted)
    monkeypatch.setattr("mwcc.engine.limits.GRACE_SECONDS", 60)
    result = solve(lp)
    assert result.status == "interrupted"
    assert_feasible(lp, result.x)
    assert (solves > 0) == (result.bound > 0) and result.bound <= optimum


def test_starts(roads):
    lp, optimum = roads
    assert solve(lp, start=solve(lp)).iterations == 0
    dear = solve(mwcc.LinearProgram(lp.c[::-1], lp.A, lp.row_lower, lp.row_upper)).x
    assert solve(lp, start=dear, iteration_limit=0).x == pytest.approx(dear)
    for start in (dear, np.ones(lp.shape[1])):
        result = solve(lp, start=start)
        assert (result.objective, result.backend) == (pytest.approx(optimum), "network")
        assert (np.diff(result.trace.objective) <= 1e-9).all()


def test_threads_do_not_change_the_answer(roads, monkeypatch):
    monkeypatch.setattr(pricing, "GROUP_ARCS", 100)
    alone = solve(roads[0])
    monkeypatch.setattr(pricing, "THREADED_ARCS", 0)
    threaded = solve(roads[0])
    assert alone.objective == pytest.approx(roads[1])
    assert (alone.x == threaded.x).all() and (alone.duals == threaded.duals).all()


@pytest.mark.parametrize("in_the_start", [True, False])
def test_numerical_trouble_hands_over_and_says_so(roads, in_the_start, monkeypatch):
    optimise = ContractedMaster.optimise

    def failing(restricted, *penalised):
        return (
            optimise(restricted, *penalised) if penalised and not in_the_start else Outcome.FAILED
        )

    monkeypatch.setattr(ContractedMaster, "optimise", failing)
    result = solve(roads[0])
    assert (result.objective, result.backend) == (pytest.approx(roads[1]), "master")
    assert result.statistics["handovers"] == 1
    assert_certificate(roads[0], result)


def test_an_earlier_optimum_after_any_change():
    random = np.random.default_rng(0)
    lps = [random_linked(seed) for seed in range(40)]
    optima = [(lp, earlier) for lp in lps if (earlier := solve(lp)).status == "optimal"]
    assert len(optima) >= 5
    for lp, earlier in optima:
        cut = np.where(random.random(lp.shape[1]) < 0.2, np.maximum(earlier.x - 1, lp.lower), inf)
        other = lp.replace(upper=np.minimum(lp.upper, cut), c=lp.c * random.uniform(1, 1.1))
        result, cold = solve(other, start=earlier), mwcc.solve(other, "highs")
        assert result.status == cold.status and mwcc.verify(other, result)
        assert result.objective == pytest.approx(cold.objective)


@each(named("pds-10"))
def test_auto_keeps_the_network_when_it_solves_again(entry):
    lp = entry.read()
    earlier = mwcc.solve(lp)
    other = lp.replace(c=lp.c * np.random.default_rng(0).uniform(0.98, 1.02, lp.shape[1]))
    result = mwcc.solve(other, start=earlier)
    assert (result.status, result.backend) == ("optimal", "network")
