"""A row with its one-entry variables is a *loss*: a convex function of the row's other terms.

Those terms cost nothing between `least` and `most`, apart from what a variable with two bounds
charges there. Each unit that they fall short is made up by the cheapest variable that can raise the
row without end, and each unit of excess by the cheapest that can lower it. The two prices bound the
row's dual. An inequality's own slack is such a variable, of price zero. Cost: O(rows + columns).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..model import LinearProgram
from ..model.arrays import Floats, Integers, Mask, largest
from ..model.fields import sense_of
from ..model.linear_program import magnitudes

SMALL = 1e-9
"""Only a miss below this share of the largest number is compared with its own row's noise."""
MOST_LEVELS = 4
"""A band needs two. Each costs a few calls for every point, so the others' rows stay hard."""


class Singletons(NamedTuple):
    """Variables with their one entry."""

    columns: Integers
    rows: Integers
    entries: Floats

    def at(self, places: Integers | Mask) -> "Singletons":
        return Singletons(self.columns[places], self.rows[places], self.entries[places])


class Losses:
    """The losses of all the rows of `lp`, taken as a minimisation."""

    def __init__(self, lp: LinearProgram) -> None:
        self._lp, self._cost = lp, sense_of(lp) * lp.c
        heights, size = np.diff(lp.A.indptr), lp.shape[0]
        columns = np.flatnonzero(heights == 1)
        places = lp.A.indptr[columns]
        ones = Singletons(columns, lp.A.indices[places].astype(np.intp), lp.A.data[places])
        has_lower, has_upper = np.isfinite(lp.lower), np.isfinite(lp.upper)
        self.rest = np.where(has_lower, lp.lower, np.where(has_upper, lp.upper, 0.0))
        """Where each variable of a loss lies while it is not needed. Zero for the others."""

        grows, falls, positive = ~has_upper[columns], ~has_lower[columns], ones.entries > 0
        raising, lowering = np.where(positive, grows, falls), np.where(positive, falls, grows)
        self.highest, self._raising = self._cheapest(ones.at(raising), 1, lp.row_lower)
        negated, self._lowering = self._cheapest(ones.at(lowering), -1, lp.row_upper)
        self.lowest = 0.0 - negated
        """`lowest` and `highest` bound each row's dual."""

        is_ranged = np.isfinite(lp.row_upper - lp.row_lower) & (lp.row_lower < lp.row_upper)
        boxed = ones.at(~(grows | falls))
        boxed = boxed.at(~is_ranged[boxed.rows])
        self._boxed = boxed = boxed.at(np.unique(boxed.rows, return_index=True)[1])
        self.is_real = heights > 0
        """Whether a variable is part of no loss, and so has a row in the dual."""
        self.is_real[columns[grows | falls]] = self.is_real[boxed.columns] = False
        empty = np.flatnonzero((heights == 0) & (self._cost != 0))
        self.rest[empty] = np.where(self._cost[empty] > 0, lp.lower[empty], lp.upper[empty])
        self.is_real[empty] = np.isinf(self.rest[empty])
        self.rest[self.is_real] = self.rest[boxed.columns] = 0.0

        taken = np.bincount(ones.rows, ones.entries * self.rest[columns], size)
        side = np.where(np.isinf(lp.row_lower), lp.row_upper, lp.row_lower)
        self.least = np.where(np.isinf(side), 0.0, side) - taken
        self.most = np.where(is_ranged, lp.row_upper - taken, self.least)
        self._side = self.least[boxed.rows]
        ends = [boxed.entries * each[boxed.columns] for each in (lp.lower, lp.upper)]
        self.least[boxed.rows] -= np.maximum(*ends)
        self.most[boxed.rows] -= np.minimum(*ends)
        self.bend = np.zeros(size)
        """The dual of a row that lies strictly between `least` and `most`."""
        self.bend[boxed.rows] = self._cost[boxed.columns] / boxed.entries

    def complete(
        self, x: Floats, terms: Floats, noise: Callable[[Integers], Floats], is_point: bool
    ) -> Floats:
        """Gives the losses' variables their best values in `x`, a point or else a direction.
        `terms` are what the real variables add to each row, give or take its `noise`."""
        lp, boxed = self._lp, self._boxed
        missing = -terms
        if is_point:
            x += self.rest
            met = np.clip(terms, self.least, self.most)
            met = np.where(self.bend > self.highest, self.most, met)
            met = np.where(self.bend < self.lowest, self.least, met)
            missing += met
            values = (self._side - met[boxed.rows]) / boxed.entries
            x[boxed.columns] = np.clip(values, lp.lower[boxed.columns], lp.upper[boxed.columns])
        sizes = np.abs(missing)
        small = np.flatnonzero((sizes > 0) & (sizes <= SMALL * max(largest(terms), largest(x))))
        if len(small):
            missing[small[sizes[small] <= noise(small)]] = 0.0
        for share, slacks in ((np.maximum, self._raising), (np.minimum, self._lowering)):
            x[slacks.columns] += share(missing[slacks.rows], 0.0) / slacks.entries
        return x

    def _cheapest(self, slacks: Singletons, sign: int, bound: Floats) -> tuple[Floats, Singletons]:
        """The least price of moving each row by `sign`, and the variables that ask it. A row
        that has no `bound` behind it need not be moved, which is a price of zero."""
        prices = sign * self._cost[slacks.columns] / slacks.entries
        least = np.where(np.isinf(bound), 0.0, np.inf)
        is_needed = (prices < least[slacks.rows]) | np.isinf(least[slacks.rows])
        np.minimum.at(least, slacks.rows, prices)
        best = np.flatnonzero(is_needed & (prices == least[slacks.rows]))
        chosen = np.full(len(least), -1)
        chosen[slacks.rows[best]] = best
        return least, slacks.at(chosen[chosen >= 0])


class Levels:
    """The real variables that can meet all their hard rows at once, as t does in t >= |r|.

    A row is hard on a side where no variable of its own makes up for a miss. A level has a cost,
    and may rise without end against it. `terms` are the real variables' columns.
    """

    def __init__(
        self, terms: sparse.csc_array, cost: Floats, bounds: tuple[Floats, Floats], losses: Losses
    ) -> None:
        self._losses = losses
        self._found: list[tuple[int, float, sparse.csc_array]] = []
        has_floor, has_ceiling = np.isinf(losses.highest), np.isinf(losses.lowest)
        self._is_hard = has_floor | has_ceiling
        if np.count_nonzero(self._is_hard) <= len(cost):
            return
        columns = np.flatnonzero((cost != 0) & np.isinf(np.where(cost > 0, bounds[1], bounds[0])))
        own, signs = terms[:, columns], np.sign(cost[columns])
        relief = signs * (own.T @ (has_floor.astype(np.float64) - has_ceiling))
        fits = (relief > 0) & (relief == magnitudes(own).T @ self._is_hard.astype(np.float64))
        found = np.flatnonzero(fits)
        for place in found[np.argsort(-np.diff(own.indptr)[found])[:MOST_LEVELS]]:
            self._found.append((columns[place], signs[place], own[:, [place]]))

    def covered(self) -> Mask:
        """Whether each row has a level in it."""
        has_level = np.zeros(len(self._is_hard), bool)
        for _, _, column in self._found:
            has_level[column.indices] = True
        return has_level

    def lift(self, real: Floats, terms: Floats) -> None:
        """Moves each level in `real` until its hard rows hold, and keeps their `terms` in step."""
        for place, sign, column in self._found:
            rows, rates = column.indices, sign * column.data
            needed = np.where(rates > 0, self._losses.least[rows], self._losses.most[rows])
            step = ((needed - terms[rows]) / rates).max(initial=0.0, where=self._is_hard[rows])
            real[place] += sign * step
            terms[rows] += rates * step
