"""The backend that networkx loads for `backend="mwcc"`: its flow functions and their exceptions."""

import math
from collections.abc import Hashable
from numbers import Real
from typing import Any

import numpy as np

from ..model import InputError, Status
from ..model.errors import EmptyRangeError
from .flows import Answer, FlowProblem, solve_flow
from .graphs import Digraph, leaving_failures_to_networkx, nx
from .networkx_cuts import check_ends
from .networkx_cuts import maximum_flow as maximum_flow
from .networkx_cuts import maximum_flow_value as maximum_flow_value
from .networkx_cuts import minimum_cut as minimum_cut
from .networkx_cuts import minimum_cut_value as minimum_cut_value
from .networkx_info import MAXIMUM_FLOWS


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


def should_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    """Asked unless the call names this backend. A `flow_func` is the fifth argument."""
    if name in MAXIMUM_FLOWS and (kwargs.get("flow_func") or any(args[4:])):
        return "the call asks for a particular algorithm"
    return True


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


def capacity_scaling(
    G: Any,
    demand: Hashable = "demand",
    capacity: Hashable = "capacity",
    weight: Hashable = "weight",
    heap: Any = None,
    *,
    method: str = "auto",
) -> tuple[Any, dict[Any, Any]]:
    """The cost and the flow, as from `network_simplex`; no `heap` is used. As in networkx, a
    negative capacity closes its edge, and an unbounded cycle is reported before a narrow cut."""
    digraph = Digraph(G)
    if not digraph.index:
        return 0, {}
    problem = _problem(digraph, demand, capacity, weight)
    rooms = [0 if isinstance(room, Real) and room < 0 else room for room in problem.capacity]
    problem = problem._replace(capacity=rooms)
    if math.inf in problem.demand or -math.inf in problem.demand or -math.inf in problem.cost:
        raise nx.NetworkXUnfeasible("no flow fits an infinite demand, or a weight of -inf")
    try:
        answer = _cheapest(digraph, problem, method)
    except nx.NetworkXUnfeasible:
        if sum(problem.demand) == 0:
            _cheapest(digraph, problem._replace(demand=[0] * len(problem.demand)), method)
        raise
    return answer.cost, digraph.flow_dict(answer.flow)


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
    check_ends(G, s, t)
    digraph = Digraph(G, both_ways=True)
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
        digraph.capacities(capacity),
        digraph.node_values(demand, 0),
    )


def _cheapest(
    digraph: Digraph,
    problem: FlowProblem,
    method: str,
    unbounded: str = "a cycle of negative weight",
) -> Answer:
    with leaving_failures_to_networkx(method):
        answer = _solved(digraph, problem, method)
    if answer.status is Status.INFEASIBLE:
        raise nx.NetworkXUnfeasible("no flow meets every demand within the capacities")
    if answer.status is Status.UNBOUNDED:
        raise nx.NetworkXUnbounded(f"{unbounded} has infinite capacity")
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
