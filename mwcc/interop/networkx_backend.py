"""The backend that networkx loads for `backend="mwcc"`: its flow functions and their exceptions."""

import math
from collections.abc import Hashable
from typing import Any

import numpy as np

from ..model import InputError, Status
from ..model.errors import EmptyRangeError
from .flows import Answer, FlowProblem, solve_flow
from .graphs import Digraph, nx


def convert_from_nx(graph: Any, *_: Any, **__: Any) -> Any:
    """The graph itself, so that every call reads the attributes as they are then.

    networkx is about to file the answer under our name in the graph's cache, and would warn at
    the next call that it may be stale. Taking that entry out of the cache leaves nothing behind.
    """
    cache = getattr(graph, "__networkx_cache__", None) or {}
    cache.get("backends", {}).pop("mwcc", None)
    return graph


def convert_to_nx(result: Any, **_: Any) -> Any:
    return result


def network_simplex(
    G: Any,
    demand: Hashable = "demand",
    capacity: Hashable = "capacity",
    weight: Hashable = "weight",
    *,
    method: str = "auto",
) -> tuple[Any, dict[Any, Any]]:
    digraph = Digraph(G)
    answer = _cheapest(digraph, _problem(digraph, demand, capacity, weight), method)
    return answer.cost, digraph.flow_dict(answer.flow)


def min_cost_flow(
    G: Any,
    demand: Hashable = "demand",
    capacity: Hashable = "capacity",
    weight: Hashable = "weight",
    *,
    method: str = "auto",
) -> dict[Any, Any]:
    return network_simplex(G, demand, capacity, weight, method=method)[1]


def min_cost_flow_cost(
    G: Any,
    demand: Hashable = "demand",
    capacity: Hashable = "capacity",
    weight: Hashable = "weight",
    *,
    method: str = "auto",
) -> Any:
    digraph = Digraph(G)
    return _cheapest(digraph, _problem(digraph, demand, capacity, weight), method).cost


def max_flow_min_cost(
    G: Any,
    s: Hashable,
    t: Hashable,
    capacity: Hashable = "capacity",
    weight: Hashable = "weight",
    *,
    method: str = "auto",
) -> dict[Any, Any]:
    """As in networkx, an undirected edge goes both ways, and other nodes keep their demands."""
    for node in (s, t):
        if node not in G:
            raise nx.NetworkXError(f"the graph has no node {node!r}")
    if s == t:
        raise nx.NetworkXError(f"the source and the sink are both {s!r}")
    digraph = Digraph(G if G.is_directed() else G.to_directed(as_view=True))
    problem = _problem(digraph, "demand", capacity, weight)
    source, sink = digraph.index[s], digraph.index[t]
    circulation = FlowProblem(
        np.append(problem.tail, sink),
        np.append(problem.head, source),
        [0] * len(problem.cost) + [-1],
        [*problem.capacity, math.inf],
        [0] * len(problem.demand),
    )
    most = _cheapest(digraph, circulation, method, "a path from source to sink").flow[-1]
    problem.demand[source], problem.demand[sink] = -most, most
    return digraph.flow_dict(_cheapest(digraph, problem, method).flow)


def _problem(
    digraph: Digraph, demand: Hashable, capacity: Hashable, weight: Hashable
) -> FlowProblem:
    if not digraph.index:
        raise nx.NetworkXError("a flow needs a graph with at least one node")
    return FlowProblem(
        digraph.tail,
        digraph.head,
        digraph.edge_values(weight, 0),
        digraph.edge_values(capacity, math.inf),
        digraph.node_values(demand, 0),
    )


def _cheapest(
    digraph: Digraph, problem: FlowProblem, method: str, endless: str = "a cycle of negative weight"
) -> Answer:
    try:
        answer = _solved(digraph, problem, method)
    except nx.NetworkXUnfeasible:
        raise
    except (InputError, nx.NetworkXAlgorithmError) as error:
        # networkx's own functions take no method, so a call that names one cannot fall back.
        if method == "auto" and "mwcc" in nx.config.backend_priority.algos:
            raise NotImplementedError(str(error)) from error
        raise
    if answer.status is Status.INFEASIBLE:
        raise nx.NetworkXUnfeasible("no flow meets every demand within the capacities")
    if answer.status is Status.UNBOUNDED:
        raise nx.NetworkXUnbounded(f"{endless} has infinite capacity")
    return answer


def _solved(digraph: Digraph, problem: FlowProblem, method: str) -> Answer:
    try:
        return solve_flow(problem, method)
    except EmptyRangeError:
        edge = digraph.edges()[next(i for i, room in enumerate(problem.capacity) if room < 0)]
        raise nx.NetworkXUnfeasible(f"the capacity of edge {edge!r} is negative") from None
    except InputError:
        cost = _finite_costs(digraph, problem)
        if cost == problem.cost:
            with digraph.naming_faults(
                weight=cost, capacity=problem.capacity, demand=problem.demand
            ):
                raise
        return _solved(digraph, problem._replace(cost=cost), method)


def _finite_costs(digraph: Digraph, problem: FlowProblem) -> list[Any]:
    """Refuse infinite numbers as networkx does, which allows any weight on a closed edge."""
    infinite = (math.inf, -math.inf)
    for node, demand in zip(digraph.index, problem.demand, strict=True):
        if demand in infinite:
            raise nx.NetworkXError(f"the demand of node {node!r} is infinite") from None
    for edge, cost, capacity in zip(digraph.edges(), problem.cost, problem.capacity, strict=False):
        if cost in infinite and (capacity != 0 or edge[0] == edge[1]):
            raise nx.NetworkXError(f"the weight of edge {edge!r} is infinite") from None
    return [0 if cost in infinite else cost for cost in problem.cost]
