"""Tables under the user's own headings."""

import re
import shlex

import pytest

from mwcc import InputError, InputWarning
from mwcc.cli.flags import parse_columns

pytestmark = pytest.mark.filterwarnings("error", "ignore:.*every supply is 0")


def test_every_role_takes_any_heading(read, tmp_path):
    nodes = tmp_path / "nodes"
    nodes.write_text("Ort;Menge\na;4\nb;-4\n")
    headings = ["von", "nach", "€", "MAX  load", "weight", "Ort", "menge"]
    roles = ["from", "to", "cost", "capacity", "lower", "node", "supply"]
    columns = dict(zip(roles, headings, strict=True))
    text = "Max flows\nnach;von;Max load (t);weight;€\nb;a;9;1;2,5\n"
    network = read(text, nodes=nodes, columns=columns)
    arc = network.tail, network.head, network.cost, network.capacity, network.lower
    assert [each[0] for each in arc] == [0, 1, 2.5, 9, 1]
    assert network.supply.tolist() == [4, -4]


def test_a_chosen_heading_loses_its_usual_role_and_settles_a_tie(read):
    text = "from,to,weight,Price (2024),Price (2025)\na,b,7,1,2\n"
    with pytest.warns(InputWarning, match=r"'Price \(2025\)' is not used"):
        network = read(text, columns={"capacity": "weight", "cost": "price (2024)"})
    assert (network.cost[0], network.capacity[0]) == (1, 7)


@pytest.mark.parametrize("heading", ["max capacity", "it's $5", "a=b"])
def test_the_flag_offered_for_an_unused_column_works(read, heading):
    text = f"from,to,cost,lower,note,{heading}\na,b,1,0,ok,40\n"
    with pytest.warns(InputWarning) as caught:
        read(text)
    (offer,) = re.findall(
        "--column (.*) or --column gain", "\n".join(str(each.message) for each in caught)
    )
    with pytest.warns(InputWarning, match="'note' is not used$"):
        assert read(text, columns=parse_columns(shlex.split(offer))).capacity[0] == 40


@pytest.mark.parametrize(
    ("text", "columns", "cause"),
    [
        ("from,to,note,tariff\na,b,x,1", None, '--column cost="tariff"'),
        ("Plan,,,,\n,,von,nach,cost\n,,a,b,1", None, 'line 2: .*--column from="von"'),
        ("from,to,cost\na,b,1", {"capacity": "load"}, "'load', for capacity.*'from', 'to', 'cost'"),
        (
            "from,to,cost\na,b,1",
            {"cap": "cost"},
            "'cap' .* from, to, cost, capacity, lower, gain, node",
        ),
        ("from,to,cost\na,b,1", {"cost": 3}, "heading for 'cost' must be some text"),
        ("from,to,cost\na,b,1", ["cost"], "columns must map"),
        ("from,to,cost\na,b,1", {"supply": "stock"}, "'stock'.*--nodes"),
        ("p min 2 0", {"cost": "price"}, "--column.* this is dimacs"),
    ],
)
def test_refusals(read, text, columns, cause):
    with pytest.raises(InputError, match=cause):
        read(text, "arcs.csv", columns=columns)


@pytest.mark.parametrize(
    ("pairs", "cause"), [(["cost"], "ROLE=HEADING.*'cost'"), (["to=a", "to=b"], "to twice")]
)
def test_bad_flags(pairs, cause):
    with pytest.raises(InputError, match=cause):
        parse_columns(pairs)
