"""Turns rounding noise back into the zeros that it stands for.

The checker compares each sum with its own terms, so a lone 1e-17 in a sum that should vanish fails
it. Only entries that spoil such a sum are cleared: a value that is small but right stays.
"""

from typing import Any

import numpy as np

from ...model import Tolerances
from ...model.arrays import Floats, Mask, largest
from .dust import swept
from .equality import TINY_UNIT, Form

MOST_PASSES = 50
"""Clearing one entry may spoil another sum. This bounds the chain, at O(nonzeros) a pass."""
SAFETY = 0.25
"""The share of the checker's tolerance that the methods allow themselves."""


def clean_point(form: Form, z: Floats, tolerances: Tolerances) -> tuple[Floats, bool]:
    """`z` without its noise, and whether it then meets every row."""
    activity, terms = form.row_sums(z)
    if (np.abs(activity - form.rhs) <= SAFETY * tolerances.feasibility * terms).all():
        return z, True
    clearable = (form.lower <= 0) & (form.upper >= 0)
    sums = _Sums(form.matrix, form.magnitudes, form.rhs, form.rhs)
    z, holds = sums.clean(z, clearable, SAFETY * tolerances.feasibility, tolerances.zero)
    if holds or (met := swept(form, z, SAFETY * tolerances.feasibility)) is None:
        return z, holds
    return met, True


def clean_direction(form: Form, direction: Floats, tolerances: Tolerances) -> Floats:
    sums = _Sums(form.matrix, form.magnitudes, 0.0, 0.0)
    return sums.clean(direction, True, SAFETY * tolerances.zero, tolerances.zero)[0]


def clean_duals(form: Form, z: Floats, duals: Floats, tolerances: Tolerances) -> Floats:
    """`duals` without the noise that gives a residual variable at `z` a negative reduced cost."""
    lowest = np.where(z > form.lower, form.cost, -np.inf)
    highest = np.where(z < form.upper, form.cost, np.inf)
    sums = _Sums(form.transposed, form.magnitudes_transposed, lowest, highest)
    duals = sums.clean(duals, True, SAFETY * tolerances.optimality, tolerances.zero)[0]
    return _tipped(form, z, duals, tolerances) if form.has_tiny_units else duals


def _tipped(form: Form, z: Floats, duals: Floats, tolerances: Tolerances) -> Floats:
    """A variable in a tiny unit has a huge rounding error in its reduced cost. If it is at a bound,
    the last digits of its largest charge are moved so that the error has the harmless sign."""
    reduced, noise = form.reduced_costs(duals), tolerances.rounding * form.cost_terms(duals)
    way = (z < form.upper).astype(np.float64) - (z > form.lower)
    is_tiny = form.scale < TINY_UNIT * largest(form.scale[: form.variables])
    duals = duals.copy()
    for column in np.flatnonzero(
        is_tiny & (way * reduced < 0) & (np.abs(reduced) < noise)
    ).tolist():
        entries = form.column(column)
        if entries[row := np.abs(entries * duals).argmax()]:
            duals[row] -= way[column] * noise[column] / entries[row]
    return duals


def clean_farkas(form: Form, ray: Floats, tolerances: Tolerances) -> Floats:
    """`ray` without the noise that points a variable at an infinite bound."""
    lowest = np.where(np.isinf(form.lower), 0.0, -np.inf)
    highest = np.where(np.isinf(form.upper), 0.0, np.inf)
    sums = _Sums(form.transposed, form.magnitudes_transposed, lowest, highest)
    return sums.clean(ray, True, SAFETY * tolerances.zero, tolerances.inner)[0]


class _Sums:
    """The conditions `lowest <= matrix @ v <= highest`."""

    def __init__(
        self, matrix: Any, magnitudes: Any, lowest: Floats | float, highest: Floats | float
    ) -> None:
        self.matrix, self.magnitudes = matrix, magnitudes
        self.lowest, self.highest = lowest, highest

    def clean(
        self, vector: Floats, clearable: Mask | bool, tolerance: float, noise: float
    ) -> tuple[Floats, bool]:
        for _ in range(MOST_PASSES):
            sizes = np.abs(vector)
            sums, allowed = self.matrix @ vector, tolerance * (self.magnitudes @ sizes)
            spoilt = (sums + allowed < self.lowest) | (sums - allowed > self.highest)
            if not spoilt.any():
                return vector, True
            involved = self.magnitudes.T @ spoilt.astype(np.float64) > 0
            culprits = involved & clearable & (sizes > 0) & (sizes <= noise * largest(vector))
            if not culprits.any():
                break
            vector = np.where(culprits, 0.0, vector)
        return vector, False
