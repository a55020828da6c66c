"""A feasible start: the user's point, repaired if need be, or one found by a feasibility LP.

With many columns a row, that LP takes in columns only as its duals, or `ct`'s crash, ask for them.
"""

import numpy as np

from ...engine import Context, Settings, Solution, Stop
from ...model import LinearProgram, Status
from ...model.arrays import Floats
from ..form.equality import Form
from ..form.projection import project, raise_if_out_of_reach, snapped
from ..form.residual import LinearResidual
from ..form.rounding_errors import clean_point
from ..highs.model import LEAST_PATIENCE, TIGHTEST_TOLERANCE, WIDE, Model, Outcome, patience
from ..highs.refinement import refined_values
from ..sifting.crash import Crash
from ..sifting.forecast import is_worth_sampling
from ..sifting.restricted_master import FEWEST_WARM, RestrictedMaster, is_wide, row_ranges
from .sifted import PENALTIES, sift, sift_from, sift_from_samples


def starting_residual(
    problem: LinearProgram, start: Solution, settings: Settings, context: Context
) -> LinearResidual:
    """The residual problem at a feasible point, found without regard to its cost."""
    return crash_start(problem, start, settings, context, penalties=())[0]


def crash_start(
    problem: LinearProgram,
    start: Solution,
    settings: Settings,
    context: Context,
    penalties: tuple[float, ...] = PENALTIES,
    *,
    hurried: bool = False,
) -> tuple[LinearResidual, RestrictedMaster | None, Crash]:
    """A feasible point, a working set to go on with if one was made, and its crash. With
    `penalties`, the costs help to choose that set. Raises `Stop` with a Farkas ray if there is no
    such point. A `hurried` start takes what is usually the quickest way, at the risk of a crawl."""
    form = Form(problem, settings)
    weights, restricted = form.weights(settings.weights), None
    crash = Crash(form, start, context)
    with context.limits.grace():
        z = _completed(form, np.zeros(form.variables) if start.x is None else start.x, context)
        is_warm = penalties and not settings.observed and crash.has_earlier_basis
        if form.matrix.nnz and (start.x is None or is_warm):
            z, restricted = _search(form, z, penalties, crash, context, hurried)
        z = project(form, z, context)
    form.require_big_bounds(z)
    return LinearResidual(form, z, weights, settings, context), restricted, crash


def _search(
    form: Form,
    z: Floats,
    penalties: tuple[float, ...],
    crash: Crash,
    context: Context,
    hurried: bool,
) -> tuple[Floats, RestrictedMaster | None]:
    """From the origin, or from an earlier optimum with its basis."""
    is_feasible = clean_point(form, z, context.tolerances)[1]
    if is_wide(form) and not is_feasible:  # a working set would take long to show it
        raise_if_out_of_reach(form, context.tolerances)
    if penalties and not hurried and is_worth_sampling(form):
        return _by_samples(form, z if is_feasible else None, crash, context)
    if is_feasible:
        return z, None
    if crash.has_earlier_basis:
        return sift_from(crash.fixing_by_basis(z), form, crash, context)
    if is_wide(form) if penalties else form.variables > WIDE * form.rows:
        return sift(form, z, penalties, crash, context)
    return _any_vertex(form, z, context, not penalties, hurried)


def _by_samples(
    form: Form, origin: Floats | None, crash: Crash, context: Context
) -> tuple[Floats, RestrictedMaster | None]:
    """A solve that is stopped meanwhile still has the `origin`, if that is feasible."""
    try:
        return sift_from_samples(form, crash, context)
    except Stop as stop:
        is_stopped = stop.solution.status in (Status.LIMIT, Status.INTERRUPTED)
        if is_stopped and origin is not None:
            return origin, None
        raise


def _completed(form: Form, x: Floats, context: Context) -> Floats:
    """The z of `x`, within all bounds. A row within rounding of its bound counts as on it."""
    z = form.extend(np.clip(x, form.problem.lower, form.problem.upper))
    slacks = slice(form.variables, None)
    noise = context.tolerances.rounding * form.row_sums(z)[1][form.slack_rows]
    z[slacks] = snapped(z[slacks], form.lower[slacks], form.upper[slacks], noise)
    return z


def _any_vertex(
    form: Form, fallback: Floats, context: Context, pulled: bool, hurried: bool
) -> tuple[Floats, RestrictedMaster]:
    """A vertex, and an empty working set that knows whether simplex struggled to find it.

    A `pulled` vertex takes longer to find, but has fewer variables to bring back to a bound, which
    pays when each costs a cycle. Interior point always gets the pull, as it shortens crossover.
    So does an LP of many rows: with no objective its bases may fill in, until simplex crawls.
    But presolve alone often solves it without one, which a `hurried` start counts on.
    """
    variables = slice(form.variables)
    matrix, bounds = form.matrix[:, variables], (form.lower[variables], form.upper[variables])
    cost = np.zeros(form.variables)
    if pulled or (form.rows > LEAST_PATIENCE and not hurried):
        cost = _pull(form, cheaper=pulled)
    model = Model(context, matrix, cost, bounds, row_ranges(form))
    outcome = model.run("dual", presolve=True, iterations=patience(form.rows, 1))
    restricted = RestrictedMaster(form, context)
    restricted.iterations = model.iterations
    restricted.prefers_presolve = max(model.iterations, FEWEST_WARM) < form.rows
    if outcome is Outcome.UNFINISHED:
        model.set_costs(_pull(form))
        restricted.prefers_ipm = True
        outcome = model.run("ipm", presolve=True)
    if outcome is not Outcome.OPTIMAL:
        return fallback, restricted
    ranges, tolerances = row_ranges(form), context.tolerances
    values = refined_values(model, matrix, *ranges)[0] if restricted.prefers_ipm else model.values()
    z, holds = _cleaned(form, values, tolerances.zero, context)
    if not holds:
        # A few more pivots from this basis cost far less than a projection, which has none.
        model.set_tolerance(TIGHTEST_TOLERANCE)
        if model.run("dual", iterations=patience(form.rows, 1)) is Outcome.OPTIMAL:
            values = refined_values(model, matrix, *ranges)[0]
            closer, holds = _cleaned(form, values, tolerances.rounding, context)
            z = closer if holds else z
    return z, restricted


def _cleaned(form: Form, values: Floats, share: float, context: Context) -> tuple[Floats, bool]:
    """The z of `values`, each put on a bound that is within `share` of it, and whether that z
    meets every row."""
    variables, tolerances = slice(form.variables), context.tolerances
    noise = share * np.minimum(np.abs(values), 1) + tolerances.rounding
    values = snapped(values, form.lower[variables], form.upper[variables], noise)
    z = _completed(form, values * form.scale[variables], context)
    return clean_point(form, z, tolerances)


def _pull(form: Form, *, cheaper: bool = True) -> Floats:
    """Arbitrary weights that draw each variable to a bound. Of two, that is the `cheaper` one, or
    else the one nearer zero, where simplex begins."""
    has_lower, has_upper = np.isfinite(form.lower), np.isfinite(form.upper)
    prefers_upper = form.cost < 0 if cheaper else np.abs(form.upper) < np.abs(form.lower)
    upward = has_upper & (~has_lower | prefers_upper)
    signs = np.select([upward, has_lower], [-1.0, 1.0], 0.0)[: form.variables]
    return signs * np.random.default_rng(0).uniform(1, 2, form.variables)
