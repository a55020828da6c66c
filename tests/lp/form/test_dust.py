"""Tails of bell curves, down to 1e-300, are solved as written. The oracle is SciPy."""

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.special import softmax

import mwcc

from ...problems import inf

POINTS, CURVES = 40, 20


def bells(rng):
    def bell(centres, width):
        return np.exp(-(((np.linspace(0, 1, POINTS)[:, None] - centres) / width) ** 2) / 2)

    return bell(rng.random(CURVES), 0.02), bell(rng.random(), 0.04).ravel()


def fit_by_equalities(rng):
    basis, y = bells(rng)
    matrix = np.c_[basis, np.eye(POINTS), -np.eye(POINTS)]
    return np.r_[np.zeros(CURVES), np.ones(2 * POINTS)], matrix, y, True


def fit_by_inequalities(rng):
    basis, y = bells(rng)
    matrix = np.c_[np.r_[basis, -basis], -np.tile(np.eye(POINTS), (2, 1))]
    return np.r_[np.full(CURVES, 0.01), np.ones(POINTS)], matrix, np.r_[y, -y], False


def transport(rng):
    y = bells(rng)[1]
    network = mwcc.Network.transport(y, np.roll(y, 9), rng.random((POINTS, POINTS)))
    return network.cost, network.to_lp().A.toarray(), network.supply, True


def decision_process(rng):
    moves = [softmax(rng.normal(0, 15, (POINTS, POINTS)), axis=1) for _ in range(2)]
    matrix = np.hstack([np.eye(POINTS) - 0.95 * each.T for each in moves])
    return rng.random(2 * POINTS), matrix, np.eye(POINTS)[0], True


@pytest.mark.parametrize("method", ["auto", "ct"])
@pytest.mark.parametrize(
    "model", [fit_by_equalities, fit_by_inequalities, transport, decision_process]
)
def test_tails(model, method):
    for seed in range(4):
        c, matrix, rhs, is_equal = model(np.random.default_rng(seed))
        rows = {"A_eq": matrix, "b_eq": rhs} if is_equal else {"A_ub": matrix, "b_ub": rhs}
        result = mwcc.solve(mwcc.LinearProgram(c, matrix, rhs if is_equal else -inf, rhs), method)
        assert result.status == "optimal", (seed, result.message)
        expected = linprog(c, **rows, options={"presolve": False}).fun
        assert result.objective == pytest.approx(expected, abs=1e-5), seed
