"""Eliminates the penalties from comparisons, which leaves only differences of potentials.

Measure a penalty t so that its cost pushes it down. Its *floors* are lines in the difference d,
`slope * d - t <= bound`, and it comes to rest on the highest of them. So it costs a convex function
of d, which bends where one floor takes over from the next. Its *ceilings* are `slope * d + t <=
bound`. Adding one to a floor cancels t, and leaves a hard limit on d (Fourier-Motzkin elimination).
"""

from typing import NamedTuple

import numpy as np

from ..model.arrays import Floats, Integers, Mask
from .comparisons import NONE, Comparisons, Inequalities
from .numbers import MISMATCH, sum_of


class HardLimits(NamedTuple):
    """Hard limits `slope * d <= bound`, each the sum of an inequality and perhaps a floor."""

    own: Inequalities
    floor: Integers
    """The floor's index, or NONE."""
    slope: Floats
    bound: Floats


def floors_and_limits(lp: Comparisons) -> tuple[Inequalities, HardLimits]:
    """The floors that are highest somewhere, by penalty and then by slope, and the hard limits."""
    given = lp.inequalities
    is_charged = given.penalty != NONE
    size = np.where(is_charged, np.abs(given.weight), 1.0)
    given = given._replace(
        slope=given.slope / size, bound=given.bound / size, row_dual=given.row_dual / size
    )
    is_floor = is_charged & (given.weight * lp.cheaper[given.penalty] > 0)
    floors = given.at(_upper_envelopes(given, np.flatnonzero(is_floor)))

    # An inequality without a penalty is a limit once, and a ceiling once with each of its floors.
    others = np.flatnonzero(~is_floor)
    floor_counts = np.bincount(floors.penalty, minlength=len(lp.cost) + 1)
    first_floor = floor_counts.cumsum() - floor_counts
    copies = np.where(is_charged[others], floor_counts[given.penalty[others]], 1)
    own = given.at(np.repeat(others, copies))
    turn = np.arange(len(own.row)) - np.repeat(copies.cumsum() - copies, copies)
    floor = np.where(own.penalty == NONE, NONE, first_floor[own.penalty] + turn)
    slope = sum_of(own.slope, np.append(floors.slope, 0.0)[floor])
    bound = sum_of(own.bound, np.append(floors.bound, 0.0)[floor])
    kept = np.flatnonzero((slope != 0) | (bound < 0))
    return floors, HardLimits(own.at(kept), floor[kept], slope[kept], bound[kept])


def bends(floors: Inequalities) -> tuple[Integers, Floats]:
    """The floors that another of the same penalty takes over from, and the d at which it does."""
    before = np.flatnonzero(floors.penalty[:-1] == floors.penalty[1:])
    rise = sum_of(floors.bound[before + 1], -floors.bound[before])
    return before, rise / (floors.slope[before + 1] - floors.slope[before])


def _upper_envelopes(given: Inequalities, lines: Integers) -> Integers:
    """Those of `lines` that are the highest of their penalty for some d, in order."""
    lines = lines[np.lexsort((given.slope[lines], given.penalty[lines]))]
    while True:
        is_hidden = _hidden(given.penalty[lines], given.slope[lines], given.bound[lines])
        if not is_hidden.any():
            return lines
        lines = lines[~is_hidden]


def _hidden(penalty: Integers, slope: Floats, bound: Floats) -> Mask:
    """Some of the lines that lie below their neighbours; none only if there are none."""
    is_hidden = np.zeros(len(penalty), bool)
    is_pair, turn, rise = np.diff(penalty) == 0, np.diff(slope), np.diff(bound)
    parallel = np.flatnonzero(is_pair & (turn <= MISMATCH * np.abs(slope[1:])))
    if len(parallel):
        is_hidden[np.where(rise[parallel] < 0, parallel, parallel + 1)] = True
        return is_hidden
    middle = np.flatnonzero(is_pair[:-1] & is_pair[1:]) + 1
    begins, ends = rise[middle - 1] / turn[middle - 1], rise[middle] / turn[middle]
    is_hidden[middle] = sum_of(ends, -begins) <= 0
    return is_hidden
