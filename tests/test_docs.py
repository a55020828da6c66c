"""Runs every sample of today's manual and of the released ones, beside a copy of the examples."""

import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from matplotlib import pyplot
from typer.testing import CliRunner

from mwcc.cli.app import app

from .corpus import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
TODAY = {page.relative_to(ROOT).as_posix(): page.read_text(encoding="utf-8") for page in PAGES}
RELEASED = dict(
    f"{file.stem}-{part}".split("\n", 1)
    for file in sorted(Path(__file__).with_name("released").glob("*.txt"))
    for part in file.read_text(encoding="utf-8").split("\n=== ")[1:]
)


def blocks(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.M | re.S)


def python_samples(text):
    return blocks(text, "python")


def commands(text):
    """The calls of `mwcc`. Those of `make` install the project and start these very tests."""
    lines = "".join(blocks(text, "sh")).replace("\\\n", " ").splitlines()
    return [
        line.removeprefix(".venv/bin/") for line in lines if re.match(r"(\.venv/bin/)?mwcc ", line)
    ]


def each_page(samples_of):
    """Parametrise a test over the pages' samples, which run in order and may build on each other.

    A page is left out if an earlier one begins with the very same samples.
    """
    cases = {}
    for name, text in (TODAY | RELEASED).items():
        samples = samples_of(text)
        if samples and all(page[: len(samples)] != samples for page in cases.values()):
            cases[name] = samples
    return pytest.mark.parametrize("samples", cases.values(), ids=cases.keys())


@pytest.fixture
def beside_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    yield
    pyplot.close("all")


@each_page(python_samples)
def test_python_samples_run(samples, beside_examples):
    Path("samples.py").write_text("\n".join(samples), encoding="utf-8")
    runpy.run_path("samples.py", run_name="__main__")


@each_page(commands)
def test_commands_run(samples, beside_examples):
    for command in samples:
        if re.fullmatch(r"[\w ,./=-]+", command):  # mere words need no shell, nor a new process
            run = CliRunner().invoke(app, command.split()[1:], catch_exceptions=False)
            assert run.exit_code == 0, (command, run.stderr)
        else:
            done = subprocess.run(command, shell=True, capture_output=True, text=True)
            assert done.returncode == 0, (command, done.stderr)


def test_all_the_released_samples_are_found():
    pages = RELEASED.values()
    assert sum(len(python_samples(text)) for text in pages) == 42 + 51
    assert sum(len(commands(text)) for text in pages) == 24 + 22


def anchors(text):
    headings = re.findall(
        r"^#+ (.+)", re.sub(r"```.*?```", "", text, flags=re.DOTALL), re.MULTILINE
    )
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("name", TODAY)
def test_links_lead_somewhere(name):
    page = ROOT / name
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", TODAY[name]):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target.read_text(encoding="utf-8")), (file, anchor)
