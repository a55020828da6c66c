"""Finds the table in a CSV file or a worksheet: its header and its cells. Cost: linear."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from itertools import islice, takewhile
from typing import NamedTuple

from ..source import QUOTED_LENGTH, FileError, Source, quoted
from .headings import NUMERIC, Headings, listed
from .workbook import Fault, Stored, Worksheet

SEPARATORS = ",;\t|"
OPENING_ROWS = 50
"""The rows searched for a header: more allows a longer preamble, and is parsed for each
separator."""
OPENING_CHARACTERS = 2**16
"""The header is looked for within this many rows that are not empty, and this many characters."""

_DECLARED_SEPARATOR = re.compile(r'\s*"?sep=([^\w"\n ])', re.IGNORECASE)
_LIKE_A_NUMBER = re.compile(r"\W*\d[\d.,' ]*(e[+-]?\d+)?\W*", re.IGNORECASE)
_INDEX_HEADING = re.compile(r"|Unnamed: \d+|index|level_\d")
"""What pandas puts above an index that has no name."""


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
        Header(separator, line, cells, {r: p[-1] for r, p in headings.matches(cells).items()})
        for separator, line, cells in _openings(source)
    ]

    def merit(header: Header) -> tuple[int, ...]:
        if not headings.missing(header.roles):
            return 1, -header.line, len(header.roles)
        is_split = sum(bool(cell.strip()) for cell in header.cells) > 1
        return 0, len(header.roles), is_split, -header.line

    return max(candidates, key=merit, default=Header(",", 1, [], {}))


def _openings(source: Source) -> Iterator[tuple[str, int, list[str]]]:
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


def _is_index_heading(heading: str) -> bool:
    return bool(_INDEX_HEADING.fullmatch(heading.strip()))


def _without_mark(number: str) -> str:
    """1.234 as 1234e-3, which reads the same whatever the decimal mark of numbers typed as text."""
    sign, digits, exponent = Decimal(number).as_tuple()
    return f"{'-' if sign else ''}{''.join(map(str, digits))}e{exponent}"


class Sheet:
    """The rows under a header, as a column of trimmed cells for each role that it has."""

    def __init__(self, source: Source, headings: Headings) -> None:
        self.source, self.headings = source, headings
        self.header = find_header(source, headings)
        self._check_headings()
        self._index_width = len(list(takewhile(_is_index_heading, self.header.cells)))
        self._take_index_as_keys()
        for role in headings.missing(self.header.roles):
            raise self._missing(role)
        self.lines: list[int] = []
        if isinstance(source, Worksheet):
            amounts = [at for role, at in self.header.roles.items() if role in NUMERIC]
            self.lines, rows = source.rows_under(self.header.line, len(self.header.cells), amounts)
        else:
            rows = list(self._rows())
            self._square(rows)
        self._doubt_unused(rows)
        self.columns = {role: self._column(role, rows) for role in self.header.roles}

    def error(self, cause: str, role: str, row: int) -> FileError:
        return self.source.error(*self._placed(cause, role, row))

    def doubt(self, cause: str, role: str, row: int) -> None:
        self.source.doubt(*self._placed(cause, role, row))

    def line(self, row: int) -> str:
        return f"{self.source.unit} {self.lines[row]}"

    def _placed(self, cause: str, role: str, row: int) -> tuple[str, str]:
        position, place = self.header.roles[role], self.line(row)
        if isinstance(self.source, Worksheet):
            place = f"cell {self.source.letter(position)}{self.lines[row]}"
        return f"{self._label(position)}: {cause}", place

    def _column(self, role: str, rows: list[list[str]]) -> list[str]:
        position = self.header.roles[role]
        if not isinstance(self.source, Worksheet):
            return [row[position].strip() for row in rows]
        cells = [row[position] for row in rows]
        for row, cell in enumerate(cells):
            if isinstance(cell, Fault):
                raise self.error(f"{quoted(cell)} {cell.cause}", role, row)
            if isinstance(cell, Stored) and role in NUMERIC and "." in cell:
                cells[row] = _without_mark(cell)
        return cells

    def _missing(self, role: str) -> FileError:
        header, headings = self.header, self.headings
        found = f"in the header, which has {listed(header.cells)}"
        if role in headings.chosen:
            cause = f"no column {headings.chosen[role]!r}, for {headings.spellings[role][0]},"
            return self.source.error(f"{cause} {found}", header.line)
        names = " or ".join(headings.spellings[role][:3])
        flag = headings.flag(role, self._likely_heading(role))
        cause = f"no {role} column {found}; call one {names}, or name it, as in {flag}"
        return self.source.error(cause, header.line)

    def _likely_heading(self, role: str) -> str:
        """The first heading without a role, and above a number if the role needs one."""
        header = self.header
        taken = header.roles.values()
        spare = [at for at, cell in enumerate(header.cells) if cell.strip() and at not in taken]
        if role in NUMERIC:
            numeric = {at for at, cell in self._first_cells() if _LIKE_A_NUMBER.fullmatch(cell)}
            spare = [position for position in spare if position in numeric]
        return header.cells[spare[0]][:QUOTED_LENGTH] if spare else "HEADING"

    def _first_cells(self) -> Iterator[tuple[int, str]]:
        """The cells of the first rows under the header, each with its column."""
        for separator, line, cells in _openings(self.source):
            if separator == self.header.separator and line > self.header.line:
                yield from enumerate(cells)

    def _heading(self, position: int) -> str:
        return self.header.cells[position].strip() if position < len(self.header.cells) else ""

    def _label(self, position: int) -> str:
        heading = self._heading(position)
        return f"column {quoted(heading) if heading else self._number(position)}"

    def _number(self, position: int) -> str:
        source = self.source
        return source.letter(position) if isinstance(source, Worksheet) else str(position + 1)

    def _take_index_as_keys(self) -> None:
        """A table that was saved, read and saved again has its older index last."""
        keys = self.headings.keys
        roles, first = self.header.roles, self._index_width - len(keys)
        if first < 0 or any(key in roles or key in self.headings.chosen for key in keys):
            return
        if not any(at == first and cell.strip() for at, cell in self._first_cells()):
            return  # an empty margin, and no index
        for position, key in enumerate(keys, first):
            roles[key] = position
            cause = f"no heading names the {key}, so {self._label(position)} is taken for it"
            self.source.doubt(cause, self.header.line)

    def _check_headings(self) -> None:
        for role, positions in self.headings.matches(self.header.cells).items():
            if len(positions) > 1:
                first, second = map(self._number, positions[:2])
                cause = f"columns {first} and {second} are both the {role}; rename one"
                if len({self._heading(each).casefold() for each in positions}) > 1:
                    cause += f", or give {self.headings.flag(role, self._heading(positions[0]))}"
                raise self.source.error(cause, self.header.line)

    def _rows(self) -> Iterator[list[str]]:
        """Strictly, because a quote left open would swallow the rows after it."""
        lines = islice(io.StringIO(self.source.text), self.header.line, None)
        separator = self.header.separator
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
        line = self.header.line + 1
        try:
            for cells in reader:
                if "".join(cells).strip():
                    self.lines.append(line)
                    yield cells
                line = self.header.line + reader.line_num + 1
        except csv.Error as error:
            cause = f"a cell is not closed properly; check its quotes ({error})"
            raise self.source.error(cause, line) from None

    def _square(self, rows: list[list[str]]) -> None:
        """Make each row as wide as the header. An unquoted 1,5 shows only as a cell too many."""
        width, needed = len(self.header.cells), 1 + max(self.header.roles.values())
        by_commas = self.header.separator == ","
        usual, short = max(width, min(map(len, rows), default=0)), []
        for line, row in zip(self.lines, rows, strict=True):
            if len(row) == width:
                continue
            if "".join(row[width:]).strip() or (by_commas and len(row) > usual):
                cause = f"{len(row)} cells, but the header has {width}"
                advice = f"put quotes around a cell that holds {self.header.separator!r}"
                raise self.source.error(f"{cause}; {advice}", line)
            if len(row) < needed:
                short.append(line)
            row += [""] * (needed - len(row))
        if short:
            cause = f"fewer cells than the header has, on {len(short)} of the rows"
            self.source.doubt(f"{cause}; the missing ones are read as empty", short[0])

    def _doubt_unused(self, rows: list[list[str]]) -> None:
        filled = {position for row in rows for position, cell in enumerate(row) if cell.strip()}
        for position in sorted(filled - set(self.header.roles.values())):
            numbers_rows = position < self._index_width and all(
                row[position].strip().isdigit() for row in rows
            )
            if not numbers_rows:
                cause = f"{self._label(position)} is not used{self._offer(position, rows)}"
                self.source.doubt(cause, self.header.line)

    def _offer(self, position: int, rows: list[list[str]]) -> str:
        """How to give a column of numbers one of the roles that no column has."""
        heading = self._heading(position)
        empty = [role for role in self.headings.spellings if role not in self.header.roles]
        cells = (row[position] for row in rows if position < len(row))
        if not (heading and empty and any(map(_LIKE_A_NUMBER.fullmatch, cells))):
            return ""
        return "; to use it, give " + " or ".join(self.headings.flag(r, heading) for r in empty)
