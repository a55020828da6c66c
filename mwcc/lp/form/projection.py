"""Brings a point back onto the rows, or proves that no point lies on them.

Each round magnifies what is left of the error to size one and solves a feasibility LP for the
correction, so the accuracy is that of the arithmetic rather than of HiGHS's tolerances.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ...engine import Context, Stop
from ...model import Solution, Status, Tolerances, check_certificate
from ...model.arrays import Floats, Mask, largest
from ..highs.model import Model, Outcome, patience
from ..highs.refinement import refined_duals
from .equality import Form
from .rounding_errors import SAFETY, clean_farkas, clean_point

MOST_ROUNDS = 10
"""Each round costs up to three LPs. Fewer would give up on errors that span many orders."""
FAR = 1e12
"""Room beyond this many times the error is left out of a round; the next undoes any overshoot."""
LAST_BIT = 2.0**-54
LEAVING_A_BOUND = 1e3
"""The price of moving a variable off its bound, beside 1 for moving a free one."""


def project(form: Form, z: Floats, context: Context, *, exactly: bool = False) -> Floats:
    """A feasible point near `z`. Raises `Stop` with a Farkas ray if there is none.

    With `exactly`, a point that is already within tolerance is also corrected once.
    """
    tolerances = context.tolerances
    slack, widest = tolerances.rounding * SAFETY, tolerances.feasibility * SAFETY / 2
    if exactly and (closest := _to_the_last_bit(form, z, context)) is not None:
        z, exactly = closest, False
    for _ in range(MOST_ROUNDS):
        z, holds = clean_point(form, np.clip(z, form.lower, form.upper), tolerances)
        if holds and not exactly:
            return z
        exactly = False
        correction = _Correction(form, z, slack, context)
        if correction.unit == 0:
            return z
        context.statistics["projections"] += 1
        free = (form.lower < z) & (z < form.upper)
        moved = correction.nearest(free)
        if moved is None:
            moved = correction.nearest(np.ones(form.size, dtype=bool))
        if moved is None:
            moved, ray = correction.least_infeasible()
            # A narrow miss is a proof only once the rows have been given their full tolerance.
            raise_if_infeasible(form, ray, tolerances, clearly=slack < widest)
            slack = max(slack, widest)
        z = moved
    raise Stop(Status.NUMERICAL, "rounding error in the rows could not be removed")


def _to_the_last_bit(form: Form, z: Floats, context: Context) -> Floats | None:
    """`z` with its free variables corrected as far as floats allow, unless rows disagree there."""
    correction = _Correction(form, z, LAST_BIT, context)
    if correction.unit == 0:
        return None
    context.statistics["projections"] += 1
    return correction.nearest((form.lower < z) & (z < form.upper))


def raise_if_infeasible(form: Form, ray: Floats, tolerances: Tolerances, *, clearly: bool) -> None:
    """Raise `Stop` if the checker accepts `ray`, which is in the form's rows. With `clearly`, its
    margin must also exceed the feasibility tolerance."""
    ray = clean_farkas(form, ray, tolerances) * form.row_scale
    claim = Solution(Status.INFEASIBLE, ray=ray / (largest(ray) or 1.0) + 0.0)
    demands = [tolerances]
    if clearly:
        demands.append(replace(tolerances, rounding=tolerances.feasibility))
    if all(check_certificate(form.problem, claim, each) for each in demands):
        raise Stop(Status.INFEASIBLE, ray=claim.ray)


def raise_if_out_of_reach(form: Form, tolerances: Tolerances) -> None:
    """Raise `Stop` if one row cannot be met even alone, as after a typo. O(nonzeros)."""
    ends = np.stack([form.lower, form.upper])
    is_open = np.isinf(ends)
    lower, upper = np.where(is_open, 0.0, ends)
    falls, rises = is_open.astype(np.float64)
    middle = form.matrix @ (upper + lower) / 2 - form.rhs
    radius = form.magnitudes @ (upper - lower) / 2
    # With these, a row's terms that are unbounded above add up to (both + net) / 2.
    net, both = form.matrix @ (rises - falls), form.magnitudes @ (rises + falls)
    for sign in (1.0, -1.0):
        short = np.where(both + sign * net > 0, 0.0, -sign * middle - radius)
        if short.max(initial=0) > 0:
            ray = sign * np.eye(1, form.rows, int(short.argmax()))[0]
            raise_if_infeasible(form, ray, tolerances, clearly=True)


class _Correction:
    """The LPs over rises and falls from `z`, in units of its largest error. A row may end within
    `slack` of its terms, since dependent rows agree no better than that."""

    def __init__(self, form: Form, z: Floats, slack: float, context: Context) -> None:
        self.form, self.z, self.context = form, z, context
        error = form.rhs - form.matrix @ z
        allowed = slack * (form.magnitudes @ np.abs(z))
        self.unit = largest(error[np.abs(error) > allowed])
        if self.unit:
            self.row_bounds = -self._magnified(allowed - error), self._magnified(error + allowed)
            self.room = self._magnified(np.concatenate([form.upper - z, z - form.lower]))

    def nearest(self, movable: Mask) -> Floats | None:
        """The feasible point that moves the `movable` variables least. None if none is found."""
        chosen = np.flatnonzero(np.tile(movable, 2) & (self.room > 0))
        if not len(chosen):
            return None
        cost = np.where(np.roll(self.room, self.form.size)[chosen] > 0, 1.0, LEAVING_A_BOUND)
        bounds = np.zeros(len(chosen)), self.room[chosen]
        model = Model(self.context, self._columns(chosen), cost, bounds, self.row_bounds)
        outcome = model.run("dual", iterations=patience(self.form.rows, 1))
        if outcome is Outcome.UNFINISHED:
            outcome = model.run("ipm", presolve=True)
        if outcome is not Outcome.OPTIMAL:
            return None
        return self._moved(chosen, model.values())

    def least_infeasible(self) -> tuple[Floats, Floats]:
        """The point of least total error, and its duals: a Farkas ray if the error is not zero."""
        rows, chosen = self.form.rows, np.flatnonzero(self.room > 0)
        identity = sparse.eye_array(rows, format="csc")
        matrix = sparse.hstack([self._columns(chosen), identity, -identity], format="csc")
        cost = np.concatenate([np.zeros(len(chosen)), np.ones(2 * rows)])
        upper = np.concatenate([self.room[chosen], np.full(2 * rows, np.inf)])
        model = Model(self.context, matrix, cost, (np.zeros(len(cost)), upper), self.row_bounds)
        if model.solve("dual") is not Outcome.OPTIMAL:
            raise Stop(Status.NUMERICAL, "HiGHS could not solve the feasibility problem")
        return self._moved(chosen, model.values()[: len(chosen)]), refined_duals(
            model, matrix, cost
        )

    def _magnified(self, amounts: Floats) -> Floats:
        return np.where(
            amounts > FAR * self.unit, np.inf, np.minimum(amounts, FAR * self.unit) / self.unit
        )

    def _columns(self, chosen: np.ndarray) -> sparse.csc_array:
        size = self.form.size
        rising, falling = chosen[chosen < size], chosen[chosen >= size] - size
        matrix = self.form.matrix
        return sparse.hstack([matrix[:, rising], -matrix[:, falling]], format="csc")

    def _moved(self, chosen: np.ndarray, amounts: Floats) -> Floats:
        form, change = self.form, np.zeros(2 * self.form.size)
        change[chosen] = amounts * self.unit
        change = change[: form.size] - change[form.size :]
        return snapped(
            self.z + change, form.lower, form.upper, self.context.tolerances.zero * np.abs(change)
        )


def snapped(values: Floats, lower: Floats, upper: Floats, noise: Floats) -> Floats:
    """`values` within their bounds, with those within `noise` of a bound, or of zero, put on it."""
    values = np.where(np.abs(values) <= noise, 0.0, values)
    return np.where(
        values - lower <= noise, lower, np.where(upper - values <= noise, upper, values)
    )
