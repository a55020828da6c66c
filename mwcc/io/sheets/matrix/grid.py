"""A whole sheet as a rectangle of cells, without its empty rows and columns. Cost: linear.

A grid can be turned, so that what is written for rows serves for columns too.
"""

from dataclasses import dataclass, replace
from functools import cached_property

from ...decoding import too_large
from ...source import FileError, Source
from ..cells import letter
from ..rows import LIKE_A_NUMBER, Header, rows_under
from ..workbook import CELL_BYTES, Worksheet


@dataclass(eq=False)
class Grid:
    source: Source
    separator: str
    """Empty in a worksheet."""
    cells: list[list[str]]
    rows: list[int]
    """Where each row is in the file."""
    columns: list[int]
    lengths: dict[int, int]
    """The number of cells on each line of the file."""
    is_turned: bool = False

    @classmethod
    def of(cls, source: Source, separator: str, max_bytes: int) -> "Grid":
        rows = dict(rows_under(source, Header(separator, 0, [], {})))
        if separator:
            rows = {line: [cell.strip() for cell in row] for line, row in rows.items()}
        columns = sorted({at for row in rows.values() for at, cell in enumerate(row) if cell})
        if CELL_BYTES * len(rows) * len(columns) > max_bytes:
            raise too_large(source, max_bytes)
        cells = [[row[at] if at < len(row) else "" for at in columns] for row in rows.values()]
        lengths = {line: len(row) for line, row in rows.items()}
        return cls(source, separator, cells, list(rows), columns, lengths)

    @cached_property
    def turned(self) -> "Grid":
        cells = [list(column) for column in zip(*self.cells, strict=True)]
        other = replace(
            self, cells=cells, rows=self.columns, columns=self.rows, is_turned=not self.is_turned
        )
        other.turned = self
        return other

    @property
    def upright(self) -> "Grid":
        return self.turned if self.is_turned else self

    @property
    def noun(self) -> str:
        """What a row of the grid is in the file."""
        return "column" if self.is_turned else "row"

    def at(self, row: int, column: int) -> str:
        """Empty outside the grid."""
        is_inside = 0 <= row < len(self.rows) and 0 <= column < len(self.columns)
        return self.cells[row][column] if is_inside else ""

    def has_number(self, row: int, column: int) -> bool:
        return bool(LIKE_A_NUMBER.fullmatch(self.at(row, column)))

    def is_after_gap(self, row: int) -> bool:
        """Whether the file has an empty row before this one."""
        return self.rows[row] > self.rows[row - 1] + 1

    def shown_at(self, row: int, column: int) -> str:
        """The cell, or the merged cell that covers it."""
        cell = self.at(row, column)
        if cell or not isinstance(self.source, Worksheet):
            return cell
        block = self.source.merged_over(*self._in_file(row, column))
        grid = self.upright
        if block is None or block.top not in grid.rows or block.left not in grid.columns:
            return ""
        return grid.at(grid.rows.index(block.top), grid.columns.index(block.left))

    def place(self, row: int, column: int) -> str:
        line, position = self._in_file(row, column)
        if self.separator:
            return f"line {line}, column {position + 1}"
        return f"cell {letter(position)}{line}"

    def full_place(self, row: int, column: int) -> str:
        """With the sheet's title, for a message that is about another sheet."""
        sheet = f"sheet {self.source.title!r}, " if isinstance(self.source, Worksheet) else ""
        return sheet + self.place(row, column)

    def error(self, cause: str, row: int, column: int) -> FileError:
        return self.source.error(cause, self.place(row, column))

    def doubt(self, cause: str, row: int, column: int) -> None:
        self.source.doubt(cause, self.place(row, column))

    def _in_file(self, row: int, column: int) -> tuple[int, int]:
        first, second = self.rows[row], self.columns[column]
        return (second, first) if self.is_turned else (first, second)
