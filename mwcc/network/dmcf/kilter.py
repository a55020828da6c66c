"""Procedure 1 of Ghiyasvand (2016): brings each arc within δ of its kilter line.

The flow is a circulation that may break its bounds, so rooms may be negative. The paper's colours
become one number for each residual arc, its *shortfall*: an arc is black if it has one, green if
its twin has, and red otherwise. It is out of kilter if either is above δ. One shortest path search
brings one such arc into kilter and takes no other out.
"""

from typing import NamedTuple

import numpy as np

from ...model.arrays import Integers, largest
from ..core.flow import Graph

POTENTIAL_RANGE = 2**61
"""Potentials stay within this of 0, and a search goes no further: no sum overflows."""


class Circulation(NamedTuple):
    """The method's iterate: a flow, as the rooms of `graph`, and node potentials."""

    graph: Graph
    cost: Integers
    potential: Integers


def close_gaps(circulation: Circulation) -> None:
    """Moves the potentials to within n(C + 1) below zero. No reduced cost changes its sign, since
    only gaps wider than every cost shrink, and they stay so."""
    potential = circulation.potential
    order = np.argsort(potential)[::-1]
    gaps = np.maximum(np.diff(potential[order]), -1 - int(largest(circulation.cost)))
    potential[order] = np.append(0, np.cumsum(gaps))


def shortfalls(circulation: Circulation) -> Integers:
    """How much more each residual arc must carry to reach its kilter line, by (7) to (11)."""
    graph = circulation.graph
    return np.where(reduced_costs(circulation) < 0, graph.room, -graph.room[graph.twin])


def reduced_costs(circulation: Circulation) -> Integers:
    graph, cost, potential = circulation
    enters = potential[graph.head]
    return cost + (enters - enters[graph.twin])
