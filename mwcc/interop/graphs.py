"""A networkx digraph as lists in the order of `graph.edges`, and a flow as networkx's dicts.

Python-level work for each edge costs as much as solving, so each pass is one comprehension or less.
"""

from collections.abc import Hashable, Iterable, Iterator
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
        attributes = dict(self._graph.nodes(data=True))
        return [attributes[node].get(name, default) for node in self.index]

    def edge_values(self, name: Hashable, default: Any) -> list[Any]:
        return [attributes.get(name, default) for attributes in self._attributes]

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


def _integers(values: Iterable[int]) -> Any:
    return np.fromiter(values, np.int64)


def _values(mappings: Iterable[Any]) -> list[Any]:
    return [value for mapping in mappings for value in mapping.values()]
