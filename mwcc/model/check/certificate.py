"""Checks an answer against a problem, taken literally. It shares no code with the methods.

The optimality conditions are those of Theorem 1 in Gauthier and Desrosiers (2021). Integer answers
to integer networks are checked exactly, all others by relative tolerances. Cost: O(nonzeros).
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import LARGEST_WHOLE_FLOAT, Array, Integers, finite_vector, largest, numbers, repeated
from ..errors import InputError
from ..fields import Bounds
from ..linear_program import LinearProgram
from ..network import Network, whole_numbers
from ..result import Result
from ..solution import Solution, Status
from ..tolerances import Tolerances
from ..wording import printable
from .exact import ExactChecker
from .real import RealChecker
from .screening import arcs_to_check, gains_without_end
from .small_flows import misplaced_flows
from .tiny import is_plain_optimum


@dataclass(frozen=True)
class Report:
    """The checker's finding: true when the certificate holds."""

    feasible: bool
    """Whether the result has a point that meets every row and bound."""
    failures: tuple[str, ...]
    adjustments: tuple[str, ...] = ()
    """What was taken for round-off in the problem's numbers."""

    def __bool__(self) -> bool:
        return not self.failures

    def __str__(self) -> str:
        return printable("; ".join(self.failures)) or "the certificate holds"


def check_certificate(
    problem: LinearProgram | Network,
    result: Solution | Result,
    tolerances: Tolerances,
    bounds: Bounds | None = None,
) -> Report:
    """Whether `result` proves its status for `problem` as it stands, or with other `bounds`.
    A result must also state its objective and reduced costs rightly."""
    report = _check(problem, result, tolerances, bounds)
    if not report and (tighter := tolerances.no_looser_than_default()) is not tolerances:
        # A ray must beat the tolerances, so looser ones could refuse it.
        return _check(problem, result, tighter, bounds) or report
    return report


def _check(
    problem: LinearProgram | Network,
    result: Solution | Result,
    tolerances: Tolerances,
    bounds: Bounds | None,
) -> Report:
    if bounds is None and is_plain_optimum(problem, result, tolerances):
        return Report(True, ())
    rows, columns = problem.shape
    status, objective = result.status, getattr(result, "objective", None)
    sizes = {"x": columns, "duals": rows, "reduced_costs": columns}
    sizes["ray"] = rows if status == Status.INFEASIBLE else columns
    try:
        parts = {name: _part(result, name, size) for name, size in sizes.items()}
    except InputError as error:
        return Report(False, (str(error),))
    x, duals, reduced_costs, ray = arrays = _exact_if_whole(problem, list(parts.values()))
    is_exact, arcs = _is_exact(problem, arrays), None
    if isinstance(problem, Network) and x is not None and ray is None and bounds is None:
        arcs = arcs_to_check(problem, is_exact, x, duals, reduced_costs)
        x, reduced_costs = _at(arcs, x), _at(arcs, reduced_costs)
    checker = _checker(problem, is_exact, tolerances, bounds, arcs)

    with np.errstate(all="ignore"):
        if status == Status.INFEASIBLE:
            return Report(False, tuple(["ray is missing"] if ray is None else checker.farkas(ray)))
        failures = ["x is missing"] if x is None else list(checker.feasible(x))
        if x is None or failures:
            return Report(False, tuple(failures))
        if status == Status.UNBOUNDED:
            failures += ["ray is missing"] if ray is None else checker.unbounded(ray)
        elif status != Status.OPTIMAL:
            failures.append(f"x is feasible, but status '{status}' comes with no proof")
        elif duals is None or (objective is None and not isinstance(result, Solution)):
            failures.append("duals or objective are missing")
        else:
            failures += checker.optimal(x, duals, reduced_costs, objective)
            if isinstance(problem, Network) and not (is_exact or failures or bounds):
                failures += misplaced_flows(problem, x, duals, tolerances, arcs)
            failures += _derived_fields(problem, result, duals)
    return Report(True, tuple(failures))


def dual_bound(
    problem: LinearProgram | Network, duals: Array, tolerances: Tolerances
) -> float | None:
    """The Lagrangian bound that any `duals` give on the optimum, or None if it is infinite."""
    arcs = None
    if isinstance(problem, Network):
        if gains_without_end(problem, duals, tolerances.optimality):
            return None
        arcs = arcs_to_check(problem, False, repeated(0, problem.shape[1]), duals, None)
    bound = RealChecker(problem, tolerances, None, arcs).dual_bound(duals)
    return bound if np.isfinite(bound) else None


def is_feasible(problem: LinearProgram | Network, x: Array, tolerances: Tolerances) -> bool:
    is_exact, arcs = _is_exact(problem, [x]), None
    if isinstance(problem, Network):
        arcs = arcs_to_check(problem, is_exact, x, None, None)
    failures = _checker(problem, is_exact, tolerances, None, arcs).feasible(_at(arcs, x))
    return next(failures, None) is None


def best_feasible(
    problem: LinearProgram | Network, points: Iterable[Array | None], tolerances: Tolerances
) -> Array | None:
    """A point from before column generation widened the problem is too short to count."""
    complete = [x for x in points if x is not None and len(x) == problem.shape[1]]
    feasible = [x for x in complete if is_feasible(problem, x, tolerances)]
    best = max if problem.maximize else min
    return best(feasible, key=problem.objective_at, default=None)


def require_problem(problem: Any) -> None:
    if not isinstance(problem, LinearProgram | Network):
        raise InputError(
            f"problem must be a LinearProgram or a Network, not {type(problem).__name__}; "
            "mwcc.read makes one from a file"
        )


def _derived_fields(problem: LinearProgram | Network, result: Any, duals: Array) -> Iterator[str]:
    """An optimum's bound and cut follow from its objective and duals."""
    if getattr(result, "bound", None) not in (None, getattr(result, "objective", None)):
        yield f"the bound is given as {result.bound}, but the optimum is {result.objective}"
    if (cut := getattr(result, "cut", None)) is not None:
        proven = problem.minimum_cut(duals) if isinstance(problem, Network) else None
        if proven is None or not np.array_equal(np.sort(cut, axis=None), proven):
            yield "the cut is not the one that the duals prove minimal"


def _part(result: Solution | Result, name: str, size: int) -> Any:
    values = getattr(result, name, None)
    if values is None:
        return None
    if not np.iterable(values):
        raise InputError(f"{name} must be an array")
    return answer_vector(name, values, size, "row or variable of the problem")


def answer_vector(name: str, values: Any, size: int, per: str) -> Array:
    """A checked part of a result. Prices add up costs, so they may exceed the largest of those."""
    if name in ("duals", "reduced_costs"):
        prices = numbers(name, values, copy=False)
        if prices.shape == (size,) and largest(prices) < np.inf:
            return prices
    return finite_vector(name, values, size, per, copy=False)


def _exact_if_whole(problem: LinearProgram | Network, parts: list[Any]) -> list[Any]:
    """Whole floats are integers too: writing an answer as floats must not earn it a tolerance."""
    if not isinstance(problem, Network) or problem.integer_data is None:
        return parts
    whole = [part if part is None else whole_numbers(part, LARGEST_WHOLE_FLOAT) for part in parts]
    is_whole = all(
        (given is None) == (found is None) for given, found in zip(parts, whole, strict=True)
    )
    return whole if is_whole else parts


def _is_exact(problem: LinearProgram | Network, parts: list[Array | None]) -> bool:
    if not isinstance(problem, Network) or problem.integer_data is None:
        return False
    return all(part is None or part.dtype.kind == "i" for part in parts)


def _at(arcs: Integers | None, values: Any) -> Any:
    return values if arcs is None or values is None else values[arcs]


def _checker(
    problem: LinearProgram | Network,
    is_exact: bool,
    tolerances: Tolerances,
    bounds: Bounds | None,
    arcs: Integers | None,
) -> ExactChecker | RealChecker:
    if is_exact and isinstance(problem, Network):
        return ExactChecker(problem, arcs)
    return RealChecker(problem, tolerances, bounds, arcs)
