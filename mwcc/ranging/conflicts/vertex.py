"""A small conflict from one LP, whose unknowns multiply the finite sides of rows and bounds.

Write each side as `a @ x >= b`, in scaled units. The normalised *Farkas system* seeks y >= 0 with

    sum of y * a = 0,    sum of y = 1,    and the violation, sum of y * b, as large as can be.

The sides that a vertex uses are an irreducible conflict (Gleeson and Ryan, 1990), just as those of
the pricing LP are a cycle. This one has the greatest mean violation. That favours a small conflict,
as every further member dilutes the mean.

HiGHS gets the dual, which has fewer rows: the least t such that `a @ x + t >= b` on every side.
One bound of each variable stays a bound there, as the variable is measured from where t moves it.
"""

import numpy as np
from scipy import sparse

from ...engine import Context
from ...lp.highs.model import NO_ITERATION_LIMIT, Model, Outcome
from ...lp.highs.refinement import refined_duals
from ...model import LinearProgram
from ...model.arrays import Floats, Integers, largest
from .scaling import equilibrated


def vertex_ray(
    lp: LinearProgram, rows: Integers, context: Context, work: float = np.inf
) -> Floats | None:
    """The ray of the best vertex among `rows`. None if HiGHS fails, or needs more `work`, which is
    counted as pivots times nonzeros."""
    matrix = lp.A[rows]
    columns = np.flatnonzero(np.diff(matrix.indptr))
    matrix, row_scale, column_scale = equilibrated(matrix[:, columns])
    row_lower, row_upper = lp.row_lower[rows] * row_scale, lp.row_upper[rows] * row_scale
    lower, upper = lp.lower[columns] / column_scale, lp.upper[columns] / column_scale
    unit = _typical(np.concatenate([row_lower, row_upper, lower, upper]))

    raised, lowered = np.flatnonzero(np.isfinite(row_lower)), np.flatnonzero(np.isfinite(row_upper))
    has_lower, has_upper = np.isfinite(lower), np.isfinite(upper)
    boxed = np.flatnonzero(has_lower & has_upper)
    identity = sparse.eye_array(len(columns), format="csr")
    sides = sparse.vstack([matrix[raised], -matrix[lowered], -identity[boxed]], format="csc")
    bounds = np.concatenate([row_lower[raised], -row_upper[lowered], -upper[boxed]]) / unit
    outward = np.select([has_lower, has_upper], [-1.0, 1.0])
    of_t = sparse.csc_array((1 + sides @ outward)[:, None])
    system = sparse.hstack([sides, of_t], format="csc")
    cost = np.append(np.zeros(len(columns)), len(bounds))  # keeps y above HiGHS's tolerances
    upper = np.where(has_lower, np.inf, upper)
    limits = np.append(lower / unit, 0.0), np.append(upper / unit, np.inf)

    model = Model(context, system, cost, limits, (bounds, np.full(len(bounds), np.inf)))
    pivots = int(min(work / (system.nnz + 1), NO_ITERATION_LIMIT))
    outcome = model.run("dual", iterations=pivots)
    if outcome not in (Outcome.OPTIMAL, Outcome.UNFINISHED):
        outcome = model.solve("primal")
    if outcome is not Outcome.OPTIMAL:
        return None

    y = refined_duals(model, system, cost, exactly=True)
    y[y <= context.tolerances.rounding * largest(y)] = 0.0
    ray = np.zeros(lp.shape[0])
    ray[rows[raised]] += y[: len(raised)] * row_scale[raised]
    ray[rows[lowered]] -= y[len(raised) :][: len(lowered)] * row_scale[lowered]
    return ray


def _typical(bounds: Floats) -> float:
    """The unit in which the bounds are given to HiGHS. Its tolerances are absolute, so large bounds
    are left as they are, and a small violation between them still counts."""
    sizes = np.abs(bounds[np.isfinite(bounds) & (bounds != 0)])
    return min(float(np.median(sizes)), 1.0) if len(sizes) else 1.0
