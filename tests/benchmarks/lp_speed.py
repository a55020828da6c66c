"""`auto` and `ct` beside HiGHS as it comes: here on Netlib, and for the other `lp_` benchmarks."""

from functools import partial
from statistics import geometric_mean
from time import process_time

import mwcc

from ..corpus import entries
from .measure import at_most, fastest, header, highs, row

HIGHS_SECONDS = 60.0
"""HiGHS is stopped here, which can only flatter it."""
AUTO_SECONDS, CT_SECONDS = 240.0, 20.0


def timed(entry, lp, method, time_limit):
    """The least time of a few solves, their mean processor time over all threads, and a result."""
    processor = []

    def solve():
        started = process_time()
        result = mwcc.solve(lp, method, time_limit=time_limit)
        processor.append(process_time() - started)
        return result

    seconds, result = fastest(solve, 5, 1.0)
    if result.status != "limit":
        assert entry.matches(result) and mwcc.verify(lp, result), (entry.name, method)
    return seconds, sum(processor) / len(processor), result


def shown(value, is_stopped):
    return f"> {value:.3g}" if is_stopped else value


def compared(label, chosen, target, worst=None, settings=({},)):
    """Prints a row for each LP, and the figures of `ct`. Returns the claim for `auto`.
    HiGHS is timed with the best of `settings`."""
    header(
        *("LP", "rows", "columns", "HiGHS s"),
        *("auto ran", "auto s", "processor s", "ratio"),
        *("ct ran", "ct s", "processor s", "ratio"),
    )
    ratios, stopped = {"auto": [], "ct": []}, {"auto": 0, "ct": 0}
    for entry in chosen:
        lp = entry.read()
        runs = [partial(highs, lp, time_limit=HIGHS_SECONDS, **each) for each in settings]
        theirs, is_solved = min(fastest(run, 5, 1.0) for run in runs)
        cells = [entry.name, *lp.shape, shown(theirs, not is_solved)]
        for method, time_limit in (("auto", AUTO_SECONDS), ("ct", CT_SECONDS)):
            seconds, processor, result = timed(entry, lp, method, time_limit)
            is_stopped = result.status == "limit"
            ratios[method].append(seconds / theirs)
            stopped[method] += is_stopped
            ran = ", ".join(filter(None, [result.method, result.backend, is_stopped and "stopped"]))
            cells += [ran, seconds, processor, shown(seconds / theirs, is_stopped)]
        row(*cells)
    print(
        f"\nct over HiGHS on {label}: {geometric_mean(ratios['ct']):.3g}, worst "
        f"{max(ratios['ct']):.3g}; stopped at {CT_SECONDS:.0f} s on {stopped['ct']} of "
        f"{len(chosen)}, which count with that time"
    )
    claim, holds = at_most(f"auto over HiGHS on {label}", ratios["auto"], target, worst)
    if stopped["auto"]:
        return f"{claim}; stopped on {stopped['auto']}", False
    return claim, holds


def run():
    yield compared("the medium and large Netlib LPs", entries("netlib", "medium", "large"), 1.4, 4)
