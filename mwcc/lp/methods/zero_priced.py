"""The rules between MMCC and IPS: any subset of the free variables may be priced at zero.

This is Section 4 of Gauthier and Desrosiers (2021). Every such rule takes strictly improving steps.
A variable is *compatible* if its column lies in the span of those priced at zero. It then makes a
cycle with them alone, which a basis finds without solving an LP. Any other step costs one pricing
LP.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...engine import Context, Cycle, CycleCanceling, Settings, Solution
from ...model import InputError, LinearProgram, arrays
from ...model.arrays import Mask, largest
from ...model.residual_data import zero_priced_mask
from ..form.residual import LinearResidual
from ..form.widening import Widening
from ..pricing.building_blocks import view_of
from ..pricing.edges import EdgePricing
from ..pricing.minimum_cycle import CyclePricing
from ..pricing.working_set import WorkingSetPricing
from ..start.feasible import starting_residual


def build_zero_priced(
    problem: LinearProgram,
    start: Solution,
    settings: Settings,
    context: Context,
    zero_priced: Any,
    *,
    compatible_first: bool = False,
    blend: bool = False,
    partial: bool = False,
) -> CycleCanceling:
    """`zero_priced` is "none", "all", indices, a mask, or a function that returns one of them."""
    if arrays.flag("blend", blend) and settings.backend != "ipm":
        raise InputError("blend needs the backend 'ipm': simplex always finds a single cycle")
    arrays.flag("compatible_first", compatible_first)
    arrays.flag("partial", partial)
    residual = starting_residual(problem, start, settings, context)

    def mask_of(choice: Any) -> Mask:
        return zero_priced_mask(choice, residual.form.variables, len(residual.form.slack_rows))

    fixed = None if callable(zero_priced) else mask_of(zero_priced)
    if fixed is not None and not fixed.any():
        if partial:
            pricing = WorkingSetPricing(residual, settings.backend, partial=True, blend=blend)
            return CycleCanceling(residual, pricing, context)
        return CycleCanceling(
            residual,
            CyclePricing(residual, settings.backend, blend=blend),
            context,
            count_phases=True,
        )
    if partial:
        raise InputError("partial pricing does not go with zero_priced")

    def hidden() -> Mask:
        if fixed is not None:  # "all" includes columns that are generated later
            return residual.free() if fixed.all() else fixed & residual.free()
        return mask_of(zero_priced(view_of(residual))) & residual.free()

    if compatible_first:
        return CycleCanceling(residual, CompatibleFirst(residual, hidden), context)
    return CycleCanceling(
        residual, CyclePricing(residual, settings.backend, hidden, blend=blend), context
    )


class CompatibleFirst(CyclePricing):
    """Solves the pricing LP only when no compatible variable improves."""

    def __init__(self, residual: LinearResidual, hidden: Callable[[], Mask]) -> None:
        super().__init__(residual, residual.settings.backend, lambda: self._hidden)
        self._choose_hidden = hidden
        self._edges = EdgePricing(residual)
        self._trusts_basis = True
        self._probe = np.random.default_rng(0).uniform(1, 2, self.form.rows)
        residual.context.statistics["compatible_steps"] = 0

    def price(self) -> Cycle | None:
        self._hidden: Mask = self._choose_hidden()
        if self.residual.was_undone:
            self._trusts_basis = False
        cycle = self._compatible_cycle() if self._trusts_basis else None
        if cycle is None:
            return super().price()
        self.residual.context.statistics["compatible_steps"] += 1
        return cycle

    def take_columns(self, added: Widening) -> None:
        super().take_columns(added)
        self._edges.basis.take_columns(added)
        self._trusts_basis = True

    def _compatible_cycle(self) -> Cycle | None:
        form, basis, tolerances = self.form, self._edges.basis, self.residual.tolerances
        basis.absorb(self._hidden)
        outside = ~basis.of_members(self._hidden, False)
        # A random mix of the basis inverse's other rows is orthogonal to compatible columns only.
        probe = basis.solve_transposed(self._probe * outside)
        terms = form.magnitudes_transposed @ (np.abs(probe) + tolerances.zero**0.5 * largest(probe))
        compatible = np.abs(form.transposed @ probe) <= tolerances.zero * terms
        for edge in self._edges.improving(basis.duals(), compatible):
            if largest(edge.shares[outside]) <= tolerances.zero * largest(edge.shares):
                edge.shares[outside] = 0.0
                cycle = self._edges.cycle(edge)
                if self.residual.gains(*self.residual.signed(cycle), tolerances.zero):
                    return cycle
        return None
