"""`ct` with `ipm`: one pricing a phase, a strict gain, and the true μ."""

import numpy as np
import pytest

import mwcc
from mwcc.lp.highs import model as highs
from mwcc.lp.pricing.pricing_lp import PricingModel
from mwcc.solving.fallbacks import fallbacks_used

from ....corpus import each, named
from ....oracles import assert_certificate
from ....problems import paper_lp


def sparse_lp(seed, rows=25, columns=60):
    """Equalities and inequalities, boxed variables, and a degenerate feasible point."""
    rng = np.random.default_rng(seed)
    matrix = rng.integers(-4, 5, (rows, columns)) * (rng.random((rows, columns)) < 0.15)
    activity = matrix @ (rng.integers(0, 4, columns) * (rng.random(columns) < 0.4))
    room = rng.choice([0, 3, np.inf], rows)
    return mwcc.LinearProgram(rng.uniform(-5, 9, columns), matrix, activity, activity + room, 0, 9)


def phases(lp, **options):
    """The result of `ct`, and each of its phases with the point that it began at."""
    steps = []
    result = mwcc.solve(lp, "ct", callback=steps.append, **options)
    assert_certificate(lp, result)
    start = mwcc.solve(lp, "ct", iteration_limit=0, **options).x
    return result, list(zip([start, *(step.x for step in steps)], steps, strict=False))


def assert_gains_with_the_true_mu(lp, accuracy, weights="unit", **options):
    result, walk = phases(lp, weights=weights, **options)
    assert result.status == "optimal" and walk
    for x, step in walk:
        assert lp.c @ step.x < lp.c @ x
        cycle = mwcc.ResidualProblem(lp, x, weights=weights).price(backend="simplex")
        assert step.mu == pytest.approx(cycle.mu, rel=accuracy, abs=0)
    return result


@pytest.fixture
def interior_runs(monkeypatch):
    """The number of columns in each problem that interior point solves."""
    seen, run = [], highs.Model._run

    def spy(self, algorithm, *others):
        if algorithm in ("ipm", "interior"):
            seen.append(self.columns)
        return run(self, algorithm, *others)

    monkeypatch.setattr(highs.Model, "_run", spy)
    return seen


@pytest.mark.parametrize("weights", ["unit", "l2"])
def test_every_phase_gains_and_reports_the_true_mu(weights):
    for seed in range(5):
        assert_gains_with_the_true_mu(sparse_lp(seed), 1e-6, weights, backend="ipm")


@each(named("adlittle", "blend", "scorpion"))
def test_the_true_mu_on_netlib(entry):
    result = assert_gains_with_the_true_mu(entry.read(), 1e-6, backend="ipm")
    assert entry.matches(result) and not fallbacks_used(result.statistics)


def test_a_phase_prices_the_whole_residual_problem_once(interior_runs):
    runs_so_far = []
    for seed in range(6):
        lp = sparse_lp(seed)
        runs_so_far.clear()
        interior_runs.clear()
        result = mwcc.solve(
            lp, "ct", backend="ipm", progress=lambda _: runs_so_far.append(len(interior_runs))
        )
        assert runs_so_far == list(range(1, result.phases + 1))
        assert result.statistics["pricings"] == len(interior_runs) <= result.phases + 1
        assert min(interior_runs) > lp.shape[1]


def test_no_pricing_follows_a_proof_by_the_restricted_problem(interior_runs):
    result = mwcc.solve(paper_lp(), "ct", backend="ipm")
    assert result.status == "optimal" and len(interior_runs) == result.phases > 0
    interior_runs.clear()
    assert mwcc.solve(paper_lp(), "ct", backend="ipm", start=result).status == "optimal"
    assert not interior_runs


def test_a_pricing_that_fails_is_finished_by_crossover_and_counted(monkeypatch):
    monkeypatch.setattr(PricingModel, "central_duals", lambda self: None)
    result = assert_gains_with_the_true_mu(sparse_lp(0), 1e-9, backend="ipm")
    assert fallbacks_used(result.statistics)["crossovers"] == result.statistics["pricings"] > 0
