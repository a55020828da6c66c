"""Units change no verdict and no optimum. The judge is the same LP in its natural units."""

from functools import cache

import numpy as np
import pytest

import mwcc

from ...exact_simplex import exact_answer
from ...problems import inf

METHODS = ["auto", "highs"]
SEEDS = range(60)


@cache
def natural(seed):
    """An LP with x ≥ 0 of any status, and its answer in fractions. It has no near ties."""
    rng = np.random.default_rng(seed)
    rows, columns = rng.integers(1, 6), rng.integers(2, 7)
    matrix = rng.integers(-9, 10, (rows, columns)) * (rng.random((rows, columns)) < 0.6)
    activity = matrix @ (rng.integers(0, 4, columns) * (rng.random(columns) < 0.6))
    activity += rng.integers(-3, 4, rows) * (rng.random(rows) < 0.3)
    lower = np.where(rng.random(rows) < 0.4, activity, -inf)
    upper = np.where(rng.random(columns) < 0.5, rng.integers(1, 9, columns), inf)
    lp = mwcc.LinearProgram(rng.integers(-5, 6, columns), matrix, lower, activity, 0, upper)
    return lp, exact_answer(lp)


def in_units(lp, by_row, by_column, by_cost=1.0):
    return mwcc.LinearProgram(
        lp.c * by_column * by_cost,
        lp.A.toarray() * by_column * by_row[:, None],
        lp.row_lower * by_row,
        lp.row_upper * by_row,
        0,
        lp.upper / by_column,
    )


def assert_same(seed, problem, method, by_cost=1.0):
    status, objective = natural(seed)[1]
    result = mwcc.solve(problem, method, time_limit=20)
    assert result.status == status, (seed, result.message)
    assert mwcc.verify(problem, result) and not result.adjustments, seed
    if status == "optimal":
        assert result.objective / by_cost == pytest.approx(objective, rel=1e-9, abs=1e-9), seed


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("base", "most"), [(2.0, 20), (10.0, 6)])
def test_units_of_rows_and_variables(base, most, method):
    for seed in SEEDS:
        lp, rng = natural(seed)[0], np.random.default_rng(seed)
        powers = np.arange(-most, most + 1) if seed % 2 else np.array([-most, most])
        by_row, by_column = (base ** rng.choice(powers, size) for size in lp.shape)
        assert_same(seed, in_units(lp, by_row, by_column), method)


def converted(lp, factor, rng):
    """One variable gets a twin, `factor` times its size, which takes over some of its roles."""
    column, matrix = rng.integers(lp.shape[1]), lp.A.toarray()
    moves = rng.random(lp.shape[0] + 2) < 0.5
    twin = np.where(moves[2:], matrix[:, column] / factor, 0)
    matrix[moves[2:], column] = 0
    cost, upper = np.append(lp.c, 0), np.append(lp.upper, inf)
    if moves[0]:
        cost[[column, -1]] = 0, cost[column] / factor
    if moves[1]:
        upper[[column, -1]] = inf, upper[column] * factor
    link = np.zeros(len(cost))
    link[[column, -1]] = (-1, 1 / factor) if rng.random() < 0.5 else (factor, -1)
    sides = (np.append(each, 0) for each in (lp.row_lower, lp.row_upper))
    return mwcc.LinearProgram(cost, np.vstack([np.c_[matrix, twin], link]), *sides, 0, upper)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("factor", [2.0**30, 2.0**-40, 2.0**49, 3.6e12, 1e15, 1e-15])
def test_a_row_that_converts_units(factor, method):
    for seed in SEEDS:
        assert_same(seed, converted(natural(seed)[0], factor, np.random.default_rng(seed)), method)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("penalty", [1e9, 7e12, 1e16])
def test_costs_divided_by_the_largest(penalty, method):
    """The largest is the penalty of a variable that could be of no use."""
    for seed in SEEDS:
        lp = natural(seed)[0]
        column = np.where(np.isinf(lp.row_lower), 1.0, 0.0)
        problem = mwcc.LinearProgram(
            np.append(lp.c, penalty) / penalty,
            np.c_[lp.A.toarray(), column],
            lp.row_lower,
            lp.row_upper,
            0,
            np.append(lp.upper, inf),
        )
        assert_same(seed, problem, method, 1 / penalty)
