"""A script and the command, from start to exit, beside the same script with OR-Tools."""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import numpy as np

import mwcc
from mwcc.study.families import grid_network, random_network, transport_network

from ..corpus import entries
from .measure import at_most, header, row

RUNS = 5
FEWEST_ARCS, MOST_ARCS = 1000, 150_000
LOAD = """
import sys
import numpy as np
data = np.load(sys.argv[1])
tail, head, cost, capacity, supply = (data[name] for name in data.files)
"""
OURS = f"""{LOAD}
import mwcc
print(mwcc.solve(mwcc.Network(tail, head, cost, capacity, supply=supply)).objective)
"""
THEIRS = f"""{LOAD}
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow
solver = SimpleMinCostFlow()
arcs = solver.add_arcs_with_capacity_and_unit_cost(tail, head, capacity, cost)
solver.set_nodes_supplies(np.arange(len(supply)), supply)
solver.solve()
solver.flows(arcs)
print(solver.optimal_cost())
"""


def networks():
    yield "random 1,000", random_network(125, 1000)
    yield "grid 3,600", grid_network(30, 30)
    yield "transport 10,000", transport_network(100, 100)
    for entry in entries("dimacs", "medium", "large"):
        network = entry.read()
        is_plain = not (network.is_max_flow or network.lower.any())
        if is_plain and FEWEST_ARCS <= network.shape[1] <= MOST_ARCS:
            yield entry.name, network


def timed(command):
    """Bytecode is kept, as it is for an installed package."""
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    started = perf_counter()
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    return perf_counter() - started, done.stdout


def run():
    header("network", "arcs", "OR-Tools s", "script s", "ratio", "command s", "ratio")
    script, command = [], []
    with TemporaryDirectory() as folder:
        arrays, text = Path(folder, "flow.npz"), Path(folder, "flow.min")
        commands = (
            [sys.executable, "-c", THEIRS, arrays],
            [sys.executable, "-c", OURS, arrays],
            [Path(sys.executable).with_name("mwcc"), "solve", text],
        )
        for name, network in networks():
            capacity = np.minimum(network.integer_data.capacity, np.abs(network.supply).sum())
            network = network.replace(capacity=capacity)
            np.savez(arrays, network.tail, network.head, network.cost, capacity, network.supply)
            mwcc.write(network, text)
            rounds = [[timed(each) for each in commands] for _ in range(RUNS)]
            assert all(rounds[0][0][1].strip() in output for _, output in rounds[0]), name
            theirs, ours, cli = (min(each)[0] for each in zip(*rounds, strict=True))
            script.append(ours / theirs)
            command.append(cli / theirs)
            row(name, network.shape[1], theirs, ours, script[-1], cli, command[-1])
    yield at_most("a script over the same with OR-Tools", script, 1.1, 1.4)
    yield at_most("mwcc solve over that script", command, 2, 2.5)
