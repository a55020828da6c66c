"""Finds the network that an LP is, or is the dual of.

Most LPs are neither, and show it by the lengths of their rows and columns alone. Cost: O(nonzeros).
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..model import LinearProgram
from .comparisons import LONGEST_ROW
from .dual import DualNetwork, dual_network
from .parallel_rows import first_parallel_row, parallel_rows
from .presolve import Presolve
from .primal import PrimalNetwork, primal_network
from .row_operations import consecutive_ones, copies
from .slacks import explicit_slacks

MOST_ROUNDS = 6
"""Each undoes one layer of modelling, and at least a third of a chain of copies."""


def presolve_rounds(lp: LinearProgram) -> Iterator[tuple[Any, ...]]:
    """Ever longer chains of reductions, each of which ends in a `Presolve`. They undo what
    modelling layers add, and serve recognition only: HiGHS has its own presolve."""
    chain: tuple[Any, ...] = (Presolve(lp),)
    yield chain
    if not len(chain[-1].rows):
        return
    if _may_be_runs(chain[-1]) and (differences := consecutive_ones(chain[-1].problem)):
        yield (*chain, differences, Presolve(differences.problem))
    if not _may_hide_a_network(chain[-1]):
        return
    for _ in range(MOST_ROUNDS):
        before = len(chain)
        for step in (parallel_rows, explicit_slacks, copies):
            if reduction := step(chain[-1].problem):
                chain = (*chain, reduction, Presolve(reduction.problem))
                yield chain
        if len(chain) == before:
            return


def _may_be_runs(presolved: Presolve) -> bool:
    """Whether the longest column's entries are in consecutive rows."""
    matrix = presolved.movable
    longest = np.diff(matrix.indptr).argmax()
    rows = matrix.indices[matrix.indptr[longest] : matrix.indptr[longest + 1]]
    places = np.searchsorted(presolved.rows, rows[presolved.row_counts[rows] > 1])
    return not len(places) or places[-1] - places[0] < len(places)


def _may_hide_a_network(presolved: Presolve) -> bool:
    """Whether no variable, with its copy, has three entries in rows that are sure to stay."""
    lp, matrix, lengths = presolved.original, presolved.movable, presolved.row_counts
    is_equality, heights = lp.row_lower == lp.row_upper, np.diff(matrix.indptr)
    has_slack = np.zeros(len(lengths), dtype=bool)
    has_slack[matrix.indices[matrix.indptr[:-1][heights == 1]]] = True
    stays = (lengths > 2) & ~(has_slack & is_equality)
    entries = np.flatnonzero(stays[matrix.indices])
    columns = np.repeat(np.arange(len(heights)), heights)
    fullest = np.bincount(columns[entries], minlength=1).argmax()
    if len(set(lengths[matrix.indices[entries[columns[entries] == fullest]]])) > 3:
        return False  # rows of different lengths are not parallel, which is quicker to see
    stays &= first_parallel_row(matrix) == np.arange(len(lengths))
    stays[(lengths * stays).argmax()] = False  # a total, however it is written
    staying = np.bincount(columns, stays[matrix.indices])
    with_copy = np.bincount(matrix.indices, staying[columns], len(lengths))
    return bool(max(staying.max(), with_copy[is_equality & (lengths == 2)].max(initial=0)) <= 2)


def find_network(presolved: Presolve) -> PrimalNetwork | None:
    if presolved.longest_column > 2:
        return None
    with np.errstate(all="ignore"):
        return primal_network(presolved.problem)


def find_dual_network(presolved: Presolve) -> DualNetwork | None:
    lp = presolved.original
    if np.maximum(_column_lengths(lp), 0).sum() > LONGEST_ROW * lp.shape[0]:
        return None
    if presolved.row_counts.max(initial=0) > LONGEST_ROW:
        return None
    with np.errstate(all="ignore"):
        return dual_network(presolved.problem)


def _column_lengths(lp: LinearProgram) -> np.ndarray:
    """At least so many entries of each variable that is not fixed lie in rows with a bound."""
    free_rows = np.count_nonzero(np.isinf(lp.row_lower) & np.isinf(lp.row_upper))
    return np.diff(lp.A.indptr)[lp.lower < lp.upper] - free_rows
