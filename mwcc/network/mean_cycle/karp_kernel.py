"""The sweeps of Karp's algorithm, for integer or real costs."""

import cython
from cython.cimports.mwcc.c_types import ConstInts, ConstNodes, Int, Ints, Numbers


def extend(
    tail: ConstNodes,
    head: ConstNodes,
    cost: Numbers,
    walks: Numbers,
    start: Int,
    stop: Int,
    no_walk: Numbers,
    longest: Numbers,
    gain: Numbers,
    length: Ints,
) -> None:
    """Lengthens the walks from `start` arcs to `stop`. `walks` holds two rows, one after the other.
    If `longest` holds D_n, also keeps each node's largest quotient in `gain` and `length`."""
    nodes: Int = len(gain)
    with cython.nogil:
        for k in range(start, stop):
            current, following = k % 2 * nodes, (k + 1) % 2 * nodes
            for node in range(len(longest)):
                if longest[node] != no_walk[0]:
                    rise = longest[node] - walks[current + node]
                    if length[node] == 0 or rise * length[node] > gain[node] * (nodes - k):
                        gain[node], length[node] = rise, nodes - k
            for node in range(nodes):
                walks[following + node] = no_walk[0]
            for arc in range(len(tail)):
                rest = walks[current + head[arc]]
                if rest != no_walk[0]:
                    walks[following + tail[arc]] = min(
                        walks[following + tail[arc]], cost[arc] + rest
                    )


def least_quotient(gain: Numbers, length: ConstInts) -> Int:
    """The node whose quotient is least, or -1 if no node has one."""
    best: Int = -1
    for node in range(len(gain)):
        if length[node] > 0 and (best < 0 or gain[node] * length[best] < gain[best] * length[node]):
            best = node
    return best
