"""Tells which matrix holds the costs, where several have the same names. Cost: linear.

A sheet made for a spreadsheet's solver has a second matrix, of shipments, and often it is that one
which has the amounts on its edges. Captions and sums tell them apart. If they do not, the file is
refused: shipments read as costs would give a plausible and wrong answer.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import permutations, product
from typing import NamedTuple

from ...source import FileError
from ..numbers import rough_number
from ..workbook import Worksheet
from .frames import Frame, Matrix, has_relations, has_sums
from .grid import Grid
from .labels import NO_LANE, Content, content_of, is_same_heading, is_total, usual_role

CAPTION_ROWS = 3
"""How far above a matrix its caption may be: more risks taking the sheet's title for it."""
NAME_COLUMNS = 3
"""How far left of a matrix its names may be: more risks taking those of another."""

_NO_COSTS = (Content.SHIPMENTS, Content.LIMITS)
_ADVICE = "write Cost in the corner of the right one, or give its caption with --column cost=TEXT"


class _Candidate(NamedTuple):
    matrix: Matrix
    content: Content | None
    is_certain: bool
    """Whether the evidence is the matrix's own, unlike a caption that may be the sheet's title."""


def chosen_frame(frames: Sequence[Frame], caption: str | None) -> Frame:
    """The one whose supplies and demands count."""
    named = [frame for frame in frames if _is_called(frame.matrix, caption)]
    matrices = [frame.matrix for frame in frames]
    judged = [(frame, _judged(frame.matrix, frame, matrices)) for frame in frames]
    has_costs = any(each.content is Content.COSTS for _, each in judged)
    of_costs = [
        frame
        for frame, each in judged
        if not (each.content in _NO_COSTS and (each.is_certain or has_costs))
    ]
    first, *others = named or of_costs or frames
    for other in others:
        raise _ambiguous(first.matrix, other.matrix, "supplies and demands on its edges")
    for frame in frames:
        if frame is not first and _amounts(frame) != _amounts(first):
            place = first.matrix.grid.full_place(*first.matrix.start)
            cause = f"the amounts round this matrix are not used, but those round that at {place}"
            frame.matrix.grid.doubt(cause, *frame.matrix.start)
    return first


def cost_matrix(frame: Frame, grids: Sequence[Grid], caption: str | None, maximize: bool) -> Matrix:
    """The frame's own matrix, or another with its names. The user may give its `caption`."""
    matrices = [frame.matrix, *_twins(frame.matrix, grids)]
    candidates = [_judged(matrix, frame, matrices) for matrix in matrices]
    if caption is None:
        best = _evident(candidates)
        _check_meaning(best, candidates, maximize)
        if not (best.is_certain and best.content in (Content.COSTS, Content.PROFITS)):
            _check_no_costs_elsewhere(best.matrix, matrices, grids)
    else:
        best = _called(candidates, caption)
    for each in candidates:
        if each is not best and each.content is not Content.SHIPMENTS:
            place = best.matrix.grid.full_place(*best.matrix.start)
            cause = f"this matrix is not used, since the costs are read from {place}"
            each.matrix.grid.doubt(cause, *each.matrix.start)
    return best.matrix


def _called(candidates: list[_Candidate], caption: str) -> _Candidate:
    called = [each for each in candidates if _is_called(each.matrix, caption)]
    if not called:
        raise _error(candidates[0].matrix, f"no matrix has the caption {caption!r}, for cost")
    if len(called) > 1:
        raise _ambiguous(called[0].matrix, called[1].matrix, "that caption")
    return called[0]


def _evident(candidates: list[_Candidate]) -> _Candidate:
    """The only one that is captioned as costs, or else the only one that is not ruled out."""
    left = [each for each in candidates if each.content not in _NO_COSTS]
    if not left:
        held = "limits" if candidates[0].content is Content.LIMITS else "shipments"
        cause = f"this matrix seems to hold {held}, and no matrix of costs has the same names"
        advice = "if it does hold the costs, write Cost in its corner"
        raise _error(candidates[0].matrix, f"{cause}; {advice}")
    priced = [each for each in left if each.content in (Content.COSTS, Content.PROFITS)]
    best = (priced or left)[0]
    for other in (each for each in candidates if each is not best):
        if priced:
            is_worse = other not in priced and (best.is_certain or other.content is not None)
        else:
            is_worse = other not in left and other.is_certain
        if not is_worse:
            raise _ambiguous(best.matrix, other.matrix, "the same names")
    return best


def _check_meaning(best: _Candidate, candidates: list[_Candidate], maximize: bool) -> None:
    if best.content is Content.PROFITS and not maximize:
        advice = "give maximize (--maximize), or write Cost in its corner"
        raise _error(best.matrix, f"this matrix seems to hold profits; {advice}")
    for each in candidates:
        if each.content is Content.LIMITS:
            cause = "this matrix seems to hold limits, which only a table of arcs can give"
            advice = "to do without them, give the caption of the costs with --column cost=TEXT"
            raise _error(each.matrix, f"{cause}; {advice}")


def _check_no_costs_elsewhere(
    best: Matrix, matrices: Sequence[Matrix], grids: Sequence[Grid]
) -> None:
    """Numbers in the same shape under a caption of costs are a rival, whatever their names."""
    shapes = list(permutations((len(best.rows), len(best.columns))))
    uprights = [each.turned if each.grid.is_turned else each for each in matrices]
    for grid in grids:
        own = [each for each in uprights if each.grid is grid]
        for top, left in _under_cost_captions(grid):
            for height, width in shapes:
                rows, columns = range(top, top + height), range(left, left + width)
                is_known = any({*rows} & {*m.rows} and {*columns} & {*m.columns} for m in own)
                if not is_known and _is_like_costs(grid, rows, columns):
                    other = f"that at {grid.full_place(top, left)}, which has other names or none"
                    advice = "give both the same names, or write Cost in the corner of this one"
                    raise _error(best, f"the costs may be in this matrix, or in {other}; {advice}")


def _under_cost_captions(grid: Grid) -> Iterator[tuple[int, int]]:
    """Each number at which a matrix with such a caption may start."""
    texts = {cell for cells in grid.cells for cell in cells}
    captions = {text for text in texts if content_of(text) is Content.COSTS}
    for row, cells in enumerate(grid.cells):
        for column in (at for at, cell in enumerate(cells) if cell in captions):
            below = range(row, row + 1 + CAPTION_ROWS)
            near = product(below, range(column, column + 1 + NAME_COLUMNS))
            yield from (cell for cell in near if grid.has_number(*cell))


def _is_like_costs(grid: Grid, rows: range, columns: range) -> bool:
    return all(
        grid.has_number(*cell) or (grid.at(*cell) and NO_LANE.fullmatch(grid.at(*cell)))
        for cell in product(rows, columns)
    )


def _error(matrix: Matrix, cause: str) -> FileError:
    return matrix.grid.error(cause, *matrix.start)


def _ambiguous(first: Matrix, second: Matrix, shared: str) -> FileError:
    other = f"that at {second.grid.full_place(*second.start)}, which also has {shared}"
    return _error(first, f"the costs may be in this matrix, or in {other}; {_ADVICE}")


def _judged(matrix: Matrix, frame: Frame, matrices: Sequence[Matrix]) -> _Candidate:
    """The evidence is taken from the strongest to the weakest. `matrices` has all candidates."""
    is_framed = matrix == frame.matrix
    corner, *above = (content_of(" ".join(cells)) for cells in _captions(matrix))
    if is_framed and has_relations(frame):
        return _Candidate(matrix, Content.SHIPMENTS, True)
    if corner:
        return _Candidate(matrix, Content.SHIPMENTS if corner is Content.PLAN else corner, True)
    if _is_like_shipments(matrix, frame) or (is_framed and has_sums(frame)):
        return _Candidate(matrix, Content.SHIPMENTS, True)
    grid, start = _identity(matrix)
    starts = [place for other, place in map(_identity, matrices) if other is grid]
    if caption := next(filter(None, above), None):
        if start == min(starts):
            return _Candidate(matrix, caption, False)
        return _Candidate(matrix, Content.SHIPMENTS if caption is Content.PLAN else caption, True)
    of_sheet = content_of(_title(matrix)) if len(starts) == 1 else None
    return _Candidate(matrix, of_sheet, of_sheet is not Content.PLAN)


def _title(matrix: Matrix) -> str:
    source = matrix.grid.source
    return source.title if isinstance(source, Worksheet) else ""


def _is_like_shipments(matrix: Matrix, frame: Frame) -> bool:
    """Whether its cells are yet to be solved for, or add up to the supplies or to the demands."""
    grid, number = matrix.grid, cache(rough_number)
    rows = [[number(grid.at(row, at)) for at in matrix.columns] for row in matrix.rows]
    if {value for row in rows for value in row} in ({0}, {1}):
        return True
    supply, demand = _amounts(frame)
    return any(
        len(lines) > 1 and all(map(math.isclose, map(sum, lines), amounts))
        for lines, amounts in ((rows, supply), (list(zip(*rows, strict=True)), demand))
    )


def _amounts(frame: Frame) -> tuple[list[float], list[float]]:
    matrix, grid = frame.matrix, frame.matrix.grid
    supply = [rough_number(grid.at(row, frame.supply_column)) for row in matrix.rows]
    return supply, [rough_number(grid.at(frame.demand_row, at)) for at in matrix.columns]


def _is_called(matrix: Matrix, caption: str | None) -> bool:
    cells = [_title(matrix), *(cell for cells in _captions(matrix) for cell in cells)]
    return caption is not None and any(is_same_heading(cell, caption) for cell in cells)


def _captions(matrix: Matrix) -> Iterator[list[str]]:
    """The corner, the cell before it, and then each row above, as far as other numbers."""
    grid, top, left, _, columns = matrix.turned if matrix.grid.is_turned else matrix
    is_margin = not any(grid.has_number(row, left - 1) for row in range(top + 1, top + 3))
    first = left - 1 if is_margin else left

    def texts(row: int, last: int) -> list[str]:
        cells = (grid.at(row, column) for column in range(first, last + 1))
        return [cell for cell in cells if cell and not usual_role(cell)]

    yield [grid.at(top, left)]
    yield texts(top, left - 1)
    for row in range(top - 1, top - 1 - CAPTION_ROWS, -1):
        if not any(grid.has_number(row, column) for column in columns):
            yield texts(row, max(columns))
        elif row < top - 1 or not usual_role(grid.at(row, left)):
            break


def _twins(matrix: Matrix, grids: Sequence[Grid]) -> Iterator[Matrix]:
    """The other matrices with these names, in any order and either way round."""
    sources, destinations = (list(map(_key, each.row_names)) for each in (matrix, matrix.turned))
    seen = {_identity(matrix)}
    for grid in grids:
        for way in (grid.turned, grid) if matrix.grid.is_turned else (grid, grid.turned):
            for twin in _matrices(way, sources, destinations):
                if _identity(twin) not in seen:
                    seen.add(_identity(twin))
                    yield twin


def _identity(matrix: Matrix) -> tuple[Grid, tuple[int, int]]:
    upright = matrix.turned if matrix.grid.is_turned else matrix
    return upright.grid, upright.start


def _matrices(grid: Grid, row_names: list[str], column_names: list[str]) -> Iterator[Matrix]:
    wanted = set(column_names)
    for top, cells in enumerate(grid.cells):
        keys = list(map(_key, cells))
        if not wanted.issubset(keys):
            continue
        for first in range(1, len(keys)):
            if keys[first] not in wanted or keys[first - 1] in wanted:
                continue
            columns = _run(cells, first, column_names)
            for left in range(first - 1, max(first - 1 - NAME_COLUMNS, -1), -1) if columns else ():
                if rows := _run(grid.turned.cells[left], top + 1, row_names):
                    yield Matrix(grid, top, left, rows, columns)
                    break


def _run(cells: list[str], start: int, names: list[str]) -> list[int]:
    """Where each of `names` is, if they are what comes from `start` on. Otherwise nothing."""
    found: dict[str, int] = {}
    wanted = set(names)
    for at in range(start, len(cells)):
        key = _key(cells[at])
        if key in wanted and key not in found:
            found[key] = at
            if len(found) == len(wanted):
                return [found[name] for name in names]
        elif key and not (usual_role(key) or is_total(key)):
            break
    return []


def _key(name: str) -> str:
    return " ".join(name.casefold().split())
