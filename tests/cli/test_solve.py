"""`mwcc solve`, run inside the test's process."""

import functools
import json

import pytest
from typer.testing import CliRunner

from mwcc import solving
from mwcc.cli.app import app
from mwcc.io.decoding import MAX_BYTES
from mwcc.io.dimacs.reader import MAX_NODES
from tests.io.samples import EXAMPLES

REFINERY = EXAMPLES / "refinery.lp"


def solve(*arguments, text=None):
    return CliRunner().invoke(app, ["solve", *map(str, arguments)], input=text)


@pytest.fixture
def before_solving(monkeypatch):
    """Installs a function that sees, and may change, the keywords on their way to `solve`."""

    def install(hook, real=solving.solve):
        @functools.wraps(real)
        def hooked(*arguments, **keywords):
            hook(keywords)
            return real(*arguments, **keywords)

        monkeypatch.setattr(solving, "solve", hooked)

    return install


@pytest.mark.parametrize(
    ("name", "objective"),
    [("refinery.lp", 437.188473034), ("feed.mps", 255.28002896), ("pipeline.max", 135)],
)
def test_json_is_all_that_is_printed(name, objective):
    run = solve(EXAMPLES / name, "--json", "--backend", "simplex")
    assert (run.exit_code, run.stderr) == (0, "")
    assert json.loads(run.stdout)["objective"] == pytest.approx(objective)


def test_summary_lists_nonzeros_by_name():
    run = solve(REFINERY)
    assert "437.188" in run.stdout and "light_crude" in run.stdout
    assert "gas_oil_fuel" not in run.stdout


def test_long_lists_are_capped():
    names = [f"v{index}" for index in range(30)]
    text = f"min {'+'.join(names)}\nbounds\n" + "".join(f"{n} >= 1\n" for n in names) + "end"
    assert "and 5 more" in solve("-", text=text).stdout
    assert "v29" in solve("-", "--all", text=text).stdout


def test_names_stay_text():
    text = "ROWS\n N c\nCOLUMNS\n [bold] c 1\n \x1b[2J c 1\n"
    text += "BOUNDS\n LO [bold] 1\n LO \x1b[2J 1\nENDATA"
    output = solve("-", text=text).stdout
    assert "[bold]" in output and "\\x1b[2J" in output and "\x1b" not in output


@pytest.mark.parametrize(
    ("text", "code", "shown"),
    [("min x\nst\n low: x <= -1\nend", 3, "low"), ("max up\nst\n up >= 1\nend", 4, "up")],
)
def test_verdicts_have_exit_codes_and_show_the_ray(text, code, shown):
    run = solve("-", text=text)
    assert run.exit_code == code
    assert run.stdout.splitlines()[-1].startswith(shown)


def test_limit():
    run = solve(REFINERY, "--method", "mmcc", "--iteration-limit", 1, "--json")
    assert (run.exit_code, json.loads(run.stdout)["iterations"]) == (5, 1)


def test_weights_from_a_file(tmp_path):
    (tmp_path / "w").write_text("2\n" * 21)
    assert solve(REFINERY, "--method", "mmcc", "--weights", tmp_path / "w").exit_code == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["missing.lp"], "missing.lp: cannot read"),
        ([REFINERY, "--method", "magic"], "choose from"),
        ([REFINERY, "--weights", "l3"], "neither a file nor"),
        ([REFINERY, "--time-limit", "-1"], "time_limit"),
        ([REFINERY, "--max-bytes", "10"], "limit of 10 bytes"),
        ([REFINERY, "-o", "colour"], "NAME=VALUE"),
        ([REFINERY, "-o", "colour=red"], "no option 'colour'"),
        ([REFINERY, "-o", "backend=ipm"], "not a method's own option"),
    ],
)
def test_bad_input_is_one_line(arguments, cause):
    run = solve(*arguments, "--json")
    assert (run.exit_code, run.stdout) == (2, "")
    (line,) = run.stderr.splitlines()
    assert line.startswith("mwcc: error: ") and cause in line


def test_options_are_json_or_text(before_solving):
    seen = []
    before_solving(lambda keywords: seen.extend(map(keywords.pop, ["a_b", "c", "d"])))
    solve(REFINERY, "-o", "a-b=false", "-o", "c=0.5", "--option", "d=x=y")
    assert seen == [False, 0.5, "x=y"]


def test_warnings_go_to_standard_error():
    run = solve("-", "--json", text="max x\nbounds\n x <= 2\n x <= 1\nend")
    assert json.loads(run.stdout)["objective"] == 1
    (warning,) = run.stderr.splitlines()
    assert warning.startswith("mwcc: warning: standard input, line 4")


def test_interrupt_outside_the_loop(before_solving):
    def interrupt(_):
        raise KeyboardInterrupt

    before_solving(interrupt)
    run = solve(REFINERY)
    assert (run.exit_code, run.stderr) == (130, "mwcc: error: interrupted\n")


def test_help_states_the_true_limits():
    output = solve("--help").stdout
    assert str(MAX_BYTES) in output and str(MAX_NODES) in output
