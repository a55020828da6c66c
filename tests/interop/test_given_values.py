"""The forms in which users hand over numbers: NumPy scalars, functions, padding and repeats."""

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import mwcc
from mwcc.interop import networkx as ours
from mwcc.interop.pot import emd, emd2


def paths(kind, capacities):
    graph = kind()
    for middle, capacity in enumerate(capacities):
        nx.add_path(graph, ["s", middle, "t"], capacity=capacity, weight=capacity)
    return graph


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.Graph])
@pytest.mark.parametrize(
    "each",
    [np.int8(100), np.uint8(200), np.int32(10**9), np.uint64(7), np.float16(60000), np.True_],
)
def test_sums_of_numpy_numbers_do_not_wrap(kind, each):
    graph, total = paths(kind, [each] * 5), 5 * int(each)
    value, flow = ours.maximum_flow(graph, "s", "t")
    assert value == sum(flow["s"].values()) == ours.minimum_cut(graph, "s", "t")[0] == total
    assert sum(nx.max_flow_min_cost(graph, "s", "t", backend="mwcc")["s"].values()) == total
    cut_off = ours.maximum_flow_value(graph, "s", "t", flow_func=nx.flow.dinitz, cutoff=each)
    assert cut_off == int(each)


def lanes(u, v, attributes):
    return attributes.get("lanes")


def roads(kind=nx.DiGraph):
    edges = [("s", "a", {"lanes": 3}), ("a", "t", {"lanes": 5}), ("s", "t", {})]
    return kind(edges)


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.Graph])
def test_a_function_gives_the_capacities_of_a_maximum_flow(kind):
    graph = roads(kind)
    assert ours.minimum_cut(graph, "s", "t", lanes) == (3, ({"s"}, {"a", "t"}))
    assert nx.maximum_flow_value(graph, "s", "t", lanes, backend="mwcc") == 3
    assert nx.max_flow_min_cost(graph, "s", "t", lanes, backend="mwcc")["s"] == {"a": 3, "t": 0}


def test_a_function_sees_an_undirected_edge_one_way_round_and_no_loop():
    graph = nx.Graph([(1, 3), (3, 3)])
    assert ours.maximum_flow_value(graph, 3, 1, lambda u, v, _: 8 / (v - u)) == 4


def test_functions_give_weights_too():
    graph = roads(nx.MultiDiGraph)
    graph.add_nodes_from([("s", {"demand": -2}), ("t", {"demand": 2})])
    given = {"capacity": lanes, "weight": lambda u, v, _: 7}
    assert nx.min_cost_flow_cost(graph, **given, backend="mwcc") == 28
    assert mwcc.solve(ours.from_networkx(graph, **given)).objective == 28
    assert ours.min_mean_cycle(nx.cycle_graph(3, nx.DiGraph), lambda u, v, _: 2 * u).mean == 2
    with pytest.raises(mwcc.InputError, match=r"weight of edge \('s', 't', 0\) is None"):
        ours.from_networkx(graph, weight=lanes)
    with pytest.raises(mwcc.InputError, match="needs a name"):
        ours.from_networkx(graph, demand=len)


@pytest.mark.parametrize("form", [np.array, np.float32, sparse.csr_array])
@pytest.mark.parametrize("padding", [np.nan, -np.inf, np.inf])
def test_the_costs_of_weightless_points_are_not_read(form, padding):
    cost = form(np.array([[1, 4, padding], [3, 2, padding], [padding] * 3]))
    weights = np.array([0.5, 0.5, 0])
    plan, log = emd(weights, weights, cost, log=True)
    assert log["cost"] == 1.5 and plan.sum() == 1 and np.isfinite([log["u"], log["v"]]).all()
    assert emd2(weights, np.array([[0.5, 1], [0.5, 0], [0, 0]]), cost) == [1.5, 2]


def test_a_nan_between_points_with_weight_is_refused_at_its_place():
    with pytest.raises(mwcc.InputError, match=r"cost\[1, 1\] is nan"):
        emd2([0, 1], [0.5, 0.5], np.array([[np.nan, 1], [1, np.nan]]))


def test_a_repeated_sparse_pair_is_two_arcs():
    costs, columns = np.int8([100, 120, 100, 120, 110, 0]), [0, 1, 0, 0, 1, 1]
    by_rows = sparse.csr_array((costs, columns, [0, 3, 6]), shape=(2, 2))
    for cost in (by_rows, by_rows.tocoo()):
        plan, log = emd([], [], cost, log=True)
        assert log["cost"] == emd2([], [], cost) == 50 and cost.nnz == 6
        assert plan.toarray().tolist() == [[0.5, 0], [0, 0.5]]
