"""Rough duals and a rough point, from which `ct` chooses its first working set.

Idea: the duals of a small working set swing widely, so many phases pass before they ask for the
right columns. A first-order method moves its duals smoothly, and a step costs only two products
with the matrix. Here it is the primal-dual hybrid gradient method, with diagonal step sizes,
reflection and Halpern's averaging. Each round restarts it on a *core*: the columns in use, and
those of least reduced cost.

Invariant: the point is within its bounds, but need not meet the rows. It only guides the choice of
columns and of a basis, so a poor estimate costs time and never the answer.

Cost: O(nonzeros) a round to price, and O(the core's nonzeros) a step.
"""

import math
from typing import NamedTuple

import numpy as np

from ...engine import Limits
from ...model.arrays import Floats, Integers, Mask, dot, largest, positions_of_least
from ..form.equality import Form
from ..form.scaling import typical_size
from ..highs.model import LARGEST_COST

STEPS = 40
"""Steps in a round. More follow the core further, before the other columns have their say."""
ROWS_A_ROUND, FEWEST_ROUNDS, MOST_ROUNDS = 25, 4, 40
"""Simplex slows down faster than a step does as the rows grow, so more rows earn more rounds. An
LP that earns under the fewest gets no estimate."""
CORE_A_ROW = 4
"""Unused columns in the core. More make the steps costlier and shorter, and the duals steadier."""
LARGEST_DUAL = 3.0
"""The first bound on the duals, as a multiple of a high cost. It keeps them from running away while
the core is infeasible. In the later half of the rounds it doubles whenever it holds one back."""
MOST_REBALANCING = 2.0
"""The factor by which a round may change the balance. More adapts sooner, and overshoots."""


class Estimate(NamedTuple):
    """A point within the bounds and duals, both roughly optimal."""

    z: Floats
    duals: Floats


def rounds_for(form: Form) -> int:
    """The rounds that an LP of this shape repays, which may be none."""
    rounds = min(form.rows // ROWS_A_ROUND, MOST_ROUNDS)
    return rounds if rounds >= FEWEST_ROUNDS else 0


def estimate(form: Form, z: Floats, limits: Limits) -> Estimate:
    """Run the rounds, from `z` and from duals of zero."""
    guess, balance = Estimate(z, np.zeros(form.rows)), 1.0
    largest_dual = LARGEST_DUAL * typical_size(form.cost, 0.99)
    nothing, core = np.zeros(form.size, dtype=bool), None
    rounds = rounds_for(form)
    for done in range(rounds):
        if 2 * done >= rounds and largest(guess.duals) == largest_dual:
            largest_dual *= 2
        if core is None or len(core.columns) < form.size:
            core = _Core(form, guess.z, promising(form, guess, nothing, CORE_A_ROW * form.rows))
        after = core.improved(guess, balance, largest_dual, limits)
        guess, balance = after, core.rebalanced(balance, guess, after)
    return guess


def promising(form: Form, guess: Estimate, taken: Mask, count: int) -> Integers:
    """The `taken` variables, the slacks, those between their bounds, and the `count` others that
    would lose least, for their length, by leaving their bound."""
    at_lower, at_upper = guess.z == form.lower, guess.z == form.upper
    losses = form.reduced_costs(guess.duals) / np.maximum(np.diff(form.matrix.indptr), 1)
    np.negative(losses, out=losses, where=at_upper)
    chosen = taken | ~(at_lower | at_upper)
    chosen[form.variables :] = True
    losses[chosen | (at_lower & at_upper)] = np.inf
    chosen[positions_of_least(losses, count)] = True
    return np.flatnonzero(chosen)


class _Core:
    """The LP on `columns`, with the other variables held as in `z`."""

    def __init__(self, form: Form, z: Floats, columns: Integers) -> None:
        self.columns, self._form = columns, form
        matrix = form.matrix[:, columns]
        self._by_rows, self._transposed = matrix.tocsr(), matrix.T
        self._rhs = form.rhs - form.row_sums(z)[0] + matrix @ z[columns]
        sizes = abs(matrix)
        column_sums, row_sums = sizes.T @ np.ones(form.rows), sizes @ np.ones(len(columns))
        self._column_sums = np.where(column_sums > 0, column_sums, 1.0)
        self._row_sums = np.where(row_sums > 0, row_sums, 1.0)

    def improved(
        self, guess: Estimate, balance: float, largest_dual: float, limits: Limits
    ) -> Estimate:
        """One round. `balance` lengthens the dual steps, and shortens the primal ones as much."""
        form, columns = self._form, self.columns
        cost = np.clip(form.cost[columns], -LARGEST_COST, LARGEST_COST)
        lower, upper = form.lower[columns], form.upper[columns]
        primal_step, dual_step = 1 / (balance * self._column_sums), balance / self._row_sums
        x = first_x = guess.z[columns]
        y = first_y = guess.duals
        for step in range(STEPS):
            limits.check()
            new_x = x - primal_step * (cost - self._transposed @ y)
            new_x = np.minimum(np.maximum(new_x, lower), upper)
            reflected_x = 2 * new_x - x
            dual_move = dual_step * (self._rhs - self._by_rows @ reflected_x)
            new_y = np.minimum(np.maximum(y + dual_move, -largest_dual), largest_dual)
            share = (step + 1) / (step + 2)
            x = first_x + share * (reflected_x - first_x)
            y = first_y + share * (2 * new_y - y - first_y)
        z = guess.z.copy()
        z[columns] = new_x
        return Estimate(z, new_y)

    def rebalanced(self, balance: float, before: Estimate, after: Estimate) -> float:
        """`balance`, taken part of the way to the ratio of the dual move to the primal one."""
        primal = dot(self._column_sums, (after.z - before.z)[self.columns] ** 2)
        dual = dot(self._row_sums, (after.duals - before.duals) ** 2)
        if not (primal and dual):
            return balance
        factor = math.sqrt(math.sqrt(dual) / math.sqrt(primal) / balance)
        return balance * min(max(factor, 1 / MOST_REBALANCING), MOST_REBALANCING)
