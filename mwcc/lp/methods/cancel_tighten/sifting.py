"""Cancel-and-Tighten for LPs, in a variant of our own that is close to sifting.

Idea: a variable is *admissible* if its reduced cost says that it gains by moving. A phase has two
parts. *Cancel*: optimise the residual problem restricted to a working set, of the free variables
and the best admissible ones. *Tighten*: take that problem's duals. This is the backend `master`;
those in `priced` take the duals of the pricing LP instead.

Invariant: the point is feasible. A phase either lowers the objective, to the optimum of a face that
cannot come round again, or keeps it and adds to the working set. Variables leave only after the
first kind, or the one time that `crash` replaces the set, so the method terminates.

Cost: a phase takes O(nonzeros) to price, and one LP on the working set: from a warm basis, or cold
where presolve makes that cheaper. The set may grow to hold every column.

Source: the last paragraph of Section 4 in Gauthier and Desrosiers (2021) suggests the method. On
networks, Goldberg and Tarjan (1987) cancel admissible cycles one by one and then tighten μ by a
known factor. Here HiGHS cancels all the cycles of the set at once, admissible or not, and μ need
not tighten, so their bound is not proved for this variant.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....engine import Move, Solution, Stop
from ....model import Report, Status
from ....model.arrays import Floats, Integers, Mask, largest, positions_of_least
from ....model.basis import BASIC
from ...form.residual import LinearResidual
from ...form.widening import Widening
from ...highs.model import Outcome
from ...sifting.admissible import QUOTA_A_ROW, best_admissible, quota
from ...sifting.crash import Crash
from ...sifting.estimate import Estimate, promising
from ...sifting.restricted_master import RestrictedMaster

FILL = 0.75
"""The share of the variables left outside that join before a cold solve, up to one a row."""
CROWDED = 3
"""Variables leave once the set holds this many quotas beside a basis. Fewer keeps the LP small,
but drops variables that may have to come back."""
COST_FACTORS = (1e3, 1e6)
"""Magnified costs make HiGHS's dual tolerance that much tighter. They are tried in turn when the
checker rejects a proof."""


class Admissible(NamedTuple):
    """What the current duals say of the variables outside the working set."""

    entering: Integers
    """The best admissible ones."""
    score: float
    """The least weighted reduced cost among them."""
    reduced: Floats
    smoothed: Floats


class CancelAndTighten:
    """The strategy: each `advance` is one phase. `sifted` is a working set left by the start."""

    def __init__(
        self, residual: LinearResidual, sifted: RestrictedMaster | None, crash: Crash
    ) -> None:
        context = residual.context
        self.residual, self._context = residual, context
        self._crash = crash
        self._tolerances = context.tolerances
        self._form = form = self.residual.form
        self._restricted = sifted or RestrictedMaster(form, context)
        self._duals = sifted.duals() if sifted and len(sifted.members) else np.zeros(form.rows)
        if crash.earlier_duals is not None and not (sifted and len(sifted.members)):
            self._duals = form.own_duals(crash.earlier_duals)
        self._is_solved = False
        """Whether the duals are the restricted problem's, at the current point."""
        self._has_gained = False
        self._factors = list(COST_FACTORS)
        self._quota, self._phase = crash.quota(self._restricted), 0

    def advance(self) -> Move | Solution:
        needed = self.residual.free()
        admissible = self._admissible(needed)
        if self._is_proved(admissible):
            return self._verdict()
        self._context.limits.permit_step()
        self._renew_working_set(needed, admissible)
        duals, mu = self._duals, admissible.score * self._form.cost_scale
        z = self._optimum(self._crash.optimise(self._restricted, self.residual.z))
        if isinstance(z, Solution):
            return z
        return self._cancel(z, admissible.entering, mu, duals)

    def repair(self, report: Report) -> bool:
        if not (report.feasible and self._factors):
            return False
        self._restricted.weigh(self._factors.pop(0))
        self._is_solved = False
        return True

    def objective(self) -> float:
        return self.residual.objective()

    def snapshot(self) -> Solution:
        return Solution(x=self.residual.point(), duals=self.residual.user_duals(self._duals))

    def take_columns(self, added: Widening) -> None:
        """Follow the residual problem, which has been widened. The new variables begin outside
        the working set, so the restricted problem and its basis stay as they are."""
        self._restricted.is_member = added.padded(self._restricted.is_member)
        self._quota = max(self._quota, quota(self._form))
        self._crash.retire()

    def _verdict(self) -> Solution:
        basis = self._restricted.basis(self.residual.z) or self._crash.earlier_basis
        return replace(self.snapshot(), status=Status.OPTIMAL, basis=basis)

    def _admissible(self, needed: Mask) -> Admissible:
        residual, form, duals = self.residual, self._form, self._duals
        reduced = form.reduced_costs(duals)
        smoothed = self._crash.smoothed(reduced)
        arguments = residual.weights, self._restricted.is_member, self._room(needed)
        entering, score = best_admissible(
            form, residual.z, reduced, duals, *arguments, self._tolerances, smoothed
        )
        return Admissible(entering, score, reduced, smoothed)

    def _is_proved(self, admissible: Admissible) -> bool:
        """Whether the current duals leave no variable admissible, in the set or outside."""
        if len(admissible.entering):
            return False
        return self._is_solved or not self._anything_gains(admissible.reduced)

    def _renew_working_set(self, needed: Mask, admissible: Admissible) -> None:
        """Drop the costliest members of a crowded set, then add the needed and the entering."""
        entering, _, reduced, smoothed = admissible
        restricted, form = self._restricted, self._form
        members = restricted.members
        if self._has_gained and len(members) > form.rows + CROWDED * self._quota:
            scores = np.where(needed[members], 0.0, np.abs(reduced[members]))
            leaving = scores > self._tolerances.inner * largest(scores)
            ranks = np.where(leaving, np.abs(smoothed[members]), 0.0)
            leaving[positions_of_least(ranks, form.rows + self._quota)] = False
            restricted.leave(leaving)
        if not (self._phase or len(members)):
            self._seed_working_set(needed, entering, reduced)
            return
        tied = self._tied(reduced, self._room(needed) - len(entering))
        needed[entering] = needed[tied] = True
        if restricted.expects_restart(len(entering) + len(tied)):
            needed[self._nearly_admissible(needed)] = True
        restricted.enter(np.flatnonzero((needed & ~restricted.is_member)[: form.variables]))

    def _seed_working_set(self, needed: Mask, entering: Integers, reduced: Floats) -> None:
        """The first set, with the free variables as its basis. An earlier result's basis, or
        else its duals, add the degenerate part."""
        form, is_basic = self._form, self.residual.free()
        if self._crash.has_earlier_basis:
            is_basic |= form.statuses(self._crash.earlier_basis) == BASIC
            needed[self._crash.nearly_basic(self._quota)] = True
        elif self._crash.earlier_duals is not None:
            is_basic[self._tied(reduced, form.rows + self._quota)] = True
            is_basic[form.variables :] |= reduced[form.variables :] == 0
        else:
            needed[self._tied(reduced, self._room(needed) - len(entering))] = True
        needed[entering] = True
        if self._crash.earlier_duals is None and self._restricted.expects_restart(self._quota):
            needed[self._nearly_admissible(needed)] = True
        self._restricted.enter(np.flatnonzero((needed | is_basic)[: form.variables]))
        self._restricted.start_from(self.residual.z, is_basic)

    def _nearly_admissible(self, needed: Mask) -> Integers:
        """The set, with the best of the variables that would stay outside. A cold solve costs
        little more for them, and they may spare another."""
        form, taken = self._form, needed | self._restricted.is_member
        if form.variables > QUOTA_A_ROW * form.rows:  # here the set may well stay small
            return np.flatnonzero(needed)
        outside = np.count_nonzero((~taken & (form.lower < form.upper))[: form.variables])
        guess = Estimate(self.residual.z, self._duals)
        return promising(form, guess, taken, min(int(outside * FILL), form.rows))

    def _room(self, needed: Mask) -> int:
        """How many variables may join. The first set leaves out half of those at a bound."""
        at_a_bound = self._form.variables - int(needed[: self._form.variables].sum())
        return self._quota if self._phase else min(self._quota, (at_a_bound + 1) // 2)

    def _tied(self, reduced: Floats, count: int) -> Integers:
        """Some variables at a bound with no reduced cost. The least change of the duals would
        make half of them admissible, and cost a phase."""
        form, z = self._form, self.residual.z
        tied = np.flatnonzero(np.abs(reduced[: form.variables]) <= self._tolerances.zero)
        at_one_bound = (z[tied] == form.lower[tied]) != (z[tied] == form.upper[tied])
        return tied[at_one_bound & ~self._restricted.is_member[tied]][:count]

    def _optimum(self, outcome: Outcome) -> Floats | Solution:
        """The optimum of the restricted problem, whose solve ended in `outcome`. Takes its duals,
        and notes whether it gains on the current point."""
        residual, restricted = self.residual, self._restricted
        if outcome is Outcome.UNBOUNDED and (ray := restricted.ray()) is not None:
            self._factors = []
            return Solution(Status.UNBOUNDED, residual.point(), ray=residual.user_ray(ray))
        if outcome is not Outcome.OPTIMAL:
            raise Stop(Status.NUMERICAL, "HiGHS could not solve the restricted problem")
        z = restricted.point(residual.z)
        self._duals = restricted.duals()
        self._is_solved = True
        moved = np.flatnonzero(z != residual.z)
        self._has_gained = residual.gains(moved, (z - residual.z)[moved], self._tolerances.rounding)
        return z

    def _cancel(self, z: Floats, entering: Integers, mu: float, duals: Floats) -> Move:
        """End the phase, with a move to the restricted problem's optimum `z` if that gains.
        `mu` and `duals` are those of the pricing that began it."""
        residual, before = self.residual, self.residual.z
        if self._has_gained:
            residual.move_to(z)
            step, size = 1.0, int(np.count_nonzero(z != before))
        else:
            step, size = 0.0, 0
        if 2 * np.count_nonzero(z[entering] != before[entering]) > self._quota:
            self._quota *= 2
        change = residual.z - before
        self._phase += 1
        return Move(
            mu,
            step,
            size,
            self._phase - 1,
            direction=lambda: self._form.point(change),
            extras={"working_set": len(self._restricted.members)},
            points=(self._form.point(before), residual.point()),
            duals=lambda: self._form.user_duals(duals),
        )

    def _anything_gains(self, reduced: Floats) -> bool:
        """Whether a member or a slack is admissible, as it may be before the set is optimised."""
        noise = self._tolerances.rounding * (
            self._form.cost_terms(self._duals) + largest(self._duals)
        )
        gaining = np.concatenate([reduced < -noise, reduced > noise])
        return bool((gaining & self.residual.has_room()).any())
