"""A solver for CVXPY: `problem.solve(solver=MWCC())`.

CVXPY poses min c @ x subject to equalities A @ x == b and then inequalities A @ x <= b. Its
multipliers enter the Lagrangian as y @ (A @ x - b), so they are our duals and rays negated.
"""

from collections.abc import Callable
from numbers import Number
from typing import Any

import numpy as np

from ..engine.limits import raising_interrupts
from ..model import LinearProgram, Result, Status, Tolerances
from ..model.errors import EmptyRangeError
from ..model.extras import require
from ..solving import solve
from .highs_conventions import TOLERANCE_OPTIONS, highs_tolerances, with_infinities
from .log import print_result, print_step, warn_of_adjustments

require("cvxpy", "cvxpy")

from cvxpy import settings  # noqa: E402
from cvxpy.error import SolverError  # noqa: E402
from cvxpy.reductions.solution import Solution, failure_solution  # noqa: E402
from cvxpy.reductions.solvers import utilities  # noqa: E402
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver  # noqa: E402

__all__ = ["MWCC"]

_STATUSES = {
    Status.OPTIMAL: settings.OPTIMAL,
    Status.INFEASIBLE: settings.INFEASIBLE,
    Status.UNBOUNDED: settings.UNBOUNDED,
    Status.LIMIT: settings.USER_LIMIT,
    Status.INTERRUPTED: settings.USER_LIMIT,
}


class MWCC(ConicSolver):
    """Solves every problem that CVXPY can write as a continuous LP.

    `method` and `options` are those of `mwcc.solve`. Options given to `problem.solve` take
    precedence, and `problem.solver_stats.extra_stats` is the `mwcc.Result`.
    """

    MIP_CAPABLE = False
    BOUNDED_VARIABLES = True

    def __init__(self, method: str | Callable[..., Any] = "auto", **options: Any) -> None:
        super().__init__()
        self._options = {"method": method, **options}

    def __eq__(self, other: object) -> bool:
        """CVXPY drops its compiled problem and the warm start when it meets an unequal solver."""
        return isinstance(other, MWCC) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _identity(self) -> frozenset[tuple[str, object]]:
        return frozenset(
            (name, value if isinstance(value, str | Number) else id(value))
            for name, value in self._options.items()
        )

    def name(self) -> str:
        return "MWCC"

    def import_solver(self) -> None:
        """There is nothing more to import."""

    def cite(self, data: Any) -> str:
        return (
            "@techreport{gauthier2021mmcc,\n"
            "  author = {Gauthier, J. B. and Desrosiers, J.},\n"
            "  title = {The minimum mean cycle-canceling algorithm for linear programs},\n"
            "  institution = {Les Cahiers du GERAD}, number = {G-2021-05}, year = {2021}\n}"
        )

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any] | None,
        solver_cache: dict[str, Any] | None = None,
    ) -> Result:
        try:
            lp = _linear_program(data)
        except EmptyRangeError as error:
            return Result(status=Status.INFEASIBLE, message=str(error))
        cache = {} if solver_cache is None else solver_cache
        options = self._options | (solver_opts or {})
        options.pop("use_quad_obj", None)  # CVXPY's own, which it passes on to every solver
        highs = {name: options.pop(name) for name in TOLERANCE_OPTIONS if name in options}
        if highs:
            ours = options.get("tolerances") or Tolerances()
            options["tolerances"] = highs_tolerances(highs, ours)
        earlier = cache.get(self.name())
        if warm_start and earlier is not None and len(earlier.x) == lp.shape[1]:
            options.setdefault("start", earlier)
        if verbose:
            options.setdefault("progress", print_step)
        with raising_interrupts():
            result = solve(lp, **options)
        warn_of_adjustments(result, stacklevel=1)
        if verbose:
            print_result(result)
        if result.x is not None and _gains_from_a_start(result):
            cache[self.name()] = result
        return result

    def invert(self, solution: Result, inverse_data: Any) -> Solution:
        status = _STATUSES.get(solution.status)
        if status is None or (status == settings.USER_LIMIT and solution.x is None):
            raise SolverError(f"MWCC ended with status {solution.status}: {solution.message}")
        statistics = {
            settings.SOLVE_TIME: solution.seconds,
            settings.NUM_ITERS: solution.iterations,
            settings.EXTRA_STATS: solution,
        }
        if status == settings.UNBOUNDED:
            return failure_solution(status, statistics)
        proof = solution.ray if status == settings.INFEASIBLE else solution.duals
        constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
        if status == settings.USER_LIMIT:  # Given no duals, CVXPY keeps those of the last solve.
            proof = np.full(sum(each.size for each in constraints), np.nan)
        duals = {}
        if proof is not None:
            duals = utilities.get_dual_values(0 - proof, utilities.extract_dual_value, constraints)
        if status == settings.INFEASIBLE:
            return Solution(status, np.inf, {}, duals, statistics)
        value = solution.objective + inverse_data[settings.OFFSET]
        point = {inverse_data[self.VAR_ID]: np.array(solution.x)}
        return Solution(status, value, point, duals, statistics)


def _linear_program(data: dict[str, Any]) -> LinearProgram:
    b = data[settings.B]
    lower, upper = data.get(settings.LOWER_BOUNDS), data.get(settings.UPPER_BOUNDS)
    return LinearProgram(
        data[settings.C],
        data[settings.A],
        *with_infinities(np.where(np.arange(len(b)) < data[ConicSolver.DIMS].zero, b, -np.inf), b),
        *with_infinities(-np.inf if lower is None else lower, np.inf if upper is None else upper),
    )


def _gains_from_a_start(result: Result) -> bool:
    """A start would keep the next solve from `highs` or a dual network, which take none."""
    return result.method != "highs" and not (result.structure or "").startswith("the dual")
