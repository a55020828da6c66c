"""The method `highs`: its verdicts, its choice of algorithm, its repairs and its stops."""

import math
import signal
import threading
from collections import Counter
from functools import cache

import numpy as np
import pytest
from scipy import sparse

import mwcc
from mwcc.engine import Context, Settings
from mwcc.lp.highs.model import Outcome
from mwcc.lp.methods.highs import choice, method
from mwcc.lp.methods.highs.answers import HighsProblem
from mwcc.solving.methods import METHODS

from ... import corpus, variants
from ...exact_simplex import exact_answer
from ...model.roundoff.test_exact_data import agrees, big_m_lp
from ...oracles import assert_certificate, assert_feasible
from ...problems import inf, paper_lp, random_lp, random_network
from ...solving import test_hard_numbers as hard
from ...solving.test_battery import judged

each_backend = pytest.mark.parametrize("backend", ["choose", "ipm"])


@cache
def packing_lp(rows=150):
    """Its bases are dense, and every variable has two bounds."""
    rng = np.random.default_rng(0)
    matrix = sparse.random_array((rows, 2 * rows), density=0.1, random_state=rng)
    return mwcc.LinearProgram(rng.uniform(1, 2, 2 * rows), matrix, 1, 2, 0, 1, maximize=True)


@pytest.fixture
def early_race(monkeypatch):
    monkeypatch.setattr(choice, "FIRST_LOOK", 1)


@each_backend
@pytest.mark.parametrize("make", [random_lp, random_network])
def test_random_problems_of_every_status(make, backend):
    unrepaired = set()
    for seed in range(40):
        problem, status, objective = judged(make, seed)
        result = mwcc.solve(problem, "highs", backend=backend)
        assert (result.status, result.method) == (status, "highs"), seed
        assert result.objective == pytest.approx(objective, abs=1e-5), seed
        assert_certificate(problem, result)
        if not result.statistics["repairs"]:
            unrepaired.add(status)
    assert unrepaired == {"optimal", "infeasible", "unbounded"}


@each_backend
def test_hard_numbers(backend):
    variant = {"method": "highs", "backend": backend}
    for case in hard.CASES:
        hard.attempt(case, variant)
    assert not hard.check_disguises(random_lp, variant, range(30))["numerical"]


def test_big_m_lps_get_no_wrong_answer():
    repairs = Counter()
    for seed in [*range(100, 150), 261, 439, 883]:
        lp = big_m_lp(seed)
        result = mwcc.solve(lp, "highs")
        assert any(agrees(result, *exact_answer(lp, **how)) for how in ({}, {"read": float})), seed
        repairs[result.statistics["repairs"] > 0] += 1
    assert 0 < repairs[True] < repairs[False]


def test_an_optimum_that_is_nearly_a_ray_is_not_called_unbounded():
    result = mwcc.solve(big_m_lp(878), "highs")
    assert result.status == "numerical" or agrees(result, *exact_answer(big_m_lp(878)))


@corpus.each(corpus.named("woodinfe", "itest6", "klein1", "pang", "bgprtr", "afiro", "bandm"))
def test_public_problems(entry):
    lp = entry.read()
    result = mwcc.solve(lp, "highs")
    assert entry.matches(result) and mwcc.verify(lp, result)


@pytest.mark.parametrize("backend", ["simplex", "ipm"])
def test_a_named_backend_gives_the_answer(backend):
    result = mwcc.solve(packing_lp(), "highs", backend=backend)
    assert (result.backend, result.statistics["repairs"]) == (backend, 0)
    assert (result.iterations > 100) == (backend == "simplex")
    assert result.trace["objective"][-1] == result.objective


@pytest.mark.usefixtures("early_race")
@pytest.mark.parametrize(("pivot", "winner"), [(0.01, "simplex"), (1000, "ipm")])
def test_counted_work_decides_the_race(monkeypatch, pivot, winner):
    monkeypatch.setattr("mwcc.lp.highs.model.WORK_OF_A_PIVOT", pivot)
    threads = set(threading.enumerate())
    first, second = (mwcc.solve(packing_lp(), "highs") for _ in range(2))
    assert (first.status, first.backend, len(first.trace)) == ("optimal", winner, 2)
    assert first.x.tolist() == second.x.tolist() and first.iterations == second.iterations
    assert first.statistics["inner_iterations"] == second.statistics["inner_iterations"]
    assert set(threading.enumerate()) <= threads


def test_a_wrong_answer_is_repaired_by_cycles(monkeypatch):
    costs = HighsProblem._costs
    monkeypatch.setattr(HighsProblem, "_costs", lambda posed: costs(posed)[::-1].copy())
    result, expected = (mwcc.solve(packing_lp(40), name) for name in ("highs", "ct"))
    assert (result.status, result.statistics["repairs"]) == ("optimal", 1)
    assert result.objective == pytest.approx(expected.objective)


def test_a_miss_within_the_tolerance_of_highs_is_pivoted_away():
    lp = mwcc.LinearProgram([-2, 1], [[1, -1]], -inf, 1 - 5e-10, 0, 1)
    posed = HighsProblem(lp, Settings(scale=False), Context())
    posed.verdict(posed.model.run("dual"))
    assert not posed.is_feasible
    verdict = posed.verdict(posed.sharpen_point(method.FACTORS[0]))
    assert posed.is_feasible and verdict.x[1] == pytest.approx(5e-10, rel=1e-6)


def test_presolve_is_not_believed():
    posed = HighsProblem(paper_lp(), Settings(scale=False), Context())
    assert posed.seek_ray(Outcome.INFEASIBLE) is Outcome.OPTIMAL


@pytest.mark.usefixtures("early_race")
def test_a_stopped_solve_has_a_feasible_point_and_a_bound():
    lp = packing_lp()
    best, steps = mwcc.solve(lp, "highs").objective, []

    def interrupt(step):
        steps.append(step)
        signal.raise_signal(signal.SIGINT)

    at_once = mwcc.solve(lp, "highs", time_limit=0)
    later = mwcc.solve(lp, "highs", progress=interrupt)
    assert (at_once.status, later.status) == ("limit", "interrupted")
    assert [math.isnan(step.objective) for step in steps] == [True]
    for result in (at_once, later):
        assert_feasible(lp, result.x)
        assert result.objective <= best <= result.bound
    assert later.bound < at_once.bound


def test_a_stopped_solve_keeps_its_start():
    start = mwcc.solve(paper_lp(), "ct")
    assert mwcc.solve(paper_lp(), "highs", start=start, time_limit=0).x == pytest.approx(start.x)


@pytest.mark.parametrize("given", [{"callback": print}, {"iteration_limit": 5}, {"weights": "l2"}])
def test_arguments_without_a_meaning_are_refused(given):
    with pytest.raises(mwcc.InputError, match=f"'highs' takes no .*{next(iter(given))}"):
        mwcc.solve(paper_lp(), "highs", **given)


def test_no_other_method_gives_highs_the_whole_problem(monkeypatch):
    reached = []
    begin = HighsProblem.__init__
    monkeypatch.setattr(HighsProblem, "__init__", lambda *given: reached.append(1) or begin(*given))
    named = [each for each in variants.LP if each["method"] not in ("auto", "highs")]
    assert {each["method"] for each in named} == {
        row.name for row in METHODS if row.solves is mwcc.LinearProgram and row.name != "highs"
    }
    for variant in named:
        for lp in (*map(random_lp, range(4)), big_m_lp(113)):
            assert mwcc.solve(lp, **variant).method == variant["method"]
    assert not reached
    mwcc.solve(paper_lp(), "highs")
    assert reached


def test_a_study_tells_the_method_from_its_reference_row():
    rows = mwcc.compare([paper_lp()], ["highs"], directions=True)
    assert [(row["method"], row["status"]) for row in rows] == [
        ("highs", "optimal"),
        ("highs_reference", "optimal"),
    ]
