"""What all parts of a solve share. It is the only state that several of them change."""

from collections import defaultdict
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass

from ..model import Problem, Solution, Tolerances
from ..model.tolerances import DEFAULT_TOLERANCES
from .limits import Limits, SideLimits
from .protocol import Strategy
from .recorder import Recorder


@dataclass(slots=True)
class Ran:
    """What the result will name. The driver copies it from the plan. A method that chooses between
    algorithms, as the race does, puts in the one that gave the answer."""

    method: str = ""
    backend: str | None = None
    structure: str | None = None


class Context:
    """The clock, the tolerances and the records of one solve."""

    def __init__(
        self,
        limits: Limits | None = None,
        tolerances: Tolerances = DEFAULT_TOLERANCES,
        recorder: Recorder | None = None,
    ) -> None:
        self.limits = limits or Limits()
        self.user_tolerances = tolerances
        """Those by which an answer is judged."""
        self.tolerances = tolerances.no_looser_than_default()
        """Those that the methods work to."""
        self.recorder = recorder or Recorder(self.limits)
        self.statistics: dict[str, float] = defaultdict(int)
        """Counts that any part may add to. They end up in the result."""
        self.ran = Ran()
        self.cleanup = ExitStack()
        """What must be undone when a plan ends, however it ends."""

    def side(self) -> "Context":
        """For a side solve: the same clock, but no iteration limit, and records of its own."""
        return Context(SideLimits(self.limits), self.tolerances)

    def note_largest(self, name: str, value: float) -> None:
        """Keep a statistic that is a maximum rather than a count."""
        self.statistics[name] = max(self.statistics[name], value)


Builder = Callable[[Problem, Solution, Context], Strategy]
"""Makes a method's strategy for a problem, from a start."""
