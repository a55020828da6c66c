"""Solves a problem as written, and then cleans it of round-off if its verdict hangs on that.

Most solves end with the first run. Each step of the cleaning poses another problem of the same
shape, and the same method solves that. Its answer is kept only if `verify` accepts it.
"""

from dataclasses import replace

import numpy as np

from ..engine import Context, Settings, Solution, Stop
from ..model import LinearProgram, Network, Problem, Status, check_certificate
from ..model.arrays import Array, Integers, dot
from ..model.fields import Bounds, bounds_of, changed, costs_of
from ..model.roundoff.doubt import may_price_a_dependency, may_price_a_speck
from ..model.roundoff.misses import (
    data_tolerance,
    evened_out,
    feasibility_problem,
    moved_to,
    uncrossed,
    widened,
)
from ..model.roundoff.specks import Kind, Specks
from ..model.verification import has_no_roundoff, judged
from .answer import Answer, Solver, explained
from .driver import run
from .planner import plans

SHARES = (0.03, 0.3, 1.0)
"""A point is sought within these shares of the data tolerance in turn, to use little of it."""
SHORT_COLUMN = 4
"""A slack or a residual has no more entries."""
FEW_NONZEROS = 1000
"""With fewer, it is quicker to doubt every equality than to rule some out."""


def solve_and_clean(problem: Problem, solver: Solver, start: Solution, context: Context) -> Answer:
    tolerances = context.user_tolerances
    written, notes = uncrossed(problem, tolerances)
    first = solver(written, start)
    if has_no_roundoff(problem, tolerances) or not _may_hang_on_roundoff(written, first):
        return explained(first, written, notes, context)

    ran = context.ran
    try:
        cleaned = Cleaning(written, first, solver, context).run()
        if cleaned is not first and _is_news(written, cleaned, first, tolerances.optimality):
            report, about = judged(problem, cleaned, tolerances, context.limits.check)
            if report:
                return explained(cleaned, about, report.adjustments, context)
    except Stop as stop:
        first = replace(stop.solution, x=first.x)
    context.ran = ran
    return explained(first, written, notes, context)


def _may_hang_on_roundoff(problem: Problem, result: Solution) -> bool:
    """Beside a proved optimum only coefficients are in doubt, and a network's are exact."""
    if result.status is Status.OPTIMAL:
        return isinstance(problem, LinearProgram)
    return result.status not in (Status.LIMIT, Status.INTERRUPTED)


def _is_news(problem: Problem, cleaned: Solution, written: Solution, optimality: float) -> bool:
    """A verdict on the problem as written gives way only to another, or to a better optimum."""
    if written.status is not Status.OPTIMAL:
        return cleaned.status is not written.status
    if cleaned.status is not Status.OPTIMAL or cleaned.x is None or written.x is None:
        return False
    costs = costs_of(problem)
    terms = dot(np.abs(costs), np.abs(cleaned.x) + np.abs(written.x))
    gain = dot(costs, written.x - cleaned.x) * (-1 if problem.maximize else 1)
    return gain > optimality * terms


class Cleaning:
    """`_posed` is the problem as cleaned so far, and `_result` the latest answer to it."""

    def __init__(
        self, written: Problem, result: Solution, solver: Solver, context: Context
    ) -> None:
        self._solver, self._context, self._tolerances = solver, context, context.user_tolerances
        self._specks = Specks(written, self._tolerances, context.limits.check)
        self._posed, self._result = written, result

    def run(self) -> Solution:
        """Takes the steps that the answer hangs on. Raises `Stop` at a limit."""
        for kind in Kind:
            self._clear_specks(kind)
        self._even_out_supplies()
        is_a_hair = self._is_infeasible_by_a_hair()
        with_all_rows, implied = self._posed, self._implied_rows(is_a_hair)
        if len(implied):
            self._solve(_without_rows(self._posed, implied))
            is_a_hair = self._is_infeasible_by_a_hair()
        if is_a_hair:
            self._move_bounds()
        if len(implied):
            self._share_misses(with_all_rows)
        return self._result

    def _solve(self, problem: Problem, start: Array | None = None) -> None:
        self._posed = problem
        self._result = _unless_stopped(self._solver(problem, Solution(x=start)))

    def _clear_specks(self, kind: Kind) -> None:
        problem, status, duals = self._posed, self._result.status, self._result.duals
        if status is Status.INFEASIBLE and kind is Kind.COSTS:
            return
        if status is Status.OPTIMAL and not (
            kind is Kind.COEFFICIENTS and may_price_a_speck(costs_of(problem), np.asarray(duals))
        ):
            return
        cleared = self._posed = self._specks.cleared(problem, kind)
        if cleared is not problem and not self._holds(cleared):
            self._solve(cleared)

    def _even_out_supplies(self) -> None:
        network = self._posed
        if isinstance(network, Network) and self._result.x is None:
            even = evened_out(network, self._tolerances)
            if even is not network:
                self._solve(even)

    def _implied_rows(self, is_infeasible_by_a_hair: bool) -> Integers:
        lp, result, none = self._posed, self._result, np.zeros(0, np.int64)
        if not isinstance(lp, LinearProgram):
            return none
        if result.status is Status.OPTIMAL:
            assert result.x is not None and result.duals is not None
            duals = _without_independent_rows(lp, result.duals)
            is_in_doubt = may_price_a_dependency(lp, result.x, duals, self._tolerances)
        else:
            is_in_doubt = result.status is Status.NUMERICAL or is_infeasible_by_a_hair
        if not is_in_doubt:
            return none
        from ..lp.form.implied_rows import implied_rows  # a network must not load HiGHS

        return implied_rows(lp, self._context.side())

    def _is_infeasible_by_a_hair(self) -> bool:
        """Whether there is no point, and no proof that the data tolerance would not admit one."""
        if self._result.x is not None:
            return False
        amounts = data_tolerance(self._posed, None, self._tolerances)
        outermost = widened(bounds_of(self._posed), amounts)
        return any(each.any() for each in amounts) and not self._holds(self._posed, outermost)

    def _move_bounds(self) -> None:
        """Solves with the bounds moved to a point within the data tolerance, if there is one."""
        problem, bounds = self._posed, bounds_of(self._posed)
        estimate = data_tolerance(problem, None, self._tolerances)
        x = self._any_point(problem, widened(bounds, estimate), None)
        if x is not None and (near := self._near(problem, bounds, x)) is not None:
            self._solve(moved_to(problem, near, data_tolerance(problem, x, self._tolerances)), near)

    def _share_misses(self, problem: Problem) -> None:
        """A dropped row is missed by the errors of all the rows that imply it. If that is more
        than its own tolerance, they take their shares. `problem` has all its rows."""
        result, bounds = self._result, bounds_of(problem)
        if result.status is Status.NUMERICAL or (x := result.x) is None:
            return
        outermost = widened(bounds, data_tolerance(problem, x, self._tolerances))
        if check_certificate(problem, result, self._tolerances, outermost).feasible:
            return
        if (near := self._near(problem, _face(bounds, x), x)) is not None:
            self._result = replace(result, x=near)

    def _near(self, problem: Problem, bounds: Bounds, x: Array) -> Array | None:
        """A point near `x` that misses `bounds` by little of the data tolerance."""
        amounts = data_tolerance(problem, x, self._tolerances)
        for share in SHARES:
            near = self._any_point(problem, widened(bounds, amounts, share), x)
            if near is not None:
                return near
        return None

    def _any_point(self, problem: Problem, bounds: Bounds, near: Array | None) -> Array | None:
        """A point of `problem` with other `bounds`, by a side solve. `ct` stays near its start."""
        posed = feasibility_problem(problem, bounds)
        method = "auto" if self._context.ran.structure else "ct"
        start = Solution(x=near if posed.shape == problem.shape else None)
        found = run(
            posed, plans(posed, method, Settings(), Solution()), start, self._context.side()
        )
        x = _unless_stopped(found).x
        return None if x is None else x[: problem.shape[1]]

    def _holds(self, problem: Problem, bounds: Bounds | None = None) -> bool:
        return bool(check_certificate(problem, self._result, self._tolerances, bounds))


def _without_independent_rows(lp: LinearProgram, duals: Array) -> Array:
    """An equality is part of no dependency if one of its variables is in no other equality, as a
    regression's residuals are. Its dual is set to zero. Only short columns are searched."""
    if lp.A.nnz < FEW_NONZEROS:
        return duals
    is_equality, heights = lp.row_lower == lp.row_upper, np.diff(lp.A.indptr)
    if not is_equality.any():
        return duals
    is_short = heights <= SHORT_COLUMN
    rows = lp.A.indices[np.repeat(is_short, heights)]
    columns = np.repeat(np.flatnonzero(is_short), heights[is_short])[is_equality[rows]]
    rows, duals = rows[is_equality[rows]], duals.copy()
    duals[rows[np.bincount(columns)[columns] == 1]] = 0.0
    return duals


def _unless_stopped(solution: Solution) -> Solution:
    if solution.status in (Status.LIMIT, Status.INTERRUPTED):
        raise Stop(solution.status, solution.message)
    return solution


def _face(bounds: Bounds, x: Array) -> Bounds:
    """Holds the variables that `x` has at a bound, so that an optimum stays one."""
    is_held = (x <= bounds.lower) | (x >= bounds.upper)
    lower, upper = (np.where(is_held, x, each) for each in (bounds.lower, bounds.upper))
    return bounds._replace(lower=lower, upper=upper)


def _without_rows(problem: Problem, rows: Integers) -> Problem:
    lower, upper = (each.copy() for each in bounds_of(problem)[:2])
    lower[rows], upper[rows] = -np.inf, np.inf
    return changed(problem, row_lower=lower, row_upper=upper)
