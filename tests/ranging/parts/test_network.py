"""Flows as paths and cycles."""

import numpy as np
import pytest

import mwcc

from ...corpus import ROOT
from ...problems import random_network
from ...test_imports import loaded_by


def assert_splits(network, x, start=None):
    parts = mwcc.decompose(network, x, start)
    whole = x if start is None else x - start
    size = np.abs(x if start is None else np.append(x, start)).max(initial=0)
    excess, total = network.activities(whole), np.zeros(len(x), whole.dtype)
    for part in parts:
        nodes, arcs, rises = part.nodes.tolist(), part.columns, part.change > 0
        assert len(set(nodes)) == len(nodes)  # so it is elementary
        walk = nodes if part.kind == "path" else [*nodes, nodes[0]]
        assert np.where(rises, network.tail[arcs], network.head[arcs]).tolist() == walk[:-1]
        assert np.where(rises, network.head[arcs], network.tail[arcs]).tolist() == walk[1:]
        assert (np.abs(part.change) == part.amount).all() and part.amount > 1e-11 * size
        assert (np.sign(part.change) == np.sign(whole[arcs])).all()
        assert part.cost == pytest.approx(network.cost[arcs] @ part.change)
        if part.kind == "path":
            assert excess[nodes[0]] > 0 > excess[nodes[-1]]
        total[arcs] += part.change
    assert np.abs(total - whole).max(initial=0) <= 1e-13 * size
    assert len(parts) <= np.count_nonzero(whole) + np.count_nonzero(excess)
    kinds = [part.kind for part in parts]
    assert kinds == sorted(kinds, reverse=True)
    return parts


@pytest.mark.parametrize("seed", range(100))
def test_random_flows(seed):
    network, rng = random_network(seed, 25), np.random.default_rng(seed)
    arcs = len(network.cost)
    assert_splits(network, rng.integers(-3, 9, arcs), rng.integers(0, 3, arcs))
    assert_splits(network, rng.integers(-3, 9, arcs) / 10, rng.integers(0, 3, arcs) / 10)
    x, start = (mwcc.solve(each).x for each in (network, network.replace(cost=rng.random(arcs))))
    if x is not None and start is not None:
        assert_splits(network, x)
        assert all(part.kind == "cycle" for part in assert_splits(network, x, start))


@pytest.mark.parametrize("unit", [1, 0.1, np.pi * 1e-9])
def test_paths_carry_the_supplies(unit):
    whole = mwcc.families.random_network(300, 2400)
    network = whole.replace(supply=whole.supply * unit, capacity=whole.capacity * unit)
    sent = np.zeros(300)
    for part in assert_splits(network, mwcc.solve(network).x):
        assert part.amount > 0.99 * unit
        if part.kind == "path":
            sent[part.nodes[[0, -1]]] += part.amount, -part.amount
    assert sent == pytest.approx(network.supply, abs=1e-9 * unit)


@pytest.mark.parametrize("seed", [1, 3])
def test_two_real_flows_differ_by_no_dust(seed):
    whole, unit = mwcc.families.random_network(3000, 24_000, seed=seed), np.pi * 10.0 ** (seed - 4)
    network = whole.replace(supply=whole.supply * unit, capacity=whole.capacity * unit)
    other = network.replace(cost=np.random.default_rng(seed).random(24_000))
    parts = mwcc.decompose(network, mwcc.solve(network), mwcc.solve(other))
    assert min(part.amount for part in parts) > 0.99 * unit


def test_more_cycles_than_one_batch_holds():
    rng = np.random.default_rng(0)
    network = mwcc.Network(np.tile(np.arange(1000), 2), np.tile(np.roll(range(1000), -1), 2), 1)
    first = rng.integers(1, 10**6, 1000)
    assert len(assert_splits(network, np.append(first, 10**6 - first))) > 900


def test_large_integers_stay_exact():
    amount = 2**62 + 1
    network = mwcc.Network([0, 1], [1, 2], 2**62 + 3)
    (path,) = mwcc.decompose(network, [amount, amount])
    assert path.change.tolist() == [amount, amount] and path.cost == amount * (2**63 + 6)
    with pytest.raises(mwcc.InputError, match=r"arc 0->1 .* 64 bits"):
        mwcc.decompose(network, [amount, 0], [-amount, 0])
    with pytest.raises(mwcc.InputError, match=r"node 1 .* 64 bits"):
        mwcc.decompose(network, [amount, -amount])


def test_a_small_flow_shares_an_arc_with_a_huge_one():
    supply = [1e12, 0.001, 0, 0, -1e12, -0.001]
    network = mwcc.Network([0, 1, 2, 3, 3], [2, 2, 3, 4, 5], 1, supply=supply)
    parts = mwcc.decompose(network, [1e12, 0.001, 1e12 + 0.001, 1e12, 0.001])
    assert [part.nodes.tolist() for part in parts] == [[1, 2, 3, 5], [0, 2, 3, 4]]


def test_a_dense_transport_has_one_path_for_each_pair():
    rng = np.random.default_rng(0)
    network = mwcc.Network.transport(1 / 30, 1 / 70, rng.random((30, 70)))
    result = mwcc.solve(network)
    assert len(assert_splits(network, result.x)) == np.count_nonzero(result.plan > 1e-12)


def test_the_routes_of_a_maximum_flow_begin_at_its_source():
    network = mwcc.Network.max_flow([2, 2, 0, 1, 0], [0, 1, 3, 3, 1], [3, 1, 1, 5, 9], 2, 3)
    parts = assert_splits(network, mwcc.solve(network).x)
    assert {(part.nodes[0], part.nodes[-1]) for part in parts} == {(2, 3)}
    assert sum(part.amount for part in parts) == 4


def test_a_best_effort_has_paths_for_what_it_ships():
    network = mwcc.Network([0, 1], [1, 2], 2, [9, 3], supply=[5, 0, -5], node_names=list("abc"))
    (path,) = mwcc.decompose(network, mwcc.solve(network, best_effort=True))
    assert str(path) == "path of 3, cost 12: a -> b -> c"


def test_backward_arcs_and_long_paths_print_readably():
    (cycle,) = mwcc.decompose(mwcc.Network([0, 0], [1, 1], [1, 5]), [2, 0], [0, 2])
    assert repr(cycle) == "<cycle of 2, cost -8: 0 -> 1 <- 0>"
    (path,) = mwcc.decompose(mwcc.Network(range(99), range(1, 100), 1), 1)
    assert repr(path).endswith("-> 10 ... -> 99>") and "-> 50 " in str(path)


def test_neither_scipy_nor_highs_is_imported(monkeypatch):
    monkeypatch.chdir(ROOT)
    loaded = loaded_by("print(mwcc.decompose(mwcc.Network([0], [1], 1), [0.5]))")
    assert "mwcc.ranging.parts.network" in loaded and not loaded & {"scipy", "highspy"}
