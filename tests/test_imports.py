"""What gets imported when, and in which direction."""

import ast
import os
import subprocess
import sys
from functools import cache
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import mwcc

PACKAGE = Path(mwcc.__file__).parent
BELOW = {
    "model": set(),
    "io": {"model"},
    "engine": {"model"},
    "lp": {"model", "engine"},
    "network": {"model", "engine"},
    "reductions": {"model", "engine", "lp"},
    "decomposition": {"model", "engine", "lp", "network"},
    "solving": {"model", "engine", "lp", "network", "reductions", "decomposition"},
    "ranging": {"model", "engine", "lp", "reductions", "solving"},
    "study": {"model", "engine", "io", "lp", "network", "solving"},
    "interop": {"model", "engine", "io", "lp", "network", "solving"},
    "cli": {"model", "engine", "io", "ranging", "solving", "study"},
}
LP_ORDER = ["highs", "form", "sifting", "start", "pricing", "methods", "column_generation"]


@cache
def modules():
    """Each file's path within the package, with all the nodes of its syntax tree."""
    return {
        path.relative_to(PACKAGE).parts: list(ast.walk(ast.parse(path.read_bytes())))
        for path in PACKAGE.rglob("*.py")
    }


def imports():
    """Each file with each name that it imports, be it in a function or only for type checking."""
    for parts, nodes in modules().items():
        for node in nodes:
            if isinstance(node, ast.Import):
                yield from ((parts, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                home = ".".join(("mwcc", *parts[:-1]))
                base = resolve_name("." * node.level + (node.module or ""), home)
                yield from ((parts, f"{base}.{alias.name}") for alias in node.names)


def own_imports():
    """The same for the package's own names. Any file may read the version, a mere constant."""
    for parts, name in imports():
        if name.split(".")[0] == "mwcc" and name != "mwcc.__version__":
            yield parts, name


def file_of(name):
    """The file that a dotted name is, or is taken from."""
    words = name.split(".")[1:]
    for path in ("/".join([*words, "__init__.py"]), "/".join(words) + ".py"):
        if tuple(path.split("/")) in modules():
            return path
    return file_of(name.rpartition(".")[0])


def test_imports_point_only_downward():
    used = {(parts[0], name.split(".")[1]) for parts, name in own_imports() if len(parts) > 1}
    assert ("lp", "engine") in used
    assert {(a, b) for a, b in used if b not in BELOW[a] | {a}} == set()


def subfolder_imports():
    """Pairs of different sub-folders of one folder, the first of which imports the second."""
    pairs = {(parts, tuple(file_of(name).split("/"))) for parts, name in own_imports()}
    return {
        (importer[:depth], imported[:depth])
        for importer, imported in pairs
        for depth in range(2, min(len(importer), len(imported)))
        if importer[: depth - 1] == imported[: depth - 1] and importer[:depth] != imported[:depth]
    }


def test_imports_within_lp_keep_their_order():
    within = {(a[1], b[1]) for a, b in subfolder_imports() if a[0] == "lp" and len(a) == 2}
    assert ("form", "highs") in within
    assert {(a, b) for a, b in within if LP_ORDER.index(a) < LP_ORDER.index(b)} == set()


def assert_no_circle(edges):
    order = TopologicalSorter()
    for importer, imported in sorted(edges):
        order.add(imported, importer)
    try:
        order.prepare()
    except CycleError as circle:
        pytest.fail(" imports ".join(circle.args[1]))


def test_no_subfolders_import_each_other_in_a_circle():
    edges = {("/".join(a), "/".join(b)) for a, b in subfolder_imports()}
    assert ("network/simplex", "network/core") in edges
    assert_no_circle(edges)


def test_no_files_import_each_other_in_a_circle():
    edges = {("/".join(parts), file_of(name)) for parts, name in own_imports()}
    assert ("cli/__init__.py", "cli/app.py") in edges
    assert_no_circle(edges)


def is_private(name):
    return name.startswith("_") and not name.endswith("__")


def defined_names(nodes):
    for node in nodes:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Name | ast.Attribute) and isinstance(node.ctx, ast.Store):
            yield node.id if isinstance(node, ast.Name) else node.attr


def test_underscore_members_of_the_model_stay_within_it():
    inside = [node for parts, nodes in modules().items() if parts[0] == "model" for node in nodes]
    private = set(filter(is_private, defined_names(inside)))
    assert private
    imported = {
        (parts, name)
        for parts, name in own_imports()
        if name.startswith("mwcc.model.") and any(map(is_private, name.split(".")))
    }
    reached = {
        (parts, ast.unparse(node))
        for parts, nodes in modules().items()
        for node in nodes
        if isinstance(node, ast.Attribute)
        and node.attr in private
        and ast.unparse(node.value) not in ("self", "cls")
    }
    assert {(parts, name) for parts, name in imported | reached if parts[0] != "model"} == set()


def test_highs_stays_behind_its_door():
    def users(library):
        return {"/".join(parts) for parts, name in imports() if name.split(".")[0] == library}

    assert users("highspy") == {"lp/highs/model.py", "lp/highs/presolve.py"}


def test_only_the_table_of_methods_leads_to_the_method_highs():
    own = {f"lp/methods/highs/{name}.py" for name in ("method", "answers", "choice")}
    own.add("lp/highs/presolve.py")
    importers = {"/".join(parts) for parts, name in own_imports() if file_of(name) in own}
    assert importers == own - {"lp/highs/presolve.py"}


def python(code, **environment):
    command = [sys.executable, "-c", code]
    return subprocess.run(
        command, env=os.environ | environment, capture_output=True, text=True, check=True
    )


def loaded_by(code):
    return set(python(f"import sys, mwcc; {code}; print(*sys.modules)").stdout.split())


def test_a_small_lp_does_not_import_the_network_methods():
    loaded = loaded_by("mwcc.solve(mwcc.LinearProgram([1], [[1]], 1, 2))")
    assert "highspy" in loaded and "mwcc.network.core" not in loaded


@pytest.mark.parametrize(
    "network",
    [
        "mwcc.read('examples/distribution.min')",
        "mwcc.read('examples/pipeline.max')",
        "mwcc.Network(range(5000), [*range(1, 5000), 0], -1, 1)",
        "mwcc.Network([0, 1], [1, 0], [0.1, -0.3], supply=[0.5, -0.5])",
        "mwcc.Network([0], [1], 1, 1, supply=[2, -2])",
        "mwcc.Network.transport([1, 2], [2, 1], [[1.5, 2], [3, 1]])",
    ],
)
def test_a_network_imports_neither_scipy_nor_highs(network, monkeypatch):
    monkeypatch.chdir(PACKAGE.parent)
    loaded = loaded_by(f"mwcc.solve({network})")
    assert "mwcc.network.core" in loaded and not loaded & {"scipy", "highspy"}
