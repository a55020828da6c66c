"""Lets a first-order estimate steer the working set, once simplex alone proves slow.

The estimate is made at most once. It then replaces the working set and its basis, and from there on
smooths the duals that rank the admissible variables. Which variables *are* admissible is still
for the restricted problem's own duals to say, so the proof of optimality owes it nothing.
"""

import numpy as np

from ...engine import Context, Solution
from ...model.arrays import Floats, Integers, Mask, positions_of_least
from ...model.basis import AT_UPPER, BASIC
from ..form.equality import Form
from ..highs.model import Outcome
from .admissible import quota
from .estimate import Estimate, estimate, promising, rounds_for
from .restricted_master import RestrictedMaster
from .sample import Fixing

DUE_A_ROW, EARLIEST = 2, 1200
"""Simplex iterations a row, and in all, after which the estimate is made. An LP that needs fewer
is solved before it would pay."""
START_DUE_A_ROW = 4
"""The feasible start waits longer, so that a point which is easy to find is not held up."""
FADING = 0.8
"""What each phase keeps of the estimate's share in the smoothed duals. More trusts it for longer,
even where it is wrong."""


class Crash:
    """The estimate of one solve, and when to make it. An earlier result's duals need none."""

    def __init__(self, form: Form, start: Solution, context: Context) -> None:
        self._form, self._context = form, context
        self.earlier_duals, self.earlier_basis = start.duals, start.basis
        self.has_earlier_basis = start.duals is not None and form.statuses(start.basis) is not None
        self._fixing: Fixing | None = None
        self._is_wanted = start.duals is None and rounds_for(form) > 0
        self._reduced: Floats | None = None
        self._share = 1.0

    def nearly_basic(self, count: int) -> Integers:
        """The variables whose reduced cost under the earlier duals is nearest zero."""
        return self._nearest_zero(self._earlier_reduced(), count)

    def fixing_by_basis(self, z: Floats) -> Fixing:
        """What the earlier basis leaves out stays at its bound, wherever that is now."""
        form = self._form
        statuses = form.statuses(self.earlier_basis)
        assert statuses is not None
        is_basic = statuses == BASIC
        bounds = np.where(statuses == AT_UPPER, form.upper, form.lower)
        z = np.where(is_basic | np.isinf(bounds), z, bounds)
        is_free = is_basic | ((form.lower < z) & (z < form.upper))
        reduced = self._earlier_reduced()
        is_free[self._nearest_zero(reduced, form.rows + 2 * quota(form))] = True
        free = np.flatnonzero(is_free[: form.variables])
        return Fixing(z, reduced, free, is_basic)

    def _nearest_zero(self, reduced: Floats, count: int) -> Integers:
        return positions_of_least(np.abs(reduced[: self._form.variables]), count)

    def _earlier_reduced(self) -> Floats:
        assert self.earlier_duals is not None
        return self._form.reduced_costs(self._form.own_duals(self.earlier_duals))

    def follow(self, fixing: Fixing) -> None:
        """Take what samples or an earlier basis say for the estimate."""
        self._is_wanted, self._reduced, self._fixing = False, fixing.scores, fixing

    def seed(self, restricted: RestrictedMaster) -> bool:
        """Give `restricted` the working set that is being followed, if there is one."""
        if self._fixing is None:
            return False
        restricted.enter(self._fixing.free)
        restricted.prefers_dual = True
        if self._fixing.is_basic is not None:
            restricted.start_from(self._fixing.z, self._fixing.is_basic)
        return True

    def quota(self, restricted: RestrictedMaster) -> int:
        """How many variables may join at once. After a sample, most only change sides."""
        flips = 0 if self._fixing is None else len(restricted.members) // 2
        return max(quota(self._form), flips)

    def optimise(
        self, restricted: RestrictedMaster, z: Floats, *, is_start: bool = False
    ) -> Outcome:
        """Solve the restricted problem at `z`, on the estimate's working set if simplex is slow."""
        if self._would_help(restricted, z):
            due_a_row = START_DUE_A_ROW if is_start else DUE_A_ROW
            allowed = max(due_a_row * self._form.rows, EARLIEST) - restricted.iterations
            if allowed > 0 and not restricted.prefers_ipm:
                outcome = restricted.optimise(z, iterations=allowed)
                if outcome is not Outcome.UNFINISHED:
                    return outcome
            self._steer(restricted, z)
        return restricted.optimise(z)

    def _would_help(self, restricted: RestrictedMaster, z: Floats) -> bool:
        """Not where presolve does the work, nor near the end, when few variables enter. Nor can
        a small core follow an LP that takes many variables from zero to their upper bound."""
        form = self._form
        if not self._is_wanted or restricted.prefers_presolve:
            return False
        raised = int(np.count_nonzero((z == form.upper) & (form.lower == 0) & (z > 0)))
        return 4 * restricted.entrants >= form.rows and raised <= 2 * form.rows

    def _steer(self, restricted: RestrictedMaster, z: Floats) -> None:
        """Make the working set the free variables of `z`, and those that the estimate favours."""
        form = self._form
        guess = estimate(form, z, self._context.limits)
        self._is_wanted, self._reduced = False, form.reduced_costs(guess.duals)
        chosen = ((form.lower < z) & (z < form.upper)) | (guess.z != z)
        spare = min(form.rows, int(np.count_nonzero(~chosen[: form.variables])) // 2)
        chosen[promising(form, guess, chosen, spare)] = True
        restricted.leave(~chosen[restricted.members])
        restricted.enter(np.flatnonzero((chosen & ~restricted.is_member)[: form.variables]))
        restricted.start_from(guess.z, _likely_basis(form, guess))

    def retire(self) -> None:
        """Do without an estimate from here on, as when the LP gains columns."""
        self._is_wanted, self._reduced = False, None

    def smoothed(self, reduced: Floats) -> Floats:
        """The reduced costs at duals between those of `reduced` and the estimate's. Asked
        once a phase, since each call moves them towards the former."""
        if self._reduced is None:
            return reduced
        if self._fixing is None:  # a sample's are better than those of an infeasible set
            self._share *= FADING
        return self._share * self._reduced + (1 - self._share) * reduced


def _likely_basis(form: Form, guess: Estimate) -> Mask:
    """Up to one variable a row: those that the estimate puts furthest from their bounds."""
    room = np.minimum(guess.z - form.lower, form.upper - guess.z)
    is_basic = np.zeros(form.size, dtype=bool)
    is_basic[positions_of_least(-room, form.rows)] = True
    return is_basic & (room > 0)
