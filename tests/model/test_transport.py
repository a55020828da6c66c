"""`Network.transport`, and the shortcuts that the checker takes on such networks."""

import pickle
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

import mwcc
from mwcc.model import check_certificate
from mwcc.model.check import certificate

COST = np.array([[1, 4, 6], [5, 0, 2]])
SUPPLY, DEMAND = [3, 4], [2, 2, 3]


def test_it_is_the_network_of_all_pairs():
    network = pickle.loads(pickle.dumps(mwcc.Network.transport(SUPPLY, DEMAND, COST.T.copy().T)))
    assert network.tail.tolist() == [0, 0, 0, 1, 1, 1] and network.head.tolist() == [2, 3, 4] * 2
    assert network.cost.tolist() == COST.ravel().tolist()
    assert network.supply.tolist() == [3, 4, -2, -2, -3]
    assert network.capacity.tolist() == [np.inf] * 6 and network.lower.tolist() == [0] * 6
    for method in ("auto", "ct", "mmcc", "dmcf", "lfa"):
        assert mwcc.solve(network, method).objective == pytest.approx(12)


@pytest.mark.parametrize("maximize", [False, True])
def test_the_potentials_prove_the_plan(maximize):
    result = mwcc.solve(mwcc.Network.transport(SUPPLY, DEMAND, COST, maximize=maximize))
    u, v = result.potentials
    assert (result.reduced_costs.reshape(2, 3) == COST - u[:, None] - v).all()
    assert u @ SUPPLY + v @ DEMAND == (result.plan * COST).sum() == result.objective
    assert "0->" in str(result)


def test_missing_and_infinite_costs_forbid_a_pair():
    stored = sparse.coo_array(([1, 4, 5, 0, 2], ([0, 0, 1, 1, 1], [0, 1, 0, 1, 2])))
    plan = mwcc.solve(mwcc.Network.transport(SUPPLY, DEMAND, stored)).plan
    assert sparse.issparse(plan) and plan.toarray().tolist() == [[2, 1, 0], [0, 1, 3]]
    infinite = np.where(COST == 6, np.inf, COST)
    assert (mwcc.solve(mwcc.Network.transport(SUPPLY, DEMAND, infinite)).plan == plan).all()


def test_other_results_have_no_plan():
    for network in (mwcc.Network([0], [1], 1), mwcc.Network.transport(1, 1, COST)):
        result = mwcc.solve(network)
        assert result.plan is None and result.potentials is None
    assert mwcc.solve(mwcc.Network.transport([], [], np.zeros((0, 0)))).plan.shape == (0, 0)


@pytest.mark.parametrize(
    ("supply", "demand", "cost", "message"),
    [
        (SUPPLY, DEMAND, [1, 2], "cost must be a matrix"),
        (DEMAND, DEMAND, COST, "supply has length 3, but needs 2: one per row"),
        (SUPPLY, [2, -2, 7], COST, r"demand\[1\] is -2"),
        (SUPPLY, DEMAND, np.where(COST == 2, np.nan, COST), r"cost\[1, 2\] is nan"),
        (SUPPLY, DEMAND, sparse.csr_array([[0, 0, 0], [0, -np.inf, 1]]), r"cost\[1, 1\] is -inf"),
    ],
)
def test_bad_input_is_named(supply, demand, cost, message):
    with pytest.raises(mwcc.InputError, match=message):
        mwcc.Network.transport(supply, demand, cost)


def test_memory_stays_within_five_cost_matrices():
    cost = np.random.default_rng(0).random((1000, 1000))
    mwcc.solve(mwcc.Network.transport(1, 1, cost[:200, :200]))
    tracemalloc.start()
    try:
        assert mwcc.solve(mwcc.Network.transport(1, 1, cost)).plan.sum() == 1000
        assert tracemalloc.get_traced_memory()[1] < 5 * cost.nbytes
    finally:
        tracemalloc.stop()


def spoiled(network, result, random):
    """`result` with one number changed by some power of ten, and the others made to fit or not."""
    name = random.choice(["x", "duals", "reduced_costs"])
    values = getattr(result, name).copy()
    change = 1 if values.dtype.kind == "i" else 10.0 ** random.integers(-18, 0)
    values[random.integers(len(values))] += random.choice([-1, 1]) * change
    other = replace(result, **{name: values}, bound=None)
    if name != "reduced_costs" and random.random() < 0.8:
        other.reduced_costs = network.reduced_costs(other.duals)
        other.objective = network.objective_at(other.x)
    return other


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize(("size", "is_whole"), [(6, False), (40, False), (40, True)])
def test_the_shortcuts_change_no_finding(size, is_whole, maximize, monkeypatch):
    random, tolerances = np.random.default_rng(size), mwcc.Tolerances()
    cost, supply = random.random((size, size)), random.random(size)
    if is_whole:
        cost, supply = (100 * cost).round(), (100 * supply).round()
    network = mwcc.Network.transport(supply, supply[::-1], cost, maximize=maximize)
    result = mwcc.solve(network)
    claims = [result, *(spoiled(network, result, random) for _ in range(200))]
    quick = [check_certificate(network, claim, tolerances) for claim in claims]
    monkeypatch.setattr(certificate, "arcs_to_check", lambda *_: None)
    monkeypatch.setattr(certificate, "is_plain_optimum", lambda *_: False)
    assert quick == [check_certificate(network, claim, tolerances) for claim in claims]
    assert quick[0] and not all(quick)


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("kind", [np.float32, np.float64, np.int32, np.int64, np.uint64])
def test_the_largest_number_of_a_type_forbids_its_pair(kind, maximize):
    limits = (np.finfo if np.dtype(kind).kind == "f" else np.iinfo)(kind)
    cost = np.array([[1, 5], [2, 9]], kind)
    cost[0, 1] = limits.min if maximize else limits.max
    network = mwcc.Network.transport(1, 1, cost, maximize=maximize)
    assert network.shape[1] == (4 if maximize and kind is np.uint64 else 3)
    assert mwcc.solve(network).objective == 10


@pytest.mark.parametrize(
    "cost", [np.array([[255, 1], [255, 255]], np.uint8), [[2**31 - 1, 1], [2**40, 2]]]
)
def test_an_ordinary_cost_at_the_limit_of_a_shorter_type_stays(cost):
    assert mwcc.Network.transport(1, 1, cost).shape[1] == 4
