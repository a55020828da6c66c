"""Studies of problems whose columns an oracle supplies."""

import json
import time

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp
from typer.testing import CliRunner

import mwcc
from mwcc import families
from mwcc.cli.app import app
from mwcc.study import isolation
from tests.enumeration import all_duties, all_patterns

from .test_compare_long import SQUARE, study

ROLLS = families.cutting_stock(5)


def optimum(full):
    return milp(full.c, constraints=LinearConstraint(full.A, full.row_lower, full.row_upper)).fun


def test_the_four_rules_reach_the_optimum_over_all_columns():
    rolls, duties = families.cutting_stock(7, seed=1), families.vehicle_scheduling(18, seed=1)
    optima = {"rolls": optimum(all_patterns(rolls[1])), "duties": optimum(all_duties(duties[1]))}
    rows = mwcc.compare({"rolls": rolls, "duties": duties}, jobs=2)
    assert [row["method"] for row in rows] == ["mmcc", "ps", "ips", "lfa"] * 2
    for row in rows:
        assert row["status"] == "optimal" and row["oracle_calls"] > 1
        assert row["objective"] == pytest.approx(optima[row["problem"]], rel=1e-9)
    stalls = {row["method"]: row["degenerate_steps"] for row in rows[4:]}
    assert stalls["ps"] > stalls["ips"] == stalls["mmcc"] == 0


def test_each_run_has_a_fresh_oracle_whose_calls_are_counted():
    offers = [mwcc.Column(cost, [1]) for cost in (1, 2, 3)]
    empty = mwcc.LinearProgram([], np.zeros((1, 0)), 1, 1)
    problem = (empty, lambda _: offers.pop() if offers else None)
    for row in mwcc.compare(problem, ["ct", "ps"], repeats=2, directions=True):
        assert (row["objective"], row["oracle_calls"], row["edge_steps"]) == (1, 4, None)


def test_what_does_not_generate_columns_is_left_to_the_other_problems(tmp_path):
    early = {"method": "ct", "column_sum": 500, "gap": 0.5, "label": "early"}
    rows = mwcc.compare({"lp": SQUARE, "rolls": ROLLS}, ["auto", early, lambda _: None])
    assert [row["method"] for row in rows] == ["auto", "<lambda>", "highs", "early", "<lambda>"]
    assert rows[0]["oracle_calls"] is None and rows[3]["message"].startswith("gap reached")
    mwcc.plots.save_comparison(rows, tmp_path / "both.svg")
    picture = (tmp_path / "both.svg").read_text()
    for text in ("profiles over 1 problem", "oracle calls", "degenerate steps", "did not finish"):
        assert text in picture


def test_a_saved_run_is_known_by_its_oracle_and_its_start(tmp_path):
    def ran(problem, **keywords):
        return study(problem, "ct", save=tmp_path / "study.jsonl", **keywords)[1]

    assert ran(ROLLS) == ["ct"]
    assert ran(families.cutting_stock(5)) == []
    assert ran((ROLLS[0], families.cutting_stock(5, seed=1)[1])) == ["ct"]
    assert ran(ROLLS[0]) == ["ct", "highs"]
    (row,) = mwcc.compare(ROLLS, "ct", start=[[100] * 5], iteration_limit=0)
    assert row["objective"] == 500


def test_oracles_that_raise_or_hang_become_rows(monkeypatch):
    monkeypatch.setattr(isolation, "OVERRUN_SECONDS", 0.2)
    oracles = [lambda _: 1 / 0, lambda _: time.sleep(600)]
    raised, hung = mwcc.compare([(ROLLS[0], each) for each in oracles], "ct", time_limit=0.4)
    assert "ZeroDivisionError" in raised["message"] and hung["status"] == "limit"


@pytest.mark.parametrize(
    ("problem", "keywords", "message"),
    [
        ([(SQUARE, 3)], {}, r"not \(LinearProgram, int\)"),
        (ROLLS, {"methods": "highs"}, "solves none of these problems"),
        (ROLLS, {"methods": "mmcc", "weights": [1] * 5}, "go with none"),
        (ROLLS, {"methods": {"method": "ct", "smoothing": 2}}, "smoothing must be below 1"),
        ((SQUARE, (each for each in "ab").send), {}, "oracle of problem 1 cannot be sent"),
    ],
)
def test_bad_input_is_refused_before_any_run(problem, keywords, message):
    with pytest.raises(mwcc.InputError, match=message):
        mwcc.compare(problem, **keywords)


def command(text):
    return CliRunner().invoke(app, ["compare", *text.split()], catch_exceptions=False)


def test_one_command_gives_the_table_and_the_plot(tmp_path):
    both = "--family cutting_stock:4,vehicle_scheduling:trips=8 --seeds 2"
    run = command(f"{both} --repeats 2 --plot {tmp_path / 'plot.svg'}")
    heading, *lines = run.stdout.splitlines()
    assert run.exit_code == 0 and {"calls", "degen", "spread"} <= set(heading.split())
    assert len(lines) == 16 and lines[-1].startswith("vehicle_scheduling:trips=8:seed=1  lfa")
    assert "cutting_stock:4:seed=1" in (tmp_path / "plot.svg").read_text()


def test_a_family_without_seeds_is_made_once():
    run = command("--family klee_minty:3 --seeds 2 --method ps --no-reference --json")
    assert [(row["problem"], row["objective"]) for row in json.loads(run.stdout)] == [
        ("klee_minty:3", 125)
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "give a FILE or a --family"),
        ("x.lp --seeds 2", "--seeds needs --family"),
        ("--family rolls:3", "choose from cutting_stock"),
        ("--family cutting_stock", "the form is cutting_stock:ORDERS:seed=0"),
        ("--family cutting_stock:many", "'many' is not a whole number"),
        ("--family cutting_stock:0", "in --family cutting_stock:0: orders"),
        ("--family cutting_stock:3:seed=1 --seeds 2", "not both"),
        ("--family cutting_stock:3 --seeds 0", "--seeds"),
    ],
)
def test_a_bad_family_is_bad_input(text, message):
    run = command(text)
    assert run.exit_code == 2 and message in run.stderr
