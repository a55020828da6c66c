"""Statements that run over several lines, and variables that are named like keywords."""

import random
import warnings

import pytest

from mwcc import InputError, InputWarning

from ..samples import contents

pytestmark = pytest.mark.filterwarnings("error")

NAMES = "st ST s.t. st. bound Bounds gen General int integers bin Binary semi sos end End min free"
STATEMENTS = [
    "Maximize",
    "obj: 3 {v} + 2 x + y + 7",
    "Subject To",
    "{v} - x <= 2",
    "c1: {v} + x <= 10",
    "{v} >= - 5",
    "c2: 1 <= 2 {v} + y <= 40",
    "c3: 1 <= {v} - 3 y <= 50",
    "c4: 9 >= 2 {v}",
    "c5: 90 >= 2 {v}",
    "Bounds",
    "{v} <= 30",
    "- 4 <= {v}",
    "y free",
    "Generals",
    "x {v} y",
    "End",
]
KEYWORDS = ("Maximize", "Subject To", "Bounds", "Generals", "End")


def written(name, blank, indent=" "):
    """The model, with a call of `blank` for each space inside a statement."""
    lines = []
    for statement in STATEMENTS:
        if statement in KEYWORDS:
            lines.append(statement)
        else:
            first, *others = statement.format(v=name).split()
            lines.append(indent + first + "".join(blank() + word for word in others))
    return "\n".join(lines)


def numbers_and_doubts(read, text):
    with warnings.catch_warnings(record=True, action="always") as doubts:
        return contents(read(text, "model.lp", relax=True))[:-1], doubts


@pytest.mark.parametrize("name", ["v", *NAMES.split()])
def test_neither_names_nor_line_ends_change_an_indented_model(read, name):
    expected = contents(read(written("v", lambda: " "), relax=True))[:-1]
    assert numbers_and_doubts(read, written(name, lambda: " ")) == (expected, [])
    generator = random.Random(name)
    for _ in range(60):
        text = written(name, lambda: generator.choice([" ", "\n ", " \\ note\n\n  "]))
        assert numbers_and_doubts(read, text)[0] == expected, text


@pytest.mark.parametrize("name", NAMES.split())
def test_without_indentation_no_other_reading_is_silent(read, name):
    expected = contents(read(written("v", lambda: " "), relax=True))[:-1]
    generator = random.Random(name)
    for _ in range(60):
        text = written(name, lambda: generator.choice(" \n"), indent="")
        try:
            numbers, doubts = numbers_and_doubts(read, text)
        except InputError:
            continue
        assert numbers == expected or doubts, text


def rows(read, text):
    lp = read(f"Maximize\n x + y\nSubject To\n{text}\nEnd")
    return list(zip(lp.row_lower, lp.A.toarray().tolist(), lp.row_upper, strict=True))


@pytest.mark.parametrize("text", ["c: 1 <= 2\n x + y <= 4", "1 <= 2 x\n + y <= 4"])
def test_a_ranged_row_that_could_be_two_rows_is_pointed_out(read, text):
    with pytest.warns(InputWarning, match="line 5: .* the rest of a ranged row"):
        assert rows(read, text) == [(1, [2, 1], 4)]


@pytest.mark.parametrize("second", ["x + y <= 4", "- x + y <= 4", "x = 4"])
def test_a_row_of_constants_ends_where_no_range_can_follow(read, second):
    assert rows(read, f"0 >= 0\n{second}") == rows(read, f"0 >= 0\nnext: {second}")


@pytest.mark.parametrize("text", ["x + y >= 1\n <= 4", "a: 1 <=\n b: x <= 4", "1 <\n= x"])
def test_half_a_row_is_refused(read, text):
    with pytest.raises(InputError, match="line 5: expected a number or a variable"):
        rows(read, text)


@pytest.mark.parametrize("objective", ["", "obj:", "obj: x + 2"])
@pytest.mark.parametrize("indent", ["", "  "])
def test_short_keywords_before_a_sign(read, objective, indent):
    lp = read(f"min\n{objective}\n{indent}st\n -x <= 1\n{indent}bounds\n -3 <= x\nbin\ngen\nend")
    assert (lp.column_names, lp.A.data.tolist(), lp.lower.tolist()) == (("x",), [-1], [-3])


def test_a_keyword_that_may_be_a_variable_is_pointed_out(read):
    with pytest.warns(InputWarning, match="line 7: 'bin' is read as a section's keyword"):
        lp = read("min\nbin + x\nst\nbin + x >= 1\ngen\nx\nbin\nx\nend", relax=True)
    assert lp.upper[1] == 1


def test_a_faulty_bound_is_no_row(read):
    with pytest.raises(InputError, match="line 6: expected a number"):
        rows(read, "x <= 1\nBounds\n -x <= 3")
