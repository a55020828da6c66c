"""Maximum flows and minimum cuts, against networkx's own."""

import random
from fractions import Fraction

import networkx as nx
import pytest

from mwcc import InputError
from mwcc.interop import networkx as ours
from mwcc.interop import networkx_backend


def seeded(seed, unit):
    rng = random.Random(seed)
    graph = nx.gnm_random_graph(8, rng.randrange(25), seed, directed=seed % 2 == 0)
    graph.add_edge(3, 3)
    for *_, attributes in graph.edges(data=True):
        if rng.random() < 0.8:
            attributes["capacity"] = rng.randrange(-1, 9) * unit
    return graph


@pytest.mark.parametrize("unit", [1, 2**54 + 1, Fraction(1, 7), Fraction(1, 10**12)])
def test_flows_and_cuts_agree_with_networkx(unit):
    exact = isinstance(unit, int)
    for seed in range(40):
        graph = seeded(seed, unit)
        try:
            value, sides = nx.minimum_cut(graph, 0, 7)
        except nx.NetworkXUnbounded:
            with pytest.raises(nx.NetworkXUnbounded):
                ours.maximum_flow(graph, 0, 7)
            continue
        if not exact:
            graph = seeded(seed, float(unit))
        expected = value if exact else pytest.approx(float(value), rel=1e-12, abs=0)
        found, (near, far) = ours.minimum_cut(graph, 0, 7)
        crossing = nx.edge_boundary(graph, near, far, data="capacity")
        assert found == expected and sum(max(room, 0) for *_, room in crossing) == expected
        assert 0 in near and 7 in far and (not exact or (near, far) == sides)

        found, flow = ours.maximum_flow(graph, 0, 7)
        sent = dict.fromkeys(graph, 0) | {0: -found, 7: found}
        for u, v, room in graph.to_directed().edges(data="capacity", default=float("inf")):
            assert 0 <= flow[u][v] <= max(room, 0) and not (flow[u][v] and flow[v].get(u))
            sent[u] += flow[u][v]
            sent[v] -= flow[u][v]
        assert found == expected
        assert max(map(abs, sent.values())) <= (0 if exact else 1e-9 * unit)


def path():
    return nx.DiGraph([(0, 1, {"capacity": 5}), (1, 2, {"capacity": 3})])


def test_a_cutoff_stops_a_flow_but_not_a_cut():
    keywords = {"flow_func": nx.flow.dinitz, "cutoff": 2}
    assert ours.maximum_flow(path(), 0, 2, **keywords) == (2, {0: {1: 2}, 1: {2: 2}, 2: {}})
    assert ours.minimum_cut(path(), 0, 2, **keywords) == (3, ({0, 1}, {2}))


def test_a_residual_network_is_given_the_flow():
    residual = nx.flow.build_residual_network(path(), "capacity")
    ours.maximum_flow_value(path(), 0, 2, flow_func=nx.flow.dinitz, residual=residual)
    assert residual.graph["flow_value"] == residual[0][1]["flow"] == -residual[1][0]["flow"] == 3


def test_what_cannot_be_used_is_named():
    with pytest.raises(TypeError, match="two_phase"):
        ours.maximum_flow(path(), 0, 2, flow_func=nx.flow.dinitz, two_phase=True)
    with pytest.raises(NotImplementedError, match="of your own"):
        ours.maximum_flow(path(), 0, 2, flow_func=print)
    with pytest.raises(InputError, match=r"capacity of edge \(0, 1\) is 'wide'"):
        ours.maximum_flow(nx.Graph([(0, 1, {"capacity": "wide"})]), 0, 1)
    with pytest.raises(InputError, match="out of range"):
        ours.maximum_flow(nx.Graph([(0, 1, {"capacity": 2**70})]), 0, 1)


def test_by_priority_networkx_keeps_the_calls_that_name_an_algorithm(monkeypatch):
    monkeypatch.setattr(networkx_backend, "maximum_flow_value", lambda *_, **__: "ours")
    monkeypatch.setattr(nx.config.backend_priority, "algos", ["mwcc"])
    assert nx.maximum_flow_value(path(), 0, 2) == "ours"
    assert nx.maximum_flow_value(path(), 0, 2, flow_func=nx.flow.dinitz) == 3
