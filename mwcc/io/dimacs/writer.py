"""A network as the text of a DIMACS file, with every number in full. Cost: linear."""

import numpy as np

from ...model import InputError, Network
from ...model.arrays import LARGEST_INTEGER, Array, Integers
from ..conventions import some


def dimacs_kind(network: Network) -> str:
    """`max` for just what `Network.max_flow` builds, else `min`. Refuses what neither holds."""
    if network.offset:
        raise InputError(f"DIMACS cannot hold the offset {network.offset}; write MPS instead")
    if not network.maximize:
        return "min"
    if network.is_max_flow and network.cost[-1] == 1 and network.tail[-1] != network.head[-1]:
        return "max"
    raise InputError(
        "DIMACS cannot hold maximize, except for a maximum flow; negate the costs, or write MPS"
    )


def dimacs_text(network: Network, doubts: list[str]) -> str:
    """Adds to `doubts` whatever the file does not hold exactly."""
    nodes, arcs = network.shape
    exact = network.integer_data
    tail, head = (network.tail + 1).tolist(), (network.head + 1).tolist()
    capacity = _words(network.capacity, exact.capacity if exact else None)
    lines = _name_comments(network, doubts)
    if dimacs_kind(network) == "max":
        lines += [f"p max {nodes} {arcs - 1}", f"n {head[-1]} s", f"n {tail[-1]} t"]
        lines += map("a {} {} {}".format, tail[:-1], head, capacity)
    else:
        lower = _words(network.lower, exact.lower if exact else None)
        listed = np.flatnonzero(network.supply)
        lines.append(f"p min {nodes} {arcs}")
        lines += map("n {} {}".format, (listed + 1).tolist(), _words(network.supply[listed]))
        lines += map("a {} {} {} {} {}".format, tail, head, lower, capacity, _words(network.cost))
    return "\n".join([*lines, ""])


def _words(values: Array, exact: Integers | None = None) -> list[str]:
    """Whole numbers are written as integers, from `exact` where the floats have rounded them."""
    wholes = values if exact is None else exact
    return [
        str(int(whole)) if abs(whole) < LARGEST_INTEGER and whole == int(whole) else repr(value)
        for value, whole in zip(values.tolist(), wholes.tolist(), strict=True)
    ]


def _name_comments(network: Network, doubts: list[str]) -> list[str]:
    names = enumerate(network.node_names or (), 1)
    lost = {number: name for number, name in names if name != str(number)}
    if lost:
        cause = f"node {some(list(lost.values()))} named only in a comment"
        doubts.append(f"{cause}: DIMACS numbers its nodes")
    return [f"c node {number} is {name!a}" for number, name in lost.items()]
