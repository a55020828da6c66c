"""What a solve promises still holds when it goes through a network."""

import runpy
from dataclasses import replace

import cvxpy as cp
import numpy as np
import pytest
from scipy import optimize, sparse

import mwcc
from mwcc.engine import Limits
from mwcc.interop.cvxpy import MWCC
from mwcc.interop.scipy import linprog
from mwcc.model.fields import with_costs
from mwcc.reductions.dual import DualNetwork
from mwcc.reductions.primal import PrimalNetwork
from mwcc.study.families import grid_network

from ..corpus import ROOT
from ..disguises import network_lp, rescaled
from ..oracles import assert_certificate, assert_feasible

inf = np.inf
DATA = np.random.default_rng(0).normal(np.indices((6, 7)).sum(axis=0), 3)


def grid_lp(side=6):
    return rescaled(grid_network(side, side).to_lp(), np.random.default_rng(0), "real", "whole")


def schedule(jobs=30):
    """No job may start at zero with the others, so a feasible point takes a search."""
    rng = np.random.default_rng(0)
    before = rng.integers(0, jobs - 1, 4 * jobs)
    after = rng.integers(before + 1, jobs)
    unit = sparse.eye_array(jobs, format="csr")
    lags = rng.integers(1, 9, len(before))
    cost = rng.integers(-5, 6, jobs)
    return mwcc.LinearProgram(cost, unit[after] - unit[before], lags, inf, 0, 9 * jobs)


def variation(x):
    return sum(cp.sum(cp.abs(cp.diff(x, axis=axis))) for axis in (0, 1))


MODELS = {
    "denoising": lambda x: (cp.norm1(x - DATA) + 0.7 * variation(x), []),
    "weighted": lambda x: (
        cp.sum(cp.multiply(1 + DATA**2, cp.abs(x - DATA))) + variation(3 * x),
        [x >= 2, x <= 9],
    ),
    "monotone": lambda x: (cp.sum(cp.abs(x - DATA)), [cp.diff(x) >= 0, cp.diff(x, axis=1) >= 0]),
    "quantile": lambda x: (
        cp.sum(0.9 * cp.pos(DATA - x) + 0.1 * cp.neg(DATA - x)) + cp.sum(cp.pos(-cp.diff(x))),
        [cp.abs(cp.diff(x, axis=1)) <= 1],
    ),
    "maximum": lambda x: (cp.sum(cp.maximum(2 * (x - DATA), DATA - x, 1)) + variation(x), []),
}


@pytest.mark.parametrize("model", MODELS)
def test_cvxpy_models_are_dual_networks(at_any_size, model):
    objective, constraints = MODELS[model](cp.Variable(DATA.shape))
    problem = cp.Problem(cp.Minimize(objective), constraints)
    for _ in ("cold", "again"):
        value = problem.solve(solver=MWCC())
        result = problem.solver_stats.extra_stats
        assert result.structure.startswith("the dual of a network of 43 nodes")
        assert result.method == "ps"
    assert value == pytest.approx(problem.solve(solver="SCIPY"))


def test_linprog_with_split_variables(at_any_size, monkeypatch):
    size = DATA.size
    compared = np.vstack([np.eye(size), np.diff(np.eye(size), axis=0)])
    unit = np.eye(len(compared))
    arguments = {
        "c": np.r_[np.zeros(size), np.ones(2 * len(unit))],
        "A_eq": np.c_[compared, -unit, unit],
        "b_eq": np.r_[DATA.ravel(), np.zeros(size - 1)],
        "bounds": [(None, None)] * size + [(0, None)] * (2 * len(unit)),
    }
    monkeypatch.delattr("mwcc.lp.methods.cancel_tighten.method.CancelAndTighten")
    assert linprog(**arguments).fun == pytest.approx(optimize.linprog(**arguments).fun)


def test_a_large_lp_is_raced_and_progress_changes_nothing():
    lp, steps = grid_lp(75), []
    plain, watched = mwcc.solve(lp), mwcc.solve(lp, progress=steps.append)
    assert plain.structure.startswith("a network of 5,62") and plain.structure in str(plain)
    assert plain.method in ("ct", "ps") and plain.backend is None
    assert np.array_equal(plain.x, watched.x) and len(steps) == len(plain.trace)
    assert plain.trace.objective[-1] == pytest.approx(plain.objective)


@pytest.mark.parametrize("given", [{"backend": "master"}, {"weights": "l2"}, {"method": "ct"}])
def test_a_choice_of_the_users_keeps_the_lp_method(at_any_size, given):
    result = mwcc.solve(grid_lp(), **given)
    assert (result.method, result.backend, result.structure) == ("ct", "master", None)


@pytest.mark.parametrize("options", [{}, {"method": "mmcc", "backend": "howard"}])
def test_a_callback_sees_feasible_steps_in_the_users_variables(at_any_size, options):
    lp, steps = grid_lp(), []
    before = mwcc.solve(with_costs(lp, -lp.c)).x
    assert mwcc.solve(lp, start=before, callback=steps.append, **options).structure and steps
    for step in steps:
        assert_feasible(lp, step.x)
        assert step.x == pytest.approx(before + step.step * step.direction, abs=1e-7)
        assert step.objective == pytest.approx(lp.objective_at(step.x))
        before = step.x


def test_steps_have_float_objectives_as_on_any_lp(at_any_size):
    steps = []
    mwcc.solve(grid_lp(), progress=steps.append)
    assert {type(step.objective) for step in steps} == {float}


def test_a_solve_that_ends_early_names_no_lp_backend(at_any_size):
    stopped = mwcc.solve(schedule(), time_limit=0)
    crossed = mwcc.solve(mwcc.LinearProgram([1], [[1]], 2, 3, upper=1))
    assert (stopped.status, crossed.status) == ("limit", "infeasible")
    assert stopped.structure and crossed.structure
    assert stopped.backend is crossed.backend is None


def test_a_start_is_used_on_a_network(at_any_size):
    lp = grid_lp()
    first = mwcc.solve(lp)
    stopped = mwcc.solve(lp, start=first.x, iteration_limit=0)
    assert stopped.structure and stopped.x == pytest.approx(first.x)
    assert mwcc.solve(lp, start=first).iterations < first.iterations


@pytest.mark.parametrize("given", [{"callback": id}, {"iteration_limit": 99}, {"start": [0] * 30}])
def test_feasible_steps_do_not_go_through_a_dual(at_any_size, given):
    assert mwcc.solve(schedule(), **given).structure is None


def test_the_trace_of_a_dual_ends_at_the_users_objective(at_any_size):
    result = mwcc.solve(schedule())
    assert result.structure and result.trace.objective[-1] == result.objective


@pytest.mark.parametrize("make", [grid_lp, schedule])
@pytest.mark.parametrize("status", ["limit", "interrupted"])
def test_a_stopped_solve_has_a_feasible_point(at_any_size, monkeypatch, make, status):
    lp = make()
    if status == "limit":
        result = mwcc.solve(lp, time_limit=0)
    else:
        monkeypatch.setattr(Limits, "catching_interrupts", pressed_at_once)
        result = mwcc.solve(lp)
    assert result.status == status and result.structure
    assert_feasible(lp, result.x)


def pressed_at_once(limits):
    limits.interrupt()
    return np.errstate()


@pytest.mark.parametrize(("make", "kind"), [(grid_lp, PrimalNetwork), (schedule, DualNetwork)])
def test_an_answer_that_does_not_hold_is_finished_on_the_lp(at_any_size, monkeypatch, make, kind):
    def spoilt(*given):
        solution = postsolve(*given)
        return (
            solution if solution.duals is None else replace(solution, duals=1.01 * solution.duals)
        )

    postsolve = kind.postsolve
    monkeypatch.setattr(kind, "postsolve", spoilt)
    lp = make()
    result = mwcc.solve(lp)
    assert (result.method, result.backend) == ("ct", "master")
    assert result.statistics["handovers"] == 1
    assert_certificate(lp, result)


def test_rounded_supplies(at_any_size, monkeypatch):
    rng = np.random.default_rng(0)
    shares = [(each / each.sum()).astype(np.float32) for each in rng.random((2, 7))]
    matrix = np.vstack([np.kron(np.eye(7), np.ones(7)), np.kron(np.ones(7), np.eye(7))])
    lp = mwcc.LinearProgram(rng.random(49), matrix, np.ravel(shares), np.ravel(shares))
    expected = mwcc.solve(lp, "ct")
    monkeypatch.delattr("mwcc.lp.methods.cancel_tighten.method.CancelAndTighten")
    result = mwcc.solve(lp)
    assert result.structure and result.adjustments and mwcc.verify(lp, result)
    assert result.objective == pytest.approx(expected.objective)


@pytest.mark.parametrize("backend", ["karp", "howard"])
def test_mmcc_finds_the_mean_that_the_pricing_lp_finds(backend):
    compared = 0
    for seed in range(30):
        lp, rng = network_lp(seed), np.random.default_rng(seed)
        size = lp.shape[1] + np.count_nonzero(lp.row_lower != lp.row_upper)
        weights = ("unit", "l2", rng.uniform(1, 5, 2 * size))[seed % 3 if size else 0]
        result = mwcc.solve(lp, "mmcc", backend=backend, weights=weights)
        assert_certificate(lp, result)
        assert (result.method, result.backend) == ("mmcc", backend)
        has_free_rows = (np.isinf(lp.row_lower) & np.isinf(lp.row_upper)).any()
        if result.status == "optimal" and result.iterations and not has_free_rows:
            start = mwcc.solve(lp, "mmcc", backend=backend, iteration_limit=0).x
            other = mwcc.solve(lp, "mmcc", backend="simplex", weights=weights, start=start)
            assert result.trace.mu[0] == pytest.approx(other.trace.mu[0]), seed
            compared += 1
    assert compared > 3


def test_mmcc_shows_a_zero_priced_rule_the_users_lp():
    lp, shown = grid_lp(3), []

    def every_free(data):
        shown.append(data)
        return data.capacity.reshape(2, -1).min(axis=0) > 0

    assert_certificate(lp, mwcc.solve(lp, "mmcc", backend="karp", zero_priced=every_free))
    assert shown[0].problem is lp
    assert_feasible(lp, shown[0].x)


def test_karp_refuses_what_is_no_network():
    with pytest.raises(mwcc.InputError, match="an LP that is not a network"):
        mwcc.solve(schedule(), "mmcc", backend="karp")
    with pytest.raises(mwcc.InputError, match="does not go with column generation"):
        mwcc.generate_columns(grid_lp(), lambda _: None, "mmcc", backend="karp")


@pytest.mark.parametrize(
    ("name", "printed"), [("disguised_flow", "arcs: optimal"), ("denoising", "the dual of")]
)
def test_the_examples_find_their_networks(capsys, name, printed):
    runpy.run_path(str(ROOT / "examples" / f"{name}.py"), run_name="__main__")
    assert printed in capsys.readouterr().out
