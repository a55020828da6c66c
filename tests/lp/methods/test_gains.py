"""`ps` with the backend `network` on networks with gains. The judge works in fractions."""

import runpy
from collections import Counter

import numpy as np
import pytest

import mwcc

from ...corpus import ROOT
from ...exact_simplex import exact_answer
from ...problems import inf, paper_lp

GAINS = {
    "losses": lambda rng, size: rng.integers(80, 101, size) / 100,
    "wide": lambda rng, size: 10.0 ** rng.integers(-4, 5, size),
    "loops of gain one": lambda rng, size: 2.0 ** rng.integers(-1, 2, size),
    "nearly one": lambda rng, size: 1 + rng.integers(-1, 2, size) * 2.0**-17,
    "either sign": lambda rng, size: rng.choice([-2, -1, 1, 0.5], size),
}


def by_gains(lp, **keywords):
    return mwcc.solve(lp, "ps", backend="network", **keywords)


def drawn(seed, gains, most_nodes=6):
    """Small whole numbers and many zeros, so that most pivots are degenerate."""
    rng = np.random.default_rng(seed)
    nodes = rng.integers(2, most_nodes + 1)
    arcs = rng.integers(nodes, 3 * nodes)
    matrix = np.zeros((nodes + 1, arcs))
    matrix[rng.integers(0, nodes + 1, arcs), range(arcs)] = -GAINS[gains](rng, arcs)
    matrix[rng.integers(0, nodes + 1, arcs), range(arcs)] = 1
    sides = rng.integers(-2, 3, nodes) * (rng.random(nodes) < 0.5)
    upper = np.where(rng.random(arcs) < 0.5, rng.integers(0, 6, arcs), inf)
    lower = np.where(rng.random(arcs) < 0.15, -inf, 0)
    row_lower = np.where(rng.random(nodes) < 0.7, sides, -inf)
    return mwcc.LinearProgram(
        rng.integers(-1, 5, arcs), matrix[:-1], row_lower, sides, lower, upper
    )


def in_fractions(lp):
    """A variable without a lower bound gets a twin of the other sign."""
    free, matrix = np.isinf(lp.lower), lp.A.toarray()
    split = mwcc.LinearProgram(
        np.r_[lp.c, -lp.c[free]],
        np.c_[matrix, -matrix[:, free]],
        lp.row_lower,
        lp.row_upper,
        0,
        np.r_[lp.upper, [inf] * free.sum()],
    )
    return exact_answer(split)


@pytest.mark.parametrize("gains", GAINS)
def test_against_fractions(gains, seeds=120):
    statuses, fallbacks = Counter(), 0
    for seed in range(seeds):
        lp = drawn(seed, gains)
        result, (status, objective) = by_gains(lp), in_fractions(lp)
        assert result.status == status and mwcc.verify(lp, result), (seed, result.message)
        if status == "optimal":
            assert result.objective == pytest.approx(objective, rel=1e-7, abs=1e-9), seed
        statuses[status] += 1
        fallbacks += (result.method, result.backend) != ("ps", "network")
    assert len(statuses) == 3 and fallbacks <= seeds / 50


@pytest.mark.parametrize("gains", GAINS)
def test_larger_ones_against_highs(gains):
    for seed in range(10):
        lp = drawn(seed, gains, 150)
        slacks = np.c_[np.eye(lp.shape[0]), -np.eye(lp.shape[0])]
        lp = mwcc.LinearProgram(
            np.r_[lp.c, [50] * slacks.shape[1]],
            np.c_[lp.A.toarray(), slacks],
            lp.row_lower,
            lp.row_upper,
            0,
            np.r_[np.minimum(lp.upper, 9), [inf] * slacks.shape[1]],
        )
        result = by_gains(lp)
        assert (result.status, result.backend) == ("optimal", "network"), seed
        assert result.objective == pytest.approx(mwcc.solve(lp, "highs").objective), seed


@pytest.fixture(scope="module")
def lossy():
    network = mwcc.families.random_network(400, 12_000)
    gain = np.random.default_rng(0).uniform(0.97, 1, 12_000).round(3)
    lp = network.to_lp(gain=gain)
    return lp.replace(
        row_lower=np.where(lp.row_lower > 0, 0, lp.row_lower / 2),
        row_upper=np.where(lp.row_lower > 0, lp.row_lower, lp.row_lower / 2),
    )


def test_auto_picks_it_and_says_so(lossy):
    result = mwcc.solve(lossy)
    assert (result.status, result.method, result.backend) == ("optimal", "ps", "network")
    assert result.structure == "a network with gains of 400 nodes and 12,000 arcs"
    assert result.objective == pytest.approx(mwcc.solve(lossy, "highs").objective)


def test_a_warm_start_takes_few_pivots(lossy):
    cold = by_gains(lossy)
    assert by_gains(lossy, start=cold).iterations == 0
    other = lossy.replace(c=lossy.c * np.random.default_rng(1).uniform(0.98, 1.02, len(lossy.c)))
    warm = by_gains(other, start=cold)
    assert warm.objective == pytest.approx(by_gains(other).objective)
    assert warm.iterations < cold.iterations / 2


@pytest.mark.parametrize(
    "limit", [{"time_limit": 0}, {"iteration_limit": 0}, {"iteration_limit": 7}]
)
def test_a_stopped_solve_has_a_feasible_point(lossy, limit):
    result = by_gains(lossy, **limit)
    assert result.status == "limit" and mwcc.verify(lossy, result).feasible
    assert result.iterations == limit.get("iteration_limit", 0)


def test_a_callback_sees_feasible_points(lossy):
    steps = []
    result = by_gains(lossy, callback=steps.append)
    assert steps and steps[-1].objective == pytest.approx(result.objective)
    assert all(mwcc.verify(lossy, mwcc.Result(status="limit", x=s.x)).feasible for s in steps)


def test_another_lp_is_refused_by_a_column():
    with pytest.raises(mwcc.InputError, match=r"at most two entries a column, but variable x0"):
        by_gains(paper_lp())


def test_the_example(capsys):
    lp = runpy.run_path(ROOT / "examples" / "dispatch.py", run_name="__main__")["dispatch"]()
    assert f"optimal: {mwcc.solve(lp, 'highs').objective:.0f}," in capsys.readouterr().out
