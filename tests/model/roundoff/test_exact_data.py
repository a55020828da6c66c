"""What is small or large on purpose is solved as written."""

from collections import Counter

import numpy as np
import pytest

import mwcc

from ...exact_simplex import exact_answer
from ...problems import inf, random_lp, random_network


def big_m_lp(seed):
    """Short decimals with a few coefficients of 1e5 to 1e9, and rows that are tight or nearly."""
    rng = np.random.default_rng(seed)
    rows, columns = rng.integers(2, 6), rng.integers(2, 7)
    matrix = rng.integers(-9, 10, (rows, columns)) / 10 * (rng.random((rows, columns)) < 0.6)
    for row in np.flatnonzero(rng.random(rows) < 0.7):
        matrix[row, rng.integers(columns)] = rng.choice([-1, 1, -1]) * 10.0 ** rng.integers(5, 10)
    upper = np.where(rng.random(columns) < 0.6, 1, inf)
    activity = matrix @ rng.integers(0, 2, columns) + rng.integers(-2, 4, rows) / 10
    activity = np.array([float(f"{each:.1f}") for each in activity])
    lower = np.where(rng.random(rows) < 0.25, activity, -inf)
    return mwcc.LinearProgram(rng.integers(-3, 4, columns), matrix, lower, activity, 0, upper)


def agrees(result, status, objective):
    if result.status != status or status != "optimal":
        return result.status == status
    return result.objective == pytest.approx(objective, rel=1e-6, abs=1e-6)


def test_big_m_lps_get_no_wrong_answer():
    statuses = Counter()
    for seed in range(400):
        lp = big_m_lp(seed)
        result = mwcc.solve(lp, time_limit=20)
        statuses[result.status] += 1
        assert not result.adjustments, seed
        if result.status != "numerical" and not agrees(result, *exact_answer(lp)):
            # A few hang on the last bit of their data, and have one answer for each reading of it.
            assert agrees(result, *exact_answer(lp, read=float)), seed
    assert statuses["numerical"] <= 8 and len(statuses) >= 3


def test_huge_terms_that_cancel_excuse_no_miss_in_the_objective():
    assert agrees(mwcc.solve(big_m_lp(510)), "optimal", 3)


def test_a_shortfall_below_the_last_bit_of_its_row_counts_as_none():
    """In fractions this LP lacks 1.5e-10 in a row of 1e9, which no proof in floats could show."""
    lp = big_m_lp(694)
    result = mwcc.solve(lp)
    assert exact_answer(lp)[0] == "infeasible" and mwcc.verify(lp, result)
    sides = (np.nextafter(lp.row_lower, -inf), np.nextafter(lp.row_upper, inf))
    assert agrees(result, *exact_answer(mwcc.LinearProgram(lp.c, lp.A, *sides, 0, lp.upper)))


@pytest.mark.parametrize("dirty", [4.12345678e-12, np.pi * 1e-12, 2.0**-38])
@pytest.mark.parametrize("is_summed", [False, True])
def test_a_trace_is_limited(dirty, is_summed):
    clean, cap = dirty / 13, 25 * dirty
    matrix = [[1, 1, 0], [dirty, clean, -1 if is_summed else 0]]
    sides = ([100, 0], [100, 0]) if is_summed else ([100, -inf], [100, cap])
    result = mwcc.solve(mwcc.LinearProgram([1, 5, 0], matrix, *sides, 0, [inf, inf, cap]))
    assert result.objective == pytest.approx(500 - 4 * (cap - 100 * clean) / (dirty - clean))


@pytest.mark.parametrize("swap", [1e-5, 1e-7, 3e-9, 2.0**-26])
@pytest.mark.parametrize("stay", [1 / 3, 0.25, 0.3])
def test_a_weakly_coupled_chain_keeps_its_rows(swap, stay):
    moves = np.diag([stay, swap, 2 / 7], 1) + np.diag([2 / 7, swap, stay], -1)
    balance = (moves - np.diag(moves.sum(axis=1))).T
    rhs = [0, 0, 0, 1]
    result = mwcc.solve(mwcc.LinearProgram([0, 0, 1, 1], [*balance[:-1], [1] * 4], rhs, rhs))
    assert result.objective == pytest.approx(0.5, abs=1e-3) and not result.adjustments


@pytest.mark.parametrize("parts", [4, 8, 32, 64])
def test_binary_fractions_are_exact(parts):
    orders = np.random.default_rng(0).integers(8000, 80000, 2000) / parts
    supply = np.r_[orders.sum() - 1 / parts, -orders]
    network = mwcc.Network(np.zeros(2000, int), np.arange(1, 2001), 1, supply=supply)
    lp = mwcc.LinearProgram([1, 1], [[1, 1]], 1e4 + 1 / parts, inf, upper=5e3)
    assert mwcc.solve(network).status == mwcc.solve(lp).status == "infeasible"


def test_a_plainly_infeasible_lp_is_not_cleaned(monkeypatch):
    monkeypatch.setattr("mwcc.solving.cleaning.Cleaning._any_point", None)
    monkeypatch.setattr("mwcc.lp.form.implied_rows.implied_rows", None)
    flow = mwcc.families.random_network(50, 250).to_lp()
    supply = flow.row_lower + np.eye(50)[0]
    lp = mwcc.LinearProgram(flow.c, flow.A * 0.45359237, supply, supply)
    assert mwcc.solve(lp).status == "infeasible"


@pytest.mark.parametrize("unit", [1e-9, 1e-13, 1e-17, 3.7e-20])
@pytest.mark.parametrize("small", ["rows", "costs", "amounts"])
def test_what_is_small_throughout_is_not_residue(small, unit):
    for seed in range(30):
        lp = random_lp(3 * seed)
        expected = mwcc.solve(lp)
        row = np.ones(lp.shape[0])
        if small == "rows":
            row[
                (np.arange(len(row)) % 2 == 0) & np.isfinite(lp.row_lower) & (lp.row_lower != 0)
            ] = unit
        cost, amount = (unit if small == each else 1 for each in ("costs", "amounts"))
        scaled = mwcc.LinearProgram(
            lp.c * cost,
            lp.A.toarray() * row[:, None],
            *(bound * row * amount for bound in (lp.row_lower, lp.row_upper)),
            *(bound * amount for bound in (lp.lower, lp.upper)),
            maximize=lp.maximize,
            offset=lp.offset * cost * amount,
        )
        result = mwcc.solve(scaled)
        assert result.status == expected.status, (seed, result.message)
        if result.status == "optimal":
            assert result.objective / cost / amount == pytest.approx(expected.objective), seed


@pytest.mark.parametrize(
    ("arguments", "status", "objective"),
    [
        (([-1, -1], [[1e-12, 1]], -inf, 1), "optimal", -1e12),
        (([1e-10, 2e-10, 1e9], [[1, 1, 1]], 1, 1), "optimal", 1e-10),
        (([1, 2], [[1e-18, -1e-18], [1, 1]], [0, 2], [0, 2]), "optimal", 3),
        (([1], [[1], [1]], [3e-18, -inf], [inf, 1e-18]), "infeasible", None),
        (([1, 1, 1], [[1, 1, 1]], 1, 1, 0, 0.333333), "infeasible", None),
        (([1, 1], [[1, 1e9]], 1e9 + 5, inf, 0, [3, 1]), "infeasible", None),
        (([0, 0], [[1e9, 0], [1, 1]], [5, -inf], [inf, 0]), "infeasible", None),
        (([0, 0], [[np.pi, -np.e]] * 2, [1, -inf], [inf, 0]), "infeasible", None),
    ],
)
def test_meant_numbers_stay(arguments, status, objective):
    result = mwcc.solve(mwcc.LinearProgram(*arguments))
    assert (result.status, result.adjustments) == (status, ())
    assert result.objective == pytest.approx(objective, abs=0)


@pytest.mark.parametrize("make", [random_lp, random_network])
@pytest.mark.parametrize("field", ["feasibility", "optimality", "rounding", "zero", "inner"])
def test_a_looser_tolerance_changes_no_clear_verdict(make, field):
    for seed in range(20):
        problem, loose = make(seed), mwcc.Tolerances(**{field: 10.0 ** -(2 + seed % 5)})
        expected, result = mwcc.solve(problem), mwcc.solve(problem, tolerances=loose)
        assert result.status == expected.status, seed
        assert mwcc.verify(problem, result, tolerances=loose), seed


@pytest.mark.parametrize("feasibility", [1e-10, 1e-8, 1e-7, 1e-6, 1e-5, 1e-3])
def test_a_miss_near_the_tolerance_gets_a_verdict(feasibility):
    tolerances = mwcc.Tolerances(feasibility=feasibility)
    for miss in 10.0 ** np.arange(-12, -1, 0.5):
        lp = mwcc.LinearProgram([1, 2], [[1, 1]], 100, 100, 0, [50, 50 * (1 - 2 * miss)])
        network = mwcc.Network([0, 0], [1, 1], [1, 2], lp.upper, supply=[100, -100])
        for problem in (lp, network):
            result = mwcc.solve(problem, tolerances=tolerances)
            assert mwcc.verify(problem, result, tolerances=tolerances), (miss, result.message)
            if miss < feasibility:
                assert result.status == "optimal", miss
            if miss > 5 * max(feasibility, 1e-8):
                assert result.status == "infeasible", miss
