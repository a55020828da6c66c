"""`--iis`, and `--best-effort` on an LP."""

import json

import pytest
from typer.testing import CliRunner

from mwcc.cli.app import app
from mwcc.ranging.conflicts import search

from .test_solve import REFINERY, solve


@pytest.fixture
def plan(tmp_path):
    path = tmp_path / "plan.lp"
    path.write_text("min\n x + y\nst\n need: 2 x >= 10\n other: y >= 1\nbounds\n x <= 3\nend\n")
    return path


def test_the_conflict_is_printed(plan):
    run = solve(plan, "--iis")
    assert run.exit_code == 3 and "hint" not in run.stdout
    assert run.stdout.split()[-9:] == [
        "need",
        ">=",
        "10",
        "variable",
        "side",
        "bound",
        "x",
        "<=",
        "3",
    ]


@pytest.mark.parametrize(("flags", "code"), [([], 3), (["--best-effort"], 0)])
def test_the_conflict_as_json(plan, flags, code):
    run = solve(plan, "--iis", "--json", *flags)
    assert run.exit_code == code
    assert json.loads(run.stdout)["iis"] == {
        "rows": [0],
        "columns": [0],
        "row_sides": [">="],
        "column_sides": ["<="],
        "shortfall": 4,
    }


def test_a_feasible_problem_has_no_conflict():
    run = solve(REFINERY, "--iis")
    assert (run.exit_code, run.stdout) == (2, "") and "the problem is feasible" in run.stderr


@pytest.mark.parametrize(
    ("error", "code"),
    [(ArithmeticError("near"), 1), (TimeoutError("late"), 5), (KeyboardInterrupt, 130)],
)
def test_the_verdict_outlives_a_failed_search(plan, monkeypatch, error, code):
    def fail(*_):
        raise error

    monkeypatch.setattr(search, "conflict_behind", fail)
    run = solve(plan, "--iis")
    assert run.exit_code == code and "infeasible" in run.stdout and run.stderr.startswith("mwcc: ")


def test_a_best_effort_is_saved_checked_and_resumed(plan, tmp_path):
    saved = tmp_path / "best.json"
    assert solve(plan, "--best-effort", "--output", saved).exit_code == 0
    run = CliRunner().invoke(app, ["verify", str(plan), str(saved)])
    assert run.exit_code == 0 and run.stdout.endswith("by 4 in total: need is 4 under\n")
    assert solve(plan, "--best-effort", "--start", saved).exit_code == 0
