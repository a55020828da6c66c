"""`auto` on LPs beside HiGHS called directly, and the slow corpus runs of `ct`."""

from functools import partial

import mwcc

from ..corpus import entries
from .measure import all_solved, at_most, fastest, header, highs, row

HIGHS_SECONDS = 60.0
"""HiGHS is stopped here, which can only flatter it."""
SETTINGS = [{}, {"presolve": "off"}, {"presolve": "off", "solver": "ipx"}]


def compared(chosen, settings):
    header("LP", "rows", "columns", "phases", "auto s", "HiGHS s", "ratio", "share of columns")
    for entry in chosen:
        lp = entry.read()
        ours, result = fastest(partial(mwcc.solve, lp, time_limit=600), 5, 1.0)
        assert entry.matches(result) and mwcc.verify(lp, result), entry.name
        runs = [partial(highs, lp, time_limit=HIGHS_SECONDS, **each) for each in settings]
        theirs = min(fastest(run, 5, 1.0)[0] for run in runs)
        share = result.statistics["working_set"] / lp.shape[1]
        row(entry.name, *lp.shape, result.iterations, ours, theirs, ours / theirs, f"{share:.0%}")
        yield ours / theirs


def run():
    ratios = list(compared(entries("netlib", "medium", "large"), SETTINGS[:1]))
    yield at_most("auto over HiGHS on the medium and large Netlib LPs", ratios, 2)
    ratios = list(compared(entries("degenerate", "wide"), SETTINGS))
    yield at_most("auto over HiGHS's best setting on the wide LPs", ratios, 0.5)
    yield all_solved(
        "auto on the other LPs", entries("netlib", "small") + entries("degenerate", "")
    )
    for backend in ("simplex", "ipm"):
        chosen = entries("netlib", "small", "medium")
        yield all_solved(
            f"ct with {backend}, small and medium", chosen, method="ct", backend=backend
        )
