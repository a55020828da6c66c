"""A second thread for a solve, which must also be able to do without one."""

import sys
import threading
from collections.abc import Callable
from typing import Any

WAKE_SECONDS = 0.05
"""A waiting thread may notice a signal, or an exception sent to it, only between its waits."""


class Helper(threading.Thread):
    """Runs `work`, and keeps what it returns or raises. It is a daemon if its creator is one.

    The pools of `concurrent.futures` will not do: they refuse work once the main thread has ended.
    """

    def __init__(self, name: str, work: Callable[[], Any]) -> None:
        super().__init__(name=name)
        self._work = work
        self._answer: Any = None
        self._error: BaseException | None = None
        self._has_ended = threading.Event()

    def try_to_start(self) -> bool:
        """False if the process can have no further thread. Then `work` is never called."""
        if sys.is_finalizing():
            return False
        try:
            self.start()
        except RuntimeError:
            if self.ident is not None or self in threading.enumerate():
                raise  # It has started, so this came from a signal handler or a watchdog.
            return False
        return True

    def run(self) -> None:
        try:
            self._answer = self._work()
        except BaseException as error:
            self._error = error
        finally:
            del self._work  # It may refer to this helper's owner, which could then not be freed.
            self._has_ended.set()

    def wait(self) -> None:
        """Until the work has ended, if it has begun."""
        while self.is_alive():
            if self._has_ended.wait(WAKE_SECONDS):
                self.join()

    def result(self) -> Any:
        """Wait, then return what the work returned or raise what it raised. None if never begun."""
        self.wait()
        if self._error is not None:
            raise self._error
        return self._answer
