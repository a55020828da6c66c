"""Finding the network, and deciding whether it is worth using."""

import numpy as np
import pytest
from scipy import sparse

import mwcc
from mwcc.decomposition.detection import find_linked_network
from mwcc.decomposition.forecast import promising_network

from .problems import disguised
from .test_method import multicommodity


def with_slacks(lp):
    """Each inequality as an equality with a column of its own."""
    slacks = sparse.eye_array(lp.shape[0], format="csc")[:, lp.row_lower < lp.row_upper]
    cost = np.append(lp.c, np.zeros(slacks.shape[1]))
    return mwcc.LinearProgram(cost, sparse.hstack([lp.A, slacks]), lp.row_upper, lp.row_upper)


def test_the_rows_found_are_a_network_in_any_matrix():
    for seed in range(40):
        random = np.random.default_rng(seed)
        matrix = random.choice([0, 1, -1, 2], (12, 20), p=[0.8, 0.1, 0.09, 0.01])
        network = find_linked_network(mwcc.LinearProgram(np.ones(20), matrix, 0, 0))
        incidence = np.zeros((network.root + 1, 20))
        incidence[network.tail, np.arange(20)] += 1
        incidence[network.head, np.arange(20)] -= 1
        assert (matrix[network.node_rows] / network.divisors[:, None] == incidence[:-1]).all()
        assert sorted([*network.node_rows, *network.linking_rows]) == list(range(12))
        assert network.root >= 2


@pytest.mark.parametrize("commodities", [2, 12])
@pytest.mark.parametrize("written", [lambda lp: lp, with_slacks], ids=["inequalities", "slacks"])
def test_a_disguised_multicommodity_flow(commodities, written):
    lp = disguised(written(multicommodity(5, commodities)), np.random.default_rng(0))
    network = find_linked_network(lp)
    assert str(network) == f"a network of {25 * commodities} nodes with 80 linking rows"
    assert network.blocks().max() + 1 == commodities


def test_only_a_large_lp_that_is_mostly_network_is_promising():
    lp = multicommodity(10, 40)
    assert str(promising_network(lp)) == "a network of 4,000 nodes with 360 linking rows"
    assert mwcc.solve(multicommodity(5, 40)).structure is None
    assert promising_network(multicommodity(45, 2)) is None
    others = sparse.csr_array((np.ones(4000), (np.arange(4000) % 360 + 4000, np.arange(4000))))
    matrix = sparse.hstack([lp.A, 2 * others])
    assert promising_network(mwcc.LinearProgram(np.ones(18400), matrix, 0, 0)) is None


def test_generalised_assignment_is_not_promising():
    jobs = sparse.hstack([sparse.eye_array(2000)] * 12)
    loads = sparse.kron(sparse.eye_array(12), [np.arange(1, 2001)])
    lp = mwcc.LinearProgram(np.ones(24000), sparse.vstack([jobs, loads]), 1, 1)
    assert find_linked_network(lp).root == 2000 and promising_network(lp) is None
