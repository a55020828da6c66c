"""Reads a transport table from a CSV file or a workbook. Cost: linear."""

import math
import unicodedata
from collections.abc import Mapping, Sequence

from ....model import Network
from ....model.arrays import LARGEST_INTEGER
from ....model.wording import counted
from ...conventions import unused_name
from ...source import FileError, Source, quoted
from ..cells import Fault, Stored, without_mark
from ..numbers import Number, assumed_mark, numbers, rough_number, shown_mark
from ..rows import openings
from ..workbook import Worksheet, open_workbook
from .choice import chosen_frame, cost_matrix
from .frames import Frame, Matrix, frame_at, has_sums, label_pairs
from .grid import Grid
from .labels import NO_LANE, edge_role

ROLES = ("cost", "supply", "demand")

_BE_SURE = "write 0 if it is free, or x to be sure"
_Cell = tuple[Grid, int, int]


def has_matrix(source: Source, columns: Mapping[str, str], max_bytes: int) -> bool:
    return any(label_pairs(grid, columns) for grid in _grids(source, columns, max_bytes))


def read_matrix(
    source: Source, columns: Mapping[str, str], decimal: str | None, maximize: bool, max_bytes: int
) -> Network | None:
    """None if nothing is labelled as a transport table is."""
    grids = _grids(source, columns, max_bytes)
    frames = _frames(grids, columns)
    if not frames:
        return None
    frame = chosen_frame(frames, columns.get("cost"))
    names = _node_names(frame.matrix)
    costs = cost_matrix(frame, grids, columns.get("cost"), maximize)
    for grid in {frame.matrix.grid.upright, costs.grid.upright}:
        if _is_hidden(grid):
            grid.source.doubt("the table is read from this sheet, which is hidden")
    table = _Table(frame, costs)
    mark = decimal or shown_mark(table, ROLES) or assumed_mark(table, ROLES)
    supply, demand = (_amounts(table, role, mark) for role in ("supply", "demand"))
    _check_corner(frame, sum(supply), sum(demand))
    cost, width = _costs(table, mark, maximize), len(demand)
    matrix = [cost[start : start + width] for start in range(0, len(cost), width)]
    return Network.transport(supply, demand, matrix, maximize=maximize).replace(node_names=names)


def _grids(source: Source, columns: Mapping[str, str], max_bytes: int) -> list[Grid]:
    """Each sheet of a workbook, or the text as split by the separator that shows an edge."""
    if source.archive:
        return [Grid.of(sheet, "", max_bytes) for sheet in open_workbook(source, max_bytes)]
    headers = [
        (len(cells), separator)
        for separator, _, cells in openings(source)
        if len(cells) > 2 and any(edge_role(cell, columns) for cell in cells)
    ]
    return [Grid.of(source, max(headers)[1], max_bytes)] if headers else []


def _frames(grids: Sequence[Grid], columns: Mapping[str, str]) -> list[Frame]:
    """Hidden sheets count only if the others have none."""
    for is_hidden in (False, True):
        frames = [
            frame_at(grid, *pair, columns)
            for grid in grids
            if _is_hidden(grid) == is_hidden
            for pair in label_pairs(grid, columns)
        ]
        if frames:
            return frames
    return []


def _is_hidden(grid: Grid) -> bool:
    return isinstance(grid.source, Worksheet) and not grid.source.is_visible


def _node_names(matrix: Matrix) -> list[str]:
    """A place that is both a source and a destination is two nodes, which results tell apart."""
    sources, destinations = _names(matrix), _names(matrix.turned)
    both, taken = {*sources} & {*destinations}, {*sources, *destinations}
    return [
        unused_name(f"{name} ({end})", taken) if name in both else name
        for end, names in (("from", sources), ("to", destinations))
        for name in names
    ]


def _names(matrix: Matrix) -> list[str]:
    grid, left = matrix.grid, matrix.left
    rows: dict[str, int] = {}
    for row, cell in zip(matrix.rows, matrix.row_names, strict=True):
        if isinstance(cell, Fault):
            raise grid.error(f"{quoted(cell)} {cell.cause}", row, left)
        if not cell:
            raise grid.error(f"the cell is empty, but needs the name of its {grid.noun}", row, left)
        name = unicodedata.normalize("NFC", cell)
        if rows.setdefault(name, row) != row:
            cause = f"duplicate name {quoted(name)}: it is also at {grid.place(rows[name], left)}"
            raise grid.error(cause, row, left)
    return list(rows)


class _Table:
    """The costs, row by row, the supplies and the demands, as three columns of cells."""

    def __init__(self, frame: Frame, costs: Matrix) -> None:
        grid, matrix = frame.matrix.grid, frame.matrix
        self.separator = grid.separator
        self._cells: dict[str, list[_Cell]] = {
            "cost": [(costs.grid, row, at) for row in costs.rows for at in costs.columns],
            "supply": [(grid, row, frame.supply_column) for row in matrix.rows],
            "demand": [(grid, frame.demand_row, at) for at in matrix.columns],
        }
        self.columns = {role: self._column(role) for role in ROLES}

    def error(self, cause: str, role: str, row: int) -> FileError:
        grid, *cell = self._cells[role][row]
        return grid.error(f"{role}: {cause}", *cell)

    def doubt(self, cause: str, role: str, row: int) -> None:
        grid, *cell = self._cells[role][row]
        grid.doubt(f"{role}: {cause}", *cell)

    def line(self, role: str, row: int) -> str:
        grid, *cell = self._cells[role][row]
        return grid.place(*cell)

    def _column(self, role: str) -> list[str]:
        cells = [grid.shown_at(row, column) for grid, row, column in self._cells[role]]
        for row, cell in enumerate(cells):
            if isinstance(cell, Fault):
                raise self.error(f"{quoted(cell)} {cell.cause}", role, row)
            if isinstance(cell, Stored) and "." in cell:
                cells[row] = without_mark(cell)
        return cells


def _amounts(table: _Table, role: str, mark: str) -> list[Number]:
    amounts = numbers(table, role, mark, empty=None)
    for row in (row for row, amount in enumerate(amounts) if amount < 0):
        raise table.error(f"{amounts[row]} is negative", role, row)
    return amounts


def _costs(table: _Table, mark: str, maximize: bool) -> list[Number]:
    """With the number that `Network.transport` takes for a forbidden pair, where there is one."""
    cells = table.columns["cost"]
    if "" in cells:
        cause = f"{counted(cells.count(''), 'empty cell')}: nothing can be shipped there"
        table.doubt(f"{cause}; {_BE_SURE}", "cost", cells.index(""))
    if table.separator and "-" in cells:
        cause = "'-' forbids the pair, though an accounting format shows 0 so"
        table.doubt(f"{cause}; {_BE_SURE}", "cost", cells.index("-"))
    no_lane = {cell for cell in set(cells) if NO_LANE.fullmatch(cell)}
    table.columns["cost"] = ["" if cell in no_lane else cell for cell in cells]
    costs = numbers(table, "cost", mark, empty=0)
    is_whole = all(isinstance(cost, int) for cost in costs)
    forbidding = LARGEST_INTEGER if is_whole else math.inf
    if maximize:
        forbidding = -forbidding
    pairs = zip(cells, costs, strict=True)
    return [forbidding if cell in no_lane else cost for cell, cost in pairs]


def _check_corner(frame: Frame, supply: Number, demand: Number) -> None:
    """A total that fits neither edge suggests that a cell is out of place. Beside a solver's sums,
    the corner often holds the objective."""
    grid, corner = frame.matrix.grid, (frame.demand_row, frame.supply_column)
    totals = [rough_number(grid.at(*corner), mark) for mark in ("point", "comma")]
    fits = any(math.isclose(total, each) for total in totals for each in (supply, demand))
    if any(totals) and not fits and not has_sums(frame):
        cause = f"{quoted(grid.at(*corner))} is neither the total supply, {supply:.15g}, "
        grid.doubt(f"{cause}nor the total demand, {demand:.15g}, and is not used", *corner)
