"""How far a point may miss each row and bound, because the data behind it were rounded.

Exact numbers leave no leeway, and the leeway does not grow with the point. Cost: O(nonzeros), and
a fit of the expected sizes if there are small numbers or rounded coefficients.
"""

import numpy as np

from ..arrays import Array, Floats
from ..digits import rounding_error
from ..fields import Bounds, P, bounds_of, with_bounds
from ..linear_program import LinearProgram
from ..network import Network
from ..tolerances import Tolerances
from .residue import has_tiny, is_residue_as_written
from .sizes import SMALL, expected_sizes


def leeway(problem: LinearProgram | Network, tolerances: Tolerances) -> Bounds:
    """The amount by which each bound may be missed."""
    bounds = bounds_of(problem)
    errors = [_own_error(values, tolerances) for values in bounds]
    rounded_rows = _rows_with_rounded_entries(problem, tolerances)
    if len(rounded_rows) or any(has_tiny(values, SMALL) for values in bounds):
        sizes = expected_sizes(problem)
        expected = sizes.rows, sizes.rows, sizes.variables, sizes.variables
        unfixed = _residue_as_written(problem, bounds, tolerances)
        for error, values, size, is_residue in zip(errors, bounds, expected, unfixed, strict=True):
            is_zero = np.abs(values) <= tolerances.data * np.minimum(size, 1.0)
            is_zero |= np.isnan(size) & is_residue
            error[is_zero] = np.abs(values[is_zero])
        for error, values in zip(errors[:2], bounds[:2], strict=True):
            terms = np.minimum(np.fmax(np.abs(values), sizes.rows), 1.0)
            error[rounded_rows] += tolerances.data * terms[rounded_rows]
    for error in errors[:2]:
        error += tolerances.absolute_feasibility
    return Bounds(*errors)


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


def _own_error(values: Array, tolerances: Tolerances) -> Floats:
    error = rounding_error(values, tolerances)
    if tolerances.feasibility > Tolerances.feasibility:  # the user vouches for fewer digits
        error += tolerances.feasibility * np.where(np.isinf(values), 0.0, np.abs(values))
    return error


def _rows_with_rounded_entries(problem: LinearProgram | Network, tolerances: Tolerances) -> Array:
    if isinstance(problem, Network):
        return np.zeros(0, np.int64)
    return np.unique(problem.A.indices[rounding_error(problem.A.data, tolerances) > 0])


def _residue_as_written(
    problem: LinearProgram | Network, bounds: Bounds, tolerances: Tolerances
) -> list[Array]:
    """Judges all the bounds as one kind. That of a row which is small throughout is meant."""
    marks = is_residue_as_written(np.concatenate(bounds), tolerances)
    parts = np.split(marks, np.cumsum([len(values) for values in bounds[:-1]]))
    if isinstance(problem, LinearProgram):
        entries, rows = problem.A.indices, problem.shape[0]
        is_empty = np.bincount(entries, minlength=rows) == 0
        is_ordinary = np.bincount(entries[np.abs(problem.A.data) > SMALL], minlength=rows) > 0
        for part in parts[:2]:
            part &= is_empty | is_ordinary
    return parts
