"""What the loop and a strategy say to each other."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Protocol

from ..model import Report, Status
from ..model.arrays import Array


@dataclass(slots=True)
class Move:
    """One advance: a cancelled cycle, a pivot, or a batch of them."""

    objective: float
    """The user's objective afterwards."""
    mu: float
    step: float
    size: int
    phase: int | None = None
    iterations: int = 1
    direction: Callable[[], Array] | None = None
    """Builds the change of x per unit of step. None for a batch, whose step is 1."""
    extras: Mapping[str, float] = field(default_factory=dict)
    """Further trace columns."""


@dataclass(slots=True)
class Verdict:
    """How a solve ends, in the user's variables."""

    status: Status
    x: Array | None = None
    duals: Array | None = None
    ray: Array | None = None
    message: str = ""


class Stop(Exception):
    """Ends the solve from any depth. The loop adds the best point so far."""

    def __init__(self, status: Status, message: str = "", ray: Array | None = None) -> None:
        super().__init__(message)
        self.verdict = Verdict(status, ray=ray, message=message)


class Strategy(Protocol):
    """A method at work on one problem. It holds a feasible point whenever it raises `Stop`."""

    def advance(self) -> Move | Verdict:
        """Move to a point that is no worse, or claim a verdict. Returns within about a second,
        unless it checks the limits itself."""

    def repair(self, report: Report) -> bool:
        """Called when the checker rejects a verdict. True if another `advance` may do better."""

    def snapshot(self) -> tuple[Array | None, Array | None]:
        """The current point and the latest duals, in the user's variables."""
