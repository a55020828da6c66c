"""The tails and heads of a network's arcs: listed, or implied by the shape of a cost matrix."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .arrays import BLOCK, Array, Integers, frozen


class ArcList(NamedTuple):
    """Any arcs, one by one."""

    tail: Integers
    head: Integers

    def of(self, arcs: Array) -> "ArcList":
        """The ends of some of the arcs."""
        return ArcList(self.tail[arcs], self.head[arcs])

    def tensions(self, potentials: Array) -> Iterator[tuple[slice, Array]]:
        """The arcs in blocks, each with its tails' potentials less its heads'."""
        for start in range(0, len(self.tail), BLOCK):
            block = slice(start, start + BLOCK)
            yield block, potentials.take(self.tail[block]) - potentials.take(self.head[block])


class AllPairs:
    """An arc from each of the first `rows` nodes to each of the next `columns`, row by row.

    It has the members of an `ArcList`, but makes `tail` and `head` only when they are asked for.
    """

    def __init__(self, rows: int, columns: int) -> None:
        self.rows, self.columns = rows, columns

    @cached_property
    def tail(self) -> Integers:
        return frozen(np.arange(self.rows).repeat(self.columns))

    @cached_property
    def head(self) -> Integers:
        return frozen(np.tile(np.arange(self.rows, self.rows + self.columns), self.rows))

    def of(self, arcs: Array) -> ArcList:
        row, column = np.divmod(arcs, self.columns)
        return ArcList(row, column + self.rows)

    def tensions(self, potentials: Array) -> Iterator[tuple[slice, Array]]:
        rows, columns = self.rows, self.columns
        of_rows, of_columns = potentials[:rows, None], potentials[rows:]
        step = max(BLOCK // max(columns, 1), 1)
        for start in range(0, rows, step):
            block = slice(start * columns, (start + step) * columns)
            yield block, (of_rows[start : start + step] - of_columns).ravel()

    def __reduce__(self) -> tuple[type, tuple[int, int]]:
        return AllPairs, (self.rows, self.columns)


Ends = ArcList | AllPairs
