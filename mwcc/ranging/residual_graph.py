"""The residual graph of an optimal flow, with reduced costs as lengths."""

import math
from functools import cache, cached_property

import numpy as np

from ..model.arrays import Array, Floats
from .contraction import Contraction
from .routes import Routes


class ResidualGraph:
    """`room` has a row for down and one for up. A length is a rounded zero up to the share `noise`
    of its `terms`."""

    def __init__(
        self,
        nodes: int,
        tail: Array,
        head: Array,
        room: Floats,
        reduced: Floats,
        terms: Floats,
        noise: float,
    ) -> None:
        self._nodes, self._noise = nodes, noise
        self._ends = np.array([tail, head], dtype=np.int64)
        self._room, self._reduced, self._terms = room, reduced, terms
        self.routes = cache(self._routes)

    def cycle_cost(self, column: int, way: int) -> float:
        """The least cost of a cycle that moves arc `column` by one unit."""
        if not self._room.item(int(way > 0), column):
            return math.inf
        return way * self._reduced.item(column) + self._contraction.way_back(column, way)

    @cached_property
    def _contraction(self) -> Contraction:
        return Contraction(self._nodes, self._ends, self._room, self._reduced)

    def _routes(self, node: int, way: int) -> Routes:
        """The shortest paths to `node` if `way` is up, or else from it."""
        is_raised, columns = np.nonzero(self._room)
        tail, head = self._ends[1 - is_raised, columns], self._ends[is_raised, columns]
        far, near = (tail, head)[::way]
        length, room = np.abs(self._reduced[columns]), self._room[is_raised, columns]
        return Routes(self._nodes, node, far, near, length, room, self._terms[columns], self._noise)
