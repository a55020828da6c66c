"""What CVXPY's own suite leaves out: limits, warm starts, options and refusals."""

import signal

import cvxpy as cp
import numpy as np
import pytest

import mwcc
from mwcc.interop.cvxpy import MWCC


def plan():
    rng = np.random.default_rng(0)
    x, scale = cp.Variable(12, nonneg=True), cp.Parameter(value=1.0)
    rows = [rng.random((8, 12)) @ x <= scale, x[0] - x[1] == 0.01, x[2] >= 0.02]
    return cp.Problem(cp.Maximize(rng.random(12) @ x + 7), rows), scale


def test_value_and_duals_agree_with_highs_when_maximising():
    (ours, _), (theirs, _) = plan(), plan()
    assert ours.solve(solver=MWCC("mmcc")) == pytest.approx(theirs.solve(solver=cp.HIGHS))
    assert ours.solution.opt_val == pytest.approx(theirs.value)
    for mine, other in zip(ours.constraints, theirs.constraints, strict=True):
        np.testing.assert_allclose(mine.dual_value, other.dual_value, atol=1e-7)


def test_warm_start_survives_a_new_solver_object():
    problem, scale = plan()

    def iterations(**options):
        problem.solve(solver=MWCC("mmcc", backend="simplex"), **options)
        return problem.solver_stats.num_iters

    cold = iterations()
    assert (iterations(), iterations(warm_start=False)) == (0, cold) and cold > 0
    scale.value = 0.5  # the last answer is no longer feasible
    assert problem.solve(solver=MWCC("mmcc", backend="simplex")) == pytest.approx(
        problem.solve(solver=cp.HIGHS)
    )


def test_options_reach_the_solve(capsys):
    problem, _ = plan()
    problem.solve(solver=MWCC("ps"))
    problem.solve(solver=MWCC("mmcc", backend="ipm"), backend="simplex", verbose=True)
    result = problem.solver_stats.extra_stats
    assert (result.method, result.backend) == ("mmcc", "simplex")
    assert "iterations of mmcc" in capsys.readouterr().out
    with pytest.raises(mwcc.InputError, match="no option 'speed'"):
        problem.solve(solver=MWCC(), speed=11)


@pytest.mark.parametrize("limit", [{"iteration_limit": 1}, {"time_limit": 0}])
def test_a_limit_leaves_a_feasible_point(limit):
    problem, _ = plan()
    with pytest.warns(UserWarning, match="inaccurate"):
        problem.solve(solver=MWCC("mmcc"), **limit)
    assert problem.status == cp.USER_LIMIT
    assert max(np.max(row.violation()) for row in problem.constraints) < 1e-9


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
@pytest.mark.parametrize("stop", [{"iteration_limit": 1}, {"callback": lambda _: True}])
def test_a_stop_leaves_no_duals_of_an_earlier_solve(stop):
    problem, _ = plan()
    problem.solve(solver=MWCC("mmcc"))
    problem.solve(solver=MWCC("mmcc"), warm_start=False, **stop)
    assert problem.status == cp.USER_LIMIT
    assert all(np.isnan(row.dual_value).all() for row in problem.constraints)


@pytest.mark.parametrize("listener", ["callback", "progress"])
@pytest.mark.parametrize("stops", [False, True])
def test_ctrl_c_raises_whatever_the_callback_says(listener, stops):
    def press(_):
        signal.raise_signal(signal.SIGINT)
        return stops

    with pytest.raises(KeyboardInterrupt):
        plan()[0].solve(solver=MWCC("mmcc"), **{listener: press})


def test_ctrl_c_raises_though_the_solve_then_finishes():
    def rule(_):
        signal.raise_signal(signal.SIGINT)

    x = cp.Variable(nonneg=True)
    with pytest.raises(KeyboardInterrupt):
        cp.Problem(cp.Minimize(x), [x <= 1]).solve(solver=MWCC(rule))


def test_an_empty_range_is_infeasible():
    x = cp.Variable()
    problem = cp.Problem(cp.Minimize(x), [x <= -np.inf])
    assert problem.solve(solver=MWCC()) == np.inf and problem.status == cp.INFEASIBLE


def test_bounds_alone():
    x = cp.Variable(2, bounds=[-1, 2])
    assert cp.Problem(cp.Minimize(x[0] - x[1])).solve(solver=MWCC()) == -3


def test_what_is_not_a_continuous_lp_is_refused():
    x, whole = cp.Variable(2), cp.Variable(integer=True)
    for objective in (cp.sum_squares(x), cp.abs(whole - 0.5)):
        with pytest.raises(cp.SolverError):
            cp.Problem(cp.Minimize(objective)).solve(solver=MWCC())


@pytest.mark.parametrize(
    "loss",
    [
        lambda fit, y: cp.sum(cp.abs(2 * (fit - y))),
        lambda fit, y: cp.norm_inf(2 * (fit - y)),
        lambda fit, y: cp.sum(cp.maximum(0.9 * (y - fit), 0.1 * (fit - y))),
        lambda fit, y: cp.sum(cp.pos(1 - cp.multiply(np.sign(y), fit))),
    ],
)
def test_no_bounds_are_inferred_for_a_scaled_product(loss):
    """CVXPY's HiGHS gets such bounds, and other answers, so Clarabel is the judge."""
    rng = np.random.default_rng(0)
    objective = loss(rng.normal(size=(30, 2)) @ cp.Variable(2), rng.normal(size=30))
    problem = cp.Problem(cp.Minimize(objective))
    assert problem.solve(solver=MWCC()) == pytest.approx(problem.solve(solver=cp.CLARABEL))


def test_rows_that_are_bounds_become_bounds_and_keep_their_duals():
    x = cp.Variable(3, bounds=[-5, 5])
    rows = [x[0] <= 1, x[0] <= 2, x[1] >= -1, x[1] >= -1, x[0] + x[2] <= 4]
    problem = cp.Problem(cp.Minimize(x @ [-3, 4, -1]), rows)
    assert problem.solve(solver=MWCC()) == pytest.approx(-10)
    tight, loose, one, same, joint = (row.dual_value for row in rows)
    assert (tight, loose, one + same, joint) == pytest.approx((2, 0, 4, 1))
    assert len(problem.solver_stats.extra_stats.duals) == 1


@pytest.mark.parametrize("through_a_row", [False, True])
def test_rows_that_are_bounds_have_their_part_in_a_ray(through_a_row):
    x = cp.Variable(2)
    rows = [x[0] <= 1, x[1] <= 0, x[0] + x[1] >= 2 if through_a_row else x[0] >= 2]
    assert cp.Problem(cp.Minimize(x[0]), rows).solve(solver=MWCC()) == np.inf
    ray = np.array([row.dual_value for row in rows])
    assert ray[0] > 0 and ray / ray[0] == pytest.approx([1, 1 if through_a_row else 0, 1])
