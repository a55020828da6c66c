"""Theorem 2 on LPs, judged by sums, signs and ranks."""

import pickle

import numpy as np
import pytest
from scipy.linalg import null_space

import mwcc

from ...corpus import ROOT, each, named
from ...problems import random_lp, random_network


def assert_decomposes(lp, x, start, units=1.0, by_rank=True):
    """`units` are those in which the variables are of one size."""
    parts = mwcc.decompose(lp, x, start)
    matrix = lp.A.toarray() * units
    matrix /= np.abs(matrix).max(axis=1, keepdims=True, initial=1e-300)
    is_equality = lp.row_lower == lp.row_upper
    change = (x - start) / units
    whole = np.append(change, np.where(is_equality, 0, matrix @ change))
    with_slacks = np.hstack([matrix, -np.eye(len(matrix))])
    size = np.abs(np.append(x / units, start / units)).max()
    total = np.zeros(len(x))
    for part in parts:
        step = np.zeros(len(x))
        step[part.columns] = part.change
        assert part.kind == "cycle" and part.nodes is None and part.change.all()
        assert part.cost == pytest.approx(lp.c @ step, abs=1e-12 * np.abs(lp.c) @ np.abs(step))
        step /= units
        total += step
        slacks = matrix @ step
        slacks[np.abs(slacks) <= 1e-9 * np.abs(step).max()] = 0
        moves = np.append(step, slacks)
        support = np.flatnonzero(moves)
        assert (np.sign(moves[support]) == np.sign(whole[support])).all()
        assert np.abs(step).max() > 1e-13 * size
        if by_rank:
            rank = np.linalg.matrix_rank(with_slacks[:, support], 1e-9) if len(matrix) else 0
            assert rank == len(support) - 1
    assert np.abs(total - change).max() <= 1e-12 * size
    assert len(parts) <= np.count_nonzero(whole)
    return parts


def two_optima(lp, seed):
    rng = np.random.default_rng(seed)
    boxed = lp.replace(lower=np.maximum(lp.lower, -20), upper=np.minimum(lp.upper, 20))
    return [mwcc.solve(boxed.replace(c=rng.normal(size=len(lp.c))), "highs").x for _ in range(2)]


@pytest.mark.parametrize("seed", range(120))
def test_two_vertices_of_a_random_lp(seed):
    lp = random_lp(seed, 14) if seed % 4 else random_network(seed // 4).to_lp()
    x, start = two_optima(lp, seed) if len(lp.c) else (None, None)
    if x is not None:
        assert_decomposes(lp, x, start)


@pytest.mark.parametrize("seed", range(60))
def test_inner_points_in_odd_units(seed):
    rng = np.random.default_rng(seed)
    rows, columns = rng.integers(2, 25), rng.integers(26, 50)
    matrix = rng.integers(-1 - seed % 3, 4, (rows, columns)) * (rng.random((rows, columns)) < 0.25)
    matrix[0] = matrix[1] - matrix[-1]
    is_equality = np.append(True, rng.random(rows - 1) < 0.7)
    directions = null_space(matrix[is_equality])
    start = rng.random(columns)
    x = start + directions @ rng.normal(size=directions.shape[1])
    units, row_units = 10 ** rng.uniform(-6, 6, columns), 10 ** rng.uniform(-6, 6, (rows, 1))
    upper = np.where(is_equality, 0, np.inf)
    lp = mwcc.LinearProgram(rng.normal(size=columns), matrix * row_units / units, 0, upper)
    assert assert_decomposes(lp, x * units, start * units, units)


def test_a_transport_lp_has_cycles_of_one_amount():
    rng = np.random.default_rng(0)
    matrix = np.vstack([np.kron(np.eye(7), np.ones(7)), np.kron(np.ones(7), np.eye(7))])
    lp = mwcc.LinearProgram(rng.random(49), matrix, 1, 1)
    parts = assert_decomposes(lp, np.eye(7).ravel(), np.full(49, 1 / 7))
    assert all(np.ptp(np.abs(part.change)) < 1e-15 for part in parts)


def test_an_odd_cycle_of_ones_is_no_network():
    lp = mwcc.LinearProgram([1, 1, 1, 1], [[1, 1, 0, 1], [0, 1, 1, 0], [1, 0, 1, 0]], 0, 0)
    (part,) = assert_decomposes(lp, np.array([1.0, 1, -1, -2]), np.zeros(4))
    assert part.change.tolist() == [1, 1, -1, -2]


def test_a_small_change_beside_a_huge_one_is_kept():
    lp = mwcc.LinearProgram([1, 1, 1, 1], [[1, -2, 0, 0], [0, 0, 3, -1]], 0, 0)
    parts = mwcc.decompose(lp, [2e12, 1e12, 0.001, 0.003])
    assert [part.columns.tolist() for part in parts] == [[0, 1], [2, 3]]


@each(named("afiro", "bnl1", "scfxm1", "degen2", "boeing2"))
def test_two_plans_of_a_public_lp(entry):
    lp = entry.read()
    x, start = (mwcc.solve(each, "highs").x for each in (lp, lp.replace(c=0)))
    parts = mwcc.decompose(lp, x, start)
    total = np.zeros(len(x))
    for part in parts:
        total[part.columns] += part.change
        assert mwcc.verify(lp, stopped_at(start, part)).feasible
    assert total == pytest.approx(x - start, abs=1e-11 * np.abs(x).max())


@each(named("capri", "grow7"))
def test_a_slight_miss_of_the_rows_is_not_magnified(entry):
    lp = entry.read()
    x, start = (mwcc.solve(each, "highs").x for each in (lp, lp.replace(c=0)))
    x = x * (1 + 1e-11 * np.random.default_rng(0).normal(size=len(x)))
    total = start.copy()
    for part in mwcc.decompose(lp, x, start):
        total[part.columns] += part.change
    assert total == pytest.approx(x, abs=1e-9 * np.abs(x).max())


def stopped_at(start, part):
    x = start.copy()
    x[part.columns] += part.change
    return mwcc.Result(status=mwcc.Status("limit"), x=x)


def test_results_are_points_and_parts_print_their_names():
    lp = mwcc.read(ROOT / "examples/refinery.lp")
    best, worst = mwcc.solve(lp), mwcc.solve(lp.replace(maximize=False))
    parts = mwcc.decompose(lp, best, worst)
    assert sum(part.cost for part in parts) == pytest.approx(best.objective - worst.objective)
    assert lp.column_names[parts[0].columns[0]] in str(parts[0])
    assert list(map(str, pickle.loads(pickle.dumps(parts)))) == list(map(str, parts))
    assert mwcc.decompose(lp, best, best) == []


def test_bad_points_are_refused():
    lp = mwcc.LinearProgram([1, 1], [[1, 1]], 2, 2, row_names=["demand"])
    with pytest.raises(mwcc.InputError, match=r"give a start.*row demand"):
        mwcc.decompose(lp, [1, 1])
    with pytest.raises(mwcc.InputError, match="row demand: it is 2 at x and 3 at start"):
        mwcc.decompose(lp, [1, 1], [3, 0])
    with pytest.raises(mwcc.InputError, match="start"):
        mwcc.decompose(lp, [1, 1], [1, 1, 1])
    with pytest.raises(mwcc.InputError, match="NaN"):
        mwcc.decompose(lp, [1, np.nan], [1, 1])
    with pytest.raises(mwcc.InputError, match="infeasible"):
        mwcc.decompose(lp, mwcc.solve(lp.replace(upper=0.5)))
    with pytest.raises(mwcc.InputError, match="LinearProgram or a Network"):
        mwcc.decompose("plan.lp", [1, 1])
