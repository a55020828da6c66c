"""`mwcc.compare` with options for each method, and the help that its rows report."""

import numpy as np
import pytest

import mwcc
from mwcc.cli.comparison_table import table
from mwcc.study import tasks
from mwcc.study.variants import variants
from tests.io.samples import EXAMPLES
from tests.problems import random_lp
from tests.solving.test_hard_numbers import disguised
from tests.variants import every_other

from .test_compare import CUBE, FLOW, columns
from .test_compare_long import study


def test_each_variant_is_a_row_with_its_own_label_and_key(tmp_path):
    lp, save = mwcc.read(EXAMPLES / "refinery.lp"), tmp_path / "saved"
    methods = [
        {"method": "mmcc"},
        {"method": "mmcc", "backend": "ipm"},
        {"method": "mmcc", "blend": True},
        {"method": "mmcc", "partial": True, "weights": "l2"},
        {"method": "mmcc", "zero_priced": range(10)},
        {"method": "mmcc", "zero_priced": every_other},
        {"method": "ps", "rule": "bland", "label": "Bland"},
    ]
    keywords = {"backends": "simplex", "reference": False, "save": save}
    rows, _ = study(lp, methods, **keywords)
    assert columns(rows, "method", "backend", "weights") == [
        ("mmcc", "simplex", "unit"),
        ("mmcc", "ipm", "unit"),
        ("mmcc:blend=true", "ipm", "unit"),
        ("mmcc:partial=true", "simplex", "l2"),
        ("mmcc:zero_priced=[0,1,2,3,4,5,6,7,8,9]", "simplex", "unit"),
        ("mmcc:zero_priced=every_other", "simplex", "unit"),
        ("Bland", None, "unit"),
    ]
    start = mwcc.solve(lp, "mmcc", backend="simplex", iteration_limit=0).x
    for row, method in zip(rows, methods, strict=True):
        given = {name: value for name, value in method.items() if name != "label"}
        result = mwcc.solve(lp, start=start, **given | {"backend": row["backend"]})
        assert row["status"] == "optimal" and row["iterations"] == result.iterations
        assert row["inner_iterations"] == result.statistics.get("inner_iterations")
    assert study(lp, methods, **keywords) == (rows, [])
    more = ["mmcc", {"method": "mmcc", "zero_priced": np.arange(10)}, {"method": "ps"}]
    assert study(lp, more, **keywords)[1] == ["ps"]


def test_variants_that_read_alike_are_told_apart():
    first, second = variants([{"method": "ips", "zero_priced": range(n)} for n in (50, 60)])
    assert (first.label, second.label) == ("ips:zero_priced=custom", "ips:zero_priced=custom (2)")
    assert first.identity != second.identity


def test_a_variant_skips_the_problems_that_do_not_take_its_options():
    methods = ["ct", {"method": "ct"}, {"method": "ct", "variant": "dynamic_trees"}]
    rows = mwcc.compare({"lp": CUBE, "network": FLOW}, methods, reference=False)
    assert columns(rows, "problem", "method", "objective") == [
        ("lp", "ct", 6),
        ("network", "ct", 7),
        ("network", "ct:variant=dynamic_trees", 7),
    ]


@pytest.mark.parametrize(
    ("method", "message"),
    [
        ({"blend": True}, "a dict of keywords"),
        ({"method": "mmcc", "blent": True}, "no option 'blent'; it has: blend"),
        ({"method": "mmcc", "time_limit": 1}, "no option 'time_limit'"),
        ({"method": "mmcc", "blend": "yes"}, "blend must be True or False"),
        ({"method": "mmcc", "blend": True, "backend": "simplex"}, "needs the backend 'ipm'"),
        ({"method": "mmcc", "partial": True, "zero_priced": [1]}, "does not go with zero_priced"),
        ({"method": "ips", "zero_priced": [3]}, r"on problem 1: zero_priced\[0\] is 3"),
        ({"method": "ps", "rule": "steepest"}, "'steepest' is not valid"),
        ({"method": "mmcc", "backend": "master"}, "'master' does not go with"),
        ({"method": "mmcc", "weights": "l3"}, "'l3' is not valid"),
        ({"method": "mmcc", "label": 1}, "must be some text"),
        ({"method": every_other, "blend": True}, "takes no options"),
    ],
)
def test_bad_options_are_refused_before_any_work(method, message, monkeypatch):
    monkeypatch.setattr(tasks.FindStart, "__init__", lambda *_: pytest.fail("work was begun"))
    with pytest.raises(mwcc.InputError, match=message):
        mwcc.compare(CUBE, ["mmcc", method])


def test_only_the_helped_rows_are_marked():
    hard = disguised(random_lp, 112)[2]
    rows = mwcc.compare({"cube": CUBE, "hard": hard}, ["lfa"], reference=False)
    assert rows[0]["help"] == "" and "handovers=1" in rows[1]["help"]
    _, cube, helped, _, note = table(rows).splitlines()
    assert "optimal " in cube and "optimal* " in helped
    assert note == f"* hard lfa simplex unit had help: {rows[1]['help']}"
