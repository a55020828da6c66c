"""Residue and rounded data decide no verdict. The oracle is SciPy on the model as it is meant."""

import numpy as np
import pytest
from scipy.linalg import block_diag
from scipy.optimize import linprog

import mwcc
from mwcc.solving.cleaning import Cleaning

from ... import variants
from ...problems import as_lp, inf

RESIDUE = 0.1 + 0.2 - 0.3
LITERAL = mwcc.Tolerances(literal=True)


def solar(seed, spoilt):
    """Choose a panel's size. Each hour's output is used, and the grid supplies the rest."""
    rng = np.random.default_rng(seed)
    hours = np.arange(24) + 24 * [0, 1, 200][seed % 3]
    sun = np.maximum(np.sin(np.pi * hours / 12), 0)
    sun = sun if spoilt else sun.round(10)
    load = np.where(sun > 1e-9, rng.uniform(1, 3, 24), 0)
    matrix = np.c_[sun, np.eye(24)]
    return mwcc.LinearProgram(np.r_[1, rng.uniform(1, 2, 24)], matrix, load, load)


def markov(seed, spoilt):
    """The balance rows of a decision process, of which one is redundant."""
    rng = np.random.default_rng(seed)
    states = rng.integers(3, 12)
    moves = rng.integers(0, 4, (2 * states, states)) + np.eye(states)[[0] * (2 * states)]
    moves /= moves.sum(axis=1, keepdims=True)
    if spoilt:
        moves = moves.astype(np.float32) if seed % 4 == 3 else moves.round(8 + seed % 4)
    matrix = np.vstack([(np.repeat(np.eye(states), 2, axis=0) - moves).T, np.ones(2 * states)])
    rhs = np.r_[np.zeros(states), 1]
    return mwcc.LinearProgram(rng.integers(1, 9, 2 * states), matrix, rhs, rhs)


def transport(seed, spoilt):
    rng = np.random.default_rng(seed)
    left, right = rng.integers(2, 9, 2)
    sides = [each / each.sum() * [1, 1, 1000][seed % 3] for each in map(rng.random, (left, right))]
    if spoilt:
        sides = [each.round(8) if seed % 3 == 1 else each.astype(np.float32) for each in sides]
    tail, head = np.divmod(np.arange(left * right), right)
    supply = np.r_[sides[0], -sides[1]]
    return mwcc.Network(tail, left + head, rng.random(left * right), supply=supply)


def transport_lp(seed, spoilt):
    return transport(seed, spoilt).to_lp()


def tight_cut(seed, spoilt):
    """Shares of one unit that must all be used, in two separate parts."""
    rng = np.random.default_rng(seed)
    shares = np.concatenate([each / each.sum() for each in rng.random((2, 3))])
    if spoilt:
        shares = np.floor(shares * 1e8) / 1e8 if seed % 2 else shares.astype(np.float32)
    tail = np.repeat([0, 2], 3)
    return mwcc.Network(tail, tail + 1, rng.uniform(1, 2, 6), shares, supply=[1, -1, 1, -1])


def blend(seed, spoilt):
    """The only way to reach a grade is to use all of everything."""
    rng = np.random.default_rng(seed)
    grades = (each := rng.random(4)) / each.sum()
    grades = np.floor(grades * 1e9) / 1e9 if spoilt else grades
    return mwcc.LinearProgram(rng.integers(1, 9, 4), [grades], 1, inf, 0, 1)


def sprinkled(seed, spoilt):
    """A degenerate LP with residue in place of many of its zeros."""
    rng = np.random.default_rng(seed)
    matrix = rng.integers(-3, 4, (5, 7)) * (rng.random((5, 7)) < 0.4)
    rhs = matrix @ (rng.integers(0, 3, 7) * (rng.random(7) < 0.4))
    parts = [rng.integers(0, 4, 7), matrix, rhs, np.zeros(7)]
    residues = np.array([RESIDUE, -RESIDUE / 2, np.sin(np.pi), -np.cos(np.pi / 2), 0, 0, 0, 0])
    if spoilt:
        parts = [np.where(part, part, rng.choice(residues, part.shape)) for part in parts]
    return mwcc.LinearProgram(parts[0], parts[1], parts[2], parts[2], parts[3])


MODELS = [solar, markov, transport, transport_lp, tight_cut, blend, sprinkled]


def meant_optimum(problem):
    lp = as_lp(problem)
    equal, matrix = lp.row_lower == lp.row_upper, lp.A.toarray()
    bounds = np.c_[lp.lower, lp.upper]
    answer = linprog(
        lp.c, -matrix[~equal], -lp.row_lower[~equal], matrix[equal], lp.row_lower[equal], bounds
    )
    assert answer.success
    return answer.fun


def assert_solved_as_meant(model, seed, variant):
    problem = model(seed, spoilt=True)
    result = mwcc.solve(problem, **variant)
    assert result.status == "optimal", (model.__name__, seed, result.message)
    expected = meant_optimum(model(seed, spoilt=False))
    assert result.objective == pytest.approx(expected, rel=1e-6, abs=1e-9), (model.__name__, seed)
    assert mwcc.verify(problem, result), (model.__name__, seed)
    return result


@pytest.mark.parametrize("model", MODELS)
def test_models_are_solved_as_meant(model):
    results = [assert_solved_as_meant(model, seed, {}) for seed in range(24)]
    assert sum(bool(each.adjustments) for each in results) >= 6
    assert all(note in each.message for each in results for note in each.adjustments)


@variants.each(variants.LP)
def test_by_every_lp_method(variant):
    for model in (solar, markov, transport_lp, blend):
        assert_solved_as_meant(model, 1, variant)


@variants.each(variants.NETWORK)
def test_by_every_network_method(variant):
    for model in (transport, tight_cut):
        assert_solved_as_meant(model, 1, variant)


@pytest.mark.parametrize(
    ("problem", "objective", "place"),
    [
        (mwcc.LinearProgram([1, 5], [[RESIDUE, 0], [1, 1]], [-inf, 10], [0, 10]), 10, "x0 in row"),
        (mwcc.LinearProgram([1, 5], [[1e-17, 0], [1, 1]], [-inf, 10], [0, 10]), 10, "x0 in row"),
        (mwcc.LinearProgram([1, 1], [[1, 1]], -RESIDUE, -RESIDUE), 0, "row r0"),
        (mwcc.LinearProgram([1], [[1]], -inf, -np.sin(np.pi)), 0, "row r0"),
        (mwcc.LinearProgram([1], [[1]], -inf, 1e6 + 0.3 - (1e6 + 0.1 + 0.2) - 2**-32), 0, "row r0"),
        (mwcc.LinearProgram([1, 1], [[0, 0], [1, 1]], [RESIDUE, 1], [RESIDUE, 1]), 1, "row r0"),
        (mwcc.LinearProgram([1, np.cos(np.pi / 2)], [[1, 0]], 1, inf, -inf), 1, "variable x1"),
        (mwcc.LinearProgram([-RESIDUE], None, [], []), 0, "variable x0"),
        (mwcc.Network([0, 1, 0], [1, 0, 1], [-RESIDUE, 0, 1.5]), 0, "arc 0->1"),
        (mwcc.Network([0], [1], 2, supply=[1, -1, RESIDUE]), 2, "node 2"),
        (mwcc.Network([0, 1], [1, 2], 2, lower=[0, RESIDUE], supply=[1, -1, 0]), 2, "arc 1->2"),
    ],
)
def test_residue_is_zero_unless_taken_literally(problem, objective, place):
    result = mwcc.solve(problem)
    assert result.objective == pytest.approx(objective) and place in result.message
    assert mwcc.verify(problem, result) and place in str(result)
    literal = mwcc.solve(problem, tolerances=LITERAL)
    assert literal.objective != pytest.approx(objective) and not literal.adjustments
    if literal.status != "numerical":
        assert mwcc.verify(problem, literal, tolerances=LITERAL) and mwcc.verify(problem, literal)
        assert not mwcc.verify(problem, result, tolerances=LITERAL)


@pytest.mark.parametrize(
    ("lower", "upper"), [(0.1 + 0.2, 0.3), (RESIDUE, 0), (0, -RESIDUE), (np.float32(0.1), 0.1)]
)
def test_bounds_that_cross_by_rounding_are_equal(lower, upper):
    for problem in (
        mwcc.LinearProgram([1], None, [], [], lower, upper),
        mwcc.LinearProgram([1], [[1]], lower, upper, -inf),
        mwcc.Network([0, 1], [1, 0], [1, 0], [upper, inf], [lower, 0]),
    ):
        result = mwcc.solve(problem)
        assert result.objective == pytest.approx(upper) and result.adjustments
        assert mwcc.verify(problem, result)
        with pytest.raises(mwcc.InputError, match="no value lies between"):
            mwcc.solve(problem, tolerances=LITERAL)


def test_an_optimum_that_rounding_cut_off_gives_way():
    worse = 0
    for seed in range(12):
        lp = markov(seed, spoilt=True)
        literal = mwcc.solve(lp, tolerances=LITERAL)
        if literal.status == "optimal" and literal.objective > mwcc.solve(lp).objective + 1e-4:
            worse += 1
    assert worse


@pytest.mark.parametrize("seed", range(6))
def test_several_large_chains_in_one_lp(seed):
    def chains(spoilt):
        rng, blocks, states = np.random.default_rng(seed), [], 30
        for actions in (1, 2, 3):
            moves = rng.random((actions * states, states)) ** 9
            moves /= moves.sum(axis=1, keepdims=True)
            moves = moves.round(7 + seed) if spoilt else moves
            balance = np.repeat(np.eye(states), actions, axis=0) - moves
            blocks.append(np.vstack([balance.T, np.ones(len(moves))]))
        rhs = np.tile(np.eye(states + 1)[-1], 3)
        return mwcc.LinearProgram(rng.random(6 * states), block_diag(*blocks), rhs, rhs)

    lp = chains(spoilt=True)
    result = mwcc.solve(lp)
    assert result.objective == pytest.approx(meant_optimum(chains(spoilt=False)), rel=1e-5)
    assert np.abs(lp.A @ result.x - lp.row_lower).max() <= max(10.0 ** -(7 + seed), 1e-10)
    assert mwcc.verify(lp, result)


@pytest.mark.parametrize("model", [solar, markov, tight_cut])
def test_the_cleaning_obeys_the_limits(model, monkeypatch):
    run = Cleaning.run

    def interrupted(self):
        self._context.limits.interrupt()
        return run(self)

    monkeypatch.setattr(Cleaning, "run", interrupted)
    assert mwcc.solve(model(1, spoilt=True)).status == "interrupted"


def test_generated_columns_may_hold_residue():
    columns = [mwcc.Column(5, [0, 1]), mwcc.Column(1, [np.sin(np.pi), 1])]
    master = mwcc.LinearProgram([], np.zeros((2, 0)), [-inf, 10], [0, 10])
    lp, result = mwcc.generate_columns(master, lambda duals: columns)
    assert result.objective == pytest.approx(10) and mwcc.verify(lp, result)
