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
    assert not imported & {"numpy", "scipy", "highspy", "numba"}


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
