"""The pricing of MMCC: a minimum mean cycle of the whole residual network, with no arc hidden."""

from ...engine import Context, Cycle
from ...model.arrays import Array
from ..core.residual import NetworkResidual
from ..mean_cycle.negative_cycle import NegativeCycleSearch


class MeanPricing:
    """One search serves the whole solve, so Howard's algorithm starts from its last policy."""

    def __init__(self, residual: NetworkResidual, context: Context) -> None:
        self.residual = residual
        self.duals: Array | None = None
        self._search = NegativeCycleSearch(
            residual.arcs, len(residual.flow.excess), residual.backend, context
        )

    def price(self) -> Cycle | None:
        arcs, self.duals = self._search.negative_cycle()
        return None if arcs is None else self.residual.cycle(arcs)

    def sharpen(self) -> bool:
        return False
