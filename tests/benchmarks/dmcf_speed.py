"""Geometric-DMCF on a NETGEN-like network of 65,536 arcs."""

import mwcc
from mwcc.study.families import random_network

from .measure import header, row

NODES = (2048, 8192)
ARCS_PER_NODE = 8
SECONDS = 60


def run():
    mwcc.solve(random_network(16, 64), "dmcf")  # loads the kernels
    header("nodes", "arcs", "status", "searches", "seconds")
    for nodes in NODES:
        network = random_network(nodes, ARCS_PER_NODE * nodes)
        result = mwcc.solve(network, "dmcf", time_limit=SECONDS)
        row(*network.shape, result.status, result.iterations, result.seconds)
    yield (
        f"dmcf on {network.shape[1]:,} arcs: {result.seconds:.3g} s (at most {SECONDS})",
        result.status == "optimal" and result.objective == mwcc.solve(network, "ps").objective,
    )
