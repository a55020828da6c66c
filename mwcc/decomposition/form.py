"""An LP as a flow with linking rows, scaled to be near one.

Minimise `cost @ flow` within `lower` and `upper`, where each node sends out its `supply` and
`link_lower <= links @ flow <= link_upper`. The arcs are the user's variables, then a slack from the
root to each node whose row is not an equality. This class alone converts to the user's units.
"""

import numpy as np
from scipy import sparse

from ..engine import Settings
from ..lp.form.equality import Form, has_big_bounds
from ..lp.form.scaling import geometric_means, typical_size
from ..model import LinearProgram
from ..model.arrays import Floats, dot
from ..model.fields import Bounds, bounds_of
from ..model.linear_program import magnitudes
from .detection import LinkedNetwork


class LinkedForm:
    """`problem`, split as `network` says. *Prices* are the duals of the linking rows."""

    def __init__(self, problem: LinearProgram, network: LinkedNetwork, settings: Settings) -> None:
        self.problem, self.network, self.root = problem, network, network.root
        self._variables = problem.shape[1]
        bounds = _bounds_for(problem, settings)
        rows, linking = network.node_rows, network.linking_rows
        ends = np.array([bounds.row_lower[rows], bounds.row_upper[rows]]) / network.divisors
        least, most = ends.min(axis=0), ends.max(axis=0)
        self._ranged = ranged = np.flatnonzero(least < most)
        self.tail = np.append(network.tail, np.full(len(ranged), self.root))
        self.head = np.append(network.head, ranged)

        lower, upper = (
            np.append(bounds.lower, least[ranged]),
            np.append(bounds.upper, most[ranged]),
        )
        self._unit = unit = typical_size(
            ends if _has_sizes(ends) else np.append(lower, upper), 0.25
        )
        self.lower, self.upper = lower / unit, upper / unit
        self.supply = np.where(least < most, 0.0, least) / unit

        cost = np.append(problem.c, np.zeros(len(ranged)))
        self._cost_unit = typical_size(cost) * (-1.0 if problem.maximize else 1.0)
        self.cost = cost / self._cost_unit

        links = problem.A[linking].tocsr()
        lengths = np.diff(links.indptr)
        self._link_sizes = sizes = geometric_means(np.abs(links.data), lengths)
        entries = links.data / np.repeat(sizes, lengths), links.indices, links.indptr
        self.links_by_row = sparse.csr_array(entries, (len(linking), len(cost)))
        self.links = self.links_by_row.tocsc()
        self.link_lower = bounds.row_lower[linking] / sizes / unit
        self.link_upper = bounds.row_upper[linking] / sizes / unit

    def priced_costs(self, prices: Floats, cost_factor: float = 1.0) -> Floats:
        """The costs of the pricing problem."""
        return cost_factor * self.cost - self.links_by_row.T @ prices

    def allowed(self, prices: Floats) -> Floats:
        """`prices` without any that points at an infinite bound."""
        return np.where(np.isinf(self.binding(prices)), 0.0, prices)

    def binding(self, prices: Floats) -> Floats:
        """The bound of each linking row that its price points at; 0 where it has no price."""
        return np.select([prices > 0, prices < 0], [self.link_lower, self.link_upper], 0.0)

    def shortfall(self, flow: Floats, tolerance: float) -> Floats:
        """What each linking row lacks, where that is beyond `tolerance` of its terms."""
        activity = self.links_by_row @ flow
        lacking = np.clip(activity, self.link_lower, self.link_upper) - activity
        terms = magnitudes(self.links) @ np.abs(flow)
        return np.where(np.abs(lacking) > tolerance * np.maximum(terms, 1.0), lacking, 0.0)

    def objective(self, flow: Floats) -> float:
        return dot(self.cost, flow)

    def user_cost(self, cost: float) -> float:
        """The size of a cost per unit of flow, in the user's units."""
        return cost * abs(self._cost_unit)

    def point(self, flow: Floats) -> Floats:
        """The user's x for a flow, or the user's part of a direction."""
        return flow[: self._variables] * self._unit + 0.0

    def flow(self, x: Floats) -> Floats:
        """The flow of a user's feasible point."""
        network, ranged = self.network, self._ranged
        slacks = (self.problem.A @ x)[network.node_rows[ranged]] / network.divisors[ranged]
        return np.clip(np.append(x, slacks) / self._unit, self.lower, self.upper)

    def user_duals(self, prices: Floats, potentials: Floats) -> Floats:
        return self.farkas_ray(prices, potentials) * self._cost_unit + 0.0

    def farkas_ray(self, prices: Floats, potentials: Floats) -> Floats:
        """The same multipliers on the user's rows, without regard to the objective."""
        ray = np.empty(self.problem.shape[0])
        ray[self.network.node_rows] = potentials / self.network.divisors
        ray[self.network.linking_rows] = prices / self._link_sizes
        return ray

    def prices(self, duals: Floats) -> Floats:
        """The prices within a user's duals."""
        return self.allowed(duals[self.network.linking_rows] * self._link_sizes / self._cost_unit)


def _bounds_for(problem: LinearProgram, settings: Settings) -> Bounds:
    """The bounds, without any big ones that `Form` leaves out."""
    bounds = bounds_of(problem)
    if not has_big_bounds(problem):
        return bounds
    form = Form(problem, settings)
    lower, upper = form.lower * form.scale, form.upper * form.scale
    row_lower, row_upper, count = problem.row_lower.copy(), problem.row_upper.copy(), form.variables
    row_lower[form.slack_rows], row_upper[form.slack_rows] = lower[count:], upper[count:]
    return Bounds(row_lower, row_upper, lower[:count], upper[:count])


def _has_sizes(values: Floats) -> bool:
    return bool((np.isfinite(values) & (values != 0)).any())
