"""Table 1 of Gauthier and Desrosiers (2021), cell by cell, and the rules in between."""

from functools import cache
from itertools import pairwise

import numpy as np
import pytest

import mwcc
from mwcc.study.families import klee_minty, set_partitioning

from ... import corpus
from ...problems import inf, paper_lp


def polytope(seed):
    """A bounded LP with inequalities only, whose origin is a vertex."""
    rng = np.random.default_rng(seed)
    rows = np.vstack([rng.uniform(-0.5, 1, (9, 12)), np.ones(12)])
    return mwcc.LinearProgram(rng.uniform(-1, 0.3, 12), rows, -inf, np.r_[rng.uniform(1, 3, 9), 30])


@cache
def walks(method):
    """Each run's result, with its points over variables and slacks from the origin on."""
    found = []
    for lp in map(polytope, range(25)):
        points = [np.zeros(12)]
        result = mwcc.solve(lp, method, start=points[0], callback=lambda s, p=points: p.append(s.x))
        assert result.status == "optimal"
        found.append((lp, result, [np.r_[x, lp.row_upper - lp.A @ x] for x in points]))
    return found


def face_dimensions(method):
    dimensions = set()
    for lp, _, points in walks(method):
        columns = np.hstack([lp.A.toarray(), np.eye(10)])
        for before, after in pairwise(points):
            positive = before + after > 1e-9
            dimensions.add(positive.sum() - np.linalg.matrix_rank(columns[:, positive]))
    return dimensions


def trends(sequences):
    changes = np.concatenate([np.diff(sequence) for sequence in sequences])
    return set(np.sign(np.where(np.abs(changes) > 1e-11, changes, 0)))


@pytest.mark.parametrize("method", ["ps", "ips"])
def test_simplex_and_ips_move_along_edges(method):
    assert face_dimensions(method) == {1}


def test_mmcc_moves_along_edges_faces_and_the_interior():
    assert 1 in face_dimensions("mmcc") and len(face_dimensions("mmcc")) > 2
    step = mwcc.ResidualProblem(paper_lp(), [0, 0, 0]).price()
    middle = step.direction * step.step / 2
    assert (middle > 0).all() and (paper_lp().A @ middle < paper_lp().row_upper).all()


def test_lfa_jumps_to_a_new_vertex_by_a_combination_of_cycles():
    assert max(face_dimensions("lfa")) > 1
    assert all((point > 1e-9).sum() <= 10 for *_, points in walks("lfa") for point in points)


def test_the_optimality_parameter():
    def trend(method):
        return trends(result.trace.mu for _, result, _ in walks(method))

    assert trend("mmcc") <= {0, 1} and trend("lfa") == {1}
    assert {-1, 1} <= trend("ps") and {-1, 1} <= trend("ips")
    for _, result, _ in walks("mmcc"):
        assert (np.diff(result.trace.mu[np.diff(result.trace.phase, prepend=-1) == 1]) > 0).all()


@pytest.mark.parametrize("method", ["mmcc", "ps", "ips", "lfa"])
def test_the_sum_of_the_variables(method):
    sums = [[point.sum() for point in points[1:]] for *_, points in walks(method)]
    if method != "lfa":
        assert {-1, 1} <= trends(sums)
        return
    assert trends(sums) == {1}
    for (_, result, _), expected in zip(walks("lfa"), sums, strict=True):
        assert result.trace["sum"] == pytest.approx(expected)


def assert_only_simplex_stalls(lp):
    start = mwcc.solve(lp, "mmcc", iteration_limit=0)
    for method in ("mmcc", "ps", "ips", "lfa"):
        result = mwcc.solve(lp, method, backend=None if method == "ps" else "simplex", start=start)
        objectives = np.r_[start.objective, result.trace.objective]
        stalls = (result.trace.step == 0).sum()
        assert result.status == "optimal" and result.statistics["degenerate_steps"] == stalls
        assert (stalls > 0) == (method == "ps")
        assert trends([objectives]) == ({-1, 0} if method == "ps" else {-1})


def test_the_objective_and_the_cycles_on_a_degenerate_lp():
    assert_only_simplex_stalls(set_partitioning(30, 300, seed=1))


@corpus.each(corpus.named("degen2"))
def test_only_simplex_stalls_on_degen2(entry):
    assert_only_simplex_stalls(entry.read())


@pytest.mark.parametrize("n", [2, 5, 9])
def test_the_klee_minty_cube(n):
    for method, steps in [("ps", 2**n - 1), ("ips", 2**n - 1), ("mmcc", 1)]:
        result = mwcc.solve(klee_minty(n), method, start=np.zeros(n))
        assert (result.iterations, result.objective) == (steps, pytest.approx(5**n))


def test_simplex_escapes_a_cycle_of_bases():
    """Hall and McKinnon's example cycles under Dantzig's rule with the largest pivot."""
    rows = [[0.4, 0.2, -1.4, -0.2], [-7.8, -1.4, 7.8, 0.4], [1, 1, 1, 1]]
    lp = mwcc.LinearProgram([-2.3, -2.15, 13.55, 0.4], rows, -inf, [0, 0, 1])
    result = mwcc.solve(lp, "ps", iteration_limit=100)
    assert result.statistics["bland_switches"] >= 1
    assert result.objective == pytest.approx(mwcc.solve(lp, "mmcc").objective)


def test_simplex_flips_bounds_honours_weights_and_starts_anywhere():
    box = mwcc.LinearProgram([-2, -1], [[1, 1]], -inf, 9, 0, 1)
    for weights, first in [("unit", [1, 0]), ([5, 1], [0, 1])]:
        steps = []
        mwcc.solve(box, "ps", weights=weights, callback=steps.append)
        assert [step.x.tolist() for step in steps] == [first, [1, 1]]
    inside = mwcc.solve(paper_lp(), "ps", start=[1, 1, 1], iteration_limit=0)
    assert inside.x.tolist() == [1, 1, 1]
    assert mwcc.solve(paper_lp(), "ps", start=inside).objective == pytest.approx(6590)


def test_the_zero_priced_rules_run_from_mmcc_to_ips():
    lp = polytope(3)
    start = mwcc.solve(lp, "ps", iteration_limit=3)

    def means(method, **options):
        return mwcc.solve(lp, method, backend="simplex", start=start, **options).trace.mu

    assert means("ips", zero_priced="none") == pytest.approx(means("mmcc"))
    assert means("mmcc", zero_priced=range(22)) == pytest.approx(
        means("ips", compatible_first=False)
    )
    first = [means("mmcc", zero_priced=range(size))[0] for size in (0, 12, 22)]
    assert first[0] > first[1] > first[2]  # a cycle's cost is spread over ever less weight


def test_compatible_steps_spare_the_pricing_lp():
    cheap, full = (mwcc.solve(polytope(0), "ips", compatible_first=flag) for flag in (True, False))
    assert cheap.statistics["compatible_steps"] == cheap.iterations > 0
    assert cheap.statistics["inner_iterations"] < full.statistics["inner_iterations"]


@pytest.mark.parametrize("subset", ["some", [7], [-1], [0.5], [True], lambda residual: [99]])
def test_a_bad_subset_is_refused(subset):
    with pytest.raises(mwcc.InputError, match="zero_priced"):
        mwcc.solve(paper_lp(), "ips", zero_priced=subset)
