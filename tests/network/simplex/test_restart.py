"""A solve from an earlier optimum agrees with HiGHS after any change, and saves pivots."""

import pickle

import numpy as np
import pytest
from scipy.optimize import milp

import mwcc

STATUSES = {0: "optimal", 2: "infeasible", 3: "unbounded"}
KINDS = ["costs", "capacities", "lower bounds", "supplies", "arcs"]


def drawn(random, nodes, arcs, unit):
    """It is feasible. Its amounts and costs are multiples of `unit`."""
    tail, head = random.integers(nodes, size=(2, arcs))
    x = random.integers(6, size=arcs) * (random.random(arcs) < 0.4)
    supply = np.bincount(tail, x, nodes) - np.bincount(head, x, nodes)
    capacity = np.where(random.random(arcs) < 0.2, np.inf, x + random.integers(4, size=arcs))
    cost = random.integers(np.where(np.isinf(capacity), 0, -20), 100)
    return mwcc.Network(tail, head, cost * unit, capacity=capacity * unit, supply=supply * unit)


def changed(random, network, kind, share, unit):
    nodes, arcs = network.shape
    steps = random.integers(-2, 3, arcs) * (random.random(arcs) < share) * unit
    if kind == "costs":
        return network.replace(cost=network.cost + steps)
    if kind == "capacities":
        return network.replace(capacity=np.maximum(network.capacity + steps, network.lower))
    if kind == "lower bounds":
        lower = np.where(steps < -unit, -np.inf, steps)
        return network.replace(lower=np.minimum(lower, network.capacity))
    if kind == "supplies":
        moved = random.integers(2, size=nodes) * (random.random(nodes) < share) * unit
        return network.replace(supply=network.supply + moved - random.permutation(moved))
    return network.replace(head=np.where(steps, random.permutation(network.head), network.head))


def assert_right(network, result):
    lp = network.to_lp()
    rows, bounds = (lp.A, lp.row_lower, lp.row_upper), (lp.lower, lp.upper)
    peer = milp(lp.c, constraints=rows, bounds=bounds, options={"presolve": False})
    assert result.status == STATUSES[peer.status] and mwcc.verify(network, result)
    if peer.status == 0:
        assert result.objective == pytest.approx(peer.fun, rel=1e-9, abs=1e-9)


def without_tree(result):
    return mwcc.Result(status=result.status, x=result.x, duals=result.duals)


@pytest.mark.parametrize("unit", [1, 0.1, 1 / 3])
def test_a_series_of_changes(unit, seeds=range(25)):
    for seed in seeds:
        random = np.random.default_rng(seed)
        nodes = random.integers(2, 30)
        network = drawn(random, nodes, 5 * nodes, unit)
        earlier = mwcc.solve(network)
        for _ in range(5):
            new = network
            for kind in random.choice(KINDS, random.integers(1, 3)):
                new = changed(random, new, kind, random.choice([0.05, 0.5]), unit)
            result = mwcc.solve(new, start=earlier if seed % 3 else without_tree(earlier))
            assert_right(new, result)
            if result.status == "optimal":
                network, earlier = new, result


@pytest.mark.parametrize("unit", [1, 1 / 3])
def test_changes_of_a_transport_problem(unit, seeds=range(4)):
    for seed in seeds:
        random = np.random.default_rng(seed)
        size = random.choice([5, 110])
        masses = random.multinomial(20 * size, np.full(size, 1 / size), 2) + 2
        network = mwcc.Network.transport(*masses * unit, random.integers(50, size=(size, size)))
        earlier = mwcc.solve(network)
        moved = random.integers(2, size=size) * unit
        for new in (
            changed(random, network, "costs", 0.5, unit),
            network.replace(capacity=random.integers(seed % 2, 30, size**2) * unit),
            network.replace(supply=network.supply + np.append(moved, -random.permutation(moved))),
        ):
            assert_right(new, mwcc.solve(new, start=earlier if seed % 3 else without_tree(earlier)))


@pytest.fixture(scope="module", params=[1, 1 / 3])
def solved(request):
    """Large enough for the race."""
    network = drawn(np.random.default_rng(0), 1000, 9000, request.param)
    return network, mwcc.solve(network, "ps"), request.param


@pytest.mark.parametrize("kind", ["costs", "capacities", "supplies"])
def test_a_small_change_takes_few_pivots(solved, kind):
    network, earlier, unit = solved
    new = changed(np.random.default_rng(0), network, kind, 0.02, unit)
    cold = mwcc.solve(new, "ps")
    copy = pickle.loads(pickle.dumps(earlier))
    results = [mwcc.solve(new, start=each) for each in (earlier, copy, without_tree(earlier))]
    for result in results:
        assert result.objective == pytest.approx(cold.objective, rel=1e-12)
        assert result.method == "ps" and result.iterations < cold.iterations / 4
    assert np.array_equal(results[0].x, results[1].x)


def test_the_same_network_takes_no_pivot():
    network = drawn(np.random.default_rng(0), 300, 2000, 1)
    assert mwcc.solve(network, start=mwcc.solve(network)).iterations == 0


def test_a_useless_start_is_dropped(solved):
    _, earlier, unit = solved
    other = drawn(np.random.default_rng(1), 1000, 9000, unit)
    warm, cold = mwcc.solve(other, start=earlier), mwcc.solve(other)
    assert (warm.method, warm.iterations) == (cold.method, cold.iterations)
    assert np.array_equal(warm.x, cold.x)


def test_the_race_takes_over_from_the_head_start(solved, monkeypatch):
    network, earlier, unit = solved
    monkeypatch.setattr("mwcc.network.race.HEAD_START", 0)
    new = changed(np.random.default_rng(0), network, "costs", 1.0, unit)
    assert_right(new, mwcc.solve(new, start=earlier))


def test_watched_steps_stay_feasible(solved):
    network, earlier, unit = solved
    new = changed(np.random.default_rng(0), network, "supplies", 0.1, unit)
    result = mwcc.solve(new, "ps", start=earlier, iteration_limit=3)
    assert result.status == "limit"
    assert np.allclose(new.activities(result.x), new.supply)
