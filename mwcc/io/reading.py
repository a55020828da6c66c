"""`read`: decode a file, tell its format, and hand it to that format's reader.

The readers of LPs and tables are imported on use, which takes longer than reading a small network.
"""

import os
import re
import warnings
from collections.abc import Iterable, Mapping
from pathlib import PurePath

from ..model import InputError, InputWarning, LinearProgram, Problem, arrays
from .decoding import MAX_BYTES, load
from .dimacs.reader import MAX_NODES, read_dimacs
from .source import FileError, Source

FORMATS = {
    "mps": "mps",
    "lp": "lp",
    "dimacs": "dimacs",
    "min": "dimacs",
    "max": "dimacs",
    "asn": "dimacs",
    "dmx": "dimacs",
    "csv": "csv",
    "tsv": "csv",
    "xlsx": "csv",
}
"""The format that each name stands for, as an argument or as an extension. Tables are
all `csv` here, since the content tells a workbook from text."""

_UNMISTAKABLE = {
    "dimacs": r"(?:[ \t]*(?:c.*)?\n)*p +\w+ +\d.*\n(?:[ \t]*(?:c.*)?\n)*[an][ \t]+\d",
    "mps": r"(?:(?:\*.*|NAME\b.*)?\n)*ROWS *\n +[NELG] ",
}
"""Openings that run on into a format's data, and so are no title of a table."""
_OPENING_CHARACTERS = 2**16
_FIRST_STATEMENT = re.compile(r"^[ \t]*([^\s*\\cC].*)", re.MULTILINE)
_OPENINGS = {
    "dimacs": r"p\s+\w+\s+\d",
    "mps": r"(name|rows|objsense?|objname)\b",
    "lp": r"(min|max)(imi[sz]e|imum)?\b|/[*/]",  # lp_solve's comments too, to be refused by name
}


def read(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    relax: bool = False,
    maximize: bool = False,
    nodes: str | os.PathLike[str] | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    max_bytes: int = MAX_BYTES,
    max_nodes: int = MAX_NODES,
) -> Problem:
    """Read an LP from an MPS or CPLEX LP file, or a network from a DIMACS file or spreadsheets.
    A table of arcs with a column of gains gives the LP of its network. A matrix of costs with
    supplies and demands on its edges gives a network as from `Network.transport`, with names.

    Args:
        path: The file, which may be compressed by gzip, bzip2 or xz; `-` is standard input.
        format: `mps`, `lp`, `dimacs`, `csv` or `xlsx`. By default the content or extension tells.
        relax: Read integer variables as continuous ones instead of refusing them.
        maximize: Maximise the objective, whatever the file says.
        nodes: The table of nodes and supplies, when `path` is a table of arcs.
        columns: The tables' own headings, such as `{"capacity": "max load"}`, for any of `from`,
            `to`, `cost`, `capacity`, `lower`, `gain`, `node`, `supply` and `demand`.
        decimal: `point` or `comma`. Needed only where CSV numbers such as 1,234 leave it open.
        encoding: Needed only for accented names in a legacy code page.
        max_bytes: The most that the file may hold, once decompressed.
        max_nodes: The most nodes that a DIMACS file may declare.

    Raises:
        InputError: Names the file, the line where there is one, and the cause.
    """
    if format is not None:
        name = format.lower() if isinstance(format, str) else format
        format = FORMATS[arrays.choice("format", name, list(FORMATS))]
    relax, max_nodes = arrays.flag("relax", relax), arrays.count("max_nodes", max_nodes, 1)
    maximize = arrays.flag("maximize", maximize)
    columns, decimal = _table_options(columns, decimal)
    if path == nodes == "-":
        raise InputError("the arcs and the nodes cannot both come from standard input")
    source = _load(path, encoding, max_bytes)
    format = format or _detect(source, nodes is not None, columns, max_bytes)
    if format != "csv":
        if source.archive:
            raise source.error(f"this is a zip archive or a workbook, and not {format}")
        if nodes is not None or columns:
            keyword = "columns (--column)" if columns else "nodes (--nodes)"
            raise source.error(f"{keyword} goes with a CSV table of arcs, but this is {format}")
    node_source = None if nodes is None else _load(nodes, encoding, max_bytes)
    try:
        if format == "csv":
            from .sheets.reader import read_spreadsheets

            problem: Problem = read_spreadsheets(
                source, node_source, columns, decimal, maximize, max_bytes
            )
        else:
            problem = _parse(source, format, relax, max_nodes)
    except FileError:
        raise
    except InputError as error:
        raise source.error(str(error)) from None
    if maximize:
        problem.maximize = True
    for each in filter(None, (source, node_source)):
        _doubt_guessed_names(each, problem)
        for doubt in each.doubts:
            warnings.warn(doubt, InputWarning, stacklevel=2)
    return problem


def _table_options(
    columns: Mapping[str, str] | None, decimal: str | None
) -> tuple[dict[str, str], str | None]:
    if decimal is None and (columns is None or (isinstance(columns, Mapping) and not columns)):
        return {}, None
    from .sheets.headings import checked_columns
    from .sheets.numbers import MARKS

    columns = checked_columns(columns)
    if decimal is not None:
        spelled = (name for name, mark in MARKS.items() if mark == decimal)
        decimal = arrays.choice("decimal", next(spelled, decimal), list(MARKS))
    return columns, decimal


def _load(path: str | os.PathLike[str], encoding: str | None, max_bytes: int) -> Source:
    source = load(path, encoding=encoding, max_bytes=max_bytes, workbook=True)
    if not source.archive and (not source.text or source.text.isspace()):
        raise source.error("not a model: the file is empty")
    return source


def _parse(source: Source, format: str, relax: bool, max_nodes: int) -> Problem:
    if format == "dimacs":
        return read_dimacs(source, max_nodes)
    if format == "mps":
        from .mps.reader import read_mps

        return read_mps(source, relax)
    from .cplex.reader import read_cplex

    return read_cplex(source, relax)


def _detect(source: Source, has_nodes: bool, columns: Mapping[str, str], max_bytes: int) -> str:
    for format, opening in _UNMISTAKABLE.items():
        if re.match(opening, source.text[:_OPENING_CHARACTERS]):
            return format
    from .sheets.matrix.reader import has_matrix
    from .sheets.reader import has_arc_header

    # A table's title may start like any other format, so its header is looked for first.
    if source.archive or has_arc_header(source, columns, whole=True):
        return "csv"
    suffixes = reversed(PurePath(source.name.lower()).suffixes)
    by_name = next((FORMATS[suffix[1:]] for suffix in suffixes if suffix[1:] in FORMATS), None)
    first = _FIRST_STATEMENT.search(source.text)
    for format, opening in _OPENINGS.items():
        if first and re.match(opening, first[1], re.IGNORECASE):
            is_title = by_name == "csv" and has_matrix(source, columns, max_bytes)
            return "csv" if is_title else format
    if by_name:
        return by_name
    if has_nodes or columns or has_arc_header(source, columns, whole=False):
        return "csv"
    if has_matrix(source, columns, max_bytes):
        return "csv"
    raise source.error(
        "not a model: it does not start like an MPS, CPLEX LP or DIMACS file or a table of arcs; "
        "if it is one, give its format (--format), or its headings (--column)"
    )


def _doubt_guessed_names(source: Source, problem: Problem) -> None:
    if source.guessed_encoding:
        if isinstance(problem, LinearProgram):
            names: Iterable[str] = (*(problem.row_names or ()), *(problem.column_names or ()))
        else:
            names = problem.node_names or ()
        if accented := next((name for name in names if not name.isascii()), None):
            source.doubt(
                f"it is not UTF-8, so names such as {accented!r} were read as "
                f"{source.guessed_encoding}; give encoding (--encoding) if that is wrong"
            )
