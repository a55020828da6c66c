"""The Lagrangian bound on the whole problem, unknown columns included.

Under any duals, a feasible point costs what the duals charge its rows, plus each variable times its
reduced cost. The rows and the initial variables are limited by their own bounds. The generated
variables share `column_sum`, so their least total is a fractional knapsack: the known ones up to
their upper bounds, and the rest of the sum at the reduced cost of the oracle's best column.

Invariant: the bound belongs to exactly the duals that the oracle saw. They need not be optimal for
anything. If one has the wrong sign for its row, or favours an initial variable that can move
without end, they give no bound. A call costs O(nonzeros).
"""

import math
from typing import NamedTuple

import numpy as np

from ...model import InputError, LinearProgram, Tolerances, dual_bound
from ...model.arrays import Array, Floats
from ...model.fields import changed
from ...model.linear_program import magnitudes
from .columns import CheckedColumn


class Answer(NamedTuple):
    """What one call of the oracle proved."""

    duals: Array
    most_gain: float
    """No column that was unknown then gains more than this a unit. At least 0."""
    bound: float


class LagrangianBound:
    """The best bound so far, for `initial` and the columns that are generated after its own."""

    def __init__(self, initial: LinearProgram, column_sum: float, tolerances: Tolerances) -> None:
        self._initial = initial.shape[1]
        self._sense = -1.0 if initial.maximize else 1.0
        self._column_sum, self._tolerances = column_sum, tolerances
        self.best: Answer | None = None

    def update(self, known: LinearProgram, duals: Array, columns: list[CheckedColumn]) -> None:
        """Take in the oracle's `columns` for `duals`, before they join those that are `known`."""
        gains = (self._gain(each, duals, self._tolerances.rounding) for each in columns)
        most_gain = max([0.0, *gains])
        bound = self._without_generated(known, duals)
        if bound is None:
            return
        bound -= self._sense * self._generated_gain(known, duals, most_gain)
        if math.isfinite(bound) and (not self.best or self._sense * (bound - self.best.bound) > 0):
            self.best = Answer(duals, most_gain, bound)

    def rightly_signed(self, known: LinearProgram, duals: Array) -> Array:
        """`duals`, with zero for those that point at a side which their row does not have."""
        sides = np.where(self._sense * duals > 0, known.row_lower, known.row_upper)
        return np.where(np.isinf(sides), 0.0, duals)

    def value(self, objective: float) -> float | None:
        """The bound, if there is one. Tolerances must not take it past a feasible `objective`."""
        if self.best is None:
            return None
        return min(self.best.bound, objective, key=lambda each: self._sense * each)

    def gap(self, objective: float) -> float:
        """The distance from `objective` to the bound, as a share of the former."""
        bound = self.value(objective)
        if bound == objective:
            return 0.0
        if bound is None or objective == 0:
            return math.inf
        return abs((objective - bound) / objective)

    def require_within_sum(self, x: Array) -> None:
        """Raise `InputError` if the feasible point `x` shows that `column_sum` is too small."""
        total = float(x[self._initial :].sum())
        if total > self._column_sum * (1 + self._tolerances.ceiling):
            raise InputError(
                f"column_sum is {self._column_sum:.10g}, but the generated variables sum to "
                f"{total:.10g} at a feasible point; give a larger one"
            )

    def require_no_better(self, column: CheckedColumn) -> None:
        """Raise `InputError` if the new `column` shows that the bound rests on a poor answer."""
        if self.best is None:
            return
        duals, most_gain, _ = self.best
        if self._gain(column, duals, -self._tolerances.ceiling) > most_gain:
            name = "a new column" if column.name is None else f"column {column.name!r}"
            raise InputError(
                f"with column_sum, every answer of the oracle must include the best column; but "
                f"{name} gains {self._gain(column, duals, 0.0):.6g} a unit under earlier duals, "
                f"for which the oracle's best gained {most_gain:.6g}"
            )

    def _gain(self, column: CheckedColumn, duals: Array, margin: float) -> float:
        """How much a unit of `column` improves, plus a `margin` of the terms of that sum."""
        reduced, terms = column.reduced_cost(duals)
        return -self._sense * reduced + margin * terms

    def _without_generated(self, known: LinearProgram, duals: Array) -> float | None:
        """The bound if every generated variable stayed at zero. None if it is infinite."""
        if (self.rightly_signed(known, duals) != duals).any():
            return None  # `dual_bound` would correct them, and the oracle has not priced that
        upper = known.upper.copy()
        upper[self._initial :] = 0.0
        return dual_bound(changed(known, upper=upper), duals, self._tolerances)

    def _generated_gain(self, known: LinearProgram, duals: Array, most_gain: float) -> float:
        """The most that the generated variables can gain together, the best of them first."""
        generated = slice(self._initial, None)
        terms = np.abs(known.c) + magnitudes(known.A).T @ np.abs(duals)
        gains: Floats = self._tolerances.rounding * terms - self._sense * known.reduced_costs(duals)
        gains, upper = gains[generated], known.upper[generated]
        better = np.flatnonzero(gains > most_gain)
        better = better[np.argsort(-gains[better])]
        filled = np.minimum(np.cumsum([0.0, *upper[better], np.inf]), self._column_sum)
        return float(np.diff(filled) @ np.append(gains[better], most_gain))
