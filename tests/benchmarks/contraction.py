"""The 2017 paper's Tables 1 and 2 and Figures 11 to 13 on our instances, and variable fixing."""

from functools import cache
from statistics import fmean, geometric_mean
from time import process_time

import numpy as np

import mwcc
from mwcc.study.families import grid_network

from ..corpus import ROOT, entries
from .measure import all_solved, header, row
from .mu_plots import draw, watched

POWERS = (8, 9, 10, 11)
EXPANSIONS = ("minimal", "cycle", "loops")
SHORT_SIDE = 16
FIGURE = ROOT / "build" / "figures" / "mu.png"
PUBLISHED = {"variant": "published"}


def instances():
    """Counterparts of the paper's three: a dense network, a GRIDGEN one, and unit capacities."""
    public = {entry.path.stem: entry for entry in entries("dimacs", "medium")}
    networks = {name: public[name].read() for name in ("commalab_net8_32_1", "gridgen_network1")}
    grid, supply = grid_network(32, 32), np.zeros((32, 32), int)
    supply[::2, 0], supply[::2, -1] = 1, -1
    paths = mwcc.Network(grid.tail, grid.head, grid.cost, 1, supply=supply.ravel())
    return {**networks, "unit grid": paths}


def shapes(nodes):
    side = round(nodes**0.5)
    return {
        "long": (SHORT_SIDE, nodes // SHORT_SIDE),
        "square": (side, side),
        "wide": (nodes // SHORT_SIDE, SHORT_SIDE),
    }


def spread_costs(nodes=64, arcs=2000):
    """A circulation whose costs range over nine orders of magnitude, which suits fixing."""
    rng = np.random.default_rng(0)
    tail, head = rng.integers(0, nodes, (2, arcs))
    cost = rng.choice([-1, 1], arcs) * 10 ** rng.uniform(0, 9, arcs)
    return mwcc.Network(tail, head, cost.astype(np.int64), rng.integers(1, 1000, arcs))


@cache
def timed(network, method, **options):
    """The least CPU time of up to three solves, and the result. Slow ones are repeated less."""
    times = []
    while len(times) < 3 and sum(times) < 0.5:
        started = process_time()
        result = mwcc.solve(network, method, **options)
        times.append(process_time() - started)
    assert result.status == "optimal"
    return min(times), result


def run():
    medium = [entry for entry in entries("dimacs", "medium") if not entry.name.endswith(".max")]
    for method in ("ips", "ce"):
        label = f"{method} on the small networks and the medium min-cost ones"
        yield all_solved(label, entries("dimacs", "small") + medium, method=method)

    for fixes in (False, True):  # loads the kernels
        mwcc.solve(grid_network(4, 4), "mmcc", fixing=fixes)
        mwcc.solve(grid_network(4, 4), "ct", fixing=fixes, **PUBLISHED)
    networks = instances()
    yield table_1(networks)
    yield from figures(*next(iter(networks.items())))
    yield fixing({**networks, "spread costs": spread_costs()})
    yield table_2()


def table_1(networks):
    header("instance", "method", "Karp s", "Howard s", "k/cycles", "h", "size", "ρ", "α")
    speedups, agree = [], True
    for name, network in networks.items():
        methods = [("mmcc", {}), *(("ce", {"expansion": each}) for each in EXPANSIONS)]
        karp_seconds, objectives = [], set()
        for method, options in methods:
            seconds, result = timed(network, method, backend="karp", **options)
            by_howard = timed(network, method, backend="howard", **options)[0]
            label = " ".join([method, *options.values()])
            row(name, label, seconds, by_howard, *cycle_columns(result))
            karp_seconds.append(seconds)
            objectives.add(result.objective)
        seconds, result = timed(network, "ct", **PUBLISHED)
        cycles = watched(network, "ct", **PUBLISHED)
        assert (cycles.result.iterations, cycles.result.phases) == (
            result.iterations,
            result.phases,
        )
        size, amount = result.trace.size.sum() / result.iterations, cycles.amount.mean()
        row(name, "ct published", "–", seconds, result.iterations, result.phases, size, amount, "–")
        speedups.append(min(karp_seconds) / seconds)
        agree &= objectives == {result.objective}
    return (
        f"Table 1: all methods agree, and the published ct is {min(speedups):.3g} to "
        f"{max(speedups):.3g} times as fast as the best of mmcc and ce with Karp pricing "
        "(above 1; the paper has 4 to 63)",
        agree and min(speedups) > 1,
    )


def cycle_columns(result):
    """k, h, |W|, ρ and α. Where some cycles needed no pricing, a cell is "priced/all"."""
    trace = result.trace
    if result.method == "mmcc":
        amount = trace.step / trace.size
        return result.iterations, result.phases, trace.size.mean(), amount.mean(), "–"
    priced, size = trace.priced == 1, trace.contracted_size
    groups = [priced] if priced.all() else [priced, np.ones_like(priced)]
    return (
        "/".join(str(group.sum()) for group in groups),
        result.phases,
        "/".join(f"{size[group].mean():.3g}" for group in groups),
        "/".join(f"{(trace.step / size)[group].mean():.3g}" for group in groups),
        trace.contraction[priced].mean(),
    )


def figures(name, network):
    contracted = watched(network, "ips", poll=True, compatible_first=False)
    cancel_tighten = watched(network, "ct", poll=True, **PUBLISHED)
    draw(contracted, cancel_tighten, FIGURE)
    print(f"Figures 11 to 13 for {name}: {FIGURE.relative_to(ROOT)}")
    for label, cycles, paper in [
        ("μ_H ≤ μ_G ≤ μ_H:G", contracted, "21 of 14,258"),
        ("-ε ≤ μ_G ≤ μ_CT", cancel_tighten, "4 of 7,294"),
    ]:
        lower, minimum, upper = cycles.result.trace.mu, cycles.minimum, cycles.mean
        rounding = 1e-9 * np.abs(minimum)
        yield (
            f"{label} at every cycle; as medians, the first is {np.median(lower / minimum):.3g} "
            f"times μ_G and the last {np.median(upper / minimum):.2g} times; μ_G falls after "
            f"{(np.diff(minimum) < 0).sum()} of {len(minimum)} cycles (the paper has {paper})",
            (lower <= minimum + rounding).all() and (minimum <= upper + rounding).all(),
        )


def fixing(networks):
    header("instance", "method", "s", "s with fixing", "fixed halfway", "fixed at the end")
    agree = True
    for name, network in networks.items():
        for label, method, options in [
            ("mmcc howard", "mmcc", {"backend": "howard"}),
            ("mmcc karp", "mmcc", {"backend": "karp"}),
            ("ct published", "ct", PUBLISHED),
        ]:
            plain_seconds, plain = timed(network, method, **options)
            seconds, result = timed(network, method, fixing=True, **options)
            shares = result.trace.fixed / network.shape[1]
            halfway = shares[np.searchsorted(result.trace.iteration, result.iterations / 2)]
            row(name, label, plain_seconds, seconds, f"{halfway:.0%}", f"{shares[-1]:.0%}")
            agree &= result.objective == plain.objective
    return "fixing leaves every optimum as it was", agree


def table_2():
    ratios, levels = {power: [] for power in POWERS}, []
    header("grid", "nodes", "mmcc cycles", "mmcc s", "time ratio", "level")
    for shape in ("long", "square", "wide"):
        for power in POWERS:
            network = grid_network(*shapes(2**power)[shape], seed=power)
            plain_seconds, plain = timed(network, "mmcc", backend="karp")
            seconds, result = timed(network, "ce", backend="karp")
            assert result.objective == plain.objective
            ratio = seconds / plain_seconds
            level = float(result.trace.contraction[result.trace.priced == 1].mean())
            ratios[power].append(ratio)
            levels.append(level)
            row(shape, network.shape[0], plain.iterations, plain_seconds, ratio, level)
    first, last = (geometric_mean(ratios[power]) for power in (POWERS[0], POWERS[-1]))
    return (
        f"time of ce over mmcc, with Karp pricing: {first:.2g} at 2^{POWERS[0]} nodes and "
        f"{last:.2g} at 2^{POWERS[-1]} (below 1 and falling; the paper has 0.62 and 0.33); "
        f"contraction level {fmean(levels):.2g} (the paper has about 0.6)",
        last < min(first, 1),
    )
