"""What the MPS and CPLEX LP formats share: their infinity, their bounds, and what is no LP."""

import math

from .source import FileError, Source, quoted

INFINITE_BOUND = 1e20
"""A bound of this size or more stands for infinity."""


def bound(value: float) -> float:
    """Files write infinity as a huge number, most often 1e30."""
    return value if abs(value) < INFINITE_BOUND else math.copysign(math.inf, value)


def not_linear(source: Source, feature: str, line: int | None) -> FileError:
    return source.error(f"it has {feature}, and mwcc solves only linear programs", line)


def not_relaxed(source: Source, name: str, line: int) -> FileError:
    return source.error(
        f"{quoted(name)} is an integer variable; "
        "set relax (--relax) to solve the linear relaxation",
        line,
    )


class Bounds:
    """The bounds that a file states, by variable name."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._lower: dict[str, float] = {}
        self._upper: dict[str, float] = {}
        self._lines: dict[str, int] = {}

    def __contains__(self, name: str) -> bool:
        return name in self._lines

    def state(self, name: str, lower: float | None, upper: float | None, line: int) -> None:
        self._lines[name] = line
        for side, known, given in (("lower", self._lower, lower), ("upper", self._upper, upper)):
            if given is None:
                continue
            value = bound(given)
            earlier = known.get(name, value)
            if earlier != value and math.isfinite(earlier):
                cause = f"duplicate entry: {quoted(name)} already has {side} bound {earlier}"
                raise self._source.error(cause, line)
            known[name] = value

    def settled(self) -> dict[str, tuple[float, float]]:
        """Both bounds of every variable that has some stated."""
        freed = [name for name, up in self._upper.items() if up < 0 and name not in self._lower]
        if freed:
            self._source.doubt(
                f"{some(freed)}: a negative upper bound with no lower bound, "
                "so the lower bound is taken as -inf",
                self._lines[freed[0]],
            )
        pairs = {}
        for name, line in self._lines.items():
            upper = self._upper.get(name, math.inf)
            lower = self._lower.get(name, -math.inf if upper < 0 else 0.0)
            if lower > upper or lower == math.inf or upper == -math.inf:
                cause = f"{quoted(name)} has lower bound {lower} and upper bound {upper}"
                raise self._source.error(f"{cause}: no value lies between them", line)
            pairs[name] = lower, upper
        return pairs


def some(names: list[str]) -> str:
    """The first of `names` and a count of the rest, so that one warning covers them all."""
    return quoted(names[0]) + (f" and {len(names) - 1} more" if len(names) > 1 else "")
