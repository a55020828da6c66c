"""A plan: some reductions and a method."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import TYPE_CHECKING

from ..engine import Builder, Context, Settings, Solution, Strategy, WithBound
from ..model import Problem
from ..model.arrays import is_room
from .methods import Method

if TYPE_CHECKING:
    from ..reductions.reduction import Reduction


class Start(Enum):
    """Where a plan begins."""

    BEST_POINT = auto()
    """At the best point of the earlier plans, or else at the user's start."""
    AFTER_A_POINT = auto()
    """The same, but the plan is skipped if the one before it ended without a point."""
    COLD = auto()


@dataclass(frozen=True)
class Plan:
    """One way to solve a problem."""

    method: Method
    settings: Settings
    reductions: "tuple[Reduction, ...]" = ()
    found: tuple[object, ...] = ()
    """Structure that the method itself makes use of. Its `build` gets this after the context."""
    start: Start = Start.BEST_POINT
    counts_as: str | None = None
    """The statistic that shows that this fallback ran."""
    assists: bool = False
    """Whether the result goes on naming the method of the plan before."""
    structure: object = None
    """What the planner has recognised. The solution takes it along."""
    around: Callable[[Builder, Settings, Solution, Context], Strategy] | None = None
    """Builds a strategy that runs the method's, as column generation does."""

    @property
    def description(self) -> str | None:
        if not (self.reductions or self.found):
            return None
        words = [each.description for each in self.reductions]
        return ", as ".join(filter(None, [*words, *map(str, self.found)])) or None

    def begin(self, problem: Problem, start: Solution, context: Context) -> Strategy:
        """The strategy for `problem`, which is the original of the first reduction."""
        build: Builder = self._build
        if self.reductions:
            from ..reductions.chain import through

            build = through(self.reductions, build)
        if self.around is not None:
            return self.around(build, self.settings, start, context)
        strategy = build(problem, start, context)
        if is_room(self.settings.weights):
            return WithBound(strategy, problem, start.duals, context.tolerances)
        return strategy

    def _build(self, problem: Problem, start: Solution, context: Context) -> Strategy:
        settings = self.settings
        return self.method.build(problem, start, settings, context, *self.found, **settings.options)
