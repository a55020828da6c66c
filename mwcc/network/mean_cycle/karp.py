"""Karp's algorithm for the minimum mean cycle.

Idea: with D_k(v) the cheapest walk of exactly k arcs from v, the minimum mean is the least over v
of the largest over k < n of (D_n(v) - D_k(v)) / (n - k). In place of Karp's table, one sweep
computes D_n and a second recomputes each D_k. The cycle is then found among the arcs that the
mean makes tight.
Invariant: after k rounds of a sweep, row k mod 2 of `walks` is D_k. Quotients are compared by
cross-multiplication, so integers stay exact.
Cost: O(nm) time and O(n + m) memory.
Source: Karp (1978).
"""

from typing import Any

import numpy as np

from ...engine import Limits
from ...model.arrays import Array, Integers
from ..core.conventions import WORK
from ..core.flow import strong_components
from .karp_kernel import extend, least_quotient


def minimum_mean(
    tail: Array, head: Array, cost: Array, nodes: int, limits: Limits
) -> tuple[Any, int] | None:
    """The minimum cycle mean as a numerator and a denominator, or None if there is no cycle."""
    no_walk = np.array([np.inf if cost.dtype.kind == "f" else np.iinfo(np.int64).max])
    gain, length = np.zeros(nodes, cost.dtype), np.zeros(nodes, np.int64)
    stride = max(1, WORK // (len(tail) + nodes + 1))

    def sweep(longest: Array) -> Array:
        walks = np.zeros(2 * nodes, cost.dtype)
        for start in range(0, nodes, stride):
            if start:
                limits.check()
            stop = min(nodes, start + stride)
            extend(tail, head, cost, walks, start, stop, no_walk, longest, gain, length)
        return walks.reshape(2, -1)[nodes % 2]

    longest = sweep(np.zeros(0, cost.dtype))  # finds D_n
    sweep(longest)  # compares each D_k with it
    best = least_quotient(gain, length)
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
    component = strong_components(tail, head, nodes)
    return component[tail] == component[head]
