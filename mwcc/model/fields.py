"""LPs and networks alike as costs and four arrays of bounds, and copies with other numbers."""

from copy import copy
from typing import NamedTuple, TypeVar

from .arrays import Array, frozen
from .linear_program import LinearProgram
from .network import Network

P = TypeVar("P", bound=LinearProgram | Network)


class Bounds(NamedTuple):
    """A network's rows have its supplies as both bounds."""

    row_lower: Array
    row_upper: Array
    lower: Array
    upper: Array


def bounds_of(problem: LinearProgram | Network) -> Bounds:
    if isinstance(problem, Network):
        return Bounds(problem.supply, problem.supply, problem.lower, problem.capacity)
    return Bounds(problem.row_lower, problem.row_upper, problem.lower, problem.upper)


def costs_of(problem: LinearProgram | Network) -> Array:
    return problem.cost if isinstance(problem, Network) else problem.c


def sense_of(problem: LinearProgram | Network) -> float:
    """The factor that turns the costs into those of a minimisation."""
    return -1.0 if problem.maximize else 1.0


def with_bounds(problem: P, bounds: Bounds) -> P:
    if isinstance(problem, Network):
        return changed(problem, supply=bounds.row_lower, lower=bounds.lower, capacity=bounds.upper)
    return changed(problem, **bounds._asdict())


def with_costs(problem: P, costs: Array) -> P:
    return changed(problem, **{"cost" if isinstance(problem, Network) else "c": costs})


def changed(problem: P, **arrays: Array) -> P:
    """`problem` with some arrays replaced, unchecked. It must not be an integer network."""
    other = copy(problem)
    vars(other).update({name: frozen(values) for name, values in arrays.items()})
    return other
