"""The race of `ct` and `ps` gives the right answer, the same in every run, and leaves no thread."""

import threading
import time

import numpy as np
import pytest

import mwcc
from mwcc.engine.race import LaneLimits
from mwcc.solving import planner
from mwcc.study.families import grid_network, random_network

from .. import problems
from ..oracles import assert_certificate


@pytest.fixture(autouse=True)
def race_on_any_size(monkeypatch):
    monkeypatch.setattr(planner, "FEW_ARCS", 0)
    yield
    assert not [each for each in threading.enumerate() if each.name == "mwcc-rival"]


def circulation():
    network = random_network(300, 6000)
    return mwcc.Network(network.tail, network.head, network.cost - 7000, network.capacity)


def test_every_status():
    seen = set()
    for seed in range(150):
        network = problems.random_network(seed, largest=25)
        result, expected = mwcc.solve(network), mwcc.solve(network, "mmcc", backend="howard")
        assert result.status == expected.status, seed
        assert result.objective == pytest.approx(expected.objective), seed
        assert_certificate(network, result)
        seen.add(result.status)
    assert len(seen) == 3


@pytest.mark.parametrize(
    ("network", "winner"), [(circulation(), "ct"), (grid_network(4, 300), "ps")]
)
def test_the_clock_does_not_pick_the_winner(network, winner, monkeypatch):
    expected, count = mwcc.solve(network), LaneLimits.count
    assert expected.method == winner
    assert np.array_equal(expected.x, mwcc.solve(network, winner).x)
    assert expected.trace.objective[-1] == pytest.approx(expected.objective)
    for slow_thread in ("mwcc-rival", threading.current_thread().name):

        def slowly(limits, work, slow_thread=slow_thread):
            time.sleep(0.003 if threading.current_thread().name == slow_thread else 0)
            count(limits, work)

        monkeypatch.setattr(LaneLimits, "count", slowly)
        result = mwcc.solve(network)
        assert (result.method, result.statistics) == (winner, expected.statistics)
        assert np.array_equal(result.x, expected.x) and np.array_equal(result.duals, expected.duals)
        assert np.array_equal(result.trace.iteration, expected.trace.iteration)


def test_a_stopped_race_has_a_feasible_flow():
    network = grid_network(60, 60)
    result = mwcc.solve(network, time_limit=0)
    assert result.status == "limit" and mwcc.verify(network, result).feasible


def test_an_exception_ends_the_rival():
    with pytest.raises(ZeroDivisionError):
        mwcc.solve(grid_network(100, 100), progress=lambda step: 1 / 0)


def test_a_watched_solve_runs_one_method():
    network = random_network(50, 200)
    assert mwcc.solve(network, iteration_limit=3).iterations == 3
    assert mwcc.solve(network, variant="published").method == "ct"
    assert mwcc.solve(network, weights="l2").method == "mmcc"
