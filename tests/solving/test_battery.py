"""One battery over every method and backend, judged by oracles and certificates."""

from functools import cache
from itertools import pairwise

import numpy as np
import pytest

import mwcc

from .. import variants
from ..oracles import assert_certificate, assert_feasible, cvxpy_answer, networkx_answer
from ..problems import as_lp, inf, random_lp, random_network

SEEDS = range(100)


@cache
def judged(make, seed):
    problem = make(seed)
    return problem, *cvxpy_answer(problem)


def run_battery(make, variant):
    statuses = set()
    for seed in SEEDS:
        problem, status, objective = judged(make, seed)
        steps = []
        for callback in (None, steps.append) if seed % 2 else (steps.append,):
            result = mwcc.solve(problem, **variant, callback=callback)
            assert result.status == status, (seed, result.message)
            assert result.objective == pytest.approx(objective, abs=1e-5), seed
            assert_certificate(problem, result)
        assert len(steps) == len(result.trace)
        if variant["method"] != "dmcf":  # a dual method has no feasible point before its last
            assert_walk(problem, steps)
        statuses.add(status)
    assert statuses == {"optimal", "infeasible", "unbounded"}


def assert_walk(problem, steps):
    """Every point is feasible, no worse than the last, and where its step says."""
    sense = -1 if problem.maximize else 1
    lp = as_lp(problem)
    for step in steps:
        assert_feasible(lp, step.x)
    for before, after in pairwise(steps):
        assert sense * (after.objective - before.objective) <= 1e-9
        assert after.x == pytest.approx(before.x + after.step * after.direction, abs=1e-7)


@variants.each(variants.LP)
def test_random_lps(variant):
    run_battery(random_lp, variant)


@variants.each(variants.NETWORK)
def test_random_networks(variant):
    run_battery(random_network, variant)


@variants.each([each for each in variants.NETWORK if not {"simplex", "lfa"} & set(each.values())])
def test_larger_integer_networks_are_exact(variant):
    for seed in range(12):
        drawn = random_network(seed, largest=60, kinds=("integer",))
        bounds = np.minimum(drawn.capacity, 50), np.maximum(drawn.lower, -50)
        network = mwcc.Network(drawn.tail, drawn.head, drawn.cost, *bounds, drawn.supply)
        result = mwcc.solve(network, **variant)
        assert (result.status, result.objective) == networkx_answer(network), seed
        if result.status == "optimal":
            assert type(result.objective) is int
            assert result.x.dtype == result.duals.dtype == np.int64


@variants.each(variants.LP)
@pytest.mark.parametrize(
    ("arguments", "status", "objective"),
    [
        (([1, -2], None, [], [], 0, [5, 3]), "optimal", -6),
        (([1, -2], None, [], []), "unbounded", None),
        (([], None, [], []), "optimal", 0),
        (([], np.zeros((1, 0)), 1, 2), "infeasible", None),
        (([1], [[0]], -1, 1, -4), "optimal", -4),
        (([1], [[0]], 1, 1), "infeasible", None),
        (([0, 0], [[1, 1]], 3, 3, -inf), "optimal", 0),
        (([1, 1], [[1, 1]], -inf, inf, 2, 2), "optimal", 4),
    ],
)
def test_bare_lps(variant, arguments, status, objective):
    problem = mwcc.LinearProgram(*arguments)
    result = mwcc.solve(problem, **variant)
    assert (result.status, result.objective) == (status, objective)
    assert_certificate(problem, result)


@variants.each(variants.NETWORK)
@pytest.mark.parametrize(("supply", "status"), [(0, "optimal"), ([0.5, -0.5], "infeasible")])
def test_networks_without_arcs(variant, supply, status):
    assert mwcc.solve(mwcc.Network([], [], [], supply=supply), **variant).status == status


@pytest.mark.parametrize(
    ("make", "variant"),
    [(random_lp, each) for each in variants.LP]
    + [(random_network, each) for each in variants.NETWORK],
    ids=lambda value: getattr(value, "__name__", None) or variants.label(value),
)
def test_any_start_is_repaired(make, variant):
    for seed in range(24):
        problem, status, objective = judged(make, seed)
        wild = np.random.default_rng(seed).uniform(-9, 9, problem.shape[1])
        result = mwcc.solve(problem, **variant, start=wild)
        again = mwcc.solve(problem, **variant, start=result)
        for each in (result, again):
            assert each.status == status, (seed, each.message)
            assert each.objective == pytest.approx(objective, abs=1e-5)
