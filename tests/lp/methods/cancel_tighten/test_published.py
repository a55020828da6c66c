"""The published `ct` for LPs: cycles of one residual problem, combined in a master."""

import numpy as np
import pytest
from scipy.optimize import linprog

import mwcc
from mwcc.lp.highs.model import Outcome
from mwcc.lp.methods.cancel_tighten import published
from mwcc.lp.methods.cancel_tighten.master import Master
from mwcc.solving.fallbacks import fallbacks_used

from ....corpus import each, named
from ....oracles import assert_certificate
from ....problems import paper_lp
from .test_priced import assert_gains_with_the_true_mu, phases, sparse_lp


@pytest.mark.parametrize(("backend", "weights"), [("simplex", "unit"), ("ipm", "l1")])
def test_every_phase_gains_and_reports_the_true_mu(backend, weights):
    lp = sparse_lp(2)
    result = assert_gains_with_the_true_mu(lp, 1e-9, weights, variant="published", backend=backend)
    assert result.trace.cycles.max() > result.trace.rounds.max() > 1


def test_a_phase_gains_at_least_what_the_minimum_cycle_does():
    lp = sparse_lp(1)
    result, walk = phases(lp, variant="published")
    for x, step in walk:
        single = mwcc.solve(lp, "mmcc", backend="simplex", start=x, iteration_limit=1)
        assert step.objective <= single.objective + 1e-9
    assert 2 * result.iterations < mwcc.solve(lp, "mmcc", backend="simplex").iterations


def test_a_step_is_the_best_combination_of_its_cycles(monkeypatch):
    found, add = {}, Master.add

    def spy(self, columns, change):
        direction = np.zeros(self._form.size)
        direction[columns] = change
        found.setdefault(self, []).append(self._form.point(direction))
        add(self, columns, change)

    monkeypatch.setattr(Master, "add", spy)
    lp = sparse_lp(2)
    _, walk = phases(lp, variant="published")
    rows = np.vstack([np.eye(lp.shape[1]), lp.A.toarray()])
    rows = np.vstack([rows, -rows])
    bounds = np.r_[lp.upper, lp.row_upper, -lp.lower, -lp.row_lower]
    rows, bounds = rows[np.isfinite(bounds)], bounds[np.isfinite(bounds)]
    assert len(walk) > 1
    for (x, step), cycles in zip(walk, found.values(), strict=False):
        cycles = np.transpose(cycles)
        best = linprog(lp.c @ cycles, rows @ cycles, np.maximum(bounds - rows @ x, 0))
        assert step.objective == pytest.approx(lp.c @ x + best.fun)


def test_the_masters_duals_lead_to_the_optimum_within_one_residual_problem(monkeypatch):
    """Theorem 2 of the paper."""
    monkeypatch.setattr(published, "TIGHTENING", 0.0)
    monkeypatch.setattr(published, "MOST_ROUNDS", 10_000)
    for seed in range(4):
        lp = sparse_lp(seed, 12, 30)
        result = mwcc.solve(lp, "ct", variant="published")
        assert_certificate(lp, result)
        assert (result.status, result.phases) == ("optimal", 1)


def test_a_master_that_fails_leaves_the_minimum_cycle_and_is_counted(monkeypatch):
    monkeypatch.setattr(Master, "optimise", lambda self: Outcome.FAILED)
    result = mwcc.solve(paper_lp(), "ct", variant="published")
    assert_certificate(paper_lp(), result)
    assert fallbacks_used(result.statistics)["single_cycles"] == result.iterations > 0


def test_the_result_names_the_backend_that_found_the_cycles():
    for asked, ran in [(None, "simplex"), ("master", "simplex"), ("ipm", "ipm")]:
        assert mwcc.solve(paper_lp(), "ct", variant="published", backend=asked).backend == ran


def test_a_variant_for_networks_only_is_refused():
    with pytest.raises(mwcc.InputError, match=r"variant.*dynamic_trees.*fast, published"):
        mwcc.solve(paper_lp(), "ct", variant="dynamic_trees")


@each(named("adlittle", "recipe", "sc105"))
def test_netlib_needs_no_help(entry):
    result = mwcc.solve(entry.read(), "ct", variant="published")
    assert entry.matches(result)
    assert not fallbacks_used(result.statistics)


@pytest.mark.parametrize("status", ["limit", "interrupted"])
def test_a_stop_within_a_phase_keeps_the_masters_point(monkeypatch, status):
    lp = mwcc.families.set_partitioning(30, 300, seed=1)
    start = mwcc.solve(lp, "mmcc", backend="simplex", iteration_limit=0)
    duals = Master.duals

    def out_of_time(master):
        limits = master._model._context.limits
        limits.interrupt() if status == "interrupted" else setattr(limits, "_deadline", 0.0)
        return duals(master)

    monkeypatch.setattr(Master, "duals", out_of_time)
    result = mwcc.solve(lp, "ct", variant="published", start=start.x)
    assert result.status == status and mwcc.verify(lp, result).feasible
    assert result.objective < start.objective
    assert result.trace.rounds.tolist() == [1]
