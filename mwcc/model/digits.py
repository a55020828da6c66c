"""What the digits of a number say about its error. Each test is O(size)."""

import numpy as np

from .arrays import Array, Floats, Mask, Names, check_ranges
from .tolerances import DEFAULT_TOLERANCES, Tolerances

EXACT_DIGITS = 5
"""A number with no more significant digits, or no more decimals, is exact."""
MOST_DECIMALS = 12
"""Rounding to more decimals leaves less error than the checker allows in any case."""
FLOAT32_BITS = 20
"""Fractions such as 1/64 fit float32 too, but only a rounded number fills more of its 24 bits."""
LEFTOVER_BITS, LARGEST_LEFTOVER = 4, 1e-9
"""Subtracting nearly equal floats leaves a few units in their last place, such as 3 × 2⁻⁵⁴."""
SMALL_DIFFERENCE, FEW_BITS = 1e-5, 14
"""A number such as 1 - 0.999999 ends at the last bit of one. Above the first, that is no loss. With
few bits, it is rather a whole number in a tiny unit."""
FEW_ULPS = 4 * np.finfo(np.float64).eps


def is_short(values: Array, digits: int) -> Mask:
    """Marks the numbers with at most so many significant digits."""
    with np.errstate(all="ignore"):
        return _is_whole(values / 10.0 ** (np.floor(np.log10(np.abs(values))) + 1 - digits))


def is_leftover(values: Array) -> Mask:
    """Marks the numbers that look like what 0.1 + 0.2 - 0.3 or sin(π) leaves of a zero."""
    of_a_sum = _fits(values, LEFTOVER_BITS)
    of_pi = _fits(values / np.sin(np.pi), LEFTOVER_BITS)
    return (np.abs(values) <= LARGEST_LEFTOVER) & (of_a_sum | of_pi)


def rounding_error(values: Array, tolerances: Tolerances) -> Floats:
    """How far each number may be from what it was before it was rounded: its last decimal, up to
    the tolerance `data`, or for a float32 that share of its size."""
    error = np.zeros(len(values))
    places = np.flatnonzero(values != np.rint(values))
    sizes = np.abs(values[places])
    last_decimal = np.zeros(len(places))
    for decimals in range(MOST_DECIMALS, EXACT_DIGITS - 1, -1):
        ends_there = np.abs(sizes - sizes.round(decimals)) <= FEW_ULPS * np.maximum(sizes, 1.0)
        last_decimal[ends_there] = 10.0**-decimals
    found = np.minimum(last_decimal, tolerances.data)
    is_exact = is_short(sizes, EXACT_DIGITS) | (last_decimal == 10.0**-EXACT_DIGITS)
    fits_float32 = (sizes == sizes.astype(np.float32)) & ~is_exact
    is_rounded = not _fits(sizes[fits_float32], FLOAT32_BITS).all()
    found[fits_float32] = tolerances.data * sizes[fits_float32] if is_rounded else 0.0
    is_difference = _is_multiple(sizes, 2.0**-53) & ~_is_multiple(sizes, 2.0**-45)
    found[is_difference & (sizes < SMALL_DIFFERENCE) & ~_fits(sizes, FEW_BITS)] = 2.0**-52
    error[places] = np.where(is_exact, 0.0, found)
    return error


def check_ranges_up_to_rounding(kind: str, lower: Array, upper: Array, labels: Names) -> bool:
    """Raise if no value lies between some pair of bounds, unless they cross only by rounding.
    Returns whether any pair does."""
    crossed = lower > upper
    if has_crossed := bool(crossed.any()):
        crossed &= np.isfinite(lower) & np.isfinite(upper)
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
        is_roundoff = is_leftover(bound) | (np.abs(bound) <= tolerances.rounding)
        error += np.where(is_roundoff & (other == 0), np.abs(bound), 0.0)
    return (lower > upper) & (lower - upper <= error) & np.isfinite(error)


def _is_multiple(values: Floats, unit: float) -> Mask:
    return values % unit == 0


def _fits(values: Array, bits: int) -> Mask:
    """Marks the numbers with at most so many significant bits."""
    return _is_whole(np.frexp(values)[0] * 2**bits)


def _is_whole(values: Floats) -> Mask:
    return np.abs(values - np.rint(values)) <= FEW_ULPS * np.abs(values)
