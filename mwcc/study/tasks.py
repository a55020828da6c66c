"""What a worker process is asked to do. A task holds all that it needs, and names no file."""

import pickle
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Protocol

from ..engine import Step
from ..model import Network, Problem, Result
from ..model.arrays import Array
from ..solving import solve
from .directions import KINDS, Polytope
from .reference import solve_by_highs
from .rows import Row
from .warming import loaded_code, warm_up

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

    def __call__(self, watch: Watch) -> Row:
        backend = "howard" if isinstance(self.problem, Network) else "simplex"
        warm_up(self.problem, "mmcc", backend, False)
        watch.allow(self.time_limit)
        result = solve(
            self.problem, "mmcc", backend=backend, iteration_limit=0, time_limit=self.time_limit
        )
        return {"x": result.x, "status": result.status, "message": result.message}


@dataclass(frozen=True)
class RunReference:
    """Solves a problem by HiGHS, for the row that the methods are compared with."""

    problem: Problem
    time_limit: float | None

    def __call__(self, watch: Watch) -> Row:
        solve_by_highs(Network([0], [1], 1, supply=[1, -1]), None)
        watch.allow(self.time_limit)
        return solve_by_highs(self.problem, self.time_limit)


@dataclass(frozen=True)
class RunMethod:
    """Solves a problem by one method, backend and choice of weights, for one row."""

    problem: Problem
    method: str | bytes
    """A name, or a pickled rule: each solve gets its own copy, with any state it has afresh."""
    backend: str | None
    weights: str | Array
    time_limit: float | None
    iteration_limit: int | None
    directions: bool
    start: Array | None = None

    def __call__(self, watch: Watch) -> Row:
        name = self.method if isinstance(self.method, str) else None
        weighted = not isinstance(self.weights, str) or self.weights != "unit"
        warm_up(self.problem, name, self.backend, weighted)
        result, loaded_more = self._timed(watch)
        if loaded_more and result.seconds < LONGEST_REPEAT:
            result, _ = self._timed(watch)
        fields = ("status", "objective", "iterations", "phases", "seconds", "message")
        counts = ("degenerate_steps", "inner_iterations")
        row = {field: getattr(result, field) for field in fields}
        row |= {count: result.statistics.get(count) for count in counts}
        has_path = self.method != "highs"
        if self.directions and has_path and self.start is not None:
            uncounted = row | {"message": f"{result.message}; directions could not be counted"}
            watch.keep(uncounted)
            kinds = self._count_directions(result.iterations, watch)
            return uncounted if kinds is None else row | kinds
        return row

    def _solver(self) -> Callable[..., Result]:
        method: Any = self.method if isinstance(self.method, str) else pickle.loads(self.method)
        keywords: Any = {"backend": self.backend, "weights": self.weights, "start": self.start}
        return partial(solve, self.problem, method, **keywords)

    def _timed(self, watch: Watch) -> tuple[Result, bool]:
        solver, loaded = self._solver(), loaded_code()
        watch.allow(self.time_limit)
        result = solver(time_limit=self.time_limit, iteration_limit=self.iteration_limit)
        return result, loaded_code() != loaded

    def _count_directions(self, iterations: int, watch: Watch) -> Row | None:
        """Replay the run, untimed. None unless the replay shows each of its steps singly."""
        polytope, point = Polytope(self.problem), self.start
        kinds: list[str | None] = []

        def classify(step: Step) -> None:
            nonlocal point
            assert point is not None and step.x is not None
            kinds.append(None if step.step == 0 else polytope.kind(point, step.x))
            point = step.x

        limit = None if self.time_limit is None else COUNTING_LIMITS * self.time_limit
        watch.allow(limit)
        replay = self._solver()(time_limit=limit, iteration_limit=iterations, callback=classify)
        if not len(kinds) == replay.iterations == iterations:
            return None
        return {f"{kind}_steps": kinds.count(kind) for kind in KINDS}
