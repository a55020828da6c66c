"""Says in words why a solve ended as it did."""

from .linear_program import LinearProgram
from .network import Network
from .result import Result, Status


def explain(problem: LinearProgram | Network, result: Result, reason: str) -> str:
    """The message of `result`. `reason` is why an unfinished solve stopped."""
    if result.status is Status.OPTIMAL:
        return "no negative cycle remains, as the duals prove"
    if result.status is Status.INFEASIBLE:
        return "no point meets all the rows and bounds, as the ray proves"
    if result.status is Status.UNBOUNDED:
        return "the objective improves without end along the ray"
    if result.x is None:
        return f"{reason}; no feasible point is known"
    return f"{reason}; x is the best feasible point so far"
