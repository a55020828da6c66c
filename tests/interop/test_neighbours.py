"""Sharing a process with other libraries and other threads."""

import sys
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from threading import Barrier

import pytest

import mwcc

from ..test_imports import python

OURS = """
import mwcc
assert mwcc.solve(mwcc.LinearProgram([1], [[1]], 1, 2)).objective == 1
assert mwcc.solve(mwcc.Network([0], [1], 3, supply=[1, -1])).objective == 3
"""
THEIRS = """
import scipy.optimize
assert scipy.optimize.linprog([1], [[-1]], [-1]).fun == 1
import cvxpy
x = cvxpy.Variable()
assert cvxpy.Problem(cvxpy.Minimize(x), [x >= 1]).solve(solver="HIGHS") == 1
"""
ORTOOLS = """
from ortools.linear_solver import pywraplp
solver = pywraplp.Solver.CreateSolver("GLOP")
solver.Minimize(solver.NumVar(1, 2, "x"))
assert solver.Solve() == solver.OPTIMAL
"""


@pytest.mark.parametrize(
    "parts", [(OURS, THEIRS, ORTOOLS, OURS), (ORTOOLS, THEIRS, OURS, THEIRS)], ids=["first", "last"]
)
def test_any_order_of_imports_solves(parts):
    assert python("".join(parts) + "print('solved')").stdout.endswith("solved\n")


def test_importing_networkx_loads_nothing_heavy():
    code = "import sys, networkx; print(*networkx.min_cost_flow.backends, *sys.modules)"
    loaded = set(python(code).stdout.split())
    assert {name for name in loaded if name.startswith("mwcc.")} == {
        "mwcc.interop",
        "mwcc.interop.networkx_info",
    }
    assert not loaded & {"numpy", "scipy", "highspy"}


def test_two_threads_get_the_answers_of_one():
    networks = [mwcc.families.random_network(40 + size, 200) for size in range(6)]
    problems = [each for network in networks for each in (network, network.to_lp())]
    together = Barrier(2, timeout=60)

    def answers():
        return [(result.status, result.x.tolist()) for result in map(mwcc.solve, problems)]

    def at_once(_):
        together.wait()
        return answers()

    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(at_once, range(2))
    assert first == second == answers() and {status for status, _ in first} == {"optimal"}


@pytest.mark.parametrize("extra", ["cvxpy", "networkx"])
def test_a_missing_extra_names_its_command(extra, monkeypatch):
    for name in (extra, "graphs"):
        monkeypatch.delitem(sys.modules, f"mwcc.interop.{name}", raising=False)
    monkeypatch.setitem(sys.modules, extra, None)
    with pytest.raises(ImportError, match=f"pip install {extra}"):
        import_module(f"mwcc.interop.{extra}")
