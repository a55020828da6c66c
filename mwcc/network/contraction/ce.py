"""Contraction-Expansion.

Idea: a phase hides all free arcs, and then only uncovers them. It ends once μ has jumped by a
factor of (18), and the next one contracts anew.
Invariant: the flow is feasible, and within a phase μ of the contracted network never decreases.
Cost: O(m³n²).
Source: Fig. 14 of Gauthier, Desrosiers and Lübbecke (2017). Line 20 of the figure is read as
P ← P ∩ F, which the proof of Proposition 13 needs: taken literally, it would hide again the arcs
that were freed one step earlier.
"""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from ...engine import Context, Cycle, CycleCanceling, Settings, Solution
from ...model import Network, arrays
from ...model.arrays import Array, Mask
from ..conversion.in_integers import InIntegers
from ..core.arcs import Arcs
from ..core.flow import Flow
from ..core.residual import NetworkResidual
from .contracted_network import Contraction

EXPANSIONS = ("minimal", "cycle", "loops")
"""What a cancellation uncovers: the arcs that are no longer free; also those of the cycle; or
those, after which negative loops are cancelled too."""
PHASE_ENDS = ("cycle", "longest", "nodes")
"""Whose length sets the jump that ends a phase: the cycle's own, the phase's longest, or n."""


def build(
    problem: Network,
    start: Solution,
    settings: Settings,
    context: Context,
    *,
    expansion: str = "cycle",
    phase_end: str = "longest",
) -> InIntegers:
    arrays.choice("expansion", expansion, EXPANSIONS)
    arrays.choice("phase_end", phase_end, PHASE_ENDS)

    def begin(flow: Flow) -> CycleCanceling:
        residual = NetworkResidual(flow, settings, context)
        pricing = ExpandingPricing(residual, context, expansion, phase_end)
        return CycleCanceling(residual, pricing, context)

    return InIntegers(problem, start, context, begin)


class ExpandingPricing:
    """Gives the engine the figure's cycles one at a time, each marked with its phase."""

    def __init__(
        self, residual: NetworkResidual, context: Context, expansion: str, phase_end: str
    ) -> None:
        self.duals: Array | None = None
        self.contraction = Contraction(residual, context)
        self._size, self._expansion = residual.size, expansion
        self._jumps = Jumps(residual.arcs, self.contraction.nodes, phase_end)
        self._phase = 0
        self._cycles = self._phases()

    def price(self) -> Cycle | None:
        cycle = next(self._cycles, None)
        self.duals = self.contraction.duals
        if cycle is not None:
            cycle.phase = self._phase
        return cycle

    def sharpen(self) -> bool:
        return False

    def _phases(self) -> Iterator[Cycle]:
        """The figure's loop. A cycle has been cancelled by the time its `yield` returns."""
        contraction = self.contraction
        while True:
            yield from self._contract_fully()
            cancellations, jumped = 0, False
            while not jumped:
                cycle = contraction.minimum_cycle()
                if cycle is None:
                    return
                jumped = self._jumps.ends_phase(cycle, contraction.forest.hidden)
                yield cycle
                cancellations += 1
                yield from self._expand(cycle, fully=cancellations >= contraction.nodes)
            self._phase += 1

    def _contract_fully(self) -> Iterator[Cycle]:
        """Lines 4 to 6. A cycle of free arcs that costs nothing is coerced degenerate instead:
        that gives the same trees, and such a cycle may have no bound to stop at."""
        everything = np.ones(self._size, bool)
        self.contraction.hide(everything)
        while cycle := self.contraction.negative_loop(free_only=True):
            yield cycle
            self.contraction.hide(everything)

    def _expand(self, cancelled: Cycle, *, fully: bool) -> Iterator[Cycle]:
        """Lines 19 to 22, with (17) and the loops of Section 5.4. Each loop saturates its own arc
        or shrinks P, so there are O(m) of them."""
        contraction = self.contraction
        wanted = np.zeros(self._size, bool) if fully else contraction.forest.hidden.copy()
        if self._expansion != "minimal":
            wanted[cancelled.variables % self._size] = False
        contraction.hide(wanted)
        while self._expansion == "loops" and (loop := contraction.negative_loop()):
            yield loop
            contraction.hide(contraction.forest.hidden.copy())


class Jumps:
    """Recognises the Type 3 cycle that ends a phase, in exact arithmetic.

    With weights, the 1/|W| of (18) becomes the lightest arc's share of the cycle's weight, which
    is the jump that a Type 2 cycle then guarantees.
    """

    def __init__(self, arcs: Arcs, nodes: int, test: str) -> None:
        self._arcs, self._test = arcs, test
        self._bound = self._least_share = Fraction(0)
        self._share = Fraction(1)
        if len(arcs.cost):
            lightest = Fraction(arcs.weight.min().item())
            self._bound = int(arcs.cost.min()) / lightest
            self._least_share = lightest / (nodes * Fraction(arcs.weight.max().item()))

    def ends_phase(self, cycle: Cycle, hidden: Mask) -> bool:
        """Lines 13 and 14, for a cycle priced with these arcs `hidden`."""
        weights = self._arcs.weight[cycle.variables]
        priced = weights[~hidden[cycle.variables % len(hidden)]]
        mu = int(self._arcs.cost[cycle.variables].sum()) / Fraction(priced.sum().item())
        own = Fraction(weights.min().item()) / Fraction(weights.sum().item())
        self._share = min(self._share, own)
        share = {"cycle": own, "longest": self._share, "nodes": self._least_share}[self._test]
        if mu < (1 - share) * self._bound:
            return False
        self._bound, self._share = mu, Fraction(1)
        return True
