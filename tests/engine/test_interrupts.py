"""A real Ctrl-C, in the middle of a long HiGHS call or kernel, returns a feasible point soon."""

import os
import signal
import threading
import time

import numpy as np
import pytest
from scipy import sparse

import mwcc
from mwcc.study.families import grid_network

PATIENCE = 5
"""Seconds. Each solve would take minutes, so this tells a stop from none on any machine."""


def slow_lp():
    rng = np.random.default_rng(0)
    rows = sparse.random_array((4000, 8000), density=0.002, random_state=rng) + sparse.eye_array(
        4000, 8000
    )
    return mwcc.LinearProgram(rng.uniform(1, 2, 8000), rows, -np.inf, 1, 0, 1, maximize=True)


def slow_network():
    return grid_network(400, 400)


@pytest.mark.parametrize(
    ("make", "options"),
    [
        (slow_lp, {"method": "mmcc", "backend": "ipm"}),
        (slow_lp, {"method": "lfa"}),
        (slow_network, {"method": "mmcc", "backend": "karp"}),
        (slow_network, {"method": "ps"}),
        (slow_network, {"method": "ct"}),
    ],
    ids=lambda value: getattr(value, "__name__", None) or "-".join(value.values()),
)
def test_ctrl_c(make, options):
    problem = make()
    start = mwcc.solve(problem, "ct", iteration_limit=0).x
    if make is slow_network:
        mwcc.solve(grid_network(5, 5), **options)  # loads the method
    timer = threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT))
    began = time.perf_counter()
    timer.start()
    try:
        result = mwcc.solve(problem, **options, start=start)
    finally:
        timer.cancel()
    assert result.status == "interrupted" and mwcc.verify(problem, result).feasible
    assert time.perf_counter() - began < 0.5 + PATIENCE


class Alarm(Exception):
    pass


@pytest.mark.parametrize(
    ("make", "options", "error"),
    [
        (slow_lp, {"method": "mmcc", "backend": "ipm"}, SystemExit),
        (slow_lp, {"method": "mmcc", "backend": "ipm"}, Alarm),
        (slow_lp, {"method": "mmcc", "backend": "simplex"}, Alarm),
        (slow_network, {"method": "mmcc", "backend": "karp"}, Alarm),
    ],
)
def test_what_the_programs_own_handler_raises_leaves_the_solve(make, options, error):
    def handler(*_):
        raise error

    problem = make()
    mwcc.solve(grid_network(5, 5), "mmcc", backend="karp")  # loads the method
    timer = threading.Timer(0.3, signal.raise_signal, (signal.SIGTERM,))
    before = signal.signal(signal.SIGTERM, handler)
    began = time.perf_counter()
    timer.start()
    try:
        with pytest.raises(error):
            mwcc.solve(problem, **options, time_limit=2 * PATIENCE)
        assert signal.getsignal(signal.SIGTERM) is handler
    finally:
        timer.cancel()
        signal.signal(signal.SIGTERM, before)
    assert time.perf_counter() - began < 0.3 + PATIENCE


def test_a_second_ctrl_c_leaves_a_callback():
    def press_twice(_):
        signal.raise_signal(signal.SIGINT)
        signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        mwcc.solve(mwcc.LinearProgram([-1], [[1]], 0, 1), "mmcc", callback=press_twice)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
