"""Solutions on disk, through `write_solution` and `read_solution`."""

import copy
import csv
import gzip
import json
import random
from pathlib import Path

import numpy as np
import pytest

import mwcc
from mwcc import InputError, LinearProgram, Network, Result, Status
from tests.io.samples import EXAMPLES

VERSION_1 = Path(__file__).with_name("solution_version_1.json")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "solution.json"


def pipeline():
    return mwcc.read(EXAMPLES / "pipeline.max")


def test_version_1_still_opens():
    result = mwcc.read_solution(VERSION_1, pipeline())
    assert result.objective == 135 and mwcc.verify(pipeline(), result)


@pytest.mark.parametrize("method", ["mmcc", "ips", "ps", "lfa", "ct"])
@pytest.mark.parametrize("name", ["feed.mps", "distribution.min"])
def test_round_trip_is_bit_for_bit(name, method, path):
    problem = mwcc.read(EXAMPLES / name)
    result = mwcc.solve(problem, method)
    mwcc.write_solution(problem, result, path)
    saved = mwcc.read_solution(path)
    for field in ("x", "duals", "reduced_costs"):
        assert getattr(saved, field).tobytes() == getattr(result, field).tobytes()
    assert repr(saved.objective) == repr(result.objective) and str(saved) == str(result)
    assert saved.statistics == result.statistics and saved.trace.keys() == result.trace.keys()


def test_large_integers_are_checked_exactly(path):
    network = Network([0], [1], 2**40 + 1, supply=[2**57 + 1, -(2**57) - 1])
    mwcc.write_solution(network, mwcc.solve(network), path)
    saved = mwcc.read_solution(path)
    assert saved.objective == (2**40 + 1) * (2**57 + 1) and mwcc.verify(network, saved)
    saved.x[0] -= 1
    assert not mwcc.verify(network, saved).feasible


def test_reordered_arcs_and_nodes_are_matched(path):
    names = ["s", "m", "t"]
    first = Network.max_flow([0, 0, 1], [1, 1, 2], [1, 2, 9], 0, 2, node_names=names)
    second = Network.max_flow([1, 2, 2], [0, 1, 1], [9, 1, 2], 2, 0, node_names=names[::-1])
    mwcc.write_solution(first, mwcc.solve(first), path)
    saved = mwcc.read_solution(path, second)
    assert (saved.x.tolist(), saved.cut.tolist()) == ([3, 1, 2, 3], [2])
    assert mwcc.verify(second, saved)


def test_made_up_names_are_matched_by_position(path):
    unnamed = Network([0], [1], 1, supply=[2, -2])
    named = Network([0], [1], 1, supply=[2, -2], node_names=["1", "2"])
    mwcc.write_solution(unnamed, mwcc.solve(unnamed), path)
    assert mwcc.verify(named, mwcc.read_solution(path, named))
    with pytest.raises(InputError, match="does not fit the problem: x has length 1"):
        mwcc.read_solution(path, pipeline())


def test_csv_is_inert(tmp_path):
    lp = LinearProgram([1], [[2]], -3, 0, lower=-9, row_names=["@a\nb"], column_names=["=1+1"])
    mwcc.write_solution(lp, mwcc.solve(lp), tmp_path / "a.CSV")
    with open(tmp_path / "a.CSV", newline="") as file:
        assert list(csv.reader(file)) == [
            ["kind", "name", "value", "reduced_cost", "dual", "ray"],
            ["status", "optimal", "", "", "", ""],
            ["objective", "", "-1.5", "", "", ""],
            ["bound", "", "-1.5", "", "", ""],
            ["variable", "'=1+1", "-1.5", "0.0", "", ""],
            ["row", "'@a\nb", "-3.0", "", "0.5", ""],
        ]


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["a\nf 9 9 9", "b"], ["c node 1 is 'a\\nf 9 9 9'", "c node 2 is 'b'", "s 4", "f 1 2 4"]),
        (["70", "5"], ["s 4", "f 70 5 4"]),
        (None, ["s 4", "f 1 2 4"]),
    ],
)
def test_dimacs_lines(names, expected, tmp_path):
    network = Network.max_flow([0], [1], 4, 0, 1, node_names=names)
    mwcc.write_solution(network, mwcc.solve(network), tmp_path / "a.sol")
    assert (tmp_path / "a.sol").read_text().splitlines()[1:] == expected


def test_a_result_of_another_problem_is_not_written(path):
    with pytest.raises(InputError, match="x has length 1"):
        mwcc.write_solution(pipeline(), Result(status=Status.LIMIT, x=np.zeros(1)), path)
    assert not path.exists()


def test_as_people_save_it(path):
    path.write_bytes(gzip.compress(VERSION_1.read_text().replace("\n", "\r\n").encode("utf-16")))
    assert mwcc.read_solution(path).objective == 135


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        ('"x": ' + "[" * 100_000, "nested too deeply"),
        ('"x": [' + "9" * 5000 + "]}", "too many digits"),
        ('"x": [' + "9" * 400 + "]}", "too large"),
        ('"objective": 1e999}', "too large"),
        ('"x": [NaN]}', "NaN is not"),
        ('"x": [1, true]}', "entry 1 of 'x' is true or false"),
        ('"x": [1,', "line 1: the JSON is damaged or truncated"),
        ('"status": "optimal"}', "appears twice"),
        ('"x": [1], "row_names": [], "column_names": []}', "x has length 1, but needs 0"),
    ],
    ids=lambda text: text[:20],
)
def test_refusals_say_why(rest, cause, path):
    path.write_text('{"format_version": 1, "status": "limit", ' + rest)
    with pytest.raises(InputError, match=f"solution.json.*{cause}"):
        mwcc.read_solution(path)


def test_a_newer_version_is_refused_by_name(path):
    path.write_text('{"format_version": 2, "status": []}')
    with pytest.raises(InputError, match="format_version 2 is newer than 1"):
        mwcc.read_solution(path)


def test_fuzzed_files_give_a_result_or_an_input_error(path):
    chance, problem, text = random.Random(0), pipeline(), VERSION_1.read_text()
    odd = [None, True, -1, 0.5, 2**63, -(2**63), 10**30, 10**400, 1e308, "", "\ud800", "infeasible"]
    odd += ["unbounded", [], [[]], [None], [2**70], {}, {"a": {}}]
    opened = 0
    for _ in range(600):
        data = json.loads(text)
        for _ in range(chance.randint(1, 2)):
            home, key = data, chance.choice(list(data))
            while isinstance(home[key], dict | list) and home[key] and chance.random() < 0.7:
                home = home[key]
                key = chance.choice(list(home) if isinstance(home, dict) else range(len(home)))
            home[key] = copy.deepcopy(chance.choice(odd))
        content = bytearray(json.dumps(data).encode())
        if chance.random() < 0.2:
            at = chance.randrange(len(content))
            content[at : at + chance.randrange(9)] = chance.randbytes(chance.randrange(3))
        path.write_bytes(content)
        try:
            result = mwcc.read_solution(path, chance.choice([None, problem]))
        except InputError:
            continue
        opened += 1
        assert str(result).encode() and result._repr_html_() and str(mwcc.verify(problem, result))
    assert 50 < opened < 550
