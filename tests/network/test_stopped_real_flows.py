"""A stopped solve of a real-valued network keeps its flow, however small some nodes' share."""

import numpy as np
import pytest

import mwcc

from ..oracles import assert_feasible


@pytest.mark.parametrize("method", ["auto", "ct", "ps", "mmcc"])
def test_nodes_with_little_flow_are_balanced_at_a_stop(method):
    rng = np.random.default_rng(0)
    nodes, arcs = 60, 400
    tail, head = rng.integers(0, nodes, (2, arcs))
    flow = rng.random(arcs) * np.where(np.minimum(tail, head) < 5, 1e-4, 1e5)
    supply = np.bincount(tail, flow, nodes) - np.bincount(head, flow, nodes)
    network = mwcc.Network(tail, head, rng.random(arcs), 2 * flow, 0, supply)
    result = mwcc.solve(network, method, iteration_limit=3)
    assert result.status == "limit" and result.x is not None
    assert_feasible(network, result.x)
