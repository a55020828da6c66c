"""Solves again with SciPy, just inside and outside every range and on both sides of a price."""

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import mwcc
from mwcc.model.sensitivity import BY_COLUMN, BY_ROW
from mwcc.ranging.tableau import Tableau

INF = np.inf
OUTSIDE, FAR = 0.01, 50.0


def optimum(lp, c=None, rows=None):
    """As a minimum: infinite if infeasible, and minus that if unbounded."""
    c = (-1 if lp.maximize else 1) * (lp.c if c is None else c)
    lower, upper = rows or (lp.row_lower, lp.row_upper)
    if (lower > upper).any():
        return INF
    answer = milp(
        np.array(c),
        constraints=LinearConstraint(lp.A.copy(), lower, upper),
        bounds=Bounds(lp.lower, lp.upper),
        options={"presolve": False},
    )
    if answer.status == 0:
        return answer.fun
    return INF if rows else -INF  # other costs keep it feasible, and other rows keep it bounded


def check_costs(lp, x, report):
    sense = -1 if lp.maximize else 1

    def regret(column, cost):
        c = lp.c.copy()
        c[column] = cost
        return sense * c @ x - optimum(lp, c=c)

    for at, column in enumerate(report.columns):
        for way, limit in ((-1, report.cost_lower[at]), (1, report.cost_upper[at])):
            assert way * (limit - lp.c[column]) >= 0
            assert regret(column, limit if np.isfinite(limit) else way * FAR) < 1e-7
            assert np.isinf(limit) or regret(column, limit + way * OUTSIDE) > 1e-7


def check_prices(lp, report):
    sense, base = -1 if lp.maximize else 1, optimum(lp)

    def change(row, bound, amount):
        bounds = lp.row_lower.copy(), lp.row_upper.copy()
        for side in bounds:
            side[row] += amount if side[row] == bound else 0
            if report.balancing_node is not None:
                side[report.balancing_node] -= amount
        return optimum(lp, rows=bounds) - base

    for at, row in enumerate(report.rows):
        bound = report.bound[at]
        for way, price, reach in (
            (-1, report.price_down[at], report.reach_down[at]),
            (1, report.price_up[at], report.reach_up[at]),
        ):
            slope = sense * way * price
            if np.isinf(price):
                assert (slope, reach, change(row, bound, way * OUTSIDE)) == (INF, 0, INF)
                continue
            inside, outside = min(reach, FAR), reach + OUTSIDE
            assert inside > 1e-6
            assert change(row, bound, way * inside) == pytest.approx(slope * inside, abs=1e-6)
            assert np.isinf(reach) or change(row, bound, way * outside) > slope * outside + 1e-7


def degenerate_lp(seed, rows=4, columns=6):
    """Built around an optimum that is often no vertex, with many ties on both sides."""
    rng = np.random.default_rng(seed)
    A = rng.integers(-2, 3, (rows, columns)) * (rng.random((rows, columns)) < 0.7)
    x = rng.integers(0, 3, columns)

    def around(values):
        below, above = rng.choice([0, 0, 1, 3, INF], (2, len(values)))
        prices = rng.integers(0, 3, len(values)) * (below == 0)
        return (
            values - below,
            values + above,
            prices - rng.integers(0, 3, len(values)) * (above == 0),
        )

    (row_lower, row_upper, duals), (lower, upper, reduced) = around(A @ x), around(x)
    sense = (-1) ** seed
    c = sense * (A.T @ duals + reduced)
    lp = mwcc.LinearProgram(c, A, row_lower, row_upper, lower, upper, maximize=sense < 0)
    return lp, mwcc.Result(status="optimal", x=x, duals=sense * duals, objective=c @ x)


def degenerate_network(seed, nodes=4, arcs=9):
    """With parallel arcs, loops and endless capacities. Every third one is in tenths."""
    rng = np.random.default_rng(seed)
    unit = 0.1 if seed % 3 == 0 else 1
    tail, head = rng.integers(0, nodes, (2, arcs))
    flow, cost = rng.integers(0, 3, (2, arcs)) * unit
    supply = np.bincount(tail, flow, nodes) - np.bincount(head, flow, nodes)
    capacity = flow + rng.choice([0, 1, 2, INF], arcs) * unit
    lower = flow * (rng.random(arcs) < 0.2)
    return mwcc.Network(
        tail, head, (-1) ** seed * cost, capacity, lower, supply, maximize=seed % 2 == 1
    )


@pytest.mark.parametrize("seed", range(18))
def test_degenerate_lps(seed):
    lp, result = degenerate_lp(seed)
    if seed % 3 == 0:
        result = mwcc.solve(lp, ("mmcc", "highs", "ct", "ips")[seed % 4])
    report = mwcc.sensitivity(lp, result)
    check_costs(lp, result.x, report)
    check_prices(lp, report)


@pytest.mark.parametrize("seed", range(9))
def test_degenerate_networks(seed):
    network = degenerate_network(seed)
    result = mwcc.solve(network)
    report = mwcc.sensitivity(network, result, balancing_node=None if seed == 1 else seed % 4)
    check_costs(network.to_lp(), result.x, report)
    check_prices(network.to_lp(), report)


@pytest.mark.parametrize("seed", range(6))
def test_networks_in_other_units(seed):
    lp, rng = degenerate_network(seed).to_lp(), np.random.default_rng(seed)
    units = rng.choice([-3, -1, 1, 2], 4)
    sides, slack = lp.row_lower * units, rng.choice([0, 0, 1, INF], 4)
    lp = lp.replace(A=lp.A.toarray() * units[:, None], row_lower=sides - slack, row_upper=sides)
    result = mwcc.solve(lp)
    report = mwcc.sensitivity(lp, result)
    check_costs(lp, result.x, report)
    check_prices(lp, report)


@pytest.mark.parametrize("seed", range(3))
def test_shifts_that_cover_runs_of_hours(seed):
    rng, hours = np.random.default_rng(seed), np.arange(6)[:, None]
    start = np.append(rng.integers(0, 6, 9), 0)
    stop = np.append(start[:-1] + rng.integers(1, 4, 9), 6)
    covers = (start <= hours) & (hours < stop)
    lp = mwcc.LinearProgram(stop - start + 1, covers * 1.0, rng.integers(1, 3, 6), INF, 0, 2)
    result = mwcc.solve(lp)
    report = mwcc.sensitivity(lp, result)
    check_costs(lp, result.x, report)
    check_prices(lp, report)


@pytest.mark.parametrize("seed", range(4))
def test_what_the_pivots_give_up_is_answered_all_the_same(seed, monkeypatch):
    lp, optimal = degenerate_lp(seed, 8, 14)
    network = degenerate_network(seed, 8, 30)

    def answers():
        reports = (
            mwcc.sensitivity(lp, optimal),
            mwcc.sensitivity(network, mwcc.solve(network), balancing_node=0),
        )
        return np.concatenate(
            [getattr(each, key) for each in reports for key in BY_ROW + BY_COLUMN]
        )

    by_pivots = answers()
    for question in ("cycle_cost", "reach", "bottleneck"):
        monkeypatch.setattr(Tableau, question, lambda *_: np.nan)
    assert answers() == pytest.approx(by_pivots)


@pytest.mark.parametrize(("demand", "price"), [(1e12 - 1, 1), (1e12 + 1, 2)])
def test_one_unit_beside_a_huge_bound_is_room(demand, price):
    lp = mwcc.LinearProgram([1, 2], [[1, 1], [1, 0]], [demand, -INF], [INF, 1e12])
    x = np.array([min(demand, 1e12), max(demand - 1e12, 0)])
    result = mwcc.Result(status="optimal", x=x, duals=[price, 1 - price], objective=lp.c @ x)
    report = mwcc.sensitivity(lp, result, rows=0)
    assert report.price_down == report.price_up == price
    assert min(report.reach_down, report.reach_up) == pytest.approx(1)


@pytest.mark.parametrize("as_lp", [False, True])
def test_a_cent_beside_a_huge_penalty_counts(as_lp):
    network = mwcc.Network([0, 1, 1], [1, 2, 2], [1e9, 0.01, 0.02], supply=[1, 0, -1])
    problem = network.to_lp() if as_lp else network
    report = mwcc.sensitivity(problem, mwcc.solve(problem))
    assert report.cost_upper[1] == pytest.approx(0.02, abs=1e-6)


def test_an_lp_without_variables_cannot_move_its_equality():
    lp = mwcc.LinearProgram([], np.zeros((1, 0)), 0, 0)
    assert mwcc.sensitivity(lp, mwcc.solve(lp)).price_up == INF
