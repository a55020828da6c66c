"""A networkx digraph as lists in the order of `graph.edges`, and a flow as networkx's dicts.

Python-level work for each edge costs as much as solving, so each pass is one comprehension or less.
"""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from typing import Any

import numpy as np

from ..model import InputError, arrays
from ..model.extras import require

nx = require("networkx", "networkx")

_FINITE = arrays.finite_vector, f"a number of size at most {arrays.LARGEST_NUMBER:g}"
_RULES = {
    "demand": _FINITE,
    "weight": _FINITE,
    "capacity": (arrays.vector, "a number, or be left out for no limit"),
    "lower": (arrays.vector, "a number, or be left out for zero"),
    "length": (arrays.positive_vector, "a positive, finite number"),
}
"""For each attribute, its check and what it must be."""


class Digraph:
    """Numbers the nodes and edges of `graph`, whose attributes it reads but does not copy.
    With `both_ways`, an undirected edge is an edge in each direction."""

    def __init__(self, graph: Any, *, both_ways: bool = False) -> None:
        if not isinstance(graph, nx.Graph):
            raise InputError(f"expected a networkx graph, not {type(graph).__name__}")
        if not (graph.is_directed() or both_ways):
            raise nx.NetworkXNotImplemented("this needs a directed graph; see graph.to_directed()")
        self._graph = graph
        self._adjacency = dict(graph.adjacency())
        self.index = dict(zip(self._adjacency, range(len(self._adjacency)), strict=True))
        rows = self._adjacency.values()
        self.tail = np.repeat(np.arange(len(rows)), _integers(map(len, rows)))
        self.head = _integers(map(self.index.__getitem__, chain.from_iterable(rows)))
        self._attributes = _values(rows)
        if graph.is_multigraph():
            bundles, self._attributes = self._attributes, _values(self._attributes)
            if len(bundles) != len(self._attributes):
                parallel = _integers(map(len, bundles))
                self.tail, self.head = self.tail.repeat(parallel), self.head.repeat(parallel)

    def node_values(self, name: Hashable, default: Any) -> list[Any]:
        if callable(name):
            raise InputError(f"a node's attribute needs a name, not the function {name!r}")
        attributes = dict(self._graph.nodes(data=True))
        return python_numbers([attributes[node].get(name, default) for node in self.index])

    def edge_values(self, name: Hashable, default: Any) -> list[Any]:
        """`name` may also be a function of an edge's two ends and its attributes."""
        if callable(name):
            return python_numbers(self._computed(name))
        return python_numbers([attributes.get(name, default) for attributes in self._attributes])

    def capacities(self, name: Hashable, *, of_loops: bool = True) -> list[Any]:
        """As in networkx, a missing one is infinite, and a function returns None to close an edge.
        Unless `of_loops`, a function is not asked about loops."""
        if not callable(name):
            return self.edge_values(name, math.inf)

        def capacity(u: Hashable, v: Hashable, attributes: Any) -> Any:
            room = name(u, v, attributes) if of_loops or u != v else None
            return 0 if room is None else room

        return self.edge_values(capacity, None)

    def _computed(self, function: Callable[..., Any]) -> list[Any]:
        """An undirected edge has the value of the direction in which `graph.edges` lists it."""
        tail, head, nodes = self.tail, self.head, list(self.index)
        if not self._graph.is_directed():
            tail, head = np.minimum(tail, head), np.maximum(tail, head)
        edges = zip(tail.tolist(), head.tolist(), self._attributes, strict=True)
        return [function(nodes[u], nodes[v], attributes) for u, v, attributes in edges]

    def flow_dict(self, flow: Iterable[Any]) -> dict[Any, Any]:
        """`flow` as `[tail][head]`, or in a multigraph as `[tail][head][key]`."""
        # zip asks its first argument first, so it takes no amount beyond the last key.
        amounts = iter(flow)
        if not self._graph.is_multigraph():
            return {tail: dict(zip(row, amounts)) for tail, row in self._adjacency.items()}  # noqa: B905
        return {
            tail: {head: {key: next(amounts) for key in keys} for head, keys in row.items()}
            for tail, row in self._adjacency.items()
        }

    def edges(self) -> list[tuple[Any, ...]]:
        """Pairs, or in a multigraph triples that end with the key."""
        graph = self._graph
        return list((graph if graph.is_directed() else graph.to_directed(as_view=True)).edges)

    @contextmanager
    def naming_faults(self, **attributes: list[Any]) -> Iterator[None]:
        """If the block refuses its input, say which edge or node holds a bad attribute."""
        try:
            yield
        except InputError:
            for name, values in attributes.items():
                self._check(name, values)
            raise

    def _check(self, name: str, values: list[Any]) -> None:
        check, wanted = _RULES[name]
        kind, places = ("node", list(self.index)) if name == "demand" else ("edge", self.edges())
        for place, value in zip(places, values, strict=False):  # an added arc has no edge
            try:
                check(name, [value], 1)
            except InputError:
                raise InputError(
                    f"the {name} of {kind} {place!r} is {value!r}: it must be {wanted}"
                ) from None


@contextmanager
def leaving_failures_to_networkx(method: str = "auto") -> Iterator[None]:
    """While mwcc is in the backend priority, networkx takes over what the block cannot solve.
    Its own functions take no method, so a call that names one cannot fall back."""
    try:
        yield
    except (nx.NetworkXUnfeasible, nx.NetworkXUnbounded):
        raise
    except (InputError, nx.NetworkXAlgorithmError) as error:
        if method == "auto" and "mwcc" in nx.config.backend_priority.algos:
            raise NotImplementedError(str(error)) from error
        raise


def python_numbers(values: list[Any]) -> list[Any]:
    """NumPy's scalars as Python's, whose sums neither wrap round nor are rounded to fewer bits."""
    if set(map(type, values)) <= {int, float}:
        return values
    return [each.item() if getattr(each, "shape", None) == () else each for each in values]


def _integers(values: Iterable[int]) -> Any:
    return np.fromiter(values, np.int64)


def _values(mappings: Iterable[Any]) -> list[Any]:
    return [value for mapping in mappings for value in mapping.values()]
