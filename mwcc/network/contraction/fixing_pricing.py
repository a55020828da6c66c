"""The pricing of MMCC with variable fixing: a minimum mean cycle of the arcs that are not fixed.

That is a minimum mean cycle of the whole network too: cancelling one of those keeps the flow
ε-optimal, so it can hold no fixed arc.
"""

import numpy as np

from ...engine import Context, Cycle
from ...model.arrays import Array, Integers, largest
from ..core.arcs import Arcs
from ..core.fixing import Fixing
from ..core.residual import NetworkResidual
from ..mean_cycle.negative_cycle import NegativeCycleSearch


class FixingPricing:
    """Searches a copy of the unfixed residual arcs, which is made anew when more are fixed."""

    def __init__(self, residual: NetworkResidual, context: Context) -> None:
        self.duals: Array | None = None
        self._residual, self._context = residual, context
        self._nodes = len(residual.flow.excess)
        self._fixing = Fixing(self._nodes, residual.size, largest(residual.arcs.weight))
        self._load_arcs()

    def price(self) -> Cycle | None:
        arcs, duals = self._negative_cycle()
        if arcs is None and self._fixing.release():  # the proof must cover the fixed arcs too
            self._load_arcs()
            arcs, duals = self._negative_cycle()
        self.duals = duals
        if arcs is None:
            return None
        residual = self._residual
        cycle = residual.cycle(arcs, extras={"fixed": self._fixing.count})
        if self._fixing.is_due(-cycle.mu * residual.weight_unit):
            self._fix(duals)
        return cycle

    def sharpen(self) -> bool:
        return False

    def _load_arcs(self) -> None:
        residual, unfixed = self._residual, self._fixing.unfixed
        self._origin = np.concatenate([unfixed, unfixed + residual.size])
        self._arcs = Arcs(*(part[self._origin] for part in residual.arcs))
        self._search = NegativeCycleSearch(
            self._arcs, self._nodes, self._residual.backend, self._context
        )

    def _negative_cycle(self) -> tuple[Integers | None, Array]:
        """The search's answer at the current flow, as arcs of the whole residual network."""
        self._arcs.room[:] = self._residual.arcs.room[self._origin]
        found, duals = self._search.negative_cycle()
        return None if found is None else self._origin[found], duals

    def _fix(self, duals: Array) -> None:
        """ε is measured under `duals` and not taken from μ, since they may have been rounded.
        Their whole parts are added as integers, so that huge costs lose no digits."""
        arcs = self._arcs
        fraction, whole = np.modf(duals)
        potential = whole.astype(np.int64)
        rest = fraction[arcs.head] - fraction[arcs.tail]
        reduced = (arcs.cost - potential[arcs.tail] + potential[arcs.head]) + rest
        epsilon = float((-reduced / arcs.weight)[arcs.room > 0].max())
        forward = reduced[: len(self._fixing.unfixed)]
        if self._fixing.fix(forward, epsilon):
            self._load_arcs()
