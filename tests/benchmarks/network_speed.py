"""The network methods beside LEMON, OR-Tools and networkx, and warm starts."""

from functools import partial
from statistics import geometric_mean

import numpy as np

import mwcc

from ..corpus import entries
from .measure import at_most, fastest, header, row
from .network_peers import lemon, networkx, ortools


def ours(method, network, **options):
    return mwcc.solve(network, method, **options).objective


SOLVERS = {
    "ct": partial(ours, "ct"),
    "ps": partial(ours, "ps"),
    "auto": partial(ours, "auto"),
    "LEMON simplex": partial(lemon, algorithm="simplex"),
    "LEMON Cancel-and-Tighten": partial(lemon, algorithm="ct"),
    "OR-Tools": ortools,
}
SLOW_SOLVERS = {
    "mmcc with howard": partial(ours, "mmcc", backend="howard"),
    "LEMON minimum mean": partial(lemon, algorithm="mmcc"),
    "auto": SOLVERS["auto"],
    "networkx": networkx,
}
TARGETS = [
    ("ct", "LEMON Cancel-and-Tighten", 1 / 8),
    ("ct", "OR-Tools", 1),
    ("ps", "LEMON simplex", 1.2),
    ("auto", "LEMON simplex", 0.5),
    ("auto", "OR-Tools", 0.6),
]


def minimum_cost(size):
    return [entry for entry in entries("dimacs", size) if not entry.name.endswith(".max")]


def timed(solvers, chosen):
    seconds = {name: [] for name in solvers}
    header("ms", "nodes", "arcs", *solvers)
    for entry in chosen:
        network = entry.read()
        for method in ("ct", "ps"):
            ours(method, network)  # loads the modules that only some networks need
        for name, solver in solvers.items():
            solver(mwcc.families.random_network(30, 100))  # loads the method
            time, objective = fastest(partial(solver, network))
            assert objective == int(entry.objective), (entry.name, name)
            seconds[name].append(time)
        row(entry.name, *network.shape, *(round(1e3 * each[-1]) for each in seconds.values()))
    return {name: np.array(each) for name, each in seconds.items()}


def warm_over_cold(entry, method):
    network, rng = entry.read(), np.random.default_rng(0)
    cost = network.cost.copy()
    some = rng.choice(len(cost), len(cost) // 100, replace=False)
    cost[some] = np.rint(cost[some] * rng.uniform(0.9, 1.1, len(some)))
    later = mwcc.Network(
        network.tail, network.head, cost, network.capacity, network.lower, network.supply
    )
    starts = None, mwcc.solve(network, method)
    (cold, expected), (warm, found) = (
        fastest(partial(ours, method, later, start=s)) for s in starts
    )
    assert found == expected
    return warm / cold


def run():
    seconds = timed(SOLVERS, minimum_cost("large"))
    for method, peer, target in TARGETS:
        yield at_most(f"{method} over {peer}", seconds[method] / seconds[peer], target)
    seconds = timed(SLOW_SOLVERS, minimum_cost("medium"))
    ratios = seconds["mmcc with howard"] / seconds["LEMON minimum mean"]
    yield at_most("mmcc with howard over LEMON's minimum mean cycle canceling", ratios, 1 / 5)
    print(f"auto over networkx: {geometric_mean(seconds['auto'] / seconds['networkx']):.3g}")
    for method in ("auto", "ps", "ct"):
        ratios = [warm_over_cold(entry, method) for entry in minimum_cost("large")]
        yield at_most(f"warm over cold with {method} (worst {max(ratios):.2f})", ratios, 1 / 3)
