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

from ..model.arrays import Floats, Integers
from .detection import components
from .kernels import circulate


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
    tail, head = tail[arcs].astype(np.int64), head[arcs].astype(np.int64)
    amount = np.random.default_rng(0).integers(1, 2**63, len(arcs))
    circulate(tail, head, amount.view(np.uint64), nodes)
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
