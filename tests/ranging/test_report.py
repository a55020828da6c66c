"""The report's arguments, its tables, its files and `--sensitivity`."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest

import mwcc
from mwcc.model.sensitivity import BY_COLUMN, BY_ROW
from mwcc.ranging.lp import LPRanging
from tests.cli.test_solutions import REFINERY, folder  # noqa: F401
from tests.cli.test_solutions import mwcc as command
from tests.io.samples import EXAMPLES
from tests.test_imports import python

INF = np.inf


def shop(order=slice(None), profit=30):
    names = np.array(["boards", "<hours>", "glue"])[order]
    A, limits = np.array([[1, 2], [1, 1], [0, 1]])[order], np.array([10, 10, 7])[order]
    return mwcc.LinearProgram(
        [profit, 5], A, -INF, limits, maximize=True, row_names=names, column_names=["table", "bed"]
    )


def arrays(report):
    return {key: getattr(report, key).tolist() for key in ("rows", *BY_ROW, *BY_COLUMN)}


def test_a_choice_by_name_or_index_prints_in_its_order():
    report = mwcc.sensitivity(shop(), mwcc.solve(shop()), rows=["glue", 1], columns="bed")
    assert str(report).splitlines() == [
        "variable  cost  cost_lower  cost_upper",
        "bed          5        -inf          60",
        "",
        "row      bound  price_down  reach_down  price_up  reach_up",
        "glue         7           0           7         0       inf",
        "<hours>     10          30          10         0       inf",
    ]
    assert "<code>&lt;hours&gt;</code>" in report._repr_html_()


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"rows": ["nails"]}, "rows: the problem has no row named 'nails'"),
        ({"columns": [2]}, "columns: 2 is neither a name nor an index in 0..1"),
        ({"columns": [True]}, "columns: True is neither"),
        ({"balancing_node": 0}, "balancing_node is for a network"),
        ({"result": None}, "result must be a Result"),
        (
            {"result": mwcc.Result(status="limit")},
            "needs an optimal result, but the status is limit",
        ),
        ({"problem": shop(profit=1)}, "not an optimum of this problem"),
        ({"problem": shop(slice(2))}, "not an optimum of this problem"),
    ],
)
def test_bad_arguments_are_named(keywords, message):
    with pytest.raises(mwcc.InputError, match=message):
        mwcc.sensitivity(**{"problem": shop(), "result": mwcc.solve(shop()), **keywords})


def test_an_lp_does_not_import_the_network_methods():
    lp = "import sys, mwcc; lp = mwcc.LinearProgram([1], [[1]], 1, 2)"
    loaded = python(
        f"{lp}; mwcc.sensitivity(lp, mwcc.solve(lp)); print(*sys.modules)"
    ).stdout.split()
    assert "mwcc.ranging.lp" in loaded and "mwcc.network.core" not in loaded


def test_a_best_effort_takes_no_balancing_node():
    short = mwcc.Network([0], [1], 1, capacity=1, supply=[2, -2])
    with pytest.raises(mwcc.InputError, match="takes no balancing node"):
        mwcc.sensitivity(short, mwcc.solve(short, best_effort=True), balancing_node=0)


def test_an_equality_implied_up_to_rounding_constrains_nothing():
    def report(digits):
        A = np.round([[1 / 3, 1 / 7, 1 / 9, 0], [1 / 7, 2 / 3, 0, 0], [0, 0, 0, 1]], digits)
        A = np.vstack([A, np.round([10 / 21, 17 / 21, 1 / 9, 0], digits)])
        lp = mwcc.LinearProgram([1, 3, 2, 1], A, A.sum(axis=1), A.sum(axis=1))
        return mwcc.sensitivity(lp, mwcc.solve(lp))

    rounded, exact = report(9), report(17)
    assert exact.price_up.tolist() == [INF, INF, 1, INF]
    for key, values in arrays(exact).items():
        assert getattr(rounded, key) == pytest.approx(values, rel=1e-6), key


@pytest.mark.parametrize("rows", [None, ["glue", "boards"]])
def test_a_saved_report_follows_the_problems_order(rows):
    result, other = mwcc.solve(shop()), shop([1, 2, 0])
    result.sensitivity = mwcc.sensitivity(shop(), result, rows=rows)
    mwcc.write_solution(shop(), result, "a.json")
    saved = mwcc.read_solution("a.json", other)
    assert arrays(saved.sensitivity) == arrays(mwcc.sensitivity(other, saved, rows=rows))


@pytest.mark.parametrize(
    "damage", [{"rows": [99]}, {"cost": [1]}, {"bound": ["many"]}, {"balancing_node": -1}]
)
def test_a_damaged_report_is_refused(damage):
    data = json.loads(command("solve", REFINERY, "--sensitivity", "--json").stdout)
    data["sensitivity"] |= damage
    Path("a.json").write_text(json.dumps(data))
    with pytest.raises(mwcc.InputError, match=next(iter(damage))):
        mwcc.read_solution("a.json")


def test_the_command_prints_and_saves_the_report():
    lp = mwcc.read(REFINERY)
    report = mwcc.sensitivity(lp, mwcc.solve(lp))
    run = command("solve", REFINERY, "--sensitivity", "--output", "a.csv")
    assert run.exit_code == 0 and run.stdout.endswith(f"\n\n{report}\n")
    lines = list(csv.DictReader(Path("a.csv").read_text().splitlines()))
    for kind, keys in (("row", BY_ROW), ("variable", BY_COLUMN)):
        for key in keys:
            assert [float(line[key]) for line in lines if line["kind"] == kind] == arrays(report)[
                key
            ]


@pytest.mark.parametrize(
    ("flags", "code", "message"),
    [
        (["--balancing-node", "1"], 2, "--balancing-node needs --sensitivity"),
        (
            ["--sensitivity", "--balancing-node", "x"],
            2,
            "--balancing-node: the problem has no node",
        ),
        (["--sensitivity"], 0, "--balancing-node names a node"),
        (["--sensitivity", "--balancing-node", "1"], 0, "node 1 makes up for"),
        (["--sensitivity", "--output", "a.sol"], 0, "a.sol will hold only the flows"),
        (["--sensitivity", "--method", "mmcc", "--iteration-limit", "0"], 5, "status is limit"),
    ],
)
def test_the_flags_on_a_network(flags, code, message):
    run = command("solve", EXAMPLES / "distribution.min", *flags)
    assert run.exit_code == code and message in run.output


def test_ctrl_c_during_the_report_keeps_the_solution(monkeypatch):
    def interrupt(*_):
        assert mwcc.read_solution("a.json").status == "optimal"
        raise KeyboardInterrupt

    monkeypatch.setattr(LPRanging, "price", interrupt)
    run = command("solve", REFINERY, "--sensitivity", "--json", "--output", "a.json")
    assert run.exit_code == 130 and "without its sensitivity" in run.stderr
    assert json.loads(run.stdout) == json.loads(Path("a.json").read_text())
