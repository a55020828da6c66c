"""Pricing with a basis: one entering variable, and the basic variables that make up for it.

With the basic variables priced at zero, the pricing problem (16c)-(16d) of Gauthier and Desrosiers
(2021) needs no LP: its optimum is the least weighted reduced cost. Cost: O(nonzeros).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...engine import Cycle
from ...model.arrays import Floats, Integers, Mask
from ..form.residual import LinearResidual
from .basis import Basis


class Edge(NamedTuple):
    """A variable that rises (`sign` 1) or falls (-1), with the basis making up for it."""

    entering: int
    sign: float
    shares: Floats
    """The entering column in terms of the basis; the members change by `-sign * shares`."""


class EdgePricing:
    """Keeps a basis, and lists the improving edges that leave from it."""

    def __init__(self, residual: LinearResidual) -> None:
        self.residual, self.form = residual, residual.form
        self.basis = Basis(residual.form, residual.tolerances)

    def improving(
        self, duals: Floats, allowed: Mask | bool = True, *, by_index: bool = False
    ) -> Iterator[Edge]:
        """The edges that lower the cost, by least weighted reduced cost or else `by_index`."""
        form, residual = self.form, self.residual
        reduced = form.reduced_costs(duals)
        rising = reduced < 0
        eligible = np.where(rising, residual.z < form.upper, residual.z > form.lower)
        eligible &= allowed & ~self.basis.is_member
        eligible &= np.abs(reduced) > residual.tolerances.zero * form.cost_terms(duals)
        candidates = np.flatnonzero(eligible)
        if by_index:
            scores = candidates.astype(np.float64)
        else:
            directed = np.where(rising[candidates], candidates, candidates + form.size)
            scores = -np.abs(reduced[candidates]) / residual.weights[directed]
        for _ in candidates:
            best = scores.argmin()
            scores[best], column = np.inf, int(candidates[best])
            edge = Edge(column, 1.0 if rising[column] else -1.0, self.basis.represent(column))
            if residual.gains(*self._change(edge), residual.tolerances.zero):
                yield edge

    def cycle(self, edge: Edge) -> Cycle:
        return self.residual.cycle(*self._change(edge), self.basis.is_member)

    def _change(self, edge: Edge) -> tuple[Integers, Floats]:
        moved = (edge.shares != 0) & (self.basis.members < self.form.size)
        columns = np.append(self.basis.members[moved], edge.entering)
        return columns, edge.sign * np.append(-edge.shares[moved], 1.0)
