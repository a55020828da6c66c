"""The order of fallbacks, shown by methods that fail on purpose; and LPs that need some of them."""

from dataclasses import replace
from importlib import import_module

import numpy as np
import pytest

import mwcc
from mwcc.engine import Solution, Stop
from mwcc.solving import planner
from mwcc.solving.fallbacks import fallbacks_used
from mwcc.solving.methods import FINISH, HIGHS, LINKED_CT, LP_CT, LP_MMCC, METHODS, NETWORK_MMCC

from ..problems import paper_lp, random_lp, ring_network
from .test_hard_numbers import SECONDS, disguised

NETWORK_PS = next(row for row in METHODS if row.name == "ps" and row.solves is mwcc.Network)
LABELS = {
    LP_CT: "ct",
    FINISH: "finish",
    HIGHS: "highs",
    LINKED_CT: "linked",
    LP_MMCC: "mmcc",
    NETWORK_MMCC: "karp",
    NETWORK_PS: "ps",
}
OF_CT = ["ct shortcuts", "finish shortcuts", "ct", "finish", "ct unscaled", "finish unscaled"]


class Saboteur:
    """Lets the first `failures` plans fail, each at its feasible start. Keeps a log of all."""

    def __init__(self, monkeypatch, failures, *, with_point=True):
        self.failures, self.with_point, self.log, self.starts = failures, with_point, [], []
        for row, label in LABELS.items():
            module = import_module(f"mwcc.{row.module}")
            monkeypatch.setattr(module, "build", self.spoilt(module.build, label))

    def spoilt(self, build, label):
        def spoilt_build(problem, start, settings, context, *found, **options):
            words = [label, *["shortcuts"] * settings.working_set]
            self.log.append(" ".join(words + ["unscaled"] * (not settings.scale)))
            self.starts.append(start.x)
            strategy = build(problem, start, settings, context, *found, **options)
            if len(self.log) > self.failures:
                return strategy
            stop = Stop(mwcc.Status.NUMERICAL, "on purpose")
            if self.with_point:
                stop.solution = replace(stop.solution, x=strategy.snapshot().x)
            raise stop

        return spoilt_build


def network_lp():
    return ring_network()[0].to_lp()


@pytest.mark.parametrize(
    ("make", "keywords", "expected"),
    [
        (paper_lp, {"method": "ct"}, OF_CT),
        (paper_lp, {"method": "mmcc"}, ["mmcc shortcuts", "mmcc", "mmcc unscaled"]),
        (paper_lp, {"method": "highs"}, ["highs shortcuts unscaled", "highs", *OF_CT]),
        (network_lp, {"method": "ct", "backend": "network"}, ["linked shortcuts", *OF_CT]),
        (network_lp, {}, ["ps shortcuts", "ps", *OF_CT]),
        (
            network_lp,
            {"method": "mmcc", "backend": "karp"},
            ["karp shortcuts", "karp", "mmcc shortcuts", "mmcc", "mmcc unscaled"],
        ),
    ],
)
def test_each_plan_is_tried_in_order_until_one_is_proved(make, keywords, expected, monkeypatch):
    monkeypatch.setattr(planner, "TEXTBOOK_NONZEROS", 0)
    optimum = mwcc.solve(make(), "ct").objective
    for failures in range(len(expected) + 1):
        with monkeypatch.context() as patch:
            saboteur = Saboteur(patch, failures)
            result = mwcc.solve(make(), **keywords)
        assert saboteur.log == expected[: failures + 1]
        assert sum(fallbacks_used(result.statistics).values()) >= len(saboteur.log) // 2
        if failures < len(expected):
            assert result.objective == pytest.approx(optimum) and mwcc.verify(make(), result)
        else:
            assert result.status == "numerical" and mwcc.verify(make(), result).feasible


def test_no_point_leaves_nothing_to_finish(monkeypatch):
    saboteur = Saboteur(monkeypatch, 9, with_point=False)
    result = mwcc.solve(paper_lp(), "ct")
    assert saboteur.log == OF_CT[::2]
    assert (result.status, result.x, result.statistics["retries"]) == ("numerical", None, 2)


def test_a_plan_goes_on_from_the_last_point_but_the_last_starts_cold(monkeypatch):
    saboteur = Saboteur(monkeypatch, 2)
    mwcc.solve(paper_lp(), "mmcc", start=[1, 1, 1])
    first, second, last = saboteur.starts
    assert first.tolist() == second.tolist() == [1, 1, 1] and last is None


@pytest.mark.parametrize(
    ("make", "keywords", "failures", "named", "statistic"),
    [
        (paper_lp, {"method": "ct"}, 1, ("ct", "master"), "handovers"),
        (paper_lp, {"method": "highs"}, 2, ("highs", "simplex"), "repairs"),
        (network_lp, {}, 2, ("ct", "master"), "handovers"),
        (network_lp, {"method": "mmcc", "backend": "karp"}, 2, ("mmcc", "simplex"), "handovers"),
    ],
)
def test_the_result_says_what_ran(make, keywords, failures, named, statistic, monkeypatch):
    monkeypatch.setattr(planner, "TEXTBOOK_NONZEROS", 0)
    Saboteur(monkeypatch, failures)
    result = mwcc.solve(make(), **keywords)
    assert (result.method, result.backend) == named and result.statistics[statistic] == 1


def test_a_false_verdict_is_not_believed(monkeypatch):
    lie = Solution(mwcc.Status.OPTIMAL, np.zeros(3), np.zeros(4))
    monkeypatch.setattr(
        "mwcc.lp.methods.cancel_tighten.sifting.CancelAndTighten.advance", lambda self: lie
    )
    result = mwcc.solve(paper_lp(), "ct")
    assert result.objective > 0 and result.statistics["handovers"] == 1


def big_m(seed):
    """A small LP in which a fifth of the entries are 1e5 to 1e9 times as large."""
    lp, rng = random_lp(seed), np.random.default_rng(seed)
    is_big = rng.random(lp.shape) < 0.2
    return lp.replace(A=lp.A.toarray() * np.where(is_big, 10.0 ** rng.integers(5, 10, lp.shape), 1))


@pytest.mark.parametrize("method", ["mmcc", "ct", "ps", "lfa"])
def test_badly_scaled_lps_are_proved(method):
    for seed in (12, 17, 21, 112, 151, 417):
        original, factor, lp = disguised(random_lp, seed)
        result = mwcc.solve(lp, method, time_limit=SECONDS)
        assert mwcc.verify(lp, result), (seed, result.message)
        assert result.objective / factor == pytest.approx(original.objective, rel=1e-8, abs=1e-8)
        assert result.statistics.get("inner_iterations", 0) < 10_000


@pytest.mark.parametrize(
    ("method", "seed"), [("ct", 134), ("mmcc", 215), ("ps", 449), ("lfa", 511)]
)
def test_big_m_lps_are_proved(method, seed):
    assert mwcc.verify(big_m(seed), mwcc.solve(big_m(seed), method, time_limit=SECONDS))


def test_a_blend_counts_its_falls_back_on_crossover_but_not_its_proof():
    cube = mwcc.LinearProgram([1, 1, 1], None, [], [], upper=1, maximize=True)
    assert "crossover_cycles" not in mwcc.solve(cube, "mmcc", blend=True).statistics
    hard = disguised(random_lp, 30)[2]
    result = mwcc.solve(hard, "mmcc", blend=True)
    assert 0 < result.statistics["crossover_cycles"] <= result.iterations
    assert "crossover_cycles" not in mwcc.solve(hard, "mmcc").statistics
