"""The Dantzig-Wolfe master of one residual problem: how much of each known cycle to cancel.

The residual problem (2) of Gauthier and Desrosiers (2021) has rows and residual bounds. Any sum of
cycles keeps the rows, so only the bounds are left for the master:

    minimise Σ cost(cycle) λ  subject to  lower ≤ z + Σ cycle λ ≤ upper  and  λ ≥ 0.

A bound that z rests on needs no row, since no cycle moves towards it.
"""

import numpy as np
from scipy import sparse

from ....model.arrays import Floats, Integers, largest
from ...form.equality import side_by_side
from ...form.projection import snapped
from ...form.residual import LinearResidual
from ...highs.model import Model, Outcome
from ...highs.refinement import refined_values


class Master:
    """The master at the current point of `residual`, with its costs in multiples of `unit`."""

    def __init__(self, residual: LinearResidual, unit: float) -> None:
        self._form = form = residual.form
        self._tolerances = residual.tolerances
        self._cost = form.cost / unit
        self._room = form.lower - residual.z, form.upper - residual.z
        fall = np.where(self._room[0] < 0, self._room[0], -np.inf)
        rise = np.where(self._room[1] > 0, self._room[1], np.inf)
        self._rows = np.flatnonzero(np.isfinite(fall) | np.isfinite(rise))
        self._ranges = fall[self._rows], rise[self._rows]
        self._cycles = sparse.csc_array((form.size, 0))
        self._matrix = sparse.csc_array((len(self._rows), 0))
        none = np.zeros(0)
        self._model = Model(residual.context, self._matrix, none, (none, none), self._ranges)

    @property
    def cycles(self) -> int:
        return self._cycles.shape[1]

    def add(self, columns: Integers, change: Floats) -> None:
        """Take in the cycle that changes z by `change` on `columns`."""
        change = change / largest(change)
        cycle = sparse.csc_array((change, columns, [0, len(columns)]), (self._form.size, 1))
        column, cost = cycle[self._rows], np.array([self._cost[columns] @ change])
        self._model.add_columns(column, cost, (np.zeros(1), np.full(1, np.inf)))
        self._cycles = side_by_side(self._cycles, cycle)
        self._matrix = side_by_side(self._matrix, column)

    def optimise(self) -> Outcome:
        """Primal simplex starts warm after new cycles, but mistakes a long step for a ray."""
        if self._model.run("primal") is Outcome.OPTIMAL:
            return Outcome.OPTIMAL
        self._model.forget_basis()
        return self._model.solve("dual", accept=(Outcome.UNBOUNDED,))

    def duals(self) -> Floats:
        """For each variable, the dual of the bound that holds it at the optimum, or zero."""
        duals = np.zeros(self._form.size)
        duals[self._rows] = self._model.duals()
        return duals

    def change(self) -> Floats:
        """How z changes at the optimum. A variable that reaches a bound does so exactly."""
        amounts, held = refined_values(self._model, self._matrix, *self._ranges)
        change, noise = self._sum(amounts)
        is_held = ~np.isnan(held)
        change[self._rows[is_held]] = held[is_held]
        return snapped(change, *self._room, noise)

    def ray(self) -> Floats | None:
        """The change of z along which the master is unbounded."""
        if (amounts := self._model.primal_ray()) is None:
            return None
        change, noise = self._sum(amounts)
        return np.where(np.abs(change) > noise, change, 0.0)

    def _sum(self, amounts: Floats) -> tuple[Floats, Floats]:
        """These amounts of the cycles added up, and the noise in each entry. A degenerate amount
        is rounding error, and would leave specks in z that block the next phase's cycles."""
        amounts = np.where(amounts > self._tolerances.rounding * largest(amounts), amounts, 0.0)
        return self._cycles @ amounts, self._tolerances.zero * (abs(self._cycles) @ amounts)
