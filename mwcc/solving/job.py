"""One solve from checked arguments to its result: run the loop, and write up its verdict."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..engine import Limits, Recorder, Request, Step, Strategy, Verdict, run
from ..model import (
    Network,
    Problem,
    Report,
    Result,
    Status,
    Tolerances,
    arrays,
    check_certificate,
    dual_bound,
)
from ..model.certificate import require_problem
from ..model.explain import explain
from ..model.tolerances import DEFAULT_TOLERANCES
from . import arguments
from .methods import is_left_to_auto, select, select_by_room
from .recovery import PROVED, run_attempts


class Job:
    """One solve: its checked arguments, its row of the table of methods, and its running clock."""

    def __init__(
        self,
        problem: Problem,
        method: str | Callable[..., Any],
        *,
        backend: str | None,
        weights: str | ArrayLike,
        start: ArrayLike | Result | None,
        time_limit: float | None,
        iteration_limit: int | None,
        callback: Callable[[Step], object] | None,
        progress: Callable[[Step], object] | None,
        tolerances: Tolerances | None,
        options: Collection[str] = (),
    ) -> None:
        require_problem(problem)
        arguments.check_types(callback, progress, tolerances)
        limits = Limits(arguments.seconds(time_limit), arguments.iterations(iteration_limit))
        checked_weights = arrays.weights(weights)
        x, duals = arguments.start_of(problem, start)
        weighted = not isinstance(weights, str) or weights != "unit"
        observed = callback is not None or iteration_limit is not None
        if arrays.is_room(weights):
            self.row = select_by_room(problem, method, backend)
        else:
            self.row = select(
                problem,
                method,
                backend,
                weighted,
                options=options,
                warm=duals is not None,
                left_alone=not observed,
            )
        self.chooses = is_left_to_auto(problem, method, backend, weighted, bool(options))
        """Whether `auto` may put another method in the place of `row`, once it has read the LP."""
        self.tolerances = tolerances or DEFAULT_TOLERANCES
        """Those by which an answer is judged."""
        self.request = Request(
            backend=backend or next(iter(self.row.backends), None),
            weights=checked_weights,
            start=x,
            start_duals=duals,
            limits=limits,
            tolerances=self.tolerances.no_looser_than_default(),
            observed=observed,
        )
        self._name = getattr(method, "__name__", self.row.name)
        self._recorder = Recorder(limits, callback, progress)

    @contextmanager
    def running(self) -> Iterator[None]:
        """Whatever overflows in a method fails the checker, so a warning would add nothing."""
        request = self.request
        with request.limits.catching_interrupts(), request.cleanup, np.errstate(all="ignore"):
            yield

    def run(self, begin: Callable[[], Strategy], problem: Callable[[], Problem]) -> Result:
        """Run the loop and write up its verdict, with the reason for a stop as the message.
        `problem` returns what a verdict is about, which a strategy may add columns to."""
        return run_to_result(begin, problem, self.request, self._recorder, self.tolerances)

    def completed(self, result: Result, problem: Problem, notes: tuple[str, ...]) -> Result:
        """`result` with its message, names and counts. `notes` say how `problem` was read."""
        request, recorder = self.request, self._recorder
        explanation = explain(problem, result, result.message, request.tolerances)
        result.message, result.adjustments = "; ".join([explanation, *notes]), notes
        result.labels = problem.labels
        result.iterations, result.phases = recorder.iterations, recorder.phases
        if recorder.degenerate_steps is not None or not recorder.iterations:
            request.statistics["degenerate_steps"] += recorder.degenerate_steps or 0
        result.trace, result.statistics = recorder.trace(), dict(request.statistics)
        result.method = request.method or self._name
        result.backend = request.chosen_backend or request.backend
        result.structure = request.structure
        result.seconds = self.seconds()
        return result

    def seconds(self) -> float:
        return perf_counter() - self.request.limits.started

    def holds(self, problem: Problem, verdict: Verdict) -> bool:
        """Whether the loop would accept `verdict`."""
        return bool(check_certificate(problem, _write_up(problem, verdict), self.tolerances))


def run_to_result(
    begin: Callable[[], Strategy],
    problem: Callable[[], Problem],
    request: Request,
    recorder: Recorder,
    tolerances: Tolerances,
) -> Result:
    """The loop with all its attempts, judged by `tolerances`."""
    result = Result(status=Status.NUMERICAL)

    def check(verdict: Verdict) -> Report:
        nonlocal result
        result = _write_up(problem(), verdict)
        return check_certificate(problem(), result, tolerances)

    verdict = run_attempts(lambda: run(begin, check, request.limits, recorder), request, problem)
    if verdict.status not in PROVED:
        result = _unfinished(problem(), verdict, request.tolerances)
    result.message = verdict.message
    return result


def _write_up(problem: Problem, verdict: Verdict) -> Result:
    result = Result(status=verdict.status, x=verdict.x, ray=verdict.ray)
    if verdict.x is not None and verdict.status is not Status.UNBOUNDED:
        result.objective = problem.objective_at(verdict.x)
    if verdict.status is Status.OPTIMAL and verdict.duals is not None:
        result.duals, result.reduced_costs = verdict.duals, problem.reduced_costs(verdict.duals)
        result.bound = result.objective
        if isinstance(problem, Network):
            result.cut = problem.minimum_cut(verdict.duals)
    return result


def _unfinished(problem: Problem, verdict: Verdict, tolerances: Tolerances) -> Result:
    """A stopped solve has the tightest finite bound that its duals, or none at all, can prove."""
    result = _write_up(problem, verdict)
    candidates = [np.zeros(problem.shape[0])]
    if verdict.duals is not None:
        candidates.append(verdict.duals)
    bounds = [dual_bound(problem, duals, tolerances) for duals in candidates]
    tightest = min if problem.maximize else max
    result.bound = tightest((bound for bound in bounds if bound is not None), default=None)
    return result
