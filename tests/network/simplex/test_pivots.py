"""The pivots reach networkx's optimum, however they are interrupted, renumbered or extended."""

import networkx as nx
import numpy as np
import pytest

from mwcc.network.core.conventions import NODE
from mwcc.network.core.flow import Flow
from mwcc.network.simplex.pivots import Simplex

MANY = 10**12


def random_flow(seed):
    """A ring of wide arcs comes first, so that it is feasible. Parallel arcs and loops follow."""
    random = np.random.default_rng(seed)
    nodes = random.integers(2, 60)
    ring = np.arange(nodes)
    ends = np.hstack([[ring, np.roll(ring, 1)], random.integers(nodes, size=(2, 5 * nodes))])
    cost, capacity = random.integers(-5, 20, 6 * nodes), random.integers(1, 6, 6 * nodes)
    capacity[:nodes] = 1000
    supply = random.integers(-4, 5, nodes) * random.integers(2, size=nodes)
    supply[0] -= supply.sum()
    return Flow(*ends.astype(NODE), cost, capacity, 0 * cost, supply, 0 * supply, warm=False)


def least_cost(flow):
    graph = nx.MultiDiGraph()
    graph.add_nodes_from((node, {"demand": -int(each)}) for node, each in enumerate(flow.excess))
    for tail, head, cost, capacity in np.c_[
        flow.tail, flow.head, flow.cost, flow.capacity
    ].tolist():
        graph.add_edge(tail, head, weight=cost, capacity=capacity)
    return nx.min_cost_flow_cost(graph)


def assert_optimal(simplex, flow):
    amount, excess = np.empty_like(flow.amount), np.empty_like(flow.excess)
    simplex.read_flow(amount, excess)
    potential = simplex.potentials()
    reduced = flow.cost - potential[flow.tail] + potential[flow.head]
    assert not excess.any() and flow.cost @ amount == least_cost(flow)
    assert (reduced[amount > 0] <= 0).all() and (reduced[amount < flow.capacity] >= 0).all()


@pytest.mark.parametrize("seed", range(20))
def test_stops_and_renumbering_do_not_change_the_pivots(seed):
    flow = random_flow(seed)
    whole, stopped = Simplex(flow), Simplex(flow)
    assert whole.pivot_many(MANY, MANY)
    while not stopped.pivot_many(stopped.pivots + 3, MANY):
        stopped.renumber()
    assert (stopped.pivots, stopped.work) == (whole.pivots, whole.work)
    assert np.array_equal(stopped.potentials(), whole.potentials())
    assert_optimal(stopped, flow)


@pytest.mark.parametrize("seed", range(20))
def test_the_tree_serves_for_more_arcs_and_other_costs(seed):
    flow = random_flow(seed)
    half, parts = len(flow.tail) // 2, (flow.tail, flow.head, flow.cost, flow.capacity)
    first = (part[:half] for part in (*parts, flow.amount))
    simplex = Simplex(Flow(*first, flow.excess, flow.potential, warm=False), 20)
    assert simplex.pivot_many(MANY, MANY)
    simplex.renumber()
    simplex.add_arcs(*(part[half:] for part in parts))
    assert simplex.pivot_many(MANY, MANY)
    assert_optimal(simplex, flow)
    flow.cost = np.random.default_rng(seed).permutation(flow.cost)
    simplex.reprice(flow.cost)
    assert simplex.pivot_many(MANY, MANY)
    assert_optimal(simplex, flow)
