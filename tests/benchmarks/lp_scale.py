"""How time and memory grow with the columns of a set-partitioning LP."""

from functools import partial

import mwcc
from mwcc.study.families import set_partitioning

from .measure import header, isolated, row

ROWS = 200


def solved(lp):
    result = mwcc.solve(lp)
    assert result.status == "optimal"
    return lp.A.nnz, result.statistics["working_set"]


def prepare(columns):
    solved(set_partitioning(10, 300))
    return partial(set_partitioning, ROWS, columns), solved


def run():
    header("columns", "nonzeros", "seconds", "peak MB", "largest working set")
    small, large = runs = [isolated(partial(prepare, columns), 600) for columns in (10**5, 10**6)]
    for columns, each in zip((10**5, 10**6), runs, strict=True):
        row(columns, each.answer[0], each.seconds, each.peak_bytes // 10**6, each.answer[1])
    growth = large.answer[0] / small.answer[0]
    time, memory = large.seconds / small.seconds, large.peak_bytes / small.peak_bytes
    claim = f"nonzeros grow {growth:.1f} times, time {time:.1f} times, memory {memory:.1f} times"
    yield claim, max(time, memory) <= 1.5 * growth
