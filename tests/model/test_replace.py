"""`replace` makes what the constructor would, and shares what stays."""

import numpy as np
import pytest

import mwcc

from ..problems import inf, paper_lp, ring_network


def test_an_lp_shares_what_stays_and_copies_what_is_new():
    lp, costs = paper_lp(), np.array([1.0, 2, 3])
    other = lp.replace(c=costs, upper=4)
    costs[0] = 9
    assert other.c.tolist() == [1, 2, 3] and other.upper.tolist() == [4] * 3
    assert other.A is lp.A and other.row_upper is lp.row_upper and other.maximize
    assert lp.c[0] == 130 and not other.c.flags.writeable
    assert mwcc.solve(other).objective == 24


def test_a_network_is_exact_just_if_its_new_numbers_are_whole():
    network = ring_network()[0]
    real = network.replace(cost=network.cost / 2)
    assert real.tail is network.tail and real.supply is network.supply
    assert mwcc.solve(real).objective == mwcc.solve(network).objective / 2
    assert isinstance(mwcc.solve(real.replace(cost=network.cost)).objective, int)
    turned = network.replace(tail=network.head, head=network.tail, supply=-network.supply)
    assert turned.cost is network.cost
    assert mwcc.solve(turned).objective == mwcc.solve(network).objective


def test_huge_capacities_keep_their_last_digit():
    network = mwcc.Network([0, 1], [1, 0], [-1, 0], [2**59 + 1, inf])
    assert mwcc.solve(network.replace(cost=[-2, 0])).objective == -2 * (2**59 + 1)


def test_a_transport_problem_keeps_its_matrix():
    network = mwcc.Network.transport([1, 2], [2, 1], [[1, 5], [2, 1]])
    assert mwcc.solve(network.replace(cost=[5, 1, 1, 5])).plan.tolist() == [[0, 1], [2, 0]]
    assert mwcc.solve(network.replace(capacity=1)).plan.tolist() == [[1, 0], [1, 1]]


@pytest.mark.parametrize(
    ("problem", "changes", "message"),
    [
        (paper_lp(), {"c": [1, 2]}, "c has length 2, but needs 3"),
        (paper_lp(), {"lower": 5, "upper": 4}, "no value lies between"),
        (paper_lp(), {"A": [[1, 1, np.nan]] * 4}, r"A\[0, 2\] is nan"),
        (paper_lp(), {"cost": 1}, "cost.*choose from c, A"),
        (ring_network()[0], {"capacity": -1}, "no value lies between"),
        (ring_network()[0], {"supply": [1, -1]}, "supply has length 2"),
        (ring_network()[0], {"head": [9] * 8}, "node out of range"),
    ],
)
def test_new_values_are_checked(problem, changes, message):
    with pytest.raises(mwcc.InputError, match=message):
        problem.replace(**changes)
