"""The XML of workbooks, in the forms that programs other than openpyxl write."""

import datetime
import io
import re
import warnings
import zipfile

import pytest

from mwcc import InputError

from .test_workbook import ARCS, EXPECTED, HEADER, NODES, numbers, with_capacity, workbook

pytestmark = pytest.mark.filterwarnings("error")

CAPACITY = '<c r="D2" t="n"><v>1200</v></c>'
ZURICH = 't="inlineStr"><is><t>Zürich</t></is>'
MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"


def repacked(content, change=lambda text: text, rename=lambda name: name, added=None):
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(packed, "w") as new:
        parts = {rename(name): change(old.read(name).decode()) for name in old.namelist()}
        for name, text in (parts | (added or {})).items():
            new.writestr(name, text)
    return packed.getvalue()


def prefixed(text):
    if MAIN not in text:
        return text
    return re.sub(r"<(/?)(?=\w+[ />])", r"<\1x:", text).replace("xmlns=", "xmlns:x=")


def strict(text):
    text = text.replace(MAIN, "http://purl.oclc.org/ooxml/spreadsheetml/main")
    old = "schemas.openxmlformats.org/officeDocument/2006/"
    return text.replace(old, "purl.oclc.org/ooxml/officeDocument/")


CHANGES = {
    "prefixes": prefixed,
    "strict": strict,
    "no places": lambda text: re.sub(r' r="\w+"', "", text),
    "no row numbers": lambda text: re.sub(r'<row r="\d+"', "<row", text),
    "relative links": lambda text: text.replace('Target="/xl/', 'Target="../xl/./'),
    "other case": lambda text: text.replace("worksheets/sheet", "Worksheets/Sheet"),
    "line ends": lambda text: text.replace("><", ">\n  <"),
    "odd fonts": lambda text: text.replace('<family val="2"/>', '<family val="34"/><odd/>'),
    "unknown style": lambda text: text.replace('t="n"', 's="99"'),
    "odd print titles": lambda text: text.replace(
        "<definedNames/>",
        '<definedNames><definedName name="_xlnm.Print_Titles">#N/A</definedName></definedNames>',
    ),
}


@pytest.mark.parametrize("change", CHANGES)
def test_the_same_network_however_written(read, change):
    content = with_capacity(1200)
    assert repacked(content, CHANGES[change]) != repacked(content)
    assert numbers(read(repacked(content, CHANGES[change]))) == EXPECTED


def test_parts_under_other_names(read):
    def moved(text):
        return text.replace("xl/", "book/").replace("workbook.xml", "main.xml")

    assert numbers(read(repacked(with_capacity(1200), moved, moved))) == EXPECTED
    backslashes = repacked(with_capacity(1200), rename=lambda name: name.replace("/", "\\"))
    assert numbers(read(backslashes)) == EXPECTED


@pytest.mark.parametrize("is_shared", [False, True])
@pytest.mark.parametrize(
    ("string", "name"),
    [
        ("<t>Z_x00fc_rich_x000D__x000A_</t>", "Zürich"),
        ("<t>a_x005F_x000D_b_x12_</t>", "a_x000D_b_x12_"),
        ("<t>_xD83D__xDE9A_</t>", "\N{DELIVERY TRUCK}"),
        ("<r><t>New </t></r><r><rPr><b/></rPr><t>York</t></r>", "New York"),
        ('<t>東京</t><rPh sb="0" eb="2"><t>トウキョウ</t></rPh><phoneticPr fontId="1"/>', "東京"),
    ],
)
def test_strings(read, string, name, is_shared):
    cell = 't="s"><v>1</v>' if is_shared else f't="inlineStr"><is>{string}</is>'
    strings = {"xl/sharedStrings.xml": f'<sst xmlns="{MAIN}"><si/><si>{string}</si></sst>'}
    content = repacked(with_capacity(1200, xml={ZURICH: cell}), added=strings)
    assert read(content).node_names[0] == name


def test_escapes_in_a_formulas_text_and_a_sheets_name(read):
    xml = {ZURICH: 't="str"><f>A9</f><v>Z_x00FC_rich</v>', 'name="arcs"': 'name="_x0061_rcs"'}
    network = read(workbook(old=ARCS[:2], arcs=ARCS, nodes=NODES, xml=xml))
    assert (numbers(network), network.node_names[0]) == (EXPECTED, "Zürich")


@pytest.mark.parametrize("kind", ["n", "str", "s", "b", "e", "d", "inlineStr"])
@pytest.mark.parametrize("formula", ["<f>1+2</f>", '<f t="shared" si="0"/>'])
def test_a_formula_of_any_type_needs_a_value(read, kind, formula):
    with pytest.raises(InputError, match=r"cell D2: .* never computed"):
        read(with_capacity(1200, xml={CAPACITY: f'<c r="D2" t="{kind}">{formula}</c>'}))


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ('<c r="D2" t="e"><f>1/0</f><v>#DIV/0!</v></c>', "cell D2: .*'#DIV/0!' is an error"),
        ('<c r="D2" t="e"/>', "cell D2: .* is an error"),
        ('<c r="D2"><v>many</v></c>', "cell D2: .*'many' is an error"),
        ('<c r="D2" t="s"><v>-1</v></c>', "damaged: shared string -1 is missing"),
        ('<c r="2D"><v>1</v></c>', "damaged: '2D' names no cell"),
    ],
)
def test_cells_without_a_value(read, cell, cause):
    with pytest.raises(InputError, match=cause):
        read(with_capacity(1200, xml={CAPACITY: cell}))


def test_an_uncomputed_array_formula_covers_its_block(read):
    arcs = [["note", "capacity", *HEADER[:3]], ["=X", None, *ARCS[1][:3]]]
    content = workbook(arcs=arcs, nodes=NODES, xml={"<f>": '<f t="array" ref="A2:B2">'})
    with pytest.raises(InputError, match=r"cell B2: .* never computed"):
        read(content)


DAY = '<c r="A2" s="1" t="n"><v>45717</v></c>'


@pytest.mark.parametrize(
    ("xml", "name"),
    [
        ({}, "2025-03-01"),
        ({"45717": "45717.75"}, "2025-03-01 18:00:00"),
        ({"45717": "0.25"}, "06:00:00"),
        ({"45717": "59"}, "1900-02-28"),
        ({"<workbookPr/>": '<workbookPr date1904="1"/>'}, "2029-03-02"),
        ({DAY: '<c r="A2" t="d"><v>2025-03-01T00:00:00Z</v></c>'}, "2025-03-01"),
        ({'<xf numFmtId="164"': '<xf numFmtId="14"'}, "2025-03-01"),
        ({"yyyy-mm-dd": r"[Red]0 &quot;days&quot;\m_s"}, "45717"),
    ],
)
def test_dates(read, xml, name):
    day = datetime.date(2025, 3, 1)
    arcs, nodes = [HEADER, [day, "b", 1]], [NODES[0], [name, 0], ["b", 0]]
    assert read(workbook(arcs=arcs, nodes=nodes, xml=xml)).node_names == (name, "b")


def test_entities_are_refused_in_every_part(read):
    for root in ("<workbook ", "<styleSheet ", "<Relationships "):
        with pytest.raises(InputError, match="damaged: EntitiesForbidden"):
            read(with_capacity(1, xml={root: '<!DOCTYPE w [<!ENTITY a "b">]>' + root}))


def test_the_warning_filters_are_left_alone(read, monkeypatch):
    content = with_capacity(1200)
    with monkeypatch.context() as patch:
        for name in ("catch_warnings", "simplefilter", "filterwarnings"):
            patch.delattr(warnings, name)
        network = read(content)
    assert numbers(network) == EXPECTED
