"""Tall LPs, which `auto` solves through their dual."""

from collections import Counter

import cvxpy as cp
import numpy as np
import pytest
from scipy import optimize, sparse

import mwcc
from mwcc.interop.cvxpy import MWCC
from mwcc.model.check.certificate import is_feasible
from mwcc.reductions.tall import TallDual, through_tall_dual

from ..tall_models import FAMILIES, as_scikit_learn, observed
from .tall_writings import TWO_COLUMNS, WRITINGS, regression

OBSERVATIONS = 400
STATUSES = {0: "optimal", 2: "infeasible", 3: "unbounded"}


def by_scipy(lp):
    sense = -1 if lp.maximize else 1
    found = optimize.milp(
        sense * lp.c,
        constraints=optimize.LinearConstraint(lp.A, lp.row_lower, lp.row_upper),
        bounds=optimize.Bounds(lp.lower, lp.upper),
        options={"presolve": False},
    )
    return STATUSES[found.status], None if found.status else sense * found.fun


def ran_on_the_dual(result):
    return (result.structure or "").startswith("its dual") and "handovers" not in result.statistics


@pytest.mark.parametrize("writing", WRITINGS)
def test_every_writing_has_a_row_a_feature_and_a_column_a_bend(writing):
    result = mwcc.solve(regression(writing, 0, OBSERVATIONS, features=4, plain=True))
    rows = 5 if writing in ("norm_inf", "max of abs") else 4
    columns = OBSERVATIONS * (2 if writing in TWO_COLUMNS else 1)
    assert result.structure == f"its dual, of {rows} rows and {columns} bounded columns"
    assert (result.status, result.method) == ("optimal", "ct") and ran_on_the_dual(result)


def test_every_status_agrees_with_scipy():
    statuses = Counter()
    for place, writing in enumerate(WRITINGS):
        for seed in range(5 * place, 5 * place + 5):
            lp = regression(writing, seed, OBSERVATIONS, features=4)
            result, (status, objective) = mwcc.solve(lp), by_scipy(lp)
            assert result.status == status and mwcc.verify(lp, result), (writing, seed)
            assert result.objective == pytest.approx(objective, abs=1e-6), (writing, seed)
            assert "handovers" not in result.statistics, (writing, seed)
            statuses[status] += ran_on_the_dual(result)
    assert min(statuses[each] for each in STATUSES.values()) > 0


def test_a_variable_split_in_two_signs_is_one_row():
    X, y = observed(OBSERVATIONS, 5, 0)
    for alpha in (0, 0.05):
        lp = as_scikit_learn(X, y, 0.3, alpha)
        result = mwcc.solve(lp)
        assert result.structure == "its dual, of 6 rows and 400 bounded columns"
        assert result.objective == pytest.approx(by_scipy(lp)[1]) and ran_on_the_dual(result)


def test_repeated_observations_share_a_column():
    X, y = observed(OBSERVATIONS, 5, 0)
    lp = as_scikit_learn(np.tile(X, (3, 1)), np.tile(y, 3), 0.3, 0)
    result = mwcc.solve(lp)
    assert result.structure == "its dual, of 6 rows and 400 bounded columns"
    assert result.objective == pytest.approx(by_scipy(lp)[1]) and ran_on_the_dual(result)


LOSSES = {
    "abs": lambda r: cp.sum(0.5 * cp.abs(r) - 0.2 * r),
    "pos and neg": lambda r: cp.sum(0.3 * cp.pos(r) + 0.7 * cp.neg(r)),
    "maximum": lambda r: cp.sum(cp.maximum(0.3 * r, -0.7 * r)),
    "norm1": cp.norm1,
    "norm_inf": cp.norm_inf,
    "max of abs": lambda r: cp.max(cp.abs(r)),
    "insensitive": lambda r: cp.sum(cp.pos(cp.abs(r) - 0.2)),
    "sum_largest": lambda r: cp.sum_largest(r, 40),
}


@pytest.mark.filterwarnings("ignore::RuntimeWarning:cvxpy")
@pytest.mark.parametrize("loss", LOSSES.values(), ids=LOSSES)
@pytest.mark.parametrize("is_named", [False, True])
def test_cvxpy_models(loss, is_named):
    X, y = observed(OBSERVATIONS, 4, 1)
    slopes, named = cp.Variable(4), cp.Variable(OBSERVATIONS)
    rows = [slopes >= -1, cp.sum(slopes) == 1] + [named == y - X @ slopes] * is_named
    goal = loss(named if is_named else y - X @ slopes) + 0.1 * cp.norm1(slopes)
    problem = cp.Problem(cp.Minimize(goal), rows)
    expected = problem.solve(solver=cp.CLARABEL), rows[1].dual_value
    assert (problem.solve(solver=MWCC()), rows[1].dual_value) == pytest.approx(expected, abs=1e-4)
    result = problem.solver_stats.extra_stats
    assert ran_on_the_dual(result) and int(result.structure.split()[3]) <= 5


@pytest.mark.parametrize("family", FAMILIES)
def test_a_time_limit_leaves_a_feasible_point(family):
    lp = family(2000, 8, 0)
    result = mwcc.solve(lp, time_limit=0)
    assert result.status == "limit" and is_feasible(lp, result.x, mwcc.Tolerances())


def test_steps_that_are_watched_stay_on_the_lp_itself():
    lp = regression("two parts", 0, OBSERVATIONS, plain=True)
    start = mwcc.solve(lp)
    for asked in ({"callback": lambda step: None}, {"iteration_limit": 5}, {"start": start.x}):
        assert mwcc.solve(lp, **asked).structure is None


@pytest.mark.parametrize("writing", ["two parts", "abs", "hinge"])
def test_with_few_observations_a_feature_highs_solves_the_dual(writing):
    for seed in range(12):
        lp = regression(writing, seed, 100, features=15, plain=seed == 0)
        result, (status, objective) = mwcc.solve(lp), by_scipy(lp)
        assert (result.status, result.method) == (status, "highs") and ran_on_the_dual(result)
        assert result.objective == pytest.approx(objective, abs=1e-6)


def test_other_shapes_are_left_alone():
    assert mwcc.solve(regression("abs", 0, 30, features=25, plain=True)).structure is None
    matrix = sparse.random_array((400, 800), density=0.02, rng=0)
    assert through_tall_dual(mwcc.LinearProgram(np.ones(800), matrix, 1, np.inf)) is None


def test_if_the_dual_proves_nothing_the_lp_is_solved_as_it_is(monkeypatch):
    lp = regression("abs", 0, OBSERVATIONS, plain=True)
    monkeypatch.setattr(TallDual, "_multipliers", lambda *_, **__: np.zeros(lp.shape[0]))
    result = mwcc.solve(lp)
    assert (result.method, result.statistics["handovers"]) == ("highs", 1)
    assert result.objective == pytest.approx(by_scipy(lp)[1])
