"""A column of gains makes a table of arcs an LP."""

import pytest

import mwcc


def read(tmp_path, heading, cells, separator=","):
    rows = [["from", "to", "cost", heading], ["a", "b", "1", cells[0]], ["b", "c", "2", cells[1]]]
    arcs, nodes = tmp_path / "arcs.csv", tmp_path / "nodes.csv"
    arcs.write_text("".join(separator.join(row) + "\n" for row in rows))
    nodes.write_text("node,supply\na,100\nb,0\nc,-80\n")
    return mwcc.read(arcs, nodes=nodes)


@pytest.mark.parametrize(
    "table",
    [
        ("gain", ["0.8", ""]),
        ("Yield", ["80%", "1"]),
        ("Efficiency (%)", ["80 %", "100%"]),
        ("gain", ["80,0%", "1"], ";"),
    ],
)
def test_gains(tmp_path, table):
    lp = read(tmp_path, *table)
    assert lp.A.toarray().tolist() == [[1, 0], [-0.8, 1], [0, -1]]
    assert list(lp.row_names) == ["a", "b", "c"] and mwcc.solve(lp).objective == pytest.approx(260)


@pytest.mark.parametrize(
    ("heading", "cell", "cause"),
    [
        ("gain", "0", "0 is not positive"),
        ("gain", "-5%", "-5 is not positive"),
        ("gain", "%", "not a number"),
        ("gain", "inf", "must be a finite number"),
        ("efficiency (%)", "97", "a factor or a percentage"),
    ],
)
def test_a_bad_gain_is_refused_with_its_place(tmp_path, heading, cell, cause):
    with pytest.raises(mwcc.InputError, match=f"line 3.*{cause}"):
        read(tmp_path, heading, ["90%", cell])
