"""The feasible start of a wide LP, on a working set that `ct` goes on with.

Artificial columns make up for the rows at a penalty, and variables enter as the duals ask for them.
"""

import numpy as np

from ...engine import Context
from ...model.arrays import Floats, Integers, largest
from ..form.equality import Form
from ..form.projection import raise_if_infeasible
from ..form.scaling import COSTLY, typical_size
from ..highs.model import Model, Outcome
from ..sifting.admissible import best_admissible
from ..sifting.crash import Crash
from ..sifting.restricted_master import RestrictedMaster, row_ranges
from ..sifting.sample import Fixing, fixing_by_samples

PENALTIES = (3.0, 3e2, 3e4)
"""The prices of a shortfall to try in turn, as multiples of a high cost."""
HIGH = 0.99
"""The quantile that is a high cost. The largest might be a penalty, which would drown the rest."""
STUCK, FEW_PIVOTS = 0.9, 50
"""If two rounds leave this share of the shortfall, the LP may be infeasible. Less, or more pivots
to find out, would slow more feasible ones."""


def sift(
    form: Form, z: Floats, penalties: tuple[float, ...], crash: Crash, context: Context
) -> tuple[Floats, RestrictedMaster | None]:
    """Drive the rows' shortfall to zero at each penalty in turn, and at last without the costs."""
    search = _Search(form, z, crash, context)
    if any(search.reaches_the_rows(1.0, penalty) for penalty in penalties):
        return search.handed_over()
    if search.reaches_the_rows(0.0, 1.0):
        return search.handed_over()
    raise_if_infeasible(form, search.duals, context.tolerances, clearly=True)
    return z, None


def sift_from_samples(
    form: Form, crash: Crash, context: Context
) -> tuple[Floats, RestrictedMaster | None]:
    """The same, from the variables as samples have fixed them."""
    duals = None if crash.earlier_duals is None else form.own_duals(crash.earlier_duals)
    fixing = fixing_by_samples(form, duals, PENALTIES[-1] * _high_cost(form), context)
    return sift_from(fixing, form, crash, context)


def sift_from(
    fixing: Fixing, form: Form, crash: Crash, context: Context
) -> tuple[Floats, RestrictedMaster | None]:
    """The same, from near the optimum. There a low penalty would only mislead."""
    crash.follow(fixing)
    return sift(form, fixing.z, PENALTIES[-1:], crash, context)


def _high_cost(form: Form) -> float:
    return min(typical_size(form.cost, HIGH), COSTLY)


def _raise_if_plainly_infeasible(form: Form, context: Context) -> None:
    """A few pivots of dual simplex on the whole feasibility problem find a conflict of a few rows.
    A working set would first send all that it can."""
    variables = slice(form.variables)
    bounds, no_costs = (form.lower[variables], form.upper[variables]), np.zeros(form.variables)
    model = Model(context, form.matrix[:, variables], no_costs, bounds, row_ranges(form))
    is_infeasible = model.run("dual", iterations=FEW_PIVOTS) is Outcome.INFEASIBLE
    if is_infeasible and (ray := model.dual_ray()) is not None:
        raise_if_infeasible(form, ray, context.tolerances, clearly=True)


class _Search:
    """The restricted problem at `z`, with an artificial column for each row that `z` misses."""

    def __init__(self, form: Form, z: Floats, crash: Crash, context: Context) -> None:
        self._form, self._z, self._crash, self._context = form, z, crash, context
        self._tolerances, self._rounds = context.tolerances, 0
        self._shortfall = form.rhs - form.product(z)
        self._restricted = RestrictedMaster(form, context, self._shortfall)
        self._lengths = np.tile(np.maximum(np.diff(form.matrix.indptr), 1.0), 2)
        self._high_cost = _high_cost(form)
        self._penalty = 0.0
        self.duals = np.zeros(form.rows)

    def reaches_the_rows(self, factor: float, penalty: float) -> bool:
        """Minimise `factor` times the cost plus the penalty, and stop once no shortfall is left."""
        restricted, crash, z = self._restricted, self._crash, self._z
        is_first = not self._penalty
        self._penalty = penalty * self._high_cost if factor else penalty
        restricted.weigh(factor, self._penalty)
        if is_first:
            self.duals = np.sign(self._shortfall) * self._penalty
        if not (is_first and crash.seed(restricted)):
            restricted.enter(self._entering(factor))
        while True:
            if factor:
                outcome = crash.optimise(restricted, z, is_start=True)
            else:
                outcome = restricted.optimise(z)
            if outcome is not Outcome.OPTIMAL:
                return False
            self.duals = restricted.duals(refined=not factor)
            left = restricted.shortfall()
            if largest(left) <= self._tolerances.zero * min(largest(self._shortfall), 1.0):
                return True
            self._rounds += 1
            if self._rounds == 2 and left.sum() > STUCK * np.abs(self._shortfall).sum():
                _raise_if_plainly_infeasible(self._form, self._context)
            if not len(entering := self._entering(factor)):
                return False
            restricted.enter(entering)

    def handed_over(self) -> tuple[Floats, RestrictedMaster]:
        """The feasible point, and the restricted problem without its artificial columns."""
        restricted = self._restricted
        z = restricted.point(self._z)
        restricted.close_artificials()
        restricted.weigh(1.0, self._penalty)
        return z, restricted

    def _entering(self, factor: float) -> Integers:
        form, crash, restricted, duals = self._form, self._crash, self._restricted, self.duals
        reduced = factor * form.cost - form.transposed @ duals
        arguments = self._lengths, restricted.is_member, crash.quota(restricted), self._tolerances
        smoothed = crash.smoothed(reduced) if factor else None
        return best_admissible(form, self._z, reduced, duals, *arguments, smoothed)[0]
