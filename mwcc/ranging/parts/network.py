"""A change of flow as paths and cycles.

An arc whose flow falls is turned round. One more node, the *hub*, feeds each node that sends more
than it gets, and drains each that gets more than it sends. That makes a circulation, whose cycles
through the hub are the paths.
"""

from itertools import repeat
from typing import NamedTuple

import numpy as np

from ...model import InputError, Network, arrays
from ...model.arrays import LARGEST_INTEGER, Array, Floats, Integers
from ...model.network import whole_numbers
from ...model.tolerances import DEFAULT_TOLERANCES
from ...model.wording import number, printable
from .circulation import Cycles, split_circulation
from .part import Part, abridged

LAST_DIGITS = 2.0**-50
"""A flow below this share of those around it is lost in their last digits."""
SPECK = 1e-12
"""A node without a supply is balanced if it is off by this share of the typical flow."""
HUB_ARC = -1


class Change(NamedTuple):
    """The arcs whose flow differs, and by how much each node sends more."""

    columns: Integers
    values: Array
    excess: Array
    noise: Floats
    node_noise: Floats
    """The round-off in `values`, and that in `excess`."""


class Split(NamedTuple):
    """The circulation, arc by arc, and its cycles."""

    network: Network
    columns: Integers
    signs: Integers
    tails: Integers
    cycles: Cycles


class FlowPart(Part):
    __slots__ = ("_index", "_split")

    def __init__(self, split: Split, index: int) -> None:
        self._split = split
        self._index = index

    def _round_trip(self) -> Integers:
        """Its arcs in the circulation. Those of a path begin and end at the hub."""
        starts, arcs, _ = self._split.cycles
        return arcs[starts[self._index] : starts[self._index + 1]]

    def _arcs(self) -> Integers:
        return self._round_trip()[1:-1] if self.kind == "path" else self._round_trip()

    @property
    def kind(self) -> str:
        return "path" if self._split.columns[self._round_trip()[0]] == HUB_ARC else "cycle"

    @property
    def columns(self) -> Integers:
        return self._split.columns[self._arcs()]

    @property
    def nodes(self) -> Integers:
        nodes = self._split.tails[self._round_trip()]
        return nodes[1:] if self.kind == "path" else nodes

    @property
    def amount(self) -> int | float:
        return self._split.cycles.amounts[self._index].item()

    @property
    def change(self) -> Array:
        return self._split.signs[self._arcs()] * self.amount

    @property
    def cost(self) -> int | float:
        network, signs = self._split.network, self._split.signs[self._arcs()]
        if network.integer_data is None:
            return self.amount * arrays.dot(network.cost[self.columns], signs)
        return self.amount * arrays.exact_dot(network.integer_data.cost[self.columns], signs)

    def route(self, most: int | None = None) -> str:
        """Such as "a -> b <- c", where the flow from c to b falls."""
        nodes, name = self.nodes.tolist(), self._split.network.labels.row_name
        arrows = ["->" if change > 0 else "<-" for change in self.change.tolist()]
        steps = zip(arrows, [*nodes[1:], nodes[0]], strict=False)
        words = [name(nodes[0]), *(f"{arrow} {name(node)}" for arrow, node in steps)]
        return printable(" ".join(abridged(words, most)))

    def as_text(self, most: int | None = None) -> str:
        return f"{self.kind} of {number(self.amount)}, cost {number(self.cost)}: {self.route(most)}"


def split_flow(network: Network, x: Array, start: Array | None) -> list[Part]:
    """The paths, and then the cycles."""
    change = _change(network, x, start)
    hub = network.shape[0]
    givers, takers = np.flatnonzero(change.excess > 0), np.flatnonzero(change.excess < 0)
    ends = np.append(givers, takers)
    tails, heads = network.ends.of(change.columns)
    rises = change.values > 0
    tails, heads = np.where(rises, tails, heads), np.where(rises, heads, tails)
    tails = np.concatenate([np.full(len(givers), hub), takers, tails])
    heads = np.concatenate([givers, np.full(len(takers), hub), heads])
    flow = np.abs(np.append(change.excess[ends], change.values))
    noise = np.append(change.node_noise[ends], change.noise)
    cycles = split_circulation(tails, heads, flow, noise, _roots(network))

    columns = np.append(np.full(len(ends), HUB_ARC), change.columns)
    signs = np.append(np.ones(len(ends), np.int64), np.where(rises, 1, -1))
    is_cycle = columns[cycles.arcs[cycles.starts[:-1]]] != HUB_ARC
    order = np.argsort(is_cycle, kind="stable").tolist()
    return list(map(FlowPart, repeat(Split(network, columns, signs, tails, cycles)), order))


def _roots(network: Network) -> Integers:
    """The hub comes first. Then comes a maximum flow's source, so that its routes begin there."""
    nodes = network.shape[0]
    source = network.head[-1] if network.is_max_flow else 0
    return np.append(nodes, np.roll(np.arange(nodes), -source))


def _change(network: Network, x: Array, start: Array | None) -> Change:
    columns = np.flatnonzero(x if start is None else x != start)
    after = x[columns]
    before = np.zeros_like(after) if start is None else start[columns]
    whole_after, whole_before = (whole_numbers(each, LARGEST_INTEGER) for each in (after, before))
    are_integers = after.dtype.kind == before.dtype.kind == "i" or network.integer_data is not None
    if are_integers and whole_after is not None and whole_before is not None:
        return _whole_change(network, columns, whole_after, whole_before)
    has_supply = (network.supply != 0) & (start is None)
    return _real_change(network, columns, after.astype(float), before.astype(float), has_supply)


def _whole_change(network: Network, columns: Integers, after: Integers, before: Integers) -> Change:
    """Sums that wrap round on the way are still right if they end within 64 bits."""
    tails, heads = network.ends.of(columns)
    values, rough = after - before, after.astype(float) - before
    excess = np.zeros(network.shape[0], np.int64)
    np.add.at(excess, tails, values)
    np.subtract.at(excess, heads, values)
    rough_excess = _sums(network, tails, rough) - _sums(network, heads, rough)
    for axis, exact, near in ((1, values, rough), (0, excess, rough_excess)):
        has_wrapped = (np.abs(exact - near) > LARGEST_INTEGER) | (exact < -LARGEST_INTEGER)
        for at in np.flatnonzero(has_wrapped)[:1]:
            place = network.labels.place(axis, columns[at] if axis else at)
            raise InputError(f"the flow at {place} changes by {near[at]:.3g}, beyond 64 bits")
    return Change(columns, values, excess, np.zeros(len(values)), np.zeros(len(excess)))


def _real_change(
    network: Network, columns: Integers, after: Floats, before: Floats, has_supply: Array
) -> Change:
    """Without dust. A node that `has_supply` is expected to send something, however little."""
    tails, heads = network.ends.of(columns)
    values, sizes = after - before, np.maximum(np.abs(after), np.abs(before))

    def through(amounts: Floats) -> Floats:
        amounts = np.where(tails == heads, 0.0, amounts)
        return np.maximum(_sums(network, tails, amounts), _sums(network, heads, amounts))

    traffic = through(sizes)
    around = np.minimum(traffic[tails], traffic[heads])
    rounding = DEFAULT_TOLERANCES.rounding
    typical = np.median(sizes) if len(sizes) else 0.0
    least_supply = arrays.least(np.abs(network.supply[network.supply != 0]))
    speck = min(rounding * typical, least_supply / 2)
    is_kept = np.abs(values) > np.maximum(rounding * sizes + speck, LAST_DIGITS * around)
    excess = _sums(network, tails, values) - _sums(network, heads, values)
    dust = rounding * traffic + DEFAULT_TOLERANCES.zero * through(np.abs(values))
    dust += SPECK * typical
    excess[np.abs(excess) <= np.where(has_supply, LAST_DIGITS * traffic, dust)] = 0.0
    noise = rounding * sizes[is_kept]
    return Change(columns[is_kept], values[is_kept], excess, noise, rounding * traffic)


def _sums(network: Network, nodes: Integers, amounts: Floats) -> Floats:
    return np.bincount(nodes, amounts, network.shape[0]).astype(float, copy=False)
