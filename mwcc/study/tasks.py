"""What a worker process is asked to do. A task holds all that it needs, and names no file."""

import pickle
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from time import process_time
from typing import Any, Protocol

from ..engine import Step
from ..model import Network, Problem, Result
from ..model.arrays import Array
from ..solving import solve
from ..solving.fallbacks import fallbacks_used
from .directions import KINDS, Polytope
from .reference import solve_by_highs
from .rows import Row, median_row
from .warming import rehearsal, solve_or_generate

COUNTING_LIMITS = 10
"""Counting the kinds of direction may take this many time limits."""

LONGEST_REPEAT = 60.0
"""Seconds. A longer run is not timed again for having loaded some code on its way."""


class Watch(Protocol):
    """The line to the process that will end this one if it hangs."""

    def allow(self, seconds: float | None) -> None:
        """What follows should take no longer than this."""

    def keep(self, row: Row) -> None:
        """This is the answer, should the process not live to give a fuller one."""


Task = Callable[[Watch], Row]


@dataclass(frozen=True)
class FindStart:
    """Answers with the point under `x`, or None there if it found none."""

    problem: Problem
    time_limit: float | None
    given: Array | None = None
    """The user's point. It is the answer if it is feasible, and is repaired if not."""

    def __call__(self, watch: Watch) -> Row:
        backend = "howard" if isinstance(self.problem, Network) else "simplex"
        rehearsal(self.problem, "mmcc", {}).run(backend)
        watch.allow(self.time_limit)
        limits: Any = {"iteration_limit": 0, "time_limit": self.time_limit}
        result = solve(self.problem, "mmcc", backend=backend, start=self.given, **limits)
        return {"x": result.x, "status": result.status, "message": result.message}


@dataclass(frozen=True)
class RunReference:
    """Solves a problem by HiGHS, for the row that the methods are compared with."""

    problem: Problem
    time_limit: float | None
    repeats: int = 1

    def __call__(self, watch: Watch) -> Row:
        solve_by_highs(Network([0], [1], 1, supply=[1, -1]), None)
        return median_row([self._timed(watch) for _ in range(self.repeats)])

    def _timed(self, watch: Watch) -> Row:
        watch.allow(self.time_limit)
        return solve_by_highs(self.problem, self.time_limit)


@dataclass(frozen=True)
class RunMethod:
    """Solves a problem by one method, backend and choice of weights, for one row."""

    problem: Problem
    variant: bytes
    """The method and its options, pickled: each solve gets its own copy, with any state anew."""
    backend: str | None
    weights: str | Array
    time_limit: float | None
    iteration_limit: int | None
    directions: bool
    start: Array | None = None
    repeats: int = 1
    oracle: bytes | None = None
    """That of a column-generation problem, pickled for the same reason."""

    def __call__(self, watch: Watch) -> Row:
        method, options = pickle.loads(self.variant)
        generates = self.oracle is not None
        rehearsal(self.problem, method, options, generates).run(self.backend, self.weights)
        row, loaded_more = self._timed(watch)
        if loaded_more and row["seconds"] < LONGEST_REPEAT:
            row, _ = self._timed(watch)
        further = [self._timed(watch)[0] for _ in range(self.repeats - 1)]
        row = median_row([row, *further])
        has_path = method != "highs"
        if self.directions and has_path and self.start is not None:
            uncounted = row | {"message": f"{row['message']}; directions could not be counted"}
            watch.keep(uncounted)
            kinds = self._count_directions(row["iterations"], watch)
            return uncounted if kinds is None else row | kinds
        return row

    def _solver(self) -> Callable[..., Result]:
        method, options = pickle.loads(self.variant)
        keywords: Any = {"backend": self.backend, "weights": self.weights, "start": self.start}
        oracle = None if self.oracle is None else pickle.loads(self.oracle)
        return partial(solve_or_generate, self.problem, oracle, method, **keywords, **options)

    def _timed(self, watch: Watch) -> tuple[Row, bool]:
        """The run's row, and whether it had to load code."""
        solver, loaded = self._solver(), len(sys.modules)
        watch.allow(self.time_limit)
        started = process_time()
        result = solver(time_limit=self.time_limit, iteration_limit=self.iteration_limit)
        cpu_seconds = process_time() - started
        return _row_of(result) | {"cpu_seconds": cpu_seconds}, len(sys.modules) != loaded

    def _count_directions(self, iterations: int, watch: Watch) -> Row | None:
        """Replay the run, untimed. None unless the replay shows each of its steps singly."""
        polytope, point = Polytope(self.problem), self.start
        kinds: list[str | None] = []

        def classify(step: Step) -> None:
            nonlocal point
            assert point is not None and step.x is not None
            kinds.append(polytope.kind(point, step.x))
            point = step.x

        limit = None if self.time_limit is None else COUNTING_LIMITS * self.time_limit
        watch.allow(limit)
        replay = self._solver()(time_limit=limit, iteration_limit=iterations, callback=classify)
        if not len(kinds) == replay.iterations == iterations:
            return None
        return {f"{kind}_steps": kinds.count(kind) for kind in KINDS}


def _row_of(result: Result) -> Row:
    fields = ("backend", "status", "objective", "iterations", "phases", "seconds", "message")
    counts = ("degenerate_steps", "inner_iterations", "oracle_calls")
    row = {field: getattr(result, field) for field in fields}
    row |= {count: result.statistics.get(count) for count in counts}
    helped = fallbacks_used(result.statistics)
    return row | {"help": ", ".join(f"{name}={count}" for name, count in helped.items())}
