"""`ps` on a working set, against independent solvers and the same method on all arcs."""

import numpy as np
import ot
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

import mwcc
from mwcc.network.dense import method
from mwcc.network.dense.density import is_dense

ROWS, COLUMNS = 130, 170


@pytest.fixture
def on_working_set(monkeypatch):
    """Fails a solve that has to go on with all arcs."""
    monkeypatch.setattr(method.on_all_arcs, "build", lambda *_: pytest.fail("it took all arcs"))


def costs(kind, random, shape=(ROWS, COLUMNS)):
    along = [np.linspace(0, 1, size) for size in shape]
    return {
        "plane": lambda: cdist(random.random((shape[0], 2)), 1 + random.random((shape[1], 2))),
        "line": lambda: np.abs(along[0][:, None] - along[1]),
        "ties": lambda: random.integers(0, 3, shape),
        "decimals": lambda: random.random(shape).round(2),
    }[kind]()


def weights(kind, random, size):
    amounts = {
        "equal": np.ones(size),
        "some zero": random.random(size) * (np.arange(size) % 3 < 2),
        "bell": np.exp(-60 * (np.linspace(-1, 1, size) - 0.4 * random.random()) ** 2),
        "wild": np.exp(random.normal(0, 6, size)),
    }[kind]
    return amounts / amounts.sum()


def problem(seed=0):
    random = np.random.default_rng(seed)
    supply, demand = (weights("some zero", random, size) for size in (ROWS, COLUMNS))
    return supply, demand, costs("plane", random)


def complete_digraph(seed, unit=1, capacity=None, nodes=90):
    random = np.random.default_rng(seed)
    tail, head = random.permutation(np.indices((nodes, nodes)).reshape(2, -1), axis=1)
    supply = random.integers(0, 40, nodes)
    supply = (supply - random.permutation(supply)) * unit
    cost = random.integers(0, 1000, len(tail)) * unit
    bounds = np.inf if capacity is None else random.integers(0, capacity, len(tail)) * unit
    return mwcc.Network(tail, head, cost, bounds, 0, supply)


@pytest.mark.parametrize("mass", ["equal", "some zero", "bell", "wild"])
@pytest.mark.parametrize("kind", ["plane", "line", "ties", "decimals"])
def test_transport_matches_pot(kind, mass, request):
    if (kind, mass) != ("ties", "bell"):  # that optimum is zero, so even the tails' dust counts
        request.getfixturevalue("on_working_set")
    random = np.random.default_rng(1)
    for shape in [(ROWS, COLUMNS), (9, 14), (400, 30), (1, 5)]:
        supply, demand = (weights(mass, random, size) for size in shape)
        cost = costs(kind, random, shape)
        result = mwcc.solve(mwcc.Network.transport(supply, demand, cost))
        assert result.objective == pytest.approx(ot.emd2(supply, demand, cost * 1.0), rel=1e-9)


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("kind", ["plane", "ties"])
def test_assignment_matches_scipy_on_few_arcs(kind, maximize, on_working_set):
    cost = costs(kind, np.random.default_rng(2), (300, 300))
    result = mwcc.solve(mwcc.Network.transport(1, 1, cost, maximize=maximize))
    assert result.objective == pytest.approx(cost[linear_sum_assignment(cost, maximize)].sum())
    assert set(result.x) == {0, 1}
    assert result.statistics["largest_working_set"] < cost.size / 3
    assert result.trace.objective[-1] == pytest.approx(result.objective)


@pytest.mark.parametrize("penalty", [1e9, 1e30])
def test_huge_unused_costs_take_no_digits(penalty, on_working_set):
    random = np.random.default_rng(3)
    cost = np.where(random.random((99, 99)) < 0.3, penalty, random.random((99, 99)))
    best = cost[linear_sum_assignment(np.minimum(cost, 1000))].sum()
    assert mwcc.solve(mwcc.Network.transport(1, 1, cost)).objective == pytest.approx(best, 1e-12)


def test_a_huge_cost_in_use_is_solved_too():
    cost = np.random.default_rng(4).random((60, 60))
    cost[0] += 1e13
    result = mwcc.solve(mwcc.Network.transport(1, 1, cost))
    assert result.objective == pytest.approx(cost[linear_sum_assignment(cost)].sum(), 1e-12)


@pytest.mark.parametrize("capacity", [None, 3, 30])
@pytest.mark.parametrize("unit", [1, 0.1, np.pi])
def test_any_dense_network_matches_ct(unit, capacity):
    for seed in range(3):
        network = complete_digraph(seed, unit, capacity)
        result = mwcc.solve(network)
        assert result.method == "ps" and "largest_working_set" in result.statistics
        assert result.objective == pytest.approx(mwcc.solve(network, "ct").objective, rel=1e-10)


def test_short_decimals_stay_exact(on_working_set):
    result = mwcc.solve(mwcc.Network.transport([0.3, 0.7], [0.1, 0.9], [[0, 1], [5, 1]]))
    assert result.plan.tolist() == [[0.1, 0.2], [0, 0.7]]


@pytest.mark.parametrize("unit", [1, np.pi])
def test_infeasible_networks_get_their_cut(unit):
    full = complete_digraph(5, unit)
    capacity = np.where(full.tail == full.supply.argmax(), 0, np.inf)
    cut_off = mwcc.Network(full.tail, full.head, full.cost, capacity, 0, full.supply)
    for network in (cut_off, mwcc.Network.transport(unit, unit, problem()[2])):
        result = mwcc.solve(network)
        assert is_dense(network) and result.status == "infeasible" and mwcc.verify(network, result)


def test_a_gaining_cycle_is_unbounded():
    full = complete_digraph(6)
    network = mwcc.Network(full.tail, full.head, full.cost - 100, supply=full.supply)
    assert mwcc.solve(network, "ps").status == "unbounded"


def test_warm_starts_save_pivots(on_working_set):
    supply, demand, cost = problem()
    for network in (mwcc.Network.transport(supply, demand, cost), complete_digraph(7, 1, 9)):
        cold = mwcc.solve(network)
        warm = mwcc.solve(network, start=cold)
        assert warm.objective == pytest.approx(cold.objective)
        assert warm.iterations < cold.iterations / 4
        wild = np.random.default_rng(8).normal(0, 3, network.shape[1])
        assert mwcc.solve(network, start=wild).objective == pytest.approx(cold.objective)


@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"iteration_limit": 5}])
def test_a_stopped_solve_has_a_feasible_flow_and_a_bound(limit):
    for network in (mwcc.Network.transport(*problem()), complete_digraph(9, 1, 5)):
        best, result = mwcc.solve(network), mwcc.solve(network, **limit)
        assert result.status == "limit" and mwcc.verify(network, result).feasible
        assert result.bound <= best.objective < result.objective


def test_a_callback_sees_feasible_flows():
    network, steps = mwcc.Network.transport(*problem()), []
    assert mwcc.solve(network, callback=steps.append).status == "optimal"
    assert steps and all(np.allclose(network.activities(s.x), network.supply) for s in steps)
