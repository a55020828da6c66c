"""`ct` with the backend `network` on networks with gains and a few linking rows."""

from collections import Counter

import numpy as np
import pytest

import mwcc

from ..disguises import with_rows
from ..lp.methods.test_gains import drawn
from ..oracles import assert_certificate
from ..problems import inf


def linked(seed):
    rng, lp = np.random.default_rng(seed), drawn(seed, "losses", 30)
    lp = lp.replace(
        row_lower=np.where(rng.random(lp.shape[0]) < 0.8, -inf, lp.row_lower),
        row_upper=np.abs(lp.row_upper),
    )
    lp = lp.replace(c=lp.c - 2, lower=0, upper=np.minimum(lp.upper, 9), maximize=seed % 4 == 0)
    links = rng.integers(1, 9, (1 + seed % 3, lp.shape[1]))
    most = rng.integers(0, 90, len(links))
    return with_rows(lp, links, np.where(rng.random(len(links)) < 0.4, most, -inf), most)


def test_against_highs():
    ran = Counter()
    for seed in range(60):
        lp = linked(seed)
        result, expected = mwcc.solve(lp, "ct", backend="network"), mwcc.solve(lp, "highs")
        assert result.status == expected.status, (seed, result.message)
        assert result.objective == pytest.approx(expected.objective), seed
        assert_certificate(lp, result)
        ran[result.status] += "with gains" in result.structure and result.backend == "network"
    assert ran["optimal"] >= 30 and ran["infeasible"] >= 3


@pytest.fixture(scope="module")
def capped():
    network, rng = mwcc.families.random_network(300, 9000), np.random.default_rng(0)
    lp = network.to_lp(gain=rng.uniform(0.97, 1, 9000).round(3))
    halves = np.where(lp.row_lower > 0, 0, lp.row_lower / 2)
    lp = lp.replace(row_lower=halves, row_upper=np.where(lp.row_lower > 0, lp.row_lower, halves))
    emissions = rng.uniform(1, 3, 9000)
    return with_rows(lp, emissions[None], -inf, 0.9 * emissions @ mwcc.solve(lp).x)


def test_auto_finds_an_emissions_cap(capped):
    result = mwcc.solve(capped)
    assert result.structure == "a network with gains of 300 nodes with 1 linking row"
    assert (result.method, result.backend) == ("ct", "network") and result.duals[-1] < 0
    assert result.objective == pytest.approx(mwcc.solve(capped, "highs").objective)
    assert (np.diff(result.trace.objective) <= 1e-6).all()


@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"iteration_limit": 1}])
def test_a_stopped_solve_has_a_feasible_point(capped, limit):
    result = mwcc.solve(capped, **limit)
    assert result.status == "limit" and mwcc.verify(capped, result).feasible
