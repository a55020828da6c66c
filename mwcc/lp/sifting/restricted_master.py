"""The residual problem restricted to a working set of variables, on one HiGHS model.

Variables outside the set stay where they are, and every slack is free to move. Optimising it
cancels all the cycles of the set at once. While no feasible point is known, *artificial* columns at
a penalty make up for the rows.
"""

from typing import Any

import numpy as np
from scipy import sparse

from ...engine import Context
from ...model.arrays import Array, Floats, Integers, Mask
from ...model.basis import AT_LOWER, AT_UPPER, BASIC, Basis
from ..form.equality import Form, side_by_side
from ..form.projection import snapped
from ..form.rounding_errors import clean_point
from ..highs.model import (
    LARGEST_COST,
    LEAST_PATIENCE,
    TIGHTEST_TOLERANCE,
    WIDE,
    Model,
    Outcome,
    patience,
)
from ..highs.refinement import refined_duals, refined_values

FAIRLY_WIDE, MANY_ROWS = 5, 100
"""With many rows, this many columns a row already make an LP wide. With fewer rows, the calls to
HiGHS cost more than its pivots. With thousands, presolve is worth more than a small set."""
FEW_ENTRANTS = 0.02
"""Up to this many new columns a row, warm simplex beats interior point on any problem."""
MANY_ENTRANTS, FEWEST_WARM = 0.05, 1000
"""A warm run cannot use presolve. On an LP that presolve suits, a cold run is the cheaper beyond
this many new columns a row, and this many in all."""
WARM_PIVOT_COST = 3
"""On such an LP a warm pivot costs about this many cold ones, which says when to start anew."""


def is_wide(form: Form) -> bool:
    """Whether the LP has so many columns a row that most should stay out of HiGHS."""
    return is_wide_shape(form.rows, form.variables)


def is_wide_shape(rows: int, columns: int) -> bool:
    return columns > rows * (FAIRLY_WIDE if MANY_ROWS <= rows <= LEAST_PATIENCE else WIDE)


def row_ranges(form: Form) -> tuple[Floats, Floats]:
    """The bounds on the variables' share of each row."""
    lower, upper = form.rhs.copy(), form.rhs.copy()
    lower[form.slack_rows], upper[form.slack_rows] = (
        form.lower[form.variables :],
        form.upper[form.variables :],
    )
    return lower, upper


class RestrictedMaster:
    """The restricted problem in HiGHS: the artificial columns, then the set's `members`."""

    def __init__(self, form: Form, context: Context, shortfall: Floats | None = None) -> None:
        """An empty working set. Each row with a `shortfall` gets an artificial column."""
        self._form, self._context = form, context
        rows = np.zeros(0, np.int64) if shortfall is None else np.flatnonzero(shortfall)
        signs = np.zeros(0) if shortfall is None else np.sign(shortfall[rows])
        self._artificials = count = len(rows)
        self._matrix = sparse.csc_array((signs, rows, np.arange(count + 1)), (form.rows, count))
        self._ranges = row_ranges(form)
        bounds = np.zeros(count), np.full(count, np.inf)
        self._model = Model(
            context, self._matrix, np.zeros(count), bounds, self._ranges, rescale=False
        )
        self.members = np.zeros(0, np.int64)
        self.is_member = np.zeros(form.size, dtype=bool)
        self._cost_factor, self._penalty = 1.0, 0.0
        self._outside = np.zeros(form.rows)
        self.entrants = 0
        """The columns that have joined since the last solve."""
        self._all_boxed = True
        self.prefers_dual = False
        """Whether most columns are known to end at one bound or the other."""
        self._is_cold, self.prefers_ipm = True, False
        self.prefers_presolve = False
        """Whether a cold solve has been seen to take few iterations, thanks to presolve."""
        self._warm_allowance, self._restarted = FEWEST_WARM, False
        self.iterations = 0
        """Those of HiGHS, over all solves."""

    def enter(self, columns: Integers) -> None:
        """Add `columns` to the working set."""
        form = self._form
        matrix, bounds = form.matrix[:, columns], (form.lower[columns], form.upper[columns])
        self._model.add_columns(matrix, self._weighed(columns), bounds)
        self._matrix = side_by_side(self._matrix, matrix)
        self.members = np.append(self.members, columns)
        self.is_member[columns] = True
        self._context.note_largest("working_set", len(self.members))
        self.entrants += len(columns)
        self._all_boxed &= bool(np.isfinite(bounds[1] - bounds[0]).all())

    def leave(self, leaving: Mask) -> None:
        """Drop the marked members, which must be at a bound."""
        self._model.delete_columns(self._artificials + np.flatnonzero(leaving))
        self._matrix = self._matrix[:, np.append(np.ones(self._artificials, bool), ~leaving)]
        self.is_member[self.members[leaving]] = False
        self.members = self.members[~leaving]

    def weigh(self, cost_factor: float, penalty: float = 0.0) -> None:
        """Minimise this multiple of the cost, plus the penalty on the artificial columns."""
        if (cost_factor, penalty) != (self._cost_factor, self._penalty):
            self._cost_factor, self._penalty = cost_factor, penalty
            self._model.set_costs(self._costs())
            self._all_boxed = False

    def close_artificials(self) -> None:
        zeros = np.zeros(self._artificials)
        self._model.set_bounds(np.arange(self._artificials), zeros, zeros)

    def start_from(self, z: Floats, is_basic: Mask) -> None:
        """Begin the next solve at `z`, with a basis drawn from the marked variables and slacks."""
        form = self._form
        status = np.where(is_basic, BASIC, np.where(z == form.upper, AT_UPPER, AT_LOWER))
        rows = np.full(form.rows, AT_LOWER)
        rows[form.slack_rows] = status[form.variables :]
        artificials = np.full(self._artificials, AT_LOWER)
        self._model.suggest_basis(np.append(artificials, status[self.members]), rows)
        self._is_cold = self._all_boxed = False

    def optimise(self, z: Floats, iterations: int | None = None) -> Outcome:
        """Solve with the other variables as in `z`, by the algorithm that suits the change.
        With a number of `iterations`, simplex stops there, and the outcome is `UNFINISHED`."""
        form, model = self._form, self._model
        fixed = np.where(self.is_member, 0.0, z)
        fixed[form.variables :] = 0.0
        outside = form.product(fixed) if fixed.any() else np.zeros(form.rows)
        if (outside != self._outside).any():
            model.set_all_row_bounds(self._ranges[0] - outside, self._ranges[1] - outside)
            self._outside = outside
        outcome = Outcome.UNFINISHED
        if not (self.prefers_ipm and self.entrants > FEW_ENTRANTS * form.rows):
            allowed = form.rows // 2 if self.prefers_ipm else patience(form.rows, 3)
            outcome = self._simplex(z, iterations or allowed + self.entrants)
        if outcome is Outcome.UNFINISHED and iterations:
            return outcome
        if outcome is Outcome.UNFINISHED:
            self.prefers_ipm = True
            outcome = self._run("ipm", presolve=not is_wide(form))
        if outcome is not Outcome.OPTIMAL:
            outcome = model.solve("dual", accept=(Outcome.UNBOUNDED,))
        self.entrants, self._all_boxed, self._is_cold = 0, True, False
        return outcome

    def expects_restart(self, entrants: int) -> bool:
        """Whether the next solve is likely to be cold, as the last was or as so many enter."""
        return self.prefers_presolve and (self._restarted or self._are_many(entrants))

    def _are_many(self, entrants: int) -> bool:
        return entrants > max(MANY_ENTRANTS * self._form.rows, FEWEST_WARM)

    def _simplex(self, z: Floats, allowed: int) -> Outcome:
        """Warm while that promises to be cheaper than a cold solve, and then cold."""
        form, self._restarted = self._form, False
        if not (self._is_cold or self.prefers_presolve):
            # Where many variables go to their far bound, dual simplex flips them all at once.
            flips = self._all_boxed and (z == form.upper)[self.members].sum() > form.rows
            return self._run("dual" if flips or self.prefers_dual else "primal", iterations=allowed)
        if not (self._is_cold or self._are_many(self.entrants)):
            outcome = self._run("dual", iterations=self._warm_allowance)
            if outcome in (Outcome.OPTIMAL, Outcome.UNBOUNDED):
                return outcome
            # A cold solve ends at other duals, which admit other columns, so it must stay rare.
            self._warm_allowance = min(2 * self._warm_allowance, allowed)
        self._model.forget_basis()
        self._restarted = True
        outcome = self._run("dual", presolve=not is_wide(form), iterations=allowed)
        self._warm_allowance = max(self._warm_allowance, self._model.iterations // WARM_PIVOT_COST)
        return outcome

    def _run(self, algorithm: str, **options: Any) -> Outcome:
        outcome = self._model.run(algorithm, **options)
        self.iterations += self._model.iterations
        return outcome

    def point(self, z: Floats) -> Floats:
        """`z` with the members and slacks at the optimum, refined."""
        tolerances, point = self._context.tolerances, self._refined(z)
        if self.prefers_presolve and not clean_point(self._form, point, tolerances)[1]:
            # A few more pivots from this basis cost far less than a projection, which has none.
            self._model.set_tolerance(TIGHTEST_TOLERANCE)
            outcome = self._run("dual", iterations=self._warm_allowance)
            self._model.set_tolerance(tolerances.inner)
            if outcome is Outcome.OPTIMAL:
                return self._refined(z)
            self._model.solve("dual")  # for the duals
        return point

    def _refined(self, z: Floats) -> Floats:
        form, (lower, upper) = self._form, self._ranges
        values, held = refined_values(
            self._model, self._matrix, lower - self._outside, upper - self._outside
        )
        bound = np.where(held == lower - self._outside, lower, upper)
        activity = np.where(np.isnan(held), self._matrix @ values + self._outside, bound)
        columns = np.append(self.members, np.arange(form.variables, form.size))
        values = np.append(values[self._artificials :], activity[form.slack_rows])
        noise = self._context.tolerances.rounding * np.abs(values)
        z = z.copy()
        z[columns] = snapped(values, form.lower[columns], form.upper[columns], noise)
        return z

    def basis(self, z: Floats) -> Basis | None:
        """That of the whole LP at `z`, after a solve. An artificial column stands for its row."""
        if not self._model.has_basis or (basic := self._model.basis()) is None:
            return None
        form, artificial_rows = self._form, self._matrix.indices[: self._artificials]
        owners = np.append(form.variables + artificial_rows, self.members)
        rows = form.variables - 1 - basic[basic < 0]
        return form.basis(z, np.append(owners[basic[basic >= 0]], rows))

    def shortfall(self) -> Floats:
        """The artificial values at the optimum."""
        return self._model.values(self._artificials)

    def duals(self, *, refined: bool = True) -> Floats:
        model = self._model
        duals = refined_duals(model, self._matrix, self._costs()) if refined else model.duals()
        return duals / (self._cost_factor or 1.0)

    def ray(self) -> Array | None:
        """The change of z along which the restricted problem is unbounded."""
        ray = self._model.primal_ray()
        if ray is None:
            return None
        direction = np.zeros(self._form.size)
        direction[self.members] = ray[self._artificials :]
        direction[self._form.variables :] = (self._matrix @ ray)[self._form.slack_rows]
        return direction

    def _costs(self) -> Floats:
        penalties = np.full(self._artificials, self._penalty)
        return np.append(penalties, self._weighed(self.members))

    def _weighed(self, columns: Integers) -> Floats:
        return self._cost_factor * np.clip(self._form.cost[columns], -LARGEST_COST, LARGEST_COST)
