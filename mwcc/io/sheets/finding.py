"""Finds the tables of arcs and of nodes, in CSV files or on the sheets of a workbook."""

from collections.abc import Sequence

from ..source import Source
from .headings import Headings, listed
from .layout import Table, tables_on
from .rows import find_header
from .workbook import Worksheet, open_workbook


def find_tables(
    arc_file: Source, node_file: Source | None, arcs: Headings, nodes: Headings, max_bytes: int
) -> tuple[Table, Table | None]:
    """Nodes come from their own file, or else a visible sheet, the arcs' sheet or a hidden one."""
    arc_sheet, node_sheet, others = arc_file, node_file, []
    if arc_file.archive:
        sheets = open_workbook(arc_file, max_bytes)
        arc_sheet = _needed(arc_file, sheets, "arcs", arcs, nodes)
        others = [sheet for sheet in sheets if sheet is not arc_sheet]
    arc_table, node_table = tables_on(arc_sheet, arcs, nodes)
    if node_file is not None:
        if node_file.archive:
            sheets = open_workbook(node_file, max_bytes)
            node_sheet = _needed(node_file, sheets, "nodes", nodes, arcs)
    elif node_table is not None:
        visible = [sheet for sheet in others if sheet.is_visible]
        node_sheet = _evident(arc_file, visible, "nodes", nodes)
    elif others and nodes.chosen:
        node_sheet = _needed(arc_file, others, "nodes", nodes, arcs)
    else:
        node_sheet = _evident(arc_file, others, "nodes", nodes)
    if node_sheet is not None:
        if node_table is not None and node_sheet.name != arc_sheet.name:
            cause = f"this table of nodes is not used, since they are read from {node_sheet.name}"
            arc_sheet.doubt(cause, node_table.header.line)
        node_table, _ = tables_on(node_sheet, nodes, arcs)
    if node_table is None:
        cause = "no table of nodes (--nodes) is given"
        for role, heading in nodes.chosen.items():
            raise arc_file.error(f"there is no column {heading!r}, for {role}, since {cause}")
        if others:
            cause += f", and none is found in {_titles(others)}; {_advice('nodes', nodes)}"
        arc_file.doubt(f"every supply is 0, since {cause}")
    return arc_table, node_table


def _evident(
    file: Source, sheets: list[Worksheet], name: str, headings: Headings
) -> Worksheet | None:
    """The sheet with this name, or else the one with these headings. Hidden sheets come last."""
    for is_visible in (True, False):
        group = [sheet for sheet in sheets if sheet.is_visible == is_visible]
        found = [sheet for sheet in group if sheet.title.strip().casefold() == name] or [
            sheet for sheet in group if not headings.missing(find_header(sheet, headings).roles)
        ]
        if len(found) > 1:
            cause = f"sheets {_titles(found)} may each hold the {name}"
            raise file.error(f"{cause}; name the right one {name!r}")
        if found:
            if not is_visible:
                found[0].doubt(f"the {name} are read from this sheet, which is hidden")
            return found[0]
    return None


def _needed(
    file: Source, sheets: list[Worksheet], name: str, headings: Headings, other: Headings
) -> Worksheet:
    """Failing an evident sheet, the one that comes nearest, whose header will say what it lacks.

    That header may also be whole, and far down under the `other` table.
    """
    if evident := _evident(file, sheets, name, headings):
        return evident
    filled = [sheet for sheet in sheets if sheet.is_visible and sheet.opening(1)]
    counts = [len(tables_on(sheet, headings, other)[0].header.roles) for sheet in filled]
    if counts and counts.count(max(counts)) == 1:
        return filled[counts.index(max(counts))]
    raise file.error(f"no table of {name} is found in {_titles(sheets)}; {_advice(name, headings)}")


def _titles(sheets: Sequence[Worksheet]) -> str:
    return listed([sheet.title for sheet in sheets])


def _advice(name: str, headings: Headings) -> str:
    flags = " ".join(headings.flag(group[0], "HEADING") for group in headings.required)
    return f"name its sheet {name!r}, or its columns with {flags}"
