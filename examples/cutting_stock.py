"""Cut ordered widths from as few rolls as possible, by column generation.

A column is a pattern: how many pieces of each width one roll gives. The oracle is a knapsack.
"""

import numpy as np

import mwcc


class CuttingStock:
    def __init__(self, orders=20, roll=200, seed=0):
        random = np.random.default_rng(seed)
        self.roll = roll
        self.widths = random.choice(np.arange(roll // 10, roll // 2), orders, replace=False)
        self.demands = random.integers(10, 100, orders)
        self.column_sum = int(self.demands.sum())
        """The most rolls: each gives at least one piece that is needed."""

    def master(self):
        """One row for each order, and no pattern yet."""
        return mwcc.LinearProgram([], np.zeros((len(self.widths), 0)), self.demands, np.inf)

    def oracle(self, duals):
        """The pattern whose pieces are worth most. mwcc drops it unless that beats one roll."""
        worth = np.zeros(self.roll + 1)
        last_piece = np.full(self.roll + 1, -1)
        for room in range(self.widths.min(), self.roll + 1):
            fitting = np.flatnonzero(self.widths <= room)
            totals = duals[fitting] + worth[room - self.widths[fitting]]
            if totals.max() > 0:
                worth[room], last_piece[room] = totals.max(), fitting[totals.argmax()]
        pattern, room = np.zeros(len(self.widths), dtype=int), self.roll
        while (piece := last_piece[room]) >= 0:
            pattern[piece] += 1
            room -= self.widths[piece]
        return mwcc.Column(1, pattern, name="+".join(map(str, np.repeat(self.widths, pattern))))


if __name__ == "__main__":
    orders = CuttingStock()
    _, early = mwcc.generate_columns(orders.master(), orders.oracle, least_cost=1, gap=0.05)
    print(f"stopped early: between {early.bound:.2f} and {early.objective:.2f} rolls")
    lp, result = mwcc.generate_columns(orders.master(), orders.oracle)
    print(f"{result.status}: {result.objective:.2f} rolls, from {lp.shape[1]} patterns")
    for index in np.flatnonzero(result.x):
        print(f"{result.x[index]:7.2f} x {lp.column_names[index]}")
