from math import inf

import pytest

import mwcc
from mwcc import InputError, InputWarning

pytestmark = pytest.mark.filterwarnings("error")


def mps(*, head="", rows="", columns="", rhs="", tail=""):
    return (
        f"NAME t\n{head}ROWS\n N cost\n L cap\n{rows}COLUMNS\n x cost 1 cap 2\n{columns}"
        f"RHS\n rhs cap 4\n{rhs}{tail}ENDATA\n"
    )


def test_fixed_layout_with_blanks_in_names_continuations_and_comments(read):
    lp = read(
        "NAME\nROWS\n N  COST      $ dollars\n G  MY ROW\nCOLUMNS\n"
        "    MY X      COST               1.5   $ a comment\n"
        "              MY ROW           2.0D1\n"
        "RHS\n              MY ROW              3.\n"
        "BOUNDS\n UP           MY X                9.\nENDATA\n"
    )
    assert (lp.row_names, lp.column_names) == (("MY ROW",), ("MY X",))
    assert (lp.c[0], lp.A[0, 0], lp.row_lower[0], lp.upper[0]) == (1.5, 20, 3, 9)


def test_names_may_look_like_keywords_or_comments(read):
    lp = read(mps(rows=" E $r$\n", columns=" RHS $r$ 3 $ note\n $x$ cap 1\n *y cap 1\n"))
    assert lp.column_names == ("x", "RHS", "$x$", "*y")
    assert lp.A[1, 1] == 3


@pytest.mark.parametrize(
    ("kind", "width", "expected"),
    [("L", 2, (3, 5)), ("L", -2, (3, 5)), ("G", -2, (5, 7)), ("E", 2, (5, 7)), ("E", -2, (3, 5))],
)
def test_ranges(read, kind, width, expected):
    lp = read(mps(rows=f" {kind} r\n", rhs=" rhs r 5\n", tail=f"RANGES\n rng r {width}\n"))
    assert (lp.row_lower[1], lp.row_upper[1]) == expected


@pytest.mark.parametrize(
    "head", ["OBJSENSE\n MAX", "OBJSENSE MAXIMIZE", "objsense\nmax", "OBJSENS\n  Maximise"]
)
def test_every_spelling_of_the_sense(read, head):
    assert read(mps(head=head + "\n")).maximize
    assert not read(mps(head=head.upper().replace("MAX", "MIN") + "\n")).maximize


def test_objective_constant_and_tiny_coefficient(read):
    lp = read(mps(columns=" y cap 1e-30\n", rhs=" rhs cost 7\n"))
    assert (lp.offset, lp.A[0, 1]) == (-7, 1e-30)


def test_objname_picks_the_objective(read):
    assert read(mps(head="OBJNAME other\n", rows=" N other\n", columns=" x other 8\n")).c[0] == 8


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("FR b x", (-inf, inf)),
        ("FR x", (-inf, inf)),
        ("MI b x 0\n UP b x -1", (-inf, -1)),
        ("UP b x -1\n LO b x -2", (-2, -1)),
        ("LO b x 0.30000000000000004\n UP b x 0.3", (0.1 + 0.2, 0.3)),
        ("FX x 3", (3, 3)),
        ("LO b x -1e30\n PL b x", (-inf, inf)),
        ("BV b x", (0, 1)),
    ],
)
def test_bounds(read, lines, expected):
    lp = read(mps(tail=f"BOUNDS\n {lines}\n"), relax=True)
    assert (lp.lower[0], lp.upper[0]) == expected


@pytest.mark.parametrize("rows", ["LAZYCONS\n G r", "LAZYCONS\n G r 2", "USERCUTS\n G r"])
def test_lazy_constraints_and_user_cuts_are_rows(read, rows):
    lp = read(mps(rows=rows + "\n", columns=" x r 3\n", rhs=" rhs r 5\n"))
    assert (lp.A[1, 0], lp.row_lower[1], lp.row_upper[1]) == (3, 5, inf)


def test_rows_of_one_name_are_read_where_their_entries_leave_no_doubt(read):
    with pytest.warns(InputWarning, match="line 5: row 'cap': .* 'cap_2'"):
        lp = read(mps(rows=" G cap\n", columns=" x cap 2\n y cost 1\n", rhs=" rhs cap 1\n"))
    assert (lp.row_names, lp.A.toarray().tolist()) == (("cap", "cap_2"), [[2, 0], [2, 0]])
    assert (lp.row_lower.tolist(), lp.row_upper.tolist()) == ([-inf, 1], [4, inf])


@pytest.mark.parametrize(
    ("line", "expected"), [("UP b z 4", (0, 4)), ("UP z 4", (0, 4)), ("FR b z", (-inf, inf))]
)
def test_a_column_may_appear_only_under_bounds(read, line, expected):
    with pytest.warns(InputWarning, match="line 10: undefined column 'z'"):
        lp = read(mps(tail=f"BOUNDS\n {line}\n"))
    assert (lp.column_names, lp.c[1], lp.A.nnz) == (("x", "z"), 0, 1)
    assert (lp.lower[1], lp.upper[1]) == expected


def test_bounds_that_cross_by_rounding_are_written_without_widening(tmp_path):
    lp = mwcc.LinearProgram([1], [[1]], 0.1 + 0.2, 0.3, 0, -1e-17)
    with pytest.warns(InputWarning, match="made an equality"):
        mwcc.write(lp, tmp_path / "model.mps")
    lp = mwcc.read(tmp_path / "model.mps")
    assert (lp.row_lower[0], lp.row_upper[0], lp.lower[0], lp.upper[0]) == (0.3, 0.3, 0, -1e-17)


INTEGER = mps(columns=" m 'MARKER' 'INTORG'\n y cap 1\n m 'MARKER' 'INTEND'\n")


@pytest.mark.parametrize(
    ("text", "warning", "holds"),
    [
        (mps(tail="BOUNDS\n UP b x -1\n"), "negative upper", lambda lp: lp.lower[0] == -inf),
        (mps(rows=" N more\n"), "first N row", lambda lp: lp.shape == (1, 1)),
        (mps(rhs=" other cap 9\n"), "first set", lambda lp: lp.row_upper[0] == 4),
        (INTEGER, "integer with no bounds", lambda lp: lp.upper.tolist() == [inf, 1]),
        ("*SENSE:Maximize\n" + mps(), "maximising", lambda lp: lp.maximize),
        (mps() + "more\n", "after ENDATA", lambda lp: lp.shape == (1, 1)),
    ],
)
def test_conventions_come_with_a_warning(read, text, warning, holds):
    with pytest.warns(InputWarning, match=warning):
        assert holds(read(text, relax=True))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (mps(columns=" y nope 1\n"), "line 7: undefined row 'nope'"),
        (mps(rhs=" rhs nope 1\n"), "line 9: undefined row"),
        (mps(tail="BOUNDS\n UP b x 1\n UP b 1\n"), "line 11: undefined column 'b'"),
        (mps(columns=" y cap 1\n x cap 3\n"), "line 8: duplicate entry for column 'x'"),
        (mps(rhs=" rhs cap 5\n"), "line 9: duplicate entry"),
        (mps(tail="BOUNDS\n UP b x 1\n UP b x 2\n"), "line 11: duplicate entry"),
        (mps(tail="BOUNDS\n UP b x 1\n LO b x 2\n"), "line 11: .* no value lies between"),
        (mps(rows=" G cap\n"), "line 7: duplicate row 'cap': nothing tells"),
        (mps(rows=" G cap\n", columns=" x cap 3\n", rhs=" rhs cap 1\n"), "line 7: duplicate row"),
        (mps(rows=" G cap\n", columns=" x cap 2\n"), "line 10: duplicate row"),
        (mps(columns=" y cap 2,5\n"), "line 7: '2,5' is not a number"),
        (mps(columns=" y cap 1_0\n"), "line 7: '1_0' is not a number"),
        (mps(columns=" y cap NaN\n"), "line 7: NaN"),
        (mps(columns=" y cap 1e999\n"), "line 7: .* finite"),
        (mps(columns=" cap 1\n"), "line 7: expected a column"),
        (mps(head="OBJSENSE up\n"), "line 2: expected one MIN or MAX"),
        (mps(tail="QUADOBJ\n x x 1\n"), "line 9: .*quadratic"),
        (mps() + "NAME q\nQMATRIX\n x x 1\nENDATA\n", "line 11: .*quadratic"),
        (mps(tail="BOUNDS\n SC b x 1\n"), "line 10: .*semi-continuous"),
        (INTEGER, "line 8: 'y' is an integer variable"),
        (mps().removesuffix("ENDATA\n"), "line 8: .*truncated"),
        ("Dear reader,\n", "line 1: not a model"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=f"bad.mps, {message}"):
        read(text, "bad.mps")
