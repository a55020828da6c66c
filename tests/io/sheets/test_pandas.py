"""Tables as pandas writes them: with an index, and with node numbers turned into floats."""

from math import inf

import pytest

import mwcc

pytestmark = pytest.mark.filterwarnings("error")

ARCS = "from,to,cost,capacity\n1,2,1,3.0\n2,3,5,\n"
NODES = "node,supply\n1,4\n2,0\n3,-4\n"


@pytest.fixture
def tables(read, tmp_path):
    def tables(arcs, nodes):
        (tmp_path / "nodes.csv").write_text(nodes)
        return read(arcs, nodes=tmp_path / "nodes.csv")

    return tables


def assert_expected(network):
    fields = network.tail, network.head, network.cost, network.capacity, network.supply
    assert [each.tolist() for each in fields] == [[0, 1], [1, 2], [1, 5], [3, inf], [4, 0, -4]]


def indexed(table, heading=""):
    labels = [heading, *range(table.count("\n") - 1)]
    return "".join(f"{a},{b}\n" for a, b in zip(labels, table.splitlines(), strict=True))


@pytest.mark.parametrize("heading", ["", '""', "Unnamed: 0", "index"])
def test_row_numbers_are_skipped(tables, heading):
    assert_expected(tables(indexed(ARCS, heading), indexed(indexed(NODES, heading))))


@pytest.mark.parametrize(
    ("arcs", "nodes"),
    [
        (ARCS, NODES.replace("node", "")),
        (ARCS, indexed(NODES.replace("node", "Unnamed: 0"))),
        (ARCS, indexed(NODES.replace("node", "index"))),
        (ARCS.replace("from,to", ","), NODES),
        (indexed(ARCS.replace("from,to", "level_0,level_1")), NODES),
    ],
)
def test_an_index_without_a_heading_names_the_nodes(tables, arcs, nodes):
    with pytest.warns(mwcc.InputWarning, match="line 1: no heading names the"):
        assert_expected(tables(arcs, nodes))


def test_row_numbers_never_stand_in_for_one_end_of_an_arc(tables):
    with pytest.raises(mwcc.InputError, match="no tail column"):
        tables(indexed(ARCS.replace("from", "form")), NODES)


@pytest.mark.parametrize("two", ["2.0", "2.00", '"2,0"', "2.000000000000000000e+00"])
def test_node_numbers_match_by_value(tables, read, two):
    arcs = ARCS.replace("1,2,", f"1,{two},")
    with pytest.warns(mwcc.InputWarning, match="line 2: column 'to': .* matched by number"):
        assert_expected(tables(arcs, NODES))
    with pytest.warns(mwcc.InputWarning, match="matched by number"):
        assert_expected(tables(ARCS, NODES.replace("\n2,", f"\n{two},")))
    with pytest.warns(mwcc.InputWarning, match="matched by number|every supply is 0"):
        assert read(arcs).node_names == ("1", "2", "3")


@pytest.mark.parametrize("code", ["02", "2.000", "2.5"])
def test_codes_are_not_taken_for_numbers(tables, code):
    with pytest.raises(mwcc.InputError, match=f"unknown node '{code}'"):
        tables(ARCS.replace("1,2,", f"1,{code},"), NODES)


def test_two_spellings_that_are_both_listed_are_two_nodes(tables):
    assert_expected(tables(ARCS.replace("2,3,", "2,2.0,"), NODES.replace("3,", "2.0,")))


def test_bounds_may_cross_by_rounding(tables):
    arcs = "from,to,cost,lower,capacity\n1,2,1,0.30000000000000004,0.3\n2,3,1,0,1\n"
    assert tables(arcs, NODES).capacity[0] == 0.3
