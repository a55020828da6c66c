"""`verify`: judges a result against the problem as it is meant, by the rules that `solve` uses."""

from dataclasses import replace
from functools import partial

import numpy as np

from . import best_effort
from .certificate import Report, check_certificate, require_problem
from .errors import InputError
from .fields import bounds_of
from .linear_program import LinearProgram
from .meaning.leeway import leeway, moved_to, widened
from .meaning.reading import (
    Reading,
    first_reading,
    is_doubtful,
    is_taken_literally,
    note_on_miss,
    second_reading,
)
from .network import Network
from .result import Result, Status
from .tolerances import DEFAULT_TOLERANCES, Tolerances, require_tolerances


def verify(
    problem: LinearProgram | Network, result: Result, *, tolerances: Tolerances | None = None
) -> Report:
    """Check that `result` proves its status for `problem`.

    A solve that stopped early proves nothing, so its report is false; `feasible` still says
    whether its point can be used. A best effort that leaves something is never `feasible`, and
    its report is true if it proves both the amount shipped and the cost.
    """
    require_problem(problem)
    if not hasattr(result, "status"):
        raise InputError(f"result must be a Result, not {type(result).__name__}")
    require_tolerances(tolerances)
    tolerances = tolerances or DEFAULT_TOLERANCES
    with np.errstate(all="ignore"):
        if isinstance(problem, Network) and np.any(getattr(result, "left", None)):
            return best_effort.judged(problem, result, partial(verify, tolerances=tolerances))
        first = first_reading(problem, tolerances)
        if is_taken_literally(problem, tolerances):
            return check_certificate(problem, result, tolerances)
        report = _judged(first, result, tolerances)
        if _is_settled(first, result, report, tolerances):
            return report
        second = second_reading(first, tolerances)
        if second is first:
            return report
        again = _judged(second, result, tolerances)
        return again if report or again.feasible else report


def _is_settled(reading: Reading, result: Result, report: Report, tolerances: Tolerances) -> bool:
    """Whether a second reading of the problem could not change `report`."""
    if report:
        return not is_doubtful(reading.problem, result, tolerances)
    if result.status == Status.INFEASIBLE:
        return True
    return report.feasible and result.status != Status.OPTIMAL


def _judged(reading: Reading, result: Result, tolerances: Tolerances) -> Report:
    """A point may use the leeway that rounded data leave, and a Farkas ray must beat it."""
    problem, notes = reading.problem, reading.notes
    report = check_certificate(problem, result, tolerances)
    if result.status == Status.INFEASIBLE:
        is_in_question = bool(report)
    else:
        is_in_question = not (report if result.status == Status.OPTIMAL else report.feasible)
    if is_in_question:
        amounts = leeway(problem, tolerances)
        outermost = widened(bounds_of(problem), amounts)
        lenient = check_certificate(problem, result, tolerances, outermost)
        if result.status == Status.INFEASIBLE:
            report = lenient
        elif lenient.feasible:
            moved = moved_to(problem, np.asarray(result.x, dtype=np.float64), amounts)
            again = check_certificate(moved, result, tolerances)
            if again or not report.feasible:
                report, notes = again, (*notes, note_on_miss(problem, bounds_of(moved)))
    return replace(report, adjustments=notes)
