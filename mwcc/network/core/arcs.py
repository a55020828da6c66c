"""A digraph as a list of arcs: what residual networks hand to the minimum mean cycle algorithms."""

from typing import NamedTuple

from ...model.arrays import Array


class Arcs(NamedTuple):
    """A digraph: the arcs with positive `room`. Costs and weights have one type."""

    tail: Array
    head: Array
    cost: Array
    weight: Array
    """What each arc adds to the denominator of a cycle's ratio: 1 for the mean."""
    room: Array
    """The residual capacity."""
