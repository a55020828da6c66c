"""Finds the table in a CSV file: its separator, its header and its cells. Cost: linear."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice, takewhile
from typing import NamedTuple

from ..source import FileError, Source, quoted

SEPARATORS = ",;\t|"
OPENING_ROWS = 50
"""The rows searched for a header: more allows a longer preamble, and is parsed for each
separator."""
OPENING_CHARACTERS = 2**16
"""The header is looked for within this many rows that are not empty, and this many characters."""

Spellings = Mapping[str, Sequence[str]]
"""The headings that each role goes by, the most telling first."""

_DECLARED_SEPARATOR = re.compile(r'\s*"?sep=([^\w"\n ])', re.IGNORECASE)
_UNIT_OR_PUNCTUATION = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|[\W_]")
_INDEX_HEADING = re.compile(r"|Unnamed: \d+|index|level_\d")
"""What pandas puts above an index that has no name."""


class Header(NamedTuple):
    """A row taken as the table's headings, as one separator splits it."""

    separator: str
    line: int
    """Its last one, since a quoted heading may run over several."""
    cells: list[str]
    roles: dict[str, int]
    """The column of each role that a heading names."""


def find_header(text: str, spellings: Spellings, required: Sequence[str]) -> Header:
    """The first row that has all the `required` roles, or else the row that comes nearest."""
    declared = _DECLARED_SEPARATOR.match(text)
    first_row = 1 if declared else 0
    candidates = [
        Header(separator, line, cells, _roles(cells, spellings))
        for separator in (declared[1] if declared else SEPARATORS)
        for line, cells in islice(_opening(text, separator), first_row, OPENING_ROWS)
    ]

    def merit(header: Header) -> tuple[int, ...]:
        if all(role in header.roles for role in required):
            return 1, -header.line, len(header.roles)
        return 0, len(header.roles), len(header.cells) > 1, -header.line

    return max(candidates, key=merit, default=Header(",", 1, [], {}))


def _opening(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    lines = io.StringIO(text[:OPENING_CHARACTERS])
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    with suppress(csv.Error):
        yield from ((reader.line_num, cells) for cells in reader if "".join(cells).strip())


def _plain(heading: str) -> str:
    return _UNIT_OR_PUNCTUATION.sub("", heading).casefold()


def _is_index_heading(heading: str) -> bool:
    return bool(_INDEX_HEADING.fullmatch(heading.strip()))


def _roles(cells: list[str], spellings: Spellings) -> dict[str, int]:
    positions = {_plain(cell): position for position, cell in enumerate(cells)}
    return {
        role: positions[name]
        for role, names in spellings.items()
        for name in reversed(names)
        if name in positions
    }


class Sheet:
    """The rows under a header, as a column of trimmed cells for each role that it has."""

    def __init__(
        self, source: Source, spellings: Spellings, required: Sequence[str], keys: Sequence[str]
    ) -> None:
        """`keys` are the roles that an index without headings takes, if no heading names them."""
        self.source = source
        self.header = find_header(source.text, spellings, required)
        self._check_headings()
        self._index_width = len(list(takewhile(_is_index_heading, self.header.cells)))
        self._take_index_as(keys)
        for role in required:
            if role not in self.header.roles:
                raise self._missing(role, spellings[role])
        self.lines: list[int] = []
        rows = list(self._rows())
        self._square(rows)
        self._doubt_unused(rows)
        self.columns = {
            role: [row[position].strip() for row in rows]
            for role, position in self.header.roles.items()
        }

    def error(self, cause: str, role: str, row: int) -> FileError:
        return self.source.error(
            f"{self._label(self.header.roles[role])}: {cause}", self.lines[row]
        )

    def doubt(self, cause: str, role: str, row: int) -> None:
        self.source.doubt(f"{self._label(self.header.roles[role])}: {cause}", self.lines[row])

    def _missing(self, role: str, names: Sequence[str]) -> FileError:
        found = quoted(self.header.separator.join(self.header.cells))
        cause = f"no {role} column in the header {found}; call one {' or '.join(names[:3])}"
        return self.source.error(cause, self.header.line)

    def _label(self, position: int) -> str:
        heading = self.header.cells[position].strip()
        return f"column {quoted(heading) if heading else position + 1}"

    def _take_index_as(self, keys: Sequence[str]) -> None:
        """A table that was saved, read and saved again has its older index last."""
        roles, first = self.header.roles, self._index_width - len(keys)
        if first < 0 or any(key in roles for key in keys):
            return
        for position, key in enumerate(keys, first):
            roles[key] = position
            cause = f"no heading names the {key}, so {self._label(position)} is taken for it"
            self.source.doubt(cause, self.header.line)

    def _check_headings(self) -> None:
        headings = list(map(_plain, self.header.cells))
        for role, position in self.header.roles.items():
            if (first := headings.index(headings[position])) != position:
                cause = f"columns {first + 1} and {position + 1} are both the {role}; rename one"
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
                self.source.doubt(f"{self._label(position)} is not used", self.header.line)
