"""The corpus runs of `auto`, `highs` and `ct` that are too slow for the tests."""

from ..corpus import entries
from .measure import all_solved


def run():
    others = entries("netlib", "small") + entries("degenerate", "")
    yield all_solved("auto on the other LPs", others)
    yield all_solved(
        "highs on those and the infeasible", others + entries("infeasible"), method="highs"
    )
    for backend in ("simplex", "ipm"):
        chosen = entries("netlib", "small", "medium")
        yield all_solved(
            f"ct with {backend}, small and medium", chosen, method="ct", backend=backend
        )
