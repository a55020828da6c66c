"""Problems that earlier versions pickled still load and solve."""

import pickle

import pytest

import mwcc


@pytest.mark.parametrize("cost", [1.5, 2])
def test_a_network_pickled_with_tail_and_head_as_its_own(cost):
    network = mwcc.Network([0], [1], [cost], supply=[1, -1])
    kept = ("cost", "capacity", "lower", "supply", "maximize", "offset", "node_names")
    state = {name: getattr(network, name) for name in (*kept, "tail", "head")}
    old = mwcc.Network.__new__(mwcc.Network)
    vars(old).update(state, _integers=network.integer_data)
    assert mwcc.solve(pickle.loads(pickle.dumps(old))).objective == cost


def test_an_lp_pickled_before_bounds_could_cross():
    lp = mwcc.LinearProgram([1, 2], [[1, 1]], 1, 5)
    del lp.has_crossed_bounds
    assert mwcc.solve(pickle.loads(pickle.dumps(lp))).objective == 1
