"""The peers' own tests, imported from their installed packages and run against us."""

import inspect
import warnings
from functools import partial
from types import SimpleNamespace
from unittest.mock import Mock

import networkx as nx
import pytest
from cvxpy.tests import solver_test_helpers as cvxpy_suite
from networkx.algorithms.flow.tests import test_maxflow, test_mincost, test_networksimplex

import mwcc
from mwcc.interop import networkx_backend
from mwcc.interop.cvxpy import MWCC
from mwcc.interop.networkx_info import FUNCTIONS, MAXIMUM_FLOWS

with warnings.catch_warnings(action="ignore", category=pytest.PytestUnknownMarkWarning):
    from networkx.algorithms.flow.tests import test_maxflow_large_graph
    from scipy.optimize.tests import test_linprog as scipy_suite

SCIPY_EXCLUDED = {
    "test_maxiter": "assumes that its LP takes more than three pivots; our methods need fewer",
}
NETWORKX_EXCLUDED = {
    "test_digraph1": "asks for the one of several optimal flows that networkx's pivots reach",
}
MAXIMUM_FLOW_EXCLUDED = dict.fromkeys(
    ["test_cutoff", "test_gl1", "test_gw1", "test_wlm3", "test_preflow_push_global_relabel"],
    "calls only networkx's own algorithms, such as preflow_push, and none of our functions",
)
CVXPY_EXCLUDED = {
    "test_lp_7": "needs the multiple-precision solver SDPA",
    **{f"test_mi_lp_{number}": "needs branching" for number in (2, 3, 5)},
}


class TestScipy(scipy_suite.LinprogCommonTests):
    """The suite picks its expectations by `method` and `options`. Under these it asks nothing
    about the wording of SciPy's older methods, nor that a presolve needs no iterations."""

    method = "highs"

    @pytest.fixture(autouse=True, params=["auto", "ips"])
    def ours(self, request, monkeypatch):
        def linprog(*arguments, method, **keywords):
            chosen = request.param if method == "highs" else method
            return mwcc.linprog(*arguments, method=chosen, **keywords)

        self.options = {"presolve": False}
        monkeypatch.setattr(scipy_suite, "linprog", linprog)

    def test_integrality_without_highs(self):
        self.method = "highs-ds"  # the test is about SciPy's other names
        super().test_integrality_without_highs()

    test_dual_feasibility = scipy_suite.LinprogHiGHSTests.test_dual_feasibility
    test_complementary_slackness = scipy_suite.LinprogHiGHSTests.test_complementary_slackness


for name in SCIPY_EXCLUDED:
    setattr(TestScipy, name, None)


def names(suite, prefix="test_"):
    return [name for name in vars(suite) if name.startswith(prefix)]


@pytest.mark.parametrize("method", ["auto", "mmcc", "ips", "ps", "lfa"])
@pytest.mark.parametrize(
    "test",
    [
        getattr(cvxpy_suite.StandardTestLPs, name)
        for name in names(cvxpy_suite.StandardTestLPs)
        if name not in CVXPY_EXCLUDED
    ]
    + [
        getattr(cvxpy_suite.StandardTestInfeasibleProblems, name)
        for name in names(cvxpy_suite.StandardTestInfeasibleProblems, "test_lp_")
    ],
)
def test_cvxpy(test, method):
    test(MWCC(method))


@pytest.fixture
def through_our_backend(monkeypatch):
    for name in FUNCTIONS:
        monkeypatch.setattr(nx, name, partial(getattr(nx, name), backend="mwcc"))
    # The types of exceptions are checked, but not networkx's wording of them.
    wordless = SimpleNamespace(raises=lambda *arguments, match=None: pytest.raises(*arguments))
    monkeypatch.setattr(test_networksimplex, "pytest", wordless)


@pytest.mark.usefixtures("through_our_backend")
class TestNetworkxMinCost(test_mincost.TestMinCostFlow):
    pass


@pytest.mark.usefixtures("through_our_backend")
class TestNetworkxSimplex:
    """Gets the functions of networkx's module as static methods, below."""


for name, member in vars(test_networksimplex).items():
    if name.startswith("test_"):
        setattr(TestNetworkxSimplex, name, staticmethod(member))
        for fixture in inspect.signature(member).parameters.keys() & vars(test_networksimplex):
            globals()[fixture] = getattr(test_networksimplex, fixture)
for name in NETWORKX_EXCLUDED:
    setattr(TestNetworkxMinCost, name, None)
    setattr(TestNetworkxSimplex, name, None)


@pytest.fixture
def through_our_maximum_flow(monkeypatch, through_our_backend):
    """The suite keeps networkx's functions in sets, and a test must reach one of ours."""
    spies = {name: Mock(wraps=getattr(networkx_backend, name)) for name in MAXIMUM_FLOWS}
    for name, spy in spies.items():
        monkeypatch.setattr(networkx_backend, name, spy)
        getattr(nx, name).__name__ = name
    for group in ("max_min_funcs", "flow_value_funcs", "interface_funcs", "all_funcs"):
        ours = {
            getattr(nx, each.__name__) if each.__name__ in spies else each
            for each in getattr(test_maxflow, group)
        }
        monkeypatch.setattr(test_maxflow, group, ours)
    yield
    assert any(spy.called for spy in spies.values())


@pytest.mark.usefixtures("through_our_maximum_flow")
class TestNetworkxMaximumFlow(
    test_maxflow.TestMaxflowMinCutCommon,
    test_maxflow.TestMaxFlowMinCutInterface,
    test_maxflow.TestCutoff,
    test_maxflow_large_graph.TestMaxflowLargeGraph,
):
    pass


for name in MAXIMUM_FLOW_EXCLUDED:
    setattr(TestNetworkxMaximumFlow, name, None)
