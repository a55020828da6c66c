"""Two tables on one sheet, and closing rows of totals, in workbooks and in CSV."""

import math
from itertools import zip_longest

import pytest

from mwcc import InputError, InputWarning

from .test_workbook import numbers, workbook

pytestmark = pytest.mark.filterwarnings("error")

ARCS = [["From", "To", "Cost", "Capacity"], ["a", "b", 2, 8], ["b", "c", 1, None], ["a", "c", 5, 9]]
NODES = [["Node", "Supply"], ["a", 4], ["b", None], ["c", -4]]
EXPECTED = [[0, 1, 0], [1, 2, 2], [2, 1, 5], [8, math.inf, 9], [4, 0, -4]]


def beside(left, right, gap=1):
    width = max(map(len, left)) + gap
    pairs = zip_longest(left, right, fillvalue=[])
    return [[*first, *[None] * (width - len(first)), *second] for first, second in pairs]


def csv(rows, padded=False):
    width = max(map(len, rows)) if padded else 0
    rows = [[*row, *[None] * (width - len(row))] for row in rows]
    return "\n".join(",".join("" if cell is None else str(cell) for cell in row) for row in rows)


@pytest.fixture(params=["workbook", "csv", "padded csv"])
def sheet(request, read):
    def sheet(rows, **keywords):
        if request.param == "workbook":
            return read(workbook(Notes=[["A plan"]], Plan=rows), **keywords)
        return read(csv(rows, padded=request.param == "padded csv"), **keywords)

    return sheet


LAYOUTS = {
    "arcs left": beside(ARCS, NODES),
    "nodes left": beside(NODES, ARCS, gap=3),
    "no gap": beside(ARCS, NODES, gap=0),
    "no gap, nodes left": beside(NODES, ARCS, gap=0),
    "titles": beside([["Arcs"], *ARCS], [["Nodes"], *NODES]),
    "right one lower": beside(ARCS, [["Nodes"], [], *NODES]),
    "left one lower": beside([[], [], *ARCS], NODES),
    "lower, no gap": beside(ARCS, [[], *NODES], gap=0),
    "diagonal": beside(ARCS, [*[[]] * 6, *NODES]),
    "arcs above": [*ARCS, [], *NODES],
    "nodes above": [*NODES, [], *ARCS],
    "no empty row": [*NODES, *ARCS],
    "titles between": [["Arcs"], *ARCS, ["Nodes"], ["in tons"], *NODES],
    "title under nodes": [*NODES, [], ["Arcs"], [], *ARCS],
    "indented": [*ARCS, [], *([None, *row] for row in NODES)],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_two_tables_on_one_sheet(sheet, tmp_path, layout):
    assert numbers(sheet(LAYOUTS[layout])) == EXPECTED
    assert numbers(sheet(LAYOUTS[layout], nodes=tmp_path / "model")) == EXPECTED


@pytest.mark.parametrize("nodes_first", [False, True])
def test_the_second_table_may_be_far_down(sheet, tmp_path, nodes_first):
    arcs = [["from", "to", "cost"], *([k, k + 1, 1] for k in range(200))]
    nodes = [["node", "supply"], *([k, 0] for k in range(201))]
    rows = [*nodes, [], *arcs] if nodes_first else [*arcs, [], *nodes]
    assert sheet(rows).shape == sheet(rows, nodes=tmp_path / "model").shape == (201, 200)


def test_each_table_keeps_to_its_own_columns(sheet):
    arcs = [["ID", "From", "To", "Cost"], [7, "a", "b", 2]]
    nodes = [["Name", "Supply", "Capacity"], ["a", 1, 5], ["b", -1, 6]]
    with pytest.warns(InputWarning, match="column '(ID|Capacity)' is not used"):
        assert numbers(sheet(beside(arcs, nodes))) == [[0], [1], [2], [math.inf], [1, -1]]


def test_chosen_headings(sheet):
    rows = beside(ARCS, [["Site", "Stock"], *NODES[1:]])
    assert numbers(sheet(rows, columns={"node": "site", "supply": "stock"})) == EXPECTED


def test_nodes_named_like_headings_start_no_table(sheet):
    arcs = [["from", "to", "cost"], ["id", "name", 1], ["name", "demand", 2], ["id", "demand", 3]]
    with pytest.warns(InputWarning, match="every supply is 0"):
        assert sheet(arcs).cost.tolist() == [1, 2, 3]


def test_nodes_from_elsewhere_come_first(sheet, tmp_path):
    (tmp_path / "other.csv").write_text("node,supply\na,1\nb,0\nc,-1")
    with pytest.warns(InputWarning, match=r"table of nodes is not used, since .*other\.csv"):
        assert sheet(beside(ARCS, NODES), nodes=tmp_path / "other.csv").supply[0] == 1


def test_errors_name_the_place_on_the_sheet(sheet, read):
    with pytest.raises(InputError, match=r"(cell G5|line 5): column 'Supply': 'x' is not a number"):
        sheet(beside(ARCS, [*NODES, ["d", "x"]]))
    with pytest.raises(InputError, match="line 5: 5 cells, but the header has 4"):
        read(csv(beside(ARCS, NODES)) + "\na,b,1,5,7")


@pytest.mark.parametrize(
    ("arcs", "nodes"),
    [
        ([["Total", None, 8, 17]], []),
        ([[None, "Total cost:", "=SUM(C2:C4)"]], []),
        ([["TOTAL", "-", 8]], []),
        ([], [["Grand Total", 0]]),
        ([], [["Total supply", 4], ["Total demand", 4]]),
        ([["Sum"]], [["Totals", "=SUM(B2:B4)"]]),
    ],
)
def test_closing_totals_are_skipped(sheet, arcs, nodes):
    arcs, nodes = [*ARCS, *arcs], [*NODES, *nodes]
    for rows in (beside(arcs, nodes), [*arcs, [], *nodes], [*nodes, [], ["Arcs"], *arcs]):
        with pytest.warns(InputWarning, match=r"(row|line) \d+: .* a row of totals, and skipped"):
            assert numbers(sheet(rows)) == EXPECTED


def test_one_row_of_totals_closes_both_tables(sheet):
    with pytest.warns(InputWarning, match="'Total' is taken for a row of totals"):
        assert (
            numbers(sheet([*beside(ARCS, NODES), ["Total", None, 8, 17, None, None, 0]]))
            == EXPECTED
        )


def test_a_merged_label_of_totals(read):
    content = workbook(arcs=[*ARCS, ["Total", None, 8]], nodes=NODES, merged=["A5:B5"])
    with pytest.warns(InputWarning, match="row 5: 'Total' is taken for a row of totals"):
        assert numbers(read(content)) == EXPECTED


@pytest.mark.parametrize("last", [["Total", "a", 3], ["a", "Total", 3]])
def test_a_real_node_named_total_stays(sheet, last):
    network = sheet(beside([*ARCS, [*last, 1]], [*NODES, ["Total", 6]]))
    assert (network.node_names[-1], network.supply[-1], network.cost[-1]) == ("Total", 6, 3)
