"""`mwcc.compare`: which runs it makes, and what their rows say."""

import json
import threading

import numpy as np
import pytest

import mwcc
from mwcc.study import isolation, tasks
from mwcc.study.rows import COLUMNS
from tests.io.samples import EXAMPLES
from tests.problems import paper_lp

CUBE = mwcc.LinearProgram([1, 2, 3], None, [], [], upper=1, maximize=True)
FLOW = mwcc.Network([0, 0, 1], [1, 2, 2], [1, 3, 1], capacity=2, supply=[3, 0, -3])


def columns(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]


def test_every_default_method_and_highs_give_each_status(tmp_path):
    problems = {
        "optimal": EXAMPLES / "refinery.lp",
        "infeasible": mwcc.LinearProgram([1], [[1]], 2, 3, upper=1),
        "unbounded": mwcc.LinearProgram([-1, 0], [[1, -1]], 0, 1),
        "error": tmp_path / "absent.mps",
    }
    seen = []
    rows = mwcc.compare(problems, directions=True, progress=lambda *told: seen.append(told[1:]))
    assert [row["method"] for row in rows] == ["mmcc", "ps", "ips", "lfa", "highs"] * 3 + [None]
    assert all(row["status"] == row["problem"] and tuple(row) == COLUMNS for row in rows)
    assert [row["objective"] for row in rows[:5]] == pytest.approx([437.188473034] * 5)
    assert json.loads(json.dumps(rows, allow_nan=False)) == rows
    assert "absent.mps" in rows[-1]["message"]
    assert seen == [(finished, 16) for finished in range(2, 17)]
    for row in rows[:4]:
        kinds = ("degenerate", "edge", "face", "interior")
        assert sum(row[f"{kind}_steps"] or 0 for kind in kinds) == row["iterations"]
    assert not isolation._workers


def test_pairings_collapse_and_runs_share_their_start():
    feed = mwcc.read(EXAMPLES / "feed.mps")
    rows = mwcc.compare(
        [feed, FLOW],
        ["mmcc", "ps", "lfa"],
        backends=["karp", "simplex"],
        iteration_limit=0,
        reference=False,
    )
    on_lp = [("mmcc", "simplex"), ("ps", None), ("lfa", "simplex")]
    assert columns(rows, "method", "backend") == [*on_lp, ("mmcc", "karp"), *on_lp]
    start = mwcc.solve(feed, "mmcc", iteration_limit=0)
    assert [row["objective"] for row in rows[:3]] == pytest.approx([start.objective] * 3)
    assert columns(rows[:3], "problem", "status") == [("problem 1", "limit")] * 3


def test_own_rules_and_weights():
    def diagonal(residual):
        print("what a rule prints does no harm")
        return None if residual.x.any() else [1, 1, 1]

    weights = {"unit": "unit", "mine": [1, 2, 9]}
    rows = mwcc.compare(CUBE, ["ps", diagonal], weights=weights, directions=True, reference=False)
    assert columns(rows, "method", "weights", "objective", "edge_steps", "interior_steps") == [
        ("ps", "unit", 6, 3, 0),
        ("ps", "mine", 6, 3, 0),
        ("diagonal", "unit", 6, 0, 1),
        ("diagonal", "mine", 6, 0, 1),
    ]


def test_a_run_that_loads_code_is_timed_again(tmp_path, monkeypatch):
    (tmp_path / "slow_to_import.py").write_text("import time; time.sleep(0.5)")
    monkeypatch.syspath_prepend(tmp_path)

    def importing(_):
        import slow_to_import  # noqa: F401

    rows = mwcc.compare(FLOW, ["mmcc", importing], reference=False)
    assert [(row["status"], row["seconds"] < 0.4) for row in rows] == [("optimal", True)] * 2


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"problems": []}, "problems is empty"),
        ({"problems": [np.eye(2)]}, "not ndarray"),
        ({"methods": ["mmcc", "mcc"]}, "'mcc' is not valid"),
        ({"methods": [lambda _, lock=threading.Lock(): None]}, "cannot be sent"),  # noqa: B008
        ({"problems": paper_lp(), "backends": "karp"}, "'karp' goes with none"),
        ({"methods": "ps", "backends": "ipm"}, "'ipm' goes with none of ps"),
        ({"weights": ["l3"]}, "'l3' is not valid"),
        ({"time_limit": -1}, "time_limit"),
        ({"jobs": 0}, "jobs"),
        ({"jobs": 2, "executor": "somewhere"}, "not both"),
        ({"executor": 2}, "Executor"),
        ({"read_options": {"relaxed": True}}, "'relaxed' is not valid"),
    ],
)
def test_mistakes_are_refused_before_any_work(keywords, message, monkeypatch):
    monkeypatch.setattr(tasks.FindStart, "__init__", lambda *_: pytest.fail("work was begun"))
    with pytest.raises(mwcc.InputError, match=message):
        mwcc.compare(**{"problems": CUBE} | keywords)
