"""Problems of the kinds that break solvers. `numerical` may be said; a wrong verdict never."""

import json
from collections import Counter
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import mwcc

from .. import variants
from ..problems import random_lp, random_network

LINES = Path(__file__).with_name("hard_problems.jsonl").read_text().splitlines()
CASES = [
    json.loads(line.replace('"inf"', "Infinity").replace('"-inf"', "-Infinity")) for line in LINES
]
SECONDS = 20
"""A solve that reaches this limit has hung."""


def attempt(case, variant):
    make = mwcc.Network if "network" in case else mwcc.LinearProgram
    try:
        problem = make(**case.get("network") or case["lp"])
        result = mwcc.solve(problem, **variant, time_limit=SECONDS)
    except mwcc.InputError as error:
        assert case["range_error_allowed"] and "range" in str(error), case["name"]
        return
    assert result.status == case["status"], (case["name"], result.message)
    assert mwcc.verify(problem, result), case["name"]
    if not isinstance(result.objective, float):
        assert result.objective == case["objective"], case["name"]
    else:
        assert result.objective == pytest.approx(case["objective"], rel=1e-12), case["name"]


@variants.each(variants.LP)
def test_hard_lps(variant):
    for case in (case for case in CASES if "lp" in case):
        attempt(case, variant)


@variants.each(variants.NETWORK + [each for each in variants.LP if "ipm" in each.values()])
def test_hard_networks(variant):
    for case in (case for case in CASES if "network" in case):
        attempt(case, variant)


def factors(rng, size, used):
    return 10.0 ** rng.uniform(-9, 9, size) if used else np.ones(size)


def disguised_lp(lp, rng):
    """The same LP with rows repeated, all shuffled and rescaled; and its objective's factor."""
    rows, columns = lp.shape
    i = rng.permutation(np.r_[np.arange(rows), np.flatnonzero(rng.random(rows) < 0.3)])
    j = rng.permutation(columns)
    used = rng.random(4) < 0.6
    by_row, by_column = factors(rng, len(i), used[0]), factors(rng, columns, used[1])
    cost, size = factors(rng, 1, used[2])[0], factors(rng, 1, used[3])[0]
    return cost * size, mwcc.LinearProgram(
        lp.c[j] * by_column * cost,
        lp.A.toarray()[i][:, j] * np.outer(by_row, by_column),
        *(bound[i] * by_row * size for bound in (lp.row_lower, lp.row_upper)),
        *(bound[j] / by_column * size for bound in (lp.lower, lp.upper)),
        maximize=lp.maximize,
        offset=lp.offset * cost * size,
    )


def disguised_network(network, rng):
    """The same for a network, with some arcs split into two that share the bounds."""
    nodes, arcs = network.shape
    j = rng.permutation(np.r_[np.arange(arcs), np.flatnonzero(rng.random(arcs) < 0.3)])
    name, (cost, size) = rng.permutation(nodes), factors(rng, 2, True)
    share = size / np.bincount(j, minlength=1)[j]
    return cost * size, mwcc.Network(
        *(name[ends[j]] for ends in (network.tail, network.head)),
        network.cost[j] * cost,
        *(bound[j] * share for bound in (network.capacity, network.lower)),
        network.supply[np.argsort(name)] * size,
        maximize=network.maximize,
    )


def padded(problem, rng):
    """A problem with an optimum, given huge bounds for infinite ones and columns at a penalty."""
    huge, penalty = rng.choice([np.inf, 1e9, 1e15, 1e30], 2)
    is_lp, sense = isinstance(problem, mwcc.LinearProgram), -1 if problem.maximize else 1
    extra = 0 if np.isinf(penalty) else 4
    cost, upper = (problem.c, problem.upper) if is_lp else (problem.cost, problem.capacity)
    cost = np.r_[cost * 0.01, sense * penalty * rng.uniform(1, 2, extra)]
    lower, upper = (
        np.clip(bound, -huge, huge)
        for bound in (np.r_[problem.lower, [0] * extra], np.r_[upper, [np.inf] * extra])
    )
    if is_lp:
        matrix = np.c_[problem.A.toarray(), rng.integers(-2, 3, (problem.shape[0], extra))]
        rows = (np.clip(bound, -huge, huge) for bound in (problem.row_lower, problem.row_upper))
        return 0.01, mwcc.LinearProgram(
            cost,
            matrix,
            *rows,
            lower,
            upper,
            maximize=problem.maximize,
            offset=problem.offset * 0.01,
        )
    ends = (
        np.r_[each, rng.integers(0, problem.shape[0], extra)]
        for each in (problem.tail, problem.head)
    )
    return 0.01, mwcc.Network(*ends, cost, upper, lower, problem.supply, maximize=problem.maximize)


@cache
def disguised(make, seed):
    problem = make(seed // 2)
    plain = mwcc.solve(problem)
    disguise = disguised_lp if make is random_lp else disguised_network
    if seed % 2 and plain.status == "optimal":
        disguise = padded
    return plain, *disguise(problem, np.random.default_rng(seed))


def check_disguises(make, variant, seeds):
    statuses = Counter()
    for seed in seeds:
        plain, factor, problem = disguised(make, seed)
        result = mwcc.solve(problem, **variant, time_limit=SECONDS)
        statuses[result.status] += 1
        if result.status != "numerical":
            assert result.status == plain.status, (seed, result.message)
        if result.status == "optimal":
            assert result.objective / factor == pytest.approx(
                plain.objective, rel=1e-8, abs=1e-8
            ), seed
    return statuses


@variants.each(variants.LP)
def test_disguised_lps(variant):
    assert check_disguises(random_lp, variant, range(60))["numerical"] <= 3


@variants.each(variants.NETWORK)
def test_disguised_networks(variant):
    assert check_disguises(random_network, variant, range(60))["numerical"] <= 1


@variants.each(variants.LP)
@pytest.mark.parametrize("huge", [1e9, 1e15, 1e20])
def test_huge_bounds_do_not_drown_the_rest(variant, huge):
    for arguments, objective in [
        (([2, -2, 2], [[-1, 1, 1]], -2, -2, [-huge, -huge, 0], huge), 4),
        (([-2, 1, -1], [[-2, 1, -3]], 3, 3, 0, huge), 3),
        (([-1, 1], [[1, -1]], 3, np.inf, 0, huge), -huge),
    ]:
        assert mwcc.solve(mwcc.LinearProgram(*arguments), **variant).objective == pytest.approx(
            objective, rel=1e-12
        )


def test_a_rounding_sized_right_hand_side_does_not_set_the_scale():
    rows = [
        [0, 0.8, -1e7, 0.7, -0.4],
        [0, 0, -0.3, 0, -0.3],
        [0.1, -0.6, 0, -1e9, 0.4],
        [0, 0, 0, 0.1, 0],
        [0, -0.3, 0, 0.5, -1e6],
    ]
    lower, upper = [-np.inf] * 5, [-9999999.6, -0.6, 2.0**-54, 0, -1000000.3]
    lower[2] = upper[2]
    lp = mwcc.LinearProgram([-1, 2, -1, -1, 3], rows, lower, upper, 0, [np.inf, np.inf, 1, 1, 1])
    assert mwcc.solve(lp).objective == pytest.approx(2)


def test_the_duals_of_a_penalty_do_not_spoil_a_warm_start():
    def network(cost):
        return mwcc.Network([0, 0, 0], [1, 1, 2], cost, supply=[2, -1, -1])

    earlier = mwcc.solve(network([1.5, 2, 1e12]))
    assert mwcc.solve(network([0.7, 0.3, 0.1]), start=earlier).objective == pytest.approx(0.4)
