"""Integer variables, without branching.

The LP without their integrality, the *relaxation*, allows every point of the integer program. So
if it is infeasible, so is the integer program, and if its optimum is whole, its duals prove that
optimum for the integer program too. Every vertex of a network with whole data is whole, so
assignments, transport plans and shortest paths always end that way. Any other optimum is refused.
"""

from copy import copy

import numpy as np

from ..model import InputError, LinearProgram, Result, Status, Tolerances
from ..model.arrays import Floats, Mask
from ..model.verification import verify
from ..solving import solve

DUST = 1e-9
"""A computed value within this share of a whole number or a bound may be meant to be there."""
BOUND_DUST = 1e-14
"""The same for a bound that the user has computed, such as 0.3 / 0.1."""
LARGEST_DUST = 1e-6
"""However large a value is, a fraction beyond this is real."""


class FractionalError(InputError):
    """The relaxation's optimum is not whole, so the integer program needs branching."""


def whole_bounds(lower: Floats, upper: Floats, is_integer: Mask) -> tuple[Floats, Floats]:
    """The bounds, with those of integer variables tightened to whole numbers."""
    least, most = (
        np.where(_is_near(bound, np.rint(bound), BOUND_DUST), np.rint(bound), bound)
        for bound in (lower, upper)
    )
    return (
        np.where(is_integer, np.ceil(least) + 0.0, lower),
        np.where(is_integer, np.floor(most) + 0.0, upper),
    )


def whole_result(
    lp: LinearProgram,
    relaxed: Result,
    is_integer: Mask,
    tolerances: Tolerances | None,
    time_limit: float | None,
) -> Result:
    """What the relaxation's result says of the integer program. Its `x` is whole, or None."""
    if relaxed.x is None:
        return relaxed
    if whole := _swept(lp, relaxed, relaxed.x, is_integer, tolerances):
        return whole
    if relaxed.status is Status.UNBOUNDED:
        note = "that is without integrality: the integer program is unbounded or infeasible"
        return _without_point(relaxed, relaxed.status, f"{relaxed.message}; {note}")
    if relaxed.status is not Status.OPTIMAL:
        note = "the best point so far is not whole"
        return _without_point(relaxed, relaxed.status, f"{relaxed.message}; {note}")

    seconds_left = None if time_limit is None else max(time_limit - relaxed.seconds, 0)
    face = _face(lp, relaxed.x)
    vertex = solve(face, "highs", backend="simplex", time_limit=seconds_left, tolerances=tolerances)
    if vertex.status in (Status.LIMIT, Status.INTERRUPTED):
        note = "the optimum without integrality is not whole, and no vertex was reached"
        return _without_point(relaxed, vertex.status, f"{vertex.message}; {note}")
    x = relaxed.x if vertex.x is None else vertex.x
    if whole := _swept(lp, relaxed, x, is_integer, tolerances):
        whole.message += "; HiGHS's simplex then found a whole vertex among the optima"
        whole.seconds += vertex.seconds
        return whole
    raise FractionalError(_refusal(lp, x, is_integer, relaxed))


def _swept(
    lp: LinearProgram, result: Result, x: Floats, is_integer: Mask, tolerances: Tolerances | None
) -> Result | None:
    """`result` at `x` without its dust, if that is whole and passes the checker as `result` did."""
    point = np.where(is_integer, np.rint(x) + 0.0, x)
    if not _is_near(x, point, DUST).all():
        return None
    swept = copy(result)
    swept.x = point
    if result.x is not None and np.array_equal(point, result.x):
        return swept
    if result.objective is not None and np.isfinite(result.objective):
        swept.objective = lp.objective_at(point)
    if result.status is Status.OPTIMAL:
        swept.bound = swept.objective
    report = verify(lp, swept, tolerances=tolerances)
    holds = bool(report) if result.status is Status.OPTIMAL else report.feasible
    needs_new_excuse = report.adjustments and not result.adjustments
    return swept if holds and not needs_new_excuse else None


def _face(lp: LinearProgram, x: Floats) -> LinearProgram:
    """`lp` with all that is at a bound at `x` held there. Its vertices are vertices of `lp`."""
    lower, upper = _held(x, lp.lower, lp.upper)
    row_lower, row_upper = _held(lp.activities(x), lp.row_lower, lp.row_upper)
    return lp.replace(lower=lower, upper=upper, row_lower=row_lower, row_upper=row_upper)


def _held(values: Floats, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    upper = np.where(_is_near(values, lower, DUST), lower, upper)
    return np.where(_is_near(values, upper, DUST), upper, lower), upper


def _is_near(values: Floats, targets: Floats, share: float) -> Mask:
    with np.errstate(invalid="ignore"):  # infinite bounds
        return np.abs(values - targets) <= np.clip(share * np.abs(values), share, LARGEST_DUST)


def _without_point(result: Result, status: Status, message: str) -> Result:
    bare = copy(result)
    bare.status, bare.message = status, message
    bare.x = bare.objective = bare.duals = bare.reduced_costs = None
    return bare


def _refusal(lp: LinearProgram, x: Floats, is_integer: Mask, relaxed: Result) -> str:
    worst = int(np.argmax(np.where(is_integer, np.abs(x - np.rint(x)), -1.0)))
    return (
        f"mwcc does not branch, and the LP's optimum is not whole: integer "
        f"{lp.labels.place(1, worst)} is {x[worst]}. Use a solver for integer programs. "
        f"No whole point has a better objective than {relaxed.objective:.12g}"
    )
