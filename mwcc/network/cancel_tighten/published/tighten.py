"""Step 2 of Cancel-and-Tighten by levels, in O(m): Goldberg and Tarjan (1987), Figure 3.

A price is an integer and a fraction. So a reduced cost near zero is as accurate beside costs of
2^59 as beside small ones, and one that is computed as negative is negative.
"""

from typing import NamedTuple

import numpy as np

from ....model.arrays import Array, Floats, Integers
from ...core.compilation import kernel
from ...core.flow import Graph


class Prices(NamedTuple):
    """Potentials, which are the paper's prices negated."""

    whole: Integers
    fraction: Floats
    reduced: Floats
    """The reduced cost of each residual arc, as `reduce_costs` left it."""


def new_prices(graph: Graph, potential: Array) -> Prices:
    whole = potential if potential.dtype.kind == "i" else np.floor(potential)
    fraction = (potential - whole).astype(np.float64)
    return Prices(whole.astype(np.int64), fraction, np.empty(len(graph.head)))


@kernel
def reduce_costs(graph: Graph, cost: Integers, prices: Prices) -> float:
    """Writes the reduced costs, and returns ε(f, p)."""
    whole, fraction, reduced = prices
    epsilon = 0.0
    for node in range(len(whole)):
        for arc in range(graph.first[node], graph.first[node + 1]):
            other = graph.head[arc]
            rest = fraction[other] - fraction[node]
            reduced[arc] = (cost[arc] + (whole[other] - whole[node])) + rest
            if graph.room[arc] > 0:
                epsilon = max(epsilon, -reduced[arc])
    return epsilon


@kernel
def tighten_by_levels(graph: Graph, prices: Prices, order: Integers) -> None:
    """Raises each price by ρ times its level. Admissible arcs lead to earlier nodes of `order`.

    ρ is at most what ε loses, so all tightenings together move a price by at most nε.
    """
    whole, fraction, reduced = prices
    level, epsilon = np.zeros(len(order), np.int64), 0.0
    for index in range(len(order) - 1, -1, -1):
        node = order[index]
        for arc in range(graph.first[node], graph.first[node + 1]):
            if reduced[arc] < 0 and graph.room[arc] > 0:
                level[graph.head[arc]] = max(level[graph.head[arc]], level[node] + 1)
                epsilon = max(epsilon, -reduced[arc])
    rho = epsilon
    for node in range(len(order)):
        for arc in range(graph.first[node], graph.first[node + 1]):
            drop = level[node] - level[graph.head[arc]]
            if drop > 0 and graph.room[arc] > 0:
                rho = min(rho, (reduced[arc] + epsilon) / (drop + 1))
    for node in range(len(order)):
        raised = fraction[node] + rho * level[node]
        whole[node] += int(raised)
        fraction[node] = raised - int(raised)
