"""Push-relabel, which `auto` runs on a maximum flow, against networkx."""

import networkx as nx
import numpy as np
import pytest

import mwcc
from mwcc.engine import Context, Limits, Settings, Solution, Stop
from mwcc.network.max_flow import method

from ... import corpus
from ...benchmarks.max_flow import graph_cut, layered, scattered
from ...oracles import assert_certificate, assert_feasible


def tangle(seed):
    """With loops, parallel arcs, and arcs into the source and out of the sink."""
    rng = np.random.default_rng(seed)
    nodes = int(rng.integers(2, 25))
    tail, head = rng.integers(0, nodes, (2, rng.integers(1, 6 * nodes)))
    return tail, head, rng.integers(0, 9, len(tail)), 0, 1


def networkx_value(tail, head, capacity, source, sink):
    graph = nx.DiGraph()
    graph.add_nodes_from([source, sink])
    for u, v, room in zip(tail.tolist(), head.tolist(), capacity.tolist(), strict=True):
        graph.add_edge(u, v, capacity=room + graph.get_edge_data(u, v, {}).get("capacity", 0))
    return nx.maximum_flow_value(graph, source, sink)


def assert_maximum(network, result, value):
    assert (result.status, result.method) == ("optimal", "push_relabel")
    assert result.objective == pytest.approx(value, rel=1e-12)
    crossing = np.isin(network.tail, result.cut) & ~np.isin(network.head, result.cut)
    assert network.capacity[crossing].sum() == pytest.approx(value, rel=1e-12)
    assert_certificate(network, result)


@pytest.mark.parametrize("unit", [1, 0.1, np.pi])
def test_small_tangles(unit):
    for seed in range(150):
        tail, head, capacity, source, sink = problem = tangle(seed)
        network = mwcc.Network.max_flow(tail, head, capacity * unit, source, sink)
        result = mwcc.solve(network)
        assert_maximum(network, result, unit * networkx_value(*problem))
        assert "handovers" not in result.statistics


@pytest.mark.parametrize("huge", [np.inf, 10**18, 2**40])
@pytest.mark.parametrize("unit", [1, np.pi])
def test_huge_capacities_carry_no_more_than_the_value(huge, unit):
    for seed in range(100):
        tail, head, capacity, source, sink = tangle(seed)
        is_huge = (capacity > 5) & (head != sink)
        value = networkx_value(tail, head, np.where(is_huge, 10**6, capacity), source, sink)
        capacity = np.where(is_huge, huge, capacity * unit)
        network = mwcc.Network.max_flow(tail, head, capacity, source, sink)
        result = mwcc.solve(network)
        assert_maximum(network, result, unit * value)
        assert result.x.max() <= result.objective * (1 + 1e-12)


@pytest.mark.parametrize("work", [1, method.WORK])
def test_larger_shapes_in_pieces_of_any_size(work, monkeypatch):
    monkeypatch.setattr(method, "WORK", work)
    cuts = graph_cut(20, 60, 0.4), graph_cut(20, 100, seeded=True)
    for problem in (*cuts, layered(60, 5), scattered(300, 2000)):
        network = mwcc.Network.max_flow(*problem)
        assert_maximum(network, mwcc.solve(network), networkx_value(*problem))


@pytest.mark.parametrize("worth", [7, 0.1, 1 / 3, 1e-30])
def test_any_worth_of_a_unit(worth):
    problem = layered(8, 5)
    plain = mwcc.Network.max_flow(*problem)
    network = mwcc.Network(
        plain.tail, plain.head, plain.cost * worth, plain.capacity, maximize=True
    )
    result = mwcc.solve(network)
    assert result.x[-1] == networkx_value(*problem) and mwcc.verify(network, result)


def test_a_path_without_a_bound_is_a_ray():
    network = mwcc.Network.max_flow([0, 1, 0], [1, 2, 2], [np.inf, np.inf, 3], 0, 2)
    result = mwcc.solve(network)
    assert result.status == "unbounded" and result.ray.tolist() == [1, 1, 0, 1]


@pytest.mark.parametrize("unit", [1, 0.37])
def test_warm_starts(unit):
    for seed in range(40):
        tail, head, capacity, source, sink = tangle(seed)
        first = mwcc.solve(mwcc.Network.max_flow(tail, head, capacity * unit, source, sink))
        capacity = np.random.default_rng(seed).permutation(capacity)
        network = mwcc.Network.max_flow(tail, head, capacity * unit, source, sink)
        result = mwcc.solve(network, start=first)
        assert_maximum(network, result, unit * networkx_value(tail, head, capacity, source, sink))
        assert mwcc.solve(network, start=result).iterations == 0


def test_a_stop_keeps_what_has_reached_the_sink(monkeypatch):
    network = mwcc.Network.max_flow(*graph_cut(30, 100, 0.4))
    best, values = mwcc.solve(network).objective, []
    for checks in range(0, 12):
        left = iter(range(checks))

        def check(self, left=left):
            if next(left, None) is None:
                raise Stop(mwcc.Status.LIMIT)

        monkeypatch.setattr(Limits, "check", check)
        result = mwcc.solve(network)
        assert_feasible(network, result.x)
        assert result.objective == result.x[-1]
        values.append(result.objective)
    assert values == sorted(values) and any(0 < value < best for value in values)


def test_an_observed_solve_takes_feasible_steps():
    network, steps = mwcc.Network.max_flow(*layered(8, 5)), []
    assert mwcc.solve(network, callback=steps.append).method != "push_relabel" and steps


@corpus.each([entry for entry in corpus.entries("dimacs") if entry.path.suffix == ".max"])
def test_public_networks(entry):
    result = mwcc.solve(entry.read())
    assert entry.matches(result) and result.method == "push_relabel"


def test_a_round_with_costs_on_other_arcs_is_handed_over():
    """Refining real costs can lead to one."""
    problem = layered(8, 5)
    plain, context = mwcc.Network.max_flow(*problem), Context()
    cost = np.r_[np.full(len(plain.cost) - 1, -1), 100]
    network = mwcc.Network(plain.tail, plain.head, cost, plain.capacity, maximize=True)
    strategy = method.build(network, Solution(), Settings(), context)
    while not isinstance(answer := strategy.advance(), Solution):
        pass
    assert cost @ answer.x == (100 - 9) * networkx_value(*problem)
    assert context.statistics["handovers"] == 1
