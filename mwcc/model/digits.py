"""What the digits of a number say about its error. Each test is O(size)."""

import numpy as np

from .arrays import Array, Floats, Mask, Names, check_ranges
from .tolerances import DEFAULT_TOLERANCES, Tolerances

TYPED_DIGITS = 5
"""A number with no more significant digits, or no more decimals, was typed rather than rounded."""
LEFTOVER_BITS, LARGEST_LEFTOVER = 4, 1e-9
"""Subtracting nearly equal floats leaves a few units in their last place, such as 3 × 2⁻⁵⁴."""


def is_typed(values: Array) -> Mask:
    """Marks the numbers with few significant digits, such as 2.5e-12."""
    with np.errstate(all="ignore"):
        digits = values / 10.0 ** (np.floor(np.log10(np.abs(values))) + 1 - TYPED_DIGITS)
        return _is_whole(digits)


def is_leftover(values: Array) -> Mask:
    """Marks the numbers that look like what 0.1 + 0.2 - 0.3 or sin(π) leaves of a zero."""
    of_a_sum, of_pi = (
        _is_whole(np.frexp(values / unit)[0] * 2**LEFTOVER_BITS) for unit in (1.0, np.sin(np.pi))
    )
    return (np.abs(values) <= LARGEST_LEFTOVER) & (of_a_sum | of_pi)


def rounding_error(values: Array, tolerances: Tolerances) -> Floats:
    """How far each number may be from the one that was meant, before it was rounded.

    Rounding to decimals leaves an absolute error, and rounding to float32 a relative one.
    """
    error = np.zeros(len(values))
    places = np.flatnonzero(values != np.rint(values))
    sizes = np.abs(values[places])
    is_single = sizes == sizes.astype(np.float32)
    is_exact = is_typed(sizes) | (_is_whole(sizes * 10.0**TYPED_DIGITS) & ~is_single)
    is_exact |= _is_whole(sizes * 4)  # halves and quarters are float32 by chance
    error[places] = np.where(is_exact, 0.0, np.where(is_single, sizes, np.minimum(sizes, 1.0)))
    return tolerances.data * error


def check_ranges_up_to_rounding(kind: str, lower: Array, upper: Array, labels: Names) -> bool:
    """Raise if no value lies between some pair of bounds, unless they cross only by rounding.
    Returns whether any pair does."""
    crossed = lower > upper
    if has_crossed := bool(crossed.any()):
        crossed[crossed] = crossed_by_rounding(lower[crossed], upper[crossed])
        lower = np.where(crossed, upper, lower)
    check_ranges(kind, lower, upper, labels)
    return has_crossed


def crossed_by_rounding(lower: Array, upper: Array) -> Mask:
    """Marks the lower bounds that exceed their upper bounds by no more than their error."""
    tolerances = DEFAULT_TOLERANCES
    lower, upper = lower.astype(np.float64), upper.astype(np.float64)
    error = rounding_error(lower, tolerances) + rounding_error(upper, tolerances)
    has_fraction = (lower != np.rint(lower)) | (upper != np.rint(upper))
    error += tolerances.rounding * np.maximum(np.abs(lower), np.abs(upper)) * has_fraction
    for bound, other in ((lower, upper), (upper, lower)):
        is_residue = is_leftover(bound) | (np.abs(bound) <= tolerances.rounding)
        error += np.where(is_residue & (other == 0), np.abs(bound), 0.0)
    return (lower > upper) & (lower - upper <= error) & np.isfinite(error)


def _is_whole(values: Floats) -> Mask:
    return np.abs(values - np.rint(values)) <= 4 * np.finfo(np.float64).eps * np.abs(values)
