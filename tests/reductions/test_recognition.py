"""Disguised networks and duals get the right answers, and near misses are not taken for them."""

import numpy as np
import pytest
from scipy import optimize, sparse

import mwcc
from mwcc.study.families import grid_network

from ..disguises import dual_lp, network_lp, recognised, rescaled
from ..oracles import assert_certificate

inf = np.inf


def highs_objective(lp):
    sense = -1 if lp.maximize else 1
    rows = optimize.LinearConstraint(lp.A.copy(), lp.row_lower, lp.row_upper)
    answer = optimize.milp(sense * lp.c, constraints=rows, bounds=(lp.lower, lp.upper))
    return sense * answer.fun + lp.offset


def with_matrix(lp, matrix):
    return mwcc.LinearProgram(lp.c, matrix, lp.row_lower, lp.row_upper, lp.lower, lp.upper)


def transposed(lp):
    return mwcc.LinearProgram(-lp.row_lower, lp.A.T, -inf, lp.c, -inf)


@pytest.mark.parametrize(("make", "words"), [(network_lp, "a network"), (dual_lp, "the dual")])
def test_every_status_is_proved_by_the_network_method(at_any_size, make, words):
    statuses = set()
    for seed in range(90):
        lp = make(seed)
        result = mwcc.solve(lp)
        assert result.structure, seed
        assert_certificate(lp, result)
        if result.status == "optimal" and lp.shape[1]:
            assert result.objective == pytest.approx(highs_objective(lp), abs=1e-6), seed
        if result.status != "infeasible":  # bounds that contradict each other need no method
            assert (result.method, result.backend) == ("ps", None), seed
        if result.structure.startswith(words) and result.method == "ps":
            statuses.add(result.status)
    assert statuses == {"optimal", "infeasible", "unbounded"}


@pytest.mark.parametrize("pose", [lambda lp: lp, transposed], ids=["network", "dual"])
@pytest.mark.parametrize("factor", [-1, 2, 1 + 1e-9])
def test_one_spoiled_entry_is_no_network(pose, factor):
    for seed in range(10):
        rng = np.random.default_rng(seed)
        torus = np.arange(25).reshape(5, 5)
        heads = np.r_[np.roll(torus, 1, 0).ravel(), np.roll(torus, 1, 1).ravel()]
        network = mwcc.Network(np.tile(torus.ravel(), 2), heads, rng.integers(1, 9, 50))
        lp = rescaled(pose(network.to_lp()), rng, "real", "real")
        assert recognised(lp)
        matrix = lp.A.copy()
        matrix.data[rng.integers(matrix.nnz)] *= factor
        assert recognised(with_matrix(lp, matrix)) is None


@pytest.mark.parametrize("make", [network_lp, dual_lp])
def test_whatever_a_spoiled_lp_is_taken_for_gives_its_answer(at_any_size, make):
    found = set()
    for seed in range(50):
        lp, rng = make(seed), np.random.default_rng(seed)
        matrix = lp.A.toarray()
        if matrix.size:
            matrix.flat[rng.integers(matrix.size)] += 1.5
            lp = with_matrix(lp, matrix)
            result = mwcc.solve(lp)
            assert_certificate(lp, result)
            structure = result.structure or ""
            assert "linking" in structure or not result.statistics.get("handovers")
            found.add(structure.startswith(("a network,", "the dual")))
    assert found == {True, False}


@pytest.mark.parametrize("columns", ["none", "real"])
def test_whole_numbers_are_found_again_behind_the_scales(columns):
    network = grid_network(12, 12)
    lp = rescaled(network.to_lp(), np.random.default_rng(0), "real", columns)
    found = recognised(lp).problem
    assert found.shape == network.shape and found.integer_data is not None


def test_a_long_chain_of_losses_is_left_to_an_lp_method():
    def chain(links):
        matrix = sparse.eye_array(links) - 0.9 * sparse.eye_array(links, k=-1)
        return recognised(mwcc.LinearProgram(np.ones(links), matrix, 1, 1))

    assert chain(20) and not chain(2000)


def test_a_dual_without_a_flow_may_be_infeasible_too(at_any_size):
    rows = [[1, -1, 0, 0], [0, 1, -1, 0], [-1, 0, 1, 0], [1, 0, 0, -1], [0, 1, 0, -1]]
    for lag, status in ((0, "unbounded"), (-1, "infeasible")):
        lp = mwcc.LinearProgram([1, 1, 1, 1], rows, -inf, [lag, 0, 0, 0, 0], -inf)
        result = mwcc.solve(lp)
        assert result.status == status and result.structure.startswith("the dual")
        assert_certificate(lp, result)
