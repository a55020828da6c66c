"""Each way to install, without extras and into a new environment, and some uses of it there.

Needs git and a package index. The URL gives the last commit, and the others the working tree.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from ..corpus import ROOT
from .measure import at_most, header, row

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


FIRST_RUN = ["mwcc", "solve", "distribution.min"]
MOST_SECONDS = 90


def call(command, folder, check=False, **changes):
    unset = ("PYTHONPATH", "PYTHONDONTWRITEBYTECODE")
    environment = {name: value for name, value in os.environ.items() if name not in unset} | changes
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    if check and done.returncode:
        raise RuntimeError(f"{command} failed:\n{done.stderr}")
    return done


def timed(command, folder, **keywords):
    started = perf_counter()
    done = call(command, folder, **keywords)
    return perf_counter() - started, done


def claims(label, requirement, *, has_compiler=True):
    with TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "examples", folder, dirs_exist_ok=True)
        programs = Path(folder, "environment", "bin")
        call([sys.executable, "-m", "venv", programs.parent], folder, check=True)
        path = os.environ["PATH"] if has_compiler else str(programs)
        install = [programs / "pip", "install", requirement]
        seconds, _ = timed(install, folder, check=True, PATH=path)
        header("from", "check", "seconds", "outcome")
        row(label, "install", seconds, "ok")
        first, *later = (
            timed([programs / FIRST_RUN[0], *FIRST_RUN[1:]], folder)[0] for _ in "1234"
        )
        failed = []
        for name, ((program, *arguments), code, text) in CHECKS.items():
            took, done = timed([programs / program, *arguments], folder)
            holds = done.returncode == code and text in done.stdout + done.stderr
            row(label, name, took, "ok" if holds else repr(done.stderr[-200:]))
            failed += [] if holds else [name]
    detail = f"; failed: {', '.join(failed)}" if failed else ""
    yield f"the {label} installs, solves and names missing extras{detail}", not failed
    yield at_most(f"the first run of the {label} over later ones", [first / min(later)], 2)
    if has_compiler:
        yield f"it installs in {seconds:.0f} s (under {MOST_SECONDS})", seconds < MOST_SECONDS


def run():
    with TemporaryDirectory() as folder:
        call([sys.executable, "-m", "build", "--outdir", folder, ROOT], folder, check=True)
        (wheel,), (source,) = (Path(folder).glob(each) for each in ("*.whl", "*.tar.gz"))
        yield from claims("wheel", wheel)
        yield from claims("source distribution", source)
        yield from claims("git URL", f"git+{ROOT.as_uri()}")
        yield from claims("source distribution without a compiler", source, has_compiler=False)
