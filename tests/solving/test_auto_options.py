"""On a network, `auto` runs a method that has the options that it is given."""

import pytest

import mwcc
from mwcc.study.families import random_network, transport_network


@pytest.mark.parametrize("network", [random_network(20, 80), transport_network(70, 70)])
@pytest.mark.parametrize(
    ("arguments", "ran"),
    [
        ({"variant": "published"}, ("ct", None)),
        ({"variant": "published", "fixing": True}, ("ct", None)),
        ({"backend": "howard", "fixing": True}, ("mmcc", "howard")),
        ({"backend": "simplex", "partial": True}, ("mmcc", "simplex")),
    ],
)
def test_the_option_picks_the_method(network, arguments, ran):
    result = mwcc.solve(network, iteration_limit=3, **arguments)
    assert (result.method, result.backend) == ran
    assert mwcc.verify(network, result).feasible


def test_an_option_that_needs_another_says_which():
    with pytest.raises(mwcc.InputError, match="fixing goes with the variants 'published'"):
        mwcc.solve(random_network(20, 80), fixing=True)


def test_an_unknown_option_is_named():
    with pytest.raises(mwcc.InputError, match="no option 'varient'; it has: variant"):
        mwcc.solve(random_network(20, 80), varient="published")
