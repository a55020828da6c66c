"""Independent judges of an answer: CVXPY's Clarabel, networkx, and plain dense algebra."""

import numpy as np
import pytest

import mwcc

from .problems import as_lp


def cvxpy_answer(problem):
    """The status and objective by an interior-point code that is not HiGHS."""
    import cvxpy as cp

    lp = as_lp(problem)
    x = cp.Variable(lp.shape[1] + 1)
    body = np.pad(np.vstack([lp.A.toarray(), np.eye(lp.shape[1])]), ((0, 0), (0, 1)))
    lower, upper = np.r_[lp.row_lower, lp.lower], np.r_[lp.row_upper, lp.upper]
    equal = lower == upper
    low, high = np.isfinite(lower) & ~equal, np.isfinite(upper) & ~equal
    rows = [x[-1] == 0]
    rows += [body[equal] @ x == lower[equal]] if equal.any() else []
    rows += [body[low] @ x >= lower[low]] if low.any() else []
    rows += [body[high] @ x <= upper[high]] if high.any() else []
    if np.isinf(cp.Problem(cp.Minimize(0), rows).solve(solver="CLARABEL")):
        return "infeasible", None
    sense = cp.Maximize if lp.maximize else cp.Minimize
    value = cp.Problem(sense(np.r_[lp.c, 0] @ x + lp.offset), rows).solve(solver="CLARABEL")
    return ("unbounded", None) if np.isinf(value) else ("optimal", value)


def networkx_answer(network):
    """The same for a network of integers with finite bounds."""
    import networkx as nx

    sense = -1 if network.maximize else 1
    graph = nx.MultiDiGraph()
    graph.add_nodes_from((node, {"demand": -int(b)}) for node, b in enumerate(network.supply))
    parts = network.tail, network.head, network.cost, network.lower, network.capacity
    for tail, head, cost, lower, capacity in np.column_stack(parts).astype(int).tolist():
        graph.add_edge(tail, head, weight=sense * cost, capacity=capacity - lower)
        graph.nodes[tail]["demand"] += lower
        graph.nodes[head]["demand"] -= lower
    try:
        return "optimal", sense * nx.network_simplex(graph)[0] + int(network.cost @ network.lower)
    except nx.NetworkXUnfeasible:
        return "infeasible", None


def assert_feasible(problem, x, tolerance=1e-8):
    lp = as_lp(problem)
    assert (lp.lower <= x).all() and (x <= lp.upper).all()
    allowed = tolerance * (1 + abs(lp.A) @ np.abs(x))
    assert (lp.row_lower - allowed <= lp.A @ x).all() and (lp.A @ x <= lp.row_upper + allowed).all()


def _extreme(factors, if_positive, if_negative):
    used = np.abs(factors) > 1e-9
    return factors[used] @ np.where(factors > 0, if_positive, if_negative)[used]


def assert_certificate(problem, result):
    """The sign conventions of the docs, checked without `mwcc.verify`, and then with it."""
    lp, ray = as_lp(problem), result.ray
    sense = -1 if lp.maximize else 1
    if result.status == "infeasible":
        most = _extreme(lp.A.T @ ray, lp.upper, lp.lower)
        assert _extreme(ray, lp.row_lower, lp.row_upper) > most
    elif result.status == "unbounded":
        assert_feasible(lp, result.x)
        assert_feasible(lp, result.x + 1e6 * ray)
        assert sense * lp.c @ ray < 0
    else:
        assert result.status == "optimal", result.message
        assert_feasible(lp, result.x)
        reduced = lp.c - lp.A.T @ result.duals
        assert result.reduced_costs == pytest.approx(reduced, abs=1e-9)
        bound = _extreme(sense * result.duals, lp.row_lower, lp.row_upper)
        bound += _extreme(sense * reduced, lp.lower, lp.upper)
        assert result.objective == pytest.approx(sense * bound + lp.offset, abs=1e-7)
        assert result.objective == pytest.approx(lp.c @ result.x + lp.offset, abs=1e-7)
    assert mwcc.verify(problem, result)
