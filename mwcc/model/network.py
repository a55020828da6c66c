"""A minimum-cost flow problem as users write it."""

from collections.abc import Iterable
from copy import copy
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import arrays
from .arrays import LARGEST_INTEGER, LARGEST_WHOLE_FLOAT, Array, Integers, compact, frozen, repeated
from .digits import check_ranges_up_to_rounding
from .ends import ArcList, Ends
from .errors import InputError
from .labels import Labels
from .linear_program import LinearProgram
from .transport import Layout, matrix_arcs, node_supplies

MOST_ITEMS = 2**30 - 1
"""Kernels number nodes and residual arcs with 32 bits."""

INTEGER_RANGE = 2**60
"""Path costs and total supply below this leave the kernels' 64-bit sums room to spare."""

GLANCE = 8
"""Most arrays of real numbers show a fraction within this many entries."""


class IntegerData(NamedTuple):
    """A network's numbers as exact integers. Bounds beyond 64 bits stand at the largest one."""

    cost: Integers
    lower: Integers
    capacity: Integers
    supply: Integers


class Network:
    """Minimise (or maximise) `cost @ x + offset` over flows `lower <= x <= capacity` whose
    outflow less inflow at each node is its `supply`.

    Nodes are `0..n-1`, where n is the length of `supply` or of `node_names`, or else one more than
    the largest node of an arc. Scalars broadcast. A network of whole numbers is solved exactly.
    The arguments are copied, and kept read-only under the same names.
    """

    layout: Layout | None = None
    """The form of the cost matrix, if `transport` made the network."""

    def __init__(
        self,
        tail: ArrayLike,
        head: ArrayLike,
        cost: ArrayLike,
        capacity: ArrayLike = np.inf,
        lower: ArrayLike = 0,
        supply: ArrayLike = 0,
        *,
        maximize: bool = False,
        offset: float = 0,
        node_names: Iterable[Any] | None = None,
    ) -> None:
        supplies = arrays.numbers("supply", supply)
        nodes = len(supplies) if supplies.ndim else None
        self.node_names = arrays.names("node_names", node_names, nodes, "node")
        if self.node_names is not None:
            nodes = len(self.node_names)
        tails, heads, nodes = arc_ends(tail, head, nodes)
        self.ends: Ends = ArcList(tails, heads)
        self._take_numbers(
            nodes, len(tails), cost, capacity, lower, supplies, maximize=maximize, offset=offset
        )

    def _take_numbers(
        self,
        nodes: int,
        arcs: int,
        cost: Any,
        capacity: Any,
        lower: Any,
        supply: Any,
        *,
        maximize: bool,
        offset: float,
    ) -> None:
        self.cost = frozen(arrays.finite_vector("cost", cost, arcs, "arc"))
        self.capacity = _bounds("capacity", capacity, arcs)
        self.lower = _bounds("lower", lower, arcs)
        self.supply = arrays.frozen(arrays.finite_vector("supply", supply, nodes, "node"))
        self.maximize = arrays.flag("maximize", maximize)
        self.offset = arrays.finite_scalar("offset", offset)
        self.has_crossed_bounds = check_ranges_up_to_rounding(
            "arc", *_compact_pair(self.lower, self.capacity), None
        )
        """Whether rounding has put some lower bound just above its capacity."""
        self.integer_data = self._as_integers(capacity, lower)
        """The numbers as exact integers, or None unless all are whole."""
        if self.integer_data is not None:  # floats may have hidden the difference
            exact = _compact_pair(self.integer_data.lower, self.integer_data.capacity)
            arrays.check_ranges("arc", *exact, None)
            self.offset = int(self.offset) if self.offset % 1 == 0 else self.offset

    @classmethod
    def max_flow(
        cls,
        tail: ArrayLike,
        head: ArrayLike,
        capacity: ArrayLike,
        source: int,
        sink: int,
        *,
        node_names: Iterable[Any] | None = None,
    ) -> "Network":
        """The circulation that maximises the flow on one more arc, from `sink` back to `source`."""
        if arrays.count("source", source) == arrays.count("sink", sink):
            raise InputError(f"the source and the sink are both node {source}")
        given = cls(tail, head, 0, capacity)
        bounds = given.capacity
        if (np.isfinite(bounds) & (bounds >= LARGEST_WHOLE_FLOAT)).any():
            bounds = np.broadcast_to(np.array(capacity, dtype=object), bounds.shape)
        return cls(
            np.append(given.tail, sink),
            np.append(given.head, source),
            np.append(given.cost, 1),
            np.append(bounds, np.inf),
            maximize=True,
            node_names=node_names,
        )

    @classmethod
    def transport(
        cls, supply: ArrayLike, demand: ArrayLike, cost: Any, *, maximize: bool = False
    ) -> "Network":
        """Send each row's `supply` to meet each column's `demand`, at `cost[i, j]` a unit.

        `cost` is a dense or a sparse matrix. A pair is forbidden if a sparse one does not store it,
        or if its cost is infinite or the largest float or integer of 32 or 64 bits. Scalars
        broadcast, so `transport(1, 1, cost)` is an assignment.
        The result has the `plan` and the `potentials` in the matrix's shape.
        """
        network = cls.__new__(cls)
        network.maximize = arrays.flag("maximize", maximize)
        network.layout, network.ends, network.cost = matrix_arcs(cost, network.maximize)
        network.supply = node_supplies(supply, demand, network.layout)
        arcs = len(network.cost)
        _check_count(arcs)
        network.capacity, network.lower = repeated(np.inf, arcs), repeated(0, arcs)
        network.node_names, network.offset, network.has_crossed_bounds = None, 0, False
        network.cost = _floats_if_out_of_range(network.cost, len(network.supply))
        network.integer_data = network._as_integers(np.inf, 0)
        return network

    def replace(self, **changes: Any) -> "Network":
        """A new network with other values for some of the constructor's arguments. They are checked
        as there. The arrays that stay are shared, not copied."""
        if "tail" in changes or "head" in changes:
            return Network(**arrays.arguments(self, changes, **self._exact_bounds()))
        given = arrays.arguments(self, changes, tail=None, head=None, **self._exact_bounds())
        del given["tail"], given["head"]
        other = copy(self)
        nodes, arcs = self.shape
        other.node_names = arrays.names("node_names", given.pop("node_names"), nodes, "node")
        other._take_numbers(nodes, arcs, **given)
        return other

    def _exact_bounds(self) -> dict[str, Array]:
        """Beside an infinite bound the others are floats, which may have lost digits."""
        exact = {}
        for name in ("lower", "capacity") if self.integer_data is not None else ():
            bounds, whole = getattr(self, name), getattr(self.integer_data, name)
            is_held = np.abs(whole) < LARGEST_INTEGER
            if bounds.dtype.kind == "f" and arrays.largest(whole[is_held]) > LARGEST_WHOLE_FLOAT:
                exact[name] = np.where(is_held, whole.astype(object), bounds).tolist()
        return exact

    @property
    def tail(self) -> Integers:
        return self.ends.tail

    @property
    def head(self) -> Integers:
        return self.ends.head

    def restricted(self, arcs: Integers) -> "Network":
        """The same nodes with only these arcs."""
        part = copy(self)
        part.ends, part.cost = self.ends.of(arcs), self.cost[arcs]
        part.lower, part.capacity = self.lower[arcs], self.capacity[arcs]
        if (data := self.integer_data) is not None:
            part.integer_data = data._replace(
                cost=data.cost[arcs], lower=data.lower[arcs], capacity=data.capacity[arcs]
            )
        return part

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of nodes and of arcs."""
        return len(self.supply), len(self.cost)

    def to_lp(self, gain: ArrayLike = 1) -> LinearProgram:
        """The same problem with a variable for each arc and a row for each node. Of each unit that
        enters an arc, `gain` arrives. Costs and bounds count what enters."""
        from scipy import sparse

        columns = np.tile(np.arange(len(self.tail)), 2)
        rows = np.concatenate([self.tail, self.head])
        gains = arrays.positive_vector("gain", gain, len(self.tail), "arc")
        signs = np.append(np.ones(len(gains)), -gains)
        return LinearProgram(
            self.cost,
            sparse.csc_array((signs, (rows, columns)), shape=self.shape),
            self.supply,
            self.supply,
            self.lower,
            self.capacity,
            maximize=self.maximize,
            offset=self.offset,
            row_names=self.node_names,
            column_names=self.node_names and self.labels.column_names(),
        )

    def _as_integers(self, capacity: Any, lower: Any) -> IntegerData | None:
        """Whole floats count as integers only where they are small enough to be solved so."""
        nodes = len(self.supply)
        supply = whole_numbers(self.supply, INTEGER_RANGE // (nodes + 1))
        if supply is None:
            return None
        cost = whole_numbers(self.cost, INTEGER_RANGE // (nodes + 1))
        if cost is None:
            return None
        low, high = _whole_bounds(self.lower, lower), _whole_bounds(self.capacity, capacity)
        if low is None or high is None:
            return None
        forced = max(compact(self.lower).max(initial=0), -compact(self.capacity).min(initial=0))
        if forced.dtype.kind == "f" and forced > LARGEST_WHOLE_FLOAT:
            return None
        return IntegerData(cost, frozen(low), frozen(high), supply)

    def objective_at(self, x: Array) -> int | float:
        """The objective of the point `x`, offset included."""
        if self.integer_data is not None and x.dtype.kind == "i":
            return arrays.exact_dot(self.integer_data.cost, x) + self.offset
        return arrays.dot(self.cost, x) + self.offset

    def activities(self, x: Array) -> Array:
        """Each node's outflow less its inflow, in floats."""
        nodes = len(self.supply)
        return np.bincount(self.tail, x, nodes) - np.bincount(self.head, x, nodes).astype(float)

    def reduced_costs(self, duals: Array) -> Array:
        """Each cost, less what `duals` charge its column."""
        cost = self.cost if self.integer_data is None else self.integer_data.cost
        reduced = np.empty(len(cost), np.promote_types(cost.dtype, duals.dtype))
        for block, tension in self.ends.tensions(duals):
            np.subtract(cost[block], tension, out=reduced[block])
        return reduced

    @property
    def is_max_flow(self) -> bool:
        """Whether all that counts is the flow on the last arc, from a sink back to a source."""
        if not (self.maximize and len(self.cost) and self.cost[-1] > 0):
            return False
        if self.cost[:-1].any() or self.supply.any() or self.lower.any():
            return False
        return not np.isfinite(self.capacity[-1])

    def minimum_cut(self, duals: Array) -> Integers | None:
        """The source's side of a minimum cut, if this is a maximum-flow problem."""
        if not self.is_max_flow:
            return None
        return np.flatnonzero(duals - duals[self.head[-1]] < self.cost[-1] / 2)

    @property
    def labels(self) -> Labels:
        """The names to use in messages and files, made up where none were given."""
        names = self.node_names
        return Labels(
            self.shape, self.maximize, True, names, None, self.ends, names is not None, self.layout
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "ends" not in state:
            state = _from_first_layout(state)
        vars(self).update(state)
        arrays.refreeze(state.values())
        if isinstance(self.ends, ArcList):
            arrays.refreeze(self.ends)

    def __repr__(self) -> str:
        return f"<Network: {len(self.supply)} nodes, {len(self.cost)} arcs>"


def _from_first_layout(state: dict[str, Any]) -> dict[str, Any]:
    """The attributes of a network that was pickled with `tail` and `head` as its own."""
    state = dict(state)
    state["ends"] = ArcList(state.pop("tail"), state.pop("head"))
    state["integer_data"] = state.pop("_integers", state.get("integer_data"))
    state.setdefault("has_crossed_bounds", False)
    return state


def arc_ends(tail: Any, head: Any, nodes: int | None) -> tuple[Integers, Integers, int]:
    """Checked tails and heads, and the number of nodes if that was not given."""
    sizes = [
        len(np.atleast_1d(arrays.numbers("tail and head", ends, copy=False)))
        for ends in (tail, head)
        if isinstance(ends, arrays.Shared) or np.iterable(ends)
    ]
    arcs = sizes[0] if sizes else 1
    limit = MOST_ITEMS if nodes is None else nodes
    checked = []
    for name, values in (("tail", tail), ("head", head)):
        ends = arrays.finite_vector(name, values, arcs, "arc")
        if ends.dtype.kind == "f":
            arrays.refuse(name, ends, ends != np.floor(ends), "a node is a whole number")
        if arcs and not 0 <= ends.min() <= ends.max() < limit:
            out_of_range = (ends < 0) | (ends >= limit)
            span = "from 0" if nodes is None and ends.min() < 0 else f"0..{limit - 1}"
            arrays.refuse(name, ends, out_of_range, f"node out of range: nodes are numbered {span}")
        checked.append(arrays.frozen(ends.astype(np.int64, copy=False)))
    _check_count(arcs)
    if nodes is None:
        nodes = 1 + max(int(ends.max(initial=-1)) for ends in checked)
    return checked[0], checked[1], nodes


def _floats_if_out_of_range(cost: Array, nodes: int) -> Array:
    """Integer placeholders such as 10**18 are solved as floats, if that cannot change the plan:
    floats hold every cost, or all but one value that outweighs any path of the others."""
    if cost.dtype.kind != "i" or (top := arrays.largest(cost)) * (nodes + 1) <= INTEGER_RANGE:
        return cost
    others = arrays.largest(cost[(cost != top) & (cost != -top)])
    stands_alone = others <= LARGEST_WHOLE_FLOAT and 2 * nodes * others < top
    is_held = all(float(value) == value for value in np.unique(cost).tolist())
    return frozen(cost.astype(np.float64)) if stands_alone or is_held else cost


def _check_count(arcs: int) -> None:
    if arcs > MOST_ITEMS:
        raise InputError(f"{arcs} arcs are more than the {MOST_ITEMS} that a network can have")


def _bounds(name: str, values: Any, arcs: int) -> Array:
    """A scalar is kept once, not once an arc."""
    if isinstance(values, arrays.Shared) or np.iterable(values):
        return frozen(arrays.vector(name, values, arcs, "arc"))
    return repeated(arrays.vector(name, values, 1)[0], arcs)


def _compact_pair(lower: Array, upper: Array) -> tuple[Array, Array]:
    """Bounds as arrays of one length, which is one if both are constant."""
    short = compact(lower), compact(upper)
    return short if len(short[0]) == len(short[1]) else (lower, upper)


def whole_numbers(values: Array, limit: int) -> Integers | None:
    """`values` as integers, or None if they are floats with a fraction or beyond `limit`."""
    if values.dtype.kind == "i":
        return values
    for value in values[:GLANCE].tolist():
        if value % 1:
            return None
    if arrays.largest(values) > min(limit, LARGEST_WHOLE_FLOAT):
        return None
    whole = values.astype(np.int64)
    return whole if (whole == values).all() else None


def _whole_bounds(bounds: Array, given: Any) -> Integers | None:
    if bounds.dtype.kind == "i":
        return bounds
    if len(one := compact(bounds)) < len(bounds):
        each = _whole_bounds(one, given)
        return None if each is None else repeated(each[0], len(bounds))
    if (bounds != np.floor(bounds)).any():
        return None
    beyond = np.abs(bounds) >= LARGEST_INTEGER
    whole = np.where(beyond, 0, bounds).astype(np.int64)
    if arrays.largest(whole) >= LARGEST_WHOLE_FLOAT and np.iterable(given):
        # A list that mixes large integers with infinity was rounded on its way into floats.
        large = np.abs(whole) >= LARGEST_WHOLE_FLOAT
        whole[large] = [int(value) for value in np.array(given, dtype=object)[large]]
    whole[beyond] = np.sign(bounds[beyond]).astype(np.int64) * LARGEST_INTEGER
    return whole
