"""`compare`: check the arguments, plan the runs, and make those that are not saved yet."""

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext, suppress
from typing import Any

from ..io import read
from ..io.atomic_write import FilePath
from ..model import InputError, Status, arrays
from ..solving import arguments
from . import inputs
from .cluster import dask_executor
from .dispatch import Dispatcher, Run
from .journal import Journal
from .local import ThreadPerTask
from .pairings import Pairer
from .plan import Settings, plan
from .rows import Row, make_row
from .variants import variants

DEFAULT_METHODS = ("mmcc", "ps", "ips", "lfa")

CLUSTER_WIDTH = 256
"""Tasks handed at a time to an executor of unknown size. Each holds a copy of its problem."""


def compare(
    problems: Any,
    methods: Any = DEFAULT_METHODS,
    *,
    backends: Any = None,
    weights: Any = "unit",
    start: Sequence[Any] | None = None,
    repeats: int = 1,
    time_limit: float | None = None,
    iteration_limit: int | None = None,
    directions: bool = False,
    reference: bool = True,
    save: FilePath | None = None,
    jobs: int = 1,
    executor: Executor | str | None = None,
    progress: Callable[[Row, int, int], object] | None = None,
    read_options: Mapping[str, Any] | None = None,
) -> list[Row]:
    """Run problems × methods × backends × weights, all runs on a problem from one feasible start.

    Returns one dict a run, in that order. A run that fails is a row like any other. After Ctrl-C,
    the unfinished runs have the status `interrupted`.

    Args:
        problems: Paths or problems, or a mapping from names to either. A pair `(lp, oracle)` is
            solved by `generate_columns`.
        methods: Names of methods, pricing rules of your own, or dicts with a `method` and its
            options, such as `{"method": "mmcc", "blend": True}`. A dict may also hold the
            method's own `backend`, `weights` and `label`.
        backends: Names of backends. By default each method uses its own.
        weights: Norms or arrays, or a mapping from labels to either.
        start: A list with a point, a result or None for each problem. A point that is not
            feasible is repaired once, for all the runs.
        repeats: How often each run is timed. Its row has the median time and the spread.
        time_limit: Seconds for each run.
        iteration_limit: Cycles or pivots for each run.
        directions: Count the steps along edges, faces and the interior, in an untimed replay.
        reference: Add a row for HiGHS on each problem that has no oracle.
        save: A file that gets each row as it arrives. A second call resumes from it.
        jobs: How many local processes run at once.
        executor: A `concurrent.futures` executor, or a Dask scheduler's address, to use instead.
        progress: Gets each new row, the number of rows finished, and the number in all.
        read_options: Keywords for `mwcc.read`.
    """
    seconds = arguments.seconds(time_limit)
    settings = Settings(
        seconds if math.isfinite(seconds) else None,
        None if iteration_limit is None else arrays.count("iteration_limit", iteration_limit),
        arrays.flag("directions", directions),
        arrays.flag("reference", reference),
        arrays.count("repeats", repeats, 1),
    )
    _check_machinery(arrays.count("jobs", jobs, 1), executor, progress)
    pairer = Pairer(
        variants(methods), inputs.backend_choices(backends), inputs.weight_choices(weights)
    )
    sources, reading = inputs.named_sources(problems), _reading(read_options)
    points = inputs.start_points(start, len(sources))
    journal = None if save is None else Journal(save)

    subjects = [inputs.load(name, source, reading) for name, source in sources.items()]
    subjects = [inputs.started_at(*each) for each in zip(subjects, points, strict=True)]
    paired = [pairer.pairings(subject) for subject in subjects]
    if any(subject.problem for subject in subjects):
        pairer.refuse_unused()
    groups = [plan(*each, settings) for each in zip(subjects, paired, strict=True)]
    runs = [run for group in groups for run in group]
    saved = {} if journal is None else journal.finished
    for run in runs:
        if found := [saved[key] for key in (run.key, *run.former_keys) if key in saved]:
            run.row = make_row(found[0] | run.labels)
    finished = sum(run.row is not None for run in runs)

    def finish(run: Run, answer: Row) -> None:
        nonlocal finished
        if run.row is not None:
            return
        row = make_row(answer | run.labels)
        if journal is not None:
            journal.append(run.key, row)
        run.row, finished = row, finished + 1
        if progress is not None:
            progress(dict(row), finished, len(runs))

    if finished < len(runs):
        with suppress(KeyboardInterrupt), _opened(executor) as pool:
            dispatcher = Dispatcher(pool, jobs if executor is None else CLUSTER_WIDTH, finish)
            for group in groups:
                dispatcher.add([run for run in group if run.row is None])
            dispatcher.complete()
    unfinished = {"status": Status.INTERRUPTED, "message": "the study was interrupted"}
    return [run.row or make_row(run.labels | unfinished) for run in runs]


def _opened(executor: Executor | str | None) -> AbstractContextManager[Executor]:
    if executor is None:
        return ThreadPerTask()
    return dask_executor(executor) if isinstance(executor, str) else nullcontext(executor)


def _check_machinery(jobs: int, executor: Any, progress: Any) -> None:
    if executor is not None and not isinstance(executor, Executor | str):
        raise InputError(
            "executor must be a concurrent.futures.Executor, such as a Dask client's "
            f"get_executor(), or a Dask scheduler's address, not {executor!r}"
        )
    if executor is not None and jobs != 1:
        raise InputError("give jobs or an executor (--scheduler), not both")
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function, not {progress!r}")


def _reading(options: Any) -> Mapping[str, Any]:
    if options is not None and not isinstance(options, Mapping):
        raise InputError(f"read_options must be a mapping, not {options!r}")
    for name in options or ():
        arrays.choice("read option", name, list(inspect.signature(read).parameters)[1:])
    return options or {}
