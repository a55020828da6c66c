"""The networkx backend beside networkx itself, and the functions that networkx lacks."""

import math
import random
from fractions import Fraction

import networkx as nx
import pytest

import mwcc
from mwcc.interop.networkx import from_networkx, min_mean_cycle

pytestmark = pytest.mark.filterwarnings("error")
NODES = ["a", 1, "1", (2, 3), frozenset([4]), 5.5]


def random_graph(seed, kind, unit=1):
    rng, graph = random.Random(seed), kind()
    graph.add_nodes_from(NODES)
    for _ in range(20):
        limit = {"room": rng.randint(0, 9) * unit} if rng.random() < 0.85 else {}
        graph.add_edge(*rng.choices(NODES, k=2), price=rng.randint(-3, 9) * unit, **limit)
    amount = rng.randint(0, 6) * unit
    graph.add_nodes_from([("a", {"need": -amount}), (5.5, {"need": amount})])
    return graph


def amounts(graph, flow):
    for u, v, *key in graph.edges:
        yield u, v, flow[u][v][key[0]] if key else flow[u][v], graph.edges[u, v, *key]


def outcome(function, *arguments, **keywords):
    try:
        return function(*arguments, **keywords)
    except nx.NetworkXException as error:
        return type(error)


@pytest.mark.parametrize("unit", [1, Fraction(1, 7)])
@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
def test_random_graphs_agree_with_networkx(kind, unit):
    seen = set()
    for seed in range(60):
        graph, names = random_graph(seed, kind, unit), ("need", "room", "price")
        theirs = outcome(nx.network_simplex, random_graph(seed, kind), *names)
        ours = outcome(nx.network_simplex, graph, *names, backend="mwcc")
        seen.add(theirs if isinstance(theirs, type) else "optimal")
        if isinstance(theirs, type):
            assert ours is theirs
            continue
        assert ours[0] == pytest.approx(theirs[0] * unit**2)
        cost, unmet = 0, dict(graph.nodes(data="need", default=0))
        for u, v, amount, edge in amounts(graph, ours[1]):
            assert type(amount) is int or unit != 1
            assert 0 <= amount <= edge.get("room", math.inf) + 1e-12
            cost += amount * edge["price"]
            unmet[u] += amount
            unmet[v] -= amount
        assert cost == pytest.approx(ours[0]) and max(map(abs, unmet.values())) < 1e-12
    assert seen == {"optimal", nx.NetworkXUnfeasible, nx.NetworkXUnbounded}


@pytest.mark.parametrize("unit", [1, math.pi])
@pytest.mark.parametrize("kind", [nx.DiGraph, nx.Graph])
def test_max_flow_min_cost_agrees_with_networkx(kind, unit):
    for seed in range(40):
        whole, graph = random_graph(seed, kind), random_graph(seed, kind, unit)
        arguments = "a", 5.5, "room", "price"
        theirs = outcome(nx.max_flow_min_cost, whole, *arguments)
        ours = outcome(nx.max_flow_min_cost, graph, *arguments, backend="mwcc")
        if isinstance(theirs, type):
            assert ours is theirs
        else:
            assert nx.cost_of_flow(graph.to_directed(), ours, "price") == pytest.approx(
                nx.cost_of_flow(whole.to_directed(), theirs, "price") * unit**2
            )


def routes(cheap, dear, amount=5, capacity=3):
    graph = nx.MultiDiGraph()
    graph.add_nodes_from([("s", {"demand": -amount}), ("t", {"demand": amount})])
    graph.add_edge("s", "t", "dear", weight=dear)
    graph.add_edge("s", "t", "cheap", weight=cheap, capacity=capacity)
    return graph


def test_a_changed_attribute_is_seen_without_a_warning():
    graph = routes(1, 2)
    assert nx.min_cost_flow_cost(graph, backend="mwcc") == 7
    graph["s"]["t"]["cheap"]["weight"] = 0
    assert nx.min_cost_flow_cost(graph, backend="mwcc", method="ct") == 4


def test_views_and_closed_edges():
    graph = routes(1, 2)
    graph.add_edge("s", "t", "closed", weight=math.inf, capacity=0)
    view = nx.restricted_view(graph, [], [("s", "t", "cheap")])
    flow = nx.min_cost_flow(view, backend="mwcc")
    assert flow == {"s": {"t": {"dear": 5, "closed": 0}}, "t": {}}


@pytest.mark.parametrize(
    "graph",
    [
        routes(1, 10**30 + 1),
        routes(3, 2**62 + 1),
        routes(1, 2, capacity=10**30),
        routes(1, 2, amount=2**55 + 3, capacity=2**55 + 1),
        routes(1, 2, amount=2**70, capacity=2**69),
    ],
)
def test_huge_integers_stay_exact(graph):
    assert nx.network_simplex(graph, backend="mwcc") == nx.network_simplex(graph)


def test_huge_integers_keep_networkx_exceptions():
    graph = routes(1, 10**30)
    graph.add_edge("t", "s", weight=-(10**31))
    assert outcome(nx.min_cost_flow, graph, backend="mwcc") is nx.NetworkXUnbounded
    graph.remove_edge("s", "t", "dear")
    assert outcome(nx.min_cost_flow, graph, backend="mwcc") is nx.NetworkXUnfeasible


def test_integers_that_floats_would_spoil_are_refused():
    graph = routes(1, 2, amount=10**30 + 1)
    with pytest.raises(mwcc.InputError, match="too large to be solved exactly"):
        nx.min_cost_flow(graph, backend="mwcc")
    with pytest.raises(mwcc.InputError, match="would be rounded"):
        from_networkx(graph)


@pytest.mark.parametrize("value", [math.nan, None, "heavy", 1j, [1, 2]])
@pytest.mark.parametrize("name", ["weight", "capacity", "demand"])
def test_a_refusal_names_the_edge_or_node(name, value):
    graph = routes(1, 2)
    place = "t" if name == "demand" else ("s", "t", "cheap")
    (graph.nodes if name == "demand" else graph.edges)[place][name] = value
    for function in (lambda graph: nx.min_cost_flow(graph, backend="mwcc"), from_networkx):
        with pytest.raises(mwcc.InputError) as refusal:
            function(graph)
        assert f"the {name} of" in str(refusal.value) and repr(place) in str(refusal.value)


def test_a_bad_length_or_lower_bound_names_its_edge():
    graph = routes(1, 2)
    graph["s"]["t"]["cheap"].update(time=0, lower=4)
    for function in (lambda graph: min_mean_cycle(graph, length="time"), from_networkx):
        with pytest.raises(mwcc.InputError, match="'s', 't', 'cheap'"):
            function(graph)


@pytest.mark.parametrize(
    "graph", [routes(1, 2, amount=10**30 + 1), routes(1, 10**200), routes(1, 2, capacity=math.nan)]
)
def test_under_priority_networkx_takes_over_what_is_refused(graph, monkeypatch):
    functions = nx.network_simplex, nx.min_cost_flow, nx.min_cost_flow_cost
    expected = [function(graph) for function in functions]
    with pytest.raises(mwcc.InputError):
        nx.min_cost_flow(graph, backend="mwcc")
    monkeypatch.setattr(nx.config.backend_priority, "algos", ["mwcc"])
    assert [function(graph) for function in functions] == expected
    with pytest.raises(mwcc.InputError, match="method"):
        nx.min_cost_flow(routes(1, 2), method="fastest")


def test_from_networkx_keeps_order_names_and_lower_bounds():
    graph = routes(1, 2)
    graph["s"]["t"]["dear"]["least"] = 4
    network = from_networkx(graph, lower="least")
    assert network.node_names == ("s", "t")
    assert mwcc.solve(network).x.tolist() == [4, 1]


@pytest.mark.parametrize("seed", range(10))
def test_min_mean_cycle_is_a_cycle_that_its_potentials_prove(seed):
    graph = random_graph(seed, nx.MultiDiGraph)
    graph.add_node("alone")
    for number, edge in enumerate(graph.edges.values()):
        edge["time"] = 1 + number % 3
    cycle = min_mean_cycle(graph, "price", length="time")
    edges, potentials = cycle.edges, cycle.potentials
    assert [edge[1] for edge in edges] == [edge[0] for edge in edges[1:] + edges[:1]]
    price, time = (sum(graph.edges[edge][name] for edge in edges) for name in ("price", "time"))
    assert cycle.mean == price / time and potentials.keys() == set(graph)
    for u, v, edge in graph.edges(data=True):
        assert edge["price"] - potentials[u] + potentials[v] >= cycle.mean * edge["time"] - 1e-9


def test_min_mean_cycle_of_graphs_without_one():
    assert min_mean_cycle(nx.path_graph(3, nx.DiGraph)) is None
    assert min_mean_cycle(nx.DiGraph()) is None
    assert outcome(min_mean_cycle, nx.path_graph(3)) is nx.NetworkXNotImplemented
