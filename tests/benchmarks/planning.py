"""`auto` on planners' models, beside the better of HiGHS's dual simplex and interior point."""

import runpy
from functools import cache, partial

import numpy as np
from scipy import sparse

import mwcc

from .. import corpus
from ..disguises import with_rows
from ..reductions.writings import WRITINGS, bounds_as_rows
from .measure import at_most, fastest, header, highs, isolated, row

FOUR_TIMES = {
    "production_with_yields": {"periods": 80},
    "water_with_losses": {"months": 144},
    "lossy_dispatch": {"hours": 672},
    "ad_allocation": {"keywords": 10_000, "advertisers": 600},
    "generalised_assignment": {"jobs": 9600},
    "cash_management": {"days": 600},
}
SECONDS = 300.0


@cache
def generators():
    return runpy.run_path(corpus.DATA.parent / "cases" / "planning_models.py")["MODELS"]


def model(name, **sizes):
    return mwcc.LinearProgram(*generators()[name](**sizes))


def capped_dispatch():
    """The dearer plants emit less, and the cap is a tenth below what the cheapest plan emits."""
    lp = model("lossy_dispatch")
    emissions = np.select([lp.c >= 1000, lp.c >= 60, lp.c >= 20], [0, 0.4, 1.0])
    cap = 0.9 * emissions @ mwcc.solve(lp).x
    return bounds_as_rows(with_rows(lp, sparse.csr_array(emissions[None]), [-np.inf], [cap]))


def compared(name, lp):
    """The second of HiGHS's algorithms is stopped once it has lost."""
    ours, result = fastest(partial(mwcc.solve, lp, time_limit=SECONDS), 3, 1.0)
    assert result.status == "optimal" and mwcc.verify(lp, result), name
    theirs = SECONDS
    for solver in ("ipx", "simplex"):
        run = partial(highs, lp, solver=solver, time_limit=theirs)
        theirs = min(theirs, fastest(run, 3, 1.0)[0])
    row(name, *lp.shape, result.method, result.backend, ours, theirs, ours / theirs)
    return ours / theirs


def prepare_dispatch(hours):
    mwcc.solve(model("lossy_dispatch", hours=24))
    return partial(model, "lossy_dispatch", hours=hours), lambda lp: mwcc.solve(lp).status


def run():
    header("model", "rows", "columns", "method", "backend", "auto s", "HiGHS s", "ratio")
    ratios = [
        compared(f"{name} {sizes or ''}", model(name, **sizes))
        for name, larger in FOUR_TIMES.items()
        for sizes in ({}, larger)
    ]
    yield at_most("networks with gains", ratios, 0.2, 0.7)

    pure = model("production_with_yields", yields=False, periods=40)
    ratios = [compared(writing.__name__, writing(pure)) for writing in WRITINGS]
    ratios.append(compared("shift roster", model("shift_scheduling")))
    yield at_most("networks in other writings, and a roster", ratios, 0.2, 0.5)

    yield at_most("dispatch under a cap", [compared("capped dispatch", capped_dispatch())], 0.8)

    small, large = (isolated(partial(prepare_dispatch, hours), SECONDS) for hours in (168, 1680))
    growth = large.peak_bytes / small.peak_bytes
    yield f"memory at ten times the size: {growth:.3g} times (at most 12)", growth <= 12

    ratios = [
        compared(f"vehicles, {trips} trips", model("multi_depot_vehicles", trips=trips))
        for trips in (250, 500, 1000)
    ]
    yield at_most("vehicles of several depots", ratios, 1)
