"""`ct` on LPs of few rows and many bounded columns, where samples fix most of them."""

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import milp

import mwcc

COLUMNS = 1500
STATUSES = {0: "optimal", 2: "infeasible", 3: "unbounded"}


def quantile_dual(seed, quantile=0.5, ties=False, columns=COLUMNS):
    random = np.random.default_rng(seed)
    features = random.integers(0, 4, (5, columns)) if ties else random.standard_t(3, (5, columns))
    noise = random.integers(-2, 3, columns) if ties else random.standard_cauchy(columns)
    response = random.integers(-2, 3, 5) @ features + noise
    matrix = np.vstack([features, np.ones(columns)])
    return mwcc.LinearProgram(response, matrix, 0, 0, quantile - 1, quantile, maximize=True)


def bounded_lp(seed):
    """With ranges, fixed, empty and unbounded columns, and rows that may be out of reach."""
    random = np.random.default_rng(seed)
    rows = int(random.integers(1, 8))
    matrix = random.normal(size=(rows, COLUMNS)) * (random.random((rows, COLUMNS)) < 0.7)
    lower = random.choice([0.0, -1.0, 2.0], COLUMNS)
    upper = lower + random.choice([0.0, 1.0, 5.0, 100.0], COLUMNS, p=[0.05, 0.6, 0.3, 0.05])
    middle = matrix @ random.uniform(lower, upper) + random.choice([0, 0, 1e5])
    upper[random.choice(COLUMNS, random.choice([0, 2, 12]))] = np.inf
    lower[random.choice(COLUMNS, random.choice([0, 1]))] = -np.inf
    below, above = random.choice([0.0, 0.0, 10.0, np.inf], (2, rows))
    cost = random.normal(size=COLUMNS).round(random.choice([0, 6]))
    return mwcc.LinearProgram(cost, matrix, middle - below, middle + above, lower, upper)


def assert_as_highs(lp, result):
    sense = -1 if lp.maximize else 1
    rows, bounds = (lp.A, lp.row_lower, lp.row_upper), (lp.lower, lp.upper)
    peer = milp(sense * lp.c, constraints=rows, bounds=bounds, options={"presolve": False})
    assert result.status == STATUSES[peer.status]
    if peer.status == 0:
        assert result.objective == pytest.approx(sense * peer.fun, rel=1e-8)


@pytest.mark.parametrize("backend", ["master", "simplex", "ipm"])
@pytest.mark.parametrize("ties", [False, True])
@pytest.mark.parametrize("quantile", [0.5, 0.99])
def test_most_columns_never_enter_the_working_set(quantile, ties, backend):
    lp = quantile_dual(1, quantile, ties)
    result = mwcc.solve(lp, "ct", backend=backend)
    assert_as_highs(lp, result)
    assert result.statistics["samples"] >= 2
    assert result.statistics["working_set"] < COLUMNS / 3


@pytest.mark.parametrize("seed", range(30))
def test_bounded_lps_of_every_status(seed):
    lp = bounded_lp(seed)
    result = mwcc.solve(lp, "ct")
    assert_as_highs(lp, result)
    assert result.status == "infeasible" or result.statistics["samples"]


def test_the_answer_repeats():
    first, second = (mwcc.solve(quantile_dual(2, ties=True), "ct") for _ in range(2))
    assert np.array_equal(first.x, second.x)
    assert np.array_equal(first.duals, second.duals)


def test_a_packing_of_few_columns_takes_no_sample():
    random = np.random.default_rng(0)
    matrix = sparse.csc_array(random.random((20, COLUMNS)) < 0.2)
    lp = mwcc.LinearProgram(random.random(COLUMNS), matrix, -np.inf, 2, 0, 1, maximize=True)
    assert "samples" not in mwcc.solve(lp, "ct").statistics


def test_a_solve_that_is_stopped_among_its_samples_keeps_the_origin(monkeypatch):
    monkeypatch.setattr("mwcc.engine.limits.GRACE_SECONDS", 0.0)
    result = mwcc.solve(quantile_dual(3), "ct", time_limit=0)
    assert result.status == "limit"
    assert not result.x.any()
