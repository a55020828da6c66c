"""`mmcc` with the weights `room` on the small Netlib LPs, with the steps of `unit` beside it."""

import mwcc

from ..corpus import entries
from .measure import header, row

BACKENDS = ("simplex", "ipm")


def run():
    chosen, failed, fewer = entries("netlib", "small"), [], 0
    columns = (f"{name}, {each}" for each in BACKENDS for name in ("room", "finishing", "seconds"))
    header("Steps on", "unit, simplex", *columns)
    for entry in chosen:
        lp, cells = entry.read(), []
        unit = mwcc.solve(lp, "mmcc", backend="simplex").iterations
        for backend in BACKENDS:
            result = mwcc.solve(lp, "mmcc", backend=backend, weights="room", time_limit=60)
            if not (entry.matches(result) and mwcc.verify(lp, result)):
                failed.append(f"{entry.name} by {backend} ({result.status})")
            cells += [result.iterations, result.statistics["finishing_cycles"], result.seconds]
        if cells[0] < unit:
            fewer += 1
        row(entry.name, unit, *cells)
    print(f"\nBy simplex, room takes fewer steps than unit on {fewer} of {len(chosen)}.")
    detail = f"; failed on {', '.join(failed)}" if failed else ""
    yield f"room proves the optimum of {len(chosen)} LPs with both backends{detail}", not failed
