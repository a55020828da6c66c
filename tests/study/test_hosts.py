"""A study's workers: ended with it wherever they are, and kept from its Ctrl-C."""

import _thread
import multiprocessing
import subprocess
import tempfile
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import psutil
import pytest

import mwcc
from mwcc.study import isolation

from .test_compare_long import SQUARE


def interrupt_an_endless_run(executor, folder):
    """Returns once the process of the run has gone."""
    started = folder / "started"

    def endless(_):
        (folder / "pid").write_text(str(psutil.Process().pid))
        started.touch()
        time.sleep(600)

    def press():
        while not started.exists():
            time.sleep(0.02)
        _thread.interrupt_main()

    threading.Thread(target=press, daemon=True).start()
    (row,) = mwcc.compare([SQUARE], [endless], reference=False, executor=executor)
    while psutil.pid_exists(int((folder / "pid").read_text())):
        time.sleep(0.02)
    return row


def test_ctrl_c_ends_a_run_on_dask(tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 1, "processes": True, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(host="127.0.0.1", **options) as cluster:
        row = interrupt_an_endless_run(cluster.scheduler_address, tmp_path)
    assert row["status"] == "interrupted"


def test_ctrl_c_ends_a_run_in_a_process_pool(tmp_path):
    def notices():
        return set(Path(tempfile.gettempdir()).glob("mwcc-cancelled-*"))

    before = notices()
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert interrupt_an_endless_run(pool, tmp_path)["status"] == "interrupted"
    assert notices() <= before


@pytest.mark.parametrize("allowed", [0, 1, 2])
def test_a_study_without_threads_gives_rows(allowed, monkeypatch):
    start, permits = threading.Thread.start, [True] * allowed

    def start_few(thread):
        if not permits:
            raise RuntimeError("can't start new thread")
        permits.pop()
        start(thread)

    children = set(psutil.Process().children())
    with monkeypatch.context() as patch:
        patch.setattr(threading.Thread, "start", start_few)
        (row,) = mwcc.compare([SQUARE], "ct", reference=False)
    assert row["status"] == "error" and "can't start new thread" in row["message"]
    assert set(psutil.Process().children()) <= children


def test_a_worker_has_its_own_process_group_on_windows(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 512, raising=False)
        patch.setattr("sys.platform", "win32")
        options = isolation._deaf_to_ctrl_c()
    assert options == {"creationflags": 512}
