"""Starts the simplex method on a network with gains from an earlier optimum.

The earlier basis gets the new numbers, with the artificial columns fixed at zero. New costs leave
it feasible. New bounds or right-hand sides leave its reduced costs right, and dual pivots make it
feasible again, or end in a Farkas ray. If both have changed, the dual pivots shift the costs that
are in their way. The primal method finishes in any case.
"""

from typing import NamedTuple

import numpy as np

from ....engine import Context, Solution
from ....engine.patience import Patience
from ....model.arrays import Floats, Integers, frozen, largest, positions_of_least
from ...form.equality import Form
from ...form.projection import raise_if_infeasible
from .columns import Columns, missed
from .pivots import Simplex

COLD_WORK = 400
"""That of a usual cold solve, for each column and row. Few take less than a third of it."""
MOST_GAINING = 0.25
"""If a larger share of the columns would gain, the basis is no better than a cold start's."""
MOST_VIOLATED = 0.6
"""The same for the share of the basic columns that are beyond their bounds."""
SMALL = 200
"""On fewer rows, shares say little, and a poor start costs no time to speak of."""
MOSTLY = 0.9
"""With fewer columns a row that are priced at zero, the duals are taken to be for other costs."""
PERTURBATION = 1e-8
"""Of the costs, during the dual pivots. More leaves more for the primal ones to undo."""


class Forest(NamedTuple):
    """A basis of a form with `size` columns, as one solve leaves it for the next."""

    size: int
    own: Integers
    """Each row's own column, or -1 for its artificial one."""
    cold_work: int
    """What it took to solve from no start."""


def forest_of(simplex: Simplex, order: Integers, cold_work: int) -> Forest:
    """`order` is that of the shuffled columns."""
    own = np.append(order, -1)[np.minimum(simplex.own_columns(), len(order))]
    return Forest(len(order), frozen(own), cold_work)


class Restart:
    """Works on a new `simplex` for the `columns` of `form`, which are in this `order`."""

    def __init__(
        self, form: Form, columns: Columns, order: Integers, simplex: Simplex, context: Context
    ) -> None:
        self._form, self._columns, self._order = form, columns, order
        self._simplex, self._context = simplex, context
        self.cold_work = COLD_WORK * (form.size + form.rows + SMALL)

    def reaches_feasible_basis(self, start: Solution, most_dual: float) -> bool:
        """False if a cold start promises more. Raises `Stop` with a Farkas ray. A row that keeps
        its artificial column keeps its earlier dual, up to `most_dual`."""
        assert start.duals is not None
        form, columns, simplex = self._form, self._columns, self._simplex
        duals, cost = form.own_duals(start.duals), form.cost[self._order]
        columns.cost[: form.size] = cost
        columns.cost[form.size :] = duals.clip(-most_dual, most_dual)
        self._take_basis(start.basis, duals)
        simplex.reprice()
        simplex.move_to_best_bounds()
        simplex.correct(np.append(self._miss(), 0.0))
        simplex.list_violations()
        if not (self._is_promising() and self._pivot()):
            return False
        np.clip(columns.x, columns.lower, columns.upper, out=columns.x)
        columns.cost[: form.size] = cost
        simplex.reprice()
        return self._is_finite()

    def _take_basis(self, basis: object, duals: Floats) -> None:
        form = self._form
        if isinstance(basis, Forest) and (len(basis.own), basis.size) == (form.rows, form.size):
            place = np.full(form.size + 1, -1)
            place[self._order] = np.arange(form.size)
            self._simplex.take_basis(place[basis.own])
            self.cold_work = max(basis.cold_work, self.cold_work // 3)
        else:
            self._simplex.install(self._likely_basis(duals))

    def _likely_basis(self, duals: Floats) -> Integers:
        """The columns that an earlier basis may have had, the likeliest first. While the costs
        are the same, its `duals` price those at zero. Otherwise the free columns say more."""
        form, columns, tolerances = self._form, self._columns, self._context.tolerances
        rank = (np.abs(form.reduced_costs(duals)) / (form.cost_terms(duals) + 1.0))[self._order]
        is_free = ((columns.lower < columns.x) & (columns.x < columns.upper))[: form.size]
        is_tight = rank <= tolerances.optimality
        has_new_costs = np.count_nonzero(is_tight) < MOSTLY * form.rows
        rank[is_free if has_new_costs else is_free & is_tight] -= 1.0
        likely = positions_of_least(rank, min(2 * form.rows, form.size))
        return likely[np.argsort(rank[likely], kind="stable")]

    def _miss(self) -> Floats:
        z = np.empty(self._form.size)
        z[self._order] = self._columns.x[: self._form.size]
        return missed(self._form, z, self._context.tolerances)

    def _is_promising(self) -> bool:
        form, simplex = self._form, self._simplex
        if form.rows > SMALL and simplex.listed > MOST_VIOLATED * form.rows:
            return False
        if form.rows > SMALL and simplex.count_gaining() > MOST_GAINING * form.size:
            return False
        return self._is_finite()

    def _pivot(self) -> bool:
        """Whether the dual pivots repair every violation."""
        form, simplex, context = self._form, self._simplex, self._context
        if simplex.listed:
            simplex.perturb(PERTURBATION)
        patience = Patience(self.cold_work, simplex.listed, simplex.work)
        while not simplex.dual_pivot_many(patience.allowance(simplex.work)):
            if (
                not patience.lasts(simplex.listed, simplex.work)
                or context.limits.seconds_left() <= 0
            ):
                return False
        if simplex.blocked_row >= 0 and self._is_finite():
            raise_if_infeasible(form, simplex.farkas_ray(), context.tolerances, clearly=True)
        return simplex.blocked_row < 0

    def _is_finite(self) -> bool:
        """A stale basis may multiply gains beyond all range."""
        return bool(np.isfinite(largest(self._columns.x) + largest(self._simplex.duals())))
