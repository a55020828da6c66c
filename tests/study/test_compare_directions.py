"""Edges, faces and the interior."""

import numpy as np
import pytest
from scipy import sparse

import mwcc
from mwcc.study.directions import Polytope, _rank

CUBE = mwcc.LinearProgram([1, 1, 1], None, [], [], upper=1)
CUBE_BY_ROWS = mwcc.LinearProgram([1, 1, 1], np.diag([1e-6, 1, 1e6]), 0, [1e-6, 1, 1e6], -np.inf)


@pytest.mark.parametrize("cube", [CUBE, CUBE_BY_ROWS])
@pytest.mark.parametrize(
    ("end", "kind"),
    [([0, 0, 0], None), ([1, 0, 0], "edge"), ([1, 1, 0], "face"), ([1, 1, 1], "interior")],
)
def test_steps_in_a_cube(cube, end, kind):
    assert Polytope(cube).kind([0, 0, 0], end) == kind


def test_the_interior_is_relative_to_equalities_that_are_only_implied():
    flat = mwcc.LinearProgram([1, 1, 1], [[1, -1, 0], [-1, 1, 0]], -np.inf, 0, upper=1)
    assert Polytope(flat).dimension([0, 0, 0]) == 2
    assert Polytope(flat).kind([0, 0, 0], [1, 1, 1]) == "interior"
    assert Polytope(flat).kind([0, 0, 0], [1, 1, 0]) == "edge"


def test_a_network_agrees_with_its_lp():
    loops = mwcc.Network([0, 1, 2, 3, 0], [1, 0, 3, 2, 0], -1, capacity=1)
    ends = ([1, 1, 0, 0, 0], [1, 1, 1, 1, 0], [1, 1, 1, 1, 1])
    for problem in (loops, loops.to_lp()):
        kinds = [Polytope(problem).kind(np.zeros(5), end) for end in ends]
        assert kinds == ["edge", "face", "interior"]


def test_sparse_rank_agrees_with_dense_rank():
    random = np.random.default_rng(0)
    for _ in range(100):
        shape = random.integers(1, 12, 2)
        matrix = random.integers(-1, 2, shape) * (random.random(shape) < 0.35) * 1.0
        assert _rank(sparse.csr_array(matrix)) == np.linalg.matrix_rank(matrix)
