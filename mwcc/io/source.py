"""A decoded file, and the one way that readers say what is wrong with it and where."""

import math
from dataclasses import dataclass, field
from numbers import Integral
from typing import ClassVar

from ..model import InputError

QUOTED_LENGTH = 60
"""Characters of the file that a message quotes: enough to find the place, and still one line."""


class FileError(InputError):
    """A refusal that already names its file."""


@dataclass
class Source:
    """A file's text and name. Readers make their errors and warnings here, so each has a place."""

    unit: ClassVar[str] = "line"

    name: str
    text: str = ""
    guessed_encoding: str | None = None
    doubts: list[str] = field(default_factory=list)
    """Warnings, held back until the whole file is known to be readable."""
    archive: bytes = b""
    """The bytes of a zip archive, such as a workbook, which has no text."""

    def error(self, cause: str, line: int | str | None = None) -> FileError:
        return FileError(self._placed(cause, line))

    def doubt(self, cause: str, line: int | str | None = None) -> None:
        self.doubts.append(self._placed(cause, line))

    def line_at(self, position: int) -> int:
        return self.text.count("\n", 0, position) + 1

    def number(self, word: str, line: int, *, infinite: bool = False) -> float:
        """`word` as a number, with Fortran's `D` exponent allowed. NaN is always refused."""
        try:
            value = float(word)
        except ValueError:
            value = self._fortran_number(word, line)
        if "_" in word or not word.isascii():
            raise self.error(f"{quoted(word)} is not a number", line)
        if math.isfinite(value):
            return value
        if math.isnan(value):
            raise self.error(f"NaN in the data: {quoted(word)} is not a number", line)
        if not infinite:
            raise self.error(f"{quoted(word)} is infinite, but must be a finite number", line)
        return value

    def _fortran_number(self, word: str, line: int) -> float:
        try:
            return float(word.lower().replace("d", "e"))
        except ValueError:
            advice = "; write a decimal point and no thousands separator" if "," in word else ""
            raise self.error(f"{quoted(word)} is not a number{advice}", line) from None

    def _placed(self, cause: str, line: int | str | None) -> str:
        """`line` is a line's number, or another place in words."""
        place = f"{self.unit} {line}" if isinstance(line, Integral) else line
        return f"{self.name}: {cause}" if place is None else f"{self.name}, {place}: {cause}"


def quoted(text: str) -> str:
    """Text from a file, made short and printable for a message."""
    text = text.strip()
    return repr(text if len(text) <= QUOTED_LENGTH else text[:QUOTED_LENGTH] + "...")
