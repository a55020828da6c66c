"""Cancel-and-Tighten for LPs, in a variant of our own that is close to sifting.

Idea: a variable is *admissible* if its reduced cost says that it gains by moving. A phase has two
parts. *Cancel*: optimise the residual problem restricted to a working set, of the free variables
and the best admissible ones. *Tighten*: take that problem's duals with the default backend,
`master`, or those of the pricing LP with `simplex` and `ipm`.

Invariant: the point is feasible. A phase either lowers the objective, to the optimum of a face that
cannot come round again, or keeps it and adds to the working set. Variables leave only after the
first kind, or the one time that `guide` replaces the set, so the method terminates.

Cost: a phase takes O(nonzeros) to price, and one LP on the working set: from a warm basis, or cold
where presolve makes that cheaper. The set may grow to hold every column.

Source: the last paragraph of Section 4 in Gauthier and Desrosiers (2021) suggests the method. On
networks, Goldberg and Tarjan (1987) cancel admissible cycles one by one and then tighten μ by a
known factor. Here HiGHS cancels all the cycles of the set at once, admissible or not, and μ need
not tighten, so their bound is not proved for this variant.
"""

import numpy as np

from ...engine import CycleCanceling, Move, Request, Stop, Verdict
from ...model import LinearProgram, Report, Status
from ...model.arrays import Floats, Integers, Mask, largest
from ..form.residual import LinearResidual
from ..form.start import guided_start
from ..highs.model import Outcome
from ..methods.finishing import WithFinish
from ..pricing.working_set import WorkingSetPricing
from .admissible import QUOTA_A_ROW, best_admissible, quota
from .estimate import Estimate, promising
from .guide import Guide
from .restricted import Restricted, least

FILL = 0.75
"""The share of the variables left outside that join before a cold solve, up to one a row."""
CROWDED = 3
"""Variables leave once the set holds this many quotas beside a basis. Fewer keeps the LP small,
but drops variables that may have to come back."""
COST_FACTORS = (1e3, 1e6)
"""Magnified costs make HiGHS's dual tolerance that much tighter. They are tried in turn when the
checker rejects a proof; see `solving.recovery`."""


def build(problem: LinearProgram, request: Request) -> WithFinish:
    residual, sifted, guide = guided_start(problem, request)
    return WithFinish(CancelAndTighten(residual, sifted, guide), residual)


class CancelAndTighten:
    """The strategy: each `advance` is one phase. `sifted` is a working set left by the start."""

    def __init__(self, residual: LinearResidual, sifted: Restricted | None, guide: Guide) -> None:
        request = residual.request
        self._residual, self._request = residual, request
        self._guide = guide
        self._tolerances = request.tolerances
        self._form = form = self._residual.form
        self._restricted = sifted or Restricted(form, request)
        self._duals = sifted.duals() if sifted and len(sifted.members) else np.zeros(form.rows)
        if request.start_duals is not None:
            self._duals = form.own_duals(request.start_duals)
        self._is_solved = False
        """Whether the duals are the restricted problem's, at the current point."""
        self._has_gained = False
        self._exact: CycleCanceling | None = None
        self._factors = list(COST_FACTORS)
        self._quota, self._phase = quota(form), 0

    def advance(self) -> Move | Verdict:
        residual, form, restricted = self._residual, self._form, self._restricted
        needed, mu = residual.free(), None
        if self._request.backend != "master":
            pricing = self._cycles().pricing
            if (cycle := pricing.price()) is None:
                return Verdict(Status.OPTIMAL, *self._cycles().snapshot())
            needed[residual.signed(cycle)[0]] = True
            mu = cycle.mu
            self._is_solved = False
            self._duals = self._duals if pricing.duals is None else pricing.duals
        reduced = form.reduced_costs(self._duals)
        arguments = residual.weights, restricted.is_member, self._room(needed), self._tolerances
        smoothed = self._guide.smoothed(reduced)
        entering, score = best_admissible(
            form, residual.z, reduced, self._duals, *arguments, smoothed
        )
        if not len(entering) and (
            self._is_solved or (mu is None and not self._anything_gains(reduced))
        ):
            return Verdict(Status.OPTIMAL, *self.snapshot())
        self._request.limits.permit_step()
        self._renew_working_set(needed, entering, reduced, smoothed)
        return self._cancel(entering, score * form.cost_scale if mu is None else mu)

    def repair(self, report: Report) -> bool:
        if self._request.backend != "master":
            return self._cycles().repair(report)
        if not (report.feasible and self._factors):
            return False
        self._restricted.weigh(self._factors.pop(0))
        self._is_solved = False
        return True

    def objective(self) -> float:
        return self._residual.objective()

    def snapshot(self) -> tuple[Floats, Floats | None]:
        return self._residual.point(), self._residual.user_duals(self._duals)

    def _renew_working_set(
        self, needed: Mask, entering: Integers, reduced: Floats, smoothed: Floats
    ) -> None:
        """Drop the dearest members of a crowded set, then add the needed and the entering."""
        restricted, form = self._restricted, self._form
        members = restricted.members
        if self._has_gained and len(members) > form.rows + CROWDED * self._quota:
            scores = np.where(needed[members], 0.0, np.abs(reduced[members]))
            leaving = scores > self._tolerances.inner * largest(scores)
            ranks = np.where(leaving, np.abs(smoothed[members]), 0.0)
            leaving[least(ranks, form.rows + self._quota)] = False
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
        """The first set, with the free variables as its basis. An earlier result's duals also
        give away the degenerate part of its basis."""
        form, is_basic = self._form, self._residual.free()
        if self._request.start_duals is not None:
            is_basic[self._tied(reduced, form.rows + self._quota)] = True
            is_basic[form.variables :] |= reduced[form.variables :] == 0
        else:
            needed[self._tied(reduced, self._room(needed) - len(entering))] = True
        needed[entering] = True
        if self._request.start_duals is None and self._restricted.expects_restart(self._quota):
            needed[self._nearly_admissible(needed)] = True
        self._restricted.enter(np.flatnonzero((needed | is_basic)[: form.variables]))
        self._restricted.start_from(self._residual.z, is_basic)

    def _nearly_admissible(self, needed: Mask) -> Integers:
        """The set, with the best of the variables that would stay outside. A cold solve costs
        little more for them, and they may spare another."""
        form, taken = self._form, needed | self._restricted.is_member
        if form.variables > QUOTA_A_ROW * form.rows:  # here the set may well stay small
            return np.flatnonzero(needed)
        outside = np.count_nonzero((~taken & (form.lower < form.upper))[: form.variables])
        guess = Estimate(self._residual.z, self._duals)
        return promising(form, guess, taken, min(int(outside * FILL), form.rows))

    def _room(self, needed: Mask) -> int:
        """How many variables may join. The first set leaves out half of those at a bound."""
        at_a_bound = self._form.variables - int(needed[: self._form.variables].sum())
        return self._quota if self._phase else min(self._quota, (at_a_bound + 1) // 2)

    def _tied(self, reduced: Floats, count: int) -> Integers:
        """Some variables at a bound with no reduced cost. The least change of the duals would
        make half of them admissible, and cost a phase."""
        form, z = self._form, self._residual.z
        tied = np.flatnonzero(np.abs(reduced[: form.variables]) <= self._tolerances.zero)
        at_one_bound = (z[tied] == form.lower[tied]) != (z[tied] == form.upper[tied])
        return tied[at_one_bound & ~self._restricted.is_member[tied]][:count]

    def _cancel(self, entering: Integers, mu: float) -> Move | Verdict:
        """Move to the optimum of the restricted problem, and take its duals."""
        residual, form, restricted = self._residual, self._form, self._restricted
        before = residual.z
        if self._request.backend == "master":
            outcome = self._guide.optimise(restricted, before)
        else:  # the set must keep the pricing LP's cycle
            outcome = restricted.optimise(before)
        if outcome is Outcome.UNBOUNDED and (ray := restricted.ray()) is not None:
            self._factors = []
            return Verdict(Status.UNBOUNDED, residual.point(), ray=residual.user_ray(ray))
        if outcome is not Outcome.OPTIMAL:
            raise Stop(Status.NUMERICAL, "HiGHS could not solve the restricted problem")
        z = restricted.point(before)
        self._duals = restricted.duals()
        self._is_solved = True
        moved = np.flatnonzero(z != before)
        self._has_gained = residual.gains(moved, (z - before)[moved], self._tolerances.rounding)
        if self._has_gained:
            residual.move_to(z)
            step, size = 1.0, len(moved)
        elif self._request.backend == "master":
            step, size = 0.0, 0
        else:
            return self._cancel_one_cycle()
        if 2 * np.count_nonzero(z[entering] != before[entering]) > self._quota:
            self._quota *= 2
        change = residual.z - before
        self._phase += 1
        return Move(
            mu,
            step,
            size,
            self._phase - 1,
            direction=lambda: form.point(change),
            extras={"working_set": len(restricted.members)},
            points=(form.point(before), residual.point()),
        )

    def _cancel_one_cycle(self) -> Move | Verdict:
        outcome = self._cycles().advance()
        if isinstance(outcome, Move):
            outcome.phase, self._phase = self._phase, self._phase + 1
        return outcome

    def _cycles(self) -> CycleCanceling:
        """Minimum mean cycle-canceling on the same point, for the backends that price by LP."""
        if self._exact is None:
            pricing = WorkingSetPricing(self._residual, self._request.backend, partial=False)
            self._exact = CycleCanceling(self._residual, pricing, self._request)
            pricing.duals = self._duals
        return self._exact

    def _anything_gains(self, reduced: Floats) -> bool:
        """Whether a member or a slack is admissible, as it may be before the set is optimised."""
        noise = self._tolerances.rounding * (
            self._form.cost_terms(self._duals) + largest(self._duals)
        )
        gaining = np.concatenate([reduced < -noise, reduced > noise])
        return bool((gaining & self._residual.has_room()).any())
