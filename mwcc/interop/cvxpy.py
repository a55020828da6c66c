"""A solver for CVXPY: `problem.solve(solver=MWCC())`.

CVXPY poses min c @ x subject to equalities A @ x == b and then inequalities A @ x <= b. Its
multipliers enter the Lagrangian as y @ (A @ x - b), so they are our duals and rays negated.

We ask CVXPY for bounds as rows, and turn those rows back into bounds. For a solver that takes
bounds, CVXPY 1.9 also infers bounds for its own variables, and gets them wrong: it fixes the
variable behind `abs(2 * (X @ b - y))` at zero, which changes the answer.
"""

from collections.abc import Callable
from copy import copy
from numbers import Number
from typing import Any

import numpy as np

from ..model import Result, Status
from ..model.arrays import Floats
from ..model.extras import require
from ..model.linear_program import row_lengths
from .core import Answer, Memory, Outcome, Translation, solve_translation
from .highs_conventions import HIGHS_INFINITY
from .integers import FractionalError
from .log import every_step

require("cvxpy", "cvxpy")

from cvxpy import settings  # noqa: E402
from cvxpy.error import SolverError  # noqa: E402
from cvxpy.reductions.solution import Solution, failure_solution  # noqa: E402
from cvxpy.reductions.solvers import utilities  # noqa: E402
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver  # noqa: E402

__all__ = ["MWCC"]

_STATUSES = {
    Outcome.OPTIMAL: settings.OPTIMAL,
    Outcome.INFEASIBLE: settings.INFEASIBLE,
    Outcome.UNBOUNDED: settings.UNBOUNDED,
    Outcome.INFEASIBLE_OR_UNBOUNDED: settings.INFEASIBLE_OR_UNBOUNDED,
    Outcome.TIME_LIMIT: settings.USER_LIMIT,
    Outcome.ITERATION_LIMIT: settings.USER_LIMIT,
    Outcome.INTERRUPTED: settings.USER_LIMIT,
    Outcome.NUMERICAL: settings.SOLVER_ERROR,
}
_BOUND_ROWS = "bound rows"


class MWCC(ConicSolver):
    """Solves every problem that CVXPY can write as an LP. Integer variables must come out whole.

    `method` and `options` are those of `mwcc.solve`. Options given to `problem.solve` take
    precedence, and `problem.solver_stats.extra_stats` is the `mwcc.Result`.
    """

    MIP_CAPABLE = True
    BOUNDED_VARIABLES = False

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

    def apply(self, problem: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data, inverse_data = super().apply(problem)
        data[settings.BOOL_IDX] = [int(index[0]) for index in problem.x.boolean_idx]
        data[settings.INT_IDX] = [int(index[0]) for index in problem.x.integer_idx]
        bound_rows = _BoundRows(data)
        return bound_rows.data, inverse_data | {_BOUND_ROWS: bound_rows}

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any] | None,
        solver_cache: dict[str, Any] | None = None,
    ) -> Answer:
        options = self._options | (solver_opts or {})
        options.pop("use_quad_obj", None)  # CVXPY's own, which it passes on to every solver
        cache = {} if solver_cache is None else solver_cache
        if not (warm_start and self.name() in cache):
            cache[self.name()] = Memory()
        memory = cache[self.name()]
        try:
            return solve_translation(_translation(data), options, every_step(verbose), memory)
        except FractionalError as error:
            raise SolverError(str(error)) from None

    def invert(self, solution: Answer, inverse_data: Any) -> Solution:
        status, result = _STATUSES[solution.outcome], solution.result
        if status == settings.SOLVER_ERROR or (status == settings.USER_LIMIT and result.x is None):
            raise SolverError(f"MWCC ended with status {result.status}: {result.message}")
        statistics = {
            settings.SOLVE_TIME: result.seconds,
            settings.NUM_ITERS: result.iterations,
            settings.EXTRA_STATS: result,
        }
        if result.status is Status.UNBOUNDED:
            return failure_solution(status, statistics)
        proof = inverse_data[_BOUND_ROWS].proof(result)
        constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
        if status == settings.USER_LIMIT:  # Given no duals, CVXPY keeps those of the last solve.
            proof = np.full(sum(each.size for each in constraints), np.nan)
        duals = {}
        if proof is not None:
            duals = utilities.get_dual_values(0 - proof, utilities.extract_dual_value, constraints)
        if status == settings.INFEASIBLE:
            return Solution(status, np.inf, {}, duals, statistics)
        value = result.objective + inverse_data[settings.OFFSET]
        point = {inverse_data[self.VAR_ID]: np.array(result.x)}
        return Solution(status, value, point, duals, statistics)


class _BoundRows:
    """CVXPY's `data`, with bounds in place of the rows `x[j] <= b` and `-x[j] <= b`."""

    def __init__(self, data: dict[str, Any]) -> None:
        A, b = data[settings.A].tocsc(), data[settings.B]
        is_inequality = np.arange(len(b)) >= data[ConicSolver.DIMS].zero
        has_one_entry = row_lengths(A) == 1
        may_be_bound = is_inequality & has_one_entry & (np.abs(b) < HIGHS_INFINITY)
        places = np.flatnonzero(may_be_bound[A.indices])
        places = places[np.abs(A.data[places]) == 1]
        rows, signs = A.indices[places], A.data[places]
        columns = A.indptr.searchsorted(places, side="right") - 1

        limits = np.full((2, A.shape[1]), np.inf)  # on -x and on x
        sides = np.where(signs > 0, 1, 0)
        np.minimum.at(limits, (sides, columns), b[rows])
        is_crossed = -limits[0] > limits[1]  # these stay rows, so that a ray can name them
        limits[:, is_crossed] = np.inf

        tightest = np.flatnonzero(b[rows] == limits[sides, columns])
        _, first = np.unique(2 * columns[tightest] + sides[tightest], return_index=True)
        self._sources = [each[tightest[first]] for each in (rows, columns, signs)]
        """For each bound, one row that it comes from, that row's column, and its entry."""
        self._is_kept = np.ones(len(b), dtype=bool)
        self._is_kept[rows[~is_crossed[columns]]] = False
        cones = copy(data[ConicSolver.DIMS])
        cones.nonneg = int(self._is_kept.sum()) - cones.zero
        self.data = data | {
            ConicSolver.DIMS: cones,
            settings.A: A if self._is_kept.all() else A[self._is_kept],
            settings.B: b[self._is_kept],
            settings.LOWER_BOUNDS: 0 - limits[0],
            settings.UPPER_BOUNDS: limits[1],
        }

    def proof(self, result: Result) -> Floats | None:
        """The duals or the Farkas ray for all rows. A bound's row takes the reduced cost."""
        is_infeasible = result.status is Status.INFEASIBLE
        multipliers = result.ray if is_infeasible else result.duals
        if multipliers is None:
            return None
        costs = 0 if is_infeasible else self.data[settings.C]
        reduced_costs = costs - self.data[settings.A].T @ multipliers
        rows, columns, signs = self._sources
        proof = np.zeros(len(self._is_kept))
        proof[self._is_kept] = multipliers
        proof[rows] = np.minimum(signs * reduced_costs[columns], 0)
        return proof


def _translation(data: dict[str, Any]) -> Translation:
    b, columns = data[settings.B], np.arange(len(data[settings.C]))
    lower, upper = data[settings.LOWER_BOUNDS], data[settings.UPPER_BOUNDS]
    is_boolean = np.isin(columns, data[settings.BOOL_IDX])
    return Translation(
        c=data[settings.C],
        A=data[settings.A],
        row_lower=np.where(np.arange(len(b)) < data[ConicSolver.DIMS].zero, b, -np.inf),
        row_upper=b,
        lower=np.where(is_boolean, np.maximum(lower, 0), lower),
        upper=np.where(is_boolean, np.minimum(upper, 1), upper),
        is_integer=is_boolean | np.isin(columns, data[settings.INT_IDX]),
    )
