"""How far a point may miss each row and bound, because the data behind it were rounded.

This *data tolerance* is the error of the bound, plus that of each coefficient times its variable.
Exact numbers have none. Cost: O(nonzeros).
"""

import numpy as np

from .. import arrays
from ..arrays import Array, Floats
from ..digits import is_short, rounding_error
from ..fields import Bounds, P, bounds_of, changed, with_bounds, with_costs
from ..linear_program import LinearProgram
from ..network import Network
from ..tolerances import Tolerances
from ..wording import first_of

COMPUTED_DIGITS = 14
"""Nobody types a number with more."""


def data_tolerance(problem: P, x: Array | None, tolerances: Tolerances) -> Bounds:
    """The amount by which `x` may miss each bound. Without `x`, an estimate."""
    bounds = bounds_of(problem)
    errors = [_own_error(values, tolerances) for values in bounds]
    of_rows = np.full(problem.shape[0], tolerances.absolute_feasibility)
    if isinstance(problem, LinearProgram):
        of_rows += _error_of_coefficients(problem, x, tolerances)
    return Bounds(errors[0] + of_rows, errors[1] + of_rows, *errors[2:])


def widened(bounds: Bounds, amounts: Bounds, share: float = 1.0) -> Bounds:
    """`bounds`, each moved outward by that share of its amount."""
    outward = (-share, share, -share, share)
    return Bounds(*(b + way * a for b, a, way in zip(bounds, amounts, outward, strict=True)))


def moved_to(problem: P, x: Array, amounts: Bounds) -> P:
    """`problem` with each bound moved towards the point `x`, as far as needed and allowed by
    `amounts`. An equality stays one."""
    bounds, moved = bounds_of(problem), []
    outermost = widened(bounds, amounts)
    for side, values in ((slice(0, 2), problem.activities(x)), (slice(2, 4), x)):
        (lower, upper), values = bounds[side], np.clip(values, *outermost[side])
        is_equality = lower == upper
        moved.append(np.where(is_equality, values, np.minimum(lower, values)))
        moved.append(np.where(is_equality, values, np.maximum(upper, values)))
    return with_bounds(problem, Bounds(*moved))


def evened_out(network: Network, tolerances: Tolerances) -> Network:
    """Rounded supplies share what they miss of summing to zero, each by its own error.
    It is `network` itself if they sum to zero, or miss by more."""
    surplus, error = _surplus(network, tolerances), _own_error(network.supply, tolerances)
    if not 0 < abs(surplus) <= error.sum():
        return network
    return changed(network, supply=network.supply - surplus * error / error.sum())


def feasibility_problem(problem: P, bounds: Bounds) -> LinearProgram | Network:
    """`problem` with other `bounds` and no costs. A network gets an arc from one more node for
    each supply that may be off."""
    if not isinstance(problem, Network):
        return with_costs(with_bounds(problem, bounds), np.zeros(problem.shape[1]))
    nodes, supply = len(problem.supply), problem.supply
    ranged = np.flatnonzero(bounds.row_lower < bounds.row_upper)
    return Network(
        np.append(problem.tail, np.full(len(ranged), nodes)),
        np.append(problem.head, ranged),
        0,
        np.append(bounds.upper, (bounds.row_upper - supply)[ranged]),
        np.append(bounds.lower, (bounds.row_lower - supply)[ranged]),
        np.append(supply, -supply.sum()),
    )


def note_on_miss(problem: P, moved: P, tolerances: Tolerances) -> str:
    """Says where a point of `moved` misses the bounds of `problem` by most."""
    if isinstance(problem, Network) and (surplus := _surplus(problem, tolerances)):
        return (
            f"evened out supply and demand, which differ by {abs(surplus):.2g} "
            "through the rounding of their numbers"
        )
    misses = [
        np.where(new == old, 0.0, np.abs(new - old))
        for new, old in zip(bounds_of(moved), bounds_of(problem), strict=True)
    ]
    kind = int(np.argmax([arrays.largest(each) for each in misses]))
    index = int(misses[kind].argmax())
    return (
        f"allowed for rounded data: x misses a bound by up to "
        f"{misses[kind][index]:.2g}, at {problem.labels.place(kind // 2, index)}"
    )


def uncrossed(problem: P, tolerances: Tolerances) -> tuple[P, tuple[str, ...]]:
    """`problem` with bounds that cross taken as equal, and a note of that. The constructors have
    refused those that cross by more than rounding. Of the two, the shorter number is kept."""
    if not problem.has_crossed_bounds:
        return problem, ()
    if tolerances.literal:
        refuse_crossed_bounds(problem)
    bounds, notes = list(bounds_of(problem)), []
    for axis in (0, 1):
        lower, upper = (each.astype(np.float64) for each in bounds[2 * axis : 2 * axis + 2])
        if len(crossed := np.flatnonzero(lower > upper)):
            pairs = zip(lower[crossed].tolist(), upper[crossed].tolist(), strict=True)
            lower[crossed] = upper[crossed] = [min(p, key=lambda b: len(repr(b))) for p in pairs]
            place = first_of(problem.labels.place(axis, crossed[0]), len(crossed))
            notes.append(f"took the bounds of {place} as equal, since they cross only by rounding")
        bounds[2 * axis : 2 * axis + 2] = lower, upper
    other = with_bounds(problem, Bounds(*bounds))
    other.has_crossed_bounds = False
    return other, tuple(notes)


def refuse_crossed_bounds(problem: P) -> None:
    bounds, labels = bounds_of(problem), problem.labels
    arrays.check_ranges(labels.nouns[1], bounds.lower, bounds.upper, labels.columns)
    arrays.check_ranges(labels.nouns[0], bounds.row_lower, bounds.row_upper, labels.rows)


def _surplus(network: Network, tolerances: Tolerances) -> float:
    """What the supplies sum to, unless that is only the error of adding them up."""
    supply = network.supply.astype(np.float64, copy=False)
    total = float(supply.sum())
    return total if abs(total) > tolerances.rounding * np.abs(supply).sum() else 0.0


def _own_error(values: Array, tolerances: Tolerances) -> Floats:
    """A computed bound is no more exact than the checker asks, nor is any if the user asks less."""
    is_computed = (values != np.rint(values)) & ~is_short(values, COMPUTED_DIGITS)
    is_loose = is_computed | (tolerances.feasibility > Tolerances.feasibility)
    sizes = np.where(is_loose & np.isfinite(values), np.abs(values), 0.0)
    return rounding_error(values, tolerances) + tolerances.feasibility * sizes


def _error_of_coefficients(lp: LinearProgram, x: Array | None, tolerances: Tolerances) -> Floats:
    """Without `x`, a row's terms are taken to be as large as its own or a typical bound."""
    errors = lp.A.copy()
    errors.data = rounding_error(lp.A.data, tolerances)
    if x is not None:
        return errors @ np.abs(x)
    shares = np.zeros(lp.shape[0])
    np.maximum.at(shares, lp.A.indices, errors.data / np.abs(lp.A.data))
    sides = np.abs(np.nan_to_num([lp.row_lower, lp.row_upper], posinf=0, neginf=0)).max(axis=0)
    typical = np.median(sides[sides > 0]) if sides.any() else 1.0
    return shares * np.maximum(sides, typical)
