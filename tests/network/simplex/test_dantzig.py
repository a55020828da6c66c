"""`ps` with `rule="dantzig"` on networks, judged by the duals of its steps."""

import numpy as np
import pytest

import mwcc
from mwcc.network.dense.density import is_dense

from ...oracles import assert_certificate
from ...problems import random_network


def assert_most_negative_enters(network, start=None):
    """Returns the number of pivots."""
    steps = []
    result = mwcc.solve(network, "ps", rule="dantzig", start=start, callback=steps.append)
    assert_certificate(network, result)
    assert len(steps) == result.iterations
    for step in steps:
        x = step.x - step.direction
        reduced = network.cost - step.duals[network.tail] + step.duals[network.head]
        reduced = -reduced if network.maximize else reduced
        rising, falling = x < network.capacity - 1e-9, x > network.lower + 1e-9
        least = np.append(reduced[rising], -reduced[falling]).min()
        assert least < 0 and step.mu == pytest.approx(least, rel=1e-9)
        if len(moved := np.flatnonzero(np.abs(step.direction) > 1e-9)):
            *basic, entering = -np.sort(-reduced[moved] * np.sign(step.direction[moved]))
            assert entering == pytest.approx(least)
            assert basic == pytest.approx([0] * len(basic), abs=1e-9)
    unwatched = mwcc.solve(network, "ps", rule="dantzig", start=start)
    assert unwatched.iterations == result.iterations
    assert np.array_equal(unwatched.x, result.x)
    return len(steps)


def transport(cost, supply=3):
    rows, columns = cost.shape
    tail, head = np.repeat(range(rows), columns), rows + np.tile(range(columns), rows)
    supplies = np.repeat([supply * columns, -supply * rows], cost.shape)
    return mwcc.Network(tail, head, cost.ravel(), np.inf, 0, supplies)


def test_on_random_networks():
    pivots = [assert_most_negative_enters(random_network(seed, 25)) for seed in range(40)]
    assert sum(pivots) > 200


@pytest.mark.parametrize("unit", [1, np.pi / 1000])
def test_a_dense_network_has_all_its_arcs_priced(unit):
    network = transport(np.random.default_rng(0).integers(0, 1000, (100, 90)) * unit)
    assert is_dense(network)
    assert assert_most_negative_enters(network) > 100


def test_costs_of_very_different_sizes():
    rng = np.random.default_rng(0)
    assert assert_most_negative_enters(transport(10 ** rng.uniform(-2, 3, (12, 15)))) > 10


def test_from_a_point_with_free_arcs_outside_the_tree():
    network = transport(np.random.default_rng(0).integers(0, 100, (9, 8)))
    assert assert_most_negative_enters(network, np.full(72, 3)) > 50


def test_from_an_earlier_result():
    before, after = np.random.default_rng(0).integers(0, 100, (2, 12, 15))
    earlier = mwcc.solve(transport(before), "ps")
    assert assert_most_negative_enters(transport(before + after // 3, supply=4), earlier) > 0


def test_the_block_search_is_the_default():
    network = transport(np.random.default_rng(0).integers(0, 1000, (20, 30)))
    default, block = mwcc.solve(network, "ps"), mwcc.solve(network, "ps", rule="block")
    assert default.iterations == block.iterations
    assert default.iterations != mwcc.solve(network, "ps", rule="dantzig").iterations


def test_another_rule_is_refused():
    with pytest.raises(mwcc.InputError, match=r"rule.*block, dantzig"):
        mwcc.solve(random_network(0), "ps", rule="bland")
