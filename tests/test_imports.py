"""What gets imported when, and in which direction."""

import ast
import os
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import mwcc

PACKAGE = Path(mwcc.__file__).parent
BELOW = {
    "model": set(),
    "io": {"model"},
    "engine": {"model"},
    "lp": {"model", "engine"},
    "network": {"model", "engine"},
    "solving": {"model", "engine", "lp", "network"},
    "study": {"model", "engine", "io", "lp", "network", "solving"},
    "interop": {"model", "engine", "io", "lp", "network", "solving"},
    "cli": {"model", "engine", "io", "solving", "study"},
}


def imports():
    """Each module's path within the package, with each name that it imports."""
    for path in PACKAGE.glob("*/**/*.py"):
        parts = path.relative_to(PACKAGE).parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((parts, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                home = ".".join(("mwcc", *parts[:-1]))
                base = resolve_name("." * node.level + (node.module or ""), home)
                yield from ((parts, f"{base}.{alias.name}") for alias in node.names)


def test_imports_point_only_downward():
    used = {(parts[0], name.split(".")[1]) for parts, name in imports() if name.startswith("mwcc.")}
    assert ("lp", "engine") in used
    assert {(a, b) for a, b in used if b not in BELOW[a] | {a, "__version__"}} == set()


def test_highs_and_numba_stay_behind_their_doors():
    def users(library):
        return {"/".join(parts) for parts, name in imports() if name.split(".")[0] == library}

    assert users("highspy") == {"lp/highs/model.py", "io/cplex/highs.py"}
    assert {path.split("/")[0] for path in users("numba")} == {"network"}


def python(code, **environment):
    command = [sys.executable, "-c", code]
    return subprocess.run(
        command, env=os.environ | environment, capture_output=True, text=True, check=True
    )


def test_an_lp_does_not_import_numba():
    code = "import sys, mwcc; mwcc.solve(mwcc.LinearProgram([1], [[1]], 1, 2)); print(*sys.modules)"
    loaded = python(code).stdout.split()
    assert "highspy" in loaded and "numba" not in loaded


def test_only_the_first_network_solve_compiles(tmp_path):
    code = "import mwcc; mwcc.solve(mwcc.Network([0], [1], 1, supply=[1, -1]))"
    first, second = (python(code, NUMBA_CACHE_DIR=str(tmp_path)).stderr for _ in range(2))
    assert (first.count("compiling"), second) == (1, "")
