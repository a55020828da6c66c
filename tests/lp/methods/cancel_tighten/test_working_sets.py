"""Cancel-and-Tighten for LPs, partial pricing, the start on few columns, and re-solving."""

import numpy as np
import pytest
from scipy.optimize import linprog

import mwcc
from mwcc.lp.highs import model as highs
from mwcc.study.families import set_partitioning

from ....oracles import assert_certificate, assert_feasible
from ....problems import inf


def wide_lp(seed, rows=12, columns=1500):
    """Every kind of row and bound, with far more columns than rows."""
    rng = np.random.default_rng(seed)
    matrix = rng.uniform(-0.2, 1, (rows, columns)) * (rng.random((rows, columns)) < 0.4)
    lower = np.where(rng.random(columns) < 0.02, -0.01, 0)
    upper = np.where(rng.random(columns) < 0.5, 0.3, inf)
    needed = rng.uniform(1, 5, rows)
    room = rng.choice([0, 1, inf], rows)
    return mwcc.LinearProgram(
        rng.uniform(1, 9, columns), matrix, needed, needed + room, lower, upper
    )


def changed(lp, **parts):
    names = ("c", "A", "row_lower", "row_upper", "lower", "upper")
    return mwcc.LinearProgram(**{name: getattr(lp, name) for name in names} | parts)


def scipy_objective(lp):
    rows, bounds = np.vstack([lp.A.toarray(), -lp.A.toarray()]), np.r_[lp.row_upper, -lp.row_lower]
    finite = np.isfinite(bounds)
    return linprog(lp.c, rows[finite], bounds[finite], bounds=np.c_[lp.lower, lp.upper]).fun


@pytest.fixture
def widths(monkeypatch):
    """The number of columns in each problem that HiGHS solves."""
    seen, run = [], highs.Model._run

    def spy(self, *arguments):
        seen.append(self._highs.getNumCol())
        return run(self, *arguments)

    monkeypatch.setattr(highs.Model, "_run", spy)
    return seen


@pytest.mark.parametrize(
    "options",
    [{"backend": each} for each in ("master", "simplex")]
    + [{"method": "mmcc", "backend": "simplex", "partial": True}],
    ids=str,
)
def test_highs_sees_only_a_share_of_the_columns(options, widths):
    for seed in range(4):
        lp, steps = wide_lp(seed), []
        result = mwcc.solve(lp, **options, callback=steps.append)
        assert_certificate(lp, result)
        assert result.objective == pytest.approx(scipy_objective(lp))
        assert (np.diff(result.trace.objective) <= 0).all()
        for step in steps:
            assert_feasible(lp, step.x)
    assert 0 < max(widths) < 1500 / 2


def test_tightening_by_pricing_finds_the_true_mu():
    lp = wide_lp(0)
    start = mwcc.solve(lp, "mmcc", iteration_limit=0)
    result = mwcc.solve(lp, "ct", backend="simplex", start=start)
    assert result.trace.mu[0] == pytest.approx(mwcc.ResidualProblem(lp, start.x).price().mu)
    assert result.statistics["degenerate_steps"] == 0


def test_variables_leave_the_working_set():
    lp = changed(wide_lp(1, 30, 20_000), lower=0)
    start = mwcc.solve(changed(lp, c=1 / lp.c)).x
    result = mwcc.solve(lp, "ct", start=start)
    assert result.status == "optimal" and (np.diff(result.trace.working_set) < 0).any()
    assert result.statistics["working_set"] == result.trace.working_set.max()


@pytest.mark.parametrize("method", ["ct", "ips"])
def test_wide_lps_of_every_status(method):
    lp = set_partitioning(10, 600)
    assert_certificate(lp, mwcc.solve(lp, method))
    for status, other in [
        ("infeasible", changed(lp, upper=1e-4)),
        ("unbounded", changed(lp, c=-lp.c, row_upper=inf)),
    ]:
        result = mwcc.solve(other, method)
        assert result.status == status
        assert_certificate(other, result)


@pytest.mark.parametrize("part", ["c", "upper", "row_lower"])
def test_re_solving_is_cheaper_than_solving(part):
    warm_work = cold_work = 0
    for seed in range(3):
        lp = wide_lp(seed, 60, 900)
        earlier = mwcc.solve(lp)
        assert mwcc.solve(lp, start=earlier).iterations == 0
        factors = np.random.default_rng(seed).uniform(0.98, 1, len(getattr(lp, part)))
        later = changed(lp, **{part: getattr(lp, part) * factors})
        warm, cold = mwcc.solve(later, start=earlier), mwcc.solve(later, "ct")
        assert_certificate(later, warm)
        assert warm.objective == pytest.approx(cold.objective)
        warm_work += warm.statistics.get("inner_iterations", 0)
        cold_work += cold.statistics["inner_iterations"]
    assert 2 * warm_work < cold_work
