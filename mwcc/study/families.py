"""Families of problems for experiments. The same arguments give the same problem.

Each random LP or network is built around a planted solution, so it is feasible, and costs time and
memory in proportion to its nonzeros. A problem for column generation is a pair: an LP whose initial
columns have a feasible point, and the oracle for the others.
"""

import math

import numpy as np
from scipy import sparse

from ..model import InputError, LinearProgram, Network
from ..model.arrays import Integers, count
from ..model.network import MOST_ITEMS
from .oracles import CuttingStock, VehicleScheduling

__all__ = [
    "cutting_stock",
    "grid_network",
    "klee_minty",
    "random_network",
    "set_partitioning",
    "transport_network",
    "vehicle_scheduling",
]

_LARGEST_CUBE = 441
"""5**442 is beyond floating point."""
_LARGEST_NUMBER = 10**9
"""Of a cost or a capacity, so that sums over every arc stay within 64 bits."""
_MOST_PRICED = 5000
"""Orders or trips. The oracles' tables grow with the square of their number."""
_JUMP_CHANCE = 0.1
"""How often a column of a set partitioning problem breaks its run of consecutive rows."""
_PLANTED_DEGREE = 4
"""The arcs with planted flow at each node on the larger side of a transportation problem."""


def klee_minty(n: int) -> LinearProgram:
    """The cube on which Dantzig's rule visits all 2ⁿ vertices from the origin.

    Maximise Σⱼ 2ⁿ⁻ʲ xⱼ subject to Σⱼ<ᵢ 2ⁱ⁻ʲ⁺¹ xⱼ + xᵢ ≤ 5ⁱ and x ≥ 0. The optimum is 5ⁿ.
    """
    n = _within("n", n, 1, _LARGEST_CUBE)
    index = np.arange(1, n + 1)
    matrix = np.tril(2.0 ** (index[:, None] - index + 1), -1) + np.eye(n)
    limits = [float(5**i) for i in range(1, n + 1)]
    names = [f"x{i}" for i in index]
    return LinearProgram(
        2.0 ** (n - index), matrix, -np.inf, limits, maximize=True, column_names=names
    )


def set_partitioning(
    rows: int, columns: int, *, seed: int = 0, column_size: int = 8
) -> LinearProgram:
    """Minimise `c @ x` subject to `A @ x = 1` and x ≥ 0, for a 0-1 matrix of crew duties.

    A column covers about `column_size` rows, mostly in consecutive runs. The costs make a planted
    partition the only optimum, where about one basic variable in `column_size` is positive. With
    independent costs the optimum would be fractional, and hardly degenerate at all.
    """
    rows, columns = _within("rows", rows, 1), _within("columns", columns, 1)
    column_size = min(_within("column_size", column_size, 1), rows)
    rng = _generator(seed)
    planted = min(columns, math.ceil(rows / column_size))
    sizes = rng.integers(1, min(2 * column_size - 1, rows) + 1, columns - planted)
    indices = np.concatenate([np.arange(rows), _duties(rng, rows, sizes)])
    starts = np.concatenate([np.arange(planted + 1) * rows // planted, rows + sizes.cumsum()])
    matrix = sparse.csc_array((np.ones(len(indices)), indices, starts), shape=(rows, columns))
    cost = matrix.T @ rng.integers(10, 101, rows)
    cost[planted:] += rng.integers(1, 101, columns - planted)
    order = rng.permutation(columns)
    return LinearProgram(cost[order], matrix[:, order], 1, 1)


def cutting_stock(orders: int, *, seed: int = 0) -> tuple[LinearProgram, CuttingStock]:
    """Cut `orders` different widths from as few rolls as possible: a master and its oracle.

    A width is from a tenth to a half of the roll, and 10 to 99 pieces of it are needed. The optimum
    has about as many patterns as there are orders, so it is hardly degenerate.
    """
    orders = _within("orders", orders, 1, _MOST_PRICED)
    rng = _generator(seed)
    roll = max(200, 5 * orders)
    widths = rng.choice(np.arange(roll // 10, roll // 2), orders, replace=False)
    oracle = CuttingStock(roll, widths, demands=rng.integers(10, 100, orders))
    return oracle.master(), oracle


def vehicle_scheduling(trips: int, *, seed: int = 0) -> tuple[LinearProgram, VehicleScheduling]:
    """Partition a timetable of `trips` into vehicle duties: a master and its oracle.

    A solution has far fewer duties than there are trips, so it is highly degenerate.
    """
    trips = _within("trips", trips, 1, _MOST_PRICED)
    rng = _generator(seed)
    origins, destinations = rng.integers(-20, 21, (2, trips, 2))
    departures = np.sort(rng.integers(300, 1200, trips))
    oracle = VehicleScheduling(origins, destinations, departures)
    return oracle.master(), oracle


def random_network(
    nodes: int, arcs: int, *, seed: int = 0, max_cost: int = 10_000, max_capacity: int = 1000
) -> Network:
    """A sparse network in the manner of NETGEN, with about √nodes sources and as many sinks.

    A path of costly arcs runs through every node and can carry all supply. The other arcs join
    random pairs of different nodes, so `arcs` is at least `nodes - 1`.
    """
    nodes = _within("nodes", nodes, 2)
    arcs = _within("arcs", arcs, nodes - 1)
    rng = _generator(seed)
    cost, capacity = _arc_data(rng, arcs, max_cost, max_capacity)
    tail = rng.integers(0, nodes, arcs)
    head = (tail + rng.integers(1, nodes, arcs)) % nodes

    pairs = min(math.isqrt(nodes), nodes // 2)
    cuts = np.arange(pairs + 1) * nodes // pairs
    along_path = np.zeros(nodes, np.int64)
    along_path[cuts[:-1]] = rng.integers(max_capacity, 2 * max_capacity + 1, pairs)
    along_path[cuts[1:] - 1] -= along_path[cuts[:-1]]
    path, skeleton = rng.permutation(nodes), rng.permutation(arcs)[: nodes - 1]
    tail[skeleton], head[skeleton], cost[skeleton] = path[:-1], path[1:], max_cost
    capacity[skeleton] = np.maximum(capacity[skeleton], along_path.cumsum()[:-1])
    supply = np.empty_like(along_path)
    supply[path] = along_path
    return Network(tail, head, cost, capacity, supply=supply)


def grid_network(
    rows: int, columns: int, *, seed: int = 0, max_cost: int = 10_000, max_capacity: int = 1000
) -> Network:
    """A grid in the manner of GRIDGRAPH, whose first column supplies its last.

    Node `row * columns + column` has arcs to the right, up and down.
    """
    rows, columns = _within("rows", rows, 1), _within("columns", columns, 2)
    across = rows * (columns - 1)
    arcs = _within("the number of arcs", across + 2 * (rows - 1) * columns, 1)
    rng = _generator(seed)
    cost, capacity = _arc_data(rng, arcs, max_cost, max_capacity)
    node = np.arange(rows * columns).reshape(rows, columns)
    tail = np.concatenate([node[:, :-1], node[:-1], node[1:]], axis=None)
    head = np.concatenate([node[:, 1:], node[1:], node[:-1]], axis=None)

    planted = rng.integers(max_capacity // 4, max_capacity // 2 + 1, rows).clip(min=1)
    capacity[:across] = np.maximum(capacity[:across], planted.repeat(columns - 1))
    supply = np.zeros_like(node)
    supply[:, 0], supply[:, -1] = planted, -planted
    return Network(tail, head, cost, capacity, supply=supply.ravel())


def transport_network(
    sources: int, sinks: int, *, seed: int = 0, max_cost: int = 10_000, max_capacity: int = 1000
) -> Network:
    """A capacitated transportation problem, with an arc from every source to every sink.

    The sources are the first nodes, and arc `source * sinks + sink` joins the two.
    """
    sources, sinks = _within("sources", sources, 1), _within("sinks", sinks, 1)
    arcs = _within("the number of arcs", sources * sinks, 1)
    rng = _generator(seed)
    cost, capacity = _arc_data(rng, arcs, max_cost, max_capacity)
    used = rng.random((sources, sinks)) < _PLANTED_DEGREE / min(sources, sinks)
    diagonal = np.arange(max(sources, sinks))
    used[diagonal % sources, diagonal % sinks] = True
    planted = np.zeros((sources, sinks), np.int64)
    planted[used] = rng.integers(1, capacity[used.ravel()] + 1)
    supply = np.concatenate([planted.sum(axis=1), -planted.sum(axis=0)])
    tail, head = np.divmod(np.arange(arcs), sinks)
    return Network(tail, head + sources, cost, capacity, supply=supply)


def _duties(rng: np.random.Generator, rows: int, sizes: Integers) -> Integers:
    """The rows of columns of these sizes, one column after another."""
    # No gap exceeds rows / size, so a column cannot wrap round to a row that it has covered.
    gaps = np.ones(sizes.sum(), np.int64)
    jumps = rng.random(len(gaps)) < _JUMP_CHANCE
    gaps[jumps] = rng.integers(1, (rows // sizes).repeat(sizes)[jumps] + 1)
    gaps[sizes.cumsum() - sizes] = rng.integers(0, rows, len(sizes))
    return gaps.cumsum() % rows


def _arc_data(
    rng: np.random.Generator, arcs: int, max_cost: int, max_capacity: int
) -> tuple[Integers, Integers]:
    max_cost = _within("max_cost", max_cost, 1, _LARGEST_NUMBER)
    max_capacity = _within("max_capacity", max_capacity, 1, _LARGEST_NUMBER)
    return rng.integers(1, max_cost + 1, arcs), rng.integers(1, max_capacity + 1, arcs)


def _generator(seed: int) -> np.random.Generator:
    return np.random.default_rng(count("seed", seed))


def _within(name: str, value: int, least: int, most: int = MOST_ITEMS) -> int:
    if count(name, value, least) > most:
        raise InputError(f"{name} must be at most {most}, not {value}")
    return int(value)
