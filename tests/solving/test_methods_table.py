"""Holds the manual's table of methods to the code's."""

import re

import pytest

import mwcc
from mwcc.solving.methods import GAINS_PS, METHODS

from ..corpus import ROOT

COMMON_STATISTICS = {"degenerate_steps", "inner_iterations", "highs_seconds"}


def documented():
    """The table's rows, as dicts from heading to cell."""
    page = (ROOT / "docs" / "reference" / "methods.md").read_text(encoding="utf-8")
    table = page.split("## All methods\n\n")[1].split("\n\n")[0].splitlines()
    headings, _, *rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in table]
    return [dict(zip(headings, row, strict=True)) for row in rows]


def names(cell):
    return re.findall(r"`([^`]+)`", cell)


def label(method):
    return "-".join(
        [
            method.name,
            "LP" if method.solves is mwcc.LinearProgram else "Network",
            *method.backends[:1],
        ]
    )


def label_of_row(row):
    return "-".join([names(row["`method`"])[0], row["On"], *names(row["Backends"])[:1]])


def row_of(method):
    return next(row for row in documented() if label_of_row(row) == label(method))


def test_every_method_has_one_row():
    assert sorted(map(label_of_row, documented())) == sorted(map(label, METHODS))


@pytest.mark.parametrize("method", METHODS, ids=label)
def test_backends_options_and_code(method):
    row = row_of(method)
    weights = ["weights"] if method.weighted else []
    assert names(row["Backends"]) == list(method.backends)
    assert names(row["Options"]) == weights + method.options()
    (code,) = names(row["Code"])
    assert f"{method.module.replace('.', '/')}.py".startswith(code)
    assert (ROOT / "mwcc" / code).exists()


@pytest.mark.parametrize("method", METHODS, ids=label)
def test_statistics(method):
    file = "refinery.lp" if method.solves is mwcc.LinearProgram else "distribution.min"
    problem = mwcc.read(ROOT / "examples" / ("distribution.min" if method is GAINS_PS else file))
    backend = next(iter(method.backends), None)
    result = mwcc.solve(problem, method.name, backend=backend)
    assert set(result.statistics) - COMMON_STATISTICS == set(names(row_of(method)["Statistics"]))
