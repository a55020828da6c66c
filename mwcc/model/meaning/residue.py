"""Finds residue: what floating point leaves of a zero, as in `sin(pi)` or `0.1 + 0.2 - 0.3`.

A number is residue if it is tiny, and no choice of units explains that (`sizes.py`). Where the
ordinary numbers do not fix its unit, it is judged as written, unless its whole row, column or kind
is small on purpose. A problem with no tiny number costs one pass.
"""

import numpy as np

from ..arrays import BLOCK, Array, Floats, Integers, Mask, compact, largest, least
from ..digits import LARGEST_LEFTOVER, is_leftover, is_typed
from ..fields import Bounds
from ..linear_program import LinearProgram
from ..tolerances import Tolerances
from .sizes import SMALL, Sizes, is_ordinary


def has_tiny(values: Array, limit: float) -> bool:
    """Whether some number other than zero is at most `limit` in size."""
    if values.dtype.kind != "f":
        return False
    if values.strides == (0,):
        return 0 < largest(values) <= limit
    if len(values) <= BLOCK and least(values) > limit:
        return False
    for start in range(0, len(values), BLOCK):
        sizes = np.abs(values[start : start + BLOCK])
        if least(sizes) <= limit and sizes[sizes <= limit].any():
            return True
    return False


def is_plain_residue(values: Array, expected: Floats, tolerances: Tolerances) -> Mask:
    """Marks the costs or bounds that are lost in the last digits of their `expected` size."""
    limit = tolerances.rounding * np.minimum(compact(expected), 1.0)
    return (values != 0) & (values <= limit) & (values >= -limit)


def is_likely_residue(values: Array, expected: Floats, tolerances: Tolerances) -> Mask:
    """Also marks larger ones, such as `sin(700 * pi)`, unless they look typed."""
    sizes = np.abs(values)
    share = np.where(is_typed(values), tolerances.rounding, tolerances.residue)
    is_tiny = (sizes <= share * expected) | (is_leftover(values) & (sizes <= SMALL * expected))
    return is_tiny & (sizes > 0) & (sizes <= LARGEST_LEFTOVER)


def is_residue_as_written(values: Array, tolerances: Tolerances) -> Mask:
    """For the numbers of one kind, such as all costs, where nothing fixes their unit."""
    sizes = np.abs(values)
    computed = (sizes > 0) & (sizes <= SMALL) & ~is_leftover(values)
    on_purpose = not is_ordinary(values).any() and len(np.unique(values[computed])) > 1
    return is_likely_residue(values, np.ones(len(values)), tolerances) & (not on_purpose)


def residue_entries(lp: LinearProgram, sizes: Sizes, tolerances: Tolerances) -> Mask:
    """Marks the residue among the matrix's entries, in their own order."""
    values, (height, width) = lp.A.data, lp.shape
    rows, columns = lp.A.indices, np.repeat(np.arange(width), np.diff(lp.A.indptr))
    in_row, in_column = _largest(values, rows, height), _largest(values, columns, width)
    bounds = Bounds(lp.row_lower, lp.row_upper, lp.lower, lp.upper)
    meant = _small_on_purpose(values, rows, _right_hand_sides(bounds)) & np.isnan(in_row)
    meant |= _small_on_purpose(values, columns, lp.c) & np.isnan(in_column)
    as_written = np.nan_to_num(np.fmin(in_row, in_column), nan=1.0)
    expected = np.where(np.isnan(sizes.entries), np.where(meant, 0.0, as_written), sizes.entries)
    return is_likely_residue(values, np.minimum(expected, as_written), tolerances)


def _largest(values: Floats, lines: Integers, count: int) -> Floats:
    """For each entry, the largest ordinary entry of its row or column; NaN if there is none."""
    largest = np.zeros(count)
    np.maximum.at(largest, lines, np.where(np.abs(values) > SMALL, np.abs(values), 0.0))
    return np.where(largest > 0, largest, np.nan)[lines]


def _right_hand_sides(bounds: Bounds) -> Floats:
    lower, upper = (np.where(np.isinf(each), 0.0, each) for each in bounds[:2])
    return np.where(lower != 0, lower, upper)


def _small_on_purpose(values: Floats, lines: Integers, sides: Floats) -> Mask:
    """For each entry, whether its line says something that residue would not: it has a small
    right-hand side or cost to match, or it weighs one variable against another."""

    def some(marked: Mask) -> Mask:
        return np.bincount(lines[marked], minlength=len(sides)) > 0

    computed = ~is_leftover(values)
    has_side = (sides != 0) & (np.abs(sides) <= SMALL)
    matched = has_side & (some(computed) | ~is_leftover(sides))
    compares = some(computed & (values > 0)) & some(computed & (values < 0))
    return (matched | compares)[lines]
