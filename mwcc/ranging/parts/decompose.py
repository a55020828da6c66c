"""The decomposition theorem: any two solutions differ by at most n cycles.

This is Theorem 2 of Gauthier and Desrosiers (2021). A cycle is *elementary*: no other direction
that keeps the rows moves only some of its variables and slacks. And it is *conformal*: it moves
each of them the way that the whole change does. So it is a cycle of the residual problem at the
start, and any of the parts may be applied without the others.

The proof is the algorithm. Find a conformal cycle, and subtract as much of it as is left. That uses
up a variable or a slack, so it happens at most once for each.
"""

from typing import Any

from ...model import InputError, LinearProgram, Network, Problem, Result, arrays
from ...model.arrays import Array
from .part import Part


def decompose(problem: Problem, x: Any, start: Any = None) -> list[Part]:
    """Elementary parts that add up to `x - start`, each with the same signs as the whole.

    `x` and `start` are points or results, and no `start` is the origin. On an LP the parts are
    cycles, and both points must give each equality row the same value. On a network they are
    paths, from the nodes that send more to those that send less, and then cycles.
    """
    if not isinstance(problem, LinearProgram | Network):
        raise InputError(
            f"problem must be a LinearProgram or a Network, not {type(problem).__name__}"
        )
    end = _point(problem, "x", x)
    origin = None if start is None else _point(problem, "start", start)
    if isinstance(problem, Network):
        from .network import split_flow

        return split_flow(problem, end, origin)
    from .lp import split_change

    return split_change(problem, end, origin)


def _point(problem: Problem, name: str, given: Any) -> Array:
    if isinstance(given, Result):
        if given.x is None:
            raise InputError(f"{name} is a result without a point: its status is {given.status}")
        given = given.x
    return arrays.finite_vector(name, given, problem.shape[1], problem.labels.nouns[1], copy=False)
