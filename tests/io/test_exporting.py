"""Written problems read back as they were, by our reader and by HiGHS's."""

import gzip
import os
import warnings

import highspy
import numpy as np
import pytest
from scipy import sparse

import mwcc

pytestmark = pytest.mark.filterwarnings("error")

INF = np.inf
LP_FIELDS = ("c", "row_lower", "row_upper", "lower", "upper", "maximize", "offset")
NETWORK_FIELDS = ("tail", "head", "cost", "capacity", "lower", "supply", "maximize", "offset")


@pytest.fixture
def again(tmp_path):
    def again(problem, name, **keywords):
        mwcc.write(problem, tmp_path / name, **keywords)
        return mwcc.read(tmp_path / name)

    return again


def numbers(problem):
    if isinstance(problem, mwcc.Network):
        exact = [part.tolist() for part in problem.integer_data or ()]
        return [np.asarray(getattr(problem, field)).tolist() for field in NETWORK_FIELDS] + exact
    matrix = problem.A.toarray().tolist()
    return [np.asarray(getattr(problem, field)).tolist() for field in LP_FIELDS] + matrix


def by_highs(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    lp = highs.getLp()
    parts = lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_
    return mwcc.LinearProgram(
        lp.col_cost_,
        sparse.csc_array(parts, shape=(lp.num_row_, lp.num_col_)),
        *(lp.row_lower_, lp.row_upper_, lp.col_lower_, lp.col_upper_),
        maximize=lp.sense_ == highspy.ObjSense.kMaximize,
        offset=lp.offset_,
    )


def reals(generator, size):
    scaled = generator.normal(size=size) * 10.0 ** generator.integers(-4, 9, size)
    return np.where(generator.random(size) < 0.3, 0, scaled)


def intervals(generator, size):
    lower, upper = np.sort(reals(generator, (2, size)), axis=0)
    upper = np.where(generator.random(size) < 0.2, lower, upper)
    lower[generator.random(size) < 0.3], upper[generator.random(size) < 0.3] = -INF, INF
    return lower, upper


def test_random_lps(again, tmp_path):
    generator, widened = np.random.default_rng(6), 0
    for _ in range(120):
        rows, columns = shape = generator.integers(0, 7, 2)
        lp = mwcc.LinearProgram(
            *(reals(generator, columns), reals(generator, shape)),
            *(*intervals(generator, rows), *intervals(generator, columns)),
            maximize=generator.random() < 0.5,
            offset=reals(generator, 1)[0],
        )
        with warnings.catch_warnings(record=True, action="always") as caught:
            back = again(lp, "model.mps")
        assert numbers(by_highs(tmp_path / "model.mps")) == numbers(back)
        if caught:
            widened += 1
            assert ["widened" in str(each.message) for each in caught] == [True]
            assert (back.row_lower <= lp.row_lower).all() and (back.row_upper >= lp.row_upper).all()
            for field in ("row_lower", "row_upper"):
                np.testing.assert_allclose(getattr(back, field), getattr(lp, field), rtol=1e-15)
                setattr(back, field, getattr(lp, field))
        assert numbers(back) == numbers(lp)
    assert widened < 10


def test_a_range_that_no_width_gives_is_named(again):
    lp = mwcc.LinearProgram([1], [[1]], -1, 1 + 2**-52, row_names=["band"])
    with pytest.warns(mwcc.InputWarning, match="row 'band' widened"):
        assert again(lp, "model.mps").row_upper == 1 + 2**-51


def test_extreme_numbers(again):
    lp = mwcc.LinearProgram([1e150, 5e-324], [[1e-300, -1e300]], 0.1, 0.3, offset=1e40)
    assert numbers(again(lp, "model.mps")) == numbers(lp)


def named(names):
    size = len(names)
    return mwcc.LinearProgram(
        range(size), np.eye(size), 1, 2, -INF, 3, row_names=names, column_names=names
    )


def test_awkward_names_stay(again, tmp_path):
    lp = named(
        ["OBJ", "RHS", "RNG", "BND", "ENDATA", "N", "MAX", "1e5", "é", "=1+1", "a$", "x" * 99]
    )
    back = again(lp, "model.mps")
    assert back.row_names == back.column_names == lp.row_names
    assert numbers(back) == numbers(by_highs(tmp_path / "model.mps")) == numbers(lp)


def test_impossible_names_are_replaced(again, tmp_path):
    names = [
        "a b",
        "a_b",
        "x",
        "x",
        "x_3",
        "",
        "",
        "*",
        "$x",
        "'MARKER'",
        "name",
        "\n\0",
        "−\ud800",
    ]
    lp = named(names)
    with pytest.warns(mwcc.InputWarning, match="(row|column) 'a b' and 9 more renamed"):
        back = again(lp, "model.mps")
    assert back.column_names[:5] == ("a_b_0", "a_b", "x", "x_3_", "x_3")
    assert numbers(back) == numbers(by_highs(tmp_path / "model.mps")) == numbers(lp)


def test_random_networks(again):
    generator = np.random.default_rng(7)
    for trial in range(50):
        nodes, arcs = generator.integers(2, 6), generator.integers(0, 8)
        ends = generator.integers(0, nodes, (2, arcs))
        data = [reals(generator, arcs), *intervals(generator, arcs)[::-1], reals(generator, nodes)]
        data = [np.round(part) for part in data] if trial % 2 else data
        network = mwcc.Network(*ends, *data)
        assert numbers(again(network, "model.min")) == numbers(network)
        flow = mwcc.Network.max_flow(*ends, np.abs(data[1]), 1, 0, node_names=range(1, nodes + 1))
        assert numbers(again(flow, "model.max")) == numbers(flow)
        profit = mwcc.Network(*ends, *data, maximize=True, offset=0.1)
        assert numbers(again(profit, "model.mps")) == numbers(profit.to_lp())


def test_large_integers_are_exact_in_dimacs_only(again):
    large = 2**60 + 1
    network = mwcc.Network([0] * 3, [1] * 3, 1, [large, INF, 2**63 - 1], supply=[large, -large])
    assert numbers(again(network, "model.min")) == numbers(network)
    with pytest.warns(mwcc.InputWarning, match=rf"(capacity|supply)\[0\] is {large}") as caught:
        again(network, "model.mps")
    assert len(caught) == 2


def test_dimacs_keeps_names_only_as_comments(again, tmp_path):
    network = mwcc.Network([0], [1], 1, node_names=["Oslo", "two\nlines"])
    with pytest.warns(mwcc.InputWarning, match="node 'Oslo' and 1 more named only in a comment"):
        assert numbers(again(network, "model.min")) == numbers(network)
    assert "c node 1 is 'Oslo'" in (tmp_path / "model.min").read_text()


LP = mwcc.LinearProgram([1], [[1]], 1, 2)


@pytest.mark.parametrize(
    ("name", "format", "start"),
    [
        ("model.MPS.GZ", None, gzip.compress(b"")[:2]),
        ("model.mps.bz2", None, b"BZh"),
        ("model.xz", "MPS", b"\xfd7z"),
        ("model", "mps", b"NAME"),
    ],
)
def test_the_name_tells_the_compression(again, tmp_path, name, format, start):
    assert numbers(again(LP, name, format=format)) == numbers(LP)
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("problem", "name", "message"),
    [
        (LP, "model.min", "only networks"),
        (LP, "model.lp", "give the format"),
        (LP, "absent/model.mps", "cannot write to"),
        ("model.mps", "model.mps", "not str"),
        (mwcc.LinearProgram([1], [[1]], 1, 2, upper=1e20), "model.mps", "column 'x0'.*infinite"),
        (mwcc.LinearProgram([1], [[1]], -6e19, 6e19), "model.mps", "row 'r0'.*infinite"),
        (mwcc.Network([0], [1], 1, offset=2), "model.min", "offset"),
        (mwcc.Network([0], [1], 2, maximize=True), "model.dimacs", "maximize"),
        (mwcc.Network([0], [1], 1), "model.max", "min file, not a max file"),
    ],
)
def test_refusals_leave_nothing(tmp_path, problem, name, message):
    with pytest.raises(mwcc.InputError, match=message):
        mwcc.write(problem, tmp_path / name)
    assert list(tmp_path.iterdir()) == []


def test_a_failed_write_keeps_the_old_file(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "model.mps"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        mwcc.write(LP, path)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]
