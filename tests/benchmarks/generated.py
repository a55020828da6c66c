"""Networks of kinds that people solve and that no public file covers."""

import numpy as np

import mwcc


def phase_unwrapping(side, density, seed=0, weighted=True):
    """Four neighbours, no capacities, and supplies of ±1 on this share of the nodes."""
    rng = np.random.default_rng(seed)
    node = np.arange(side * side).reshape(side, side)
    one = np.r_[node[:, :-1].ravel(), node[:-1].ravel()]
    other = np.r_[node[:, 1:].ravel(), node[1:].ravel()]
    cost = rng.integers(1, 101 if weighted else 2, len(one))
    supply, pairs = np.zeros(side * side, int), int(density * side * side / 2)
    supply[rng.choice(side * side, 2 * pairs, replace=False)] = np.tile([1, -1], pairs)
    return mwcc.Network(np.r_[one, other], np.r_[other, one], np.tile(cost, 2), supply=supply)
