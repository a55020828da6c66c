"""What Gauthier and Desrosiers (2021) show and prove about minimum mean cycle-canceling."""

import numpy as np
import pytest

import mwcc

from ...problems import as_lp, inf, paper_lp, random_lp, random_network, ring_network

LP_BACKENDS = ["ipm", "simplex"]
BACKENDS = ["karp", "howard", *LP_BACKENDS]
WEIGHTS = ["unit", "l1", "l2", "linf", 1, 2]


def weights_for(problem, choice, seed):
    if isinstance(choice, str):
        return choice
    drawn = np.random.default_rng(seed).uniform(0.5, 5, choice * problem.shape[1])
    return np.ceil(drawn) if seed % 2 else drawn


@pytest.mark.parametrize("backend", LP_BACKENDS)
def test_the_papers_lp_takes_an_interior_direction(backend):
    steps = []
    result = mwcc.solve(paper_lp(), "mmcc", backend=backend, start=[0, 0, 0], callback=steps.append)
    assert steps[0].mu == pytest.approx(-140 / 3)
    assert steps[0].direction == pytest.approx([1 / 6, 1 / 4, 1 / 12])
    assert result.trace.ratio[0] == pytest.approx(1 / 3)
    assert result.objective == pytest.approx(6590)


@pytest.mark.parametrize("backend", BACKENDS)
def test_the_ring_takes_one_iteration(backend):
    network, start = ring_network(-3)
    result = mwcc.solve(network, "mmcc", backend=backend, start=start)
    assert (result.iterations, result.phases) == (1, 1)
    assert (result.trace.mu[0], result.trace.step[0]) == pytest.approx((-3, 400))
    assert result.objective == pytest.approx(-1200)


@pytest.mark.parametrize("backend", LP_BACKENDS)
@pytest.mark.parametrize("n", [3, 8, 15])
def test_the_klee_minty_cube_takes_one_iteration(backend, n):
    i, j = np.indices((n, n))
    rows = np.where(i > j, 2.0 ** (i - j + 1), i == j)
    powers = np.arange(1, n + 1)
    cube = mwcc.LinearProgram(2.0 ** (n - powers), rows, -inf, 5.0**powers, maximize=True)
    result = mwcc.solve(cube, "mmcc", backend=backend, start=np.zeros(n))
    assert (result.iterations, result.objective) == (1, pytest.approx(5.0**n))


@pytest.mark.parametrize("choice", WEIGHTS)
def test_all_backends_find_the_same_mu(choice):
    compared = 0
    for seed in range(30):
        network = random_network(seed)
        start = mwcc.solve(network, "mmcc", iteration_limit=0)
        if start.status != "limit":
            continue
        options = {"weights": weights_for(network, choice, seed), "start": start.x}
        runs = [mwcc.solve(network, "mmcc", backend=each, **options) for each in BACKENDS]
        if runs[0].status == "optimal":
            means = [run.trace.mu[0] for run in runs]
            assert means == pytest.approx([means[0]] * 4, rel=1e-9), seed
            compared += 1
    assert compared >= 8


@pytest.mark.parametrize("choice", WEIGHTS)
@pytest.mark.parametrize(
    ("make", "backend"),
    [(random_lp, each) for each in LP_BACKENDS]
    + [(random_network, "karp"), (random_network, "howard")],
)
def test_the_proven_properties(make, backend, choice):
    iterations = 0
    for seed in range(30):
        problem = make(seed, largest=14)
        weights = weights_for(problem, choice, seed)
        result = mwcc.solve(problem, "mmcc", backend=backend, weights=weights)
        assert mwcc.verify(problem, result), seed
        if not result.iterations:
            continue
        trace, lp = result.trace, as_lp(problem)
        assert ((-1 if problem.maximize else 1) * np.diff(trace.objective) < 0).all(), seed
        assert (trace.mu < 0).all() and (np.diff(trace.mu) >= 1e-9 * trace.mu[1:]).all(), seed
        assert np.bincount(trace.phase).max() <= lp.shape[1] + (lp.row_lower < lp.row_upper).sum()
        assert np.diff(trace.phase).tolist() == (trace.cycle_type[:-1] == 2).tolist()
        assert (trace.cycle_type[np.diff(trace.phase, prepend=-1) == 1] == 1).all()
        assert result.statistics["type2_cycles"] == (trace.cycle_type == 2).sum()
        assert ((trace.ratio > 0) & (trace.ratio <= 1)).all()
        iterations += result.iterations
    assert iterations > 50


def test_scaling_does_not_change_the_minimum_cycle():
    """Against the pricing LP written out in the user's units and given to another solver."""
    import cvxpy as cp

    rng = np.random.default_rng(0)
    rows = rng.uniform(0.1, 1, (4, 6)) * np.outer([1, 300, 0.01, 20], [1, 50, 0.02, 1, 7, 100])
    lp = mwcc.LinearProgram(-rng.uniform(1, 9, 6), rows, -inf, [3, 900, 0.2, 11])
    for choice, order in [("l1", 1), ("l2", 2), ("linf", inf)]:
        y = cp.Variable(6, nonneg=True)
        total = np.linalg.norm(rows, order, axis=0) @ y + cp.norm1(rows @ y)
        expected = cp.Problem(cp.Minimize(lp.c @ y), [total <= 1]).solve(solver="CLARABEL")
        found = mwcc.ResidualProblem(lp, np.zeros(6), weights=choice).price()
        assert found.mu == pytest.approx(expected, rel=1e-6)


def test_a_blend_mixes_tied_cycles():
    twins = mwcc.LinearProgram([-1, -1], [[1, 1]], -inf, 2)
    assert mwcc.solve(twins, "mmcc", blend=True).x == pytest.approx([1, 1])
    assert sorted(mwcc.solve(twins, "mmcc").x) == pytest.approx([0, 2])
