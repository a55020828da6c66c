"""Long studies: runs that fail, saving and resuming, and other executors."""

import json
import os
import shutil
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import mwcc
from mwcc.cli.comparison_table import table
from mwcc.study import isolation
from mwcc.study.journal import Journal
from mwcc.study.rows import COLUMNS
from tests.io.samples import EXAMPLES

from .released_studies import studies

SQUARE = mwcc.LinearProgram([1, 2], [[1, 1]], 0, 3, upper=2, maximize=True)


def study(problems, methods="mmcc", **keywords):
    """The rows, and the methods of those that were not resumed."""
    ran = []
    keywords.setdefault("progress", lambda row, *_: ran.append(row["method"]))
    return mwcc.compare(problems, methods, **keywords), ran


@pytest.mark.parametrize("jobs", [1, 2])
def test_runs_that_raise_die_or_hang_become_rows(jobs, monkeypatch, tmp_path):
    monkeypatch.setattr(isolation, "OVERRUN_SECONDS", 0.2)
    rules = [lambda _: 1 / 0, lambda _: os.kill(os.getpid(), 9), lambda _: time.sleep(600)]
    rows, _ = study(SQUARE, [*rules, "mmcc"], time_limit=0.4, jobs=jobs, save=tmp_path / "saved")
    assert [row["status"] for row in rows] == ["error", "error", "limit", "optimal", "optimal"]
    for row, cause in zip(rows, ("ZeroDivisionError", "died", "by force"), strict=False):
        assert cause in row["message"]
    assert len(Journal(tmp_path / "saved").finished) == 3  # Errors are tried again.


def test_resuming_goes_by_content_and_settings(tmp_path):
    file, save = tmp_path / "model.lp", tmp_path / "study.jsonl"
    file.write_text("max\n x\nst\n c: x <= 4\nend\n")
    first, ran = study(file, save=save)
    assert ran == ["mmcc", "highs"]
    assert study(file, save=save) == (first, [])
    renamed, ran = study({"other": file}, save=save)
    assert (renamed[0]["problem"], ran) == ("other", [])
    assert study(file, save=save, iteration_limit=9)[1] == ["mmcc"]
    file.write_text("max\n x\nst\n c: x <= 5\nend\n")
    assert [row["objective"] for row in study(file, save=save)[0]] == [5, 5]


def test_a_version_1_file_resumes_even_with_a_torn_line(tmp_path):
    save = Path(shutil.copy(Path(__file__).with_name("study_version_1.jsonl"), tmp_path))
    saved = [json.loads(line)["row"] for line in save.read_text().splitlines()[1:]]
    rows, ran = study({"square": SQUARE}, save=save)
    assert (rows, ran) == ([dict.fromkeys(COLUMNS) | row for row in saved], [])
    assert table(rows).count("optimal? ") == 2
    save.write_bytes(save.read_bytes()[:-40])
    assert study(SQUARE, save=save)[1] == ["highs"]
    assert study(SQUARE, save=save)[1] == []


@pytest.mark.parametrize("commit", ["01aa576", "8fa914d"])
def test_the_journal_of_a_release_resumes_whole(commit, tmp_path):
    save = Path(shutil.copy(Path(__file__).with_name(f"study_of_{commit}.jsonl"), tmp_path))
    stored = save.read_text()
    resumed = []
    for problems, methods, keywords in studies(commit):
        rows, ran = study(problems, methods, save=save, **keywords)
        assert ran == [] and "optimal" in table(rows)
        resumed += rows
    saved = [json.loads(line)["row"] for line in stored.splitlines()[1:]]
    assert {row["seconds"] for row in resumed} == {row["seconds"] for row in saved}
    assert all(row["oracle_calls"] is row["seconds_spread"] is None for row in resumed)
    assert save.read_text() == stored


def test_a_stored_row_of_auto_is_not_run_again(tmp_path):
    save = Path(shutil.copy(Path(__file__).with_name("study_of_auto_version_1.jsonl"), tmp_path))
    stored = save.read_text()
    lp = mwcc.families.klee_minty(2)
    auto, _ = mwcc.compare({"cube": lp}, methods=["auto"], save=save)
    assert (auto["backend"], auto["objective"]) == ("master", 25)
    assert save.read_text() == stored


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"my thesis \xff", "not a saved study"),
        (b"[1]\n", "not a saved study"),
        (b'{"format": "mwcc-study", "format_version": 2}\n', "format 2"),
    ],
)
def test_a_foreign_file_is_left_alone(content, message, tmp_path):
    (save := tmp_path / "file").write_bytes(content)
    with pytest.raises(mwcc.InputError, match=message):
        study(SQUARE, save=save)
    assert save.read_bytes() == content


def test_ctrl_c_keeps_the_finished_rows(tmp_path):
    save = tmp_path / "study.jsonl"
    rows, _ = study(SQUARE, save=save, progress=lambda *_: signal.raise_signal(signal.SIGINT))
    assert [row["status"] for row in rows] == ["optimal", "interrupted"]
    assert not isolation._workers
    resumed, ran = study(SQUARE, save=save)
    assert (resumed[0], ran) == (rows[0], ["highs"])


def test_a_broken_executor_gives_rows():
    executor = ThreadPoolExecutor(1)
    executor.shutdown()
    assert [row["status"] for row in study(SQUARE, executor=executor)[0]] == ["error"] * 2


def test_a_dask_cluster_needs_none_of_our_files(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(tmp_path / "cluster"),
    ) as cluster:
        monkeypatch.chdir(EXAMPLES)  # The worker stays where the relative path means nothing.
        methods = [lambda _: os.kill(os.getpid(), 9), "mmcc", lambda _: None]
        rows, _ = study("feed.mps", methods, executor=cluster.scheduler_address)
    assert [row["status"] for row in rows] == ["error", "optimal", "optimal", "optimal"]
    assert [row["objective"] for row in rows[1:]] == pytest.approx([255.28002896] * 3)
