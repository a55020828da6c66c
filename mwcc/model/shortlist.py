"""The few nodes on the long side of a very unbalanced transport matrix that are worth a solve.

Most of that side trades with nobody. So the problem is solved over the nodes that look best, and
the duals price the others. If none of them gains, the answer holds for all. If some do, those
prices choose a longer list. Cost: O(arcs) a round, and the lists grow geometrically.
"""

import numpy as np

from .arrays import BLOCK, Array, least
from .ends import AllPairs
from .network import Network
from .unbalanced import transport_like

FIRST_COVER, GROWTH = 2.75, 1.5
"""A list's amounts cover the short side's this many times. More cover means fewer rounds, but
larger ones."""
RANK, GROUPS = 3, 256
"""The first list holds about the `RANK` best partners of each node of the short side."""
LARGEST_SHARE = 0.5
"""A list with more of the long side saves less than another round would cost."""
FEWEST_ARCS = 10_000
"""On fewer, a round is mostly its set-up."""


class Shortlist:
    """The long side is the rows if `has_surplus`, and else the columns.

    In each list's problem it is the rows. The duals of a degenerate optimum are not unique, and
    that way round network simplex ends with ones that tempt few nodes outside the list.
    """

    def __init__(self, network: Network, ends: AllPairs, has_surplus: bool) -> None:
        self._network, self._has_surplus = network, has_surplus
        data = network.integer_data or network
        self._supply, self._matrix = data.supply, data.cost.reshape(ends.rows, ends.columns)
        rows, columns = np.split(np.arange(network.shape[0]), [ends.rows])
        self._long, self._short = (rows, columns) if has_surplus else (columns, rows)
        self._sign = 1 if has_surplus else -1
        self._best = np.maximum if network.maximize else np.minimum
        self._cover = FIRST_COVER
        self._chosen = self._nodes = rows[:0]
        """The last list as places on the long side, and the nodes of its problem in their order."""
        self._prices: Array | None = None
        """For each node of the long side, its best cost net of the short side's duals."""

    def next_problem(self) -> Network | None:
        """The problem of the next list, which has a surplus. None if it is time for all nodes."""
        amounts = np.abs(self._supply, dtype=np.float64)
        needed = self._cover * amounts[self._short].sum()
        if self._matrix.size < FEWEST_ARCS or not 0 < needed < amounts[self._long].sum():
            return None
        if self._prices is None:
            self._prices = self._priced(self._runners_up())
        order = self._prices.argsort()[:: -1 if self._network.maximize else 1]
        count = amounts[self._long][order].cumsum().searchsorted(needed) + 1
        if count > LARGEST_SHARE * len(order):
            return None
        self._cover *= GROWTH
        self._chosen = np.sort(order[:count])
        self._nodes = np.append(self._long[self._chosen], self._short)
        cost = self._by_long_side(self._matrix)[self._chosen]
        supply = self._sign * self._supply[self._nodes]
        return transport_like(self._network, AllPairs(*cost.shape), cost.ravel(), supply)

    def extended_duals(self, duals: Array, of_dummy: Array) -> Array | None:
        """Optimal duals of the last list for all nodes, or None if some node outside it gains."""
        self._prices = self._priced(of_dummy - duals[len(self._chosen) :])
        outside = np.delete(self._prices, self._chosen)
        if least(-outside if self._network.maximize else outside) < 0:
            return None
        extended = np.full(len(self._supply), of_dummy)
        extended[self._nodes] = duals
        return self._sign * extended

    def extended_flow(self, x: Array, left: Array) -> tuple[Array, Array]:
        """The last list's matrix of flows and what it leaves, for all arcs and nodes."""
        plan = np.zeros(self._matrix.shape, x.dtype)
        row, column = np.divmod(np.flatnonzero(x != 0), len(self._short))
        self._by_long_side(plan)[self._chosen[row], column] = x[row, column]
        all_left = self._supply.astype(left.dtype)
        all_left[self._nodes] = self._sign * left + 0  # adding zero clears the sign of -0.0
        return plan.ravel(), all_left

    def _by_long_side(self, matrix: Array) -> Array:
        return matrix if self._has_surplus else matrix.T

    def _runners_up(self) -> Array:
        """About the `RANK`-th best cost of each node of the short side. It is that among the best
        of each of some groups, which takes one pass and no sort of the matrix."""
        matrix, groups = self._by_long_side(self._matrix), min(GROUPS, len(self._long))
        grouped = matrix[: len(matrix) // groups * groups].reshape(-1, groups, len(self._short))
        ranked = np.sort(self._best.reduce(grouped, 0), 0)[:: -1 if self._network.maximize else 1]
        return ranked[min(RANK, groups) - 1]

    def _priced(self, of_short: Array) -> Array:
        """For each node of the long side, the best of its costs less those numbers."""
        step, best, found = max(BLOCK // self._matrix.shape[1], 1), self._best, []
        for start in range(0, len(self._matrix), step):
            block = self._matrix[start : start + step]
            if self._has_surplus:
                found.append(best.reduce(block - of_short, 1))
            else:
                net = best.reduce(block - of_short[start : start + step, None], 0)
                found = [best(net, found[0]) if found else net]
        return np.concatenate(found)
