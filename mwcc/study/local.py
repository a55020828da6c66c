"""The executor of a study that is given none."""

import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future
from typing import Any


class ThreadPerTask(Executor):
    """Each thread only waits for a worker process, and the dispatcher limits their number.

    Unlike a `ThreadPoolExecutor`, this also serves a thread that has outlived the main one.
    """

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = Future()

        def work() -> None:
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(fn(*args, **kwargs))
                except BaseException as error:
                    future.set_exception(error)

        threading.Thread(target=work, name="mwcc-task").start()
        return future
