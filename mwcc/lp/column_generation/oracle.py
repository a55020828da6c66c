"""Asks the user's oracle, and keeps what is new and of use in its answers.

While the known columns have no feasible point, the duals are a multiple of their Farkas ray. Under
a large enough one, a column improves if it cuts the ray, whatever it costs.
"""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from ...engine import Context
from ...model import InputWarning
from ...model.arrays import Array, largest
from .bound import LagrangianBound
from .columns import CheckedColumn, ColumnPool

GROWTH = 100.0
"""From one multiple of a Farkas ray to the next. A larger factor needs fewer calls of the oracle,
but lets the costs count for less in its choice."""


class Oracle:
    """Calls `function`, adds its columns to `pool`, and tells `bound` what they prove."""

    def __init__(
        self,
        function: Callable[[Array], Any],
        pool: ColumnPool,
        bound: LagrangianBound | None,
        context: Context,
    ) -> None:
        self._function, self._context = function, context
        self.pool, self.bound = pool, bound
        self._sense = -1.0 if pool.problem.maximize else 1.0
        self._dearest = largest(pool.problem.c)
        """The largest cost seen, of a column kept or not."""
        self._multiple = self._dearest or 1.0
        self._repeated = False
        """Whether the last answer's useful columns were all known, and some of them bounded."""
        context.statistics.update(oracle_calls=0, columns_added=0)

    def improve(self, duals: Array, smoothed: Array) -> bool:
        """Whether new columns that improve under `duals` came in answer to `smoothed`.

        Those that improve under `smoothed` alone are kept too: the oracle cannot tell them apart,
        and may never offer them again.
        """
        columns = self._ask(smoothed)
        if self.bound is not None:
            self.bound.update(self.pool.cleaned, smoothed, columns)
        new = self._add(
            [each for each in columns if self._gains(each, smoothed) or self._gains(each, duals)]
        )
        return any(self._gains(each, duals) for each in new)

    def cut(self, ray: Array) -> bool:
        """Whether new columns came for some multiple of a Farkas `ray`, up to one so large that
        costs are lost in its rounding error."""
        direction = self._sense * ray / largest(ray) + 0.0
        while True:
            duals = self._multiple * direction
            useful = [
                each
                for each in self._ask(duals)
                if self._gains(each._replace(cost=0.0), duals) or self._gains(each, duals)
            ]
            if self._add(useful):
                return True
            if self._multiple * self._context.tolerances.rounding >= max(self._dearest, 1.0):
                return False
            self._multiple *= GROWTH

    def warn_if_inconclusive(self) -> None:
        """Called before the last answer is taken as proof that no other column is of use."""
        if self._repeated:
            warnings.warn(
                "the oracle's last answer repeated a known column that its upper bound holds back, "
                "so better ones may be hidden behind it; leave such columns out of its search",
                InputWarning,
                stacklevel=2,
            )

    def _ask(self, duals: Array) -> list[CheckedColumn]:
        self._context.limits.check()
        self._context.statistics["oracle_calls"] += 1
        columns = self.pool.checked(self._function(duals.copy()))
        self._dearest = max([self._dearest, *(abs(column.cost) for column in columns)])
        if self.bound is not None:
            for column in columns:
                if column.upper > 0 and column not in self.pool:
                    self.bound.require_least_cost(column)
                    self.bound.require_no_better(column)
        return columns

    def _gains(self, column: CheckedColumn, duals: Array) -> bool:
        reduced, terms = column.reduced_cost(duals)
        noise = self._context.tolerances.optimality * terms
        return column.upper > 0 and self._sense * reduced < -noise

    def _add(self, columns: list[CheckedColumn]) -> list[CheckedColumn]:
        new = self.pool.add(columns)
        self._context.statistics["columns_added"] += len(new)
        self._repeated = not new and any(np.isfinite(column.upper) for column in columns)
        return new
