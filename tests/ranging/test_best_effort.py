"""Makes the best effort again with SciPy, in two stages, after each change that a report prices."""

import numpy as np
import pytest
from scipy.optimize import linprog

import mwcc

from .test_ranges import FAR, INF, OUTSIDE, degenerate_lp, degenerate_network


def two_stages(first, second, A, row_lower, row_upper, lower, upper):
    """The least of `first`, and then of `second`."""
    A, b = np.vstack([A, -A]), np.append(row_upper, -row_lower)
    A, b, bounds = A[b < INF], b[b < INF], np.column_stack([lower, upper])
    least = linprog(first, A, b, bounds=bounds)
    if least.status:
        return INF, INF
    A, b = np.vstack([A, first]), np.append(b, least.fun)
    cheapest = linprog(second, A, b, bounds=bounds, options={"presolve": False})
    return least.fun, -INF if cheapest.status else cheapest.fun


def best_effort(problem, cost, row=0, bound=0.0, amount=0.0):
    """What is missed, or minus what is shipped, and the cost as a minimum."""
    is_network = isinstance(problem, mwcc.Network)
    lp = problem.to_lp() if is_network else problem
    A, eye = lp.A.toarray(), np.eye(lp.shape[0])
    sides = [side.copy() for side in (lp.row_lower, lp.row_upper)]
    for side in sides:
        side[row] += amount if side[row] == bound else 0
    if is_network:
        supply = sides[0]
        added, first, most = -eye * np.sign(supply), -1.0 * (supply > 0), np.abs(supply)
        sides = [0 * supply] * 2
    else:
        added, first, most = np.hstack([eye, -eye]), np.ones(2 * len(eye)), [INF] * 2 * len(eye)
    return two_stages(
        np.append(0 * cost, first),
        np.append(-cost if lp.maximize else cost, 0 * first),
        np.hstack([A, added]),
        *sides,
        np.append(lp.lower, 0 * first),
        np.append(lp.upper, most),
    )


def check(problem):
    result = mwcc.solve(problem, best_effort=True)
    assert result.status == "optimal" and result.left.any()
    report, sense = mwcc.sensitivity(problem, result), -1 if problem.maximize else 1

    def regret(column, cost):
        costs = report.cost.copy()
        costs[column] = cost
        return sense * costs @ result.x - best_effort(problem, costs)[1]

    for column in report.columns:
        for way, limit in ((-1, report.cost_lower[column]), (1, report.cost_upper[column])):
            assert regret(column, limit if np.isfinite(limit) else way * FAR) < 1e-6
            assert np.isinf(limit) or regret(column, limit + way * OUTSIDE) > 1e-6

    base = np.array(best_effort(problem, report.cost))
    for row, bound in enumerate(report.bound):
        for way, price, reach in (
            (-1, report.price_down[row], report.reach_down[row]),
            (1, report.price_up[row], report.reach_up[row]),
        ):

            def rates(step, row=row, bound=bound, way=way):
                return (best_effort(problem, report.cost, row, bound, way * step) - base) / step

            if np.isinf(price):
                assert rates(OUTSIDE)[1] == sense * way * price == INF
                continue
            inside = rates(min(reach, FAR))
            assert inside[1] == pytest.approx(sense * way * price, abs=1e-6)
            ends_anyway = (abs(bound), INF) if isinstance(problem, mwcc.Network) else (INF,)
            if not np.isclose(reach, ends_anyway).any():
                assert rates(reach + OUTSIDE) != pytest.approx(inside, abs=1e-7)


def unbalanced_network(seed):
    network, rng = degenerate_network(seed, 5, 8), np.random.default_rng(seed)
    change = rng.integers(0, 3, 5) * rng.choice([-1, 1], 5) * 2
    change[0] += 1
    return network.replace(supply=network.supply + change, lower=0)


def infeasible_lp(seed):
    lp, rng = degenerate_lp(seed)[0], np.random.default_rng(seed)
    change = rng.integers(-3, 4, 4) + np.array([40, 0, 0, 0])
    lower = np.append(0, lp.row_lower[1:]) + change
    upper = np.append(max(lp.row_upper[0], 0), lp.row_upper[1:]) + change
    bounds = {"lower": np.maximum(lp.lower, -2), "upper": np.minimum(lp.upper, 3)}
    return lp.replace(row_lower=lower, row_upper=upper, **bounds)


@pytest.mark.parametrize("seed", range(8))
def test_networks(seed):
    check(unbalanced_network(seed))


@pytest.mark.parametrize("seed", range(6))
def test_lps(seed):
    check(infeasible_lp(seed))


def test_spare_capacity_is_worth_nothing_and_demand_costs_the_dearer_lane():
    lanes = mwcc.Network([0, 1], [2, 2], [3, 5], supply=[30, 25, -40])
    report = mwcc.sensitivity(lanes, mwcc.solve(lanes, best_effort=True))
    assert report.cost_upper.tolist() == [5, INF]
    assert report.price_up.tolist() == report.price_down.tolist() == [-2, 0, -5]
    assert report.reach_down.tolist() == [15, 15, 15]
    assert report.reach_up.tolist() == [10, INF, 10]
    assert "price_down" in str(report)
