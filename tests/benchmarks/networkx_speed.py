"""`nx.min_cost_flow` with and without our backend, from the graph to the dict of flows."""

from functools import partial
from statistics import geometric_mean

import networkx as nx
import numpy as np

import mwcc

from .measure import header, isolated, row
from .network_speed import minimum_cost

SECONDS = 60
TARGET = 15


def graph_of(network):
    """A multigraph only where there are parallel arcs, as a user would have it."""
    assert not network.lower.any()
    ends = list(zip(network.tail.tolist(), network.head.tolist(), strict=True))
    graph = nx.DiGraph() if len(set(ends)) == len(ends) else nx.MultiDiGraph()
    graph.add_nodes_from((node, {"demand": -b}) for node, b in enumerate(network.supply.tolist()))
    for pair, cost, capacity in zip(
        ends, network.cost.tolist(), network.capacity.tolist(), strict=True
    ):
        graph.add_edge(*pair, weight=cost, capacity=capacity)
    return graph


def cost_of(graph, flow):
    if not graph.is_multigraph():
        return nx.cost_of_flow(graph, flow)
    return sum(flow[u][v][key] * cost for u, v, key, cost in graph.edges(keys=True, data="weight"))


def prepare(entry, backend):
    """Runs in a process of its own. The warm-up loads both methods that `auto` picks from."""
    small = mwcc.families.random_network(30, 100)
    for method in ("ps", "ct"):
        mwcc.solve(small, method)
    solve = partial(nx.min_cost_flow, backend=backend)
    solve(graph_of(small))
    return lambda: graph_of(entry.read()), solve


def run(entries=None):
    header("seconds", "nodes", "arcs", "networkx", "mwcc", "times faster")
    ratios = []
    for entry in entries or minimum_cost("large"):
        network = entry.read()
        theirs, ours = (isolated(partial(prepare, entry, name), SECONDS) for name in (None, "mwcc"))
        graph = graph_of(network)
        assert cost_of(graph, ours.answer) == int(entry.objective), entry.name
        if np.isinf(theirs.seconds):
            cells = f"> {SECONDS}", ours.seconds, f"> {SECONDS / ours.seconds:.0f}"
        else:
            assert cost_of(graph, theirs.answer) == int(entry.objective), entry.name
            ratios.append(theirs.seconds / ours.seconds)
            cells = theirs.seconds, ours.seconds, ratios[-1]
        row(entry.name, *network.shape, *cells)
    mean = geometric_mean(ratios)
    yield (
        f"speed-up over networkx: {mean:.3g} (geometric mean of {len(ratios)}; at least {TARGET})",
        mean >= TARGET,
    )
