"""`iis`: from the verdict's ray to a small conflict that is surely irreducible.

The ray's own rows hold a conflict, which is quick to find. The smallest may need other rows, so the
Farkas system of the whole problem gets a budget of work too. Of the conflicts that are confirmed,
the one with the fewest members is returned.
"""

from collections.abc import Iterator

import numpy as np

from ...engine import Context, Stop
from ...engine.limits import raising_interrupts
from ...model import InputError, LinearProgram, Network, Problem, Result, Status, Tolerances
from ...model.arrays import Array, Floats, Integers, largest
from ...model.conflict import Conflict
from ...model.farkas import Farkas
from ...model.fields import bounds_of
from ...model.roundoff.misses import uncrossed
from ...solving import solve
from ...solving.arguments import running
from .confirmation import is_irreducible, proves_infeasible
from .cuts import connected_cuts, exact_bounds
from .vertex import vertex_ray

WORK_A_MEMBER, MOST_WORK = 1e7, 2e9
"""The budget for a smaller conflict, in pivots times nonzeros: for each member of the one in hand,
and at most, which takes a few seconds. More finds smaller conflicts in larger problems."""
LEAST_PIVOTS_A_ROW = 0.5
"""A budget of fewer is seldom enough, and is not spent."""

TOO_NEAR = (
    "the problem is too near feasible to be sure of an irreducible conflict: "
    "whether its members are all needed hangs on round-off"
)


def iis(
    problem: Problem, *, time_limit: float | None = None, tolerances: Tolerances | None = None
) -> Conflict:
    """An irreducible infeasible set: `rows`, and `columns` whose bounds take part, that cannot hold
    together, but can without any one of them. A network's are its nodes and arcs.

    Args:
        time_limit: Seconds, after which the smallest conflict so far is returned.
        tolerances: Replaces the default tolerances.

    Raises:
        InputError: The problem is feasible.
        ArithmeticError: It is too near feasible to be sure of a conflict.
        TimeoutError: The time ran out before the first conflict was found.
    """
    with raising_interrupts():
        verdict = solve(problem, time_limit=time_limit, tolerances=tolerances)
    seconds = None if time_limit is None else max(time_limit - verdict.seconds, 0)
    return conflict_behind(problem, verdict, seconds, tolerances)


def conflict_behind(
    problem: Problem, verdict: Result, time_limit: float | None, tolerances: Tolerances | None
) -> Conflict:
    """`iis`, given the result of a solve, which may be a best effort."""
    if np.any(verdict.left):
        return iis(problem, time_limit=time_limit, tolerances=tolerances)
    if verdict.x is not None:
        notes = "".join(f"; {note}" for note in verdict.adjustments)
        raise InputError(f"the problem is feasible, so it has no infeasible set{notes}")

    found: list[Conflict] = []
    status = verdict.status
    if status in (Status.INFEASIBLE, Status.NUMERICAL):
        with raising_interrupts(), running(time_limit, None, None, None, tolerances) as context:
            written = uncrossed(problem, context.user_tolerances)[0]
            try:
                for conflict in _conflicts(written, verdict.ray, context):
                    found.append(conflict)
            except Stop as stop:
                status = stop.solution.status
    if found:
        return min(found, key=_size)
    if status is Status.INTERRUPTED:
        raise KeyboardInterrupt
    if status is Status.LIMIT:
        raise TimeoutError("a limit was reached before a conflict was found")
    raise ArithmeticError(TOO_NEAR)


def _size(conflict: Conflict) -> int:
    return len(conflict.rows) + len(conflict.columns)


def _conflicts(problem: Problem, ray: Array | None, context: Context) -> Iterator[Conflict]:
    """Those that are confirmed, from the quickest search to the widest."""
    work = np.inf
    if ray is not None:
        conflict = _confirmed(problem, ray, context)
        if conflict is None and isinstance(problem, LinearProgram):
            vertex = vertex_ray(problem, np.flatnonzero(ray), context)
            conflict = _confirmed(problem, vertex, context)
        if conflict is not None:
            work = min(WORK_A_MEMBER * _size(conflict), MOST_WORK)
            yield conflict
    rows, columns = problem.shape
    nonzeros = 2 * columns if isinstance(problem, Network) else problem.A.nnz
    if work < LEAST_PIVOTS_A_ROW * rows * nonzeros:
        return
    lp = problem.to_lp() if isinstance(problem, Network) else problem
    widest = vertex_ray(lp, np.arange(rows), context, work)
    if conflict := _confirmed(problem, widest, context):
        yield conflict


def _confirmed(problem: Problem, ray: Array | None, context: Context) -> Conflict | None:
    if ray is None or not ray.any():
        return None
    tolerances = context.user_tolerances
    if isinstance(problem, Network):
        for cut in connected_cuts(problem, ray):
            if proves_infeasible(problem, cut, tolerances):
                return _conflict(problem, cut, context.tolerances)
            context.limits.check()
        return None
    ray = ray / largest(ray)
    is_dust = (ray != 0) & (np.abs(ray) <= context.tolerances.zero)
    for each in [np.where(is_dust, 0.0, ray), ray] if is_dust.any() else [ray]:
        proof = Farkas.of(problem, each, context.tolerances)
        is_infeasible = proof.shortfall > 0 and proves_infeasible(problem, each, tolerances)
        if is_infeasible and is_irreducible(problem, proof, context):
            return _conflict(problem, each, context.tolerances)
    return None


def _conflict(problem: Problem, ray: Array, tolerances: Tolerances) -> Conflict:
    proof = Farkas.of(problem, ray, tolerances)
    bounds = exact_bounds(problem) if isinstance(problem, Network) else bounds_of(problem)
    rows, row_sides, row_bounds = _members(proof.of_rows, *bounds[:2])
    columns, column_sides, column_bounds = _members(proof.of_columns, *bounds[2:])
    multipliers = np.append(ray[rows], proof.of_columns[columns].astype(ray.dtype))
    return Conflict(
        rows=rows,
        columns=columns,
        row_sides=row_sides,
        column_sides=column_sides,
        row_bounds=row_bounds,
        column_bounds=column_bounds,
        shortfall=sum((multipliers * np.append(row_bounds, column_bounds)).tolist()),
        ray=ray,
        labels=problem.labels,
    )


def _members(
    multipliers: Floats, lower: Array, upper: Array
) -> tuple[Integers, tuple[str, ...], Array]:
    """Those with a multiplier, their sides, and their bounds on those sides."""
    used = np.flatnonzero(multipliers)
    is_lower, lower, upper = multipliers[used] > 0, lower[used], upper[used]
    sides = np.where(lower == upper, "=", np.where(is_lower, ">=", "<="))
    return used, tuple(sides.tolist()), np.where(is_lower, lower, upper)
