"""A wheel and a git URL, each installed without extras into a new environment, and used there.

Needs git and a package index. The wheel holds the working tree, and the URL the last commit.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from ..corpus import ROOT
from .measure import header, row

HOME = "import sys, mwcc; print(mwcc.__file__.startswith(sys.prefix))"
CHECKS = {
    # What is checked: the command, its exit code, and what it must print.
    "installed copy": (["python", "-c", HOME], 0, "True"),
    "LP": (["mwcc", "solve", "refinery.lp"], 0, "optimal"),
    "network": (["mwcc", "solve", "arcs.csv", "--nodes", "nodes.csv"], 0, "optimal"),
    "no matplotlib": (
        ["mwcc", "solve", "refinery.lp", "--plot", "plot.png"],
        2,
        "pip install matplotlib",
    ),
    "no cvxpy": (["python", "-c", "from mwcc.interop.cvxpy import MWCC"], 1, "pip install cvxpy"),
}


def call(command, folder, check=False):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    if check and done.returncode:
        raise RuntimeError(f"{command} failed:\n{done.stderr}")
    return done


def failures(label, requirement):
    with TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "examples", folder, dirs_exist_ok=True)
        programs = Path(folder, "environment", "bin")
        call([sys.executable, "-m", "venv", programs.parent], folder, check=True)
        call([programs / "pip", "install", "--no-compile", requirement], folder, check=True)
        for name, ((program, *arguments), code, text) in CHECKS.items():
            started = perf_counter()
            done = call([programs / program, *arguments], folder)
            holds = done.returncode == code and text in done.stdout + done.stderr
            row(label, name, perf_counter() - started, "ok" if holds else repr(done.stderr[-200:]))
            if not holds:
                yield name


def run():
    with TemporaryDirectory() as folder:
        call([sys.executable, "-m", "pip", "wheel", "--no-deps", ROOT], folder, check=True)
        (wheel,) = Path(folder).glob("mwcc-*.whl")
        for label, requirement in (("wheel", wheel), ("git URL", f"git+{ROOT.as_uri()}")):
            header("from", "check", "seconds", "outcome")
            failed = list(failures(label, requirement))
            detail = f"; failed: {', '.join(failed)}" if failed else ""
            yield f"the {label} installs, solves and names missing extras{detail}", not failed
