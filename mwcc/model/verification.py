"""`verify`: judges a result against the problem as written, with what its round-off excuses."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from . import best_effort, least_miss
from .arrays import Array
from .check.certificate import Report, check_certificate, require_problem
from .errors import InputError
from .fields import P, bounds_of
from .linear_program import LinearProgram, magnitudes
from .network import Network
from .result import Result
from .roundoff.misses import data_tolerance, moved_to, note_on_miss, uncrossed, widened
from .roundoff.specks import Kind, Specks
from .solution import Solution, Status
from .tolerances import DEFAULT_TOLERANCES, Tolerances, require_tolerances


def verify(
    problem: LinearProgram | Network, result: Result, *, tolerances: Tolerances | None = None
) -> Report:
    """Check that `result` proves its status for `problem`.

    A solve that stopped early proves nothing, so its report is false; `feasible` still says
    whether its point can be used. A best effort that leaves something is never `feasible`, and
    its report is true if it proves both that no less can be left, and the cost.
    """
    require_problem(problem)
    if not hasattr(result, "status"):
        raise InputError(f"result must be a Result, not {type(result).__name__}")
    require_tolerances(tolerances)
    tolerances = tolerances or DEFAULT_TOLERANCES
    with np.errstate(all="ignore"):
        if not np.any(getattr(result, "left", None)):
            return judged(problem, result, tolerances)[0]
        verify_stage = partial(verify, tolerances=tolerances)
        if isinstance(problem, Network):
            return best_effort.judged(problem, result, verify_stage)
        return least_miss.judged(least_miss.LeastMiss(problem, tolerances), result, verify_stage)


def has_no_roundoff(problem: LinearProgram | Network, tolerances: Tolerances) -> bool:
    return tolerances.literal or (isinstance(problem, Network) and problem.integer_data is not None)


def judged(
    problem: P,
    result: Solution | Result,
    tolerances: Tolerances,
    check: Callable[[], None] = lambda: None,
) -> tuple[Report, P]:
    """The report on `result`, and the problem that it is about: the one as written, or else that
    without as few kinds of specks as will do. `check` is called during long work."""
    written, notes = uncrossed(problem, tolerances)
    if has_no_roundoff(problem, tolerances):
        return check_certificate(written, result, tolerances), written
    best, about = _allowing_misses(written, result, tolerances), written
    specks, cleaned, kinds = Specks(written, tolerances, check), written, []
    for kind in Kind:
        if best or (best.feasible and result.status not in (Status.OPTIMAL, Status.UNBOUNDED)):
            break
        before, cleaned = cleaned, specks.cleared(cleaned, kind)
        if cleaned is before:
            continue
        kinds.append(kind)
        report = _allowing_misses(cleaned, result, tolerances)
        if report.feasible and not _specks_stay_small(written, cleaned, result.x, tolerances):
            break
        if report or (report.feasible and not best.feasible):
            adjustments = (specks.note(kinds), *report.adjustments)
            best, about = replace(report, adjustments=adjustments), cleaned
    return replace(best, adjustments=(*notes, *best.adjustments)), about


def _allowing_misses(problem: P, result: Solution | Result, tolerances: Tolerances) -> Report:
    """A point may miss the bounds by the data tolerance, and is then judged with them moved."""
    report = check_certificate(problem, result, tolerances)
    if report or (report.feasible and result.status != Status.OPTIMAL):
        return report
    if (x := _point(problem, result)) is None:
        return report
    amounts = data_tolerance(problem, x, tolerances)
    if not check_certificate(
        problem, result, tolerances, widened(bounds_of(problem), amounts)
    ).feasible:
        return report
    moved = moved_to(problem, x, amounts)
    again = check_certificate(moved, result, tolerances)
    if report.feasible and not again:
        return report
    return replace(again, adjustments=(note_on_miss(problem, moved, tolerances),))


def _point(problem: P, result: Solution | Result) -> Array | None:
    """The result's x, if it is one of `problem`."""
    try:
        x = np.asarray(result.x, dtype=np.float64)
    except (AttributeError, TypeError, ValueError, OverflowError):
        return None
    return x if x.shape == (problem.shape[1],) and result.status != Status.INFEASIBLE else None


def _specks_stay_small(written: P, cleaned: P, x: Array | None, tolerances: Tolerances) -> bool:
    """A speck times a huge variable is no tiny miss."""
    if not (isinstance(written, LinearProgram) and isinstance(cleaned, LinearProgram)):
        return True
    sizes = np.abs(np.asarray(x, dtype=np.float64))
    left_out, terms = magnitudes(written.A - cleaned.A) @ sizes, magnitudes(cleaned.A) @ sizes
    return bool((left_out <= tolerances.ceiling * np.maximum(terms, 1.0)).all())
