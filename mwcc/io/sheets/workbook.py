"""Opens an .xlsx workbook, and gives each sheet's cells as text. Cost: linear in its unpacked size.

openpyxl's parser is driven row by row, since its worksheets either hide merged cells and formulas
that were never computed, or take memory for cells that the file does not hold.
"""

import io
import re
import shutil
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import Any

from ...model.extras import require
from ..decoding import plain_text, too_large
from ..source import FileError, Source

CELL_BYTES = 8
"""What a cell of a table counts toward the size limit, even if it is empty."""

_COMPUTE_ON_LOAD = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")


class Stored(str):
    """A number that the workbook holds as one, so that its point is a decimal point."""


class Fault(str):
    """A cell with no value to use."""

    cause = "is an error, and not a value"


class Uncomputed(Fault):
    """A formula as a program wrote it, before any spreadsheet has opened the file."""

    cause = "is a formula that was never computed; recalculate and save the workbook"


@dataclass
class Worksheet(Source):
    """One sheet, parsed on demand. It shares its file's list of doubts."""

    unit = "row"

    sheet: Any = None
    """openpyxl's own."""
    has_placeholders: bool = False
    """Whether a formula's 0 is only what the program that wrote it left for Excel to replace."""
    max_bytes: int = 0

    @property
    def title(self) -> str:
        return self.sheet.title

    @property
    def is_visible(self) -> bool:
        return self.sheet.sheet_state == "visible"

    def opening(self, count: int) -> list[tuple[int, list[str]]]:
        """The first rows that are not empty, with their numbers."""
        with _refusing_damage(self):
            rows = list(islice(self._filled_rows(self._parser()), count))
        return [(line, _spread(cells, 1 + max(cells))) for line, cells in rows]

    def rows_under(
        self, header: int, width: int, amounts: Collection[int]
    ) -> tuple[list[int], list[list[str]]]:
        """Row numbers, and rows of one length. A merged cell's value is in all that it covers.

        That is in doubt in the columns of `amounts`, where it may be meant as their total.
        """
        with _refusing_damage(self):
            parser = self._parser()
            filled = {line: cells for line, cells in self._filled_rows(parser) if line > header}
        width = max([width, *(1 + max(cells) for cells in filled.values())])
        if CELL_BYTES * width * len(filled) > self.max_bytes:
            raise too_large(self, self.max_bytes)
        lines = sorted(filled)
        rows = [_spread(filled[line], width) for line in lines]
        for merged in parser.merged_cells.mergeCell if parser.merged_cells else ():
            left, top, right, bottom = merged.bounds
            if value := filled.get(top, {}).get(left - 1):
                if left - 1 in amounts:
                    cause = "the value counts in full for each of these merged cells"
                    self.doubt(cause, f"cells {merged.coord}")
                for row in rows[bisect_left(lines, top) : bisect_right(lines, bottom)]:
                    row[left - 1 : right] = [value] * (min(right, width) - left + 1)
        return lines, rows

    def letter(self, position: int) -> str:
        return require("openpyxl.utils", "xlsx").get_column_letter(position + 1)

    def _parser(self) -> Any:
        has_placeholders, book = self.has_placeholders, self.sheet.parent
        reader: Any = require("openpyxl.worksheet._reader", "xlsx")

        class Parser(reader.WorkSheetParser):
            """Tells a formula without a value from an empty cell."""

            def parse_cell(self, element: Any) -> dict[str, Any]:
                cell = super().parse_cell(element)
                if (formula := element.find(reader.FORMULA_TAG)) is not None:
                    is_missing = cell["value"] is None and element.get("t") != "str"
                    if is_missing or (has_placeholders and cell["value"] == 0):
                        cell["value"] = Uncomputed(f"={formula.text or ''}")
                return cell

        stream, strings = self.sheet._get_source(), self.sheet._shared_strings
        return Parser(
            stream, strings, data_only=True, epoch=book.epoch, date_formats=book._date_formats
        )

    def _filled_rows(self, parser: Any) -> Iterator[tuple[int, dict[int, str]]]:
        for line, cells in parser.parse():
            texts = {cell["column"] - 1: text for cell in cells if (text := _text(cell))}
            if texts:
                yield line, texts


def open_workbook(source: Source, max_bytes: int) -> list[Worksheet]:
    with _refusing_damage(source):
        parts, has_placeholders = _unpacked(source, max_bytes)
        require("defusedxml", "xlsx")  # openpyxl then refuses XML entities, which evade the limit
        book = require("openpyxl", "xlsx").load_workbook(parts, read_only=True, keep_links=False)
    return [
        Worksheet(
            f"{source.name}, sheet {sheet.title!r}",
            doubts=source.doubts,
            sheet=sheet,
            has_placeholders=has_placeholders,
            max_bytes=max_bytes,
        )
        for sheet in book.worksheets
    ]


def _unpacked(source: Source, max_bytes: int) -> tuple[io.BytesIO, bool]:
    """A copy without compression, in which no part is larger than the archive declares."""
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(source.archive)) as packed, zipfile.ZipFile(copy, "w") as plain:
        if "xl/workbook.xml" not in packed.namelist():
            raise source.error(
                "this is a zip archive, or a workbook such as .ods or .xlsb that is not read; "
                "unpack it, or save it as .xlsx or CSV"
            )
        if sum(part.file_size for part in packed.infolist()) > max_bytes:
            raise too_large(source, max_bytes)
        for part in packed.infolist():
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError(f"{part.filename} is not compressed by deflate")
            with packed.open(part) as old, plain.open(part.filename, "w", force_zip64=True) as new:
                shutil.copyfileobj(old, new)
        return copy, bool(_COMPUTE_ON_LOAD.search(plain.read("xl/workbook.xml")))


@contextmanager
def _refusing_damage(source: Source) -> Iterator[None]:
    """openpyxl raises errors of any kind, and warns of the styles and extensions that it skips."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (FileError, ImportError, MemoryError):
        raise
    except Exception as error:
        raise source.error(f"the zip archive is damaged: {error.__cause__ or error}") from None


def _text(cell: dict[str, Any]) -> str:
    value = cell["value"]
    if value is None or isinstance(value, Fault):
        return value or ""
    if cell["data_type"] == "e":
        return Fault(value)
    if cell["data_type"] == "n":
        return Stored(repr(value).removesuffix(".0"))
    return plain_text(str(value)).strip().removesuffix(" 00:00:00")


def _spread(cells: dict[int, str], width: int) -> list[str]:
    return [cells.get(position, "") for position in range(width)]
