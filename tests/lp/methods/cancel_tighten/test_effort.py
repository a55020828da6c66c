"""How much work `ct` gives HiGHS, in counted iterations, on the kinds of LP that can stall it."""

import numpy as np
import pytest
from scipy import sparse

import mwcc
from mwcc.engine import Limits
from mwcc.lp.form.equality import Form
from mwcc.lp.highs import model as highs
from mwcc.lp.methods.cancel_tighten.forecast import is_likely_faster
from mwcc.lp.sifting import crash as guide
from mwcc.lp.sifting import restricted_master as restricted
from mwcc.lp.sifting.estimate import estimate

from ....oracles import assert_certificate, assert_feasible
from ....problems import inf


def crew_lp(rows, columns, seed=0):
    """Set partitioning: a duty covers some nearby trips, and a trip alone is dear."""
    rng = np.random.default_rng(seed)
    trips = rng.integers(rows, size=(columns, 1)) + rng.integers(1, 9, (columns, 6)).cumsum(1)
    duties = np.repeat(np.arange(columns), 6)
    matrix = sparse.csc_array((np.ones(len(duties)), (trips.ravel() % rows, duties)))
    cost = np.append(rng.uniform(400, 900, columns), np.full(rows, 2000))
    return mwcc.LinearProgram(cost, sparse.hstack([matrix, sparse.eye_array(rows)]), 1, 1)


def stock_lp(periods, seed=0):
    """Tall and sparse: make, buy or store to meet each period's demand."""
    rng = np.random.default_rng(seed)
    same = sparse.eye_array(periods)
    matrix = sparse.hstack([same, same, 0.98 * sparse.eye_array(periods, k=-1) - same])
    cost = np.concatenate([rng.uniform(*span, periods) for span in [(1, 9), (5, 20), (0, 1)]])
    demand = rng.uniform(1, 9, periods)
    return mwcc.LinearProgram(cost, matrix, demand, demand, 0, np.repeat([8, inf, 20], periods))


@pytest.fixture
def runs(monkeypatch):
    """Whether each run of HiGHS had presolve, its columns, and its iterations."""
    seen, run = [], highs.Model._run

    def spy(self, algorithm, presolve, *others):
        outcome = run(self, algorithm, presolve, *others)
        seen.append((presolve, self.columns, self.iterations))
        return outcome

    monkeypatch.setattr(highs.Model, "_run", spy)
    return seen


def test_the_estimate_is_near_the_optimum():
    lp = crew_lp(300, 6000)
    form = Form(lp)
    guess = estimate(form, np.zeros(form.size), Limits())
    assert form.objective(guess.z) == pytest.approx(mwcc.solve(lp, "ct").objective, rel=0.01)
    assert guess.z.min() >= 0 and np.abs(lp.A @ form.point(guess.z) - 1).mean() < 0.01


def test_the_estimate_saves_pivots(monkeypatch):
    lp, steps = crew_lp(300, 9000, seed=1), []
    guided = mwcc.solve(lp, "ct", callback=steps.append)
    monkeypatch.setattr(guide, "EARLIEST", 10**9)
    plain = mwcc.solve(lp, "ct")
    assert_certificate(lp, guided)
    for step in steps:
        assert_feasible(lp, step.x)
    assert 2 * guided.statistics["inner_iterations"] < plain.statistics["inner_iterations"]
    assert guided.statistics["working_set"] < 9000 / 4


@pytest.mark.parametrize("status", ["optimal", "infeasible", "unbounded"])
def test_an_early_estimate_changes_no_verdict(status, monkeypatch):
    for name in ("EARLIEST", "DUE_A_ROW", "START_DUE_A_ROW"):
        monkeypatch.setattr(guide, name, 0)
    lp = crew_lp(100, 1500)
    cost, row_upper = (-lp.c, inf) if status == "unbounded" else (lp.c, 1)
    upper = {"optimal": 0.3, "infeasible": 1e-3, "unbounded": inf}[status]
    lp = mwcc.LinearProgram(cost, lp.A, 1, row_upper, 0, upper)
    result = mwcc.solve(lp, "ct")
    assert result.status == status
    assert_certificate(lp, result)


def test_a_tall_lp_spends_few_pivots_without_presolve(runs, monkeypatch):
    lp = stock_lp(2000)
    result = mwcc.solve(lp, "ct")
    assert_certificate(lp, result)
    assert (np.diff(result.trace.objective) <= 0).all()
    assert result.statistics["working_set"] < lp.shape[1]
    unpresolved = sum(count for presolved, _, count in runs if not presolved)
    monkeypatch.setattr("mwcc.lp.start.feasible.FEWEST_WARM", inf)
    assert 3 * unpresolved < mwcc.solve(lp, "ct").statistics["inner_iterations"]


def test_a_warm_run_that_drags_on_gives_way_to_a_cold_one(runs, monkeypatch):
    monkeypatch.setattr(restricted, "FEWEST_WARM", 1)
    monkeypatch.setattr(restricted, "MANY_ENTRANTS", inf)
    lp = stock_lp(1500)
    assert_certificate(lp, mwcc.solve(lp, "ct"))
    cut_short = next(place for place, run in enumerate(runs) if run[::2] == (False, 1))
    assert runs[cut_short + 1][0]


def test_a_start_just_inside_its_bounds_needs_no_projection():
    lp = mwcc.LinearProgram(np.ones(3), np.eye(3), 0.5, 0.5, 0, 0.5 + 4e-10)
    result = mwcc.solve(lp, "ct")
    assert_certificate(lp, result)
    assert not result.statistics.get("projections")


@pytest.mark.parametrize(
    ("rows", "columns", "expected"),
    [
        (300, 6000, True),
        (30, 6000, True),
        (30, 1500, False),
        (2000, 8000, False),
        (5000, 60_000, False),
        (5000, 200_000, True),
    ],
)
def test_the_forecast_asks_for_width_and_size(rows, columns, expected):
    lp = mwcc.LinearProgram(np.ones(columns), sparse.eye_array(rows, columns), 1, inf)
    assert is_likely_faster(lp) is expected
