"""Exit codes."""

FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130

BY_STATUS = {
    "optimal": 0,
    "numerical": FAILED,
    "infeasible": 3,
    "unbounded": 4,
    "limit": 5,
    "interrupted": INTERRUPTED,
}
