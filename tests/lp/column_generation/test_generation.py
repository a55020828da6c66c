"""Column generation, judged by the LP with every column and by the certificates."""

import runpy
import signal

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

import mwcc
from examples.cutting_stock import CuttingStock
from examples.vehicle_scheduling import VehicleScheduling
from mwcc import Column

from ...corpus import ROOT
from ...enumeration import all_duties, all_patterns

every_method = pytest.mark.parametrize("method", ["ct", "mmcc", "ips", "ps", "lfa"])


def optimum(lp):
    sense = -1 if lp.maximize else 1
    rows = LinearConstraint(lp.A.toarray(), lp.row_lower, lp.row_upper)
    answer = milp(sense * lp.c, constraints=rows, bounds=Bounds(lp.lower, lp.upper))
    return pytest.approx(sense * answer.fun + lp.offset, rel=1e-8)


def first_columns(lp, count):
    return mwcc.LinearProgram(
        *(lp.c[:count], lp.A[:, :count], lp.row_lower, lp.row_upper, 0, lp.upper[:count]),
        maximize=lp.maximize,
        offset=lp.offset,
    )


def best_of(lp, initial=0):
    """An oracle that gives the best improving column of `lp` that it has not given before."""
    given = np.arange(lp.shape[1]) < initial

    def oracle(duals):
        gains = np.where(given, 0, (lp.c - lp.A.T @ duals) * (1 if lp.maximize else -1))
        best = gains.argmax()
        if gains[best] <= 1e-7 * abs(lp.c[best]):
            return None
        given[best] = True
        return Column(lp.c[best], lp.A[:, [best]], lp.upper[best])

    return oracle


def rows_only(lower, upper, **keywords):
    return mwcc.LinearProgram([], np.zeros((len(lower), 0)), lower, upper, **keywords)


@every_method
@pytest.mark.parametrize(
    ("example", "enumerated"),
    [(CuttingStock(8), all_patterns), (VehicleScheduling(20), all_duties)],
    ids=["cutting stock", "vehicles"],
)
def test_examples_reach_the_enumerated_optimum(method, example, enumerated):
    master, full, asked = example.master(), enumerated(example), []
    lp, result = mwcc.generate_columns(
        master, lambda duals: asked.append(duals) or example.oracle(duals), method
    )
    assert mwcc.verify(lp, result) and result.method == method
    assert result.objective == result.bound == optimum(full)
    assert (asked[-1] == result.duals).all()
    assert result.statistics["oracle_calls"] == len(asked)
    assert result.statistics["columns_added"] == lp.shape[1] - master.shape[1]
    assert lp.shape[1] < full.shape[1] and len(set(lp.column_names)) == lp.shape[1]


@pytest.mark.parametrize("name", ["cutting_stock", "vehicle_scheduling"])
def test_examples_run(name, capsys):
    runpy.run_path(str(ROOT / "examples" / f"{name}.py"), run_name="__main__")
    lines = capsys.readouterr().out
    assert lines.count("optimal") == (1 if name == "cutting_stock" else 4)


@every_method
@pytest.mark.parametrize("initial", [0, 2])
@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_bounded_columns_from_an_infeasible_start(method, initial, maximize, seed):
    random = np.random.default_rng(seed)
    matrix = random.integers(-3, 6, (6, 30))
    activity = matrix @ random.random(30)
    full = mwcc.LinearProgram(
        random.normal(size=30) * 1000.0 ** (seed - 1),
        matrix,
        activity - [0, 0, 0, 1, 0, np.inf],
        activity + np.array([0, 0, 0, 1, np.inf, 0]),
        upper=random.integers(1, 4, 30),
        maximize=maximize,
        offset=7,
    )
    master = first_columns(full, initial)
    assert mwcc.solve(master, "mmcc").status == "infeasible"
    lp, result = mwcc.generate_columns(master, best_of(full, initial), method)
    assert mwcc.verify(lp, result) and result.objective == optimum(full)


@every_method
def test_a_dear_column_is_found_before_infeasibility_is_claimed(method):
    full = mwcc.LinearProgram([1, 1e9], np.eye(2), 1, 1)
    lp, result = mwcc.generate_columns(first_columns(full, 1), best_of(full, 1), method)
    assert mwcc.verify(lp, result) and result.objective == pytest.approx(1e9 + 1, abs=1e-3)


@every_method
@pytest.mark.parametrize("maximize", [False, True])
def test_the_ray_of_an_infeasible_problem_holds_for_every_column(method, maximize):
    matrix = [[1, 2, 1, 0], [1, 3, 2, 1]]
    full = mwcc.LinearProgram([1, -2, 3, 1], matrix, [2, 0], [9, 1], maximize=maximize)
    lp, result = mwcc.generate_columns(first_columns(full, 0), best_of(full), method)
    assert result.status == "infeasible" and mwcc.verify(lp, result) and mwcc.verify(full, result)


@every_method
def test_unbounded(method):
    full = mwcc.LinearProgram([1, -2], [[1, -1]], 1, 1)
    lp, result = mwcc.generate_columns(first_columns(full, 1), best_of(full, 1), method)
    assert result.status == "unbounded" and mwcc.verify(lp, result)


@every_method
def test_known_and_useless_columns_are_dropped(method):
    def oracle(duals):
        duals[:] = np.nan  # the oracle's own copy
        useless = [Column(9, [1]), Column(0, [1], upper=0), Column(5, [1])]
        return [*useless, Column(1, [1], 1, "cheap"), Column(1.0, {0: 1.0}, 1, "again")]

    with pytest.warns(mwcc.InputWarning, match="upper bound holds back"):
        lp, result = mwcc.generate_columns(mwcc.LinearProgram([5], [[1]], 3, 3), oracle, method)
    assert lp.column_names == ("x0", "cheap") and mwcc.verify(lp, result)
    assert result.x == pytest.approx([2, 1], rel=1e-15)


@every_method
def test_infeasibility_behind_a_repeated_bounded_column_is_doubted(method):
    with pytest.warns(mwcc.InputWarning, match="upper bound holds back"):
        lp, result = mwcc.generate_columns(rows_only([2], 2), lambda _: Column(1, [1], 1), method)
    assert result.status == "infeasible" and lp.shape == (1, 1)


@every_method
def test_a_round_without_gain_is_stalled(method):
    """Either column needs the other, and the duals never favour both."""
    full = mwcc.LinearProgram([1, 0, 0], [[1, 1, 1], [0, 1, -1]], [1, 0], [1, 0])
    _, result = mwcc.generate_columns(first_columns(full, 1), best_of(full, 1), method)
    assert result.objective == 0
    assert (result.statistics["columns_added"], result.statistics["stalled_iterations"]) == (2, 1)


@pytest.mark.parametrize(("method", "early"), [("ct", False), ("mmcc", True), ("ips", True)])
def test_only_pricing_duals_come_before_the_optimum_of_the_known_columns(method, early):
    timetable, asked = VehicleScheduling(15), []
    full = all_duties(timetable)
    start = np.arange(full.shape[1]) < timetable.trips
    mwcc.generate_columns(full, asked.append, method, start=start)
    assert any((full.c - full.A.T @ duals).min() < -1 for duals in asked) == early


@every_method
def test_steps_join_up_as_the_columns_grow(method):
    timetable, steps = VehicleScheduling(15), []
    master = timetable.master()
    lp, result = mwcc.generate_columns(master, timetable.oracle, method, callback=steps.append)
    x = np.ones(timetable.trips)
    for step in steps:
        x = np.pad(x, (0, len(step.x) - len(x))) + step.step * step.direction
        assert np.allclose(x, step.x) and lp.c[: len(x)] @ x == pytest.approx(step.objective)
    assert result.trace.known_columns.tolist() == [len(step.x) for step in steps]
    assert (np.diff(result.trace.phase) >= 0).all()
    if method == "mmcc":
        assert result.statistics["type1_cycles"] + result.statistics["type2_cycles"] == len(steps)


@every_method
@pytest.mark.parametrize(
    ("keywords", "status"),
    [
        ({"iteration_limit": 1}, "limit"),
        ({"time_limit": 0}, "limit"),
        ({"callback": lambda step: True}, "interrupted"),
    ],
)
def test_a_stopped_solve_has_a_point_no_bound_and_can_go_on(method, keywords, status):
    timetable = VehicleScheduling(15)
    lp, result = mwcc.generate_columns(timetable.master(), timetable.oracle, method, **keywords)
    assert result.status == status and result.bound is None and mwcc.verify(lp, result).feasible
    _, result = mwcc.generate_columns(lp, timetable.oracle, method, start=result)
    assert result.objective == optimum(all_duties(timetable))


@every_method
def test_ctrl_c_in_the_oracle(method):
    timetable = VehicleScheduling(15)

    def oracle(duals):
        signal.raise_signal(signal.SIGINT)
        return timetable.oracle(duals)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        lp, result = mwcc.generate_columns(timetable.master(), oracle, method)
    finally:
        signal.signal(signal.SIGINT, before)
    assert result.status == "interrupted" and mwcc.verify(lp, result).feasible


@pytest.mark.parametrize("demand", [0, 1])
def test_an_exception_in_the_oracle_propagates(demand):
    with pytest.raises(ZeroDivisionError):
        mwcc.generate_columns(rows_only([demand], 1), lambda duals: 1 / 0)


@pytest.mark.parametrize(
    "entries",
    [[0, 2], {1: 2}, {"b": 2, "a": 0}, sparse.csc_array([[0], [2]]), sparse.csr_array([[0, 2]])],
)
def test_ways_to_write_a_column(entries):
    master = rows_only([0, 4], [0, 4], row_names=["a", "b"])
    lp, result = mwcc.generate_columns(master, lambda duals: Column(3, entries))
    assert lp.A.toarray().tolist() == [[0], [2]] and result.objective == 6


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (3, "must return an mwcc.Column"),
        ((1, [1, 1]), "must return an mwcc.Column"),
        (Column(np.nan, [1, 1]), "column 0: cost must be a finite number"),
        (Column(1, [1], name="short"), "column 'short': entries has shape"),
        (Column(1, 1), "needs length 2"),
        (Column(1, [1, np.inf]), "must be finite"),
        (Column(1, ["a", "b"]), "real numbers"),
        (Column(1, {2: 1}), "has row 2"),
        (Column(1, {-1: 1}), "has row -1"),
        (Column(1, {"c": 1}), "has row 'c'"),
        (Column(1, {"a": 1, 0: 1}), "both by index and by name"),
        (Column(1, {0: np.nan}), "finite number"),
        (Column(1, [1, 1], upper=-1), "upper must be"),
        (Column(1, [1, 1], name=3), "name must be text"),
    ],
)
def test_bad_columns_are_refused(answer, message):
    with pytest.raises(mwcc.InputError, match=message):
        mwcc.generate_columns(rows_only([1, 1], 1, row_names=["a", "b"]), lambda duals: answer)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"problem": mwcc.Network([0], [1], 1)}, "must be a LinearProgram"),
        ({"oracle": []}, "oracle must be a function"),
        ({"method": "dmcf"}, "choose from ct, mmcc, ips, ps, lfa"),
        ({"weights": [1.0]}, "columns yet to come"),
        ({"backend": "karp"}, "does not go with"),
        ({"time_limit": -1}, "time_limit"),
    ],
)
def test_bad_arguments_are_refused(keywords, message):
    with pytest.raises(mwcc.InputError, match=message):
        mwcc.generate_columns(**{"problem": rows_only([1], 1), "oracle": print} | keywords)
