"""A study from given points, and with repeated timings."""

import numpy as np
import pytest

import mwcc
from mwcc import families
from mwcc.cli.comparison_table import table
from mwcc.study.rows import median_row

from .test_compare_long import SQUARE, study

CUBE = families.klee_minty(4)
NETWORK = mwcc.Network([0, 1, 0], [1, 2, 2], [1, 1, 5], 4, supply=[3, 0, -3])


def test_every_method_begins_at_the_given_point():
    problems = [SQUARE, SQUARE, SQUARE, NETWORK]
    start = [[0.5, 0.25], mwcc.solve(SQUARE), [7, 7], [1, 1, 2]]
    rows = mwcc.compare(problems, start=start, iteration_limit=0, reference=False)
    inside, optimum, repaired, flow = np.reshape([row["objective"] for row in rows], (4, 4))
    assert (set(inside), set(optimum), set(flow)) == ({1}, {5}, {12})
    assert len(set(repaired)) == 1 and 0 <= round(repaired[0], 9) <= 5


def test_dantzigs_rule_visits_the_whole_cube_from_the_origin():
    rows = mwcc.compare([CUBE, CUBE], "ps", start=[[0] * 4, [0, 0, 0, 625]], directions=True)
    assert [(row["iterations"], row["edge_steps"]) for row in rows[::2]] == [(15, 15), (0, 0)]


def test_a_saved_study_never_mixes_starts_or_repeats(tmp_path):
    def ran(**keywords):
        return study(SQUARE, save=tmp_path / "study.jsonl", **keywords)[1]

    assert ran() == ["mmcc", "highs"]
    assert ran(start=[None], repeats=1) == []
    assert ran(start=[[1, 0]]) == ["mmcc"]  # HiGHS has its own start
    assert ran(start=np.array([[1.0, -0.0]])) == []
    assert ran(start=[[0, 1]]) == ["mmcc"]
    assert ran(repeats=2) == ["mmcc", "highs"]
    assert ran(repeats=2) == []


def test_repeats_solve_that_often_and_give_one_row(tmp_path):
    def rule(_):
        with open(tmp_path / "calls", "a") as file:
            file.write("x")

    optimum = [mwcc.solve(SQUARE)]
    mine, highs = mwcc.compare(SQUARE, rule, start=optimum, repeats=5)
    assert len((tmp_path / "calls").read_text()) in (5, 6)  # once more if it had to load code
    assert mine["objective"] == 5 and mine["seconds_spread"] > 0 and highs["seconds_spread"] > 0
    assert "spread" in table([mine]).split()


def test_the_row_of_repeats_has_the_median_and_the_range():
    runs = [{"seconds": each, "cpu_seconds": each / 2} for each in (9, 1, 4, 2)]
    assert median_row(runs) == {"seconds": 3, "cpu_seconds": 1.5, "seconds_spread": 8}
    assert median_row(runs[:1]) == runs[0]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"start": [0, 0]}, "has 2 items for 1 problem"),
        ({"start": mwcc.solve(SQUARE)}, "must be a list .* is a Result"),
        ({"start": [[0, 0, 0]]}, "on problem 1: start"),
        ({"start": [[0, np.nan]]}, "on problem 1: start"),
        ({"repeats": 0}, "repeats"),
        ({"repeats": 1.5}, "repeats"),
    ],
)
def test_bad_input_is_refused_before_any_run(keywords, message):
    with pytest.raises(mwcc.InputError, match=message):
        mwcc.compare(SQUARE, **keywords)
