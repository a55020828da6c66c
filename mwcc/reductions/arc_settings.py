"""The settings of `mmcc` or `ce` for an LP, as those for its network.

The weights are converted to the arcs' units, so a cycle has the mean that the pricing LP would give
it. A row that is a bound adds its slack's weight to its variable's. Any other free row has no arc,
and weighs nothing. A share of the room is the same in any units, so `room` needs no conversion.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from ..engine import Settings
from ..lp.form.equality import Form
from ..model.arrays import Floats, Integers, Mask, is_room
from ..model.residual_data import ResidualData, zero_priced_mask
from .presolve import Presolve
from .primal import PrimalNetwork


def arc_settings(presolved: Presolve, found: PrimalNetwork, settings: Settings) -> Settings:
    if is_room(settings.weights):
        return settings
    lp, options = presolved.original, dict(settings.options)
    zero_priced = options.get("zero_priced", "none")
    form = Form(lp)
    weights = form.weights(settings.weights).reshape(2, -1) / form.scale
    slack_of_row = np.full(lp.shape[0], -1)
    slack_of_row[form.slack_rows] = np.arange(form.variables, form.size)
    owners = np.append(np.arange(form.variables), slack_of_row[presolved.rows[found.slack_rows]])

    def hidden_arcs(choice: Any) -> Mask:
        return zero_priced_mask(choice, form.variables, len(form.slack_rows))[owners]

    def ask(data: ResidualData) -> Mask:
        x = found.point(data.x)
        z = form.extend(x)
        rooms = np.maximum([form.upper - z, z - form.lower], 0.0) * form.scale
        return hidden_arcs(zero_priced(ResidualData(lp, x, rooms.ravel, weights.ravel)))

    if "zero_priced" in options:
        options["zero_priced"] = ask if callable(zero_priced) else hidden_arcs(zero_priced)
    arc_weights = _arc_weights(presolved, found, weights, slack_of_row, owners)
    return replace(settings, weights=arc_weights, options=options)


def _arc_weights(
    presolved: Presolve,
    found: PrimalNetwork,
    weights: Floats,
    slack_of_row: Integers,
    owners: Integers,
) -> Floats:
    """Forward and then backward, from those of the variables and slacks that are their `owners`."""
    count = len(found.column_units)
    bound_rows = np.flatnonzero((presolved.row_counts == 1) & (slack_of_row >= 0))
    entries, of_bounds = presolved.movable[bound_rows], weights[:, slack_of_row[bound_rows]]
    arcs = weights[:, owners]
    arcs[:, :count] += of_bounds @ entries.maximum(0) - of_bounds[::-1] @ entries.minimum(0)
    units = found.row_units[found.slack_rows]
    change = np.append(1 / found.column_units, np.where(found.slack_leaves, -units, units))
    return (np.where(change > 0, arcs, arcs[::-1]) * np.abs(change)).ravel()
