"""A point with what is known of it. It is what methods, reductions and the checker pass around."""

from dataclasses import dataclass
from enum import StrEnum

from .arrays import Array


class Status(StrEnum):
    """How a solve ended. The first three are said only with a verified certificate."""

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    LIMIT = "limit"
    INTERRUPTED = "interrupted"
    NUMERICAL = "numerical"


PROVED = (Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED)


@dataclass(frozen=True, slots=True)
class Solution:
    """A start, a snapshot or a verdict. The first two have the status of a solve stopped there."""

    status: Status = Status.LIMIT
    x: Array | None = None
    duals: Array | None = None
    ray: Array | None = None
    message: str = ""
    basis: object = None
    """What the method needs to go on from here, in a form of its own that is never changed. It is
    a hint: a method ignores one of another kind or shape. Reductions pass it on as it is."""
    structure: object = None
    """What the planner recognised, so that it need not search again. It is a hint too."""
