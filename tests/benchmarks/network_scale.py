"""Large generated networks: time, peak memory, and reading a file."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import mwcc
from mwcc.study.families import grid_network, random_network, transport_network

from .measure import fastest, header, isolated, row
from .network_peers import lemon, ortools
from .network_speed import ours

SOLVERS = {
    "auto": partial(ours, "auto"),
    "LEMON simplex": partial(lemon, algorithm="simplex"),
    "LEMON cost scaling": partial(lemon, algorithm="scaling"),
    "OR-Tools": ortools,
}
RUNS = [
    ("random", 10**6, 60),
    ("grid", 300_000, 60),
    ("transport", 10**6, 60),
    ("random", 10**7, 240),
]
"""The family, the arcs, and the seconds after which a solver is stopped."""
FAMILIES = {
    "random": lambda arcs: random_network(arcs // 8, arcs),
    "grid": lambda arcs: grid_network(*[round((arcs / 3) ** 0.5)] * 2),
    "transport": lambda arcs: transport_network(*[round(arcs**0.5)] * 2),
}


def prepare(family, arcs, solver):
    """Runs in a process of its own. The network counts towards the peak memory."""
    SOLVERS[solver](FAMILIES[family](30_000))
    return partial(FAMILIES[family], arcs), SOLVERS[solver]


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
    header("seconds", *SOLVERS, "bytes an arc")
    most_bytes, random_seconds = 0, []
    for family, arcs, limit in RUNS:
        runs = [isolated(partial(prepare, family, arcs, name), limit) for name in SOLVERS]
        assert len({run.answer for run in runs} - {None}) <= 1
        times = [f"> {limit}" if run.answer is None else run.seconds for run in runs]
        row(f"{family} {arcs:,}", *times, runs[0].peak_bytes // arcs)
        most_bytes = max(most_bytes, runs[0].peak_bytes // arcs)
        if family == "random":
            random_seconds.append(runs[0].seconds)
    growth = random_seconds[1] / random_seconds[0]
    yield f"ten times the arcs take {growth:.3g} times as long (under 26)", growth < 26
    yield f"peak memory {most_bytes} bytes an arc (at most 200)", most_bytes <= 200
    seconds = reading_seconds()
    yield f"a million-arc file reads in {seconds:.2f} s (under 2)", seconds < 2
