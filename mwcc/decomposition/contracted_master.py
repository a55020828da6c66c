"""*Cancel*: the residual problem restricted to a working set of arcs, contracted for HiGHS.

Arcs outside the set stay where they are. The LP has a column for the change of each chain (see
`contraction`), a row for each node that is left, and only those linking rows that the chains can
break. While the flow misses some linking rows, *artificial* columns at a penalty make up for them.

New arcs change the chains, so each LP is built anew. The basis is carried over arc by arc.
"""

import numpy as np
from scipy import sparse

from ..engine import Context
from ..lp.form.projection import snapped
from ..lp.highs.model import LARGEST_COST, Model, Outcome, patience
from ..lp.highs.refinement import refined_duals, refined_values
from ..model.arrays import Floats, Integers, Mask
from ..model.basis import AT_LOWER, AT_UPPER, BASIC
from .contraction import Chains, chains_of
from .detection import components
from .form import LinkedForm

WARM_ITERATIONS_A_ROW, LEAST_WARM_ITERATIONS = 0.5, 1000
"""What primal simplex may take from the last basis: about the price of a fresh solve."""


class ContractedMaster:
    """A `flow` that meets the network's rows, and the working set, which only grows."""

    def __init__(self, form: LinkedForm, flow: Floats, context: Context) -> None:
        self._form, self._context = form, context
        self.flow = flow
        self.is_member = (form.lower < flow) & (flow < form.upper)
        self.prices = np.zeros(len(form.link_lower))
        """The duals of the latest solve."""
        self.ray: Floats | None = None
        """The change of flow along which the latest solve was unbounded."""
        self._is_basic: Mask | None = None
        """By arc. Of a nonbasic chain, only one arc that blocks it is nonbasic."""
        self._is_tight = np.zeros(len(form.link_lower), bool)
        self._prefers_ipm = False

    def newcomers(self, flow: Floats) -> Mask:
        """The arcs outside the set on which another `flow` differs."""
        return (flow != self.flow) & ~self.is_member

    def admit(self, flow: Floats) -> None:
        self.is_member |= flow != self.flow

    def optimise(self, cost_factor: float = 1.0, penalty: float | None = None) -> Outcome:
        """Move `flow` to the optimum of the set. Without a `penalty`, it must be feasible."""
        form, context = self._form, self._context
        members = np.flatnonzero(self.is_member)
        context.note_largest("working_set", len(members))
        lp = _ContractedProblem(form, self.flow, members)
        shortfall = np.zeros(len(self.prices))
        if penalty is not None:
            shortfall = form.shortfall(self.flow, context.tolerances.zero)
        lp.pose(cost_factor, penalty or 0.0, shortfall, context.tolerances.rounding)
        self.prices = np.zeros(len(self.prices))
        if not len(lp.cost):
            return Outcome.OPTIMAL
        if (ray := lp.unhindered_ray()) is not None:
            self.ray = lp.change(ray)
            return Outcome.UNBOUNDED
        model = Model(context, lp.matrix, lp.cost, lp.bounds, lp.row_bounds)
        outcome = self._run(model, lp)
        if outcome is Outcome.UNBOUNDED:
            ray = model.primal_ray()
            self.ray = None if ray is None else lp.change(ray)
        elif outcome is Outcome.OPTIMAL:
            self._read_optimum(model, lp)
            self.prices /= cost_factor or 1.0
        return outcome

    def _run(self, model: Model, lp: "_ContractedProblem") -> Outcome:
        """Primal simplex from the last basis is best for a small change, and dual simplex with
        presolve for a large one. Where that stalls, interior point takes over for good."""
        rows, outcome = lp.matrix.shape[0], Outcome.UNFINISHED
        if self._is_basic is not None:
            model.suggest_basis(*lp.basis(self._is_basic, self._is_tight))
            allowed = max(int(WARM_ITERATIONS_A_ROW * rows), LEAST_WARM_ITERATIONS)
            outcome = model.run("primal", iterations=allowed)
        if outcome is Outcome.UNFINISHED and not self._prefers_ipm:
            model.forget_basis()
            outcome = model.run("dual", presolve=True, iterations=patience(rows, 1))
        if outcome is Outcome.UNFINISHED:
            self._prefers_ipm = True
            outcome = model.run("ipm", presolve=True)
        if outcome is not Outcome.OPTIMAL:
            outcome = model.solve("primal", accept=(Outcome.UNBOUNDED,))
        return outcome

    def _read_optimum(self, model: Model, lp: "_ContractedProblem") -> None:
        form, tolerances = self._form, self._context.tolerances
        change = lp.change(refined_values(model, lp.matrix, *lp.row_bounds)[0])
        moved = np.flatnonzero(change)
        before, change = self.flow[moved], change[moved]
        noise = tolerances.zero * np.abs(change) + tolerances.rounding * np.abs(before)
        self.flow = self.flow.copy()
        self.flow[moved] = snapped(before + change, form.lower[moved], form.upper[moved], noise)
        self.prices[lp.links] = refined_duals(model, lp.matrix, lp.cost)[: len(lp.links)]
        self.prices = form.allowed(self.prices)
        if (basis := model.basis()) is not None:
            self._remember(basis, lp)

    def _remember(self, basis: Integers, lp: "_ContractedProblem") -> None:
        form, (arcs, _, starts, *_) = self._form, lp.chains
        is_nonbasic = np.ones(len(lp.cost), bool)
        is_nonbasic[basis[basis >= 0]] = False
        chain = np.repeat(np.arange(len(starts) - 1), np.diff(starts))
        flow = self.flow[arcs]
        blocks = is_nonbasic[chain] & ((flow == form.lower[arcs]) | (flow == form.upper[arcs]))
        self._is_basic = self.is_member.copy()
        self._is_basic[arcs[blocks][np.unique(chain[blocks], return_index=True)[1]]] = False
        self._is_tight[:] = False
        self._is_tight[np.delete(lp.links, -1 - basis[(basis < 0) & (basis >= -len(lp.links))])] = (
            True
        )


class _ContractedProblem:
    """The arrays of one restricted LP. Its columns are the chains and then the artificial ones, and
    its rows are the linking rows `links` and then the nodes."""

    def __init__(self, form: LinkedForm, flow: Floats, members: Integers) -> None:
        self._form, self._flow = form, flow
        self.chains = chains = chains_of(members, form.tail, form.head, form.root + 1)
        shape = len(flow), len(chains.tail)
        self._spread = sparse.csc_array((chains.signs, chains.arcs, chains.starts), shape)
        rise, fall = (form.upper - flow)[chains.arcs], (flow - form.lower)[chains.arcs]
        along, starts = chains.signs > 0, chains.starts[:-1]
        self._lowest = -np.minimum.reduceat(np.where(along, fall, rise), starts)
        self._highest = np.minimum.reduceat(np.where(along, rise, fall), starts)

    def pose(self, cost_factor: float, penalty: float, shortfall: Floats, rounding: float) -> None:
        form = self._form
        activity = form.links_by_row @ self._flow
        lower, upper = form.link_lower - activity, form.link_upper - activity
        is_met = shortfall == 0
        lower[is_met], upper[is_met] = np.minimum(lower[is_met], 0), np.maximum(upper[is_met], 0)
        entries = (form.links @ self._spread).tocsr()
        # Sums store no zero, which times an infinite room would be NaN. Older `maximum` does.
        gains, losses = (entries + abs(entries)) / 2, (entries - abs(entries)) / 2
        least = gains @ self._lowest + losses @ self._highest
        most = gains @ self._highest + losses @ self._lowest
        self.links = links = np.flatnonzero((least < lower) | (most > upper))

        short = np.flatnonzero(shortfall[links])
        count, signs = len(short), np.sign(shortfall[links[short]])
        artificial = sparse.csc_array((signs, short, np.arange(count + 1)), (len(links), count))
        nodes = _node_rows(self.chains)
        self.matrix = sparse.block_array(
            [[entries[links], artificial], [nodes, None]], format="csc"
        )
        cost, terms = self._spread.T @ form.cost, abs(self._spread).T @ np.abs(form.cost)
        cost = np.where(np.abs(cost) > rounding * terms, cost_factor * cost, 0.0)
        cost = np.clip(cost, -LARGEST_COST, LARGEST_COST)
        self.cost = np.append(cost, np.full(count, min(penalty, LARGEST_COST)))
        self.bounds = (
            np.append(self._lowest, np.zeros(count)),
            np.append(self._highest, np.full(count, np.inf)),
        )
        balanced = np.zeros(nodes.shape[0])
        self.row_bounds = np.append(lower[links], balanced), np.append(upper[links], balanced)

    def unhindered_ray(self) -> Floats | None:
        """A column that gains for ever and meets no row, for which HiGHS would give no ray."""
        ahead = np.where(self.cost < 0, self.bounds[1], self.bounds[0])
        is_unbounded = np.isinf(ahead) & (self.cost != 0) & (np.diff(self.matrix.indptr) == 0)
        return np.where(is_unbounded, np.sign(ahead), 0.0) if is_unbounded.any() else None

    def change(self, values: Floats) -> Floats:
        """The change of flow that these values of the columns stand for."""
        return self._spread @ values[: len(self._lowest)]

    def basis(self, is_basic: Mask, is_tight: Mask) -> tuple[Integers, Integers]:
        """The statuses of the columns and rows, from those of the arcs and linking rows."""
        chains = self.chains
        columns = np.full(len(self.cost), BASIC)
        is_blocked = np.logical_or.reduceat(~is_basic[chains.arcs], chains.starts[:-1])
        blocked = np.flatnonzero(is_blocked & ((self._lowest == 0) | (self._highest == 0)))
        columns[blocked] = np.where(self._lowest[blocked] == 0, AT_LOWER, AT_UPPER)
        lower, upper = self.row_bounds
        rows = np.where(np.abs(upper) < np.abs(lower), AT_UPPER, AT_LOWER)
        rows[np.flatnonzero(~is_tight[self.links])] = BASIC
        return columns, rows


def _node_rows(chains: Chains) -> sparse.csr_array:
    """The chains' incidence matrix, without the longest row of each component, which the others
    imply."""
    proper = np.flatnonzero(chains.tail != chains.head)
    nodes, ends = np.unique(
        np.append(chains.tail[proper], chains.head[proper]), return_inverse=True
    )
    entries = np.repeat([1.0, -1.0], len(proper)), (ends, np.tile(proper, 2))
    rows = sparse.csr_array(entries, (len(nodes), len(chains.tail)))
    component = components(len(nodes), *np.split(ends, 2))
    by_length = np.argsort(-np.diff(rows.indptr), kind="stable")
    implied = by_length[np.unique(component[by_length], return_index=True)[1]]
    return rows[np.delete(np.arange(len(nodes)), implied)]
