"""Networks from .xlsx workbooks, as people and programs save them."""

import datetime
import io
import math
import sys
import zipfile

import pytest

from mwcc import InputError, InputWarning

openpyxl = pytest.importorskip("openpyxl")
pytestmark = pytest.mark.filterwarnings("error")

HEADER = ["from", "to", "cost", "capacity"]
ARCS = [HEADER, ["Zürich", 101, 1.125, 1200], ["Zürich", "Bern", -3, None]]
NODES = [["node", "supply"], ["Zürich", 5], ["101", -5], ["Bern"]]
EXPECTED = [[0, 0], [1, 2], [1.125, -3], [1200, math.inf], [5, -5, 0]]


def workbook(*, hidden=(), merged=(), xml=None, **sheets):
    """`xml` replaces text in the saved parts, for what openpyxl would not write."""
    book, saved, edited = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
    for cells in merged:
        book.worksheets[0].merge_cells(cells)
    book.save(saved)
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(edited, "w", zipfile.ZIP_DEFLATED) as new:
        parts = {name: old.read(name).decode().replace(" />", "/>") for name in old.namelist()}
        for before, after in (xml or {}).items():
            assert any(before in text for text in parts.values())
            parts = {name: text.replace(before, after) for name, text in parts.items()}
        for name, text in parts.items():
            new.writestr(name, text)
    return edited.getvalue()


def with_capacity(cell, **keywords):
    return workbook(arcs=[HEADER, [*ARCS[1][:3], cell], ARCS[2]], nodes=NODES, **keywords)


def numbers(network):
    fields = network.tail, network.head, network.cost, network.capacity, network.supply
    return [field.tolist() for field in fields]


SAVED = {
    "by headings": lambda: workbook(Notes=[["name"], ["me"]], B=NODES, Empty=[], A=ARCS),
    "by name": lambda: workbook(Old=ARCS[:2], Arcs=ARCS, Nodes=NODES, Last=NODES[:2]),
    "hidden copy": lambda: workbook(Plan=ARCS, arcs=ARCS[:2], nodes=NODES, hidden=["arcs"]),
    "title, margin and gaps": lambda: workbook(
        A=[["Plan"], [], *([None, *row] for row in (HEADER, ARCS[1], [], ARCS[2]))],
        B=NODES,
        merged=["A1:E1"],
    ),
    "merged tails": lambda: workbook(A=ARCS, B=NODES, merged=["A2:A3"]),
    "text with a decimal comma": lambda: with_capacity("1.200,00"),
    "whole floats": lambda: with_capacity(1200, xml={"<v>101</v>": "<v>101.0</v>"}),
    "formula": lambda: with_capacity("=2*600", xml={"<v/>": "<v>1200</v>"}),
    "formula for a blank": lambda: workbook(
        A=[*ARCS[:2], [*ARCS[2][:3], '=""']], B=NODES, xml={'r="D3"': 'r="D3" t="str"'}
    ),
    "wrong dimension": lambda: with_capacity(1200, xml={'ref="A1:D3"': 'ref="A1"'}),
}


@pytest.mark.parametrize("saved", SAVED)
def test_the_same_network_however_saved(read, saved):
    assert numbers(read(SAVED[saved]())) == EXPECTED


def test_nodes_from_a_second_file(read, tmp_path):
    path = tmp_path / "nodes"
    for content in (workbook(A=ARCS, B=NODES), "node,supply\nZürich,5\n101,-5\nBern,".encode()):
        path.write_bytes(content)
        assert numbers(read(workbook(arcs=ARCS, nodes=NODES[:2]), nodes=path)) == EXPECTED


def test_a_merged_capacity_limits_each_arc(read):
    with pytest.warns(InputWarning, match="cells D2:D3: the value counts in full"):
        assert read(with_capacity(7, merged=["D2:D3"])).capacity.tolist() == [7, 7]


def test_a_sheet_of_nodes_under_other_headings(read):
    content = workbook(Lanes=ARCS, Sites=[["site", "stock"], *NODES[1:]])
    with pytest.warns(InputWarning, match="every supply is 0.*'Sites'.*--column node="):
        read(content)
    with pytest.raises(InputError, match=r"'Sites', row 1: .*--column supply=\"stock\""):
        read(content, columns={"node": "site"})
    assert numbers(read(content, columns={"node": "site", "supply": "stock"})) == EXPECTED


@pytest.mark.parametrize(
    ("cell", "xml", "cause"),
    [
        ("#N/A", None, "'#N/A' is an error"),
        ("=2*600", None, "never computed"),
        ("=2*600", {"<v/>": "<v>0</v>"}, "never computed"),
        (datetime.date(2025, 3, 1), None, "'2025-03-01' is not a number"),
        (True, None, "'True' is not a number"),
        ("1,200", None, "may be 1200 or 1.200"),
    ],
)
def test_a_bad_cell_is_named(read, cell, xml, cause):
    with pytest.raises(InputError, match=f"sheet 'arcs', cell D2: column 'capacity': .*{cause}"):
        read(with_capacity(cell, xml=xml))


def test_bad_workbooks(read):
    entity = {"<worksheet": '<!DOCTYPE w [<!ENTITY a "b">]><worksheet'}
    refusals = {
        workbook(May=ARCS, June=ARCS): "sheets 'May', 'June' may each hold the arcs",
        workbook(A=[["x"]], B=[["y"]]): "no table of arcs is found in 'A', 'B'",
        with_capacity(1)[:-40]: "damaged",
        with_capacity(1, xml={"</sheetData>": ""}): "sheet 'arcs': .*damaged",
        with_capacity(1, xml=entity): "damaged",
        b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1": r"old \.xls",
    }
    for content, cause in refusals.items():
        with pytest.raises(InputError, match=cause):
            read(content)
    other = io.BytesIO()
    with zipfile.ZipFile(other, "w") as archive:
        archive.writestr("content.xml", "")
    with pytest.raises(InputError, match=r"\.ods .* save it as \.xlsx"):
        read(other.getvalue())


def test_size_limit_counts_unpacked_bytes_and_empty_cells(read):
    padded = with_capacity(1, xml={"</sheetData>": " " * 200_000 + "</sheetData>"})
    wide = workbook(arcs=[*ARCS, {"XFD": 1}])
    for content in (padded, wide):
        assert len(content) < 10_000
        with pytest.raises(InputError, match="limit of 100000 bytes"):
            read(content, max_bytes=100_000)


def test_missing_extra(read, monkeypatch):
    content = with_capacity(1)
    monkeypatch.setitem(sys.modules, "defusedxml.ElementTree", None)
    with pytest.raises(ImportError, match=r"needs defusedxml.*pip install"):
        read(content)
