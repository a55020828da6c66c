"""The contraction family on the public networks, and Table 2 of the 2017 paper on grids."""

from functools import partial
from statistics import fmean, geometric_mean

import mwcc
from mwcc.study.families import grid_network

from ..corpus import entries
from .measure import all_solved, fastest, header, row

POWERS = (8, 9, 10, 11)
EXPANSIONS = ("minimal", "cycle", "loops")
SHORT_SIDE = 16


def shapes(nodes):
    side = round(nodes**0.5)
    return {
        "long": (SHORT_SIDE, nodes // SHORT_SIDE),
        "square": (side, side),
        "wide": (nodes // SHORT_SIDE, SHORT_SIDE),
    }


def timed(network, method, **options):
    solve = partial(mwcc.solve, network, method, backend="karp", **options)
    seconds, result = fastest(solve, 3, 0.5)
    assert result.status == "optimal"
    return seconds, result


def run():
    medium = [entry for entry in entries("dimacs", "medium") if not entry.name.endswith(".max")]
    for method in ("ips", "ce"):
        label = f"{method} on the small networks and the medium min-cost ones"
        yield all_solved(label, entries("dimacs", "small") + medium, method=method)

    for method in ("mmcc", "ce"):
        timed(grid_network(4, 4), method)  # loads the kernels
    ratios, levels = {power: [] for power in POWERS}, []
    columns = [f"{name} {what}" for name in EXPANSIONS for what in ("time ratio", "level")]
    header("grid", "nodes", "mmcc cycles", "mmcc s", *columns)
    for shape in ("long", "square", "wide"):
        for power in POWERS:
            network = grid_network(*shapes(2**power)[shape], seed=power)
            plain_seconds, plain = timed(network, "mmcc")
            cells = {}
            for expansion in EXPANSIONS:
                seconds, result = timed(network, "ce", expansion=expansion)
                assert result.objective == plain.objective
                level = float(result.trace.contraction[result.trace.priced == 1].mean())
                cells[expansion] = seconds / plain_seconds, level
            ratios[power].append(cells["cycle"][0])
            levels.append(cells["cycle"][1])
            row(shape, network.shape[0], plain.iterations, plain_seconds, *sum(cells.values(), ()))
    first, last = (geometric_mean(ratios[power]) for power in (POWERS[0], POWERS[-1]))
    yield (
        f"time of ce over mmcc, with Karp pricing: {first:.2g} at 2^{POWERS[0]} nodes and "
        f"{last:.2g} at 2^{POWERS[-1]} (below 1 and falling; the paper has 0.62 and 0.33); "
        f"contraction level {fmean(levels):.2g} (the paper has about 0.6)",
        last < min(first, 1),
    )
