"""Parts two tables that share a worksheet or a CSV file, side by side or stacked. Cost: linear.

The upper header is among the opening rows, and the other is on the same row or a later one. If some
column parts the two headers, the tables are side by side. If not, the upper ends at the lower.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import islice, zip_longest
from typing import NamedTuple

from ..source import Source
from .headings import NUMERIC, Headings
from .rows import LIKE_A_NUMBER, OPENING_ROWS, Header, find_header, rows_under
from .workbook import Row

CUTS_TRIED = 100
"""More allows a wider table on the left, and the headings are matched again for each."""


class Table(NamedTuple):
    """A header and its rows. Each cell keeps its column, and those of another table are empty."""

    source: Source
    header: Header
    rows: Iterable[Row]
    whole_rows: Mapping[int, list[str]] = {}
    """Beside another table, each line with the cells of both."""


class _Found(NamedTuple):
    """A row that has all the headings that one kind of table needs."""

    header: Header
    headings: Headings


def tables_on(source: Source, wanted: Headings, other: Headings) -> tuple[Table, Table | None]:
    """The `wanted` table, or what comes nearest to it, and the `other` one if it is there too."""
    header, other_header = find_header(source, wanted), find_header(source, other)
    is_whole = not wanted.missing(header.roles)
    if not other.missing(other_header.roles) and (other_header.line < header.line or not is_whole):
        rows = list(rows_under(source, other_header))
        if pair := _pair(source, _Found(other_header, other), rows, wanted):
            return pair[1], pair[0]
    if not is_whole:
        return Table(source, header, rows_under(source, header)), None
    rows = list(rows_under(source, header))
    pair = _pair(source, _Found(header, wanted), rows, other)
    return pair or (Table(source, header, rows), None)


def _pair(
    source: Source, upper: _Found, rows: list[Row], headings: Headings
) -> tuple[Table, Table] | None:
    """The upper table, and one with `headings`. `rows` are all those under the upper header."""
    for count, lower in _later_headers(upper, rows, headings):
        upper_table = Table(source, upper.header, rows)
        lower_table = Table(source, lower.header, rows[count:])
        if cut := _cut(upper, lower):
            return _left(upper_table, upper.headings, cut), _right(lower_table, headings, cut)
        if cut := _cut(lower, upper):
            return _right(upper_table, upper.headings, cut), _left(lower_table, headings, cut)
        if count > 1 and not _has_amount(lower.header.cells, _amounts(upper.header)):
            above = _without_title(rows[: count - 1], upper)
            return Table(source, upper.header, above), lower_table
    return None


def _later_headers(
    upper: _Found, rows: list[Row], headings: Headings
) -> Iterator[tuple[int, _Found]]:
    """Each row from the upper header on that has `headings`, and how many rows down it is."""
    amounts = _amounts(upper.header)
    for count, (line, cells) in enumerate([(upper.header.line, upper.header.cells), *rows]):
        if count > OPENING_ROWS and (_has_amount(cells, amounts) or _is_title(cells)):
            continue
        roles = headings.roles(cells)
        if not headings.missing(roles):
            yield count, _Found(Header(upper.header.separator, line, cells, roles), headings)


def _cut(left: _Found, right: _Found) -> int | None:
    """The first column of the right table, if the two stand side by side.

    Best is a cut after an empty column. Any other must leave each table all of its roles.
    """
    all_roles = len(left.header.roles) + len(right.header.roles)
    merits = []
    for cut, is_gap in islice(_cuts(left.header, right.header), CUTS_TRIED):
        left_roles = left.headings.roles(left.header.cells[:cut])
        right_roles = right.headings.roles(right.header.cells[cut:])
        if left.headings.missing(left_roles) or right.headings.missing(right_roles):
            continue
        roles = len(left_roles) + len(right_roles)
        if (is_gap or roles == all_roles) and _is_clear_above(left.header, right.header, cut):
            merits.append((is_gap, roles, cut))
    return max(merits)[-1] if merits else None


def _cuts(left: Header, right: Header) -> Iterator[tuple[int, bool]]:
    """Where a table may end: with a filled column, or with the empty one after it, a gap."""
    columns = zip_longest(left.cells, right.cells, fillvalue="")
    is_filled = [bool("".join(cells).strip()) for cells in columns]
    for column in range(1, len(is_filled)):
        if is_filled[column - 1]:
            yield (column, False) if is_filled[column] else (column + 1, True)


def _is_clear_above(left: Header, right: Header, cut: int) -> bool:
    """Whether the upper header has at most a title on the side of a table that starts lower."""
    if left.line == right.line:
        return True
    return _is_title(left.cells[cut:] if left.line < right.line else right.cells[:cut])


def _left(table: Table, headings: Headings, cut: int) -> Table:
    """The gap stays only where something has spilled into it."""
    has_gap = not "".join(table.header.cells[cut - 1 : cut]).strip()
    width = cut - 1 if has_gap else cut

    def own(cells: list[str]) -> list[str]:
        is_spilled = "".join(cells[width:cut]).strip()
        return cells[:cut] if is_spilled else cells[:width]

    return _narrowed(table, headings, own)


def _right(table: Table, headings: Headings, cut: int) -> Table:
    return _narrowed(table, headings, lambda cells: [""] * cut + cells[cut:])


def _narrowed(table: Table, headings: Headings, own: Callable[[list[str]], list[str]]) -> Table:
    """`table` with only its `own` cells, and only the rows that have some."""
    cells = own(table.header.cells)
    header = table.header._replace(cells=cells, roles=headings.roles(cells))
    rows = [(line, own(cells)) for line, cells in table.rows]
    filled = [(line, cells) for line, cells in rows if "".join(cells).strip()]
    return Table(table.source, header, filled, whole_rows=dict(table.rows))


def _without_title(rows: list[Row], upper: _Found) -> list[Row]:
    """The upper table's rows, less the lower one's title.

    A lone name is no arc, but it is a node with no supply unless an empty row sets it apart.
    """
    may_be_node = len(upper.headings.keys) == 1
    end = len(rows)
    while end > 0 and _is_title(rows[end - 1][1]):
        end -= 1
        if may_be_node and end > 0 and rows[end][0] > rows[end - 1][0] + 1:
            return rows[:end]
    return rows if may_be_node else rows[:end]


def _is_title(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell.strip()]
    return len(filled) <= 1 and not any(map(LIKE_A_NUMBER.fullmatch, filled))


def _amounts(header: Header) -> list[int]:
    return [column for role, column in header.roles.items() if role in NUMERIC]


def _has_amount(cells: list[str], amounts: list[int]) -> bool:
    """A row with a number in one of the columns `amounts` is data, whatever names it holds."""
    return any(column < len(cells) and LIKE_A_NUMBER.fullmatch(cells[column]) for column in amounts)
