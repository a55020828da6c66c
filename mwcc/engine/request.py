"""Everything that a strategy is built from, besides the problem."""

from collections import defaultdict
from contextlib import ExitStack
from dataclasses import dataclass, field
from enum import Enum, auto

from ..model import Tolerances
from ..model.arrays import Array
from .limits import Limits


class Attempt(Enum):
    """A solve that ends in numerical trouble is tried again in the next of these ways.

    This is the last of the layers that `solving.recovery` lists.
    """

    BOLD = auto()
    """Bounds that seem to stand for infinity are left out."""
    PLAIN = auto()
    """The problem as given, from the last feasible point."""
    AFRESH = auto()
    """The same from no start, and without scaling."""


@dataclass(kw_only=True)
class Request:
    """The checked arguments of `solve`, and the statistics that its parts share."""

    backend: str | None = None
    """The one to run. A strategy that goes over to another writes it here, for the result and
    for later attempts."""
    weights: str | Array = "unit"
    start: Array | None = None
    start_duals: Array | None = None
    limits: Limits = field(default_factory=Limits)
    tolerances: Tolerances = field(default_factory=Tolerances)
    attempt: Attempt = Attempt.PLAIN
    observed: bool = False
    """Whether a callback or an iteration limit needs the point to be feasible after every step."""
    statistics: dict[str, float] = field(default_factory=lambda: defaultdict(int))
    """Counts that any part may add to. They end up in the result."""
    method: str | None = None
    """Set by a strategy that chooses among methods, to the name of the one that gave the answer."""
    chosen_backend: str | None = None
    """Set by `highs` to the backend that gave the answer. The result names it in place of
    `backend`, which stays as it was asked for so that a later attempt can choose again."""
    structure: str | None = None
    """Set by a strategy that finds a network in an LP, to the words that describe it."""
    cleanup: ExitStack = field(default_factory=ExitStack)
    """What must be undone when the solve ends, however it ends."""

    def note_largest(self, name: str, value: float) -> None:
        """Keep a statistic that is a maximum rather than a count."""
        self.statistics[name] = max(self.statistics[name], value)
