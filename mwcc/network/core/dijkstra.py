"""Dijkstra's algorithm on a residual graph, with a binary heap: O(m log n)."""

from ...model.arrays import Integers
from .flow import Flow, residual_costs, residual_graph
from .heap import lower_to_distances


def highest_potentials(flow: Flow, potential: Integers, ceiling: Integers | int) -> Integers:
    """The highest optimal potentials that do not exceed `ceiling`, given any optimal ones."""
    graph = residual_graph(flow)
    label = ceiling - potential
    lower_to_distances(graph, residual_costs(graph, flow.cost), potential, label)
    return potential + label
