"""What the loop and a strategy say to each other."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Protocol

from ..model import Report, Solution, Status
from ..model.arrays import Array


@dataclass(slots=True)
class Move:
    """One advance: a cancelled cycle, a pivot, or a batch of them."""

    mu: float
    """The mean cost of the cycle; for a batch, what its method's page in the manual says."""
    step: float
    """How far x moved along `direction`."""
    size: int
    """The number of variables in the cycle, or in all the cycles of a batch."""
    phase: int | None = None
    """Counted from 0. None if the method has no phases."""
    iterations: int = 1
    """The cycles or pivots in it."""
    direction: Callable[[], Array] | None = None
    """Builds the change of x per unit of step. None for a batch, whose step is 1."""
    gain: float | None = None
    """How much the cost fell, if the strategy counts that as it goes."""
    extras: Mapping[str, float] = field(default_factory=dict)
    """Further trace columns."""
    points: tuple[Array, Array] | None = None
    """x before and after, from which the recorder tells a degenerate step. None for a batch."""
    duals: Callable[[], Array] | None = None
    """Builds the duals that chose this move, at the point before it. Called only for a callback,
    and before the next advance. None if no one set of duals chose it."""


class Stop(Exception):
    """Ends the solve from any depth. The loop adds the best point so far, unless it has one."""

    def __init__(self, status: Status, message: str = "", ray: Array | None = None) -> None:
        super().__init__(message)
        self.solution = Solution(status, ray=ray, message=message)


class Strategy(Protocol):
    """A method at work on one problem. It holds a feasible point whenever it raises `Stop`."""

    def advance(self) -> Move | Solution:
        """Move to a point that is no worse, or claim a verdict. Returns within about a second,
        unless it checks the limits itself."""

    def repair(self, report: Report) -> bool:
        """Called when the checker rejects a verdict. True if another `advance` may do better."""

    def objective(self) -> float:
        """Called after each move, for the trace. NaN if the point is not feasible yet."""

    def snapshot(self) -> Solution:
        """Called for a callback and after a `Stop`: a feasible point and the latest duals, in the
        user's variables. Either is None if there is none yet."""
