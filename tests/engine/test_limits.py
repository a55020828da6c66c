"""Limits, callbacks and Ctrl-C all return the best feasible point so far."""

import signal

import numpy as np
import pytest

import mwcc

from .. import variants
from ..oracles import assert_feasible
from ..problems import inf


def long_lp():
    rng = np.random.default_rng(1)
    rows = rng.uniform(0, 1, (8, 120))
    return mwcc.LinearProgram(rng.uniform(1, 2, 120), rows, 1, 5, 0, 0.4, maximize=True)


def long_network():
    rng = np.random.default_rng(1)
    tail, head = rng.integers(0, 30, (2, 300))
    supply = np.r_[7, np.zeros(28, int), -7]
    return mwcc.Network(tail, head, rng.integers(-50, 99, 300), rng.integers(1, 9, 300), 0, supply)


every_variant = pytest.mark.parametrize(
    ("make", "variant"),
    [(long_lp, each) for each in variants.LP] + [(long_network, each) for each in variants.NETWORK],
    ids=lambda value: getattr(value, "__name__", None) or variants.label(value),
)


def assert_stopped(problem, result, status):
    assert result.status == status
    assert_feasible(problem, result.x)
    report = mwcc.verify(problem, result)
    assert report.feasible and not report
    sense, best = -1 if problem.maximize else 1, mwcc.solve(problem).objective
    assert sense * result.bound - 1e-9 <= sense * best <= sense * result.objective + 1e-9


@every_variant
def test_iteration_and_time_limits(make, variant):
    problem = make()
    for limit in range(min(2, mwcc.solve(problem, **variant).iterations)):
        result = mwcc.solve(problem, **variant, iteration_limit=limit)
        assert result.iterations == limit
        assert_stopped(problem, result, "limit")
    assert_stopped(problem, mwcc.solve(problem, **variant, time_limit=0), "limit")


@every_variant
def test_a_callback_or_ctrl_c_stops_the_solve(make, variant):
    problem = make()
    for option, stop in [
        ("callback", lambda step: True),
        ("progress", lambda step: signal.raise_signal(signal.SIGINT)),
    ]:
        result = mwcc.solve(problem, **variant, **{option: stop})
        assert len(result.trace) == 1
        assert_stopped(problem, result, "interrupted")
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@every_variant
def test_the_same_input_gives_the_same_output(make, variant):
    first, second = (mwcc.solve(make(), **variant) for _ in range(2))
    assert first.x.tolist() == second.x.tolist() and first.iterations == second.iterations


def test_a_limit_that_is_just_enough_still_gives_the_proof():
    needed = mwcc.solve(long_network(), "mmcc").iterations
    assert mwcc.solve(long_network(), "mmcc", iteration_limit=needed).status == "optimal"


def test_no_bound_is_claimed_where_none_is_known():
    result = mwcc.solve(mwcc.LinearProgram([-1, -1], [[1, 2]], -inf, 4), "mmcc", time_limit=0)
    assert (result.status, result.bound) == ("limit", None)
