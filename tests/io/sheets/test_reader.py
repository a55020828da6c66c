"""Networks from CSV tables, as people save them."""

import gzip
import io
import json
import math
import random
import subprocess
import sys
import time
import unicodedata
import warnings

import pytest

import mwcc

from ...corpus import ROOT

pytestmark = pytest.mark.filterwarnings("error")

ARCS = "from,to,cost,capacity,lower\nZürich,Bern,2.5,1200,\nBern,Genève,-3,,10\n"
NODES = "node,supply\nZürich,1100\nBern,\nGenève,-1100\n"
EXPECTED = [[0, 1], [1, 2], [2.5, -3], [1200, math.inf], [0, 10], [1100, 0, -1100]]


@pytest.fixture
def tables(read, tmp_path):
    def tables(arcs=ARCS, nodes=NODES, name="arcs.csv", **keywords):
        path = tmp_path / "nodes.csv"
        path.write_bytes(nodes.encode() if isinstance(nodes, str) else nodes)
        return read(arcs, name, nodes=path, **keywords)

    return tables


def assert_expected(network):
    fields = ("tail", "head", "cost", "capacity", "lower", "supply")
    assert [getattr(network, field).tolist() for field in fields] == EXPECTED
    assert network.node_names == ("Zürich", "Bern", "Genève")


def european(text):
    return text.replace(",", ";").replace(".", ",")


SAVED = {
    "plain": lambda text: text,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "unicode text": lambda text: text.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "old mac": lambda text: text.replace("\n", "\r"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "european": european,
    "grouped": lambda text: european(text).replace("1200", "1.200").replace("1100", "1.100"),
    "quoted groups": lambda text: text.replace("1200", '"1,200"').replace(",1100", ',"1,100"'),
    "declared": lambda text: "sep=:\n" + text.replace(",", ":"),
    "title": lambda text: "Max flow, from May\n,,\n\n" + text,
    "empty rows": lambda text: text.replace("\n", "\n,,,\n\n"),
    "empty columns": lambda text: "".join(f",{row},\n" for row in text.replace(",", ",,").split()),
    "blanks": lambda text: text.replace(",", " , "),
    "quotes": lambda text: "\n".join('"' + row.replace(",", '","') + '"' for row in text.split()),
    "headings": lambda text: text.replace("from,to,cost", 'SOURCE,Head_Node,"Unit cost\n(CHF)"'),
    "decomposed": lambda text: unicodedata.normalize("NFD", text),
}


@pytest.mark.parametrize("name", ["arcs.csv", "ARCS.TSV", "arcs.txt", "arcs"])
@pytest.mark.parametrize("saved", SAVED.values(), ids=SAVED)
def test_files_as_people_save_them(tables, saved, name):
    assert_expected(tables(saved(ARCS), saved(NODES), name))


def test_a_code_page_is_named_or_warned_about(tables):
    with pytest.warns(mwcc.InputWarning, match="nodes.csv.*--encoding"):
        assert_expected(tables(ARCS, NODES.encode("cp1252")))
    assert_expected(tables(ARCS.encode("cp850"), NODES.encode("cp850"), encoding="cp850"))


def test_standard_input(monkeypatch, tmp_path):
    (tmp_path / "nodes").write_bytes(NODES.encode())
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(ARCS.encode())))
    assert_expected(mwcc.read("-", nodes=tmp_path / "nodes"))
    with pytest.raises(mwcc.InputError, match="both come from standard input"):
        mwcc.read("-", nodes="-")


@pytest.mark.parametrize(
    "nodes",
    [
        "Name,Demand\nZürich,-1100\nBern,0\nGenève,1100",
        "demand,supply,id\n,1100,Zürich\n7,7,Bern\n1100,,Genève",
    ],
)
def test_demand_is_negated_supply(tables, nodes):
    assert_expected(tables(ARCS, nodes))


def costs(tables, *cells, **keywords):
    arcs = "from;to;cost\n" + "".join(f"a;a;{cell}\n" for cell in cells)
    return tables(arcs, "node;supply\na;0", **keywords).cost.tolist()


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,234", "0,5"], [1.234, 0.5]),
        (["1,234", "0.5"], [1234, 0.5]),
        (["1.234", "1.000.000"], [1234, 10**6]),
        (["1.234", "0.125"], [1.234, 0.125]),
        (["４，２５", "7,5-"], [4.25, -7.5]),
        (["1\u202f234,5", "1'000", "1,5E+03", ",5"], [1234.5, 1000, 1500, 0.5]),
        (["$1,234.50", "-€3", "4 €", "($7)", "12,34,567"], [1234.5, -3, 4, -7, 1234567]),
    ],
)
def test_other_numbers_settle_the_decimal_mark(tables, cells, expected):
    assert costs(tables, *cells) == expected


@pytest.mark.parametrize(
    ("cell", "point", "comma"), [("1,234", 1234, 1.234), ("1.234", 1.234, 1234)]
)
def test_an_ambiguous_number_needs_the_option(tables, cell, point, comma):
    with pytest.raises(mwcc.InputError, match=f"line 3: column 'cost': '{cell}' may be.*--decimal"):
        costs(tables, 5, cell)
    assert costs(tables, cell, decimal="point") == [point]
    assert costs(tables, cell, decimal="comma") == costs(tables, cell, decimal=",") == [comma]


def test_a_file_saved_differently_is_no_evidence(tables):
    with pytest.raises(mwcc.InputError, match=r"nodes\.csv, line 2.*may be"):
        tables(ARCS, european(NODES).replace("1100", "1.100"))


def test_commas_between_cells_suggest_a_decimal_point(tables):
    with pytest.warns(mwcc.InputWarning, match="line 2.*'2.125'.*--decimal"):
        assert tables(ARCS.replace("2.5", "2.125")).cost[0] == 2.125


def test_integers_stay_exact(tables):
    large = 2**53 + 1
    nodes = f"node,supply\na,{large}\nb,-{large}.0"
    result = mwcc.solve(tables(f"from,to,cost,cap\na,b,1,{large - 2}\na,b,3,", nodes))
    assert (result.x.tolist(), result.objective) == ([large - 2, 2], large + 4)
    with pytest.warns(mwcc.InputWarning, match="beyond 64-bit"):
        assert costs(tables, 10**19) == [1e19]


@pytest.mark.parametrize(
    ("arcs", "message"),
    [
        (ARCS.replace("lower", "lower,note").replace(",\n", ",,x\n"), "column 'note' is not used"),
        (ARCS.replace(",\n", "\n"), "line 2: fewer cells than the header"),
    ],
)
def test_warnings(tables, arcs, message):
    with pytest.warns(mwcc.InputWarning, match=message):
        assert_expected(tables(arcs))


def test_a_node_without_arcs_is_noticed(tables):
    with pytest.warns(mwcc.InputWarning, match="line 5.*no arc starts or ends at 'Basel'"):
        assert tables(ARCS, NODES + "Basel,0").shape == (4, 2)


def test_arcs_alone_are_a_circulation(read):
    with pytest.warns(mwcc.InputWarning, match="every supply is 0.*--nodes"):
        network = read(ARCS)
    assert (network.node_names, network.supply.tolist()) == (("Zürich", "Bern", "Genève"), [0] * 3)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\nBern,G", "\nbern,G", "arcs.csv, line 3: column 'from': unknown node 'bern'.*'Bern'"),
        ("Bern,\n", "Zürich,\n", "nodes.csv, line 3: column 'node': duplicate node.*line 2"),
        ("cost", "toll", "arcs.csv, line 1: no cost column"),
        ("supply", "stock", "nodes.csv, line 1: no supply column"),
        ("lower", "Cost", "line 1: columns 3 and 5 are both the cost"),
        ("2.5", "", "line 2: column 'cost': the cell is empty"),
        ("Zürich,Bern", "Zürich,", "line 2: column 'to': the cell is empty"),
        ("2.5", "NaN", "line 2: column 'cost': 'NaN' is not a number"),
        ("2.5", "1e999", "must be a finite number"),
        ("1200", "-inf", "column 'capacity'.*must be a finite number"),
        ("1200", "-1", "line 2: column 'capacity': -1 is less than the lower bound"),
        ("2.5", "2,5", "line 2: 6 cells, but the header has 5"),
        ("-3", '"-3,5"', "line 3.*decimal comma, but '2.5' on line 2"),
        ("2.5", '"2.5', "line 2: a cell is not closed"),
        (ARCS, "from,to,cost\n", "no arcs"),
        (ARCS, "p min 1 0\n", "goes with a CSV table"),
    ],
)
def test_refusals_name_place_and_cause(tables, old, new, message):
    with pytest.raises(mwcc.InputError, match=message):
        tables(ARCS.replace(old, new), NODES.replace(old, new))


def test_a_comment_is_no_header(read):
    assert read("c arcs: a, tail, head, cost\np min 2 1\na 1 2 0 1 1\n").shape == (2, 1)


def test_damaged_files_give_a_network_or_a_refusal(tables):
    generator, outcomes = random.Random(6), set()
    pieces = [
        *",;\t\n\"'.-( e$0∞\0",
        "",
        "sep=",
        "1,234",
        "9" * 400,
        "inf",
        "1e308",
        "to",
        "demand",
    ]
    for _ in range(400):
        texts = [ARCS, NODES]
        for which in generator.choices([0, 1], k=generator.randint(1, 3)):
            text, start = texts[which], generator.randrange(len(texts[which]))
            end = start + generator.randrange(4)
            texts[which] = text[:start] + generator.choice(pieces) + text[end:]
        with warnings.catch_warnings(action="ignore", category=mwcc.InputWarning):
            try:
                outcomes.add(type(tables(*texts)))
            except mwcc.InputError:
                outcomes.add(mwcc.InputError)
    assert outcomes == {mwcc.Network, mwcc.InputError}


def test_reading_is_linear(tables):
    def seconds(size):
        arcs = "from;to;cost\n" + "".join(f"n{k};n{k // 2};{k},5\n" for k in range(size))
        nodes = "node;supply\n" + "".join(f"n{k};{k}\n" for k in range(size))
        started = time.process_time()
        assert tables(arcs, nodes).shape == (size, size)
        return time.process_time() - started

    assert seconds(30_000) < 40 * seconds(3_000)


def test_the_command_answers_under_the_users_names():
    arguments = ["solve", "arcs.csv", "--nodes", "nodes.csv", "--decimal", "point", "--json"]
    done = subprocess.run(
        [sys.executable, "-m", "mwcc", *arguments], cwd=ROOT / "examples", capture_output=True
    )
    answer = json.loads(done.stdout)
    assert (answer["objective"], answer["column_names"][0]) == (1835, "Québec->Montréal")
