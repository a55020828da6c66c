"""Takes a study's runs through an executor: a problem's start first, then the runs from it."""

import uuid
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from dataclasses import dataclass, replace
from functools import partial

from ..model import Status
from .cancellation import cancel
from .isolation import dismiss, perform
from .rows import ERROR, Row, failure
from .tasks import FindStart, RunMethod, RunReference, Task

WAKE_SECONDS = 0.5
"""Some platforms deliver Ctrl-C only between waits."""


@dataclass(eq=False)
class Run:
    """One row of a study, and the task that will fill it in."""

    labels: Row
    """The columns that name it."""
    key: str = ""
    task: RunMethod | RunReference | None = None
    row: Row | None = None
    """None until it has finished."""
    former_keys: tuple[str, ...] = ()
    """Other keys that a saved study may hold it under."""


Then = Callable[[Row], None]


class Dispatcher:
    """Queues tasks, hands them to the executor a few at a time, and passes on their rows."""

    def __init__(self, executor: Executor, width: int, finish: Callable[[Run, Row], None]) -> None:
        """At most `width` tasks are out at a time. `finish` is called in the caller's thread."""
        self._executor, self._width, self._finish = executor, width, finish
        self._study = uuid.uuid4().hex
        self._waiting: deque[tuple[Task, Then]] = deque()
        self._out: dict[Future[Row], Then] = {}

    def add(self, runs: Sequence[Run]) -> None:
        """The unfinished runs of one problem."""
        methods = [(run, run.task) for run in runs if isinstance(run.task, RunMethod)]
        if methods:
            task = methods[0][1]
            start = FindStart(task.problem, task.time_limit, task.start)
            self._waiting.append((start, partial(self._started, methods)))
        for run in runs:
            if isinstance(run.task, RunReference):
                self._waiting.append((run.task, partial(self._finish, run)))

    def complete(self) -> None:
        try:
            while self._waiting or self._out:
                while self._waiting and len(self._out) < self._width:
                    self._submit(*self._waiting.popleft())
                wait(self._out, WAKE_SECONDS, FIRST_COMPLETED)
                self._collect()
        except KeyboardInterrupt:
            self._collect()
            raise
        finally:
            cancel(self._study, self._out)
            dismiss(self._study)

    def _submit(self, task: Task, then: Then) -> None:
        try:
            self._out[self._executor.submit(perform, self._study, task)] = then
        except Exception as error:  # a broken pool, or a cluster that has gone
            then(failure(error))

    def _collect(self) -> None:
        for future in [each for each in self._out if each.done()]:
            try:
                answer = future.result()
            except Exception as error:
                answer = failure(error)
            # Forgotten only once it is saved, so that Ctrl-C in between cannot lose it.
            self._out[future](answer)
            del self._out[future]

    def _started(self, methods: Sequence[tuple[Run, RunMethod]], found: Row) -> None:
        """Where no feasible point exists, each method is left to prove that, or to generate the
        columns that make one."""
        start = found.get("x")
        if start is None and found["status"] in (Status.LIMIT, ERROR):
            message = f"no feasible start: {found['message']}"
            for run, _ in methods:
                self._finish(run, {"status": found["status"], "message": message})
            return
        for run, task in reversed(methods):
            self._waiting.appendleft((replace(task, start=start), partial(self._finish, run)))
