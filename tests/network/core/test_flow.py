"""Strong components, judged by networkx."""

import networkx as nx
import numpy as np

from mwcc.network.core.flow import strong_components


def test_strong_components_of_random_digraphs():
    for seed in range(200):
        random = np.random.default_rng(seed)
        nodes = random.integers(1, 30)
        tail, head = random.integers(nodes, size=(2, random.integers(3 * nodes)))
        graph = nx.empty_graph(nodes, nx.DiGraph)
        graph.add_edges_from(zip(tail.tolist(), head.tolist(), strict=True))
        label = strong_components(tail, head, nodes)
        found = [np.flatnonzero(label == each).tolist() for each in range(label.max() + 1)]
        assert sorted(found) == sorted(map(sorted, nx.strongly_connected_components(graph)))


def test_a_long_cycle_needs_no_recursion():
    tail = np.arange(500_000)
    assert not strong_components(tail, np.roll(tail, -1), len(tail)).any()
