"""Estimates a transport problem's potentials, by which the first arcs are chosen.

A node's cheapest arcs are a poor guess when the mass has to move far. So a sample of the rows and
columns is solved first, in the same way, and its potentials are carried over to all of them.
"""

from contextlib import suppress

import numpy as np

from ...engine import Context, Limits, Stop
from ...model.arrays import Floats, Integers, frozen
from ...model.ends import AllPairs
from ..core.flow import MOST_ROOM
from .sweep import tightened
from .working_set import DenseFlow, WorkingSet

THINNING = 3
"""A sample has one in this many of the rows, and of the columns."""
FEWEST = 40
"""A side is not thinned to fewer nodes."""
SAMPLE_MASS = 2**40


def estimated_potentials(dense: DenseFlow, limits: Limits) -> Integers:
    """Zero, unless the arcs are all pairs. Capacities are ignored."""
    ends, supply = dense.ends, dense.supply
    if dense.is_small or not isinstance(ends, AllPairs):
        return np.zeros(len(supply), np.int64)
    matrix = dense.cost.reshape(ends.rows, ends.columns)
    rows, sent = _sample(supply[: ends.rows])
    columns, taken = _sample(-supply[ends.rows :])
    if not 0 < len(rows) * len(columns) <= matrix.size // 2:
        return tightened(matrix, dense.rounding, np.zeros(ends.columns, np.int64))
    sent[sent.argmax()] += taken.sum() - sent.sum()
    sample = DenseFlow(
        AllPairs(len(rows), len(columns)),
        frozen(matrix[rows].take(columns, axis=1).ravel()),
        dense.rounding,
        np.append(sent, -taken),
        lambda arcs: np.full(len(arcs), MOST_ROOM),
    )
    working = WorkingSet(sample, Context(limits=limits), estimated_potentials(sample, limits))
    with suppress(Stop):  # when the time is up, any estimate will do for a first feasible flow
        working.simplex.optimise()
        while working.extend():
            working.simplex.optimise()
    found = working.simplex.potentials()[len(rows) :]
    of_columns = np.full(ends.columns, MOST_ROOM)  # no row is drawn to a column outside the sample
    # Two columns' optimal potentials differ by no more than two costs.
    of_columns[columns] = np.maximum(found - found.max(), -2 * int(dense.rounding.cap))
    return tightened(matrix, dense.rounding, of_columns)


def _sample(amounts: Integers) -> tuple[Integers, Integers]:
    """Nodes drawn in proportion to their amounts, and shares of `SAMPLE_MASS` for them."""
    weights = np.maximum(amounts, 0).astype(np.float64)
    if not weights.any():
        return amounts[:0], amounts[:0]
    nodes = np.arange(len(weights))
    if len(weights) >= THINNING * FEWEST:
        nodes, weights = _drawn(weights, len(weights) // THINNING)
    return nodes, (weights * (SAMPLE_MASS / weights.sum())).astype(np.int64)


def _drawn(weights: Floats, draws: int) -> tuple[Integers, Floats]:
    """One node from each of `draws` equal parts of the mass, and how often each was drawn."""
    cumulative = weights.cumsum()
    offsets = np.arange(draws) * (5**0.5 - 1) / 2 % 1  # evenly spread, and in step with no grid
    marks = (np.arange(draws) + offsets) * (cumulative[-1] / draws)
    nodes, counts = np.unique(cumulative[:-1].searchsorted(marks, "right"), return_counts=True)
    return nodes, counts.astype(np.float64)
