"""Transport tables: a matrix of costs, with supplies and demands on its edges."""

import itertools
import json
import random
import warnings

import pytest
from typer.testing import CliRunner

import mwcc
from mwcc import InputError, InputWarning
from mwcc.cli.app import app

from ..samples import EXAMPLES
from .test_layout import beside, csv, sheet  # noqa: F401
from .test_workbook import workbook

pytestmark = pytest.mark.filterwarnings("error")


def rows(text):
    """Rows are parted by slashes and cells by commas."""
    return [
        [int(cell) if cell.strip().isdigit() else cell.strip() or None for cell in row.split(",")]
        for row in text.split("/")
    ]


def turned(table):
    return [list(column) for column in itertools.zip_longest(*table)]


def lanes(network):
    names = network.node_names
    arcs = zip(network.tail, network.head, network.cost.tolist(), strict=True)
    costs = {(names[tail], names[head]): cost for tail, head, cost in arcs}
    return costs, dict(zip(names, network.supply.tolist(), strict=True))


COSTS = dict(zip(itertools.product("NS", "ABC"), [4, 10, 6, 7, 8, 9], strict=True))
EXPECTED = COSTS, {"N": 30, "S": 20, "A": -15, "B": -20, "C": -15}
PLAIN = ",A,B,C,Supply / N,4,10,6,30 / S,7,8,9,20 / Demand,15,20,15"
BARE = ",A,B,C / N,4,10,6 / S,7,8,9"
TRIAL = ",A,B,C,Supply / N,1,2,3,30 / S,3,2,1,20 / Demand,15,20,15"
SOLVER = (
    ",A,B,C,,Total out,,Capacity / N,1,2,3,,6,<=,30 / S,3,2,1,,6,<=,20 // Total in,4,4,4 /"
    ",>=,>=,>=,,,,Total cost / Required,15,20,15,,,,88"
)

TABLES = {
    "plain": PLAIN,
    "corner": "From \\ To" + PLAIN,
    "total in the corner": PLAIN + ",50",
    "edges first": ",Available,A,B,C / Needed,,15,20,15 / N,30,4,10,6 / S,20,7,8,9",
    "one edge first": ",A,B,C,Stock / Orders,15,20,15 / N,4,10,6,30 / S,7,8,9,20 // A note",
    "edges before names": ",Demand,15,20,15 / Supply,,A,B,C / 30,N,4,10,6 / 20,S,7,8,9",
    "gaps": "// ,,A,B,C,,Plant capacity (t) // ,N,4,10,6,,30 / ,S,7,8,9,,20 // ,Demand,15,20,15",
    "spanning headings": ",,To,,,Supply / ,,A,B,C / From,N,4,10,6,30 / ,S,7,8,9,20 /"
    "Demand,,15,20,15",
    "headings over names": ",,To / ,,A,B,C,Supply / From,N,4,10,6,30 / ,S,7,8,9,20 /"
    ",Demand,15,20,15",
    "totals": PLAIN + " / Total,,,,50 // Total supply,50 / Total demand,50",
    "sum of the supplies": ",A,B,C,Supply / N,4,10,6,30 / S,7,8,9,20 / Total,,,,50 /"
    "Demand,15,20,15",
    "solver": f"Unit cost{BARE} // Shipments{SOLVER}",
    "solver, no captions": f"{SOLVER} // {BARE}",
    "solver, another order": f"Cost,C,A,B / S,9,7,8 / N,6,4,10 // {SOLVER}",
    "solver, turned costs": f"Cost,N,S / A,4,7 / B,10,8 / C,6,9 // {SOLVER}",
    "shipments below": f"{PLAIN} // Shipments,A,B,C / N,1,2,3 / S,3,2,1",
    "solved shipments": f",A,B,C / N,15,0,15 / S,0,20,0 // {PLAIN}",
    "empty shipments": f"{BARE} // ,A,B,C,Supply / N,,,,30 / S,,,,20 / Demand,15,20,15",
    "edges on both": f"{PLAIN} // Shipments{TRIAL}",
}


@pytest.mark.parametrize("turn", [list, turned])
@pytest.mark.parametrize("name", TABLES)
def test_layouts(sheet, name, turn):  # noqa: F811
    assert lanes(sheet(turn(rows(TABLES[name])))) == EXPECTED


@pytest.mark.parametrize(
    "table",
    [
        rows(f"Shipping plan / Year,2024 // {PLAIN} // Prices are from May"),
        rows(f"Transport model // Shipping costs / {BARE} // Shipping plan / {TRIAL}"),
        beside(rows(f"Unit costs / {BARE}"), rows(f"Units shipped / {TRIAL}")),
        beside(rows(f"Units shipped / {TRIAL}"), rows(f"Cost per unit shipped / {PLAIN}")),
    ],
)
def test_captions(sheet, table):  # noqa: F811
    assert lanes(sheet(table)) == EXPECTED


REFUSED = {
    PLAIN.replace("6,30", "6,"): "has numbers, but no supply",
    PLAIN.replace("15,20", "15,"): "has numbers, but no demand",
    PLAIN.replace("9,20", "9,lots"): "'lots' is not a number",
    PLAIN.replace("10", "ten"): "'ten' is not a number",
    PLAIN.replace("15,20", "15,-20"): "-20 is negative",
    PLAIN.replace("S,", "N,"): "duplicate name 'N'",
    PLAIN.replace("B,", ","): "needs the name",
    PLAIN.replace("Demand", "Capacity"): "both mean supply",
    PLAIN + " / Max demand,16,21,16": "another such",
    PLAIN + " / Handling,1,2,3,6": "past the table's edge",
    "Profit" + PLAIN: "seems to hold profits",
    "Shipments" + TRIAL: "seems to hold shipments",
    SOLVER: "seems to hold shipments",
    f"{BARE} // {TRIAL}": "the costs may be in this matrix, or in that",
    f"Cost{BARE} // Fixed cost{TRIAL}": "the costs may be in",
    f"Shipping plan // {BARE} // {TRIAL}": "the costs may be in",
    f"Quantities in tons // {PLAIN} // {TRIAL}": "the costs may be in",
    f"Unit costs,P,Q,R / T,4,10,6 / U,7,8,9 // {TRIAL}": "which has other names or none",
    f"Unit costs / ,4,10,6 / ,7,8,9 // {TRIAL}": "which has other names or none",
    f"{PLAIN} // {TRIAL}": "the costs may be in",
    f"Cost{PLAIN} // Lane limits{BARE}": "seems to hold limits",
    ",A,B,C,Supply / N,4,10,6,30 // ,A,B,C / N,1,1,2 / Demand,15,20,15": "different matrices",
}


@pytest.mark.parametrize("turn", [list, turned])
@pytest.mark.parametrize("text", REFUSED)
def test_refusals_name_the_cause_and_the_cell(sheet, text, turn):  # noqa: F811
    with pytest.raises(
        InputError, match=rf"(cell [A-Z]\d+|line \d+, column \d+): .*{REFUSED[text]}"
    ):
        sheet(turn(rows(text)))


def test_the_place_is_that_in_the_file(read):
    table = rows("A title // " + PLAIN.replace("10", "ten"))
    with pytest.raises(InputError, match="line 4, column 3: cost"):
        read(csv(table))
    with pytest.raises(InputError, match="sheet 'Data', cell D3: cost"):
        read(workbook(Data=turned(table)))


def test_the_user_settles_what_is_ambiguous(sheet):  # noqa: F811
    table = rows(f"Kosten{BARE} // Mengen{TRIAL}".replace("Supply", "Angebot"))
    with pytest.warns(InputWarning, match="this matrix is not used"):
        assert lanes(sheet(table, columns={"cost": "Kosten", "supply": "Angebot"})) == EXPECTED


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("mark", ["—", "M", "x", "NA", "inf"])
def test_forbidden_lanes(read, mark, maximize):
    network = read(csv(rows(PLAIN.replace("10", mark))), maximize=maximize)
    assert lanes(network)[0] == {pair: cost for pair, cost in COSTS.items() if cost != 10}
    assert mwcc.solve(network).plan.tolist() == [[15, 0, 15], [0, 20, 0]]


def test_a_dash_in_text_may_be_an_accountants_zero(read):
    table = rows(PLAIN.replace("10", "-"))
    with pytest.warns(InputWarning, match="accounting format"):
        assert lanes(read(csv(table))) == lanes(read(workbook(Data=table)))


def test_an_empty_cell_forbids_unless_it_is_merged(read):
    table = rows(PLAIN.replace("10", ""))
    with pytest.warns(InputWarning, match="cell C2: cost: 1 empty cell"):
        assert ("N", "B") not in lanes(read(workbook(Data=table)))[0]
    assert lanes(read(workbook(Data=table, merged=["B2:C2"])))[0]["N", "B"] == 4


def test_numbers_as_names_on_both_sides(sheet):  # noqa: F811
    network = sheet(rows(",1,2,Supply / 1,1,2,5 / 2,3,4,6 / Demand,7,4"))
    assert network.node_names == ("1 (from)", "2 (from)", "1 (to)", "2 (to)")
    assert network.cost.tolist() == [1, 2, 3, 4]


def test_names_that_only_contain_a_label(sheet):  # noqa: F811
    table = rows(",Demand 1,Acme Supply,Supply / Total Oil,1,2,5 / Supply B,3,4,6 / Demand,7,4")
    assert sheet(table).node_names == ("Total Oil", "Supply B", "Demand 1", "Acme Supply")


def test_text_as_a_german_spreadsheet_saves_it(read):
    text = "Minimum cost\n;Köln;Ulm;Supply\nN;1,50 €;2 €;1.200\nDemand;700;500\n"
    network = read(text.encode("utf-16"), name="plan.csv")
    assert lanes(network)[0] == {("N", "Köln"): 1.5, ("N", "Ulm"): 2}
    assert network.supply.tolist() == [1200, -700, -500]


def test_an_unquoted_comma_is_noticed(read):
    with pytest.raises(InputError, match="line 2: 6 cells, but the header has 5"):
        read(csv(rows(PLAIN.replace("10", "10,5"))))
    with pytest.warns(InputWarning, match="neither the total supply"):
        read(csv(rows(PLAIN.replace("15,20", "1,500,20"))))


def test_several_sheets(read):
    assert lanes(read(workbook(Model=rows(SOLVER), Empty=[], Costs=rows(BARE)))) == EXPECTED
    assert lanes(read(workbook(Data=rows(PLAIN), Shipments=rows(TRIAL)))) == EXPECTED
    months = workbook(May=rows(TRIAL), June=rows(PLAIN))
    with pytest.raises(InputError, match=r"sheet 'May', cell B2: .* sheet 'June', cell B2"):
        read(months)
    with pytest.warns(InputWarning, match="not used"):
        assert lanes(read(months, columns={"cost": "June"})) == EXPECTED


def test_formulas(read):
    table = rows(PLAIN.replace("10", "=5*2"))
    with pytest.raises(InputError, match=r"cell C2: cost: .* never computed"):
        read(workbook(Data=table))
    computed = workbook(Data=table, xml={"<f>5*2</f><v/>": "<f>5*2</f><v>10</v>"})
    assert lanes(read(computed)) == EXPECTED


def test_a_row_that_stands_apart_from_an_open_table_warns(read):
    table = rows(",A,B,Supply / Demand,7,4 / N,1,2,5 // S,3,4,6")
    with pytest.warns(InputWarning, match="line 5, column 1: 'S' stands apart"):
        assert read(csv(table)).cost.tolist() == [1, 2, 3, 4]


def test_random_tables_are_read_as_written(read):
    warnings.filterwarnings("ignore", ".*stands apart")
    rng = random.Random(0)
    for _ in range(300):
        sources = rng.sample([*range(1, 5), "N", "S"], rng.randint(1, 4))
        sinks = rng.sample([*range(5, 9), "A", "B"], rng.randint(1, 4))
        cost = {(i, j): rng.randint(2, 9) for i in sources for j in sinks}
        amount = {name: rng.randint(40, 99) for name in sources + sinks}
        down = [*sources, "Demand"] if rng.random() < 0.5 else ["Demand", *sources]
        across = [*sinks, "Supply"] if rng.random() < 0.5 else ["Supply", *sinks]
        cells = cost | {(i, "Supply"): amount[i] for i in sources}
        cells |= {("Demand", j): amount[j] for j in sinks}
        table = [[None, *across], *([i, *(cells.get((i, j)) for j in across)] for i in down)]
        for _ in range(rng.randint(0, 3)):
            table.insert(rng.randint(0, len(table)), [])
            table = turned(table)
        assert lanes(read(csv(table))) == (
            {(str(i), str(j)): value for (i, j), value in cost.items()},
            {str(name): value if name in sources else -value for name, value in amount.items()},
        ), table


def test_spare_supply_from_the_command_line(tmp_path):
    path, saved = tmp_path / "spare.csv", tmp_path / "result.json"
    path.write_text((EXAMPLES / "transport.csv").read_text().replace(",30", ",40"))
    assert (
        "total supply 60 and total demand 50"
        in CliRunner().invoke(app, ["solve", str(path)]).stdout
    )
    run = CliRunner().invoke(app, ["solve", str(path), "--best-effort", "--output", str(saved)])
    assert "North->Alder" in run.stdout
    assert json.loads(saved.read_text())["objective"] == 4 * 15 + 6 * 15 + 8.5 * 20
