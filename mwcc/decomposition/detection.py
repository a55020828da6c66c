"""Chooses the rows of an LP that form a network. The others are its *linking rows*.

Idea: a row can be a node if all its entries have one size. Such rows are taken greedily, as long as
no column gets a third entry. Each is then given a sign, so that a column's two entries differ, and
the few that fit neither sign are put back. The largest such set is NP-hard to find.

Cost: O(nonzeros) and a sort of the rows, in array operations alone.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree

from ..model import LinearProgram
from ..model.arrays import Floats, Integers, Mask
from ..model.linear_program import row_lengths
from ..model.wording import counted

MOST_PASSES = 8
"""Of the greedy choice. Nearly all rows are settled in two, and those left over link."""
EQUALITY_WORTH = 10
"""In inequalities, when two choices are compared. A linking equality always binds, and an
inequality seldom does."""
GOOD_ENOUGH = 0.9
"""Once this share of the candidate rows is taken, a second order is not worth its time."""


@dataclass(frozen=True)
class LinkedNetwork:
    """Node v is row `node_rows[v]` divided by `divisors[v]`. Column j then has +1 at `tail[j]` and
    -1 at `head[j]`. One more node, the *root*, stands in for a missing entry."""

    node_rows: Integers
    divisors: Floats
    tail: Integers
    head: Integers
    linking_rows: Integers

    @property
    def root(self) -> int:
        return len(self.node_rows)

    def blocks(self) -> Integers:
        """For each node, its part of the network. The root, which is left out, joins no parts."""
        inner = (self.tail != self.root) & (self.head != self.root)
        return components(self.root, self.tail[inner], self.head[inner])

    def __str__(self) -> str:
        nodes = counted(self.root, "node", commas=True)
        links = counted(len(self.linking_rows), "linking row", commas=True)
        return f"a network of {nodes} with {links}"


def components(nodes: int, tail: Integers, head: Integers) -> Integers:
    """The number of each node's connected component."""
    graph = sparse.csr_array((np.ones(len(tail)), (tail, head)), (nodes, nodes))
    return connected_components(graph, directed=False)[1]


def find_linked_network(problem: LinearProgram, least_nodes: float = 0) -> LinkedNetwork | None:
    """The network in `problem`, or None as soon as it is seen to have under `least_nodes`."""
    lengths = row_lengths(problem.A)
    if np.sort(lengths)[: int(least_nodes)].sum() > 2 * problem.shape[1]:
        return None
    by_row = problem.A.tocsr()
    lowest, highest = (_each_row(pick, by_row, by_row.data) for pick in (np.minimum, np.maximum))
    sizes = np.maximum(-lowest, highest)
    candidates = np.flatnonzero(_each_row(np.minimum, by_row, np.abs(by_row.data)) == sizes)
    if len(candidates) < least_nodes:
        return None
    is_alone = np.diff(problem.A.indptr)[by_row.indices] == 1
    has_slack = (problem.row_lower < problem.row_upper) | _each_row(np.maximum, by_row, is_alone)
    # A shared capacity has a slack and one sign. Where that misleads, short rows block the fewest.
    best, worth = np.zeros(0, np.int64), np.where(has_slack, 1, EQUALITY_WORTH)
    for keys in ((lengths, lowest == highest, has_slack), (lengths,)):
        ranked = candidates[np.lexsort([key[candidates] for key in keys])]
        chosen = ranked[_two_a_column(by_row[ranked].tocsc())]
        if worth[chosen].sum() > worth[best].sum():
            best = chosen
        if len(best) >= GOOD_ENOUGH * len(candidates):
            break
    if len(best) < least_nodes:
        return None
    signs = _signs(by_row[best].tocsc())
    order = np.argsort(best[signs != 0])
    rows, signs = best[signs != 0][order], signs[signs != 0][order]
    if len(rows) < least_nodes:
        return None
    return _network(by_row, rows, signs * np.where(sizes[rows] > 0, sizes[rows], 1.0))


def _each_row(pick: np.ufunc, by_row: sparse.csr_array, entries: np.ndarray) -> np.ndarray:
    """`pick` over the `entries` of each row; zero for an empty one."""
    filled = np.flatnonzero(np.diff(by_row.indptr))
    picked = np.zeros(by_row.shape[0], entries.dtype)
    picked[filled] = pick.reduceat(entries, by_row.indptr[filled])
    return picked


def _two_a_column(ranked: sparse.csc_array) -> Mask:
    """The rows that a greedy choice from the top takes. A pass takes each row that would fit even
    if all the open rows above it were taken, and closes those that meet a full column."""
    rows, columns = ranked.shape
    lengths = np.diff(ranked.indptr)
    row, column = ranked.indices, np.repeat(np.arange(columns), lengths)
    room = np.full(columns, 2)
    is_taken, is_open = np.zeros(rows, bool), np.ones(rows, bool)
    for _ in range(MOST_PASSES):
        above = np.arange(len(row)) - np.repeat(np.cumsum(lengths) - lengths, lengths)
        fits = is_open.copy()
        fits[row[above >= room[column]]] = False
        is_taken |= fits
        room -= np.bincount(column[fits[row]], minlength=columns)
        is_open &= ~fits
        is_open[row[room[column] == 0]] = False
        if not is_open.any():
            break
        remains = is_open[row]
        row, column = row[remains], column[remains]
        lengths = np.bincount(column, minlength=columns)
    return is_taken


def _signs(ranked: sparse.csc_array) -> Floats:
    """A sign for each row, under which the two entries of a column differ; 0 for a row left out."""
    rows = ranked.shape[0]
    first = ranked.indptr[:-1][np.diff(ranked.indptr) == 2]
    upper, lower = ranked.indices[first], ranked.indices[first + 1]
    is_opposed = (ranked.data[first] > 0) == (ranked.data[first + 1] > 0)

    def satisfying(pairs: Integers | slice) -> Floats:
        """Each row stands twice in a graph, once with each sign. 0 where the two are connected."""
        tail, head = upper[pairs], lower[pairs] + rows * is_opposed[pairs]
        mirrored = np.append(tail, tail + rows), np.append(head, (head + rows) % (2 * rows))
        labels = components(2 * rows, *mirrored)
        return np.sign(labels[rows:] - labels[:rows]).astype(np.float64)

    signs = satisfying(slice(None))
    if signs.all():
        return signs
    # Satisfy a spanning forest that favours the top rows, and drop the lower row of each conflict.
    pairs = np.unique(lower.astype(np.int64) * rows + upper, return_index=True)[1]
    ranks = sparse.csr_array(
        (np.arange(1.0, len(pairs) + 1), (lower[pairs], upper[pairs])), (rows, rows)
    )
    signs = satisfying(pairs[minimum_spanning_tree(ranks).data.astype(np.int64) - 1])
    signs[lower[(signs[upper] != signs[lower]) != is_opposed]] = 0
    return signs


def _network(by_row: sparse.csr_array, rows: Integers, divisors: Floats) -> LinkedNetwork:
    entries = by_row[rows]
    node = np.repeat(np.arange(len(rows)), np.diff(entries.indptr))
    leaves = (entries.data > 0) == (divisors > 0)[node]
    tail, head = np.full((2, by_row.shape[1]), len(rows))
    tail[entries.indices[leaves]] = node[leaves]
    head[entries.indices[~leaves]] = node[~leaves]
    links = np.ones(by_row.shape[0], bool)
    links[rows] = False
    return LinkedNetwork(rows, divisors, tail, head, np.flatnonzero(links))
