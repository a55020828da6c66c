"""Step 2 of Cancel-and-Tighten by levels, in O(m): Goldberg and Tarjan (1987), Figure 3.

A price is an integer and a fraction. So a reduced cost near zero is as accurate beside costs of
2^59 as beside small ones, and one that is computed as negative is negative.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.mwcc.c_types import ConstInts, ConstNodes, Float, Floats, Int, Ints


@cython.final
@cython.cclass
class Prices:
    """Potentials on a residual `Graph`, which are the paper's prices negated."""

    first: ConstNodes
    head: ConstNodes
    room: ConstInts
    cost: ConstInts
    whole = cython.declare(Ints, visibility="readonly")
    fraction = cython.declare(Floats, visibility="readonly")
    reduced = cython.declare(Floats, visibility="readonly")  # as `reduce_costs` left them

    def __init__(self, graph: Any, cost: ConstInts, whole: Ints, fraction: Floats) -> None:
        self.first, self.head, self.room, self.cost = graph.first, graph.head, graph.room, cost
        self.whole, self.fraction, self.reduced = whole, fraction, np.empty(len(cost))

    def reduce_costs(self) -> float:
        """Writes the reduced cost of each residual arc, and returns ε(f, p)."""
        epsilon: Float = 0.0
        with cython.nogil:
            for node in range(len(self.whole)):
                whole, fraction = self.whole[node], self.fraction[node]
                for arc in range(self.first[node], self.first[node + 1]):
                    other = self.head[arc]
                    rest = self.fraction[other] - fraction
                    reduced = (self.cost[arc] + (self.whole[other] - whole)) + rest
                    self.reduced[arc] = reduced
                    if self.room[arc] > 0:
                        epsilon = max(epsilon, -reduced)
        return epsilon

    def tighten_by_levels(self, order: ConstInts) -> None:
        """Raises each price by ρ times its level. Admissible arcs lead to earlier nodes of `order`.

        ρ is at most what ε loses, so all tightenings together move a price by at most nε.
        """
        level: Ints = np.zeros(len(order), np.int64)
        epsilon: Float = 0.0
        with cython.nogil:
            for index in range(len(order) - 1, -1, -1):
                node = order[index]
                for arc in range(self.first[node], self.first[node + 1]):
                    if self.reduced[arc] < 0 and self.room[arc] > 0:
                        level[self.head[arc]] = max(level[self.head[arc]], level[node] + 1)
                        epsilon = max(epsilon, -self.reduced[arc])
            rho = epsilon
            for node in range(len(order)):
                for arc in range(self.first[node], self.first[node + 1]):
                    drop = level[node] - level[self.head[arc]]
                    if drop > 0 and self.room[arc] > 0:
                        rho = min(rho, (self.reduced[arc] + epsilon) / (drop + 1))
            for node in range(len(order)):
                raised = self.fraction[node] + rho * level[node]
                self.whole[node] += cython.cast(Int, raised)
                self.fraction[node] = raised - cython.cast(Int, raised)
