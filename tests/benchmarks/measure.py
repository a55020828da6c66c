"""What the benchmarks share. Each has a `run` that prints rows and yields (claim, holds)."""

import math
import multiprocessing
import re
from pathlib import Path
from statistics import geometric_mean
from time import perf_counter
from typing import Any, NamedTuple

import highspy
import numpy as np

import mwcc


def fastest(function, repeats=5, budget=2.0):
    """The least time of several calls, and the last answer. Slow calls are repeated less."""
    times = []
    while len(times) < repeats and sum(times) < budget:
        started = perf_counter()
        answer = function()
        times.append(perf_counter() - started)
    return min(times), answer


class Run(NamedTuple):
    seconds: float
    peak_bytes: int
    """Above what the process held before it made the problem."""
    answer: Any


def isolated(prepare, seconds):
    """Time a solver in a process of its own, which is ended after `seconds`. Linux only.

    `prepare` warms up, and returns a function that makes the problem and one that solves it.
    """
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_measure, args=(prepare, theirs))
    process.start()
    theirs.close()
    before = ours.recv()
    run = ours.recv() if ours.poll(seconds) else Run(math.inf, _memory("VmHWM", process.pid), None)
    process.kill()
    process.join()
    return run._replace(peak_bytes=run.peak_bytes - before)


def _measure(prepare, pipe):
    make, solve = prepare()
    before = _memory("VmRSS")
    problem = make()
    Path("/proc/self/clear_refs").write_text("5")  # forgets the peak so far
    pipe.send(before)
    seconds, answer = fastest(lambda: solve(problem), 3, 1.0)
    pipe.send(Run(seconds, _memory("VmHWM"), answer))


def _memory(field, process="self"):
    status = Path(f"/proc/{process}/status").read_text()
    return 1024 * int(re.search(rf"{field}:\s*(\d+)", status)[1])


def highs(lp, **options):
    """HiGHS called directly, from arrays in memory to its solution."""
    solver = loaded(lp, **options)
    solver.run()
    return solver.getModelStatus() == highspy.HighsModelStatus.kOptimal


def loaded(lp, **options):
    """A HiGHS object that holds `lp`."""
    solver = highspy.Highs()
    for name, value in {"output_flag": False, **options}.items():
        solver.setOptionValue(name, value)
    rows, columns = lp.shape
    solver.passModel(
        *(
            columns,
            rows,
            lp.A.nnz,
            1,
            -1 if lp.maximize else 1,
            lp.offset,
            lp.c,
            lp.lower,
            lp.upper,
        ),
        *(
            lp.row_lower,
            lp.row_upper,
            lp.A.indptr,
            lp.A.indices,
            lp.A.data,
            np.zeros(columns, "i4"),
        ),
    )
    return solver


def row(*cells):
    print(
        "|",
        " | ".join(f"{c:.3g}" if isinstance(c, float) else str(c) for c in cells),
        "|",
        flush=True,
    )


def header(*cells):
    row(*cells)
    row(*["---"] * len(cells))


def at_most(label, ratios, target, worst=None):
    mean, limit = geometric_mean(ratios), "" if worst is None else f", worst {worst:.3g}"
    return (
        f"{label}: {mean:.3g}, worst {max(ratios):.3g} "
        f"(geometric mean of {len(ratios)}; at most {target:.3g}{limit})",
        mean <= target and max(ratios) <= (worst or math.inf),
    )


def all_solved(label, entries, may_stop=False, **options):
    """Whether every entry gets its known, verified answer, or with `may_stop` a feasible point."""
    wrong, slowest = [], (0.0, "")
    for entry in entries:
        problem = entry.read()
        result = mwcc.solve(problem, **options)
        report = mwcc.verify(problem, result)
        stopped = may_stop and result.status == "limit" and (result.x is None or report.feasible)
        if not (stopped or (entry.matches(result) and report)):
            wrong.append(f"{entry.name} ({result.status})")
        slowest = max(slowest, (result.seconds, entry.name))
    detail = (
        f"failed on {', '.join(wrong)}" if wrong else f"slowest {slowest[1]}, {slowest[0]:.3g} s"
    )
    return f"{label}: {len(entries) - len(wrong)} of {len(entries)}; {detail}", not wrong
