"""The loops that take amounts between the user's numbers and integers."""

import cython
import numpy as np
from cython.cimports.libc.math import ceil, copysign, fabs, rint
from cython.cimports.mwcc.c_types import (
    ConstFlags,
    ConstFloats,
    ConstNodes,
    Float,
    Floats,
    Int,
    Ints,
    Numbers,
)


def total_and_largest(supply: ConstFloats) -> tuple[float, int]:
    """The sum of the supplies' sizes, and the first node with the largest."""
    total: Float = 0
    largest: Int = 0
    for node in range(len(supply)):
        total += fabs(supply[node])
        if fabs(supply[node]) > fabs(supply[largest]):
            largest = node
    return total, largest


def to_units(values: ConstFloats, size: Float, outward: cython.bint, units: Ints) -> int:
    """Fills `units`, rounding away from zero if `outward`, and else to the nearest.
    Returns their sum, which means nothing beyond 64 bits."""
    total: cython.ulonglong = 0
    for index in range(len(values)):
        value = values[index] / size
        whole = copysign(ceil(fabs(value)), value) if outward else rint(value)
        units[index] = cython.cast(Int, whole)
        total += units[index]
    return cython.cast(Int, total)


def peel(
    tail: ConstNodes,
    head: ConstNodes,
    free: ConstFlags,
    root: Int,
    excess: Numbers,
    rounding: Float,
    margin: Float,
    amount: Numbers,
) -> bool:
    """Computes `amount` anew on the forest of `free` arcs, from the leaves inward, so that each
    node meets its supply to its own last digits, however small it is. `excess` holds the supplies,
    and is used up. `root` is left with what they miss.

    A node's noise is the share `rounding` of its supply, and an amount within the noise of both
    its ends is zero. True if every other node meets its supply within `margin` times its noise.
    """
    nodes: Int = len(excess)
    degree: Ints = np.zeros(nodes, np.int64)
    link: Ints = np.zeros(nodes, np.int64)  # once a node is a leaf, this is its one arc
    noise: Floats = np.empty(nodes)
    arc: Int
    leaf: Int
    other: Int
    sends: cython.bint
    with cython.nogil:
        for node in range(nodes):
            noise[node] = rounding * abs(cython.cast(Float, excess[node]))
        for arc in range(len(tail)):
            if free[arc]:
                degree[tail[arc]] += 1
                degree[head[arc]] += 1
                link[tail[arc]] ^= arc
                link[head[arc]] ^= arc
            else:
                excess[tail[arc]] -= amount[arc]
                excess[head[arc]] += amount[arc]
        for start in range(nodes):
            leaf = start
            while degree[leaf] == 1 and leaf != root:
                arc = link[leaf]
                sends = tail[arc] == leaf
                other = head[arc] if sends else tail[arc]
                needed = excess[leaf] if sends else -excess[leaf]
                amount[arc] = needed if needed > min(noise[leaf], noise[other]) else 0
                excess[tail[arc]] -= amount[arc]
                excess[head[arc]] += amount[arc]
                degree[leaf], degree[other] = 0, degree[other] - 1
                link[other] ^= arc
                leaf = other
    for node in range(nodes):
        if node != root and abs(cython.cast(Float, excess[node])) > margin * noise[node]:
            return False
    return True
