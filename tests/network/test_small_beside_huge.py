"""Real-valued networks keep their small numbers beside huge ones. The judge works in fractions."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import mwcc
from mwcc.model.check.small_flows import misplaced_flows

METHODS = ["auto", "ps", "ct", "mmcc", "dmcf", "ce", "ips"]


def solve(network, method="auto", **options):
    result = mwcc.solve(network, method, **options)
    assert result.status == "optimal", result.message
    assert mwcc.verify(network, result)
    return result


def has_gaining_cycle(network, x):
    """Bellman-Ford on the residual network, in fractions."""
    sense, arcs = -1 if network.maximize else 1, []
    for arc, (tail, head) in enumerate(zip(network.tail, network.head, strict=True)):
        cost = sense * Fraction(network.cost[arc].item())
        if x[arc] < network.capacity[arc]:
            arcs.append((tail, head, cost))
        if x[arc] > network.lower[arc]:
            arcs.append((head, tail, -cost))
    distance = [Fraction(0)] * network.shape[0]
    for _ in distance:
        before = list(distance)
        for tail, head, cost in arcs:
            distance[head] = min(distance[head], distance[tail] + cost)
        if distance == before:
            return False
    return True


def graph_cut(side, sigma, seed, *, data_terms=False, grey_levels=None):
    rng = np.random.default_rng(seed)
    disc = ((np.mgrid[:side, :side] - side / 2) ** 2).sum(0) < (side / 3) ** 2
    image = (0.2 + 0.6 * disc + rng.normal(0, 0.15, (side, side))).ravel()
    if grey_levels:
        image = np.rint(image * grey_levels) / grey_levels
    pixel, source, sink = np.arange(side**2).reshape(side, side), side**2, side**2 + 1
    a = np.r_[pixel[:, :-1].ravel(), pixel[:-1].ravel()]
    b = np.r_[pixel[:, 1:].ravel(), pixel[1:].ravel()]
    weight = np.exp(-((image[a] - image[b]) ** 2) / (2 * sigma**2))
    inside, outside = [pixel[side // 2, side // 2]], pixel[0]
    ties = np.full(side + 1, [5.0, 1e18, np.inf][seed % 3])
    if data_terms:
        inside = outside = pixel.ravel()
        ties = np.r_[(image - 0.2) ** 2, (image - 0.8) ** 2]
    tail = np.r_[a, b, [source] * len(inside), outside]
    head = np.r_[b, a, inside, [sink] * len(outside)]
    return mwcc.Network.max_flow(tail, head, np.r_[weight, weight, ties], source, sink)


def assert_minimum_cut(network, result):
    import networkx as nx

    graph = nx.DiGraph()
    arcs = zip(network.tail[:-1], network.head[:-1], network.capacity[:-1], strict=True)
    for tail, head, capacity in arcs:
        graph.add_edge(tail, head, capacity=Fraction(min(capacity, 1e30)))
    least = nx.maximum_flow_value(graph, network.head[-1], network.tail[-1])
    side = set(result.cut.tolist())
    leaving = [c for u, v, c in graph.edges(data="capacity") if u in side and v not in side]
    assert sum(leaving) == least
    assert result.objective == pytest.approx(float(least), rel=1e-11, abs=0)


def wide_network(seed, digits):
    """Feasible in exact arithmetic, since its supplies are whole."""
    rng = np.random.default_rng(seed)
    nodes, arcs = 9, 36
    tail, head = rng.integers(0, nodes, (2, arcs))
    flow = rng.integers(0, 4, arcs)
    cost = rng.normal(size=arcs) * 10.0 ** rng.integers(-digits, digits + 1, arcs)
    supply = np.bincount(tail, flow, nodes) - np.bincount(head, flow, nodes)
    capacity = flow + rng.integers(0, 3, arcs)
    return mwcc.Network(tail, head, cost, capacity, 0, supply, maximize=bool(seed % 2))


@pytest.mark.parametrize("method", METHODS)
def test_graph_cuts_are_minimal_in_fractions(method):
    for seed, sigma in enumerate([0.1, 0.05, 0.02, 0.01]):
        network = graph_cut(8, sigma, seed, data_terms=seed == 3, grey_levels=20 * (seed % 2))
        assert_minimum_cut(network, solve(network, method))


@pytest.mark.parametrize("data_terms", [False, True])
def test_a_graph_cut_that_is_large_enough_for_the_race(data_terms):
    network = graph_cut(40, 0.03, 1, data_terms=data_terms)
    result = solve(network)
    side = np.isin(np.arange(network.shape[0]), result.cut)
    crossing = side[network.tail] & ~side[network.head]
    assert (result.x[crossing] == network.capacity[crossing]).all()


@pytest.mark.parametrize("tiny", [1e-21, 1e-200, 5e-324])
@pytest.mark.parametrize("beside", [0.0, 1 / 3])
def test_the_weaker_of_two_tiny_links_is_cut(tiny, beside):
    capacity = [1e18, 3 * tiny, 0.7, 2 * tiny, 1e18, beside]
    network = mwcc.Network.max_flow([0, 1, 2, 3, 4, 0], [1, 2, 3, 4, 5, 5], capacity, 0, 5)
    result = solve(network)
    assert result.cut.tolist() == [0, 1, 2, 3] and result.x[3] == 2 * tiny


@pytest.mark.parametrize("method", METHODS)
def test_costs_of_any_size_leave_no_gaining_cycle(method):
    for seed, digits in enumerate([3, 10, 20, 140]):
        network = wide_network(seed, digits)
        assert not has_gaining_cycle(network, solve(network, method).x)


@pytest.mark.parametrize("placeholder", [1e9, 1e16, 1e18, 10**18, 10**18 - 1, 1e150])
@pytest.mark.parametrize("size", [7, 60])
@pytest.mark.parametrize("maximize", [False, True])
def test_placeholders_that_must_be_taken(placeholder, size, maximize):
    rng = np.random.default_rng(size)
    for rows, columns in ([2], []), ([], [1]), ([0, 3], [4]):
        real = rng.random((size, size))
        real = real if isinstance(placeholder, float) else (1000 * real).astype(int)
        cost = real.copy()
        cost[rows], cost[:, columns] = placeholder, placeholder
        network = mwcc.Network.transport(1, 1, -cost if maximize else cost, maximize=maximize)
        paid = solve(network).plan == 1
        mild = np.where(cost == placeholder, 1e5, cost)
        assert mild[paid].sum() == pytest.approx(mild[linear_sum_assignment(mild)].sum(), abs=1e-9)


@pytest.mark.parametrize("size", [8, 60])
def test_a_large_common_part_hides_no_difference(size):
    cost = 1e14 + np.random.default_rng(0).random((size, size))
    plan, rest = solve(mwcc.Network.transport(1, 1, cost)).plan, cost - 1e14
    assert (plan * rest).sum() == rest[linear_sum_assignment(rest)].sum()


def test_a_few_tiny_costs_among_many_ordinary_ones():
    for seed in range(4):
        rng = np.random.default_rng(seed)
        cost = rng.random((70, 70))
        cost[:3, :3] *= 1e-30
        cost[:3, 3:] += 1
        plan = solve(mwcc.Network.transport(1, 1, cost)).plan
        assert plan[:3, :3].argmax(1).tolist() == linear_sum_assignment(cost[:3, :3])[1].tolist()


@pytest.mark.parametrize("shape", [(6, 4), (4, 6)])
def test_best_effort_with_gaussian_affinities(shape):
    for seed in range(6):
        affinity = np.exp(-(np.random.default_rng(seed).uniform(0, 14, shape) ** 2))
        result = solve(mwcc.Network.transport(1, 1, affinity, maximize=True), best_effort=True)
        square, plan = np.zeros((2, 6, 6))
        square[: shape[0], : shape[1]], plan[: shape[0], : shape[1]] = affinity, result.plan
        plan[plan.sum(1) == 0, plan.sum(0) == 0] = 1
        padded = mwcc.Network.transport(1, 1, square, maximize=True)
        assert not has_gaining_cycle(padded, plan.ravel())


def test_small_supplies_take_their_own_best_route():
    cost = [[0.0, 9, 9], [9, 2, 1], [9, 1, 3]]
    network = mwcc.Network.transport([1e30, 0.375, 0.5], [1e30, 0.25, 0.625], cost)
    assert solve(network).plan.tolist() == [[1e30, 0, 0], [0, 0, 0.375], [0, 0.25, 0.25]]


@pytest.mark.parametrize("method", ["ps", "ct"])
def test_the_last_bit_of_the_supplies_buys_no_placeholder(method):
    cost = np.full((4, 4), 1e18)
    cost[:3, 0] = cost[3, 1:] = 1.0
    thirds = [1 / 3, 1 / 3, 1 / 3]
    result = solve(mwcc.Network.transport([*thirds, 1], [1, *thirds], cost), method)
    assert result.objective == pytest.approx(2)


@pytest.mark.parametrize("method", ["ps", "ct"])
def test_a_huge_cost_into_a_dead_end_spoils_no_proof(method):
    tail, head = [1, 0, 1, 1, 1], [2, 1, 0, 3, 4]
    cost = [-1790, 3.5e-8, 4.5e-9, -1e30, -1e12]
    network = mwcc.Network(tail, head, cost, 5.4, supply=[1.17, -1.17, 0, 0, 0])
    assert solve(network, method).x.tolist() == [0, 1.17, 0, 0, 0]


@pytest.mark.parametrize("base", [2.0, 10.0])
@pytest.mark.parametrize("method", ["ps", "ct"])
def test_a_change_of_units_changes_no_verdict_and_no_optimum(method, base):
    verdicts = set()
    for seed in range(25):
        rng, given = np.random.default_rng(seed), wide_network(seed, 9)
        capacity = np.where(rng.random(36) < 0.15, np.inf, given.capacity - (seed % 5 == 0))
        parts = given.tail, given.head, given.cost, capacity.clip(0), 0, given.supply
        network = mwcc.Network(*parts)
        plain = mwcc.solve(network, method)
        amount, price = base ** rng.integers(-6, 7, 2)
        price = 1 / abs(given.cost).max() if seed % 3 == 0 else price
        scaled = mwcc.Network(
            *parts[:2], given.cost * price, network.capacity * amount, 0, given.supply * amount
        )
        result = mwcc.solve(scaled, method)
        assert result.status == plain.status
        verdicts.add(str(result.status))
        if result.status == "optimal":
            assert result.x / amount == pytest.approx(plain.x, rel=1e-12, abs=1e-12)
            assert not has_gaining_cycle(network, np.rint(result.x / amount))
    assert verdicts == {"optimal", "infeasible", "unbounded"}


def test_verify_rejects_a_plan_that_is_wrong_only_in_its_small_costs():
    cost = np.random.default_rng(5).random((8, 8))
    cost[2] = 1e18
    network = mwcc.Network.transport(1, 1, cost)
    result = solve(network)
    x = result.plan[[1, 0, 2, 3, 4, 5, 6, 7]].ravel()
    value = network.objective_at(x)
    report = mwcc.verify(network, replace(result, x=x, objective=value, bound=value))
    assert report.feasible and not report


def test_verify_rejects_a_flow_that_leaves_out_a_tiny_path():
    network = mwcc.Network.max_flow([0, 0, 1], [2, 1, 2], [0.7, 1e-21, 3e-21], 0, 2)
    result = solve(network)
    assert result.x[1] == 1e-21
    report = mwcc.verify(network, replace(result, x=np.array([0.7, 0, 0, 0.7])))
    assert report.feasible and not report


def test_huge_duals_hide_no_wrong_plan():
    network = mwcc.Network.transport(1, 1, [[0.25, 0.5], [0.5, 0.25]])
    duals, x = np.full(4, 1e18), np.array([0.0, 1, 1, 0])
    claim = mwcc.Result(status="optimal", x=x, duals=duals, objective=1.0)
    assert "on a cycle that gains" in "".join(
        misplaced_flows(network, x, duals, mwcc.Tolerances(), None)
    )
    assert not mwcc.verify(network, claim)


def test_a_report_spells_out_control_characters():
    network = mwcc.Network([0], [1], 1.5, supply=[1, -1], node_names=["a\x1b[2J", "b\x07"])
    report = mwcc.verify(network, mwcc.Result(status="optimal", x=np.array([5.0])))
    assert "a\\x1b[2J" in str(report) and str(report).isprintable()
