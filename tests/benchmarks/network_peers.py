"""LEMON, OR-Tools and networkx, each from a network's arrays in memory to its optimal cost."""

import ctypes
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import numpy as np

from ..oracles import networkx_answer


@cache
def _lemon():
    source = Path(__file__).with_name("lemon_timer.cpp")
    with tempfile.TemporaryDirectory() as folder:
        library = Path(folder) / "lemon_timer.so"
        flags = ["-O3", "-DNDEBUG", "-std=c++17", "-shared", "-fPIC", "-w"]
        if subprocess.run(["g++", *flags, source, "-o", library]).returncode:
            raise SystemExit("the network benchmarks need g++ and LEMON (Debian: liblemon-dev)")
        solve = ctypes.CDLL(str(library)).solve
    solve.restype = ctypes.c_bool
    solve.argtypes = [ctypes.c_char_p, ctypes.c_int, ctypes.c_int] + [ctypes.c_void_p] * 7
    return solve


def lemon(network, algorithm):
    """`algorithm` is simplex, scaling, ct or mmcc."""
    flow = np.empty(network.shape[1], np.int64)
    lower = network.lower if network.lower.any() else None
    capacity = network.integer_data.capacity  # the largest integer is LEMON's infinity too
    parts = network.tail, network.head, network.cost, lower, capacity, network.supply, flow
    parts = [None if part is None else np.ascontiguousarray(part) for part in parts]
    assert all(part is None or part.dtype == np.int64 for part in parts)
    addresses = [None if part is None else part.ctypes.data for part in parts]
    assert _lemon()(algorithm.encode(), *network.shape, *addresses)
    return int(network.cost @ flow)


def ortools(network):
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    assert not network.lower.any()
    solver = SimpleMinCostFlow()
    arcs = solver.add_arcs_with_capacity_and_unit_cost(
        network.tail, network.head, network.capacity, network.cost
    )
    solver.set_nodes_supplies(np.arange(network.shape[0]), network.supply)
    assert solver.solve() == solver.OPTIMAL
    return int(network.cost @ solver.flows(arcs))


def networkx(network):
    return networkx_answer(network)[1]
