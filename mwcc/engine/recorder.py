"""Keeps the trace and tells the user's callbacks of each step."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from time import perf_counter

import numpy as np

from ..model import Status, Trace
from ..model.arrays import Array, largest
from ..model.tolerances import DEFAULT_TOLERANCES
from .limits import Limits
from .protocol import Move, Stop, Strategy


@dataclass(frozen=True, slots=True)
class Step:
    """What a callback is told: `x` is the previous point plus `step * direction`."""

    iteration: int
    objective: float
    mu: float
    step: float
    size: int
    phase: int
    seconds: float
    x: Array | None = None
    direction: Array | None = None
    duals: Array | None = None
    """Those of this step's pricing, at the previous point. None if the step had none."""


def is_degenerate(before: Array, after: Array) -> bool:
    """Whether a step left the point where it was, but for the rounding error of what it changed."""
    changed = np.flatnonzero(before != after)
    if before.dtype.kind != "f" or not len(changed):
        return not len(changed)
    before, after = before[changed], after[changed]
    return largest(after - before) <= DEFAULT_TOLERANCES.rounding * largest(before)


class Recorder:
    """Counts the iterations and phases of one solve, over all its plans."""

    def __init__(
        self,
        limits: Limits,
        callback: Callable[[Step], object] | None = None,
        progress: Callable[[Step], object] | None = None,
    ) -> None:
        self.iterations = 0
        self.phases: int | None = None
        self.degenerate_steps: int | None = None
        """The moves that left x where it was. None until a move shows its points."""
        self._limits = limits
        self._callback = callback
        self._progress = progress
        self._rows: list[tuple[int, float, float, float, int, int, float]] = []
        self._extras: dict[str, dict[int, float]] = {}
        self._x: Array | None = None
        self._earlier_phases = 0

    def begin(self, strategy: Strategy) -> None:
        """Its phases follow those of the strategies before it."""
        self._earlier_phases = self.phases or 0
        if self._callback is not None:
            self._x = strategy.snapshot().x

    def record(self, move: Move, strategy: Strategy) -> None:
        self.iterations += move.iterations
        self._limits.iterations_left -= move.iterations
        if move.phase is not None:
            self.phases = self._earlier_phases + move.phase + 1
        if move.points is not None:
            self.degenerate_steps = self.degenerate_steps or 0
            if is_degenerate(*move.points):
                self.degenerate_steps += move.iterations
        for name, value in move.extras.items():
            self._extras.setdefault(name, {})[len(self._rows)] = value
        seconds = perf_counter() - self._limits.started
        row = (
            self.iterations,
            strategy.objective(),
            move.mu,
            move.step,
            move.size,
            (self.phases or 1) - 1,
            seconds,
        )
        self._rows.append(row)
        if self._progress is not None:
            self._progress(Step(*row))
        if self._callback is not None:
            self._call_back(self._callback, row, move, strategy)

    def trace(self) -> Trace:
        columns: dict[str, object] = dict(
            zip(Trace.COLUMNS, zip(*self._rows, strict=True), strict=False)
        )
        if self._rows:
            columns["objective"] = [float(row[1]) for row in self._rows]
        for name, values in self._extras.items():
            columns[name] = [values.get(row, math.nan) for row in range(len(self._rows))]
        return Trace(columns)

    def _call_back(
        self, callback: Callable[[Step], object], row: tuple, move: Move, strategy: Strategy
    ) -> None:
        before, x = self._x, strategy.snapshot().x
        assert before is not None and x is not None
        self._x = x.copy()
        direction = x - before if move.direction is None else move.direction()
        duals = None if move.duals is None else move.duals().copy()
        try:
            answer = callback(replace(Step(*row), x=x, direction=direction, duals=duals))
        except StopIteration:
            answer = True
        if isinstance(answer, bool | np.bool_) and answer:
            raise Stop(Status.INTERRUPTED, "stopped by the callback")
