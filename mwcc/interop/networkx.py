"""From a networkx graph: a `Network`, the cycle of least mean weight, and flows and cuts."""

from collections.abc import Hashable
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np

from ..model import InputError, Network, arrays
from ..model.arrays import Array
from ..model.errors import EmptyRangeError
from ..network.mean_cycle import digraph
from .graphs import Digraph
from .networkx_backend import capacity_scaling
from .networkx_cuts import maximum_flow, maximum_flow_value, minimum_cut, minimum_cut_value

__all__ = [
    "capacity_scaling",
    "from_networkx",
    "maximum_flow",
    "maximum_flow_value",
    "min_mean_cycle",
    "minimum_cut",
    "minimum_cut_value",
]


@dataclass(frozen=True)
class GraphCycle:
    """What `min_mean_cycle` returns, in the graph's own nodes and edges."""

    mean: float
    """The cycle's weight over its number of edges, or over its length."""
    edges: list[tuple[Any, ...]]
    """The cycle's edges in order, with their keys in a multigraph."""
    potentials: dict[Any, float]
    """The proof: `weight - potentials[u] + potentials[v] >= mean * length` on every edge."""


def from_networkx(
    graph: Any,
    *,
    demand: Hashable = "demand",
    capacity: Hashable = "capacity",
    weight: Hashable = "weight",
    lower: Hashable = "lower",
) -> Network:
    """The flow problem of a digraph or multidigraph. The keywords name its attributes.

    Nodes follow the order of `graph.nodes`, and arcs that of `graph.edges`. A missing capacity
    is infinite, and any other missing attribute is zero.
    """
    numbered = Digraph(graph)
    costs, demands = numbered.edge_values(weight, 0), numbered.node_values(demand, 0)
    most, least = numbered.capacities(capacity), numbered.edge_values(lower, 0)
    try:
        with numbered.naming_faults(weight=costs, demand=demands, capacity=most, lower=least):
            return Network(
                numbered.tail,
                numbered.head,
                _unrounded("weight", costs),
                most,
                least,
                0 - _unrounded("demand", demands),
                node_names=numbered.index,
            )
    except EmptyRangeError:
        for edge, low, high in zip(numbered.edges(), least, most, strict=True):
            if low > high or low == np.inf or high == -np.inf:
                raise EmptyRangeError(
                    f"edge {edge!r} has lower bound {low} and capacity {high}: "
                    "no flow lies between them"
                ) from None
        raise


def min_mean_cycle(
    graph: Any,
    weight: Hashable = "weight",
    *,
    length: Hashable | None = None,
    backend: str = "howard",
) -> GraphCycle | None:
    """The cycle of least mean weight, or of least weight per `length`. None if there is no cycle.

    `weight` and `length` name edge attributes, which are 1 where missing. `backend` is `howard`
    or `karp`.
    """
    numbered = Digraph(graph)
    costs = numbered.edge_values(weight, 1)
    lengths = [1] * len(costs) if length is None else numbered.edge_values(length, 1)
    with numbered.naming_faults(weight=costs, length=lengths):
        cycle = digraph.min_mean_cycle(
            numbered.tail,
            numbered.head,
            _unrounded("weight", costs),
            weights=arrays.positive_vector("length", lengths, len(costs), "edge"),
            backend=backend,
        )
    if cycle is None:
        return None
    edges = numbered.edges()
    potentials = np.pad(cycle.potentials, (0, len(numbered.index) - len(cycle.potentials)))
    return GraphCycle(
        cycle.mean,
        [edges[arc] for arc in cycle.arcs],
        dict(zip(numbered.index, potentials.tolist(), strict=True)),
    )


def _unrounded(name: str, values: list[Any]) -> Array:
    """`values` as an array, unless they are integers that would change on the way."""
    array = arrays.finite_vector(name, values, len(values))
    if array.dtype.kind == "f" and all(isinstance(value, Integral) for value in values):
        for value, kept in zip(values, array.tolist(), strict=True):
            if int(value) != kept:
                raise InputError(
                    f"the {name}s do not all fit in 64 bits, and {value} would be rounded; "
                    "give them as floats to accept that"
                )
    return array
