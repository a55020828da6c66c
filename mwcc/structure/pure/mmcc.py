"""Minimum mean cycle-canceling with Karp's or Howard's algorithm, on an LP that is a network.

The weights are converted to the arcs' units, so a cycle has the mean that the pricing LP would give
it. A row that is a bound adds its slack's weight to its variable's. Any other free row has no arc,
and weighs nothing.
"""

from typing import Any

import numpy as np

from ...engine import Attempt, Request, Strategy
from ...lp.form.equality import Form
from ...lp.methods import mmcc as by_pricing_lp
from ...model import InputError, LinearProgram, Network
from ...model.arrays import Floats, Integers, Mask
from ...model.residual_data import ResidualData, zero_priced_mask
from . import strategy
from .primal import PrimalNetwork
from .recognition import find_network

LAST_RESORT = "simplex"
"""The backend that goes on if the network's answer does not hold for the LP. It fixes nothing."""


def build(
    problem: LinearProgram, request: Request, *, zero_priced: Any = "none", fixing: bool = False
) -> Strategy:
    if request.backend == LAST_RESORT:  # an earlier attempt has handed over
        return by_pricing_lp.build(problem, request, zero_priced=zero_priced)
    found, form = required_network(problem, request.backend), Form(problem, Attempt.PLAIN)
    weights = form.weights(request.weights).reshape(2, -1) / form.scale
    slack_of_row = np.full(problem.shape[0], -1)
    slack_of_row[form.slack_rows] = np.arange(form.variables, form.size)
    owners = np.append(np.arange(form.variables), slack_of_row[found.core.rows[found.slack_rows]])

    def hidden_arcs(choice: Any) -> Mask:
        return zero_priced_mask(choice, form.variables, len(form.slack_rows))[owners]

    def ask(data: ResidualData) -> Mask:
        x = found.point(data.x)
        z = form.extend(x)
        rooms = np.maximum([form.upper - z, z - form.lower], 0.0) * form.scale
        return hidden_arcs(zero_priced(ResidualData(problem, x, rooms.ravel, weights.ravel)))

    def on_network(network: Network, own: Request) -> Strategy:
        from ...network.contraction import mmcc  # loads numba

        own.weights = _arc_weights(found, weights, slack_of_row, owners)
        choice = ask if callable(zero_priced) else hidden_arcs(zero_priced)
        return mmcc.build(network, own, zero_priced=choice, fixing=fixing)

    def on_lp(lp: LinearProgram, own: Request) -> Strategy:
        own.backend = LAST_RESORT
        return by_pricing_lp.build(lp, own, zero_priced=zero_priced)

    return strategy.build(found, request, on_network, on_lp)


def required_network(lp: LinearProgram, backend: str | None) -> PrimalNetwork:
    found = find_network(lp, or_dual=False)
    if not isinstance(found, PrimalNetwork):
        raise InputError(
            f"backend {backend!r} does not go with method 'mmcc' on an LP that is not a network: "
            "no scaling leaves each column at most one +1 and one -1; choose from ipm, simplex"
        )
    return found


def _arc_weights(
    found: PrimalNetwork, weights: Floats, slack_of_row: Integers, owners: Integers
) -> Floats:
    """Forward and then backward, from those of the variables and slacks that are their `owners`."""
    core, count = found.core, len(found.column_units)
    bound_rows = np.flatnonzero((core.row_counts == 1) & (slack_of_row >= 0))
    entries, of_bounds = core.movable[bound_rows], weights[:, slack_of_row[bound_rows]]
    arcs = weights[:, owners]
    arcs[:, :count] += of_bounds @ entries.maximum(0) - of_bounds[::-1] @ entries.minimum(0)
    units = found.row_units[found.slack_rows]
    change = np.append(1 / found.column_units, np.where(found.slack_leaves, -units, units))
    return (np.where(change > 0, arcs, arcs[::-1]) * np.abs(change)).ravel()
