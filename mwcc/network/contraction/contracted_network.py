"""The contracted network H(P, x) of Gauthier, Desrosiers and Lübbecke (2017), and its pricing (9).

It costs O(n + m) to build, and Karp's or Howard's algorithm then sees one node for each tree.
"""

from typing import NamedTuple

import numpy as np

from ...engine import Context, Cycle
from ...model.arrays import Array, Integers, Mask
from ..core.arcs import Arcs
from ..core.residual import NetworkResidual
from ..mean_cycle.howard import STOP
from ..mean_cycle.negative_cycle import NegativeCycleSearch
from .forest import Forest

NONE = -1


class Visible(NamedTuple):
    """Storage for a contracted network, with what ties it to the residual one."""

    arcs: Arcs
    origin: Integers
    """The residual arc that each of `arcs` stands for."""
    policy: Integers
    """The arc that each tree should try first."""


class Contraction:
    """Hides a forest of free arcs, and finds cycles of the network that is left.

    After any change of the flow, `hide` must be called before a cycle is asked for.
    """

    def __init__(self, residual: NetworkResidual, context: Context) -> None:
        self.nodes = self.trees = len(residual.flow.excess)
        self.forest = Forest(residual.arcs, self.nodes)
        self.duals: Array | None = None
        """Those of the latest pricing (Proposition 9), for every node."""
        self._residual, self._context = residual, context
        self._visible = Visible(
            Arcs(*map(np.ones_like, residual.arcs)),
            np.empty(2 * residual.size, np.int64),
            np.empty(self.nodes, np.int64),
        )
        self._last_policy = np.full(self.nodes, NONE, np.int64)
        """Howard's last policy as residual arcs, by their tails: it outlasts the trees."""
        self._extended = np.empty(self.nodes, np.int64)

    def hide(self, wanted: Mask) -> None:
        """Make P a spanning forest of the free arcs among those `wanted`."""
        self.trees = self.forest.grow(np.ascontiguousarray(wanted))

    def negative_loop(self, *, free_only: bool = False) -> Cycle | None:
        """The best cycle of one visible arc; with `free_only`, a cycle of free arcs."""
        arc = self.forest.best_loop(self._residual.arcs.weight, free_only)
        return None if arc == NONE else self._cycle(np.array([arc], np.int64), priced=False)

    def minimum_cycle(self) -> Cycle | None:
        """The extension of a minimum mean cycle; or None, with optimal integer duals."""
        forest, visible, arcs = self.forest, self._visible, self._residual.arcs
        count = forest.contract(arcs.weight, self._last_policy, visible, visible.arcs.weight)
        # The nodes and the range of the rooted costs change with P, so each search is a new one.
        contracted = Arcs(*(part[:count] for part in visible.arcs))
        search = NegativeCycleSearch(contracted, self.trees, self._residual.backend, self._context)
        search.finder.policy.arc[:] = visible.policy[: self.trees]
        found, root_duals = search.negative_cycle()
        self.duals = forest.potential + root_duals[forest.tree]
        policy = search.finder.policy.arc
        chosen = visible.origin[policy[policy != STOP]]
        self._last_policy[:] = NONE
        self._last_policy[arcs.tail[chosen]] = chosen
        return None if found is None else self._cycle(visible.origin[found], priced=True)

    def _cycle(self, contracted: Integers, *, priced: bool) -> Cycle:
        """The residual cycle that the `contracted` arcs extend to. A loop is not `priced`."""
        residual = self._residual
        length = self.forest.extend(contracted, self._extended)
        arcs = self._extended[:length].copy()
        weight = residual.arcs.weight[arcs].sum().item() * residual.weight_unit
        extras = {
            "mu_extended": int(residual.arcs.cost[arcs].sum()) / weight,
            "contraction": self.trees / self.nodes,
            "contracted_size": len(contracted),
            "priced": int(priced),
        }
        return residual.cycle(arcs, contracted, extras)
