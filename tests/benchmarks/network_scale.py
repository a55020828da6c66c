"""Generated networks of 100,000 and 1,000,000 arcs: time, peak memory, and reading a file."""

import math
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import mwcc
from mwcc.study.families import grid_network, random_network, transport_network

from .measure import fastest, header, isolated, row
from .network_speed import SOLVERS, TARGETS

SECONDS = 60
FAMILIES = {
    "random": lambda arcs: random_network(arcs // 8, arcs),
    "grid": lambda arcs: grid_network(*[round((arcs / 3) ** 0.5)] * 2),
    "transport": lambda arcs: transport_network(*[round(arcs**0.5)] * 2),
}


def prepare(family, arcs, solver):
    """Runs in a process of its own. The network counts towards the peak memory."""
    SOLVERS[solver](FAMILIES[family](300))
    return partial(FAMILIES[family], arcs), SOLVERS[solver]


def ratio(ours, theirs):
    if math.isinf(theirs):
        return "unknown" if math.isinf(ours) else f"< {ours / SECONDS:.2g}"
    return f"> {SECONDS / theirs:.2g}" if math.isinf(ours) else f"{ours / theirs:.2g}"


def reading_seconds():
    network = random_network(125_000, 1_000_000)
    nodes = np.column_stack([np.arange(1, 125_001), network.supply])[network.supply != 0]
    arcs = np.column_stack(
        [network.tail + 1, network.head + 1, network.lower, network.capacity, network.cost]
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "million.min"
        with path.open("w") as file:
            np.savetxt(file, nodes, "n %d %d", header="p min 125000 1000000", comments="")
            np.savetxt(file, arcs, "a %d %d %d %d %d")
        return fastest(partial(mwcc.read, path), 3, 6)[0]


def run():
    header("seconds", *SOLVERS, *(f"{ours} / {peer}" for ours, peer, _ in TARGETS), "bytes an arc")
    most_bytes = 0
    for arcs in (100_000, 1_000_000):
        for family in FAMILIES:
            runs = {
                name: isolated(partial(prepare, family, arcs, name), SECONDS) for name in SOLVERS
            }
            assert len({run.answer for run in runs.values()} - {None}) <= 1
            times = [f"> {SECONDS}" if run.answer is None else run.seconds for run in runs.values()]
            ratios = [ratio(runs[ours].seconds, runs[peer].seconds) for ours, peer, _ in TARGETS]
            peak = max(runs[name].peak_bytes for name in ("ct", "ps", "auto")) // arcs
            row(f"{family} {arcs:,}", *times, *ratios, peak)
            most_bytes = max(most_bytes, peak)
    yield f"peak memory {most_bytes} bytes an arc (at most 200)", most_bytes <= 200
    seconds = reading_seconds()
    yield f"a million-arc file reads in {seconds:.2f} s (under 2)", seconds < 2
