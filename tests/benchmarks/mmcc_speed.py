"""MMCC priced by warm dual simplex and by interior point, beside HiGHS on the whole LP."""

from functools import partial

import mwcc

from ..corpus import entries
from .measure import at_most, fastest, header, highs, row


def run():
    yield from with_simplex()
    yield with_ipm()


def with_ipm():
    ratios = []
    header("LP", "cycles", "mmcc with ipm s", "HiGHS s", "ratio")
    for entry in entries("netlib", "small"):
        lp = entry.read()
        ours, result = fastest(partial(mwcc.solve, lp, "mmcc", backend="ipm"), 3, 1.0)
        theirs, solved = fastest(partial(highs, lp), 3, 1.0)
        assert solved and entry.matches(result), entry.name
        ratios.append(ours / theirs)
        row(entry.name, result.iterations, ours, theirs, ours / theirs)
    return at_most("mmcc with ipm over HiGHS", ratios, 120)


def with_simplex():
    ratios, inside, total = [], 0.0, 0.0
    header("LP", "cycles", "mmcc s", "HiGHS s", "ratio", "share inside HiGHS")
    for entry in entries("netlib", "small", "medium"):
        lp = entry.read()
        ours, result = fastest(partial(mwcc.solve, lp, "mmcc", backend="simplex"), 3, 1.0)
        theirs, solved = fastest(partial(highs, lp), 3, 1.0)
        assert solved and entry.matches(result), entry.name
        ratios.append(ours / theirs)
        seconds = result.statistics["highs_seconds"]
        row(entry.name, result.iterations, ours, theirs, ours / theirs, seconds / result.seconds)
        if entry.set == "medium":
            inside, total = inside + seconds, total + result.seconds
    yield at_most("mmcc with simplex over HiGHS", ratios, 30)
    yield (
        f"time inside HiGHS on the medium LPs: {inside / total:.0%} (at least 80%)",
        inside >= 0.8 * total,
    )
