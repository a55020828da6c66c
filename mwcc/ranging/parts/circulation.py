"""A circulation as a sum of simple cycles.

What enters a node also leaves it, so a walk along arcs with flow goes on until it meets itself.
That cycle takes the least flow on it, and the walk goes on from the first arc that is spent.
Cost: the number of arcs, plus the total length of the cycles.
"""

from typing import NamedTuple

import numpy as np

from ...model.arrays import Array, Floats, Integers
from .kernel import Walk

DUST_OF_LEAST, DUST_OF_MOST = 1e-8, 1e-12
"""A cycle is dust if it carries less than these shares of its least and its largest arc's flow."""


class Cycles(NamedTuple):
    """Cycle k carries `amounts[k]` along `arcs[starts[k] : starts[k + 1]]`."""

    starts: Integers
    arcs: Integers
    amounts: Array


def split_circulation(
    tails: Integers, heads: Integers, flow: Array, noise: Floats, roots: Integers
) -> Cycles:
    """`flow` is positive, and if it is real, it may be off by `noise`.

    `roots` are all the nodes, in the order in which walks start there. The cycles through the
    first of them begin at it.
    """
    order = _by_tail(tails, flow)
    starts = np.append(0, np.bincount(tails, minlength=len(roots)).cumsum())
    walk = Walk(starts, heads[order], flow[order], noise[order], roots)
    batches = [walk.batch()]
    while not walk.is_done():
        batches.append(walk.batch())
    lengths, arcs, amounts = zip(*batches, strict=True)
    cycles = Cycles(
        np.append(0, np.concatenate(lengths).cumsum()),
        np.concatenate([order[each] for each in arcs]),
        np.concatenate(amounts),
    )
    return _without_dust(cycles, flow) if flow.dtype.kind == "f" else cycles


def _without_dust(cycles: Cycles, flow: Floats) -> Cycles:
    """The round-off of many subtractions adds up, and what it leaves may close a cycle."""
    starts, arcs, amounts = cycles
    flows = flow[arcs]
    least, most = (each.reduceat(flows, starts[:-1]) for each in (np.minimum, np.maximum))
    is_kept = amounts > np.minimum(DUST_OF_LEAST * least, DUST_OF_MOST * most)
    lengths = np.diff(starts)
    kept_starts = np.append(0, lengths[is_kept].cumsum())
    return Cycles(kept_starts, arcs[is_kept.repeat(lengths)], amounts[is_kept])


def _by_tail(tails: Integers, flow: Array) -> Integers:
    """Small real flows go first, before the round-off of large ones can swallow them."""
    arcs = len(tails)
    order = np.argsort(flow, kind="stable") if flow.dtype.kind == "f" else np.arange(arcs)
    keys = np.sort(tails[order] * arcs + np.arange(arcs))  # much faster than a stable `argsort`
    return order[keys % max(arcs, 1)]
