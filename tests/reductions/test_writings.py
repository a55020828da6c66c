"""`auto` finds a network however it is written, and answers in the user's own rows."""

from itertools import permutations

import numpy as np
import pytest

import mwcc

from ..lp.methods.test_gains import drawn
from ..oracles import assert_certificate
from ..problems import inf, random_network
from .writings import WRITINGS, roster, sent_and_received, two_inequalities

pytestmark = pytest.mark.usefixtures("at_any_size")


def assert_found(plain, written, seed):
    expected, result = mwcc.solve(plain, "ct"), mwcc.solve(written)
    assert result.status == expected.status, seed
    assert result.objective == pytest.approx(expected.objective, abs=1e-9), seed
    assert_certificate(written, result)
    assert "network" in result.structure and not result.statistics.get("handovers"), seed


@pytest.mark.parametrize("writing", WRITINGS)
def test_each_writing(writing):
    for seed in range(40):
        lp = random_network(seed, kinds=("integer",)).to_lp() if seed % 2 else drawn(seed, "losses")
        assert_found(lp, writing(lp), seed)


def test_one_writing_on_top_of_another():
    for seed, (inner, outer) in enumerate(permutations(WRITINGS, 2)):
        if (inner, outer) == (two_inequalities, sent_and_received):
            continue  # the two halves of an equality would hold different variables
        lp = mwcc.families.random_network(12, 40, seed=seed).to_lp()
        assert_found(lp, outer(inner(lp)), (inner.__name__, outer.__name__))


def test_rosters():
    for seed in range(40):
        assert_found(roster(seed, 12, 20), roster(seed, 12, 20), seed)
    assert mwcc.solve(roster(1, 12, 20)).structure.startswith("consecutive ones, as a network")


def test_stock_as_cumulative_sums():
    rng = np.random.default_rng(0)
    demand = rng.integers(0, 9, 30).cumsum()
    lp = mwcc.LinearProgram(rng.integers(1, 9, 30), np.tri(30), demand, demand + 20, 0, 12)
    assert_found(lp, lp, 0)
    assert mwcc.solve(lp.replace(row_upper=inf), start=mwcc.solve(lp)).status == "optimal"
