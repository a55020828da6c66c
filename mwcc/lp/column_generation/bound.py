"""Bounds on the whole problem, unknown columns included.

Under any duals, a feasible point costs what the duals charge its rows, plus each variable times its
reduced cost. The rows and the known variables are limited by their own bounds. Of an unknown column
the oracle shows only that it gains at most g a unit, the gain of its best. That gives a bound
together with either of two promises:

- The generated variables sum to at most `column_sum` at an optimum. Their most gain is then a
  fractional knapsack: the known ones up to their upper bounds, and the rest of the sum at g.
- No generated column costs less than m = `least_cost` > 0. Under t times the duals, a column has
  the reduced cost (1 - t) cost + t (its reduced cost now). So none gains at t = m / (m + g), or
  m / (m - g) when maximising. If all cost m this is Farley's bound. Otherwise it is weaker than
  his, which needs the column of best ratio rather than of best reduced cost.

Invariant: a bound belongs to exactly the duals that the oracle saw. They need not be optimal for
anything. If one has the wrong sign for its row, or favours an initial variable that can move
without end, they may give no bound. A call costs O(nonzeros).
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

    def __init__(
        self,
        initial: LinearProgram,
        column_sum: float | None,
        tolerances: Tolerances,
        least_cost: float | None = None,
    ) -> None:
        self._initial = initial.shape[1]
        self._sense = -1.0 if initial.maximize else 1.0
        self._column_sum, self._least_cost, self._tolerances = column_sum, least_cost, tolerances
        self.best: Answer | None = None

    def update(self, known: LinearProgram, duals: Array, columns: list[CheckedColumn]) -> None:
        """Take in the oracle's `columns` for `duals`, before they join those that are `known`."""
        if (self.rightly_signed(known, duals) != duals).any():
            return  # `dual_bound` would correct them, and the oracle has not priced that
        gains = (self._gain(each, duals, self._tolerances.rounding) for each in columns)
        most_gain = max([0.0, *gains])
        for by_promise in (self._by_column_sum, self._by_least_cost):
            bound = by_promise(known, duals, most_gain)
            if bound is None or not math.isfinite(bound):
                continue
            if self.best is None or self._sense * (bound - self.best.bound) > 0:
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

    def require_within_sum(self, x: Array, objective: float, *, is_optimum: bool) -> None:
        """Raise `InputError` if the feasible point `x` shows that `column_sum` is too small. It may
        exceed that sum, unless it is optimal or better than the bound."""
        total, margin = float(x[self._initial :].sum()), self._tolerances.ceiling
        if self._column_sum is None or total <= self._column_sum * (1 + margin):
            return
        excess = 0.0 if self.best is None else self._sense * (self.best.bound - objective)
        if is_optimum or excess > margin * max(abs(objective), 1.0):
            where = "the optimum" if is_optimum else "a point that beats the bound which it gives"
            raise InputError(
                f"column_sum is {self._column_sum:.10g}, but the generated variables sum to "
                f"{total:.10g} at {where}; give a larger one"
            )

    def require_least_cost(self, column: CheckedColumn) -> None:
        """Raise `InputError` if the new `column` costs less than was promised."""
        least = self._least_cost
        if least is not None and column.cost < least * (1 - self._tolerances.rounding):
            raise InputError(
                f"least_cost is {least:.10g}, but {_name(column)} costs {column.cost:.10g}"
            )

    def require_no_better(self, column: CheckedColumn) -> None:
        """Raise `InputError` if the new `column` shows that the bound rests on a poor answer."""
        if self.best is None:
            return
        duals, most_gain, _ = self.best
        if self._gain(column, duals, -self._tolerances.ceiling) > most_gain:
            promise = "least_cost" if self._column_sum is None else "column_sum"
            raise InputError(
                f"with {promise}, every answer of the oracle must include the best column; but "
                f"{_name(column)} gains {self._gain(column, duals, 0.0):.6g} a unit under earlier "
                f"duals, for which the oracle's best gained {most_gain:.6g}"
            )

    def _gain(self, column: CheckedColumn, duals: Array, margin: float) -> float:
        """How much a unit of `column` improves, plus a `margin` of the terms of that sum."""
        reduced, terms = column.reduced_cost(duals)
        return -self._sense * reduced + margin * terms

    def _by_column_sum(self, known: LinearProgram, duals: Array, most_gain: float) -> float | None:
        """The bound if every generated variable stayed at zero, less what they can gain."""
        if self._column_sum is None:
            return None
        upper = known.upper.copy()
        upper[self._initial :] = 0.0
        bound = dual_bound(changed(known, upper=upper), duals, self._tolerances)
        if bound is None:
            return None
        return bound - self._sense * self._generated_gain(known, duals, most_gain, self._column_sum)

    def _by_least_cost(self, known: LinearProgram, duals: Array, most_gain: float) -> float | None:
        """Farley's: the duals are scaled until no column that can rise without end gains."""
        if self._least_cost is None:
            return None
        # A column's ratio is what the duals charge for it, over its cost.
        unknown_ratio = 1 + self._sense * most_gain / self._least_cost
        is_open = np.isinf(known.upper) & (known.c > 0)
        ratios = np.append((known.A.T @ duals)[is_open] / known.c[is_open], unknown_ratio)
        worst = ratios.min() if known.maximize else ratios.max()
        if worst <= self._tolerances.ceiling:  # a huge multiple would magnify their rounding error
            return None
        return dual_bound(known, duals / worst, self._tolerances)

    def _generated_gain(
        self, known: LinearProgram, duals: Array, most_gain: float, column_sum: float
    ) -> float:
        """The most that the generated variables can gain together, the best of them first."""
        generated = slice(self._initial, None)
        terms = np.abs(known.c) + magnitudes(known.A).T @ np.abs(duals)
        gains: Floats = self._tolerances.rounding * terms - self._sense * known.reduced_costs(duals)
        gains, upper = gains[generated], known.upper[generated]
        better = np.flatnonzero(gains > most_gain)
        better = better[np.argsort(-gains[better])]
        filled = np.minimum(np.cumsum([0.0, *upper[better], np.inf]), column_sum)
        return float(np.diff(filled) @ np.append(gains[better], most_gain))


def _name(column: CheckedColumn) -> str:
    return "a new column" if column.name is None else f"column {column.name!r}"
