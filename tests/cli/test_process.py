"""What only a real process shows: imports, pipes and terminals."""

import os
import subprocess
import sys
from contextlib import suppress

import pytest

import mwcc
from tests.io.samples import EXAMPLES

SOLVE = [sys.executable, "-m", "mwcc", "solve", str(EXAMPLES / "refinery.lp")]


@pytest.mark.parametrize(("flag", "shown"), [("--help", "solve"), ("--version", mwcc.__version__)])
def test_help_and_version_import_no_numerical_library(flag, shown):
    command = [sys.executable, "-X", "importtime", "-m", "mwcc", flag]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert shown in run.stdout and "typer" in imported
    assert not imported & {"numpy", "scipy", "highspy"}


def test_closed_pipe_is_silent():
    reader, writer = os.pipe()
    os.close(reader)
    run = subprocess.run(SOLVE, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (run.returncode, run.stderr) == (0, b"")


def test_progress_is_drawn_on_a_terminal():
    screen, terminal = pytest.importorskip("pty").openpty()
    environment = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(SOLVE, stdout=subprocess.PIPE, stderr=terminal, env=environment) as run:
        os.close(terminal)
        drawn = b""
        with suppress(OSError):
            while chunk := os.read(screen, 4096):
                drawn += chunk
        os.close(screen)
        assert run.stdout.read().startswith(b"problem")
    assert b"iteration" in drawn and b"objective" in drawn


ON_WINDOWS = """
import errno, io, os, sys
import mwcc.cli, mwcc.study.comparison, typer.rich_utils
class Closed(io.FileIO):
    def write(self, data):
        if os.path.sameopenfile(1, pipe):
            raise OSError(errno.EINVAL, "Invalid argument")
        return super().write(data)
pipe = os.dup(1)
mwcc.cli.streams.sys = type("Windows", (), {
    "platform": "win32",
    "__getattr__": lambda _, name: getattr(sys, name),
    "__setattr__": lambda _, name, value: setattr(sys, name, value),
})()
sys.stdout = io.TextIOWrapper(io.BufferedWriter(Closed(1, "w", closefd=False)))
mwcc.cli.main()
"""
COMPARE = ["compare", SOLVE[-1], "--method", "ct", "--no-reference", "--csv", "-"]


@pytest.mark.parametrize("arguments", [SOLVE[3:], COMPARE, ["--help"], ["--version"]])
def test_closed_pipe_is_silent_on_windows(arguments):
    run = subprocess.run([sys.executable, "-c", ON_WINDOWS, *arguments], capture_output=True)
    assert (run.returncode, run.stdout, run.stderr) == (0, b"", b"")


@pytest.mark.parametrize(("arguments", "code"), [(["--help"], 0), (["solve", "missing.lp"], 2)])
def test_a_closed_pipe_for_both_streams_keeps_the_exit_code(arguments, code):
    reader, writer = os.pipe()
    os.close(reader)
    run = subprocess.run([*SOLVE[:3], *arguments], stdout=writer, stderr=writer)
    os.close(writer)
    assert run.returncode == code


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_lost_answer_is_an_error():
    with open("/dev/full", "w") as full:
        run = subprocess.run(SOLVE, stdout=full, stderr=subprocess.PIPE, text=True)
    assert run.returncode == 1 and run.stderr.startswith("mwcc: error: cannot write to standard")


def test_csv_keeps_its_line_ends_on_windows():
    code = r"import sys, mwcc.cli; sys.stdout.reconfigure(newline='\r\n'); mwcc.cli.main()"
    run = subprocess.run([sys.executable, "-c", code, *COMPARE], capture_output=True, check=True)
    assert run.stdout.count(b"\r") == run.stdout.count(b"\r\n") == 2
