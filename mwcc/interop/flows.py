"""Flow problems in plain Python numbers, whose integers may be of any size.

Integers beyond the kernels' range are solved as floats. That answer is kept only if it holds in
exact arithmetic, since a networkx user who gives integers expects no rounding.
"""

import math
from numbers import Integral
from typing import Any, NamedTuple

from ..engine.limits import raising_interrupts
from ..model import InputError, Network, Result, Status, arrays
from ..model.arrays import Array, Integers
from ..solving import solve
from .graphs import nx
from .log import warn_of_adjustments


class FlowProblem(NamedTuple):
    """A minimum cost flow problem in networkx's terms: a node's demand is its supply negated."""

    tail: Integers
    head: Integers
    cost: list[Any]
    capacity: list[Any]
    demand: list[Any]


class Answer(NamedTuple):
    """How a `FlowProblem` ended, with its cost and its flow by arc."""

    status: Status
    """Optimal, infeasible or unbounded."""
    cost: Any
    flow: list[Any]
    potentials: Array | None


def solve_flow(problem: FlowProblem, method: str) -> Answer:
    tail, head, cost, capacity, demand = problem
    supply = 0 - arrays.finite_vector("demand", demand, len(demand))
    network = Network(tail, head, cost, capacity, supply=supply)
    if network.integer_data is not None:
        try:
            return _answer(_verdict(network, method))
        except InputError as error:
            if "out of range" not in str(error):
                raise
        costs, capacities = network.cost.astype(float), network.capacity.astype(float)
        network = Network(tail, head, costs, capacities, supply=supply.astype(float))
    result = _verdict(network, method)
    return _exactly(problem, result) if _is_integral(problem) else _answer(result)


def _verdict(network: Network, method: str) -> Result:
    with raising_interrupts():
        result = solve(network, method)
    if result.status is Status.NUMERICAL:
        raise nx.NetworkXAlgorithmError(f"mwcc met numerical trouble: {result.message}")
    warn_of_adjustments(result, stacklevel=1)
    return result


def _answer(result: Result) -> Answer:
    flow = [] if result.x is None else result.x.tolist()
    return Answer(result.status, result.objective, flow, result.duals)


def _is_integral(problem: FlowProblem) -> bool:
    finite = (each for each in problem.capacity if each != math.inf)
    return all(
        isinstance(each, Integral)
        for part in (problem.cost, problem.demand, finite)
        for each in part
    )


def _exactly(problem: FlowProblem, result: Result) -> Answer:
    """The verdict of floats, once it has been proved in integers."""
    cost, demand = ([int(each) for each in part] for part in (problem.cost, problem.demand))
    capacity = [each if each == math.inf else int(each) for each in problem.capacity]
    exact = problem._replace(cost=cost, capacity=capacity, demand=demand)
    flow = _whole(result.x)
    if result.status is Status.INFEASIBLE:
        proved = _is_violated(exact, _whole(result.ray))
    elif result.status is Status.UNBOUNDED:
        proved = _is_feasible(exact, flow) and _can_improve(exact, flow, endlessly=True)
    else:
        proved = _is_feasible(exact, flow) and not _can_improve(exact, flow, endlessly=False)
    if not proved:
        raise InputError(
            "these integers are too large to be solved exactly: the cost of a path and the total "
            "demand must stay below 2^60; give them as floats to solve to within rounding instead"
        )
    return Answer(result.status, sum(map(int.__mul__, cost, flow)), flow, result.duals)


def _whole(values: Array | None) -> list[int]:
    return [] if values is None else [round(each) for each in values.tolist()]


def _arcs(problem: FlowProblem, *columns: list[Any]) -> "zip[tuple[Any, ...]]":
    return zip(problem.tail.tolist(), problem.head.tolist(), *columns, strict=True)


def _is_violated(problem: FlowProblem, side: list[int]) -> bool:
    """Whether more must cross the cut that `side` marks than its arcs can carry."""
    room = [
        capacity * (side[tail] - side[head])
        for tail, head, capacity in _arcs(problem, problem.capacity)
        if side[tail] > side[head]
    ]
    return -sum(map(int.__mul__, side, problem.demand)) > sum(room)


def _is_feasible(problem: FlowProblem, flow: list[int]) -> bool:
    unmet = list(problem.demand)
    for tail, head, capacity, amount in _arcs(problem, problem.capacity, flow):
        if not 0 <= amount <= capacity:
            return False
        unmet[tail] += amount
        unmet[head] -= amount
    return not any(unmet)


def _can_improve(problem: FlowProblem, flow: list[int], *, endlessly: bool) -> bool:
    """Whether the residual graph, or its part of infinite capacity, has a negative cycle."""
    residual = nx.MultiDiGraph()
    for tail, head, cost, capacity, amount in _arcs(problem, problem.cost, problem.capacity, flow):
        if capacity == math.inf or (amount < capacity and not endlessly):
            residual.add_edge(tail, head, weight=cost)
        if amount > 0 and not endlessly:
            residual.add_edge(head, tail, weight=-cost)
    return bool(nx.negative_edge_cycle(residual))
