"""The header of a CSV file or a worksheet, and the rows under it. Cost: linear."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from ..source import Source
from .headings import Headings
from .workbook import Row, Worksheet

SEPARATORS = ",;\t|"
OPENING_ROWS = 50
"""The rows searched for a header: more allows a longer preamble, and is parsed for each
separator."""
OPENING_CHARACTERS = 2**16
"""The header is looked for within this many rows that are not empty, and this many characters."""
LIKE_A_NUMBER = re.compile(r"\W*\d[\d.,' ]*(e[+-]?\d+)?\W*", re.IGNORECASE)

_DECLARED_SEPARATOR = re.compile(r'\s*"?sep=([^\w"\n ])', re.IGNORECASE)


class Header(NamedTuple):
    """A row taken as the table's headings, as one separator splits it."""

    separator: str
    """Empty in a worksheet."""
    line: int
    """Its last one, since a quoted heading may run over several."""
    cells: list[str]
    roles: dict[str, int]
    """The column of each role that a heading names."""


def find_header(source: Source, headings: Headings) -> Header:
    """The first row that has all the roles that it needs, or else the row that comes nearest."""
    candidates = [
        Header(separator, line, cells, headings.roles(cells))
        for separator, line, cells in openings(source)
    ]

    def merit(header: Header) -> tuple[int, ...]:
        if not headings.missing(header.roles):
            return 1, -header.line, len(header.roles)
        is_split = sum(bool(cell.strip()) for cell in header.cells) > 1
        return 0, len(header.roles), is_split, -header.line

    return max(candidates, key=merit, default=Header(",", 1, [], {}))


def openings(source: Source) -> Iterator[tuple[str, int, list[str]]]:
    """The first rows with their lines, as each likely separator splits them."""
    if isinstance(source, Worksheet):
        yield from (("", *row) for row in source.opening(OPENING_ROWS))
        return
    declared = _DECLARED_SEPARATOR.match(source.text)
    first_row = 1 if declared else 0
    for separator in declared[1] if declared else SEPARATORS:
        rows = islice(_opening(source.text, separator), first_row, OPENING_ROWS)
        yield from ((separator, *row) for row in rows)


def _opening(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    lines = io.StringIO(text[:OPENING_CHARACTERS])
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    with suppress(csv.Error):
        yield from ((reader.line_num, cells) for cells in reader if "".join(cells).strip())


def rows_under(source: Source, header: Header) -> Iterator[Row]:
    """The rows that are not empty. CSV is read strictly, since an open quote swallows rows."""
    if isinstance(source, Worksheet):
        yield from source.rows_under(header.line, len(header.cells))
        return
    lines = islice(io.StringIO(source.text), header.line, None)
    reader = csv.reader(lines, delimiter=header.separator, skipinitialspace=True, strict=True)
    line = header.line + 1
    try:
        for cells in reader:
            if "".join(cells).strip():
                yield line, cells
            line = header.line + reader.line_num + 1
    except csv.Error as error:
        cause = f"a cell is not closed properly; check its quotes ({error})"
        raise source.error(cause, line) from None
