"""PyPSA networks with lossy storage, from the network to its prices, beside PyPSA with HiGHS."""

import gc
import logging
import warnings
from functools import partial
from time import perf_counter

import numpy as np

from ..interop.power import optimize, optimize_by_highs, power_network
from .measure import at_most, header, row

SIZES = [(5, 168), (1, 8760), (10, 720), (3, 4380)]
"""Regions and hours."""
SOLVERS = (optimize, optimize_by_highs, partial(optimize_by_highs, io_api="direct"))


def timed(solver, size, repeats):
    """The least time, and the solved network. Each try has a new network, and so no warm start."""
    times = []
    for _ in range(repeats):
        network = power_network(*size)
        gc.collect()
        started = perf_counter()
        solver(network)
        times.append(perf_counter() - started)
    return min(times), network


def run(sizes=SIZES, repeats=3):
    for library in ("pypsa", "linopy"):
        logging.getLogger(library).setLevel(logging.ERROR)
    header("Regions", "Hours", "mwcc, s", "HiGHS, s", "HiGHS direct, s", "Ratio to the faster")
    ratios, agree = [], True
    with warnings.catch_warnings(action="ignore", category=FutureWarning):
        for solver in SOLVERS:
            timed(solver, (2, 24), 1)
        for size in sizes:
            times, (ours, theirs, _) = zip(*(timed(s, size, repeats) for s in SOLVERS), strict=True)
            ratios.append(times[0] / min(times[1:]))
            row(*size, *times, ratios[-1])
            prices = ours.buses_t.marginal_price, theirs.buses_t.marginal_price
            agree &= np.isclose(ours.objective, theirs.objective, rtol=1e-9)
            agree &= np.allclose(*prices, rtol=1e-6)
    yield "PyPSA: the objective and the prices are HiGHS's", bool(agree)
    yield at_most("PyPSA from start to end, over HiGHS", ratios, 1, 1)
