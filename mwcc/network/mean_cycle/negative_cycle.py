"""Pricing in integers: a negative cycle of least ratio, or potentials that show there is none."""

import numpy as np

from ...engine import Request
from ...model.arrays import Array, Integers
from ..core.arcs import Arcs
from .finder import CycleFinder, comparable


class NegativeCycleSearch:
    """The minimum ratio cycle of `arcs`, whose costs are integers and whose rooms may change.
    So may their weights, if those are floats.

    Where exact comparison would overflow, floats pick the cycle. Integers still decide whether it
    is negative, and give the optimal potentials.
    """

    def __init__(self, arcs: Arcs, nodes: int, request: Request) -> None:
        self._arcs, self._nodes, self._request = arcs, nodes, request
        cost, weight = comparable(arcs.cost, arcs.weight, nodes, request.backend)
        self._priced = arcs._replace(cost=cost, weight=weight)
        self.finder = CycleFinder(nodes, cost.dtype, request.limits, request.tolerances)
        self.found_minimum = True
        """False if floats missed the latest cycle, which is then just some negative one."""

    def negative_cycle(self) -> tuple[Integers | None, Array]:
        """The cycle and its potentials; or None, and integer potentials under which no arc has a
        negative reduced cost."""
        request, finder = self._request, self.finder
        cycle = finder.minimum(self._priced, request.backend)
        in_floats = self._priced.cost.dtype.kind == "f"
        is_negative = cycle is not None and self._arcs.cost[cycle].sum() < 0
        self.found_minimum = bool(is_negative or not in_floats)
        if not self.found_minimum:
            integers = np.dtype(np.int64)
            finder = CycleFinder(self._nodes, integers, request.limits, request.tolerances)
            cycle = finder.any_negative(self._arcs._replace(weight=np.ones_like(self._arcs.cost)))
        if cycle is None:
            return None, finder.policy.value.copy()
        return cycle, finder.potentials()
