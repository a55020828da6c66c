"""`start=result` on every path of `auto`."""

import pickle

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import milp

import mwcc

from .. import tall_models

STATUSES = {0: "optimal", 2: "infeasible", 3: "unbounded"}


def sparse_lp(rows, columns, seed=0):
    random = np.random.default_rng(seed)
    A = sparse.random_array((rows, columns), density=6 / rows, rng=random)
    middle = A @ (random.random(columns) * (random.random(columns) < 2 * rows / columns))
    spread = random.choice([0.0, 0.5, np.inf], (2, rows))
    return mwcc.LinearProgram(
        random.random(columns), A, middle - spread[0], middle + spread[1], 0, 5
    )


def dual_of_a_network():
    network = mwcc.families.grid_network(12, 12).to_lp()
    size = network.shape[1]
    A = sparse.hstack([network.A.T, -sparse.eye_array(size)])
    lower = np.append(np.full(network.shape[0], -np.inf), np.zeros(size))
    cost = np.append(-network.row_lower, np.minimum(network.upper, 1e4))
    return mwcc.LinearProgram(cost, A, -np.inf, network.c, lower)


PATHS = {
    "highs": (lambda: sparse_lp(150, 400), "highs", None),
    "wide": (lambda: sparse_lp(40, 4000), "ct", None),
    "textbook": (lambda: sparse_lp(30, 60), "ct", None),
    "sampled dual": (lambda: tall_models.least_absolute_deviations(1500, 4, 0), "ct", "its dual"),
    "sifted dual": (lambda: tall_models.minimax_fit(800, 4, 0), "ct", "its dual"),
    "small dual": (lambda: tall_models.quantile_regression(200, 10, 0), "highs", "its dual"),
    "network": (lambda: mwcc.families.grid_network(15, 15).to_lp(), "ps", "a network"),
    "dual network": (dual_of_a_network, "ps", "the dual of"),
}


def changed(lp, earlier, kind, size, random):
    def moved(values, factors):
        return values * (1 + size * factors)

    rows, columns = lp.shape
    if kind == "costs":
        return lp.replace(c=moved(lp.c, random.uniform(-1, 1, columns)))
    if kind == "rows":
        factors = random.uniform(-1, 1, rows)
        return lp.replace(
            row_lower=moved(lp.row_lower, factors), row_upper=moved(lp.row_upper, factors)
        )
    upper, chosen = lp.upper.copy(), random.choice(np.flatnonzero(earlier.x > 1e-6), 3)
    upper[chosen] = np.maximum(earlier.x[chosen] * (1 - size), lp.lower[chosen])
    return lp.replace(upper=upper)


def assert_as_highs(lp, result):
    rows, bounds = (lp.A, lp.row_lower, lp.row_upper), (lp.lower, lp.upper)
    peer = milp(lp.c, constraints=rows, bounds=bounds, options={"presolve": False})
    assert result.status == STATUSES[peer.status]
    assert mwcc.verify(lp, result)
    if peer.status == 0:
        assert result.objective == pytest.approx(peer.fun + lp.offset, rel=1e-7)


@pytest.mark.parametrize("path", PATHS)
def test_the_answer_is_right_after_any_change(path):
    make, method, structure = PATHS[path]
    lp, random = make(), np.random.default_rng(1)
    earlier = mwcc.solve(lp)
    for kind in ("costs", "bounds", "rows"):
        for size in (0.02, 0.9):
            other = changed(lp, earlier, kind, size, random)
            result = mwcc.solve(other, start=earlier)
            assert_as_highs(other, result)
            assert result.method == method
            assert (result.structure or "").startswith(structure or "")


def work(result):
    return result.statistics.get("inner_iterations", result.iterations)


@pytest.mark.parametrize(
    ("path", "kind"),
    [
        (path, kind)
        for path in PATHS
        for kind in (["rows"] if "dual" in path else ["costs", "bounds"])
    ],
)
def test_a_small_change_takes_fewer_pivots(path, kind):
    lp = PATHS[path][0]()
    earlier = mwcc.solve(lp)
    other = changed(lp, earlier, kind, 0.001, np.random.default_rng(2))
    assert work(mwcc.solve(other, start=earlier)) < 0.8 * work(mwcc.solve(other))


@pytest.mark.parametrize("path", PATHS)
def test_a_start_can_be_pickled_and_used_twice(path):
    lp = PATHS[path][0]()
    earlier = mwcc.solve(lp)
    other = changed(lp, earlier, "bounds", 0.1, np.random.default_rng(3))
    first = mwcc.solve(other, start=earlier)
    for start in (earlier, pickle.loads(pickle.dumps(earlier))):
        assert np.array_equal(mwcc.solve(other, start=start).x, first.x)


@pytest.mark.parametrize("shape", [(150, 400), (40, 4000)])
def test_the_basis_of_another_matrix_does_no_harm(shape):
    other = sparse_lp(*shape, seed=1)
    assert_as_highs(other, mwcc.solve(other, start=mwcc.solve(sparse_lp(*shape))))


def test_a_saved_optimum_gives_away_its_basis(tmp_path):
    lp = sparse_lp(150, 400)
    cold = mwcc.solve(lp)
    mwcc.write_solution(lp, cold, tmp_path / "run.json")
    again = mwcc.solve(lp, start=mwcc.read_solution(tmp_path / "run.json", lp))
    assert again.method == "highs" and work(again) < 0.1 * work(cold)


def test_a_stopped_solve_is_no_worse_than_its_start():
    lp = sparse_lp(150, 400)
    earlier = mwcc.solve(lp)
    other = changed(lp, earlier, "costs", 0.5, np.random.default_rng(4))
    stopped = mwcc.solve(other, start=earlier, time_limit=0)
    assert stopped.objective <= other.objective_at(earlier.x)
