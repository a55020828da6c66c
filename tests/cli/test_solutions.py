"""`--output`, `--start` and `mwcc verify`."""

import errno
import functools
import json
import os
import signal
from pathlib import Path

import pytest
from typer.main import get_command
from typer.testing import CliRunner

from mwcc import solving
from mwcc.cli.app import app
from tests.io.samples import EXAMPLES

REFINERY = EXAMPLES / "refinery.lp"
SMALL = "max 3 a + 2 b\nst\n both: a + b <= 4\n one: a <= 3\nend"


def mwcc(*arguments, text=None):
    return CliRunner().invoke(app, list(map(str, arguments)), input=text)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("text", "found"),
    [
        (SMALL, "the solution is optimal, with objective 11"),
        ("min x\nst\n x <= -1\nend", "the problem is infeasible"),
        ("max x\nst\n x >= 1\nend", "the problem is unbounded"),
    ],
)
def test_what_is_printed_or_saved_verifies(text, found):
    Path("a.lp").write_text(text)
    printed = mwcc("solve", "a.lp", "--json", "--output", "a.json").stdout
    assert json.loads(printed) == json.loads(Path("a.json").read_text())
    run = mwcc("verify", "a.lp", "-", text=printed)
    assert (run.exit_code, run.stdout) == (0, f"holds: {found}\n")


def test_a_tampered_solution_fails():
    data = json.loads(mwcc("solve", REFINERY, "--json").stdout)
    data["objective"] += 1
    run = mwcc("verify", REFINERY, "-", "--json", text=json.dumps(data))
    report = json.loads(run.stdout)
    assert (run.exit_code, report["holds"], report["feasible"]) == (1, False, True)
    assert "the objective is given as" in report["failures"][0]


def test_ctrl_c_saves_a_point_to_resume_from(monkeypatch):
    def press(_):
        signal.raise_signal(signal.SIGINT)

    with monkeypatch.context() as patch:
        patch.setattr(solving, "solve", functools.partial(solving.solve, callback=press))
        assert mwcc("solve", REFINERY, "--method", "mmcc", "--output", "a.json").exit_code == 130
    run = mwcc("verify", REFINERY, "a.json")
    assert run.exit_code == 1 and "feasible, but not proved optimal" in run.stdout
    assert mwcc("solve", REFINERY, "--start", "a.json", "--output", "a.json").exit_code == 0
    assert mwcc("verify", REFINERY, "a.json").exit_code == 0


def test_start_is_matched_by_name():
    mwcc("solve", "-", "--output", "a.json", text=SMALL)
    changed = "max 2 b + 3 a\nst\n one: a <= 3\n both: a + b <= 4\n new: b <= 9\nend"
    run = mwcc("solve", "-", "--start", "a.json", "--method", "mmcc", "--json", text=changed)
    assert [json.loads(run.stdout)[key] for key in ("x", "iterations")] == [[1, 3], 0]
    run = mwcc("verify", "-", "a.json", text=changed)
    assert run.exit_code == 2 and "lacks the problem's row 'new'" in run.stderr
    run = mwcc("solve", "-", "--start", "a.json", text="max a\nst\n a <= 1\nend")
    assert run.exit_code == 2 and "its variable 'b' is not in the problem" in run.stderr


def test_a_start_without_a_point_is_said_so():
    Path("a.json").write_text('{"format_version": 1, "status": "limit"}')
    run = mwcc("solve", REFINERY, "--start", "a.json")
    assert run.exit_code == 0 and "warning: a.json: it holds no point" in run.stderr
    assert "no point to check" in mwcc("verify", REFINERY, "a.json").stdout


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        ("missing/a.json", "cannot write to"),
        pytest.param("a" * 300 + ".json", "cannot write to", id="long name"),
        ("a.xlsx", "end it in .json"),
        ("a.sol", "an LP needs .json or .csv"),
        ("./model.json", "would overwrite"),
        ("-", "--json prints"),
    ],
)
def test_bad_outputs_are_refused_before_the_solve(output, cause, monkeypatch):
    monkeypatch.setattr(solving, "solve", lambda *_, **__: pytest.fail("it solved"))
    Path("model.json").write_text(SMALL)
    run = mwcc("solve", "model.json", "--output", output)
    assert (run.exit_code, run.stdout) == (2, "") and cause in run.stderr
    assert os.listdir() == ["model.json"]


def test_a_picture_does_not_replace_an_input():
    Path("model.svg").write_text(SMALL)
    for inputs in (["model.svg"], [REFINERY, "--start", "model.svg"]):
        run = mwcc("solve", *inputs, "--plot", "model.svg")
        assert run.exit_code == 2 and "--plot would overwrite" in run.stderr


def test_a_failed_write_keeps_the_old_file_and_the_answer(monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left")

    Path("a.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    run = mwcc("solve", REFINERY, "--output", "a.json")
    assert run.exit_code == 1 and "437.188" in run.stdout and "No space left" in run.stderr
    assert (os.listdir(), Path("a.json").read_text()) == (["a.json"], "old")


def test_verify_reads_as_solve_does():
    solve, verify = (
        {
            each.name
            for each in get_command(app).commands[name].params
            if each.rich_help_panel == "Input"
        }
        for name in ("solve", "verify")
    )
    assert "relax" in solve and solve == verify


def test_residue_is_reported_and_can_be_taken_literally():
    Path("a.lp").write_text("min x\nst\n x <= -2.7755575615628914e-17\nend")
    solved = mwcc("solve", "a.lp", "--output", "a.json")
    checked = mwcc("verify", "a.lp", "a.json")
    assert all(each.exit_code == 0 and "as zero" in each.stdout for each in (solved, checked))
    assert mwcc("verify", "a.lp", "a.json", "--literal").exit_code == 1
    assert mwcc("solve", "a.lp", "--literal").exit_code == 3
