"""Dispatch power over lossy lines for a day, with a battery that loses a tenth of its charge.

Each place and hour is a node. An arc with a gain of 0.95 delivers 95% of what enters it.
"""

import numpy as np

import mwcc

HOURS = range(24)


def dispatch():
    """The LP. A plant's output is an arc from the node `fuel`, which may keep what is not used."""
    arcs = []  # tail, head, cost, capacity, gain
    supply = {"fuel": 10_000}
    for hour in HOURS:
        coast, town, battery = (f"{place} {hour}" for place in ("coast", "town", "battery"))
        sun = max(0, round(120 * np.sin((hour - 6) * np.pi / 12)))
        supply |= {coast: 0, town: -60 - 40 * (17 <= hour <= 21), battery: 0}
        arcs += [
            ("fuel", coast, 0, sun, 1),  # solar
            ("fuel", town, 80, 100, 1),  # gas
            (coast, town, 1, 110, 0.95),  # the line
            (town, battery, 0, 40, 0.9),  # charge
            (battery, town, 2, 40, 1),  # release
            (battery, f"battery {(hour + 1) % len(HOURS)}", 0, 150, 0.999),  # keep
        ]

    index = {node: number for number, node in enumerate(supply)}
    tail, head, cost, capacity, gain = zip(*arcs, strict=True)
    network = mwcc.Network(
        [index[node] for node in tail],
        [index[node] for node in head],
        cost,
        capacity,
        supply=list(supply.values()),
        node_names=list(supply),
    )
    lp = network.to_lp(gain=gain)
    return lp.replace(row_lower=[0, *lp.row_lower[1:]])


if __name__ == "__main__":
    lp = dispatch()
    result = mwcc.solve(lp, "ps", backend="network")
    print(f"{result.status}: {result.objective:.0f}, as {result.structure}")
    price = dict(zip(lp.row_names, -result.duals, strict=True))
    for hour in (3, 12, 19):
        print(f"at {hour:2}:00 one more unit in town costs {price[f'town {hour}']:.2f}")
