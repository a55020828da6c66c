"""`ce` and `dmcf` on an LP that is a network."""

import numpy as np
import pytest

import mwcc
from mwcc.engine import Stop
from mwcc.network.conversion.in_integers import InIntegers
from mwcc.solving.fallbacks import fallbacks_used

from .. import variants
from ..disguises import disguised, network_lp
from ..oracles import assert_certificate
from ..problems import paper_lp, ring_network

METHODS = [
    {"method": "dmcf"},
    {"method": "ce"},
    {"method": "ce", "backend": "karp", "expansion": "loops", "weights": "l2"},
]


@variants.each(METHODS)
def test_the_answer_is_the_lps(variant):
    names = []
    for seed in range(30):
        lp = disguised(network_lp(seed), np.random.default_rng(seed))
        result, reference = mwcc.solve(lp, **variant), mwcc.solve(lp, "highs")
        assert_certificate(lp, result)
        assert result.status == reference.status
        if result.status == "optimal":
            assert result.objective == pytest.approx(reference.objective, abs=1e-7)
        assert "network" in result.structure
        assert (result.method == "ct") == ("handovers" in fallbacks_used(result.statistics))
        names.append(result.method)
    assert names.count(variant["method"]) >= 29  # rescaling rounds, so the LP may reject a proof


def test_ce_takes_the_steps_that_it_takes_on_the_network():
    network, start = ring_network()
    keywords = {"start": start, "weights": np.arange(1, 9), "expansion": "minimal"}
    on_arcs, on_lp = (mwcc.solve(each, "ce", **keywords) for each in (network, network.to_lp()))
    assert len(on_arcs.trace) and on_lp.trace.mu == pytest.approx(on_arcs.trace.mu)


@pytest.mark.parametrize("method", ["ce", "dmcf"])
def test_another_lp_is_refused(method):
    with pytest.raises(mwcc.InputError, match=f"'{method}' does not solve an LP that is not a net"):
        mwcc.solve(paper_lp(), method)


@variants.each(METHODS)
def test_a_fallback_runs_under_its_own_name(variant, monkeypatch):
    def fail(self):
        raise Stop(mwcc.Status.NUMERICAL)

    monkeypatch.setattr(InIntegers, "advance", fail)
    result = mwcc.solve(ring_network()[0].to_lp(), **variant)
    assert (result.status, result.method, result.statistics["handovers"]) == ("optimal", "ct", 1)


def test_compare_pairs_them_with_such_an_lp_alone():
    problems = {"ring": ring_network()[0].to_lp(), "paper": paper_lp()}
    rows = mwcc.compare(problems, ["ce", "dmcf"], reference=False)
    assert [(row["problem"], row["method"], row["status"]) for row in rows] == [
        ("ring", "ce", "optimal"),
        ("ring", "dmcf", "optimal"),
    ]
