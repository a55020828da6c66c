"""The fast network methods: real data, large numbers, warm starts and maximum flow."""

import networkx as nx
import numpy as np
import pytest

import mwcc
from mwcc.engine import Limits
from mwcc.network.cancel_tighten.scaling import strategy as ct_fast
from mwcc.network.simplex import method as ps
from mwcc.study.families import grid_network, random_network, transport_network

from .. import variants
from ..oracles import assert_certificate, assert_feasible, networkx_answer

fast = pytest.mark.parametrize("method", ["ct", "ps"])


def changed(network, **parts):
    names = ("tail", "head", "cost", "capacity", "lower", "supply")
    return mwcc.Network(**{name: getattr(network, name) for name in names} | parts)


@fast
@pytest.mark.parametrize(
    "network",
    [random_network(300, 2000), grid_network(15, 15), transport_network(30, 40)],
    ids=repr,
)
def test_real_data(method, network):
    rng = np.random.default_rng(0)
    arcs = network.shape[1]
    real = changed(
        network,
        cost=network.cost * rng.uniform(0.5, 1.5, arcs),
        capacity=network.capacity * rng.uniform(1, 1.5, arcs) * np.pi,
        supply=network.supply * np.pi,
    )
    result = mwcc.solve(real, method)
    assert result.objective == pytest.approx(mwcc.solve(real.to_lp(), "lfa").objective, rel=1e-11)
    assert result.trace.objective[-1] == pytest.approx(result.objective, rel=1e-9)
    assert mwcc.verify(real, result)


@fast
def test_costs_at_the_edge_of_the_range(method, monkeypatch):
    """Scaling by n + 1 would overflow, and the small parts of the costs decide the optimum."""
    monkeypatch.setattr(ct_fast, "FEW_CYCLES", -1)
    for seed in range(5):
        network = random_network(60, 400, seed=seed)
        rng = np.random.default_rng(seed)
        coarse, fine = rng.integers(0, 3, 400), rng.integers(0, 3, 400)
        best = mwcc.solve(changed(network, cost=coarse * 10**9 + fine), "mmcc", backend="howard")
        result = mwcc.solve(changed(network, cost=coarse * 2**53 + fine), method)
        assert result.objective == int(coarse @ best.x) * 2**53 + int(fine @ best.x)


@fast
@pytest.mark.parametrize("part", ["cost", "capacity", "supply"])
@pytest.mark.parametrize("unit", [1, 0.37])
def test_a_warm_start_saves_most_of_the_work(method, part, unit):
    network = random_network(400, 3000)
    network = changed(network, cost=network.cost * unit)
    earlier = mwcc.solve(network, method)
    assert mwcc.solve(network, "ct", start=earlier).iterations == 0
    values = getattr(network, part).copy()
    busiest = np.argsort(earlier.x)[-3:]
    if part == "supply":
        values[[values.argmax(), values.argmin()]] += [-2, 2]
    else:
        values[busiest] += 5 if part == "cost" else -1
    cold, warm = (
        mwcc.solve(changed(network, **{part: values}), method, start=s) for s in (None, earlier)
    )
    assert (warm.status, warm.objective) == ("optimal", pytest.approx(cold.objective, rel=1e-12))
    assert 3 * warm.iterations < cold.iterations


def test_short_batches_and_renumbering_change_no_answer(monkeypatch):
    network = grid_network(20, 20)
    expected = mwcc.solve(network, "mmcc", backend="howard").objective
    for name, value in [("SMALLEST_SLICE", 500), ("BATCH_WORK", 1500), ("RENUMBER_EVERY", 0)]:
        monkeypatch.setattr(ps, name, value)
    monkeypatch.setattr(ct_fast, "WORK", 100)
    monkeypatch.setattr(ct_fast, "SMALLEST_PIECE", 100)
    for method in ("ps", "ct"):
        result = mwcc.solve(network, method)
        assert result.objective == expected and len(result.trace) > 12


def test_simplex_stopped_on_its_artificial_arcs_still_gives_a_feasible_flow():
    network = grid_network(20, 20)
    result = mwcc.solve(network, "ps", time_limit=0)
    assert result.status == "limit" and mwcc.verify(network, result).feasible


def test_global_tightening_alone_changes_no_answer(monkeypatch):
    monkeypatch.setattr(ct_fast, "NODE_WORK", 0)
    monkeypatch.setattr(ct_fast, "MOST_PATIENCE", 0)
    monkeypatch.setattr(ct_fast, "SMALLEST_PIECE", 0)
    for seed in range(30):
        network = [random_network(40, 200, seed=seed), grid_network(3, 30, seed=seed)][seed % 2]
        steps = []
        result = mwcc.solve(network, "ct", callback=steps.append)
        assert (result.status, result.objective) == networkx_answer(network)
        for step in steps:
            assert_feasible(network, step.x)
            assert step.objective == pytest.approx(network.cost @ step.x)


def test_long_paths_do_not_take_quadratic_work(monkeypatch):
    def work(length):
        network, limits = grid_network(2, length), Limits()
        monkeypatch.setattr("mwcc.solving.arguments.Limits", lambda *_: limits)
        assert mwcc.solve(network, "ct").status == "optimal"
        return limits.work

    assert work(8000) < 8 * work(2000)


def test_simplex_starts_again_where_artificial_arcs_drag_on(monkeypatch):
    network = grid_network(100, 100)
    result = mwcc.solve(network, "ps")
    monkeypatch.setattr(ps, "TRIAL", 10**9)
    stubborn = mwcc.solve(network, "ps")
    assert result.objective == stubborn.objective and result.iterations < stubborn.iterations


@variants.each(variants.NETWORK)
@pytest.mark.parametrize("unit", [1, 0.3])
def test_maximum_flow_and_minimum_cut(variant, unit):
    for seed in range(4):
        graph = nx.gnp_random_graph(12, 0.3, seed=seed, directed=True)
        capacity = np.random.default_rng(seed).integers(0, 9, len(graph.edges)) * unit
        nx.set_edge_attributes(graph, dict(zip(graph.edges, capacity, strict=True)), "capacity")
        tail, head = np.array(graph.edges).T
        network = mwcc.Network.max_flow(tail, head, capacity, 0, 11)
        result = mwcc.solve(network, **variant)
        assert_certificate(network, result)
        assert result.objective == pytest.approx(nx.maximum_flow_value(graph, 0, 11))
        assert 0 in result.cut and 11 not in result.cut
        crossing = np.isin(tail, result.cut) & ~np.isin(head, result.cut)
        assert capacity[crossing].sum() == pytest.approx(result.objective)
