"""`generate_columns`: solve an LP whose columns an oracle supplies as they are needed."""

from collections.abc import Callable, Iterable
from functools import lru_cache

from numpy.typing import ArrayLike

from ..engine import Request, Step, Strategy, Verdict
from ..lp.column_generation.columns import Column, ColumnPool
from ..lp.column_generation.method import ColumnGeneration
from ..model import InputError, LinearProgram, Result, Status, Tolerances, arrays
from ..model.arrays import Array
from ..model.meaning.reading import Reading, first_reading
from .job import Job
from .methods import ON_ITS_NETWORK

ASKS_AFTER_EACH_CYCLE = {"ct": False, "mmcc": True, "ips": True}


def generate_columns(
    problem: LinearProgram,
    oracle: Callable[[Array], Column | Iterable[Column] | None],
    method: str = "ct",
    *,
    backend: str | None = None,
    weights: str = "unit",
    start: ArrayLike | Result | None = None,
    time_limit: float | None = None,
    iteration_limit: int | None = None,
    callback: Callable[[Step], object] | None = None,
    progress: Callable[[Step], object] | None = None,
    tolerances: Tolerances | None = None,
) -> tuple[LinearProgram, Result]:
    """Solve an LP by column generation. Returns the LP with the columns added, and its result.

    Args:
        problem: Every row, and the initial columns. They may be none, or have no feasible point.
        oracle: Gets duals, signed as in a result. Returns the column whose reduced cost
            `cost - duals @ entries` improves most, with any others; or None if none improves.
        method: Whose duals those are: the restricted master's with `ct`, and the pricing
            problem's with `mmcc` and `ips`.

    The other arguments are those of `solve`, but `weights` must be the name of a norm.
    """
    if not isinstance(problem, LinearProgram):
        raise InputError(f"problem must be a LinearProgram, not {type(problem).__name__}")
    if not callable(oracle):
        raise InputError(f"oracle must be a function from duals to columns, not {oracle!r}")
    if not isinstance(weights, str):
        raise InputError(
            f"weights must cover the columns yet to come; choose from {', '.join(arrays.NORMS)}"
        )
    if isinstance(backend, str) and backend in ON_ITS_NETWORK.backends:
        raise InputError(
            f"backend {backend!r} does not go with column generation, since it needs a network; "
            "choose from ipm, simplex"
        )
    job = Job(
        problem,
        arrays.choice("method", method, tuple(ASKS_AFTER_EACH_CYCLE)),
        backend=backend,
        weights=weights,
        start=start,
        time_limit=time_limit,
        iteration_limit=iteration_limit,
        callback=callback,
        progress=progress,
        tolerances=tolerances,
    )
    pool, eager = ColumnPool(problem), ASKS_AFTER_EACH_CYCLE[method]

    @lru_cache(maxsize=1)
    def read(known: LinearProgram) -> Reading[LinearProgram]:
        return first_reading(known, job.tolerances)

    def build(known: LinearProgram, request: Request) -> Strategy:
        return job.row.build(read(known).problem, request)

    def holds(known: LinearProgram, verdict: Verdict) -> bool:
        return job.holds(read(known).problem, verdict)

    def begin() -> Strategy:
        return ColumnGeneration(pool, oracle, job.request, build, holds, eager=eager)

    with job.running():
        result = job.run(begin, lambda: read(pool.problem).problem)
        result = job.completed(result, read(pool.problem).problem, read(pool.problem).notes)
    if result.status is not Status.OPTIMAL:
        result.bound = None  # it holds for the known columns only
    return pool.problem, result
