"""The text of a workbook's cell, whatever its type, and its place on the sheet."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from string import ascii_uppercase
from typing import NamedTuple
from xml.etree.ElementTree import Element

from ..decoding import plain_text
from .archive import is_true, local_name
from .dates import date_from_days, date_from_iso

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d+)")


class Stored(str):
    """A number that the workbook holds as one, so that its point is a decimal point."""


class Fault(str):
    """A cell with no value to use."""

    cause = "is an error, and not a value"


class Uncomputed(Fault):
    """A formula as a program wrote it, before any spreadsheet has opened the file."""

    cause = "is a formula that was never computed; recalculate and save the workbook"


class Block(NamedTuple):
    """A rectangle of cells. Rows count from 1 and columns from 0, and both ends are included."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def at(cls, reference: str) -> "Block":
        corners = reference.split(":")
        return cls(*place(corners[0]), *place(corners[-1]))

    def __str__(self) -> str:
        return f"{letter(self.left)}{self.top}:{letter(self.right)}{self.bottom}"


@dataclass
class CellReader:
    """What the cells of all sheets refer to."""

    shared_strings: list[str]
    date_styles: set[int]
    since_1904: bool
    has_placeholders: bool
    """Whether a formula's 0 is only what the program that wrote it left for Excel to replace."""

    def text(self, cell: Element) -> str:
        namespace, kind = cell.tag.removesuffix("c"), cell.get("t", "n")
        value = cell.findtext(namespace + "v")
        if (inline := cell.find(namespace + "is")) is not None and not value:
            return rich_text(inline)
        formula = cell.find(namespace + "f")
        if formula is not None and not self._is_computed(kind, value):
            return Uncomputed(f"={formula.text or ''}")
        if kind == "e":
            return Fault(value or "#VALUE!")
        if not value or value.isspace():
            return ""
        if kind == "n":
            return self._number(value, int(cell.get("s") or 0))
        if kind == "s":
            return self._shared_string(int(value))
        if kind == "b":
            return str(is_true(value.strip().lower()))
        if kind == "d":
            return _trimmed(date_from_iso(value.strip()))
        return _trimmed(unescaped(value))

    def _is_computed(self, kind: str, value: str | None) -> bool:
        """Only a formula that gives text can give an empty value."""
        if value is None:
            return False
        if not value.strip():
            return kind == "str"
        is_zero = kind != "s" and not value.strip().strip("0.")
        return not (self.has_placeholders and is_zero)

    def _number(self, value: str, style: int) -> str:
        try:
            number = int(value) if value.strip().lstrip("+-").isdigit() else float(value)
            if style in self.date_styles:
                return _trimmed(date_from_days(number, self.since_1904))
        except (ValueError, OverflowError):
            return Fault(value)
        return Stored(repr(number).removesuffix(".0"))

    def _shared_string(self, position: int) -> str:
        if not 0 <= position < len(self.shared_strings):
            raise ValueError(f"shared string {position} is missing")
        return self.shared_strings[position]


def without_mark(number: str) -> str:
    """1.234 as 1234e-3, which reads the same whatever the decimal mark of numbers typed as text."""
    sign, digits, exponent = Decimal(number).as_tuple()
    return f"{'-' if sign else ''}{''.join(map(str, digits))}e{exponent}"


def rich_text(string: Element) -> str:
    """Plain text or a series of styled runs, without the phonetic guides that may follow."""
    runs = [string, *(child for child in string if local_name(child.tag) == "r")]
    pieces = [piece.text or "" for run in runs for piece in run if local_name(piece.tag) == "t"]
    return _trimmed("".join(map(unescaped, pieces)))


def unescaped(text: str) -> str:
    """`_x000D_` is a carriage return. Each escape is one unit of UTF-16, so two may form a pair."""
    if "_x" not in text:
        return text
    units = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)
    return units.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "backslashreplace")


def place(reference: str) -> tuple[int, int]:
    """The row and column of a cell: (2, 0) for A2."""
    match = _REFERENCE.fullmatch(reference)
    if not match:
        raise ValueError(f"{reference[:20]!r} names no cell")
    return int(match[2]), _column(match[1])


def letter(column: int) -> str:
    """A for column 0, and AA for column 26."""
    rest, last = divmod(column, 26)
    return (letter(rest - 1) if rest else "") + ascii_uppercase[last]


@cache
def _column(letters: str) -> int:
    number = 0
    for each in letters.upper():
        number = 26 * number + ascii_uppercase.index(each) + 1
    return number - 1


def _trimmed(text: str) -> str:
    """A date at midnight loses its time, even as text, so that both name the same node."""
    return plain_text(text).strip().removesuffix(" 00:00:00")
