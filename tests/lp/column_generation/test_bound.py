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


@every_method
def test_column_sum_need_not_hold_on_the_way(method):
    """The first feasible point has ten of the small column, and the optimum one of the large."""
    small, large = Column(1, [1]), Column(5, [10])
    master, sums = mwcc.LinearProgram([], np.zeros((1, 0)), 10, np.inf), []
    answers = iter([small])
    _, result = mwcc.generate_columns(
        master,
        lambda duals: next(answers, large),
        method,
        column_sum=1,
        gap=0,
        callback=lambda step: sums.append((step.x - step.step * step.direction).sum()),
    )
    assert result.objective == pytest.approx(5) and sums[0] == pytest.approx(10)


def test_a_point_that_beats_the_bound_refutes_column_sum():
    """With no generated column the optimum would be 10, which is no gap away from the start."""
    master = mwcc.LinearProgram([10], [[1]], 1, np.inf)
    with pytest.raises(mwcc.InputError, match="sum to 1 at a point that beats the bound"):
        mwcc.generate_columns(master, lambda _: Column(2, [1]), column_sum=0.5, gap=0.1)


def test_an_unbounded_problem_has_no_bound():
    full = mwcc.LinearProgram([1, -2], [[1, -1]], 1, 1)
    _, result = mwcc.generate_columns(first_columns(full, 1), best_of(full, 1), column_sum=1)
    assert result.status == "unbounded" and result.bound is None


def with_positive_costs(seed):
    """Like `random_lp`, but only the first three columns may cost less than 1/2."""
    full, random = random_lp(seed, maximize=seed % 2 == 1), np.random.default_rng(seed)
    return mwcc.LinearProgram(
        np.append(random.normal(size=3), random.uniform(0.5, 3, 27)),
        *(full.A, full.row_lower, full.row_upper, 0, full.upper),
        maximize=full.maximize,
        offset=full.offset,
    )


@every_method
@pytest.mark.parametrize("seed", [0, 3])
def test_each_promise_gives_a_true_bound_and_both_the_better(method, seed):
    full = with_positive_costs(seed)
    sense, best = -1 if full.maximize else 1, mwcc.solve(full, "highs")
    by_sum, by_cost = {"column_sum": best.x[3:].sum()}, {"least_cost": full.c[3:].min()}
    bounds = []
    for promises in (by_sum, by_cost, by_sum | by_cost):
        _, result = mwcc.generate_columns(
            first_columns(full, 3), best_of(full, 3), method, **promises
        )
        assert result.objective == optimum(full)
        bounds.append(sense * result.trace.bound)
        assert not (bounds[-1] > sense * optimum(full).expected + SLACK).any()
    assert np.isfinite(bounds[1]).any()
    assert bounds[2] == pytest.approx(np.fmax(*bounds[:2]), nan_ok=True)


def test_with_equal_costs_the_bound_is_farleys():
    (case, best), farley, so_far = example("cutting stock"), [], []
    singles = mwcc.LinearProgram(np.ones(8), np.eye(8), case.demands, np.inf)

    def oracle(duals):
        column = case.oracle(duals)
        farley.append(duals @ case.demands / max(duals @ column.entries, 1))
        return column

    _, result = mwcc.generate_columns(
        singles,
        oracle,
        least_cost=1,
        gap=0.1,
        progress=lambda _: so_far.append(max(farley, default=np.nan)),
    )
    assert result.trace.bound == pytest.approx(so_far, nan_ok=True)
    assert "gap reached" in result.message
    assert 0.9 * result.objective <= result.bound <= best * (1 + SLACK)


@pytest.mark.parametrize(
    ("maximize", "costs", "entries", "expected"),
    [(False, [10, 20, 1], [1, 3, 0.5], 10 / 11), (True, [1, 12, 2], [1, 11, 1.25], None)],
)
def test_the_best_reduced_cost_is_not_taken_for_the_best_ratio(maximize, costs, entries, expected):
    """The oracle answers with the second column, but the third has the best ratio."""
    full = mwcc.LinearProgram(costs, [entries], 1, 1, maximize=maximize)
    _, result = mwcc.generate_columns(
        first_columns(full, 1), best_of(full, 1), "ps", least_cost=1, iteration_limit=1
    )
    bound, sense = result.trace.bound[0], -1 if maximize else 1
    assert bound == pytest.approx(np.nan if expected is None else expected, nan_ok=True)
    assert not sense * bound > sense * optimum(full).expected


def test_a_column_below_least_cost_is_refused():
    with pytest.raises(mwcc.InputError, match="least_cost is 2, but column 'cheap' costs 1"):
        mwcc.generate_columns(
            rows_only([1], 1), lambda _: Column(1, [1], name="cheap"), least_cost=2
        )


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
        ({"gap": 0.1}, "gap needs column_sum or least_cost"),
        ({"least_cost": 0}, "least_cost must be a positive number"),
        ({"least_cost": np.inf}, "least_cost must be a finite number"),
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
