"""Picks the variables that join a working set: those of least weighted reduced cost. O(n)."""

import numpy as np

from ...model import Tolerances
from ...model.arrays import Floats, Integers, Mask, largest, positions_of_least
from ..form.equality import Form
from .restricted_master import is_wide

QUOTA_A_ROW, WIDE_QUOTA_A_ROW, SMALLEST_QUOTA = 5, 1, 50
"""Variables that may join in a phase. More means fewer phases, each with a larger LP."""


def quota(form: Form) -> int:
    """How many variables may join at once."""
    wanted = (WIDE_QUOTA_A_ROW if is_wide(form) else QUOTA_A_ROW) * form.rows
    return min(max(wanted, SMALLEST_QUOTA), (form.variables + 1) // 2)


def best_admissible(
    form: Form,
    z: Floats,
    reduced: Floats,
    duals: Floats,
    weights: Floats,
    is_member: Mask,
    count: int,
    tolerances: Tolerances,
    smoothed: Floats | None = None,
) -> tuple[Integers, float]:
    """Up to `count` variables outside the set that gain by moving, and the least score of all.
    With `smoothed` reduced costs, those choose among the variables that gain."""
    rising, falling = (reduced < 0) & (z < form.upper), (reduced > 0) & (z > form.lower)
    candidates = np.flatnonzero((rising | falling) & ~is_member)
    candidates = candidates[: np.searchsorted(candidates, form.variables)]
    sizes = np.abs(reduced[candidates])
    noise = tolerances.zero * np.abs(form.cost[candidates]) + tolerances.rounding * largest(duals)
    candidates, sizes = candidates[sizes > noise], sizes[sizes > noise]
    directed = np.where(falling[candidates], candidates + form.size, candidates)
    scores = -sizes / weights[directed]
    ranks = scores
    if smoothed is not None:
        ranks = -np.sign(reduced[candidates]) * smoothed[candidates] / weights[directed]
    return candidates[positions_of_least(ranks, count)], float(scores.min(initial=0.0))
