"""Calls into C++ code that crashes if Python unwinds its stack, as HiGHS does.

Python does that in two ways:

- It raises what a signal handler or a watchdog sends wherever the thread next runs Python code,
  which may be a callback. A `try` there comes too late, as it happens on entering the function.
  `sheltered` moves the call to a thread that gets no such exceptions.
- At exit, it ends a daemon thread at the point where that next asks for the interpreter's lock.
  `finished_before_exit` holds up the exit until the call has returned.
"""

import atexit
import os
import threading
import time
from collections.abc import Callable
from typing import Any

from .helper import WAKE_SECONDS, Helper
from .limits import Limits

_callers: set[int] = set()
"""The threads that are within `finished_before_exit`."""
_exiting_thread: int | None = None


def sheltered(call: Callable[[], Any], limits: Limits) -> Any:
    """Make `call`, whose callbacks must end it once the time of `limits` is up.

    An exception that reaches this thread meanwhile ends the time, and is raised after the call.
    """
    if isinstance(threading.current_thread(), Helper):
        return call()
    helper = Helper("mwcc-sheltered", call)
    try:
        if helper.try_to_start():
            return helper.result()
    except BaseException:
        limits.abandon()
        helper.wait()
        raise
    with limits.holding_exceptions():
        return call()


def finished_before_exit(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call `function`, whose callbacks must end it once `is_exiting`."""
    caller = threading.get_ident()
    try:
        _callers.add(caller)
        answer = None if is_exiting() else function(*arguments)
    finally:
        _callers.discard(caller)
    if is_exiting():
        threading.Event().wait()  # This is a daemon thread, and the process is about to end.
    return answer


def is_exiting() -> bool:
    """Whether another thread has run the program's exit handlers, and is now ending Python."""
    return _exiting_thread is not None and _exiting_thread != threading.get_ident()


class _LastExitHandler:
    """Acts when `atexit` lets go of it, which is after all handlers have run. Until then, one of
    the program's own may be waiting for a daemon thread to finish its solve."""

    _is_due = False

    def __call__(self) -> None:
        self._is_due = True

    def __del__(self) -> None:
        global _exiting_thread
        if self._is_due:
            _exiting_thread = threading.get_ident()
            while _callers - {_exiting_thread}:
                time.sleep(WAKE_SECONDS)


atexit.register(_LastExitHandler())
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_callers.clear)
