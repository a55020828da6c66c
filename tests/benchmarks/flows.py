"""`auto`, `ct` and `ps` beside LEMON's two fast solvers, on networks of many kinds."""

from functools import partial
from time import process_time

import numpy as np

import mwcc

from ..corpus import entries
from .generated import phase_unwrapping
from .measure import at_most, fastest, header, row
from .network_peers import lemon
from .network_speed import ours

UNWRAPPING = [(256, 0.001, True), (256, 0.1, True), (384, 0.02, False), (384, 0.01, True)]
"""The side, the share of nodes with a supply, and whether the costs differ."""


def timed(name, network):
    """The seconds of `auto`, `ct` and `ps`, and of LEMON's simplex and cost scaling."""
    started, result = process_time(), mwcc.solve(network)
    processor = process_time() - started
    seconds, objectives = [], set()
    solvers = [partial(ours, method) for method in ("auto", "ct", "ps")]
    for solver in (*solvers, *(partial(lemon, algorithm=name) for name in ("simplex", "scaling"))):
        time, objective = fastest(partial(solver, network), 5, 0.5)
        seconds.append(time)
        objectives.add(objective)
    assert len(objectives) == 1, name
    row(name, *network.shape, result.method, processor, *seconds, seconds[0] / min(seconds[3:]))
    return seconds


def claims(label, table, *targets):
    auto, ct, ps, simplex, scaling = np.array(table).T
    better = np.minimum(simplex, scaling)
    yield at_most(f"{label}: auto over LEMON's better", auto / better, *targets)
    yield at_most(f"{label}: ct over LEMON's cost scaling", ct / scaling, 0.7, 2.5)
    yield at_most(f"{label}: ps over LEMON's simplex", ps / simplex, 1)


def run():
    for method in ("auto", "ct", "ps"):
        mwcc.solve(mwcc.families.grid_network(100, 100), method)  # loads the method
    solvers = "auto", "ct", "ps", "LEMON simplex", "LEMON cost scaling"
    header("seconds", "nodes", "arcs", "won by", "auto, both threads", *solvers, "auto / best")
    public = entries("flows") + entries("dimacs", "large")
    yield from claims("public", [timed(entry.name, entry.read()) for entry in public], 0.55, 1.2)
    grids = [
        timed(f"unwrapping {side} {share}", phase_unwrapping(side, share, weighted=weighted))
        for side, share, weighted in UNWRAPPING
    ]
    yield from claims("phase unwrapping", grids, 0.7, 1.5)
