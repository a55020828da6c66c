"""A transport problem whose supply and demand differ, as one with a dummy row or column.

The dummy trades with the whole long side at no cost, and takes up the difference. If that problem
has a flow, it ships all of the short side, and no flow can ship more. So its optimum is a best
effort, found without a maximum flow, and it keeps the form of a matrix. Cost: O(arcs).
"""

import math
from copy import copy

import numpy as np

from .arrays import LARGEST_INTEGER, Array, frozen, largest, least, repeated
from .digits import rounding_error
from .ends import AllPairs, ArcList, Ends
from .network import INTEGER_RANGE, IntegerData, Network
from .solution import Solution
from .tolerances import Tolerances
from .transport import Layout


def imbalance(network: Network, tolerances: Tolerances) -> float:
    """Supply less demand, if `network` is a transport problem and no rounding can explain that
    difference. Otherwise zero."""
    layout, supply = network.layout, (network.integer_data or network).supply
    if layout is None or not len(network.cost):
        return 0
    if least(network.capacity) < np.inf or largest(network.lower):
        return 0
    if least(supply[: layout.rows]) < 0 or least(-supply[layout.rows :]) < 0:
        return 0
    total = np.abs(supply, dtype=np.float64).sum()
    if network.integer_data is not None:
        return int(supply.sum()) if total < INTEGER_RANGE else 0
    doubt = (tolerances.feasibility + tolerances.ceiling) * total
    doubt += (rounding_error(supply, tolerances) + tolerances.absolute_feasibility).sum()
    difference = math.fsum(supply.tolist())
    return difference if abs(difference) > doubt else 0


def transport_like(network: Network, ends: Ends, cost: Array, supply: Array) -> Network:
    """The transport problem `network` with other arcs and nodes, whose numbers are of its own kind
    and so need no checks."""
    other, arcs = copy(network), len(cost)
    other.ends, other.cost, other.supply = ends, frozen(cost), frozen(supply)
    other.capacity, other.lower = repeated(np.inf, arcs), repeated(0, arcs)
    other.layout = other.node_names = None
    if network.integer_data is not None:
        other.integer_data = IntegerData(cost, other.lower, repeated(LARGEST_INTEGER, arcs), supply)
    return other


class WithDummy:
    """`problem` has one more column if `has_surplus`, and else one more row."""

    def __init__(self, network: Network, has_surplus: bool) -> None:
        form = network.layout or network.ends
        assert isinstance(form, Layout | AllPairs)
        self._network, self._has_surplus = network, has_surplus
        self._shape = rows, _ = form.rows, form.columns
        nodes = network.shape[0]
        self._dummy = nodes if has_surplus else rows
        self._long = slice(0, rows) if has_surplus else slice(rows, nodes)
        given = (network.integer_data or network).supply
        short = given[rows:] if has_surplus else given[:rows]
        if network.integer_data is None:
            given = given.astype(np.float64)
        # No node can use more than all of the short side, and a huge amount would cost digits.
        most = 2 * abs(short.sum(dtype=given.dtype)) or largest(given)
        self._supply = supply = given.clip(-most, most)
        self._beyond = given - supply
        rest = -supply.sum() if network.integer_data else -math.fsum(supply.tolist())
        self.problem = self._padded(np.insert(supply, self._dummy, rest))

    def start(self, given: Solution) -> Solution:
        """A start for `problem`."""
        if given.x is None:
            return given
        unused = np.abs(self._supply) - np.abs(self._network.activities(given.x))
        return Solution(x=self._joined(given.x.astype(np.float64), unused[self._long].clip(0)))

    def flow_and_left(self, x: Array) -> tuple[Array, Array]:
        """A flow of `problem` on the network's own arcs, and what it leaves at each node.
        The flow is a view of `x`, and so a matrix if the dummy is in each row."""
        if self._is_in_each_row:
            matrix = x.reshape(self._shape[0], -1)
            own, unused = matrix[:, :-1], matrix[:, -1]
        else:
            own, unused = np.split(x, [self._network.shape[1]])
        left = self._beyond.astype(np.result_type(self._beyond, x))
        left[self._long] += unused if self._has_surplus else -unused
        return own, left

    def duals(self, duals: Array) -> tuple[Array, Array]:
        """Those of the network's own nodes, and the dummy's."""
        return np.delete(duals, self._dummy), duals[self._dummy]

    @property
    def _is_in_each_row(self) -> bool:
        """Whether the dummy's arcs are a column of a full matrix. If not, they come last."""
        return self._has_surplus and isinstance(self._network.ends, AllPairs)

    def _joined(self, own: Array, of_dummy: Array) -> Array:
        if self._is_in_each_row:
            return np.column_stack([own.reshape(self._shape[0], -1), of_dummy]).ravel()
        return np.concatenate([own, of_dummy])

    def _padded(self, supply: Array) -> Network:
        network, (rows, columns) = self._network, self._shape
        long = np.arange(self._long.start, self._long.stop)
        dummy = np.full(len(long), self._dummy)
        ends: Ends
        if isinstance(network.ends, AllPairs):
            ends = AllPairs(rows, columns + 1) if self._has_surplus else AllPairs(rows + 1, columns)
        elif self._has_surplus:
            ends = ArcList(np.append(network.tail, long), np.append(network.head, dummy))
        else:
            ends = ArcList(np.append(network.tail, dummy), np.append(network.head, long) + 1)
        cost = (network.integer_data or network).cost
        return transport_like(network, ends, self._joined(cost, np.zeros_like(long)), supply)
