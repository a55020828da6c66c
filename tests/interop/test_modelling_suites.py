"""The solver tests that PuLP and Pyomo ship, imported from their packages and run against us."""

import inspect
import unittest
import warnings

import highspy
import pyomo.environ as pyo
import pytest
from pulp.tests import test_pulp as pulp_suite
from pyomo.opt import SolverFactory
from pyomo.solvers.tests.models.base import all_models

from mwcc.interop import pulp, pyomo

with warnings.catch_warnings(action="ignore", category=pytest.PytestUnknownMarkWarning):
    from pyomo.contrib.solver.tests.solvers import test_solvers as pyomo_suite

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

PULP_NEEDS_BRANCHING = [
    "test_export_dict_MIP",
    "test_feasibility_only",
    "test_initial_value",
    "test_integer_infeasible",
    "test_mip",
    "test_mip_floats_objective",
]
PYOMO_NEEDS_BRANCHING = ["test_node_limit", "test_sos", "test_with_gdp", "MILP_infeasible1"]
PYOMO_NONLINEAR = [
    "test_exp",
    "test_external_function",
    "test_fixed_vars_4",
    "test_log",
    "test_mutable_quadratic_coefficient",
    "test_mutable_quadratic_objective_qcp",
    "test_mutable_quadratic_objective_qp",
    "test_presolve_with_zero_coef",
]


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    """The suites write files."""
    monkeypatch.chdir(tmp_path)


class TestPulp(pulp_suite.BaseSolverTest.PuLPTest):
    solveInst = pulp.MWCC


for name in PULP_NEEDS_BRANCHING:
    setattr(TestPulp, name, None)


def pyomo_tests():
    """Pyomo makes a copy of each test for each of its solvers. This finds the originals."""
    suites = ("TestDualSignConvention", "TestSolvers", "TestLegacySolverInterface")
    for suite in (getattr(pyomo_suite, name) for name in suites):
        copies = (member for name, member in vars(suite).items() if name.startswith("test_"))
        originals = (inspect.getclosurevars(copy).nonlocals["func"] for copy in copies if copy)
        for test in dict.fromkeys(map(inspect.unwrap, originals)):
            if test.__name__ not in PYOMO_NEEDS_BRANCHING + PYOMO_NONLINEAR:
                yield pytest.param(suite, test, id=f"{suite.__name__}.{test.__name__}")


@pytest.mark.parametrize(("suite", "test"), list(pyomo_tests()))
def test_pyomo(suite, test, monkeypatch):
    monkeypatch.setattr(pyomo_suite, "dual_solvers", [("mwcc", pyomo.MWCC)])
    monkeypatch.setitem(SolverFactory._cls, "mwcc_v2", SolverFactory.get_class("mwcc"))
    arguments = (suite(), "mwcc", pyomo.MWCC, None)
    test(*arguments[: len(inspect.signature(test).parameters)])


def pyomo_models():
    linear = (name for name in all_models() if "LP_" in name and not name.endswith("_kernel"))
    return [name for name in linear if name not in PYOMO_NEEDS_BRANCHING]


@pytest.mark.parametrize("name", pyomo_models())
def test_pyomo_models(name):
    """Their expected values are not in Pyomo's package, so HiGHS finds the objective."""
    case = all_models(name)()
    case.generate_model(["dual", "rc"])
    results = pyo.SolverFactory("mwcc").solve(case.model, load_solutions=False)
    case.post_solve_test_validation(unittest.TestCase(), results)
    if pyo.check_optimal_termination(results):
        case.model.solutions.load_from(results)
        case.model.write("model.lp")
        highs = highspy.Highs()
        highs.readModel("model.lp")
        highs.run()
        objective = next(case.model.component_data_objects(pyo.Objective, active=True))
        assert objective() == pytest.approx(highs.getObjectiveValue())
