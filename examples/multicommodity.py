"""Route many commodities over one grid of roads, whose capacities they share.

Each commodity alone is a flow in a network. Only the capacity rows link them, and mwcc finds that
out from the matrix.
"""

import numpy as np
from scipy import sparse

import mwcc


def multicommodity(side=8, commodities=20, capacity=25, seed=0):
    """The LP, with a variable for each commodity and road. Roads run both ways."""
    random = np.random.default_rng(seed)
    crossing = np.arange(side * side).reshape(side, side)
    one = np.append(crossing[:-1], crossing[:, :-1])
    other = np.append(crossing[1:], crossing[:, 1:])
    tail, head = np.append(one, other), np.append(other, one)
    roads = len(tail)
    incidence = mwcc.Network(tail, head, 0).to_lp().A

    supply = np.zeros((commodities, side * side))
    for each in supply:
        origin, destination = random.choice(side * side, 2, replace=False)
        each[origin] = random.integers(5, 20)
        each[destination] = -each[origin]

    conservation = sparse.block_diag([incidence] * commodities)
    sharing = sparse.hstack([sparse.eye_array(roads)] * commodities)
    return mwcc.LinearProgram(
        np.tile(random.integers(10, 50, roads), commodities),
        sparse.vstack([conservation, sharing]),
        np.append(supply, np.full(roads, -np.inf)),
        np.append(supply, np.full(roads, capacity)),
    )


if __name__ == "__main__":
    result = mwcc.solve(
        multicommodity(side=15, commodities=60, capacity=40), "ct", backend="network"
    )
    print(f"{result.status}: {result.objective:.1f}, as {result.structure}")
    tolls = -result.duals[60 * 15 * 15 :]
    print(f"{np.count_nonzero(tolls)} roads are worth widening, by up to {tolls.max():.1f} a unit")
