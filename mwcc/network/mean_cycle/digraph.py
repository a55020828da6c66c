"""`min_mean_cycle`: the pricing problem of a network, for any digraph."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from ...engine import Limits
from ...model import Tolerances, arrays
from ...model.arrays import Array, Floats, Integers
from ...model.network import arc_ends
from ..core.arcs import Arcs
from ..core.conventions import NODE
from .finder import CycleFinder, comparable
from .karp import on_cycles


@dataclass(frozen=True, eq=False)
class MeanCycle:
    """What `min_mean_cycle` returns: the cycle, and potentials that show that none is better."""

    mean: float
    """The cycle's cost over its number of arcs, or over its weight."""
    arcs: Integers
    """The cycle's arcs, in order."""
    potentials: Floats
    """On every arc, `cost - potentials[tail] + potentials[head] >= mean * weights`."""


def min_mean_cycle(
    tail: ArrayLike,
    head: ArrayLike,
    cost: ArrayLike,
    *,
    weights: ArrayLike | None = None,
    backend: str = "howard",
) -> MeanCycle | None:
    """The cycle of least mean cost, or of least cost per weight. None if there is no cycle.

    `backend` is `howard` or `karp`. Integers are compared exactly unless n² times the largest cost
    and weight exceeds 2⁶¹; other numbers are compared to within rounding.
    """
    arrays.choice("backend", backend, ("howard", "karp"))
    tails, heads, nodes = arc_ends(tail, head, None)
    costs = arrays.finite_vector("cost", cost, len(tails), "arc")
    given = arrays.positive_vector("weights", 1 if weights is None else weights, len(tails), "arc")
    inner = on_cycles(tails, heads, nodes) if len(tails) else np.zeros(0, dtype=bool)
    if not inner.any():
        return None
    own_cost, own_weight = (np.array(each) for each in comparable(costs, given, nodes, backend))
    arcs = Arcs(
        tails.astype(NODE), heads.astype(NODE), own_cost, own_weight, inner.astype(np.int64)
    )
    finder = CycleFinder(nodes, own_cost.dtype, Limits(), Tolerances())
    ceiling = 2 * max(math.ceil((own_cost / own_weight)[inner].max()), 0) + 1
    cycle = finder.minimum(arcs, backend, ceiling)
    assert cycle is not None
    finder.extend_potentials(arcs._replace(room=np.ones_like(arcs.room)))
    return MeanCycle(float(_total(costs[cycle]) / _total(given[cycle])), cycle, finder.potentials())


def _total(values: Array) -> Fraction:
    return Fraction(math.fsum(values) if values.dtype.kind == "f" else sum(values.tolist()))
