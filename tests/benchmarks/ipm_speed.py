"""`ct` priced by interior point, and the published `ct`, beside HiGHS on the whole LP."""

from functools import partial
from statistics import geometric_mean

import mwcc
from mwcc.solving.fallbacks import fallbacks_used

from ..corpus import entries
from .measure import at_most, fastest, header, highs, row


def run():
    yield with_ipm()
    yield published("simplex")


def timed(entry, **options):
    """The seconds of `ct` and of HiGHS, the result, and whether it is right and had no help."""
    lp = entry.read()
    ours, result = fastest(partial(mwcc.solve, lp, "ct", **options), 3, 0.5)
    theirs, solved = fastest(partial(highs, lp), 5, 1.0)
    assert solved, entry.name
    is_right = entry.matches(result) and bool(mwcc.verify(lp, result))
    return ours, theirs, result, is_right and not fallbacks_used(result.statistics)


def with_ipm():
    ratios = []
    header("LP", "phases", "pricings", "ct with ipm s", "HiGHS s", "ratio")
    for entry in entries("netlib", "small", "medium"):
        ours, theirs, result, is_right = timed(entry, backend="ipm")
        assert is_right, entry.name
        ratios.append(ours / theirs)
        pricings = result.statistics.get("pricings", 0)
        row(entry.name, result.iterations, pricings, ours, theirs, ours / theirs)
    return at_most("ct with ipm over HiGHS", ratios, 10, 80)


def published(backend):
    """Its target is the answer, so its time is only printed."""
    ratios, failed = [], []
    header("LP", "phases", "cycles", f"published with {backend} s", "HiGHS s", "ratio")
    for entry in entries("netlib", "small"):
        ours, theirs, result, is_right = timed(entry, variant="published", backend=backend)
        failed += [] if is_right else [entry.name]
        ratios.append(ours / theirs)
        cycles = int(result.trace.cycles.sum()) if result.iterations else 0
        row(entry.name, result.iterations, cycles, ours, theirs, ours / theirs)
    row(f"geometric mean of {len(ratios)}", "", "", "", "", geometric_mean(ratios))
    claim = f"the published ct with {backend} solves {len(ratios) - len(failed)} of {len(ratios)}"
    return claim + (f"; failed on {', '.join(failed)}" if failed else " by itself"), not failed
