"""What every rewriting of a problem can do."""

from collections.abc import Callable
from dataclasses import replace
from typing import Protocol

from ..model import Problem, Solution, Status
from ..model.arrays import Array


class Reduction(Protocol):
    """A rewriting of the problem `original` as `problem`."""

    @property
    def original(self) -> Problem: ...

    @property
    def problem(self) -> Problem: ...

    @property
    def description(self) -> str | None:
        """It becomes the result's `structure`. None if a user need not hear of it."""

    @property
    def swaps_primal_and_dual(self) -> bool:
        """If so, it is a `Dualization` too."""

    def presolve(self, start: Solution) -> Solution:
        """A start for `problem`, from one for `original`. It need not be feasible. Raises `Stop`
        with a Farkas ray of `original`, if the rewriting has shown that there is no point."""

    def postsolve(self, solution: Solution) -> Solution:
        """What a snapshot or a verdict of `problem` says of `original`. A part that is None there
        is None here. Duals without a point may be a pricing's: their wrong signs must stay."""

    def direction(self, change: Array) -> Array:
        """The original's direction for one of the reduced problem, be it a step or a ray."""


class Dualization(Reduction, Protocol):
    """Its `postsolve` makes a point of duals and duals of a point. It also swaps `unbounded` and
    `infeasible`, though the original is unbounded only if it has a point. Its `direction`
    takes a change of the reduced problem's duals."""

    def without_costs(self) -> Problem:
        """The dual of the original's feasibility problem. It has the same rows as `problem`, and
        `postsolve` takes its duals and its unbounded ray."""


Map = Callable[[Array], Array]


def mapped_back(solution: Solution, point: Map, multipliers: Map, direction: Map) -> Solution:
    """A `postsolve` that maps each part by itself. A Farkas ray is a set of multipliers."""
    x, duals, ray = solution.x, solution.duals, solution.ray
    if ray is not None:
        ray = multipliers(ray) if solution.status is Status.INFEASIBLE else direction(ray)
    x = None if x is None else point(x)
    duals = None if duals is None else multipliers(duals)
    return replace(solution, x=x, duals=duals, ray=ray)


class Unchanged:
    """A `Reduction` whose problem has the same rows and variables. Others override its maps."""

    swaps_primal_and_dual = False

    def __init__(self, original: Problem, problem: Problem, description: str | None = None) -> None:
        self.original, self.problem, self.description = original, problem, description

    def presolve(self, start: Solution) -> Solution:
        return start

    def postsolve(self, solution: Solution) -> Solution:
        return solution

    def direction(self, change: Array) -> Array:
        return change
