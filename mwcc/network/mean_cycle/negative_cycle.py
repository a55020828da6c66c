"""Pricing in integers: a negative cycle of least ratio, or potentials that show there is none."""

import numpy as np

from ...engine import Context
from ...model.arrays import Array, Integers
from ..core.arcs import Arcs
from .finder import CycleFinder, comparable


class NegativeCycleSearch:
    """The minimum ratio cycle of `arcs`, whose costs are integers and whose rooms may change.
    So may their weights, if those are floats.

    Where exact comparison would overflow, floats pick the cycle. Integers still decide whether it
    is negative, and give the optimal potentials.
    """

    def __init__(self, arcs: Arcs, nodes: int, backend: str | None, context: Context) -> None:
        self._arcs, self._nodes, self._context = arcs, nodes, context
        self._backend = backend
        cost, weight = comparable(arcs.cost, arcs.weight, nodes, backend)
        self._priced = arcs._replace(cost=cost, weight=weight)
        self.finder = CycleFinder(nodes, cost.dtype, context.limits, context.tolerances)
        self.found_minimum = True
        """False if floats missed the latest cycle, which is then just some negative one."""

    def negative_cycle(self) -> tuple[Integers | None, Array]:
        """The cycle and its potentials; or None, and integer potentials under which no arc has a
        negative reduced cost."""
        context, finder = self._context, self.finder
        cycle = finder.minimum(self._priced, self._backend)
        in_floats = self._priced.cost.dtype.kind == "f"
        is_negative = cycle is not None and self._arcs.cost[cycle].sum() < 0
        self.found_minimum = bool(is_negative or not in_floats)
        if not self.found_minimum:
            integers = np.dtype(np.int64)
            finder = CycleFinder(self._nodes, integers, context.limits, context.tolerances)
            cycle = finder.any_negative(self._arcs._replace(weight=np.ones_like(self._arcs.cost)))
        if cycle is None:
            return None, finder.policy.value.copy()
        return cycle, finder.potentials()
