"""A networkx digraph as lists in the order of `graph.edges`, and a flow as networkx's dicts.

Python-level work for each edge costs as much as solving, so each pass is one comprehension or less.
"""

from collections.abc import Hashable, Iterable
from itertools import chain
from typing import Any

import numpy as np

from ..model import InputError
from ..model.extras import require

nx = require("networkx", "networkx")


class Digraph:
    """Numbers the nodes and edges of `graph`, whose attributes it reads but does not copy."""

    def __init__(self, graph: Any) -> None:
        if not isinstance(graph, nx.Graph):
            raise InputError(f"expected a networkx graph, not {type(graph).__name__}")
        if not graph.is_directed():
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
        return list(self._graph.edges)


def _integers(values: Iterable[int]) -> Any:
    return np.fromiter(values, np.int64)


def _values(mappings: Iterable[Any]) -> list[Any]:
    return [value for mapping in mappings for value in mapping.values()]
