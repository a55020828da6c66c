"""Karp's algorithm for the minimum mean cycle.

Idea: with D_k(v) the cheapest walk of exactly k arcs from v, the minimum mean is the least over v
of the largest over k < n of (D_n(v) - D_k(v)) / (n - k). In place of Karp's table, one sweep
computes D_n and a second recomputes each D_k. The cycle is following found among the arcs that the
mean makes tight.
Invariant: after k rounds of a sweep, row k mod 2 of `walks` is D_k. Quotients are compared by
cross-multiplication, so integers stay exact.
Cost: O(nm) time and O(n + m) memory.
Source: Karp (1978).
"""

from typing import Any

import numpy as np
from scipy import sparse

from ...engine import Limits
from ...model.arrays import Array, Integers
from ..core.compilation import WORK, kernel


def minimum_mean(
    tail: Array, head: Array, cost: Array, nodes: int, limits: Limits
) -> tuple[Any, int] | None:
    """The minimum cycle mean as a numerator and a denominator, or None if there is no cycle."""
    no_walk = np.inf if cost.dtype.kind == "f" else np.iinfo(np.int64).max
    gain, length = np.zeros(nodes, cost.dtype), np.zeros(nodes, np.int64)
    stride = max(1, WORK // (len(tail) + nodes + 1))

    def sweep(longest: Array) -> Array:
        walks = np.zeros((2, nodes), cost.dtype)
        for start in range(0, nodes, stride):
            if start:
                limits.check()
            stop = min(nodes, start + stride)
            _extend(tail, head, cost, walks, start, stop, no_walk, longest, gain, length)
        return walks[nodes % 2]

    longest = sweep(np.zeros(0, cost.dtype))  # finds D_n
    sweep(longest)  # compares each D_k with it
    best = _least(gain, length)
    return None if best < 0 else (gain[best].item(), int(length[best]))


def cycle_among(tail: Array, head: Array, nodes: int) -> Integers | None:
    """The positions of some cycle's arcs, in order, or None if there is no cycle."""
    inner = np.flatnonzero(on_cycles(tail, head, nodes))
    if not len(inner):
        return None
    leaving = np.empty(nodes, np.int64)
    leaving[tail[inner[::-1]]] = inner[::-1]
    node = int(tail[inner[0]])
    seen: dict[int, int] = {}
    while node not in seen:
        seen[node] = len(seen)
        node = int(head[leaving[node]])
    return leaving[list(seen)[seen[node] :]]


def on_cycles(tail: Array, head: Array, nodes: int) -> Array:
    """Marks the arcs that lie on some cycle."""
    from scipy.sparse.csgraph import connected_components  # slow to load, and seldom needed

    ends = tail.astype(np.int32), head.astype(np.int32)
    graph = sparse.csr_array((np.ones(len(tail)), ends), shape=(nodes, nodes))
    component = connected_components(graph, connection="strong")[1]
    return component[tail] == component[head]


@kernel
def _extend(
    tail: Array,
    head: Array,
    cost: Array,
    walks: Array,
    start: int,
    stop: int,
    no_walk: float,
    longest: Array,
    gain: Array,
    length: Array,
) -> None:
    """Lengthens `walks` from `start` arcs to `stop`. If `longest` holds D_n, also keeps each
    node's largest quotient in `gain` and `length`."""
    nodes = len(gain)
    for k in range(start, stop):
        current, following = walks[k % 2], walks[(k + 1) % 2]
        for node in range(len(longest)):
            if longest[node] != no_walk:
                rise = longest[node] - current[node]
                if length[node] == 0 or rise * length[node] > gain[node] * (nodes - k):
                    gain[node], length[node] = rise, nodes - k
        for node in range(nodes):
            following[node] = no_walk
        for arc in range(len(tail)):
            rest = current[head[arc]]
            if rest != no_walk:
                following[tail[arc]] = min(following[tail[arc]], cost[arc] + rest)


@kernel
def _least(gain: Array, length: Array) -> int:
    """The node whose quotient is least, or -1 if no node has one."""
    best = -1
    for node in range(len(gain)):
        if length[node] > 0 and (best < 0 or gain[node] * length[best] < gain[best] * length[node]):
            best = node
    return best
