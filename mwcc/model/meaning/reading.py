"""A problem as it is taken to be meant, with a note of each change."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic

import numpy as np

from .. import arrays
from ..arrays import Array, Floats, Integers, dot
from ..digits import LARGEST_LEFTOVER, rounding_error
from ..fields import Bounds, P, bounds_of, changed, costs_of, with_bounds, with_costs
from ..linear_program import LinearProgram, magnitudes
from ..network import Network
from ..result import Result, Status
from ..tolerances import Tolerances
from ..wording import first_of, printable
from .redundancy import leans_on_a_dependency, redundant_rows
from .residue import (
    has_tiny,
    is_likely_residue,
    is_plain_residue,
    is_residue_as_written,
    residue_entries,
)
from .sizes import expected_sizes

SENSITIVE = 1e-5
"""An optimum is doubted if rounding the equalities could change it by this share of its terms."""


@dataclass(frozen=True)
class Reading(Generic[P]):
    """A problem of the same shape as the user's, and how it differs."""

    problem: P
    notes: tuple[str, ...] = ()

    def then(self, problem: P, *notes: str) -> "Reading[P]":
        return Reading(problem, (*self.notes, *notes))


def is_taken_literally(problem: LinearProgram | Network, tolerances: Tolerances) -> bool:
    return tolerances.literal or (isinstance(problem, Network) and problem.integer_data is not None)


def first_reading(problem: P, tolerances: Tolerances) -> Reading[P]:
    """`problem` without its plain residue, crossed bounds, or imbalance of rounded supplies."""
    reading = Reading(problem)
    if is_taken_literally(problem, tolerances):
        if problem.has_crossed_bounds:
            refuse_crossed_bounds(problem)
        return reading
    reading = _without_residue(reading, tolerances)
    if problem.has_crossed_bounds:
        reading = _uncrossed(reading)
    return _balanced(reading, tolerances)


def is_doubtful(problem: LinearProgram | Network, result: Result, tolerances: Tolerances) -> bool:
    """Whether a result that holds for the first reading might not hold for the second."""
    if is_taken_literally(problem, tolerances):
        return False
    if result.status == Status.UNBOUNDED:
        return _has_tiny_costs(problem, tolerances)
    if isinstance(problem, Network):
        return False
    if result.status == Status.INFEASIBLE:
        return result.ray is not None and leans_on_a_dependency(problem, np.asarray(result.ray))
    if result.status != Status.OPTIMAL or result.duals is None or result.x is None:
        return False
    duals, sizes = np.asarray(result.duals), np.abs(result.x)
    at_stake = tolerances.data * dot(np.abs(duals), magnitudes(problem.A) @ sizes)
    is_sensitive = at_stake > SENSITIVE * dot(np.abs(problem.c), sizes)
    return is_sensitive and leans_on_a_dependency(problem, duals)


def second_reading(first: Reading[P], tolerances: Tolerances) -> Reading[P]:
    """`first` without its doubtful costs, and its redundant equalities; itself if it has none."""
    reading = _without_doubtful_costs(first, tolerances)
    lp = reading.problem
    if isinstance(lp, LinearProgram) and len(rows := redundant_rows(lp, tolerances)):
        lower, upper = lp.row_lower.copy(), lp.row_upper.copy()
        lower[rows], upper[rows] = -np.inf, np.inf
        place = _some(rows, _namer(lp, 0))
        note = f"dropped {place}, which the other equalities imply up to rounding"
        return reading.then(changed(reading.problem, row_lower=lower, row_upper=upper), note)
    return reading


def note_on_miss(problem: LinearProgram | Network, moved: Bounds) -> str:
    """Says where a point with these bounds misses those of `problem` by most."""
    misses = [
        np.where(new == old, 0.0, np.abs(new - old))
        for new, old in zip(moved, bounds_of(problem), strict=True)
    ]
    kind = int(np.argmax([arrays.largest(each) for each in misses]))
    index = int(misses[kind].argmax())
    return (
        f"allowed for rounded data: x misses a bound by up to "
        f"{misses[kind][index]:.2g}, at {_namer(problem, kind // 2)(index)}"
    )


def _without_residue(reading: Reading[P], tolerances: Tolerances) -> Reading[P]:
    problem = reading.problem
    costs, bounds = costs_of(problem), bounds_of(problem)
    in_matrix = isinstance(problem, LinearProgram) and has_tiny(problem.A.data, LARGEST_LEFTOVER)
    distinct = bounds[1:] if bounds.row_lower is bounds.row_upper else bounds
    if not (in_matrix or any(has_tiny(each, tolerances.rounding) for each in (costs, *distinct))):
        return reading
    sizes, found = expected_sizes(problem), []
    row, variable = _namer(problem, 0), _namer(problem, 1)

    def cleared(values: Array, marked: Array, place: Callable[[int], str]) -> Array:
        if not len(indices := np.flatnonzero(marked)):
            return values
        found.append((len(indices), f"{values[indices[0]]:.2g}, {place(int(indices[0]))}"))
        return np.where(marked, 0.0, values)

    def plain(values: Array, expected: Floats, role: str, name: Callable[[int], str]) -> Array:
        if not has_tiny(values, tolerances.rounding):
            return values
        marked = is_plain_residue(values, expected, tolerances)
        return cleared(values, marked, lambda index: f"{role} of {name(index)}")

    meant = changed(problem)
    if isinstance(meant, LinearProgram) and in_matrix:
        matrix = meant.A.copy()

        def entry(index: int) -> str:
            column = int(np.searchsorted(matrix.indptr, index, side="right")) - 1
            return f"the coefficient of {variable(column)} in {row(matrix.indices[index])}"

        matrix.data = cleared(matrix.data, residue_entries(meant, sizes, tolerances), entry)
        matrix.eliminate_zeros()
        meant.A = matrix
    meant = with_costs(meant, plain(costs, sizes.costs, "the cost", variable))
    is_equality = bounds.row_lower == bounds.row_upper
    row_lower = plain(bounds.row_lower, sizes.rows, "the right-hand side", row)
    row_upper = np.where(is_equality, row_lower, bounds.row_upper)
    row_upper = plain(row_upper, sizes.rows, "the right-hand side", row)
    lower, upper = (plain(each, sizes.variables, "a bound", variable) for each in bounds[2:])
    if not found:
        return reading
    meant = with_bounds(meant, Bounds(row_lower, row_upper, lower, upper))
    return reading.then(meant, _residue_note(sum(count for count, _ in found), found[0][1]))


def _has_tiny_costs(problem: LinearProgram | Network, tolerances: Tolerances) -> bool:
    return has_tiny(costs_of(problem), max(LARGEST_LEFTOVER, tolerances.absolute_optimality))


def _without_doubtful_costs(reading: Reading[P], tolerances: Tolerances) -> Reading[P]:
    problem, costs = reading.problem, costs_of(reading.problem)
    if not _has_tiny_costs(problem, tolerances):
        return reading
    expected = expected_sizes(problem).costs
    marked = is_likely_residue(costs, np.minimum(expected, 1.0), tolerances)
    marked |= np.isnan(expected) & is_residue_as_written(costs, tolerances)
    marked |= (costs != 0) & (np.abs(costs) <= tolerances.absolute_optimality)
    if not len(found := np.flatnonzero(marked)):
        return reading
    example = f"{costs[found[0]]:.2g}, the cost of {_namer(problem, 1)(found[0])}"
    meant = with_costs(problem, np.where(marked, 0.0, costs))
    return reading.then(meant, _residue_note(len(found), example))


def _uncrossed(reading: Reading[P]) -> Reading[P]:
    """The constructors have refused bounds that cross by more than rounding. Of the two, the one
    with the shorter digits is kept."""
    bounds, notes = list(bounds_of(reading.problem)), []
    for axis in (0, 1):
        lower, upper = (each.astype(np.float64) for each in bounds[2 * axis : 2 * axis + 2])
        if len(crossed := np.flatnonzero(lower > upper)):
            pairs = zip(lower[crossed].tolist(), upper[crossed].tolist(), strict=True)
            lower[crossed] = upper[crossed] = [min(p, key=lambda b: len(repr(b))) for p in pairs]
            place = _some(crossed, _namer(reading.problem, axis))
            notes.append(f"took the bounds of {place} as equal, since they cross only by rounding")
        bounds[2 * axis : 2 * axis + 2] = lower, upper
    meant = with_bounds(reading.problem, Bounds(*bounds))
    meant.has_crossed_bounds = False
    return reading.then(meant, *notes)


def refuse_crossed_bounds(problem: LinearProgram | Network) -> None:
    bounds, labels = bounds_of(problem), problem.labels
    arrays.check_ranges(labels.nouns[1], bounds.lower, bounds.upper, labels.columns)
    arrays.check_ranges(labels.nouns[0], bounds.row_lower, bounds.row_upper, labels.rows)


def _balanced(reading: Reading[P], tolerances: Tolerances) -> Reading[P]:
    """Rounded supplies share what they miss of summing to zero, each by its own error."""
    network = reading.problem
    if not isinstance(network, Network):
        return reading
    supply = network.supply.astype(np.float64, copy=False)
    surplus = np.add.reduce(supply)
    if abs(surplus) <= tolerances.rounding * np.add.reduce(np.abs(supply)):
        return reading
    error = rounding_error(supply, tolerances)
    if abs(surplus) > error.sum():
        return reading
    note = (
        f"evened out supply and demand, which differ by {abs(surplus):.2g} "
        "through the rounding of their numbers"
    )
    return reading.then(
        changed(reading.problem, supply=supply - surplus * error / error.sum()), note
    )


def _namer(problem: LinearProgram | Network, axis: int) -> Callable[[int], str]:
    labels = problem.labels
    name = (labels.row_name, labels.column_name)[axis]
    return lambda index: f"{labels.nouns[axis]} {printable(name(index))}"


def _some(indices: Integers, name: Callable[[int], str]) -> str:
    return first_of(name(indices[0]), len(indices))


def _residue_note(count: int, example: str) -> str:
    others = f", and {count - 1} more" if count > 1 else ""
    return f"took rounding residue as zero: {example}{others}"
