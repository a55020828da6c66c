"""Reads numbers as spreadsheets show them, with a decimal point or comma. Cost: linear.

Most numbers can be read in only one way, and so show their file's decimal mark. That settles the
few, such as 1,234, that can be read in two.
"""

import math
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Protocol

from ...model.arrays import LARGEST_INTEGER, LARGEST_WHOLE_FLOAT
from ..source import FileError, quoted

MARKS = {"point": ".", "comma": ","}
Number = int | float

_ADVICE = "give decimal (--decimal) as point or comma"
_ANY_MARK = frozenset(".,．，")
_INFINITY = re.compile(r"[+-]?(inf|infinity|infinite|∞)|unlimited|none", re.IGNORECASE)
_CURRENCY = re.compile(r"^([+(-]?)[$€£¥₹] ?| ?[$€£¥₹]$")
_TYPOGRAPHY = str.maketrans(
    "\u202f\u2009\u2019\u2013０１２３４５６７８９．，－", "  '-0123456789.,-"
)


class Columns(Protocol):
    """Cells by their role, which can say where in the file each of them is."""

    columns: dict[str, list[str]]
    separator: str

    def error(self, cause: str, role: str, row: int) -> FileError: ...

    def doubt(self, cause: str, role: str, row: int) -> None: ...

    def line(self, role: str, row: int) -> str: ...


def _grammar(point: str, group: str) -> re.Pattern[str]:
    thousands = rf"[1-9]\d{{0,2}}(?P<group>[{group} '])\d{{3}}(?:(?P=group)\d{{3}})*"
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if group == "," else ""
    whole = rf"\d+|{thousands}{lakhs}|(?=[{point}]\d)"
    scientific = rf"(?:\d+(?:[{point}]\d*)?|[{point}]\d+)[eE][+-]?\d{{1,4}}"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:[{point}]\d*)?|{scientific})", re.ASCII)


_GRAMMARS = {"point": _grammar(".", ","), "comma": _grammar(",", ".")}
_TO_PYTHON = {"point": str.maketrans("", "", ", '"), "comma": str.maketrans(",", ".", ". '")}


def _reading(cell: str, mark: str) -> str | None:
    """The cell as Python writes numbers, or None if it is no number with this decimal mark."""
    if not _GRAMMARS[mark].fullmatch(cell):
        cell = _CURRENCY.sub(r"\1", cell.translate(_TYPOGRAPHY))
        if cell.startswith("(") and cell.endswith(")"):  # an accountant's minus
            cell = f"-{cell[1:-1]}"
        elif cell.endswith("-"):
            cell = f"-{cell[:-1]}"
        if not _GRAMMARS[mark].fullmatch(cell):
            return None
    return cell.translate(_TO_PYTHON[mark])


def rough_number(cell: str, mark: str = "point") -> float:
    """A cell's value, for clues and never for data: by `mark` if that fits, and 0 for any text."""
    readings = (_reading(cell, each) for each in (mark, *MARKS))
    return float(next(filter(None, readings), 0))


def shown_mark(sheet: Columns, roles: Sequence[str]) -> str | None:
    """The decimal mark that the numbers in these columns leave no doubt of, if any."""
    shown: dict[str, tuple[str, str]] = {}
    for role, cell in _marked_cells(sheet, roles):
        marks = [mark for mark in MARKS if _reading(cell, mark)]
        if len(marks) == 1:
            shown.setdefault(marks[0], (role, cell))
        if len(shown) > 1:
            (mark, (first_role, first)), _ = shown.items()
            line = sheet.line(first_role, sheet.columns[first_role].index(first))
            cause = f"{quoted(cell)} needs a decimal {marks[0]}, but {quoted(first)} on {line}"
            row = sheet.columns[role].index(cell)
            raise sheet.error(f"{cause} needs a decimal {mark}; write them alike", role, row)
    return next(iter(shown), None)


def assumed_mark(sheet: Columns, roles: Sequence[str]) -> str:
    """The decimal mark of a sheet that shows none. Refuses the sheet if the mark matters."""
    unclear = [
        (role, cell) for role, cell in _marked_cells(sheet, roles) if _reading(cell, "point")
    ]
    for role, cell in unclear:
        if "." not in cell or sheet.separator != ",":
            both = " or ".join(str(_reading(cell, mark)) for mark in MARKS)
            row = sheet.columns[role].index(cell)
            raise sheet.error(f"{quoted(cell)} may be {both}; {_ADVICE}", role, row)
    for role, cell in unclear[:1]:
        cause = f"{quoted(cell)} is read with a decimal point, since commas set the cells apart"
        sheet.doubt(f"{cause}; {_ADVICE} to be sure", role, sheet.columns[role].index(cell))
    return "point"


def _marked_cells(sheet: Columns, roles: Sequence[str]) -> Iterator[tuple[str, str]]:
    for role in roles:
        cells = dict.fromkeys(sheet.columns.get(role, ()))
        yield from ((role, cell) for cell in cells if not _ANY_MARK.isdisjoint(cell))


def numbers(
    sheet: Columns, role: str, mark: str, *, empty: Number | None, infinity: float | None = None
) -> list[Number]:
    """A column, with whole numbers as exact integers. `empty` stands for each missing cell."""
    cells = sheet.columns.get(role) or [""] * len(next(iter(sheet.columns.values())))
    values: dict[str, Number] = {} if empty is None else {"": empty}
    for row, cell in enumerate(cells):
        if cell not in values:
            try:
                values[cell] = _number(cell, mark, infinity)
            except ValueError as error:
                raise sheet.error(str(error), role, row) from None
    if infinity is None:
        for cell in [cell for cell, value in values.items() if abs(value) > LARGEST_INTEGER][:1]:
            cause = f"{quoted(cell)} is beyond 64-bit integers, so it is read in floating point"
            sheet.doubt(cause, role, cells.index(cell))
    return [values[cell] for cell in cells]


def _number(cell: str, mark: str, infinity: float | None) -> Number:
    if not cell:
        raise ValueError("the cell is empty, but needs a number")
    if text := _reading(cell, mark):
        value = float(text)
    elif _INFINITY.fullmatch(cell):
        value = -math.inf if cell.startswith("-") else math.inf
    else:
        fits_other = any(_reading(cell, other) for other in MARKS)
        raise ValueError(f"{quoted(cell)} is not a number" + fits_other * f" with a decimal {mark}")
    if math.isinf(value) and value != infinity:
        raise ValueError(f"{quoted(cell)} is infinite, but must be a finite number")
    if not (text and value.is_integer()):
        return value
    whole = int(value) if abs(value) < LARGEST_WHOLE_FLOAT else round(Decimal(text))
    return whole if abs(whole) <= LARGEST_INTEGER else value
