"""Variable fixing: an arc whose reduced cost dwarfs ε keeps its flow, and need not be priced again.

Idea: let no residual arc have a reduced cost below -ε times its weight, and let w be the largest
weight. Two ε-optimal flows differ by cycles of at most n arcs. If one of those arcs had a reduced
cost of 2nwε or more in size, its cycle would have a mean below -ε in one of the two directions.
So all ε-optimal flows agree on such an arc, and every optimal flow is among them.
Invariant: the arcs that are left have the same optimal flows as the whole network. The potentials
of their pricing ignore the fixed arcs, so a method must `release` those for its final proof.
Cost: O(m) each time that ε has fallen by a constant factor.
Source: Goldberg and Tarjan (1987), Theorem 3.8; Gauthier and Desrosiers (2021), Proposition 5.
"""

import math

import numpy as np

from ...model.arrays import Floats, Integers

SHRINKAGE = 0.9
"""Arcs are tested again once ε is this share of what it was at the last test. Nearer to 1 they are
fixed sooner, but the pricing's graph is rebuilt more often."""


class Fixing:
    """Which arcs of one `Flow` are still priced. No weight of its method exceeds `heaviest`."""

    def __init__(self, nodes: int, arcs: int, heaviest: float = 1) -> None:
        self.unfixed: Integers = np.arange(arcs)
        self._arcs = arcs
        self._factor = 2 * nodes * heaviest
        self._last_epsilon = math.inf

    @property
    def count(self) -> int:
        """The number of fixed arcs."""
        return self._arcs - len(self.unfixed)

    def is_due(self, epsilon: float) -> bool:
        """Whether ε has fallen enough for another test."""
        return 0 < epsilon <= SHRINKAGE * self._last_epsilon

    def fix(self, reduced: Floats, epsilon: float) -> bool:
        """Test the `unfixed` arcs, given their reduced costs and ε under the same potentials.
        True if any is fixed. The proof needs only 2n - 1 for 2n, which leaves room for rounding."""
        self._last_epsilon = epsilon
        stays = np.abs(reduced) < self._factor * epsilon
        self.unfixed = self.unfixed[stays]
        return not stays.all()

    def release(self) -> bool:
        """Bring every arc back. True if any was fixed."""
        any_fixed = self.count > 0
        self.unfixed = np.arange(self._arcs)
        return any_fixed
