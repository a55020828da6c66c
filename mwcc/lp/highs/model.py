"""The one door to HiGHS's solvers: a persistent model that obeys our limits.

It hides what HiGHS does quietly: errors come as statuses, the time limit counts over all runs of
one object, numbers from 1e20 are infinite, a long run sees Ctrl-C only through a callback, an
exception raised there is swallowed by interior point and crashes simplex, and a run leaves its
scheduler of threads behind.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import Enum, auto
from functools import partial
from time import perf_counter
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from ...engine import Context, Limits, Stop
from ...engine.foreign import finished_before_exit, is_exiting, sheltered
from ...model import Status
from ...model.arrays import Array, Floats, Integers, largest
from ...model.basis import AT_LOWER, AT_UPPER, BASIC, Basis

SMALLEST_ENTRY = 1e-12
"""HiGHS drops matrix entries below this, and cannot be told to keep them."""
NOISE_IN_A_RAY = 1e-9
"""The same option says what simplex ignores in its proof of infeasibility. With less, it rejects
its own proofs and searches on, many times as long."""
LARGEST_COST = 1e12
"""Costs are capped here, beyond which HiGHS cannot tell the others apart."""
TIGHTEST_TOLERANCE = 1e-10
"""HiGHS refuses a feasibility tolerance below this."""
WIDE = 20
"""Beyond this many columns a row, presolve costs far more than it saves, and ignores Ctrl-C."""
NO_ITERATION_LIMIT = 2**31 - 1
LEAST_PATIENCE = 3000
"""Simplex iterations that even a small LP is allowed. More keeps warm starts for longer; fewer
turns sooner to interior point on an LP where simplex stalls."""
CYCLING = 300
"""HiGHS is taken to be cycling after this many interior-point iterations, or this many simplex
iterations a row and column."""
UNWATCHED_WORK = 20_000_000
"""Iterations times nonzeros that end within a fraction of a second. A *watched* run has a callback,
and so needs a thread of its own. That would slow a short run, which therefore starts unwatched."""
SMALL = 5000
"""Up to this many nonzeros, rows and columns together, even a cold run is expected to be short."""
BRIEF = 0.2
"""Interior point is expected to be short too if its last run took fewer seconds. It would call
back after each of its many inner steps. Being watched changes nothing in its answer."""
DEFAULT_TOLERANCE = 1e-7
"""HiGHS's own, on which its algorithms are tuned."""
IPM_GAP, EARLY_GAP = 1e-8, 1e-3
"""Where crossover begins. From the early one it still ends at an optimal basis, if need be with a
pivot or two of simplex, and a fifth of the iterations are saved."""
DEPENDENT_EQUATIONS = 1 << 10
"""A presolve rule that is left out. It can take many seconds, in which it ignores Ctrl-C, and it
gives up by the clock, so that the answer would vary from run to run."""
WORK_OF_A_PIVOT = 4
"""A simplex iteration on a dense basis takes as long as 2 to 6 steps of interior point. Less
favours simplex in a race."""
_SIMPLEX_CALLBACK = highspy.cb.HighsCallbackType.kCallbackSimplexInterrupt
_CALLBACKS = _SIMPLEX_CALLBACK, highspy.cb.HighsCallbackType.kCallbackIpmInterrupt
_SOLVERS = ("run", "presolve", "postsolve", "getPrimalRay", "getDualRay")
"""The methods of HiGHS that may run a solver."""

_STATUSES = np.empty(3, object)
_STATUSES[AT_LOWER] = highspy.HighsBasisStatus.kLower
_STATUSES[BASIC] = highspy.HighsBasisStatus.kBasic
_STATUSES[AT_UPPER] = highspy.HighsBasisStatus.kUpper
_CHOSEN_WEIGHTS, _DEVEX = -1, 1
_ALGORITHMS: dict[str, dict[str, Any]] = {
    "dual": {"solver": "simplex", "simplex_strategy": 1},
    "primal": {"solver": "simplex", "simplex_strategy": 4},
    # "ipm" would name another solver once highspy-extras is installed.
    "ipm": {"solver": "ipx", "run_crossover": "on", "simplex_strategy": 1},
    "early ipm": {"solver": "ipx", "run_crossover": "on", "simplex_strategy": 1},
    "interior": {"solver": "ipx", "run_crossover": "off"},
}


class Outcome(Enum):
    """How a run of HiGHS ended."""

    OPTIMAL = auto()
    INFEASIBLE = auto()
    UNBOUNDED = auto()
    UNFINISHED = auto()
    """The iterations allowed were not enough."""
    FAILED = auto()


_OUTCOMES = {
    highspy.HighsModelStatus.kOptimal: Outcome.OPTIMAL,
    highspy.HighsModelStatus.kInfeasible: Outcome.INFEASIBLE,
    highspy.HighsModelStatus.kUnbounded: Outcome.UNBOUNDED,
    highspy.HighsModelStatus.kIterationLimit: Outcome.UNFINISHED,
}


class Model:
    """Minimise `cost @ v` subject to `row_lower <= matrix @ v <= row_upper`, `lower <= v <= upper`.

    A change keeps the basis, so that the next simplex run starts warm.
    """

    def __init__(
        self,
        context: Context,
        matrix: sparse.csc_array,
        cost: Floats,
        bounds: tuple[Floats, Floats],
        row_bounds: tuple[Floats, Floats],
        *,
        rescale: bool = True,
    ) -> None:
        rows, columns = matrix.shape
        continuous = np.zeros(columns, dtype=np.int32)
        self._open(
            context,
            _negligible(matrix),
            *(columns, rows, matrix.nnz, 1, 1, 0.0, cost, *bounds, *row_bounds),
            *(matrix.indptr, matrix.indices, matrix.data, continuous),
        )
        if not rescale:
            self._set(simplex_scale_strategy=0)

    def _open(self, context: Context, negligible: float, *lp: Any) -> None:
        """Give a new HiGHS object the LP, in any form that `passModel` takes."""
        self._context = context
        highs: Any = highspy.Highs()  # its type stubs lack the basis methods
        self._highs = highs
        self._options: dict[str, Any] = {}
        self._set(
            output_flag=False,
            ipm_iteration_limit=CYCLING,
            infinite_bound=math.inf,
            infinite_cost=math.inf,
            small_matrix_value=negligible,
            presolve_rule_off=DEPENDENT_EQUATIONS,
        )
        self.set_tolerance(context.tolerances.inner)
        _require(highs.passModel(*lp))
        highs.setCallback(_interrupter(context.limits), None)
        self._factorised = False
        self._is_watched = self._reports_work = self._was_short = False
        self._presolves_wide = False
        self._ipm_seconds = math.inf
        self._dimensions = self.rows + self.columns
        self._size = highs.getNumNz() + self._dimensions
        self.iterations = 0
        """Those of the latest run."""

    @property
    def rows(self) -> int:
        return self._highs.getNumRow()

    @property
    def columns(self) -> int:
        return self._highs.getNumCol()

    @property
    def negligible(self) -> float:
        """HiGHS takes a matrix entry up to this for zero."""
        return self._options["small_matrix_value"]

    def set_tolerance(self, tolerance: float) -> None:
        tolerance = max(tolerance, TIGHTEST_TOLERANCE)
        self._set(primal_feasibility_tolerance=tolerance, dual_feasibility_tolerance=tolerance)

    def use_default_presolve(self) -> None:
        """With every rule, and however wide the LP is."""
        self._presolves_wide = True
        self._set(presolve_rule_off=0)

    def report_work(self, count: Callable[[int], bool]) -> None:
        """From now on, tell `count` of the work as it is done. If it returns False, the run fails.

        The unit is one step within an interior-point iteration, mostly of conjugate residuals.
        """
        self._highs.setCallback(_work_reporter(self._context.limits, count), None)
        self._reports_work = True

    def run(
        self, algorithm: str, *, presolve: bool = False, iterations: int = NO_ITERATION_LIMIT
    ) -> Outcome:
        """Solve once. Raises `Stop` at the time limit or on Ctrl-C."""
        few = UNWATCHED_WORK // (self._size + 1)
        is_simplex = _ALGORITHMS[algorithm]["solver"] == "simplex"
        is_capped = iterations <= few and not presolve
        was_short = (self._was_short or is_capped) if is_simplex else self._ipm_seconds < BRIEF
        seems_short, started = self._size <= SMALL or was_short, perf_counter()
        if self._reports_work or not seems_short:
            outcome = self._run_watched(algorithm, presolve, iterations)
        elif is_simplex and few < iterations:
            outcome = self._run(algorithm, presolve, few)
            if outcome is Outcome.UNFINISHED:
                done = self.iterations
                outcome = self._run_watched(algorithm, presolve, iterations - done)
                self.iterations += done
        else:
            outcome = self._run(algorithm, presolve, iterations)
        self._was_short = 4 * self.iterations < few
        if not is_simplex:
            self._ipm_seconds = perf_counter() - started
        return outcome

    def _run_watched(self, algorithm: str, presolve: bool, iterations: int) -> Outcome:
        with self._watched():
            return self._run(algorithm, presolve, iterations)

    @contextmanager
    def _watched(self) -> Iterator[None]:
        """Around a call that may run for long."""
        self._is_watched = True
        try:
            yield
        finally:
            self._is_watched = False

    def _run(self, algorithm: str, presolve: bool, iterations: int) -> Outcome:
        is_worth_it = self._presolves_wide or not self._is_wide()
        self._prepare(algorithm, presolve and is_worth_it, iterations)
        self._timed(self._highs.run)
        return self._outcome()

    def _is_wide(self) -> bool:
        return self.columns > WIDE * self.rows

    def _prepare(self, algorithm: str, presolve: bool, iterations: int) -> None:
        highs, limits = self._highs, self._context.limits
        limits.check()
        left = limits.seconds_left()
        gap = EARLY_GAP if algorithm == "early ipm" else IPM_GAP
        self._set(
            **_ALGORITHMS[algorithm],
            start_crossover_tolerance=gap,
            ipm_optimality_tolerance=gap,
            presolve="on" if presolve else "off",
            simplex_iteration_limit=min(iterations, CYCLING * (self._dimensions + 10)),
            time_limit=highs.getRunTime() + max(left, 0.0) if math.isfinite(left) else math.inf,
        )

    def _outcome(self) -> Outcome:
        """How the latest run ended. Also counts its iterations."""
        is_simplex = self._options["solver"] == "simplex"
        self._factorised = is_simplex and self._options["presolve"] == "off"
        kinds = ("simplex",) if is_simplex else ("simplex", "ipm")
        self.iterations = sum(self._iteration_count(kind) for kind in kinds)
        self._context.statistics["inner_iterations"] += self.iterations
        status = self._highs.getModelStatus()
        if status not in _OUTCOMES:
            self._context.limits.check()
        if status == highspy.HighsModelStatus.kTimeLimit:
            raise Stop(Status.LIMIT, "time limit reached")
        return _OUTCOMES.get(status, Outcome.FAILED)

    def solve(
        self, algorithm: str, *, presolve: bool = False, accept: tuple[Outcome, ...] = ()
    ) -> Outcome:
        """Run, and start anew in other ways until the outcome is optimal or one to `accept`."""
        outcome = self.run(algorithm, presolve=presolve)
        for other, presolved in (("dual", False), ("primal", False), ("ipm", True)):
            if outcome is Outcome.OPTIMAL or outcome in accept:
                break
            self.forget_basis()
            self._set(simplex_scale_strategy=2)
            outcome = self.run(other, presolve=presolved)
        return outcome

    def forget_basis(self) -> None:
        self._highs.clearSolver()

    def keep_only_basis(self) -> None:
        """Before a long warm run. Otherwise simplex does not call back, and so misses Ctrl-C,
        until it has taken more iterations than in any earlier run."""
        basis = self._highs.getBasis()
        self.forget_basis()
        self._timed(self._highs.setBasis, basis)

    def set_bounds(self, columns: Array, lower: Floats, upper: Floats) -> None:
        _require(self._timed(self._highs.changeColsBounds, len(columns), columns, lower, upper))

    def set_row_bounds(self, row: int, lower: float, upper: float) -> None:
        _require(self._highs.changeRowBounds(row, lower, upper))

    def set_all_row_bounds(self, lower: Floats, upper: Floats) -> None:
        rows = np.arange(len(lower), dtype=np.int32)
        _require(self._highs.changeRowsBounds(len(rows), rows, lower, upper))

    def add_columns(
        self, matrix: sparse.csc_array, cost: Floats, bounds: tuple[Floats, Floats]
    ) -> None:
        self._set(small_matrix_value=min(_negligible(matrix), self.negligible))
        entries = matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
        _require(self._timed(self._highs.addCols, len(cost), cost, *bounds, *entries))
        self._size += matrix.nnz + len(cost)
        self._dimensions += len(cost)
        self._factorised = self._was_short = False
        self._ipm_seconds = math.inf

    def delete_columns(self, columns: Array) -> None:
        """The other columns close up, in order. Deleting nonbasic ones keeps the basis."""
        _require(self._timed(self._highs.deleteCols, len(columns), columns))
        self._factorised = False

    def suggest_basis(self, columns: Array, rows: Array, *, is_rough: bool = True) -> None:
        """Each entry is BASIC, AT_LOWER or AT_UPPER. HiGHS makes a true basis of a rough one, at
        the price of a factorisation."""
        basis = highspy.HighsBasis()
        basis.col_status = _STATUSES[columns].tolist()
        basis.row_status = _STATUSES[rows].tolist()
        basis.alien, basis.valid = is_rough, not is_rough
        if self._highs.getNumNz():
            self._timed(self._highs.setBasis, basis)

    def resume(self, basis: Basis, algorithm: str, iterations: int) -> Outcome:
        """Run simplex from the optimal basis of a similar LP. Few pivots are expected, which would
        not repay the weights of steepest edge."""
        basic = np.count_nonzero(basis.columns == BASIC) + np.count_nonzero(basis.rows == BASIC)
        self.suggest_basis(*basis, is_rough=bool(basic != self.rows))
        self._set(simplex_dual_edge_weight_strategy=_DEVEX)
        self._was_short = True
        outcome = self.run(algorithm, iterations=iterations)
        self._set(simplex_dual_edge_weight_strategy=_CHOSEN_WEIGHTS)
        return outcome

    def set_costs(self, cost: Floats) -> None:
        columns = np.arange(len(cost), dtype=np.int32)
        _require(self._highs.changeColsCost(len(cost), columns, cost))

    def values(self, count: int | None = None) -> Floats:
        """The solution, or its first `count` entries."""
        return np.array(self._highs.getSolution().col_value[:count])

    def duals(self) -> Floats:
        return np.array(self._highs.getSolution().row_dual)

    def solution(self) -> tuple[Floats, Floats]:
        """The values and the duals."""
        solution = self._highs.getSolution()
        return np.array(solution.col_value), np.array(solution.row_dual)

    def primal_ray(self) -> Floats | None:
        if not self._highs.getPrimalRayExist()[1]:  # asking for it would start another solve
            return None
        _, found, ray = self._timed(self._highs.getPrimalRay)
        return ray if found else None

    def dual_ray(self) -> Floats | None:
        if not self._highs.getDualRayExist()[1]:
            return None
        _, found, ray = self._timed(self._highs.getDualRay)
        return ray if found else None

    def inverse_density(self, samples: int) -> float:
        """The share of nonzeros in some rows of the basis inverse, after a simplex run."""
        rows = np.linspace(0, self.rows - 1, samples).astype(int).tolist()
        answers = (self._timed(self._highs.getBasisInverseRow, row) for row in rows)
        counts = (np.count_nonzero(row) for ok, row in answers if ok == highspy.HighsStatus.kOk)
        return float(sum(counts)) / (samples * self.rows)

    @property
    def has_basis(self) -> bool:
        """Whether `basis` can answer without another run."""
        return self._factorised

    def basis(self) -> Integers | None:
        """The basic column at each position, or -1 - i for row i. None if there is no basis."""
        if not self._highs.getNumNz():
            return None
        # HiGHS crashes if asked for a basis that its simplex solver has not yet seen.
        if not self._factorised and self.run("dual") is not Outcome.OPTIMAL:
            return None
        status, basic = self._timed(self._highs.getBasicVariables)
        return basic if status == highspy.HighsStatus.kOk else None

    def basis_solve(self, vector: Floats, *, transposed: bool = False) -> Floats:
        """Solve with the basis. HiGHS flushes small values to zero, so it gets a scaled vector."""
        scale = largest(vector)
        if not scale:
            return vector
        solve = self._highs.getBasisTransposeSolve if transposed else self._highs.getBasisSolve
        status, solution = self._timed(solve, vector / scale)
        _require(status)
        return solution * scale

    def _iteration_count(self, kind: str) -> int:
        """After a failed run HiGHS has no count, and returns whatever was in memory."""
        status, count = self._highs.getInfoValue(f"{kind}_iteration_count")
        return max(count, 0) if status == highspy.HighsStatus.kOk else 0

    def _timed(self, function: Any, *arguments: Any) -> Any:
        started = perf_counter()
        if function.__name__ not in _SOLVERS:
            answer = function(*arguments)
        elif self._is_watched:
            call = partial(self._with_callbacks, function, *arguments)
            answer = sheltered(call, self._context.limits)
        else:
            answer = self._with_scheduler(function, *arguments)
        self._context.statistics["highs_seconds"] += perf_counter() - started
        return answer

    def _with_callbacks(self, solver: Any, *arguments: Any) -> Any:
        try:
            for kind in _CALLBACKS:
                self._highs.startCallback(kind)
            return self._with_scheduler(solver, *arguments)
        finally:
            for kind in _CALLBACKS:
                self._highs.stopCallback(kind)

    def _with_scheduler(self, solver: Any, *arguments: Any) -> Any:
        """Use this thread's scheduler if the program has made one, and otherwise leave none behind.

        One that stayed would fail the program's own runs with another `threads` option, and on
        Windows it can hang the thread's end. Our algorithms are serial, so ours has no workers.
        """
        if self._highs.getThreadSchedulerNumThreads():
            self._set(threads=0)
            return finished_before_exit(solver, *arguments)
        self._set(threads=1)
        try:
            if solver.__name__ == "postsolve":
                _start_scheduler()
            return finished_before_exit(solver, *arguments)
        finally:
            self._highs.resetThreadScheduler(False)

    def _set(self, **options: Any) -> None:
        for name, value in options.items():
            if self._options.get(name) != value:
                _require(self._highs.setOptionValue(name, value))
                self._options[name] = value


def patience(rows: int, rounds: int) -> int:
    """The simplex iterations after which interior point is the better bet."""
    return rounds * max(rows, LEAST_PATIENCE)


def fits_highs(entries: Floats) -> bool:
    """Whether HiGHS would keep all of these positive matrix entries."""
    return bool(((entries > SMALLEST_ENTRY) & (entries < 1 / SMALLEST_ENTRY)).all())


def _negligible(matrix: sparse.csc_array) -> float:
    least = float(np.abs(matrix.data).min(initial=1.0))
    return min(max(least / 2, SMALLEST_ENTRY), NOISE_IN_A_RAY)


def _start_scheduler() -> None:
    """Postsolve crashes without one, and unlike a run does not start one."""
    empty: Any = highspy.Highs()
    empty.setOptionValue("output_flag", False)
    empty.setOptionValue("threads", 1)
    finished_before_exit(empty.run)


def _interrupter(limits: Limits) -> Any:
    """A closure rather than a method: HiGHS would keep its own model alive through one."""
    seconds_left = limits.seconds_left

    def interrupt(_kind: int, _text: str, _report: Any, answer: Any, _data: Any) -> None:
        if seconds_left() <= 0 or is_exiting():
            answer.user_interrupt = True

    return interrupt


def _work_reporter(limits: Limits, count: Callable[[int], bool]) -> Any:
    """Interior point calls back after each of its steps, and simplex after many iterations."""
    simplex, pivots = int(_SIMPLEX_CALLBACK), 0

    def report(kind: int, _text: str, progress: Any, answer: Any, _data: Any) -> None:
        nonlocal pivots
        work = 1
        if kind == simplex:
            before, pivots = pivots, progress.simplex_iteration_count
            work = int(WORK_OF_A_PIVOT * max(pivots - before, 0))
        if not count(work) or limits.seconds_left() <= 0 or is_exiting():
            answer.user_interrupt = True

    return report


def _require(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise Stop(Status.NUMERICAL, "the problem's numbers span more than HiGHS can hold")
