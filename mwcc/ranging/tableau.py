"""The answers that one basis can prove. Where it is degenerate and proves nothing, it says None.

Invariant: every basic variable has a reduced cost of zero, so a cycle costs what its nonbasic
variables do. An edge of the basis is the cheapest cycle if every basic variable has room for it.
Cost: a few solves with the basis for each answer, and a product with the matrix.
"""

import math

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ..lp.form.equality import Form
from ..model.arrays import Floats, Integers

NOISE = 1e-11
"""An entry of the tableau below this, in scaled units, is a rounded zero."""
MOST_TIES = 3
"""The ties of a ratio test that are tried. Each costs about a tenth of the run that it may save."""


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
        if position >= 0:
            return self._push(position, way, np.zeros(self._form.rows), column)
        change, cost = self._edge(column, way), way * self._reduced[column]
        blocked = self._blocked(change)
        if not len(blocked):
            return cost
        extra = self._push(blocked[0], -change[blocked[0]], change, column)
        return None if extra is None else cost + extra

    def step(self, row: int, way: int) -> tuple[float, float]:
        """How far the basis alone follows the right-hand side of `row`, and a lower bound on what
        going further adds to its price. That is infinite if it is infeasible."""
        change = way * self._lu.solve(self._unit(row))
        moving, steps = self._ratios(change)
        step = steps.min(initial=np.inf)
        if step == np.inf:
            return step, math.inf
        for leaving in moving[steps <= step * (1 + NOISE)][:MOST_TIES]:
            _, _, costs = self._dual_ratios(leaving, -change[leaving])
            if rise := costs.min(initial=np.inf):
                break
        return step, rise

    def _push(self, position: int, amount: float, change: Floats, column: int) -> float | None:
        """The least cost of moving a basic variable by `amount`, on top of the basic variables'
        `change`, if one pivot of dual simplex finds it. `column` may not enter."""
        entering, amounts, costs = self._dual_ratios(position, amount)
        if not len(entering):
            return math.inf
        for at in np.flatnonzero(costs <= costs.min() * (1 + NOISE))[:MOST_TIES]:
            blocked = self._blocked(change + self._edge(entering[at], amounts[at]))
            if entering[at] != column and not len(blocked):
                return costs[at]
        return None

    def _edge(self, column: int, amount: float) -> Floats:
        """The change of the basic variables when a nonbasic one moves by `amount`."""
        return -amount * self._lu.solve(self._form.column(column))

    def _blocked(self, change: Floats) -> Integers:
        moving, steps = self._ratios(change)
        return moving[steps == 0]

    def _ratios(self, change: Floats) -> tuple[Integers, Floats]:
        """The positions that `change` moves, and the step that each has room for."""
        moving = np.flatnonzero(np.abs(change) > NOISE)
        rates = change[moving]
        return moving, self._room[(rates > 0).astype(int), moving] / np.abs(rates)

    def _dual_ratios(self, position: int, amount: float) -> tuple[Integers, Floats, Floats]:
        """The nonbasic columns that can move a basic one by `amount`, with what each must move
        for that, and what it costs."""
        rates = -(self._form.transposed @ self._lu.solve(self._unit(position), "T"))
        falls, rises = self._is_open if amount > 0 else self._is_open[::-1]
        entering = np.flatnonzero((falls & (rates < -NOISE)) | (rises & (rates > NOISE)))
        amounts = amount / rates[entering]
        return entering, amounts, self._reduced[entering] * amounts

    def _unit(self, index: int) -> Floats:
        unit = np.zeros(self._form.rows)
        unit[index] = 1.0
        return unit
