"""An LP as the text of a free MPS file, with every number in full. Cost: linear."""

import math
import re
from collections.abc import Iterable, Iterator

from ...model import InputError, LinearProgram
from ..conventions import INFINITE_BOUND, some, unused_name
from ..source import quoted

_INFINITY = 1e30
"""Written where the format needs a number for an infinite side."""
_UNSAFE = re.compile(
    # Readers take these for a gap, a minus, a comment, a marker, or the start of a section.
    r"[\s\u2212]|^[*$]|'(?=MARKER')|^(?=(NAME|OBJSENSE|QSECTION|QCMATRIX|CSECTION)?$)",
    re.IGNORECASE,
)


def mps_text(lp: LinearProgram, doubts: list[str]) -> str:
    """Adds to `doubts` whatever the file does not hold exactly."""
    rows = _safe_names("row", map(lp.labels.row_name, range(lp.shape[0])), doubts)
    columns = _safe_names("column", map(lp.labels.column_name, range(lp.shape[1])), doubts)
    # Some readers take a set's name that is also a row's or a column's for that row or column.
    taken = {*rows, *columns}
    objective, rhs, ranges, bounds = (unused_name(n, taken) for n in ("OBJ", "RHS", "RNG", "BND"))
    forms = _row_forms(lp, rows, doubts)
    sides = [(objective, -lp.offset), *((row, side) for row, _, side, _ in forms)]
    sections = {
        "OBJSENSE": ["    MAX"] if lp.maximize else [],
        "ROWS": [f" N  {objective}", *(f" {kind}  {row}" for row, kind, _, _ in forms)],
        "COLUMNS": list(_entries(lp, objective, rows, columns)),
        "RHS": [_line("", rhs, row, side) for row, side in sides if side],
        "RANGES": [_line("", ranges, row, width) for row, _, _, width in forms if width],
        "BOUNDS": list(_bounds(lp, bounds, columns)),
    }
    lines = ["NAME          mwcc"]
    for name, section in sections.items():
        if section or name in ("COLUMNS", "RHS"):
            lines += [name, *section]
    return "\n".join([*lines, "ENDATA\n"])


def _line(kind: str, first: str, second: str, value: float | None = None) -> str:
    return f" {kind:2} {first:8}  {second:8}  {'' if value is None else repr(value)}".rstrip()


def _safe_names(kind: str, given: Iterable[str], doubts: list[str]) -> list[str]:
    """Names that MPS can hold stay, and no replacement takes one of them."""
    names = list(given)
    safe = [_UNSAFE.sub("_", name if name.isprintable() else _printable(name)) for name in names]
    taken = {name for name, plain in zip(names, safe, strict=True) if name == plain}
    seen, changed = set(), []
    for index, name in enumerate(names):
        if name != safe[index] or name in seen:
            stem = f"{safe[index]}_{index}" if safe[index] in taken else safe[index]
            safe[index] = unused_name(stem, taken)
            changed.append(index)
        seen.add(name)
    if changed:
        doubts.append(
            f"{kind} {some([names[index] for index in changed])} renamed, the first to "
            f"{quoted(safe[changed[0]])}: an MPS name is one word, unique and not reserved"
        )
    return safe


def _printable(name: str) -> str:
    return "".join(each if each.isprintable() else "_" for each in name)


def _row_forms(
    lp: LinearProgram, rows: list[str], doubts: list[str]
) -> list[tuple[str, str, float, float]]:
    """Each row's name, type, right-hand side and range, which is 0 for none."""
    forms, widened, crossed = [], [], []
    for row, lower, upper in zip(rows, lp.row_lower.tolist(), lp.row_upper.tolist(), strict=True):
        _check_finite(f"row {quoted(row)} has a bound or range", lower, upper, upper - lower)
        if lower == upper:
            forms.append((row, "E", lower, 0.0))
        elif lower > upper:
            forms.append((row, "E", min(lower, upper, key=abs), 0.0))
            crossed.append(row)
        elif lower == -math.inf:  # Readers drop a free row that is written with type N.
            forms.append((row, "L", min(upper, _INFINITY), 0.0))
        elif upper == math.inf:
            forms.append((row, "G", lower, 0.0))
        else:
            kind, side, width, is_exact = _range(lower, upper)
            forms.append((row, kind, side, width))
            widened += [] if is_exact else [row]
    if crossed:
        doubts.append(f"row {some(crossed)} made an equality: its bounds cross by rounding")
    if widened:
        doubts.append(
            f"row {some(widened)} widened in the last digit: MPS holds one bound and a width, "
            "and no width gives the other bound exactly"
        )
    return forms


def _range(lower: float, upper: float) -> tuple[str, float, float, bool]:
    """A reader rounds as it adds the width, which costs least from the bound nearer to zero."""
    kind, side, other = ("G", lower, upper) if abs(lower) <= abs(upper) else ("L", upper, lower)
    nearest = upper - lower
    wider = math.nextafter(nearest, math.inf)
    for width in (nearest, wider, math.nextafter(nearest, 0)):
        if side + math.copysign(width, other) == other:
            return kind, side, width, True
    covers = abs(side + math.copysign(nearest, other)) > abs(other)
    return kind, side, nearest if covers else wider, False


def _entries(
    lp: LinearProgram, objective: str, rows: list[str], columns: list[str]
) -> Iterator[str]:
    starts, indices, values = lp.A.indptr.tolist(), lp.A.indices.tolist(), lp.A.data.tolist()
    for index, (column, cost) in enumerate(zip(columns, lp.c.tolist(), strict=True)):
        entries = range(starts[index], starts[index + 1])
        if cost or not entries:  # A column exists only through an entry.
            yield _line("", column, objective, cost)
        for entry in entries:
            yield _line("", column, rows[indices[entry]], values[entry])


def _bounds(lp: LinearProgram, name: str, columns: list[str]) -> Iterator[str]:
    for column, lower, upper in zip(columns, lp.lower.tolist(), lp.upper.tolist(), strict=True):
        _check_finite(f"column {quoted(column)} has a bound", lower, upper)
        if lower == upper:
            yield _line("FX", name, column, lower)
            continue
        if lower == -math.inf:
            yield _line("FR" if upper == math.inf else "MI", name, column)
        elif lower or upper < 0:  # A negative UP alone would free the lower bound.
            yield _line("LO", name, column, lower)
        if upper < math.inf:
            yield _line("UP", name, column, upper)


def _check_finite(subject: str, *values: float) -> None:
    for value in values:
        if INFINITE_BOUND <= abs(value) < math.inf:
            raise InputError(
                f"{subject} of {value}, which MPS takes as infinite; rescale, or use inf"
            )
