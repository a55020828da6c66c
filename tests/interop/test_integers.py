"""Integer variables: a whole optimum of the LP is returned, and any other is refused."""

import cvxpy as cp
import numpy as np
import pytest
from scipy import optimize

import mwcc
from mwcc.interop import integers
from mwcc.interop.cvxpy import MWCC


def assignment(costs):
    ones, identity = np.ones(len(costs)), np.eye(len(costs))
    rows = np.vstack([np.kron(identity, ones), np.kron(ones, identity)])
    return {"c": costs.ravel(), "A_eq": rows, "b_eq": np.ones(len(rows)), "integrality": 1}


def least_cost(costs):
    return costs[optimize.linear_sum_assignment(costs)].sum()


@pytest.mark.parametrize("unit", [0, 1, np.pi])
@pytest.mark.parametrize(
    ("size", "method", "options"),
    [
        (6, "auto", {}),
        (30, "auto", {}),
        (8, "ct", {"backend": "ipm"}),
        (8, "mmcc", {"blend": True}),
    ],
)
def test_an_assignment_with_ties_comes_out_whole(size, unit, method, options):
    """The start is the centre of the polytope, from which a method has no need of a vertex."""
    costs = unit * np.random.default_rng(size).integers(0, 2, (size, size))
    centre = np.full(size**2, 1 / size)
    result = mwcc.linprog(**assignment(costs), method=method, options=options, x0=centre)
    assert result.success and result.fun == pytest.approx(least_cost(costs))
    assert set(result.x) == {0, 1} and not result.con.any()


def test_a_move_to_a_vertex_is_told():
    result = mwcc.linprog(**assignment(np.zeros((2, 2))), method="mmcc", x0=np.full(4, 0.5))
    assert "whole vertex" in result.message


def test_whatever_is_answered_is_what_branching_finds():
    rng, statuses = np.random.default_rng(0), []
    for _ in range(80):
        program = {
            "c": rng.integers(-4, 5, 4),
            "A_ub": rng.integers(-2, 3, (3, 4)),
            "b_ub": rng.integers(-5, 6, 3),
            "bounds": np.sort(rng.integers(-8, 9, (4, 2)) / 2),
            "integrality": rng.integers(0, 2, 4),
        }
        try:
            ours = mwcc.linprog(**program)
        except mwcc.InputError as error:
            assert "does not branch" in str(error)
            statuses.append("refused")
            continue
        # HiGHS misses an optimum here if an integer variable's bounds are not whole.
        lower, upper = program["bounds"].T
        whole = np.where(program["integrality"], [np.ceil(lower), np.floor(upper)], [lower, upper])
        theirs = optimize.linprog(**program | {"bounds": whole.T})
        assert (ours.status, ours.fun) == (theirs.status, pytest.approx(theirs.fun, abs=1e-5))
        assert not ours.success or not (ours.x * program["integrality"] % 1).any()
        statuses.append(ours.status)
    assert set(statuses) == {0, 2, "refused"}


@pytest.mark.parametrize("limit", [2.5, 3 - 1e-7, 1e9 + 0.25])
def test_a_fraction_is_named_and_never_rounded(limit):
    with pytest.raises(mwcc.InputError, match=f"variable x1 is {limit}"):
        mwcc.linprog([0, -1], [[1, 1]], [limit], integrality=[0, 1])


def test_a_tiny_value_under_a_big_m_is_no_dust():
    with pytest.raises(mwcc.InputError, match="variable x1 is 1e-10"):
        mwcc.linprog([0, 1], [[1, -1e10]], [0], bounds=[(1, 2), (0, 1)], integrality=[0, 1])


def test_dust_is_swept():
    assert mwcc.linprog([-1], [[0.1]], [0.3], integrality=1).x.tolist() == [3]


@pytest.mark.parametrize(("upper", "best"), [(2.5, 2), (0.3 / 0.1, 3), (3 - 1e-10, 2)])
def test_bounds_are_made_whole(upper, best):
    assert mwcc.linprog([-1], bounds=(0, upper), integrality=1).x.tolist() == [best]


def test_bounds_around_no_whole_number_are_infeasible():
    assert mwcc.linprog([1], bounds=(0.2, 0.8), integrality=1).status == 2


def test_unbounded_needs_a_whole_point():
    assert mwcc.linprog([-1, 0], A_eq=[[0, 2]], b_eq=[2], integrality=1).status == 3
    unknown = mwcc.linprog([-1, 0], A_eq=[[0, 2]], b_eq=[1], integrality=1)
    assert unknown.status == 4 and "unbounded or infeasible" in unknown.message


@pytest.mark.parametrize(("start", "is_kept"), [([0, 1, 1, 0], True), ([0.5] * 4, False)])
def test_at_a_limit_only_a_whole_point_is_a_solution(start, is_kept):
    program = assignment(1 - np.eye(2))
    result = mwcc.linprog(**program, method="mmcc", x0=start, options={"maxiter": 0})
    assert result.status == 1 and (result.x is not None) == is_kept


def test_the_search_for_a_vertex_keeps_to_the_time_limit():
    program = assignment(np.zeros((3, 3)))
    lp = mwcc.LinearProgram(program["c"], program["A_eq"], 1, 1)
    centre = mwcc.solve(lp, "mmcc", start=np.full(9, 1 / 3))
    result = integers.whole_result(lp, centre, np.ones(9, bool), None, time_limit=0)
    assert result.status == "limit" and result.x is None


def test_cvxpy_takes_booleans_and_integers():
    costs = np.random.default_rng(0).uniform(size=(5, 5))
    x, spare = cp.Variable((5, 5), boolean=True), cp.Variable(integer=True)
    rows = [cp.sum(x, axis=0) >= 1, cp.sum(x, axis=1) <= 1, spare >= 0.5]
    problem = cp.Problem(cp.Minimize(cp.sum(cp.multiply(costs, x)) + spare), rows)
    assert problem.solve(solver=MWCC()) == pytest.approx(least_cost(costs) + 1)


def test_cvxpy_refuses_and_doubts_in_its_own_words():
    x, y = cp.Variable(integer=True), cp.Variable()
    with pytest.raises(cp.SolverError, match=r"does not branch.* is 0\.5"):
        cp.Problem(cp.Minimize(x), [2 * x >= 1]).solve(solver=MWCC())
    problem = cp.Problem(cp.Minimize(y), [2 * x == 1])
    with pytest.warns(UserWarning, match="infeasible or unbounded"):
        problem.solve(solver=MWCC())
    assert problem.status == "infeasible_or_unbounded"
