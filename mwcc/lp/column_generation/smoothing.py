"""Smoothing: the oracle gets a mix of the method's duals and a *stability centre*.

The duals of a restricted master swing from one extreme to another, and ask for columns that no
optimum uses. In Wentges's rule the centre is the duals with the best Lagrangian bound so far. While
there is no bound, it is the last duals that the oracle got, which is Neame's rule.

An answer with no new column that improves under the method's own duals is a *mispricing*. It proves
nothing, so the oracle is asked again with twice their share. After O(log 1 / (1 - weight)) calls it
gets the method's duals alone, and only that answer can end the solve.
"""

from collections.abc import Iterator

from ...model.arrays import Array
from .bound import LagrangianBound


class Smoothing:
    """`weight` is the share of the centre, at least 0 and below 1."""

    def __init__(self, weight: float, bound: LagrangianBound | None) -> None:
        self._weight, self._bound = weight, bound
        self._last: Array | None = None

    def towards(self, duals: Array) -> Iterator[Array]:
        """The duals to try in turn, for as long as they misprice. The last is `duals` itself."""
        share = 1 - self._weight
        while share < 1 and (centre := self._centre()) is not None and (centre != duals).any():
            self._last = share * duals + (1 - share) * centre
            yield self._last
            share *= 2
        self._last = duals
        yield duals

    def _centre(self) -> Array | None:
        if self._bound is not None and self._bound.best is not None:
            return self._bound.best.duals
        return self._last
