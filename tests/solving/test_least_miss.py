"""An LP's best effort, against two LPs that SciPy solves."""

import json
from dataclasses import replace

import numpy as np
import pytest

import mwcc
from mwcc import LinearProgram, Result
from mwcc.model.least_miss import with_rows_moved
from tests import corpus
from tests.conflicts import least_miss
from tests.problems import as_lp, random_lp, random_network

inf = np.inf


def check(lp, **keywords):
    result, (total, objective) = mwcc.solve(lp, best_effort=True, **keywords), least_miss(lp)
    report = mwcc.verify(lp, result)
    assert report and report.feasible == (not result.left.any())
    assert np.abs(result.left).sum() == pytest.approx(total, abs=1e-7)
    assert result.status == ("unbounded" if objective is None else "optimal")
    if objective is not None:
        assert result.objective == pytest.approx(objective, abs=1e-6)
        plain = replace(result, left=None)
        assert mwcc.verify(with_rows_moved(lp, result.x, result.left), plain)
    return result


@pytest.mark.parametrize("make", [random_lp, random_network])
def test_random_problems(make):
    lps = (as_lp(make(seed)) for seed in range(200))
    results = [check(lp) for lp in lps if mwcc.solve(lp).status == "infeasible"]
    assert {result.status for result in results} == {"optimal", "unbounded"}


@corpus.each(corpus.named("bgdbg1", "bgprtr", "chemcom", "klein1", "mondou2", "pang"))
def test_public_problems(entry):
    check(entry.read())


def typos():
    """Three rows are out of reach. The last two conflict, so the cost picks the one to miss."""
    rows = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [1, 1, 0, 1], [0, 0, 0, 1], [0, 0, 0, 1]]
    return LinearProgram(
        [1, 1, 1, 2],
        rows,
        [100, -inf, 30, 0, 6, -inf],
        [inf, -2, 30, 50, inf, 5],
        upper=10,
        row_names=["east", "west", "north", "all", "floor", "roof"],
        column_names=list("abcd"),
    )


@pytest.mark.parametrize("method", ["auto", "mmcc", "ps", "highs"])
def test_separate_typos_are_named_at_once(method):
    result = check(typos(), method=method)
    assert result.left.tolist() == [90, -2, 20, 0, 1, 0]
    assert "113 in total: east is 90 under, north is 20 under, west is 2 over" in result.message
    assert "row   over by\nwest        2" in str(result)


def test_a_feasible_lp_has_its_ordinary_optimum():
    lp = LinearProgram([1, 2], [[1, 1]], 3, inf)
    result = check(lp)
    assert result.left.tolist() == [0] and result.message == mwcc.solve(lp).message


def test_a_network_stays_one():
    rng = np.random.default_rng(0)
    network = mwcc.Network.transport(rng.integers(1, 9, 30), 7, rng.integers(1, 99, (30, 30)))
    assert "network" in check(network.to_lp()).structure


def test_false_claims_fail():
    lp = typos()
    best = check(lp)

    def claim(d):
        """The optimum of the LP with its rows moved to where the last variable is `d`."""
        x = np.array([10, 0, 10, d], float)
        left = np.clip(lp.A @ x, lp.row_lower, lp.row_upper) - lp.A @ x
        moved = mwcc.solve(with_rows_moved(lp, x, left))
        return replace(moved, left=left, miss_duals=best.miss_duals)

    assert "total miss is the least" in str(mwcc.verify(lp, claim(0)))
    assert np.abs(claim(6).left).sum() == 113 and not mwcc.verify(lp, claim(6))
    for changes in (
        {"miss_duals": None},
        {"miss_duals": best.miss_duals[1:]},
        {"left": best.left / 2},
        {"left": best.left * 2},
        {"left": -best.left},
        {"duals": None},
        {"x": None},
        {"objective": best.objective - 1},
        {"reduced_costs": best.reduced_costs + 1},
    ):
        assert not mwcc.verify(lp, replace(best, **changes)), changes


def test_steps_limits_and_starts():
    rng = np.random.default_rng(0)
    rows = np.vstack([rng.uniform(1, 2, (6, 12)), np.eye(12)[0]])
    lp = LinearProgram(-rng.uniform(1, 2, 12), rows, [*[-inf] * 6, 3], [*[20] * 6, inf], upper=2)
    steps = []
    best = check(lp, method="ps", callback=steps.append, weights=np.ones(12))
    assert steps and all(len(step.x) == 12 for step in steps)
    for status, keywords in (
        ("limit", {"iteration_limit": 0}),
        ("interrupted", {"callback": lambda step: True}),
    ):
        stopped = mwcc.solve(lp, "ps", best_effort=True, **keywords)
        assert stopped.status == status and not mwcc.verify(lp, stopped)
        assert stopped.left.tolist() == best.left.tolist()
        check(lp, start=stopped)
    assert mwcc.solve(lp, best_effort=True, time_limit=0).status == "limit"
    check(lp, start=best)


def test_it_is_saved_with_its_proof(tmp_path):
    lp, order = typos(), np.arange(6)[::-1]
    mwcc.write_solution(lp, check(lp), tmp_path / "best.json")
    assert json.loads((tmp_path / "best.json").read_text())["format_version"] == 1
    turned = lp.replace(
        A=lp.A[order],
        row_lower=lp.row_lower[order],
        row_upper=lp.row_upper[order],
        row_names=lp.row_names[::-1],
    )
    read = mwcc.read_solution(tmp_path / "best.json", turned)
    assert isinstance(read, Result) and mwcc.verify(turned, read)
    mwcc.write_solution(turned, read, tmp_path / "best.csv")
    lines = (tmp_path / "best.csv").read_text().splitlines()
    assert lines[0].endswith(",left") and lines[-1].endswith(",90.0")
