"""The BOUNDS section of an MPS file: one finite value a side, and a negative UP frees the lower."""

import math
from typing import NamedTuple

import numpy as np

from ...model.arrays import Floats
from ..conventions import bound, check_range, some
from ..source import Source, quoted


class BoundType(NamedTuple):
    """What a type of bound sets each side to. It leaves a side alone that is None here."""

    lower: float | None
    upper: float | None
    has_number: bool = False
    """Whether the line's number takes the place of these values."""
    is_integer: bool = False


TYPES = {
    "UP": BoundType(None, math.nan, has_number=True),
    "LO": BoundType(math.nan, None, has_number=True),
    "FX": BoundType(math.nan, math.nan, has_number=True),
    "UI": BoundType(None, math.nan, has_number=True, is_integer=True),
    "LI": BoundType(math.nan, None, has_number=True, is_integer=True),
    "FR": BoundType(-math.inf, math.inf),
    "MI": BoundType(-math.inf, None),
    "PL": BoundType(None, math.inf),
    "BV": BoundType(0.0, 1.0, is_integer=True),
}


class Bounds:
    """The bounds that a file states, and the last line that does so, by column."""

    def __init__(self, source: Source, columns: dict[str, int]) -> None:
        self._source, self._columns = source, columns
        self.lower: dict[int, float] = {}
        self.upper: dict[int, float] = {}
        self.lines: dict[int, int] = {}

    def state(self, name: str, kind: BoundType, number: float, line: int) -> None:
        column = self._columns[name]
        self.lines[column] = line
        sides = ("lower", self.lower, kind.lower), ("upper", self.upper, kind.upper)
        for side, known, given in sides:
            if given is None:
                continue
            value = bound(number) if kind.has_number else given
            earlier = known.get(column, value)
            if earlier != value and math.isfinite(earlier):
                cause = f"duplicate entry: {quoted(name)} already has {side} bound {earlier}"
                raise self._source.error(cause, line)
            known[column] = value

    def settled(self) -> tuple[Floats, Floats]:
        """The lower and the upper bound of every column."""
        names = list(self._columns)
        lower, upper = dense(self.lower, len(names), 0.0), dense(self.upper, len(names), math.inf)
        freed = [column for column, up in self.upper.items() if up < 0 and column not in self.lower]
        if freed:
            self._source.doubt(
                f"{some([names[column] for column in freed])}: a negative upper bound with no "
                "lower bound, so the lower bound is taken as -inf",
                self.lines[freed[0]],
            )
            lower[freed] = -math.inf
        stated = np.fromiter(self.lines, np.int64)
        is_suspect = (lower > upper) | (lower == math.inf) | (upper == -math.inf)
        for column in stated[is_suspect[stated]].tolist():
            least, most = lower.item(column), upper.item(column)
            check_range(self._source, names[column], least, most, self.lines[column])
        return lower, upper


def dense(values: dict[int, float], size: int, default: float | Floats) -> Floats:
    vector = np.full(size, default)
    vector[np.fromiter(values, np.int64)] = np.fromiter(values.values(), np.float64)
    return vector
