from math import inf

import pytest

import mwcc
from mwcc import InputError, InputWarning

from ..samples import EXAMPLES, contents, read_by_highs

pytestmark = pytest.mark.filterwarnings("error")


def model(rows, objective="x + y"):
    return f"Minimize\n {objective}\nSubject To\n {rows}\nEnd\n"


def test_example_agrees_with_highs():
    path = EXAMPLES / "refinery.lp"
    assert contents(mwcc.read(path)) == contents(read_by_highs(path))


@pytest.mark.parametrize(
    ("row", "coefficients", "sides"),
    [
        ("x + 2 + y <= 5", [1, 1], (-inf, 3)),
        ("r: 2x - - 3.5e1y => -1", [2, 35], (-1, inf)),
        ("r: 2\n x +\n y\n = 4", [2, 1], (4, 4)),
        ("x + y + x < 1", [2, 1], (-inf, 1)),
        ("r: -1 <= x - y + 1 <= 4", [1, -1], (-2, 3)),
        ("r: \u2013x \u2013 2 y ≥\u20134", [-1, -2], (-4, inf)),
        ("3 >= y", [0, 1], (-inf, 3)),
        ("-inf <= x <= 1e30 \\ free", [1, 0], (-inf, inf)),
        ("1e-11 x + 1e25 y >= 0", [1e-11, 1e25], (0, inf)),
    ],
)
def test_rows(read, row, coefficients, sides):
    lp = read(model(row))
    assert lp.A.toarray().tolist() == [coefficients]
    assert (lp.row_lower[0], lp.row_upper[0]) == sides


def test_objective_and_names(read):
    lp = read("MAX gain: 3 + inflow - 2 é[1,2] + 4\nst\n c2: bin >= 1\n bin + inflow <= 2\nend")
    assert (lp.maximize, lp.offset, lp.c.tolist()) == (True, 7, [1, -2, 0])
    assert (lp.column_names, lp.row_names) == (("inflow", "é[1,2]", "bin"), ("c2", "c2_"))


@pytest.mark.parametrize(
    ("section", "expected"),
    [
        ("Bounds\n x FREE", (-inf, inf)),
        ("Bounds\n -Infinity <= x <= -2", (-inf, -2)),
        ("Bounds\n 5 >= x >= 1", (1, 5)),
        ("Bounds\n x = 2", (2, 2)),
        ("Binaries\n x", (0, 1)),
        ("Generals\n x", (0, inf)),
    ],
)
def test_bounds(read, section, expected):
    lp = read(model(f"x >= 0\n{section}"), relax=True)
    assert (lp.lower[0], lp.upper[0]) == expected


def test_a_sign_inside_an_index_belongs_to_the_name(read):
    lp = read(model("r[a-b]: x[a-b]-x(-1) >= 0", "x[a-b]+x(-1)"))
    assert (lp.column_names, lp.row_names) == (("x[a-b]", "x(-1)"), ("r[a-b]",))
    assert lp.A.toarray().tolist() == [[1, -1]]


@pytest.mark.parametrize("objective", ["2(x + y)", "2(x+y)", "x + y;", "x/2", "3×x", "x²"])
def test_arithmetic_that_reads_as_a_name_is_pointed_out(read, objective):
    with pytest.warns(InputWarning, match="read as one variable's name"):
        read(model("x + y >= 1", objective))


def test_a_colon_after_a_keyword(read):
    lp = read("Maximize:\n st:\n x\nSubject To:\n st:\n x <= 4\nEnd")
    assert (lp.maximize, lp.row_names, lp.column_names) == (True, ("st",), ("x",))
    with pytest.warns(InputWarning, match="line 5: 'Bounds:' labels a row"):
        assert read(model("y >= 0\nBounds:\n x >= -5")).shape == (2, 2)


def test_doubtful_bounds_come_with_a_warning(read):
    with pytest.warns(InputWarning, match="line 6: 'x': a negative upper bound"):
        assert read(model("y >= 0\nBounds\n x <= -1")).lower[0] == -inf
    with pytest.warns(InputWarning, match="line 6: undefined column 'z'"):
        assert read(model("y >= 0\nBounds\n z <= 1")).shape == (1, 3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (model("x <= 3 y"), "line 4: expected the row to end"),
        (model("x <= y"), "line 4: expected a number"),
        (model("x y <= 1"), "line 4: expected"),
        (model("2,5 x <= 1"), "line 4: '2,5' is not a number"),
        (model("nan x <= 1"), "line 4: NaN"),
        (model("1e-13 x <= 1"), "line 4: the tiny coefficient"),
        (model("1 <= x >= 0"), "line 4: a double inequality"),
        (model("r: x <= 1\n r: y <= 1"), "line 5: duplicate row"),
        (model("x <= 1", "x + [ x^2 ] / 2"), "line 2: .*quadratic"),
        (model("x = 1 -> y <= 1"), "line 4: .*indicator"),
        (model("x <= 1\nSemi-Continuous\n x"), "line 6: .*semi-continuous"),
        (model("x <= 1\nSOS\n s: S1:: x:1 y:2"), "line 6: .*special ordered"),
        (model("x <= 1\nGeneral\n x"), "line 6: 'x' is an integer"),
        (model("x <= 1").removesuffix("End\n"), "line 4: .*truncated"),
        ("no model here\n", "line 1: not a model"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=f"bad.lp, {message}"):
        read(text, "bad.lp")
