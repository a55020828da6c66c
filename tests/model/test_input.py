"""Bad arguments get an InputError that says what and where; good ones are left untouched."""

import pickle

import numpy as np
import pytest
from scipy import sparse

import mwcc
from mwcc import LinearProgram, Network, min_mean_cycle, solve

from ..problems import inf, paper_lp, ring_network

nan, lp, ring = np.nan, paper_lp(), ring_network()[0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: LinearProgram([1, nan], [[1, 1]], 0, 1), r"c\[1\] is nan"),
        (lambda: LinearProgram([1, inf], [[1, 1]], 0, 1), r"c\[1\] is inf"),
        (lambda: LinearProgram([1, 1], [[1, nan]], 0, 1), r"A\[0, 1\] is nan"),
        (lambda: LinearProgram([1], sparse.csr_array([[inf]]), 0, 1), r"A\[0, 0\] is inf"),
        (lambda: LinearProgram([1], [[1, 1]], 0, 1), "c has length 1, but needs 2"),
        (lambda: LinearProgram([1], [[1], [1, 2]], 0, 1), "A must hold real numbers"),
        (lambda: LinearProgram([1, 1], [1, 1], 0, 1), "two-dimensional"),
        (lambda: LinearProgram(["a"], [[1]], 0, 1), "not text"),
        (lambda: LinearProgram([1j], [[1]], 0, 1), "complex"),
        (lambda: LinearProgram([1], [[1]], [0, 0], 1), "row_lower has length 2"),
        (lambda: LinearProgram([1], [[1]], 0, 1, None), r"lower\[0\] is nan"),
        (
            lambda: LinearProgram([1], [[1]], 0, 1, 3, 2, column_names=["p"]),
            "variable 'p' has lower",
        ),
        (lambda: LinearProgram([1], [[1]], inf, inf), "row 0 has lower bound inf"),
        (lambda: LinearProgram([1], [[1]], 0, 1, offset=nan), "offset"),
        (lambda: LinearProgram([1], [[1]], 0, 1, maximize="no"), "maximize"),
        (lambda: Network([0], [2], 1, supply=[0, 0]), r"head\[0\] is 2: node out of range"),
        (lambda: Network([-1], [0], 1), r"tail\[0\] is -1"),
        (lambda: Network([0.5], [0], 1), "whole number"),
        (lambda: Network([0], [10**12], 1), "out of range"),
        (lambda: Network([0, 1], [1], 1), "head has length 1"),
        (lambda: Network([0], [1], nan), r"cost\[0\]"),
        (lambda: Network([0], [1], 1, -2), "arc 0 has lower bound 0 and upper bound -2"),
        (lambda: Network([0], [1], 1, supply=[inf, 0]), r"supply\[0\]"),
        (lambda: solve("afiro.mps"), "mwcc.read"),
        (lambda: solve(lp, "fast"), "choose from mmcc"),
        (lambda: solve(lp, "mmcc", backend="karp"), "choose from ipm, simplex"),
        (lambda: solve(lp, "mmcc", bled=True), "no option 'bled'; it has: blend"),
        (lambda: solve(lp, "mmcc", backend="simplex", blend=True), "needs the backend"),
        (lambda: solve(lp, weights="l3"), "choose from unit"),
        (lambda: solve(lp, weights=[1, 0, 1]), r"weights\[1\] is 0"),
        (lambda: solve(lp, weights=[1, 1]), "weights has length 2"),
        (lambda: solve(ring, weights=[1, 1]), "weights has length 2"),
        (lambda: solve(lp, start=[0, 0]), "start has length 2, but needs 3"),
        (lambda: solve(lp, start=[0, nan, 0]), r"start\[1\]"),
        (lambda: solve(lp, time_limit=-1), "time_limit"),
        (lambda: solve(lp, time_limit=nan), "time_limit"),
        (lambda: solve(lp, iteration_limit=1.5), "iteration_limit"),
        (lambda: solve(lp, callback=3), "callback"),
        (lambda: solve(Network([0], [1], 2**62, supply=[1, -1])), "out of range"),
        (lambda: solve(Network([0], [1], 1, supply=[2**62, -(2**62)])), "out of range"),
        (lambda: solve(Network([0], [0], -1, 2**63 - 1)), "out of range"),
        (lambda: LinearProgram(np.ma.array([1, 5], mask=[0, 1]), [[1, 1]], 0, 1), "masked"),
        (lambda: LinearProgram([1e308], [[1]], 0, 1), "range up to"),
        (lambda: LinearProgram([1], [[1]], 0, 1, offset=10**400), "offset"),
        (lambda: Network([0, 0], [0, 0], 1, [2**53, inf], [2**53 + 1, 0]), "arc 0 has lower"),
        (lambda: solve(Network([0], [1], 2**53 + 1), "lfa"), "out of range for an LP method"),
        (lambda: mwcc.verify(lp, solve(lp), tolerances=1e-6), "mwcc.Tolerances"),
        (lambda: mwcc.Tolerances(feasibility=0), "feasibility"),
        (lambda: min_mean_cycle([0], [0], [1], weights=[-1]), r"weights\[0\]"),
        (lambda: min_mean_cycle([0], [0], [1], backend="ipm"), "choose from howard, karp"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(mwcc.InputError, match=message):
        call()


def test_inputs_are_copied_and_kept_read_only():
    cost, matrix = np.array([1.0, 2]), sparse.csc_array([[1.0, 1]])
    problem = LinearProgram(cost, matrix, 1, 1)
    cost[0] = matrix.data[0] = 9
    assert solve(problem).objective == 1
    copied = pickle.loads(pickle.dumps((problem, ring)))
    for array in (
        copied[0].A.data,
        copied[1].cost,
        problem.c,
        problem.A.data,
        problem.upper,
        ring.tail,
        ring.capacity,
    ):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


def test_large_integers_stay_exact_beside_infinity():
    network = Network([0, 1], [1, 0], [-1, 0], [2**53 + 1, inf])
    assert solve(network).objective == -(2**53) - 1
    assert solve(Network.max_flow([0, 1], [1, 2], [2**53 + 1, inf], 0, 2)).objective == 2**53 + 1
    boxed = np.array([2**53 + 1], dtype=object)
    assert solve(Network([0], [1], boxed, supply=[1, -1], offset=0.0)).objective == 2**53 + 1


def test_duplicate_entries_add_up_as_floats():
    twice = sparse.coo_array((np.array([100, 100], np.int8), ([0, 0], [0, 0])))
    assert LinearProgram([1], twice, 0, 1).A.toarray().tolist() == [[200]]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("sides", [(np.inf, -np.inf), (np.inf, 1), (1, -np.inf)])
def test_infinite_bounds_that_cross_get_their_error_alone(sides):
    with pytest.raises(mwcc.InputError, match="no value lies between"):
        mwcc.LinearProgram([1], [[1]], *sides)
