"""What the adapters for LPs share, so that each is a translation and a table of statuses.

An adapter writes its library's model as a `Translation`, and calls `solve_translation`. That sees
to integer variables, the start from an earlier solve, the log and Ctrl-C. The adapter then looks up
the `Outcome` in its table, and hands back the numbers in its library's signs.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from ..engine.limits import raising_interrupts
from ..model import InputError, LinearProgram, Result, Status, Tolerances
from ..model.arrays import Floats, Mask, Shared
from ..model.errors import EmptyRangeError
from ..model.linear_program import sparse_matrix
from ..model.roundoff.misses import refuse_crossed_bounds
from ..model.tolerances import require_tolerances
from ..solving import solve
from .highs_conventions import TOLERANCE_OPTIONS, highs_tolerances, with_infinities
from .integers import whole_bounds, whole_result
from .log import Log, warn_of_adjustments


@dataclass(frozen=True, kw_only=True)
class Translation:
    """The arguments of a `LinearProgram`, not yet checked. A bound of 1e20 or more is infinite."""

    c: Floats
    A: Any
    row_lower: ArrayLike
    row_upper: ArrayLike
    lower: ArrayLike
    upper: ArrayLike
    is_integer: Mask
    maximize: bool = False
    offset: float = 0.0
    row_names: Sequence[str] | None = None
    column_names: Sequence[str] | None = None

    def to_lp(self, earlier: LinearProgram | None = None) -> LinearProgram:
        """The relaxation. It shares the matrix of `earlier` if that is equal, by which a solve
        knows that the structure found there still holds."""
        A = sparse_matrix("A", self.A, len(self.c))
        if earlier is not None and _are_equal(A, earlier.A):
            A = earlier.A
        bounds = with_infinities(self.lower, self.upper)
        if self.is_integer.any():
            bounds = whole_bounds(*bounds, self.is_integer)
        return LinearProgram(
            self.c,
            Shared(A),
            *with_infinities(self.row_lower, self.row_upper),
            *bounds,
            maximize=self.maximize,
            offset=self.offset,
            row_names=self.row_names,
            column_names=self.column_names,
        )


class Outcome(Enum):
    """A `Status`, with the distinctions that other libraries make."""

    OPTIMAL = auto()
    INFEASIBLE = auto()
    UNBOUNDED = auto()
    INFEASIBLE_OR_UNBOUNDED = auto()
    """The relaxation is unbounded, but no whole point is known."""
    TIME_LIMIT = auto()
    ITERATION_LIMIT = auto()
    INTERRUPTED = auto()
    NUMERICAL = auto()


class Answer(NamedTuple):
    outcome: Outcome
    result: Result

    @property
    def x(self) -> Floats | None:
        """The point to hand back: the optimum, or the best feasible one when the solve stopped."""
        return None if self.outcome is Outcome.UNBOUNDED else self.result.x


class Memory:
    """A model's last LP that had a point, and its result. A copy or a pickle starts empty."""

    lp: LinearProgram | None = None
    result: Result | None = None

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return Memory, ()


_MEMORIES: WeakKeyDictionary[object, Memory] = WeakKeyDictionary()


def memory_of(model: object) -> Memory:
    """It lives as long as `model`, but outside it, so any solver object finds it."""
    return _MEMORIES.setdefault(model, Memory())


def solve_translation(
    translation: Translation, options: Mapping[str, Any], log: Log, memory: Memory | None = None
) -> Answer:
    """`options` are the keywords of `solve`, and HiGHS's two feasibility tolerances.

    Raises `FractionalError` if the model needs branching.
    """
    keywords = _keywords(options)
    if log.streams:
        keywords.setdefault("progress", log.step)
    with raising_interrupts():
        result = _result(translation, keywords, memory or Memory())
    warn_of_adjustments(result, stacklevel=3)
    log.result(result)
    return Answer(_outcome(result, keywords.get("iteration_limit")), result)


def _keywords(options: Mapping[str, Any]) -> dict[str, Any]:
    keywords = dict(options)
    if keywords.get("best_effort"):
        raise InputError(
            "best_effort is for mwcc.solve alone: other libraries would take a point that misses "
            "its rows for an optimum"
        )
    require_tolerances(keywords.get("tolerances"))
    highs = {name: keywords.pop(name) for name in TOLERANCE_OPTIONS if name in keywords}
    if highs:
        keywords["tolerances"] = highs_tolerances(highs, keywords.get("tolerances") or Tolerances())
    return keywords


def _result(translation: Translation, keywords: dict[str, Any], memory: Memory) -> Result:
    tolerances = keywords.get("tolerances")
    try:
        lp = translation.to_lp(memory.lp)
        if tolerances is not None and tolerances.literal:
            refuse_crossed_bounds(lp)
    except EmptyRangeError as error:
        return Result(status=Status.INFEASIBLE, message=str(error))
    if memory.lp is not None and memory.lp.shape == lp.shape:
        keywords = {"start": memory.result} | keywords
    result = solve(lp, **keywords)
    if result.x is not None:
        memory.lp, memory.result = lp, result
    if not translation.is_integer.any():
        return result
    return whole_result(lp, result, translation.is_integer, tolerances, keywords.get("time_limit"))


def _outcome(result: Result, iteration_limit: int | None) -> Outcome:
    if result.status is Status.LIMIT:
        is_counted_out = iteration_limit is not None and result.iterations >= iteration_limit
        return Outcome.ITERATION_LIMIT if is_counted_out else Outcome.TIME_LIMIT
    if result.status is Status.UNBOUNDED and result.x is None:
        return Outcome.INFEASIBLE_OR_UNBOUNDED
    return Outcome[result.status.name]


def _are_equal(A: Any, B: Any) -> bool:
    parts = ("shape", "indptr", "indices", "data")
    return all(np.array_equal(getattr(A, part), getattr(B, part)) for part in parts)
