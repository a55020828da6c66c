"""Finds a matrix by its frame: the names and the amounts on its edges. Cost: linear.

              Alder  Birch  Supply
      North       4     10      30
      South       7      8      20
      Demand     25     25

One label heads a column of amounts, and the other starts a row of them. The first shows which row
has the names of the columns, and the second which column has the names of the rows. So a name may
be a number. Every row between must be a place with its amount, or be known for something else.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import takewhile
from typing import NamedTuple

from ...source import FileError, quoted
from ..cells import Fault
from .grid import Grid
from .labels import RELATION, edge_role, is_total, usual_role

LABELS_TRIED = 200
"""More allows more tables on one sheet, and each label is compared with every other."""


class Label(NamedTuple):
    """A cell that says that the numbers after it are supplies or demands."""

    row: int
    column: int
    role: str

    @property
    def turned(self) -> "Label":
        return Label(self.column, self.row, self.role)


class Matrix(NamedTuple):
    """Named rows and columns of a grid, which is turned so that the rows are the sources."""

    grid: Grid
    top: int
    """The row with the names of the columns."""
    left: int
    """The column with the names of the rows."""
    rows: list[int]
    columns: list[int]

    @property
    def turned(self) -> "Matrix":
        return Matrix(self.grid.turned, self.left, self.top, self.columns, self.rows)

    @property
    def row_names(self) -> list[str]:
        return [self.grid.at(row, self.left) for row in self.rows]

    @property
    def start(self) -> tuple[int, int]:
        return min(self.rows), min(self.columns)


class Frame(NamedTuple):
    matrix: Matrix
    supply_column: int
    demand_row: int


class _Side(NamedTuple):
    """All that is known of a table before its rows are."""

    grid: Grid
    top: int
    left: int
    heading: Label
    """Above the amounts of the rows."""
    edge: int
    """The row with the amounts of the columns."""

    def turned(self, label: Label) -> "_Side":
        return _Side(self.grid.turned, self.left, self.top, label.turned, self.heading.column)


def label_pairs(grid: Grid, chosen: Mapping[str, str]) -> list[tuple[Label, Label]]:
    """Each label of a column and of a row that are placed as in a table, and nearest each other.

    Two labels of one role are paired only if there are no others, to be refused.
    """
    texts = {cell for row in grid.cells for cell in row if not cell[:1].isdigit()}
    roles = {text: role for text in texts if (role := edge_role(text, chosen))}
    labels = [
        Label(row, column, roles[cell])
        for row, cells in enumerate(grid.cells)
        for column, cell in enumerate(cells)
        if cell in roles
    ][:LABELS_TRIED]
    headings = [label for label in labels if _heads_amounts(grid, label)]
    starts = [label for label in labels if _heads_amounts(grid.turned, label.turned)]
    placed = [
        (heading, start)
        for heading in headings
        for start in starts
        if start != heading and start.row >= heading.row - 1 and heading.column >= start.column - 1
    ]
    opposed = [(heading, start) for heading, start in placed if heading.role != start.role]
    pairs, taken = [], set[Label]()
    for pair in sorted(opposed or placed, key=_distance):
        if taken.isdisjoint(pair):
            pairs.append(pair)
            taken.update(pair)
    return sorted(pairs)


def frame_at(grid: Grid, heading: Label, start: Label, chosen: Mapping[str, str]) -> Frame:
    if heading.role == start.role:
        first, second = (quoted(grid.at(each.row, each.column)) for each in (heading, start))
        cause = f"{first} and {second} ({grid.place(start.row, start.column)}) both mean "
        cause += f"{heading.role}; call one Supply and the other Demand"
        raise grid.error(cause, heading.row, heading.column)
    top = _row_of_names(grid, heading, start)
    left = _row_of_names(grid.turned, start.turned, heading.turned)
    down = _Side(grid, top, left, heading, start.row)
    across = down.turned(start)
    _check_lengths(down)
    rows, columns = _places(down, _span(across), chosen), _places(across, _span(down), chosen)
    matrix = Matrix(grid, top, left, rows, columns)
    if heading.role == "supply":
        return Frame(matrix, heading.column, start.row)
    return Frame(matrix.turned, start.row, heading.column)


def _distance(pair: tuple[Label, Label]) -> tuple[bool, int]:
    """A label before the names is rare, and more likely that of the table next door."""
    heading, start = pair
    is_before = start.row < heading.row or heading.column < start.column
    return is_before, abs(start.row - heading.row) + abs(heading.column - start.column)


def _heads_amounts(grid: Grid, label: Label) -> bool:
    """Whether a number comes under it, after no more than empty cells and a unit in brackets."""
    for row in range(label.row + 1, len(grid.rows)):
        cell = grid.at(row, label.column)
        if isinstance(cell, Fault) or grid.has_number(row, label.column):
            return True
        if cell and cell[0] not in "([":
            return False
    return False


def _row_of_names(grid: Grid, heading: Label, start: Label) -> int:
    """The heading's own row, or the next if the heading stands beside one that spans the names."""
    row = heading.row
    if row == start.row:
        return row + 1
    if row + 1 == start.row or grid.has_number(row + 1, heading.column):
        return row
    end = heading.column if heading.column > start.column + 2 else len(grid.columns)
    columns = [at for at in range(start.column + 1, end) if at != heading.column]
    amounts = [at for at in columns if grid.has_number(start.row, at)]

    def names(row: int) -> int:
        return len({grid.at(row, column) for column in amounts} - {""})

    is_text_below = not any(grid.has_number(row + 1, column) for column in amounts)
    is_short = names(row) < names(row + 1) and names(row) < len(amounts)
    return row + 1 if is_short or (is_text_below and len(amounts) == 1) else row


def _span(side: _Side) -> Sequence[int]:
    """About where the table's rows are: up to the edge, or else as far as there are names."""
    end = side.edge if side.edge > side.top + 1 else len(side.grid.rows)
    names = {row: side.grid.at(row, side.left) for row in range(side.top + 1, end)}
    rows = [row for row in names if row != side.edge]
    if side.edge < end:
        rows = list(takewhile(names.get, rows))
    return [row for row in rows if names[row] and not is_total(names[row])] or rows


def _check_lengths(side: _Side) -> None:
    """An unquoted 1,5 moves the rest of its row, and shows only as a cell too many."""
    grid = side.grid
    if grid.separator != ",":
        return
    width = max(grid.lengths[grid.rows[row]] for row in (side.top, side.heading.row))
    for row in (*_span(side), side.edge):
        length = grid.lengths[grid.rows[row]]
        beyond = (at for at, position in enumerate(grid.columns) if position >= width)
        if any(grid.has_number(row, column) for column in beyond):
            cause = f"{length} cells, but the header has {width}"
            advice = "put quotes around a cell that holds ','"
            raise grid.source.error(f"{cause}; {advice}", grid.rows[row])


def _places(side: _Side, span: Sequence[int], chosen: Mapping[str, str]) -> list[int]:
    """The rows that are sources, or destinations. `span` has the columns of the costs."""
    grid, amounts, role = side.grid, side.heading.column, side.heading.role
    places: list[int] = []
    for row in _candidates(side, span):
        name, has_amount = grid.at(row, side.left), bool(grid.at(row, amounts))
        numbers = sum(grid.has_number(row, column) for column in span)
        if numbers == len(span) and edge_role(name, chosen):
            raise _second_edge(side, row, chosen)
        if _is_relation(grid, row, span):
            continue
        if is_total(name) or usual_role(name):
            if numbers and (has_amount or not is_total(name)):
                grid.doubt(f"the {grid.noun} {quoted(name)} is skipped", row, side.left)
        elif places and places[0] < side.edge < row:
            if numbers and name:
                _leave_out(side, row)
            break
        elif has_amount and (name or numbers):
            if places and side.edge < row and grid.is_after_gap(row):
                cause = f"{quoted(name)} stands apart, but is read as part of the table"
                grid.doubt(cause, row, side.left)
            places.append(row)
        elif numbers and not _is_relation(grid, row + 1, span):
            cause = f"this {grid.noun} has numbers, but no {role}"
            raise grid.error(f"{cause}; give it one, or move it out of the table", row, amounts)
    if not places:
        cause = f"no {grid.noun} of costs goes with this {role}"
        raise grid.error(cause, side.heading.row, amounts)
    return places


def _second_edge(side: _Side, row: int, chosen: Mapping[str, str]) -> FileError:
    grid, name = side.grid, side.grid.at(row, side.left)
    role, other = edge_role(name, chosen), grid.place(side.edge, side.left)
    cause = f"{quoted(name)} may be the {role}, but there is another such {grid.noun} ({other})"
    return grid.error(f"{cause}; choose with --column {role}=HEADING", row, side.left)


def _leave_out(side: _Side, row: int) -> None:
    """A row past the closing edge is no part of the table, though it may be meant to be."""
    grid = side.grid
    cause = f"the {grid.noun} {quoted(grid.at(row, side.left))} is past the table's edge"
    if grid.has_number(row, side.heading.column) and not grid.is_after_gap(row):
        advice = f"move it inside, or set it apart by an empty {grid.noun}"
        raise grid.error(f"{cause}; {advice}", row, side.left)
    grid.doubt(f"{cause}, and is not used", row, side.left)


def _candidates(side: _Side, span: Sequence[int]) -> Iterator[int]:
    """The rows under the names, as far as another matrix that repeats them."""
    grid = side.grid
    names = [grid.at(side.top, column) for column in span]
    for row in range(side.top + 1, len(grid.rows)):
        is_repeat = [grid.at(row, column) for column in span] == names
        if is_repeat and not grid.has_number(row, side.heading.column):
            if row < side.edge:
                cause = "the names are repeated here, so the supplies and the demands are on "
                raise grid.error(f"{cause}different matrices; put both on one", row, side.left)
            return
        if row != side.edge:
            yield row


def _is_relation(grid: Grid, row: int, columns: Sequence[int]) -> bool:
    return any(RELATION.fullmatch(grid.at(row, column)) for column in columns[:1])


def has_relations(frame: Frame) -> bool:
    """Whether signs such as <= compare sums of the matrix with the amounts."""
    matrix = frame.matrix
    sides = (matrix, frame.demand_row), (matrix.turned, frame.supply_column)
    return any(
        _is_relation(each.grid, row, each.columns)
        for each, edge in sides
        for row in (edge - 1, edge + 1)
    )


def has_sums(frame: Frame) -> bool:
    """Whether both a row and a column of sums stand between the matrix and its amounts."""
    matrix = frame.matrix
    sides = (matrix, frame.demand_row), (matrix.turned, frame.supply_column)
    return all(
        any(each.grid.at(row, each.columns[0]) for row in range(each.rows[-1] + 1, edge))
        for each, edge in sides
    )
