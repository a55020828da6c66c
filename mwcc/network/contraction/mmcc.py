"""Minimum mean cycle-canceling on networks (Goldberg and Tarjan, 1987): the papers' loop, priced
by Karp's algorithm in O(nm) or by Howard's."""

from typing import Any

import numpy as np

from ...engine import Cycle, Request
from ...model import Network
from ...model.arrays import Array, Integers
from ..conversion.in_integers import InIntegers
from ..core.residual import NetworkResidual
from ..mean_cycle.finder import CycleFinder, comparable
from ..mean_cycle.howard import Arcs


def build(problem: Network, request: Request, *, zero_priced: Any = "none") -> InIntegers:
    from .zero_priced import (
        build_member,  # here, since the family is built on this module's pricing
    )

    return build_member(problem, request, zero_priced)


class MeanPricing:
    def __init__(self, residual: NetworkResidual, request: Request) -> None:
        self.residual = residual
        self.duals: Array | None = None
        self._search = Search(residual.arcs, len(residual.flow.excess), request)

    def price(self) -> Cycle | None:
        arcs, self.duals = self._search.negative_cycle()
        return None if arcs is None else self.residual.cycle(arcs)

    def sharpen(self) -> bool:
        return False


class Search:
    """The minimum ratio cycle of `arcs`, whose costs are integers and whose rooms may change.

    Where exact comparison would overflow, floats pick the cycle. Integers still decide whether it
    is negative, and give the final proof.
    """

    def __init__(self, arcs: Arcs, nodes: int, request: Request) -> None:
        self._arcs, self._nodes, self._request = arcs, nodes, request
        cost, weight = comparable(arcs.cost, arcs.weight, nodes, request.backend)
        self._priced = arcs._replace(cost=cost, weight=weight)
        self.finder = CycleFinder(nodes, cost.dtype, request.limits, request.tolerances)

    def negative_cycle(self) -> tuple[Integers | None, Array]:
        """The cycle and its potentials; or None, and integer potentials that prove it."""
        request, finder = self._request, self.finder
        cycle = finder.minimum(self._priced, request.backend)
        if self._priced.cost.dtype.kind == "f" and (
            cycle is None or self._arcs.cost[cycle].sum() >= 0
        ):
            finder = CycleFinder(
                self._nodes, np.dtype(np.int64), request.limits, request.tolerances
            )
            cycle = finder.any_negative(self._arcs._replace(weight=np.ones_like(self._arcs.cost)))
        return cycle, finder.policy.value.copy() if cycle is None else finder.potentials()
