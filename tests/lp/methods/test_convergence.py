"""Propositions 4 and 5 of Gauthier and Desrosiers (2021) on the steps that `mmcc` really takes.

Both speak of Δ, and say nothing unless a solve has more than Δ phases. So the problems have few
rows, many columns and costs of every size, and each test counts the cases that it has checked.
"""

import math
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pytest
from scipy.linalg import null_space

import mwcc
from mwcc.engine import Context, Move, Settings, Solution
from mwcc.solving.planner import plans

from ...problems import as_lp

SEEDS = range(4)
each_backend = pytest.mark.parametrize("backend", ["karp", "howard", "ipm", "simplex"])


def spread_costs(rng, size):
    return (rng.choice([-1, 1], size) * 10 ** rng.uniform(0, 8, size)).astype(np.int64)


def enumerated_delta(matrix):
    """Δ by (8) and (9), from every minimal dependent set of columns. Equal columns form a cycle
    of ratio 1, so one of each kind is enough."""
    rows, kinds = len(matrix), np.unique(matrix, axis=1)
    least = 1.0
    for size in range(2, rows + 2):
        for columns in combinations(kinds.T, size):
            cycles = np.abs(null_space(np.transpose(columns)))
            if cycles.shape[1] == 1 and cycles.min() > 1e-9:
                least = min(least, cycles.min() / cycles.max())
    return math.ceil((rows + 1) / least - 1e-9)


def tiny_lp(seed, columns=160):
    rng = np.random.default_rng(seed)
    matrix = rng.integers(-1, 2, (2, columns))
    lp = mwcc.LinearProgram(
        spread_costs(rng, columns), matrix, 0, 0, 0, rng.integers(1, 30, columns)
    )
    return lp, enumerated_delta(matrix)


def tiny_network(seed, nodes=5, arcs=200):
    rng = np.random.default_rng(seed)
    tail = rng.integers(0, nodes, arcs)
    head = (tail + rng.integers(1, nodes, arcs)) % nodes
    return mwcc.Network(tail, head, spread_costs(rng, arcs), rng.integers(1, 30, arcs)), nodes


class Solve(NamedTuple):
    delta: int
    moves: list[Move]
    points: np.ndarray
    """x before each move, and at the end."""
    reduced: np.ndarray
    """The reduced costs under the duals of each move's pricing."""
    upper: np.ndarray


@cache
def solved(backend, seed):
    """Steps the strategy by hand, since a callback is not shown the duals."""
    problem, delta = (tiny_network if backend in ("karp", "howard") else tiny_lp)(seed)
    lp = as_lp(problem)
    context, start = Context(), Solution(x=np.zeros(lp.shape[1]))
    with context.cleanup:
        strategy = next(plans(problem, "mmcc", Settings(backend=backend), start)).begin(
            problem, start, context
        )
        moves, points, reduced = [], [strategy.snapshot().x], []
        while isinstance(move := strategy.advance(), Move):
            latest = strategy.snapshot()
            x, duals = latest.x, latest.duals
            moves.append(move)
            points.append(x.copy())
            reduced.append(lp.c - lp.A.T @ duals)
    assert lp.c @ points[-1] == pytest.approx(mwcc.solve(lp, "highs").objective)
    return Solve(delta, moves, np.array(points), np.array(reduced), lp.upper)


def test_the_enumeration_of_delta():
    triangle = np.array([[1, 0, -1], [-1, 1, 0]])
    assert enumerated_delta(triangle) == 3
    assert enumerated_delta(np.array([[1, 1, 1], [1, -1, 0]])) == 6  # the cycle (1, 1, -2)


@each_backend
def test_proposition_4_mu_is_halved_within_delta_phases(backend):
    checked = 0
    for seed in SEEDS:
        delta, moves, *_ = solved(backend, seed)
        assert all(move.extras["ratio"] * delta >= move.size - 1e-9 for move in moves), seed  # (9)
        firsts = np.unique([move.phase for move in moves], return_index=True)[1]
        mu = np.array([move.mu for move in moves])[firsts]
        assert (mu[1:] >= (1 - 1 / delta) * mu[:-1] * (1 + 1e-9)).all(), seed
        assert (mu[delta:] > mu[:-delta] / 2).all(), seed
        checked += len(mu[delta:])
    assert checked >= 15


@each_backend
def test_proposition_5_a_large_reduced_cost_fixes_its_variable(backend):
    checked = 0
    for seed in SEEDS:
        delta, moves, points, reduced, upper = solved(backend, seed)
        ever = np.zeros(len(upper), bool)
        for k, move in enumerate(moves):
            fixed = np.abs(reduced[k]) >= -2 * delta * move.mu
            bound = np.where(reduced[k] > 0, 0, upper)
            assert np.allclose(points[k:, fixed], bound[fixed], rtol=0, atol=1e-9), (seed, k)
            if k < len(moves) - 5:
                ever |= fixed
        checked += ever.sum()
    assert checked >= 100
