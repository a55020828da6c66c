"""`decompose` beside the solve: flows of up to a million arcs, and two plans of an LP."""

from functools import partial

import mwcc

from ..corpus import entries
from .measure import at_most, fastest, header, row
from .network_scale import FAMILIES

FLOWS = [("random", 10**6), ("transport", 10**6), ("grid", 300_000)]


def timed(name, problem, start=None):
    """The time of the split over that of the solve."""
    solving, result = fastest(partial(mwcc.solve, problem), 3)
    splitting, parts = fastest(partial(mwcc.decompose, problem, result, start), 3)
    row(name, problem.shape[1], len(parts), solving, splitting, splitting / solving)
    return splitting / solving


def run():
    header("problem", "variables", "parts", "solve, s", "decompose, s", "ratio")
    ratios = [timed(family, FAMILIES[family](arcs)) for family, arcs in FLOWS]
    yield at_most("splitting a large flow over solving it", ratios, 1, 1)
    for entry in entries("netlib", "medium"):
        lp = entry.read()
        timed(entry.name, lp, mwcc.solve(lp.replace(c=0)))
