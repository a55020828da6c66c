"""Tells a task that has begun in another process that its study has stopped waiting for it.

No executor can end such a task, so the task asks. Dask notes a cancellation in its worker's state.
The pools of the standard library refuse it, but run on the study's machine: a file tells them.
"""

import sys
import tempfile
from collections.abc import Iterable
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path

from .rows import Row


def cancel(study: str, futures: Iterable[Future[Row]]) -> None:
    """Does not wait. The file is there until the last task has ended."""
    begun = [future for future in futures if not future.cancel()]
    if not begun:
        return

    def tidy(_: Future[Row]) -> None:
        if all(future.done() for future in begun):
            with suppress(OSError):
                _notice(study).unlink()

    with suppress(OSError):
        _notice(study).touch()
    for future in begun:
        future.add_done_callback(tidy)


def is_cancelled(study: str) -> bool:
    """Asked by a task, on the thread where its executor runs it."""
    with suppress(OSError):
        if _notice(study).exists():
            return True
    return _is_cancelled_by_dask()


def _notice(study: str) -> Path:
    return Path(tempfile.gettempdir(), f"mwcc-cancelled-{study}")


def _is_cancelled_by_dask() -> bool:
    distributed = sys.modules.get("distributed")
    if distributed is None:
        return False
    try:
        worker = distributed.get_worker()
        return bool(worker.state.tasks[worker.get_current_task()].state == "cancelled")
    except (ValueError, KeyError, AttributeError):  # This thread runs no task of Dask's.
        return False
