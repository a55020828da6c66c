"""The search against SciPy's Dijkstra on the paper's lengths, and what it costs."""

import numpy as np
import pytest
from scipy.sparse import csgraph

from mwcc import families
from mwcc.engine import Context, Solution
from mwcc.network.conversion.whole_numbers import WholeNumbers
from mwcc.network.dmcf import kilter
from mwcc.network.dmcf.method import GeometricDMCF

from .test_dmcf import drawn


def started(network):
    context = Context()
    return GeometricDMCF(WholeNumbers(network, Solution(), context).flow, context)


def lengths(circulation):
    """θ of (12) to (14), by the colours, for sending flow along each residual arc."""
    graph, reduced = circulation.graph, kilter.reduced_costs(circulation)
    green = kilter.shortfalls(circulation)[graph.twin] > 0
    return np.where(green, np.where((reduced > 0) & (graph.room >= 0), reduced, np.inf), 0)


@pytest.mark.parametrize(
    "network",
    [drawn(0), drawn(1, 25, 60), families.grid_network(5, 5), families.random_network(20, 80)],
    ids=["dense", "sparse", "grid", "random"],
)
def test_each_step_takes_a_shortest_path_and_moves_potentials_within_the_lengths(network):
    method = started(network)
    graph, _, potential = method.circulation
    tail, head = graph.head[graph.twin], graph.head
    in_forest = moves = 0
    while method.delta >= 1 / 16:
        waiting = np.flatnonzero(kilter.shortfalls(method.circulation) > method.delta_in_room)
        if not len(waiting):
            method.halve()
            continue
        arc, theta = waiting[0], lengths(method.circulation)
        matrix = np.full((len(potential), len(potential)), np.inf)
        np.minimum.at(matrix, (tail, head), theta)
        sparse = csgraph.csgraph_from_dense(matrix, null_value=np.inf)
        distance = csgraph.dijkstra(sparse, indices=head[arc])[tail[arc]]
        room, before = graph.room.copy(), potential.copy()
        method.bring_into_kilter(1)

        shift = potential - before
        assert (shift[tail] - shift[head] <= theta).all()
        assert shift[head[arc]] - shift[tail[arc]] == distance
        cycle = np.flatnonzero(graph.room < room)
        assert sorted(tail[cycle]) == sorted(set(head[cycle]))
        if len(cycle):  # else the path was the arc's own twin
            assert arc in cycle and theta[cycle[cycle != arc]].sum() == distance
        in_forest += method.search.went_through_forest
        moves += distance > 0
    assert in_forest > 0 and moves > 0


def test_a_search_scans_a_small_part_of_the_network():
    method = started(families.random_network(512, 4096))
    scanned = searches = 0
    while method.delta >= 1 / 256:
        while method.bring_into_kilter(10**9):
            scanned += method.search.scanned_arcs
            searches += method.search.augmentations
        method.halve()
    assert scanned / searches < len(method.circulation.cost) / 20
