"""Shrinks a set of arcs to the few that matter to its cycles.

Idea: an arc on no cycle cannot change. Arcs that lie on exactly the same cycles are *in series*:
they change together, as one *chain*. Contracting all but one arc of each chain leaves a network
with the same cycles, and at most two nodes for each independent one.

A random circulation tells them apart. It is zero on the first kind, and of one size along a chain.
Two chains share a size with a chance of 2^-63, and the checker would catch that.

Cost: O(m log m) for m arcs.
"""

from typing import NamedTuple

import numpy as np

from ..model.arrays import Array, Floats, Integers
from ..network.core.compilation import lean_kernel
from .detection import components


class Chains(NamedTuple):
    """The arcs that lie on a cycle, chain after chain, and the network of the chains."""

    arcs: Integers
    signs: Floats
    """Whether each arc points along its chain or against it."""
    starts: Integers
    """Where each chain begins in `arcs`, and at last where they end."""
    tail: Integers
    head: Integers


def chains_of(arcs: Integers, tail: Integers, head: Integers, nodes: int) -> Chains:
    """The chains of these `arcs`, of a network with the given ends."""
    tail, head = tail[arcs], head[arcs]
    amount = np.random.default_rng(0).integers(1, 2**63, len(arcs))
    _circulate(tail, head, amount, np.arange(nodes), *np.zeros((3, nodes), np.int64))
    cyclic = np.flatnonzero(amount)
    cyclic = cyclic[np.argsort(np.abs(amount[cyclic]), kind="stable")]
    starts = np.flatnonzero(np.diff(np.abs(amount[cyclic]), prepend=0))
    # Chains in the order of their first arcs keep the blocks together.
    lengths = np.diff(starts, append=len(cyclic))
    first = np.repeat(cyclic[starts], lengths)
    order = np.argsort(first, kind="stable")
    cyclic, first = cyclic[order], first[order]
    starts = np.flatnonzero(cyclic == first)
    kept = cyclic[starts]
    is_contracted = np.ones(len(arcs), bool)
    is_contracted[kept] = False
    node = components(nodes, tail[is_contracted], head[is_contracted])
    signs = np.where(amount[cyclic] == amount[first], 1.0, -1.0)
    return Chains(
        arcs[cyclic], signs, np.append(starts, len(cyclic)), node[tail[kept]], node[head[kept]]
    )


@lean_kernel
def _circulate(
    tail: Array, head: Array, amount: Array, leader: Array, degree: Array, link: Array, sent: Array
) -> None:
    """Changes `amount` on a spanning forest so that it is a circulation, modulo 2^64.

    The other arrays are scratch, by node. `link` is the sum of a node's forest arcs, which names
    the last one once the node is a leaf.
    """
    for arc in range(len(tail)):
        one, other = tail[arc], head[arc]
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
            for node in (tail[arc], head[arc]):
                degree[node] += 1
                link[node] += arc
    for start in range(len(degree)):
        leaf = start
        while degree[leaf] == 1:
            arc = link[leaf]
            amount[arc] = -sent[leaf] if tail[arc] == leaf else sent[leaf]
            inner = tail[arc] + head[arc] - leaf
            sent[inner] += sent[leaf]
            link[inner] -= arc
            degree[inner] -= 1
            degree[leaf] = 0
            leaf = inner
