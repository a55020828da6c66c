"""The Lagrangian bound, the stop at a gap and smoothing, judged by the LP with every column."""

from functools import cache

import numpy as np
import pytest

import mwcc
from examples.cutting_stock import CuttingStock
from examples.vehicle_scheduling import VehicleScheduling
from mwcc import Column
from mwcc.lp.column_generation.bound import LagrangianBound
from mwcc.lp.column_generation.smoothing import Smoothing

from ...enumeration import all_duties, all_patterns
from .test_generation import best_of, every_method, first_columns, optimum, rows_only

SLACK = 1e-9


@cache
def example(name):
    """An example and its enumerated optimum."""
    if name == "cutting stock":
        orders = CuttingStock(8)
        return orders, optimum(all_patterns(orders)).expected
    timetable = VehicleScheduling(16)
    return timetable, optimum(all_duties(timetable)).expected


def random_lp(seed, maximize):
    """Rows of every kind, an offset, and columns with and without upper bounds. The last row holds
    the sum of all but the first three variables to 12."""
    random = np.random.default_rng(seed)
    matrix = np.vstack([random.integers(-3, 6, (5, 30)), np.arange(30) >= 3])
    activity = matrix[:5] @ (random.random(30) / 3)
    return mwcc.LinearProgram(
        random.normal(size=30) * 100.0 ** (seed % 3 - 1),
        matrix,
        [*(activity - [0, 0, 1, 0, np.inf]), -np.inf],
        [*(activity + np.array([0, 0, 1, np.inf, 0])), 12],
        upper=[2, 2, 2, *random.choice([0.5, 1, np.inf], 27)],
        maximize=maximize,
        offset=random.normal() * 50,
    )


@every_method
@pytest.mark.parametrize(("seed", "smoothing"), [(0, 0), (1, 0), (2, 0.7), (3, 0.7)])
def test_the_bound_holds_at_every_step(method, smoothing, seed):
    full = random_lp(seed, maximize=seed % 2 == 1)
    lp, result = mwcc.generate_columns(
        first_columns(full, 3), best_of(full, 3), method, column_sum=12, smoothing=smoothing
    )
    assert mwcc.verify(lp, result) and result.bound == result.objective == optimum(full)
    sense, bounds = -1 if full.maximize else 1, result.trace.bound
    bounds = sense * bounds[~np.isnan(bounds)]
    assert len(bounds) and (np.diff(bounds) >= -SLACK).all()
    assert bounds.max() <= sense * optimum(full).expected + SLACK


@pytest.mark.parametrize("method", ["ct", "mmcc"])
@pytest.mark.parametrize("maximize", [False, True])
def test_the_bound_is_the_best_lagrangian_value_of_the_duals_given(method, maximize):
    """Unknown columns count as having no upper bound, since others as good may hide behind them."""
    full, values = random_lp(1, maximize), []
    sense, best, known = -1 if maximize else 1, best_of(full, 3), np.arange(30) < 3
    steps = []

    def oracle(duals):
        sides = np.where(sense * duals > 0, full.row_lower, full.row_upper)
        relaxed = mwcc.LinearProgram(
            *(full.c - full.A.T @ duals, full.A[[5], :], 0, 12, 0),
            np.where(known, full.upper, np.inf),
            maximize=maximize,
            offset=full.offset,
        )
        if mwcc.solve(kept(), "highs").status == "optimal":  # so not a Farkas ray
            values.append(duals[duals != 0] @ sides[duals != 0] + optimum(relaxed).expected)
        if (column := best(duals)) is not None:
            known[full.c == column.cost] = True
        return column

    def kept():
        return mwcc.LinearProgram(0 * full.c, full.A, *rows, 0, np.where(known, full.upper, 0))

    rows = full.row_lower, full.row_upper
    _, result = mwcc.generate_columns(
        first_columns(full, 3),
        oracle,
        method,
        column_sum=12,
        smoothing=0.5,
        progress=lambda _: steps.append(sense * max(sense * np.array(values), default=-np.inf)),
    )
    expected = np.where(np.isinf(steps), np.nan, steps)
    assert np.isfinite(expected).any()
    assert result.trace.bound == pytest.approx(expected, rel=1e-7, nan_ok=True)


@every_method
@pytest.mark.parametrize(("name", "smoothing"), [("cutting stock", 0), ("vehicles", 0.5)])
def test_a_stop_at_a_gap(method, name, smoothing):
    case, best = example(name)
    lp, result = mwcc.generate_columns(
        case.master(), case.oracle, method, column_sum=case.column_sum, gap=0.5, smoothing=smoothing
    )
    assert result.status == "limit" and "gap reached" in result.message
    assert 0.5 * result.objective <= result.bound <= best * (1 + SLACK)
    report = mwcc.verify(lp, result)
    assert report.feasible and not report


def test_a_gap_of_zero_ends_with_the_proof():
    case, best = example("cutting stock")
    _, result = mwcc.generate_columns(case.master(), case.oracle, column_sum=case.column_sum, gap=0)
    assert result.status == "optimal" and result.bound == pytest.approx(best)


def test_a_limit_keeps_the_bound():
    case, best = example("vehicles")
    stopped = [
        mwcc.generate_columns(case.master(), case.oracle, column_sum=16, **limit)[1]
        for limit in ({"iteration_limit": 3}, {"time_limit": 0})
    ]
    assert stopped[0].trace.bound[-1] <= stopped[0].bound <= best < stopped[0].objective
    assert stopped[1].bound is None and not len(stopped[1].trace.bound)


def test_without_column_sum_the_trace_has_no_bound():
    case, _ = example("vehicles")
    assert "bound" not in list(mwcc.generate_columns(case.master(), case.oracle)[1].trace)


@every_method
def test_a_column_sum_that_the_optimum_exceeds_is_refused(method):
    case, best = example("cutting stock")
    with pytest.raises(mwcc.InputError, match=r"column_sum is .* sum to .* at the optimum"):
        mwcc.generate_columns(case.master(), case.oracle, method, column_sum=0.99 * best)


def test_an_oracle_that_hides_its_best_column_is_noticed():
    answers = iter([Column(4, [1]), Column(1, [1], name="late")])
    with pytest.raises(mwcc.InputError, match=r"must include the best column; but column 'late'"):
        mwcc.generate_columns(
            mwcc.LinearProgram([5], [[1]], 1, 1), lambda _: next(answers), column_sum=1
        )


@every_method
@pytest.mark.parametrize(("name", "has_bound"), [("cutting stock", True), ("vehicles", False)])
def test_smoothing_ends_with_the_same_proof(method, name, has_bound):
    (case, best), asked = example(name), []
    lp, result = mwcc.generate_columns(
        case.master(),
        lambda duals: asked.append(duals) or case.oracle(duals),
        method,
        column_sum=case.column_sum if has_bound else None,
        smoothing=0.9,
    )
    assert mwcc.verify(lp, result) and result.objective == pytest.approx(best, rel=1e-8)
    assert result.statistics["mispricings"] > 0 and (asked[-1] == result.duals).all()


def test_the_duals_of_a_mispricing_move_to_the_masters():
    """The master's dual falls from 10 to 2, and its share doubles from a quarter."""
    asked = []
    mwcc.generate_columns(
        mwcc.LinearProgram([10], [[1]], 1, 1),
        lambda duals: asked.append(duals[0]) or Column(2, [1]),
        smoothing=0.75,
    )
    assert asked[-4:] == pytest.approx([10, 8, 5, 2])


def test_the_centre_is_the_duals_of_the_best_bound():
    master = mwcc.LinearProgram([10], [[1]], 1, np.inf)
    bound = LagrangianBound(master, 1, mwcc.Tolerances())
    for dual in (1.0, 3.0, 2.0, 11.0, -1.0):  # the last two prove nothing
        bound.update(master, np.array([dual]), [])
    assert bound.value(10) == pytest.approx(3)
    assert np.ravel(list(Smoothing(0.75, bound).towards(np.array([7.0])))).tolist() == [4, 5, 7]


@pytest.mark.parametrize(("dual", "side"), [(11.0, 1), (-1.0, -5)])
def test_duals_that_favour_an_endless_move_give_no_bound(dual, side):
    master = mwcc.LinearProgram([10], [[1]], side, np.inf)
    bound = LagrangianBound(master, 1, mwcc.Tolerances())
    bound.update(master, np.array([dual]), [])
    assert bound.value(10) is None


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"column_sum": -1}, "column_sum must be a number, at least 0"),
        ({"column_sum": np.inf}, "column_sum must be a finite number"),
        ({"gap": 0.1}, "gap needs column_sum"),
        ({"column_sum": 1, "gap": "1%"}, "gap must be a finite number"),
        ({"smoothing": 1}, "smoothing must be below 1"),
        ({"smoothing": True}, "smoothing must be a number"),
        ({"smoothing": np.nan}, "smoothing must be a finite number"),
        ({"method": "highs"}, "choose from ct, mmcc, ips"),
        ({"backend": "network"}, "column generation by 'ct'; choose from master, simplex, ipm"),
    ],
)
def test_bad_arguments_are_refused(keywords, message):
    with pytest.raises(mwcc.InputError, match=message):
        mwcc.generate_columns(rows_only([1], 1), print, **keywords)
