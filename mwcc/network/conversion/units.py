"""The units in which real numbers become integers.

Short decimals get a power of ten, in which they are exact, so that 0.1 + 0.2 is 0.3. Other numbers
get a power of two, which splits a float without error into whole units and a remainder.
"""

import math
import sys
from typing import NamedTuple

import numpy as np

from ...model.arrays import BLOCK, LARGEST_WHOLE_FLOAT, Array, Floats, Integers, largest
from ...model.network import GLANCE, INTEGER_RANGE

MOST_DECIMALS = 12
DECIMAL_RANGE = 2**44
"""Beyond this, the test for a short decimal would pass any float."""
LAST_DIGITS = 4 * sys.float_info.epsilon
COST_RANGE = 2**48
SMALLEST_FLOAT = math.ulp(0.0)


class Unit(NamedTuple):
    """One unit is `numerator / denominator`; keeping the two apart makes decimals exact."""

    numerator: float
    denominator: float
    is_exact: bool

    def whole(self, values: Floats, most: int) -> Integers:
        """The whole units in `values`, but no more than `most` either way."""
        reach = most * self.size
        units = values.clip(-reach, reach)
        units /= self.numerator
        if self.is_exact:
            units = np.rint(units * self.denominator)
        return units.astype(np.int64)

    def remainder(self, values: Floats) -> Floats:
        """What `values` have beyond whole units. It has their sign, and no rounding error."""
        if self.is_exact:
            return np.zeros(len(values))
        reach = LARGEST_WHOLE_FLOAT * self.size  # any larger float is whole
        within = values.clip(-reach, reach)
        return within - np.trunc(within / self.size) * self.size

    def value(self, units: Array) -> Floats:
        return units / self.denominator if self.is_exact else units * self.numerator

    @property
    def size(self) -> float:
        return self.numerator / self.denominator


def binary_unit(scale: float, most: int) -> Unit:
    """The least power of two in which `scale` is at most `most` units."""
    if not scale > 0:
        return Unit(1.0, 1.0, False)
    return Unit(2.0 ** math.ceil(math.log2(max(scale / most, SMALLEST_FLOAT))), 1.0, False)


def fitting_unit(values: Floats, scale: float, most: int) -> Unit:
    """A unit in which `scale` is at most `most` units, exact for `values` if they allow it."""
    finest = binary_unit(scale, most)
    # What is whole with few decimals is whole with the most, so one test rules out most arrays.
    for value in values[:GLANCE].tolist():
        if value:
            allowed = math.floor(math.log10(DECIMAL_RANGE) - math.log10(abs(value))) + 1
            if not _is_nearly_whole(value * 10.0 ** min(allowed, MOST_DECIMALS)):
                return finest
    size = largest(values)
    for decimals in range(MOST_DECIMALS + 1):
        power = 10.0**decimals
        if 1 / power < finest.size or size * power > DECIMAL_RANGE:
            break
        if len(values) and not _is_nearly_whole(values.item(0) * power):
            continue
        blocks = (values[start : start + BLOCK] for start in range(0, len(values), BLOCK))
        if all(_are_whole(block * power) for block in blocks):
            return Unit(1.0, power, True)
    return finest


def most_cost(nodes: int) -> int:
    """The most units that a cost may have."""
    return min(COST_RANGE, INTEGER_RANGE // (4 * (nodes + 1)))


def _is_nearly_whole(value: float) -> bool:
    return abs(math.remainder(value, 1)) <= 2 * LAST_DIGITS * abs(value)


def _are_whole(values: Floats) -> bool:
    return bool((np.abs(values - np.rint(values)) <= LAST_DIGITS * np.abs(values)).all())
