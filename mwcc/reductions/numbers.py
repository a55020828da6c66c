"""Undoes the rounding error of rescaling, so that whole numbers stay whole and zeros stay zero."""

import math
import sys
from fractions import Fraction

import numpy as np
from scipy import sparse

from ..model import InputError, Network, Problem
from ..model.arrays import Array, Floats, Integers, largest
from ..model.linear_program import magnitudes
from ..model.network import INTEGER_RANGE
from ..model.wording import counted

LAST_DIGITS = 16 * sys.float_info.epsilon
"""What a few divisions can add to a number, as a share of it."""
MISMATCH = 1e-12
"""Numbers that are this close count as equal. It allows for the rounding of a long product of
scales, and is well within what the checker accepts."""
MOST_PARTS = 10_000
"""The smallest amount is tried as a multiple of up to this many units."""


def sum_of(first: Floats, second: Floats, error: float = LAST_DIGITS) -> Floats:
    """`first + second`, and zero where they cancel but for rounding."""
    total = first + second
    total[np.abs(total) < error * np.abs(first)] = 0.0
    return total


def less_product(values: Floats, matrix: sparse.csc_array, vector: Array) -> Floats:
    """`values - matrix @ vector`, and zero where they cancel likewise."""
    left = values - matrix @ vector
    left[np.abs(left) <= LAST_DIGITS * (magnitudes(matrix) @ np.abs(vector))] = 0.0
    return left


def sums_by_place(places: Integers, terms: Floats, count: int, error: float) -> Floats:
    """The sum of the `terms` at each of `count` places, and zero where they cancel likewise."""
    sums = np.bincount(places, terms, count).astype(np.float64)
    sums[np.abs(sums) <= error * np.bincount(places, np.abs(terms), count)] = 0.0
    return sums


def whole_where_near(values: Floats, error: float = LAST_DIGITS) -> Floats:
    whole = np.rint(values)
    with np.errstate(invalid="ignore"):
        return np.where(np.abs(values - whole) <= error * np.abs(whole), whole, values)


def common_unit(values: Floats) -> float | None:
    """A number of which all finite `values` are whole multiples, if a plain one can be found."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    if not len(sizes):
        return None
    smallest, parts = float(sizes.min()), 1
    while parts <= MOST_PARTS:
        multiples = whole_where_near(sizes / (smallest / parts), MISMATCH)
        broken = multiples[multiples != np.rint(multiples)]
        if not len(broken):
            return smallest / parts
        parts *= max(Fraction(broken.min()).limit_denominator(MOST_PARTS).denominator, 2)
    return None


def with_root(supply: Floats) -> Floats:
    """`supply` with one more node, which takes what the others leave."""
    left = math.fsum(supply[supply != 0])
    return np.append(supply, -left if abs(left) > LAST_DIGITS * np.abs(supply).sum() else 0.0)


def network_of(
    ends: tuple[Integers, Integers],
    cost: Floats,
    bounds: tuple[Floats, Floats],
    supply: Floats,
    *,
    maximize: bool = False,
    offset: float = 0,
) -> Network | None:
    """None if rescaling has taken the numbers beyond what the network methods can hold."""
    lower, capacity = bounds
    forced = largest(np.clip(0.0, lower, capacity))
    try:
        network = Network(
            *ends, cost, _once(capacity), _once(lower), supply, maximize=maximize, offset=offset
        )
    except InputError:
        return None
    overflows = network.integer_data is not None and forced * len(cost) > INTEGER_RANGE
    return None if overflows else network


def described(network: Problem, kind: str = "a network") -> str:
    nodes, arcs = network.shape
    sizes = counted(nodes, "node", commas=True), counted(arcs, "arc", commas=True)
    return f"{kind} of {' and '.join(sizes)}"


def _once(bounds: Floats) -> Floats | float:
    """A network keeps a constant bound as one number."""
    return bounds[0] if len(bounds) and (bounds == bounds[0]).all() else bounds
