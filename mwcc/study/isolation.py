"""Runs each task in a worker process, so that one that hangs or dies costs only its own row.

Workers are plain subprocesses. Unlike those of multiprocessing, they need no `__main__` guard in
the user's script, and a Dask worker may start them. They are reused within a study, never across.
"""

import math
import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from queue import Empty, SimpleQueue
from time import perf_counter
from typing import Any

from ..model import Status
from .cancellation import is_cancelled
from .rows import Row, failure
from .tasks import Task

OVERRUN_SECONDS = 5.0
OVERRUN_SHARE = 0.25
"""A run is taken to hang once it is past its limit by those seconds plus this share of it."""

IDLE_SECONDS = 20.0
"""A worker on another machine never hears that its study is over, so it ends when left idle."""

WAKE_SECONDS = 0.25
"""How often a task asks whether it has been cancelled."""


class Worker:
    """A child process that runs a study's tasks one at a time, and can be ended if one hangs."""

    def __init__(self, study: str) -> None:
        self.study = study
        self.idle_timer: threading.Timer | None = None
        self._reports: SimpleQueue[tuple[str, Any]] = SimpleQueue()
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__package__}.worker import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            **_deaf_to_ctrl_c(),
        )
        try:
            threading.Thread(target=self._listen, daemon=True).start()
        except RuntimeError:  # no thread to spare
            self._process.kill()
            self._process.communicate()
            raise

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def perform(self, task: Task) -> Row:
        pipe = self._process.stdin
        assert pipe is not None
        with suppress(OSError, ValueError):  # The listener reports a dead process.
            # Protocol 5 keeps a problem's arrays read-only.
            pickle.dump(pickle.dumps(task, protocol=5), pipe)
            pipe.flush()
        kept: Row | None = None
        started, patience = perf_counter(), math.inf
        while not is_cancelled(self.study):
            try:
                kind, value = self._reports.get(timeout=WAKE_SECONDS)
            except Empty:
                seconds = perf_counter() - started
                if seconds < patience:
                    continue
                self.end()
                message = "stopped by force: it did not keep to the time limit"
                return kept or {"status": Status.LIMIT, "message": message, "seconds": seconds}
            if kind == "allow":
                limit = math.inf if value is None else value
                started, patience = perf_counter(), limit * (1 + OVERRUN_SHARE) + OVERRUN_SECONDS
            elif kind == "keep":
                kept = value
            else:
                return value if kind == "done" else kept or value
        raise RuntimeError("the study is over")

    def end(self) -> None:
        self._process.kill()
        self._process.wait()
        assert self._process.stdin is not None
        with suppress(OSError):
            self._process.stdin.close()

    def _listen(self) -> None:
        pipe = self._process.stdout
        assert pipe is not None
        with pipe, suppress(Exception):  # A process may die in the middle of a report.
            while True:
                self._reports.put(pickle.load(pipe))
        self.end()
        code = self._process.returncode
        cause = f"signal {-code}" if code < 0 else f"exit code {code}"
        self._reports.put(("failed", failure(f"its process died with {cause}")))


_lock = threading.Lock()
_workers: set[Worker] = set()
_dismissed: set[str] = set()


def perform(study: str, task: Task) -> Row:
    """What an executor is given to run, here or on another machine."""
    worker = _hire(study)
    try:
        return worker.perform(task)
    except BaseException:
        worker.end()
        raise
    finally:
        with _lock:
            if worker.alive:
                _leave_idle(worker)
            if not worker.alive:
                _workers.discard(worker)


def dismiss(study: str) -> None:
    """End the workers that this process has for `study`, busy or not, and start no more."""
    with _lock:
        _dismissed.add(study)
        for worker in [each for each in _workers if each.study == study]:
            _workers.remove(worker)
            if worker.idle_timer is not None:
                worker.idle_timer.cancel()
            worker.end()


def _hire(study: str) -> Worker:
    with _lock:
        if study in _dismissed or is_cancelled(study):
            raise RuntimeError("the study is over")
        for worker in _workers:
            if worker.study == study and worker.idle_timer is not None and worker.alive:
                worker.idle_timer.cancel()
                worker.idle_timer = None
                return worker
        worker = Worker(study)
        _workers.add(worker)
        return worker


def _leave_idle(worker: Worker) -> None:
    worker.idle_timer = threading.Timer(IDLE_SECONDS, _retire, [worker])
    worker.idle_timer.daemon = True
    try:
        worker.idle_timer.start()
    except RuntimeError:  # no thread to spare
        worker.end()


def _retire(worker: Worker) -> None:
    with _lock:
        if worker.idle_timer is threading.current_thread():
            _workers.discard(worker)
            worker.end()


def _deaf_to_ctrl_c() -> dict[str, Any]:
    """The options of `Popen` that keep Ctrl-C from a worker, since it is the study's to answer."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}
