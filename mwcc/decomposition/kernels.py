"""The loops over arcs that `pricing` and `contraction` need."""

import math

import cython
import numpy as np
from cython.cimports.libc.math import fabs, rint
from cython.cimports.mwcc.c_types import (
    ConstFloats,
    ConstInts,
    Float,
    Floats,
    Int,
    Ints,
    StridedFloats,
)

from ..network.core.flow import MOST_ROOM


def round_costs(
    arc: ConstInts, sign: ConstFloats, cost: StridedFloats, bits: Int, rounded: Ints
) -> Float:
    """Fills `rounded` with the moves' costs in integers of `bits` bits, and returns their scale."""
    largest_cost: Float = 1e-200
    with cython.nogil:
        for move in range(len(arc)):
            largest_cost = max(largest_cost, fabs(cost[arc[move]]))
    scale: Float = math.ldexp(1.0, bits - math.frexp(largest_cost)[1])
    with cython.nogil:
        for move in range(len(arc)):
            rounded[move] = cython.cast(Int, rint(sign[move] * cost[arc[move]] * scale))
    return scale


def add_moves(
    arcs: ConstInts,
    signs: ConstFloats,
    ends: ConstFloats,
    amount: ConstInts,
    capacity: ConstInts,
    unit: Float,
    flow: Floats,
) -> bool:
    """Adds the moves' `amount` to `flow`. True if some amount is a big bound, not infinity."""
    huge: Int = MOST_ROOM // 2
    is_unbounded: cython.bint = False
    with cython.nogil:
        for move in range(len(amount)):
            if amount[move] == 0:
                continue
            arc, sign = arcs[move], signs[move]
            if amount[move] > huge:
                is_unbounded = True
            if amount[move] == capacity[move] <= huge and flow[arc] * sign >= 0:
                flow[arc] = ends[move]  # exactly, unless the arc's other move is in use too
            else:
                flow[arc] += sign * amount[move] * unit
    return is_unbounded


def circulate(tail: ConstInts, head: ConstInts, amount: cython.ulonglong[::1], nodes: Int) -> None:
    """Changes `amount` on a spanning forest so that it is a circulation, modulo 2^64."""
    leader: Ints = np.arange(nodes, dtype=np.int64)
    degree: Ints = np.zeros(nodes, np.int64)
    # The sum of a node's forest arcs names the last one, once the node is a leaf.
    link: Ints = np.zeros(nodes, np.int64)
    sent: cython.ulonglong[::1] = np.zeros(nodes, np.uint64)
    arc: Int
    leaf: Int
    with cython.nogil:
        for arc in range(len(tail)):
            one: Int = tail[arc]
            other: Int = head[arc]
            while leader[one] != one:
                leader[one] = leader[leader[one]]
                one = leader[one]
            while leader[other] != other:
                leader[other] = leader[leader[other]]
                other = leader[other]
            if one == other:
                sent[tail[arc]] += amount[arc]
                sent[head[arc]] -= amount[arc]
            else:
                leader[one] = other
                degree[tail[arc]] += 1
                degree[head[arc]] += 1
                link[tail[arc]] += arc
                link[head[arc]] += arc
        for start in range(nodes):
            leaf = start
            while degree[leaf] == 1:
                arc = link[leaf]
                amount[arc] = -sent[leaf] if tail[arc] == leaf else sent[leaf]
                inner: Int = tail[arc] + head[arc] - leaf
                sent[inner] += sent[leaf]
                link[inner] -= arc
                degree[inner] -= 1
                degree[leaf] = 0
                leaf = inner
