"""What the formats share: their infinity, crossed bounds, rows' names, and what is no LP."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from ..model.arrays import Floats
from ..model.digits import crossed_by_rounding
from ..model.wording import first_of
from .source import FileError, Source, quoted

INFINITE_BOUND = 1e20
"""A bound of this size or more stands for infinity."""


def bound(value: float) -> float:
    """Files write infinity as a huge number, most often 1e30."""
    return value if abs(value) < INFINITE_BOUND else math.copysign(math.inf, value)


def bounds(values: Floats) -> Floats:
    return np.where(np.abs(values) < INFINITE_BOUND, values, np.copysign(np.inf, values))


def not_linear(source: Source, feature: str, line: int | None) -> FileError:
    return source.error(f"it has {feature}, and mwcc solves only linear programs", line)


def not_relaxed(source: Source, name: str, line: int) -> FileError:
    return source.error(
        f"{quoted(name)} is an integer variable; "
        "set relax (--relax) to solve the linear relaxation",
        line,
    )


def is_crossed(lower: float, upper: float) -> bool:
    """Whether `lower` exceeds `upper` by more than rounding explains."""
    if lower <= upper:
        return False
    if math.isinf(lower) or math.isinf(upper):
        return True
    return not crossed_by_rounding(np.array([lower]), np.array([upper]))[0]


def check_range(
    source: Source, name: str, lower: float, upper: float, line: int, advice: str = ""
) -> None:
    if is_crossed(lower, upper) or lower == math.inf or upper == -math.inf:
        cause = f"{quoted(name)} has lower bound {lower} and upper bound {upper}"
        raise source.error(f"{cause}: no value lies between them{advice}", line)


def distinct_row_names(source: Source, names: Sequence[str], lines: Sequence[int]) -> list[str]:
    """The second `cap` becomes `cap_2`, so that results and files can tell the rows apart."""
    taken, distinct = set(names), list(names)
    if len(taken) == len(names):
        return distinct
    counts: Counter[str] = Counter()
    renamed = []
    for row, name in enumerate(names):
        counts[name] += 1
        if counts[name] > 1:
            distinct[row] = unused_name(f"{name}_{counts[name]}", taken)
            renamed.append(row)
    source.doubt(
        f"row {some([names[row] for row in renamed])}: the name is repeated, "
        f"so the row is renamed, here to {quoted(distinct[renamed[0]])}",
        lines[renamed[0]],
    )
    return distinct


def doubt_unused_columns(source: Source, lines: dict[str, int]) -> None:
    """Writers declare unused variables by a bound alone, but so does a slip of the pen."""
    if lines:
        cause = f"undefined column {some(list(lines))}: in no row and not in the objective"
        source.doubt(f"{cause}, so it has no effect", min(lines.values()))


def unused_name(name: str, taken: set[str]) -> str:
    """`name`, lengthened until it is not among `taken`, and then added to them."""
    while name in taken:
        name += "_"
    taken.add(name)
    return name


def some(names: list[str]) -> str:
    """The first of `names` and a count of the rest, so that one warning covers them all."""
    return first_of(quoted(names[0]), len(names))
