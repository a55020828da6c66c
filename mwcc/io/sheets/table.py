"""One table's cells, by the role of each column, and their places for messages. Cost: linear."""

import re
from collections.abc import Collection, Iterator
from itertools import takewhile

from ..source import QUOTED_LENGTH, FileError, quoted
from .cells import Fault, Stored, letter, without_mark
from .headings import NUMERIC, Headings, listed
from .layout import Table
from .rows import LIKE_A_NUMBER, openings
from .totals import total_label
from .workbook import Worksheet

_INDEX_HEADING = re.compile(r"|Unnamed: \d+|index|level_\d")
"""What pandas puts above an index that has no name."""


def _is_index_heading(heading: str) -> bool:
    return bool(_INDEX_HEADING.fullmatch(heading.strip()))


class Sheet:
    """The rows under a header, as a column of trimmed cells for each role that it has."""

    def __init__(self, table: Table, headings: Headings, used: Collection[str] = ()) -> None:
        """The nodes that arcs have `used` are real, even if one is called Total."""
        self.source, self.header, self.headings = table.source, table.header, headings
        self.separator = self.header.separator
        self._check_headings()
        self._index_width = len(list(takewhile(_is_index_heading, self.header.cells)))
        self._take_index_as_keys()
        for role in headings.missing(self.header.roles):
            raise self._missing(role)
        self.lines: list[int] = []
        rows = []
        for line, cells in table.rows:
            self.lines.append(line)
            rows.append(cells)
        if isinstance(self.source, Worksheet):
            amounts = [at for role, at in self.header.roles.items() if role in NUMERIC]
            self.source.fill_merged(self.lines, rows, amounts)
        self._skip_totals(table, rows, used)
        if not isinstance(self.source, Worksheet):
            self._square(rows)
        self._doubt_unused(rows)
        self.columns = {role: self._column(role, rows) for role in self.header.roles}

    def error(self, cause: str, role: str, row: int) -> FileError:
        return self.source.error(*self._placed(cause, role, row))

    def doubt(self, cause: str, role: str, row: int) -> None:
        self.source.doubt(*self._placed(cause, role, row))

    def line(self, role: str, row: int) -> str:
        return f"{self.source.unit} {self.lines[row]}"

    def _placed(self, cause: str, role: str, row: int) -> tuple[str, str]:
        position, place = self.header.roles[role], self.line(role, row)
        if isinstance(self.source, Worksheet):
            place = f"cell {letter(position)}{self.lines[row]}"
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
                cells[row] = without_mark(cell)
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
            numeric = {at for at, cell in self._first_cells() if LIKE_A_NUMBER.fullmatch(cell)}
            spare = [position for position in spare if position in numeric]
        return header.cells[spare[0]][:QUOTED_LENGTH] if spare else "HEADING"

    def _first_cells(self) -> Iterator[tuple[int, str]]:
        """The cells of the first rows under the header, each with its column."""
        for separator, line, cells in openings(self.source):
            if separator == self.header.separator and line > self.header.line:
                yield from enumerate(cells)

    def _heading(self, position: int) -> str:
        return self.header.cells[position].strip() if position < len(self.header.cells) else ""

    def _label(self, position: int) -> str:
        heading = self._heading(position)
        return f"column {quoted(heading) if heading else self._number(position)}"

    def _number(self, position: int) -> str:
        return letter(position) if isinstance(self.source, Worksheet) else str(position + 1)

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

    def _skip_totals(self, table: Table, rows: list[list[str]], used: Collection[str]) -> None:
        keys = [self.header.roles[key] for key in self.headings.keys]
        while rows:
            beside = table.whole_rows.get(self.lines[-1], [])
            label = total_label(rows, keys, used, beside)
            if label is None:
                return
            rows.pop()
            cause = f"{quoted(label)} is taken for a row of totals, and skipped"
            self.source.doubt(cause, self.lines.pop())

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
        if not (heading and empty and any(map(LIKE_A_NUMBER.fullmatch, cells))):
            return ""
        return "; to use it, give " + " or ".join(self.headings.flag(r, heading) for r in empty)
