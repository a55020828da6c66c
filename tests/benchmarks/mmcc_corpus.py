"""The slow corpus runs of plain MMCC."""

from ..corpus import entries, named
from ..network.mean_cycle.test_mean_cycle import check_known_means
from .measure import all_solved


def run():
    yield all_solved("small Netlib, ipm", entries("netlib", "small"), method="mmcc")
    chosen = entries("netlib", "small", "medium") + named("perold")
    yield all_solved("small, medium and perold, simplex", chosen, method="mmcc", backend="simplex")
    yield all_solved("infeasible Netlib", entries("infeasible"), method="mmcc")
    options = {"method": "mmcc", "backend": "simplex", "time_limit": 5}
    yield all_solved(
        "large Netlib, never wrong in 5 s", entries("netlib", "large"), True, **options
    )
    checked = check_known_means("karp", most_arcs=None)
    yield f"karp finds the known means and ratios of {checked} graphs", checked > 0
