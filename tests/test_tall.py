"""Regression, risk and classification as users write them, beside scikit-learn and CVXPY."""

import cvxpy as cp
import numpy as np
import pytest
from cvxpy.reductions.solvers.conic_solvers.highs_conif import HIGHS
from sklearn.linear_model import QuantileRegressor
from sklearn.metrics import mean_pinball_loss

import mwcc
from mwcc.interop.cvxpy import MWCC
from mwcc.interop.scipy import linprog

from . import tall_models
from .tall_models import DATA, FAMILIES, as_scikit_learn, labelled, observed, scenarios

SHAPE = (2500, 6)


def went_through_the_dual(result):
    fell_back = result.statistics.get("handovers")
    return (result.structure or "").startswith("its dual") and not fell_back


def penalised_loss(regressor, X, y, weights=None):
    """What scikit-learn minimises."""
    fit = regressor.predict(X)
    loss = mean_pinball_loss(y, fit, sample_weight=weights, alpha=regressor.quantile)
    return loss + regressor.alpha * np.abs(regressor.coef_).sum()


@pytest.mark.parametrize(
    ("data", "level", "alpha", "is_weighted"),
    [
        ("normal", 0.5, 0, False),
        ("normal", 0.25, 1, True),
        ("heavy tails", 0.99, 0.001, True),
        ("ties", 0.5, 0, False),
        ("sorted", 0.01, 0.01, False),
        ("rare category", 0.9, 0, True),
        ("collinear", 0.999, 0, False),
    ],
)
def test_the_objective_is_scikit_learns(data, level, alpha, is_weighted):
    X, y = observed(*SHAPE, 1, data)
    weights = np.random.default_rng(1).exponential(size=len(y)) if is_weighted else np.ones(len(y))
    result = mwcc.solve(as_scikit_learn(X, y, level, alpha, weights))
    regressor = QuantileRegressor(quantile=level, alpha=alpha, solver="highs-ipm")
    theirs = penalised_loss(regressor.fit(X, y, weights), X, y, weights)
    assert result.objective / weights.sum() == pytest.approx(theirs, rel=1e-7)
    assert went_through_the_dual(result)


def test_scikit_learn_fits_the_same_line_with_our_linprog(monkeypatch):
    results = []

    def solve(*arguments, **options):
        results.append(mwcc.solve(*arguments, **options))
        return results[-1]

    X, y = observed(*SHAPE, 2)
    theirs, ours = (QuantileRegressor(quantile=0.8, alpha=0.01, solver="highs-ipm") for _ in "ab")
    theirs.fit(X, y)
    monkeypatch.setattr("sklearn.linear_model._quantile.linprog", linprog)
    monkeypatch.setattr("mwcc.interop.core.solve", solve)
    ours.fit(X, y)
    np.testing.assert_allclose(ours.predict(X), theirs.predict(X), atol=1e-7)
    assert went_through_the_dual(*results)


def residuals(data):
    X, y = observed(*SHAPE, 3, data)
    slopes = cp.Variable(SHAPE[1])
    return y - X @ slopes - cp.Variable(), slopes


def quantile_regression(data):
    residual, slopes = residuals(data)
    loss = cp.sum(0.5 * cp.abs(residual) + 0.4 * residual)
    return loss + cp.norm1(slopes), [slopes <= 0.3]


def least_absolute_deviations(data):
    residual, slopes = residuals(data)
    return cp.norm1(residual), [cp.sum(slopes) == 1, slopes[0] - slopes[1] <= 2]


def minimax_fit(data):
    residual, slopes = residuals(data)
    return cp.norm_inf(residual), [slopes >= -1]


def cvar_portfolio(data):
    returns = scenarios(*SHAPE, 3, data)
    weights, threshold = cp.Variable(SHAPE[1], nonneg=True), cp.Variable()
    excess = cp.pos(-returns @ weights - threshold)
    reaches_target = returns.mean(axis=0) @ weights >= tall_models.return_target(returns)
    rows = [cp.sum(weights) == 1, weights <= 0.35, reaches_target]
    return threshold + cp.sum(excess) / (0.05 * SHAPE[0]), rows


def l1_svm(data):
    X, labels = labelled(*SHAPE, 3, data)
    slopes = cp.Variable(SHAPE[1])
    margins = cp.multiply(labels, X @ slopes + cp.Variable())
    return cp.sum(cp.pos(1 - margins)) + cp.norm1(slopes), [slopes <= 0.5]


def solved(model, data, solver, **options):
    objective, rows = model(data)
    problem = cp.Problem(cp.Minimize(objective), rows)
    problem.solve(solver=solver, **options)
    assert problem.status == cp.OPTIMAL
    return problem


@pytest.mark.parametrize("data", ["normal", "ties"])
@pytest.mark.parametrize(
    "model", [quantile_regression, least_absolute_deviations, cvar_portfolio, l1_svm, minimax_fit]
)
def test_cvxpy_models_agree_with_highs(model, data, monkeypatch):
    ours = solved(model, data, MWCC())
    monkeypatch.setattr(HIGHS, "BOUNDED_VARIABLES", False)  # CVXPY infers wrong ones for the SVM
    theirs = solved(model, data, cp.HIGHS, highs_options={"solver": "ipx"})
    assert ours.value == pytest.approx(theirs.value, rel=1e-7)
    assert max(np.max(row.violation()) for row in ours.constraints) < 1e-7
    assert went_through_the_dual(ours.solver_stats.extra_stats)
    if data != "ties":  # which leave the duals open
        for mine, other in zip(ours.constraints, theirs.constraints, strict=True):
            np.testing.assert_allclose(mine.dual_value, other.dual_value, rtol=1e-6, atol=1e-6)


def test_cvxpy_takes_the_dual_again_when_a_parameter_changes():
    residual, slopes = residuals("normal")
    penalty = cp.Parameter(nonneg=True)
    problem = cp.Problem(cp.Minimize(cp.norm1(residual) + penalty * cp.norm1(slopes)))
    for penalty.value in (1.0, float(SHAPE[0])):
        problem.solve(solver=MWCC())
        assert went_through_the_dual(problem.solver_stats.extra_stats)
    np.testing.assert_allclose(slopes.value, 0, atol=1e-9)


@pytest.mark.parametrize("data", DATA)
@pytest.mark.parametrize("family", FAMILIES)
def test_answers_are_verified_and_repeat_exactly(family, data):
    lp = family(*SHAPE, 4, data)
    first, again = mwcc.solve(lp), mwcc.solve(lp)
    assert first.status == "optimal" and mwcc.verify(lp, first)
    assert np.array_equal(first.x, again.x) and np.array_equal(first.duals, again.duals)
    assert went_through_the_dual(first)
