"""Sensitivity of an LP's best effort, which misses the rows by the least and then costs the least.

Costs do not change which points miss by the least, so their ranges are those of the second stage.
Moving a bound may. The first stage says at what rate the least total miss then changes, and the
price is that of moving the bound together with one more row, which limits the total.
"""

import math
from functools import cached_property

import numpy as np
from scipy import sparse

from ..model import LinearProgram, Result, Tolerances
from ..model.least_miss import LeastMiss
from .lp import LPRanging


class LeastMissRanging:
    """A `Ranging`."""

    def __init__(self, lp: LinearProgram, result: Result, tolerances: Tolerances) -> None:
        self._x, self._duals, self._left, self._miss_duals = (
            np.asarray(each, np.float64)
            for each in (result.x, result.duals, result.left, result.miss_duals)
        )
        self._stages, self._tolerances = LeastMiss(lp, tolerances), tolerances
        self._elastic = self._stages.elastic()
        self._point = self._stages.elastic_point(self._x, self._left)
        self._first = LPRanging(self._elastic, self._point, self._miss_duals, tolerances)
        self.bound = self._first.bound
        duals = self._stages.unlifted(self._duals, self._miss_duals, self._left)
        cheapest = self._stages.cheapest(self._miss_duals)
        self._second = LPRanging(cheapest, self._x, duals, tolerances)

    def cycle_cost(self, column: int, way: int) -> float:
        return self._second.cycle_cost(column, way)

    def price(self, row: int, way: int) -> tuple[float, float]:
        miss_rate, miss_reach = self._first.price(row, way)
        if not math.isfinite(miss_rate):
            return miss_rate, miss_reach
        cost, reach = self._limited.price(row, way, {len(self.bound): miss_rate})
        return cost, float(np.minimum(reach, miss_reach))

    @cached_property
    def _limited(self) -> LPRanging:
        """The elastic problem with the LP's own costs, and a last row for the total miss."""
        lp, elastic = self._stages.lp, self._elastic
        matrix = sparse.vstack([elastic.A, sparse.csr_array(elastic.c[None])], format="csc")
        limited = LinearProgram(
            np.pad(lp.c, (0, elastic.shape[1] - lp.shape[1])),
            matrix,
            np.append(elastic.row_lower, -np.inf),
            np.append(elastic.row_upper, (matrix @ self._point)[-1]),
            elastic.lower,
            elastic.upper,
            maximize=lp.maximize,
        )

        # A missed row's dual is the price of a unit of miss. Adding the first stage's duals
        # raises that price, until no other elastic column gains either.
        sense, added = -1 if lp.maximize else 1, slice(lp.shape[1], None)
        missed = np.abs(self._left).argmax()
        duals = np.append(self._duals, -self._duals[missed] * np.sign(self._left[missed]))
        gains = -sense * limited.reduced_costs(duals)[added]
        slopes = elastic.reduced_costs(self._miss_duals)[added]
        rises = slopes > self._tolerances.optimality
        multiple = (gains[rises] / slopes[rises]).max(initial=0.0)
        duals += sense * multiple * np.append(self._miss_duals, -1.0)
        return LPRanging(limited, self._point, duals, self._tolerances)
