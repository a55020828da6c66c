"""Reads a network from tables of arcs and of nodes, in CSV files or workbooks. Cost: linear."""

import math
import re
import unicodedata
from collections.abc import Collection, Mapping

from ...model import LinearProgram, Network
from ..conventions import is_crossed, some
from ..source import FileError, Source, quoted
from .finding import find_tables
from .headings import ARCS, NODES, NUMERIC
from .matrix.reader import read_matrix
from .node_names import respellings, shortest_spellings
from .numbers import assumed_mark, numbers, shown_mark
from .rows import find_header
from .table import Sheet
from .workbook import open_workbook

_COMMENT = re.compile(r"\s*([*\\]|c\s)", re.IGNORECASE)
_NUMBER = re.compile(r"\s*[+-]?[\d.]+([eEdD][+-]?\d+)?\s*")


def has_arc_header(source: Source, columns: Mapping[str, str], *, whole: bool) -> bool:
    """Whether some row reads as a header of arcs, and not as another format's comment or data."""
    header = find_header(source, ARCS.choosing(columns))
    if not whole:
        nodes = NODES.choosing(columns)  # which may stand far above the arcs
        return len(header.roles) > 1 or not nodes.missing(find_header(source, nodes).roles)
    return not ARCS.missing(header.roles) and not (
        _COMMENT.match(header.separator.join(header.cells))
        or any(map(_NUMBER.fullmatch, header.cells))
    )


def read_spreadsheets(
    file: Source,
    node_file: Source | None,
    columns: Mapping[str, str],
    decimal: str | None,
    maximize: bool,
    max_bytes: int,
) -> Network | LinearProgram:
    """A table of arcs, or else a transport table, if the file has no header of arcs."""
    doubts = len(file.doubts)
    try:
        return _read_arcs(file, node_file, columns, decimal, max_bytes)
    except FileError as error:
        if node_file is not None or _lists_arcs(file, columns, max_bytes):
            raise
        refusal = error
    del file.doubts[doubts:]
    network = read_matrix(file, columns, decimal, maximize, max_bytes)
    if network is None:
        needs = "names along its top and left, and numbers labelled Supply and Demand on its edges"
        raise FileError(f"{refusal}; a matrix of costs needs {needs}")
    return network


def _lists_arcs(file: Source, columns: Mapping[str, str], max_bytes: int) -> bool:
    sheets = open_workbook(file, max_bytes) if file.archive else [file]
    headings = ARCS.choosing(columns)
    return any(not headings.missing(find_header(sheet, headings).roles) for sheet in sheets)


def _read_arcs(
    arc_file: Source,
    node_file: Source | None,
    columns: Mapping[str, str],
    decimal: str | None,
    max_bytes: int,
) -> Network | LinearProgram:
    """A network, or its LP if the arcs have gains."""
    arc_headings, node_headings = ARCS.choosing(columns), NODES.choosing(columns)
    arc_table, node_table = find_tables(arc_file, node_file, arc_headings, node_headings, max_bytes)
    arcs = Sheet(arc_table, arc_headings)
    if not arcs.lines:
        raise arcs.source.error("there are no arcs under the header", arcs.header.line)
    used = {*arcs.columns["tail"], *arcs.columns["head"]}
    nodes = None if node_table is None else Sheet(node_table, node_headings, used)
    sheets = [arcs] if nodes is None else [arcs, nodes]
    divisors = _take_percent_signs(arcs) if "gain" in arcs.columns else []
    marks = [decimal] * len(sheets) if decimal else _decimal_marks(sheets)

    ends = {role: _names(arcs, role) for role in ("tail", "head")}
    if nodes is None:
        ends = _respelled(arcs, ends, shortest_spellings(ends["tail"] + ends["head"]))
        met = dict.fromkeys(name for pair in zip(*ends.values(), strict=True) for name in pair)
        index = {name: number for number, name in enumerate(met)}
        supply: list[float] = [0] * len(index)
    else:
        index, supply = _index(nodes), _supplies(nodes, marks[1])
        ends = _respelled(arcs, ends, index)
        _check_known(arcs, ends, index, nodes.source)
        _doubt_isolated(nodes, ends, index)

    cost = numbers(arcs, "cost", marks[0], empty=None)
    capacity = numbers(arcs, "capacity", marks[0], empty=math.inf, infinity=math.inf)
    lower = numbers(arcs, "lower", marks[0], empty=0, infinity=-math.inf)
    for row, (least, most) in enumerate(zip(lower, capacity, strict=True)):
        if is_crossed(least, most):
            raise arcs.error(f"{most} is less than the lower bound, {least}", "capacity", row)
    tail, head = ([index[name] for name in names] for names in ends.values())
    network = Network(tail, head, cost, capacity, lower, supply, node_names=index)
    return network.to_lp(gain=_gains(arcs, marks[0], divisors)) if divisors else network


def _take_percent_signs(arcs: Sheet) -> list[int]:
    """Leaves plain numbers in the column of gains, and returns what to divide each by."""
    cells = arcs.columns["gain"]
    if "%" in arcs.header.cells[arcs.header.roles["gain"]]:
        for row in (row for row, cell in enumerate(cells) if cell and not cell.endswith("%")):
            advice = "write 97% in the cells, or 0.97 under a heading with no %"
            raise arcs.error(f"the number may be a factor or a percentage; {advice}", "gain", row)
    arcs.columns["gain"] = [cell.removesuffix("%").strip() or cell for cell in cells]
    return [100 if cell.endswith("%") else 1 for cell in cells]


def _gains(arcs: Sheet, mark: str, divisors: list[int]) -> list[float]:
    gains = numbers(arcs, "gain", mark, empty=1)
    for row in (row for row, gain in enumerate(gains) if gain <= 0):
        raise arcs.error(f"{gains[row]} is not positive", "gain", row)
    return [gain / divisor for gain, divisor in zip(gains, divisors, strict=True)]


def _decimal_marks(sheets: list[Sheet]) -> list[str]:
    """A sheet that shows no mark takes that of the other, if the two were saved alike."""
    shown = [shown_mark(sheet, NUMERIC) for sheet in sheets]
    alike = len({sheet.separator for sheet in sheets}) == 1
    shared = next(filter(None, shown), None) if alike else None
    return [
        mark or shared or assumed_mark(sheet, NUMERIC)
        for sheet, mark in zip(sheets, shown, strict=True)
    ]


def _names(sheet: Sheet, role: str) -> list[str]:
    """An accent may be stored with its letter or after it, and looks the same either way."""
    cells = sheet.columns[role]
    if "" in cells:
        raise sheet.error("the cell is empty, but needs a node's name", role, cells.index(""))
    return [unicodedata.normalize("NFC", cell) for cell in cells]


def _respelled(
    arcs: Sheet, ends: dict[str, list[str]], known: Collection[str]
) -> dict[str, list[str]]:
    """The arcs' ends, with each node's number spelled as it is in `known`."""
    spelled = respellings(ends["tail"] + ends["head"], known)
    for name, meant in list(spelled.items())[:1]:
        role = "tail" if name in ends["tail"] else "head"
        cause = f"node {some(list(spelled))}: matched by number, here to {quoted(meant)}"
        arcs.doubt(cause, role, ends[role].index(name))
    return {role: [spelled.get(name, name) for name in names] for role, names in ends.items()}


def _index(nodes: Sheet) -> dict[str, int]:
    index: dict[str, int] = {}
    for row, name in enumerate(_names(nodes, "node")):
        if index.setdefault(name, row) != row:
            cause = (
                f"duplicate node {quoted(name)}: it is also on {nodes.line('node', index[name])}"
            )
            raise nodes.error(cause, "node", row)
    return index


def _supplies(nodes: Sheet, mark: str) -> list[float]:
    supply, demand = (numbers(nodes, role, mark, empty=0) for role in ("supply", "demand"))
    return [given - taken for given, taken in zip(supply, demand, strict=True)]


def _doubt_isolated(nodes: Sheet, ends: dict[str, list[str]], index: dict[str, int]) -> None:
    """Most often such a node is a footnote, or a row of subtotals."""
    joined = {*ends["tail"], *ends["head"]}
    if isolated := [name for name in index if name not in joined]:
        nodes.doubt(f"no arc starts or ends at {some(isolated)}", "node", index[isolated[0]])


def _check_known(
    arcs: Sheet, ends: dict[str, list[str]], index: dict[str, int], node_file: Source
) -> None:
    for role, names in ends.items():
        for row, name in enumerate(names):
            if name not in index:
                folded = name.casefold()
                other_case = next((known for known in index if known.casefold() == folded), None)
                hint = f", which has {quoted(other_case)}" if other_case else ""
                cause = f"unknown node {quoted(name)}: it is not in {node_file.name}{hint}"
                guessed = [each.name for each in (arcs.source, node_file) if each.guessed_encoding]
                if guessed and not name.isascii():
                    cause += f"; {guessed[0]} is not UTF-8, so give its encoding (--encoding)"
                raise arcs.error(cause, role, row)
