"""The BOUNDS section of an MPS file: one finite value a side, and a negative UP frees the lower."""

import math

from ..conventions import bound, check_range, some
from ..source import Source, quoted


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
            check_range(self._source, name, lower, upper, line)
            pairs[name] = lower, upper
        return pairs
