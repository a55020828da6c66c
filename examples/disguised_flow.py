"""A transshipment problem written as an LP, in which `auto` finds the network.

Goods move between neighbouring depots on a grid. Each depot counts them in its own unit, and may
keep what it does not send, so its row is an inequality with coefficients other than ±1.
"""

import numpy as np
from scipy import sparse

import mwcc


def transshipment(side=60, seed=0):
    random = np.random.default_rng(seed)
    steps = sparse.eye_array(side - 1, side) - sparse.eye_array(side - 1, side, k=1)
    lines = sparse.eye_array(side)
    roads = sparse.vstack([sparse.kron(steps, lines), sparse.kron(lines, steps)]).T
    net_outflow = sparse.hstack([roads, -roads])
    stock = random.integers(-9, 12, side * side)
    items_a_pallet = random.choice([12, 40, 48], side * side)
    return mwcc.LinearProgram(
        c=random.integers(1, 100, net_outflow.shape[1]),
        A=net_outflow * items_a_pallet[:, None],
        row_lower=-np.inf,
        row_upper=stock * items_a_pallet,
        upper=20,
    )


if __name__ == "__main__":
    result = mwcc.solve(transshipment())
    print(f"{result.structure}: {result.status}, cost {result.objective:,.0f}")
