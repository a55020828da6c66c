"""The answers that one basis can prove. Where it is degenerate and proves nothing, it says None.

Invariant: every basic variable has a reduced cost of zero, so a cycle costs what its nonbasic
variables do. An edge of the basis is the cheapest cycle if every basic variable has room for it.
Cost: one or two solves with the basis for each answer, and a product with the matrix.
"""

import math

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ..lp.form.equality import Form
from ..model.arrays import Floats, Integers

NOISE = 1e-11
"""An entry of the tableau below this, in scaled units, is a rounded zero."""


class Tableau:
    """`members` are the basic columns, with -1 - i for an artificial one in row i."""

    def __init__(self, form: Form, room: Floats, reduced: Floats, members: Integers) -> None:
        self._form, self._reduced, self._is_open = form, reduced, room > 0
        members = np.where(members < 0, form.size - 1 - members, members)
        columns = sparse.hstack([form.matrix, sparse.eye_array(form.rows)], format="csc")
        self._lu = splu(columns[:, members])
        self._room = np.hstack([room, np.zeros((2, form.rows))])[:, members]
        position = np.full(form.size + form.rows, -1)
        position[members] = np.arange(form.rows)
        self._position = position[: form.size]
        self._is_open[:, self._position >= 0] = False

    def cycle_cost(self, column: int, way: int) -> float | None:
        """The least cost of a cycle that moves `column` by one unit, which it has room for."""
        position = self._position[column]
        if position < 0:
            return way * self._reduced[column] if self._is_cycle(column, way) else None
        entering, ways, costs = self._dual_ratios(position, way)
        if not len(entering):
            return math.inf
        best = costs.argmin()
        return costs[best] if self._is_cycle(entering[best], ways[best]) else None

    def step(self, row: int, way: int) -> tuple[float, bool]:
        """How far the basis alone follows the right-hand side of `row`, and whether going further
        is sure to cost more."""
        change = way * self._lu.solve(self._unit(row))
        moving, steps = self._ratios(change)
        if steps.min(initial=np.inf) == np.inf:
            return math.inf, True
        leaving = moving[steps.argmin()]
        _, _, costs = self._dual_ratios(leaving, -int(np.sign(change[leaving])))
        return steps.min(), bool((costs > 0).all())

    def _is_cycle(self, column: int, way: int) -> bool:
        _, steps = self._ratios(-way * self._lu.solve(self._form.column(column)))
        return bool(steps.all())

    def _ratios(self, change: Floats) -> tuple[Integers, Floats]:
        """The positions that `change` moves, and the step that each has room for."""
        moving = np.flatnonzero(np.abs(change) > NOISE)
        rates = change[moving]
        return moving, self._room[(rates > 0).astype(int), moving] / np.abs(rates)

    def _dual_ratios(self, position: int, way: int) -> tuple[Integers, Floats, Floats]:
        """The nonbasic columns that can move a basic one, their ways, and their costs a unit."""
        rates = -way * (self._form.transposed @ self._lu.solve(self._unit(position), "T"))
        down, up = self._is_open
        entering = np.flatnonzero((down & (rates < -NOISE)) | (up & (rates > NOISE)))
        return entering, np.sign(rates[entering]), self._reduced[entering] / rates[entering]

    def _unit(self, index: int) -> Floats:
        unit = np.zeros(self._form.rows)
        unit[index] = 1.0
        return unit
