"""networkx's functions for maximum flows and minimum cuts: their arguments, results and errors.

One of networkx's own algorithms as `flow_func` only says which keywords are allowed.
"""

import inspect
import math
from collections.abc import Hashable
from itertools import compress
from typing import Any

from ..model import arrays
from . import maximum_flows
from .graphs import Digraph, leaving_failures_to_networkx, nx, python_numbers

ALGORITHMS = (
    nx.flow.boykov_kolmogorov,
    nx.flow.dinitz,
    nx.flow.edmonds_karp,
    nx.flow.preflow_push,
    nx.flow.shortest_augmenting_path,
)


def maximum_flow(
    flowG: Any,
    _s: Hashable,
    _t: Hashable,
    capacity: Hashable = "capacity",
    flow_func: Any = None,
    **kwargs: Any,
) -> tuple[Any, dict[Any, Any]]:
    """The value of a maximum flow, and the flow as `[tail][head]`."""
    solved = _Solved(flowG, _s, _t, capacity, flow_func, kwargs)
    sent = solved.digraph.flow_dict(solved.found.flow)
    return solved.found.value, {
        u: {v: max(_net(sent, u, v), 0) for v in row} for u, row in flowG.adjacency()
    }


def maximum_flow_value(
    flowG: Any,
    _s: Hashable,
    _t: Hashable,
    capacity: Hashable = "capacity",
    flow_func: Any = None,
    **kwargs: Any,
) -> Any:
    """The value of a maximum flow, or `cutoff` if that is less."""
    return _Solved(flowG, _s, _t, capacity, flow_func, kwargs).found.value


def minimum_cut(
    flowG: Any,
    _s: Hashable,
    _t: Hashable,
    capacity: Hashable = "capacity",
    flow_func: Any = None,
    **kwargs: Any,
) -> tuple[Any, tuple[set[Any], set[Any]]]:
    """The capacity of a minimum cut, and its two sides. The sink's is as small as can be."""
    solved = _Solved(flowG, _s, _t, capacity, flow_func, _without_cutoff(flow_func, kwargs))
    reaches = maximum_flows.sink_side(solved.pipes, solved.found)
    behind = set(compress(solved.digraph.index, reaches.tolist()))
    return solved.found.value, (set(flowG) - behind, behind)


def minimum_cut_value(
    flowG: Any,
    _s: Hashable,
    _t: Hashable,
    capacity: Hashable = "capacity",
    flow_func: Any = None,
    **kwargs: Any,
) -> Any:
    """The capacity of a minimum cut."""
    keywords = _without_cutoff(flow_func, kwargs)
    return _Solved(flowG, _s, _t, capacity, flow_func, keywords).found.value


class _Solved:
    """A `residual` network among the keywords stands in for the graph, and is given the flow."""

    def __init__(
        self,
        graph: Any,
        s: Hashable,
        t: Hashable,
        capacity: Hashable,
        flow_func: Any,
        keywords: dict[str, Any],
    ) -> None:
        _check_keywords(flow_func, keywords)
        check_ends(graph, s, t)
        if graph.is_multigraph():
            raise nx.NetworkXError("a maximum flow needs a graph without parallel edges")
        residual = keywords.get("residual")
        (cutoff,) = python_numbers([keywords.get("cutoff")])
        if residual is None:
            self.digraph = digraph = Digraph(graph, both_ways=True)
            given = digraph.capacities(capacity, of_loops=False)
        else:
            self.digraph = digraph = Digraph(residual)
            unbounded, given = residual.graph["inf"], digraph.edge_values("capacity", 0)
            given = [math.inf if each == unbounded else each for each in given]
        with leaving_failures_to_networkx(), digraph.naming_faults(capacity=given):
            if (arrays.vector("capacity", given, len(given)) < 0).any():
                given = [max(each, 0) for each in given]
            index = digraph.index
            self.pipes = maximum_flows.Pipes(
                len(index), digraph.tail, digraph.head, given, index[s], index[t]
            )
            if cutoff is not None:
                self.pipes = self.pipes.capped(max(cutoff, 0))
            self.found = maximum_flows.maximum_flow(self.pipes)
        if residual is not None:
            sent = digraph.flow_dict(self.found.flow)
            for u, v, attributes in residual.edges(data=True):
                attributes["flow"] = _net(sent, u, v)
            residual.graph["flow_value"] = self.found.value


def check_ends(graph: Any, s: Hashable, t: Hashable) -> None:
    for node in (s, t):
        if node not in graph:
            raise nx.NetworkXError(f"the graph has no node {node!r}")
    if s == t:
        raise nx.NetworkXError(f"the source and the sink are both {s!r}")


def _check_keywords(flow_func: Any, keywords: dict[str, Any]) -> None:
    if flow_func is None:
        if keywords:
            raise nx.NetworkXError(f"{', '.join(keywords)} can be given only with a flow_func")
    elif not callable(flow_func):
        raise nx.NetworkXError(f"flow_func must be a function, not {flow_func!r}")
    elif flow_func not in ALGORITHMS:
        raise NotImplementedError("mwcc cannot stand in for a flow_func of your own")
    else:
        inspect.signature(flow_func.orig_func).bind_partial(**keywords)


def _without_cutoff(flow_func: Any, keywords: dict[str, Any]) -> dict[str, Any]:
    """A flow that is cut off proves no cut, so the search goes on."""
    if keywords.get("cutoff") is None:
        return keywords
    if flow_func is nx.flow.preflow_push:
        raise nx.NetworkXError("preflow_push takes no cutoff")
    return keywords | {"cutoff": None}


def _net(sent: dict[Any, Any], u: Hashable, v: Hashable) -> Any:
    return sent[u].get(v, 0) - sent[v].get(u, 0)
