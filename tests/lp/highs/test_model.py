"""What HiGHS does quietly: it calls large numbers infinite, and skips callbacks."""

import numpy as np
import pytest
from numpy import inf
from scipy import sparse
from scipy.optimize import linprog

import mwcc
from mwcc.engine import Context
from mwcc.lp.highs.model import Model, Outcome


def problems(big):
    """LPs with `big` in each place, and their optima."""
    yield mwcc.LinearProgram([1, 1], [[1, 1], [0, 1]], [big, 1], inf), big
    yield mwcc.LinearProgram([-1, -1], [[1, -1]], -inf, 1, 0, big), -2 * big
    yield mwcc.LinearProgram([1, 2], [[1, -1]], -inf, 0, [big, 0], inf), 3 * big
    yield mwcc.LinearProgram([-1, -2], [[1, 1], [1, 3]], -big, [4, 6], 0, big), -5
    yield mwcc.LinearProgram([big, 1], [[1, 1], [1, 0]], [3, 1], inf), big
    yield mwcc.LinearProgram([big, 1, 2], [[1, 1, 1], [0, 1, 0]], [3, 0], [inf, 1]), 5
    rng = np.random.default_rng(0)
    matrix, cost = rng.uniform(-0.3, 1, (5, 8)), rng.uniform(-0.1, 0.1, 8)
    sides = matrix @ rng.uniform(0, 0.1, 8)
    best = linprog(cost, A_eq=matrix, b_eq=sides, bounds=(0, 1)).fun
    yield mwcc.LinearProgram(cost * big, matrix, sides * big, sides * big, 0, big), best * big**2


@pytest.mark.parametrize("big", [1e20, 1e30, 1e150])
@pytest.mark.parametrize("method", ["auto", "mmcc", "ps", "ips", "lfa"])
def test_huge_bounds_sides_and_costs(method, big):
    for problem, optimum in problems(big):
        result = mwcc.solve(problem, method)
        assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, rel=1e-9))
    short = mwcc.LinearProgram([1, 1], [[1, 1]], big, inf, 0, big / 4)
    assert mwcc.solve(short, method).status == "infeasible"


def test_a_resumed_run_reports_its_work_from_its_first_iterations():
    rng = np.random.default_rng(0)
    matrix = sparse.random_array((150, 300), density=0.1, random_state=rng, format="csc")
    bounds, row_bounds = (np.zeros(300), np.ones(300)), (np.ones(150), np.full(150, 2.0))
    model = Model(Context(), matrix, -rng.uniform(1, 2, 300), bounds, row_bounds)
    assert model.run("dual", iterations=150) is Outcome.UNFINISHED
    model.keep_only_basis()
    model.report_work(lambda _work: False)
    assert model.run("dual") is Outcome.FAILED and model.iterations < 10
