"""Primal simplex as a pricing rule: the basic variables are priced at zero.

Idea: the minimum cycle is then one entering variable, of least weighted reduced cost, and the basic
variables that make up for it. A cycle through one without room is a degenerate pivot. A start that
is not a vertex leaves some free variables outside the basis, and they enter like any other.

Invariant: the point is feasible and its cost never rises. If a basis comes round again without a
step, Bland's rule takes over until the next step, so the method cannot cycle.

Cost: a pivot takes O(nonzeros) and a few solves with the basis.

Source: Gauthier and Desrosiers (2021), (16c)-(16d).
"""

import numpy as np

from ...engine import Context, Cycle, CycleCanceling, Settings, Solution, Stop, Strategy
from ...model import LinearProgram, Status
from ...model.arrays import Floats, choice, largest
from ..form.residual import LinearResidual
from ..form.widening import Widening
from ..pricing.edges import Edge, EdgePricing
from ..start.feasible import starting_residual


def build(
    problem: LinearProgram,
    start: Solution,
    settings: Settings,
    context: Context,
    *,
    rule: str = "dantzig",
) -> Strategy:
    bland = choice("rule", rule, ("dantzig", "bland")) == "bland"
    residual = starting_residual(problem, start, settings, context)
    return CycleCanceling(residual, SimplexPricing(residual, bland), context)


class SimplexPricing(EdgePricing):
    """Picks the entering and the leaving variable, by Dantzig's rule or by Bland's."""

    def __init__(self, residual: LinearResidual, bland: bool) -> None:
        super().__init__(residual)
        self.basis.absorb(residual.free())
        self.duals: Floats | None = None
        self._always_bland = self._bland = bland
        self._seen: set[int] = set()
        """The bases met since the last step."""

    def price(self) -> Cycle | None:
        self.duals = self.basis.duals()
        edge = next(self.improving(self.duals, by_index=self._bland), None)
        if edge is None:
            self.duals = self.basis.duals(refined=True)
            return None
        position, blocked = self._leaving(edge)
        cycle = self.cycle(edge)
        cycle.blocked = blocked
        if position is not None:
            self.basis.exchange(position, edge.entering, edge.shares)
        self._guard_against_cycling(blocked)
        return cycle

    def sharpen(self) -> bool:
        """The final duals are refined already, so a rejected proof is left to the later layers."""
        return False

    def next_duals(self) -> Floats:
        """The duals of the basis as it is now, by which the next pivot will be chosen."""
        return self.basis.duals(refined=True)

    def take_columns(self, added: Widening) -> None:
        """The new variables are not basic, so the basis and its duals stay as they are."""
        self.basis.take_columns(added)
        self._seen.clear()

    def _leaving(self, edge: Edge) -> tuple[int | None, bool]:
        """The position that leaves (None for a bound flip or a ray), and whether it has no room.
        Clears from `edge` what is too small to pivot on and would block the step."""
        form, basis, tolerances = self.form, self.basis, self.residual.tolerances
        z, entering = self.residual.z, edge.entering
        rising = edge.sign * edge.shares < 0
        room = np.where(
            rising, basis.of_members(form.upper - z, 0), basis.of_members(z - form.lower, 0)
        )
        noise = tolerances.zero * largest(edge.shares)
        edge.shares[(room == 0) & (np.abs(edge.shares) <= noise)] = 0.0
        moved = np.flatnonzero(edge.shares)
        sizes = np.abs(edge.shares[moved])
        steps = room[moved] / sizes
        step = steps.min(initial=np.inf)
        if step >= abs((form.upper if edge.sign > 0 else form.lower)[entering] - z[entering]):
            return None, False
        tied = steps <= step * (1 + tolerances.zero)
        if self._bland:
            tied &= sizes >= tolerances.pivot * sizes[tied].max()
        rank = -basis.members[moved] if self._bland else sizes
        return int(moved[tied][rank[tied].argmax()]), bool(step == 0)

    def _guard_against_cycling(self, blocked: bool) -> None:
        if not blocked:
            self._seen.clear()
            self._bland = self._always_bland
            return
        key = hash(self.basis.is_member.tobytes())
        if key in self._seen:
            if self._bland:
                raise Stop(Status.NUMERICAL, "rounding error makes even Bland's rule cycle")
            self._seen.clear()
            self._bland = True
            self.residual.context.statistics["bland_switches"] += 1
        self._seen.add(key)
