"""A worker process: reads pickled tasks from standard input, and reports on standard output.

Each report is a pair: `allow` with seconds, or `keep`, `done` or `failed` with a row.
"""

import os
import pickle
import sys
import threading
from importlib import import_module
from queue import SimpleQueue
from typing import Any, BinaryIO

from .rows import Row, failure


class _Reports:
    """The worker's `Watch`."""

    def __init__(self) -> None:
        self._pipe = os.fdopen(os.dup(1), "wb")
        os.dup2(2, 1)  # What a pricing rule prints must not get among the reports.

    def allow(self, seconds: float | None) -> None:
        self.send("allow", seconds)

    def keep(self, row: Row) -> None:
        self.send("keep", row)

    def send(self, kind: str, value: Any) -> None:
        self._pipe.write(pickle.dumps((kind, value)))
        self._pipe.flush()


def serve() -> None:
    reports = _Reports()
    # On Windows, loading a compiled library can wait for ever on a thread that is reading standard
    # input. So the libraries come first, and any that a rule loads later finds another input.
    pipe = os.fdopen(os.dup(0), "rb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    for module in (".tasks", "scipy.linalg", "scipy.sparse.linalg"):
        import_module(module, __package__)
    tasks: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(pipe, tasks), daemon=True).start()
    while True:
        task = tasks.get()
        try:
            kind, row = "done", pickle.loads(task)(reports)
        except BaseException as error:
            kind, row = "failed", failure(error)
        sys.stdout.flush()
        reports.send(kind, row)


def _listen(pipe: BinaryIO, tasks: SimpleQueue[bytes]) -> None:
    """The pipe closes when the study's process dies, and then no run should go on."""
    try:
        while True:
            tasks.put(pickle.load(pipe))
    finally:
        os._exit(0)
