"""The checker's loops over a full matrix of arcs, and over an LP's matrix. They share no code with
the methods' kernels. Comparisons are written so that NaN fails them."""

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.mwcc.c_types import (
    ConstFloats,
    ConstIndices,
    ConstNumbers,
    Flags,
    Float,
    Floats,
    Int,
)

SAFE_COST = cython.declare(Float, 2.0**62)
"""An integer below this, less two potentials of up to 2**60, does not overflow."""


def mark_live(
    rows: Int,
    cost: ConstNumbers,
    x: ConstNumbers,
    duals: ConstNumbers,
    stated: ConstNumbers,
    maximize: cython.bint,
    is_live: Flags,
) -> None:
    """Marks each arc that has flow, or a reduced cost that gains or is not the `stated` one.
    Also marks one of the least cost other than zero."""
    columns: Int = len(duals) - rows
    cheapest: Int = -1
    least: Float = INFINITY
    sense: Float = -1 if maximize else 1
    with cython.nogil:
        for row in range(rows):
            for column in range(columns):
                arc = row * columns + column
                reduced = cost[arc] - (duals[row] - duals[rows + column])
                size = fabs(cost[arc])
                if not (x[arc] == 0 and stated[arc] == reduced and sense * reduced >= 0):
                    is_live[arc] = 1
                if size >= SAFE_COST:
                    is_live[arc] = 1
                if 0 < size < least:
                    cheapest, least = arc, size
    if cheapest >= 0:
        is_live[cheapest] = 1


def proves_optimum(
    rows: Int,
    cost: ConstFloats,
    supply: ConstFloats,
    x: ConstFloats,
    duals: ConstFloats,
    maximize: cython.bint,
    rounding: Float,
    ceiling: Float,
    optimality: Float,
) -> bool:
    """The conditions of `tiny`, for arcs from each of the first `rows` nodes to each other one."""
    columns: Int = len(supply) - rows
    highest: Float = 0
    proven: Float = 0
    proven_terms: Float = 0
    for node in range(len(supply)):
        if not fabs(duals[node]) <= 1e100:  # below this, the reduced costs are in range too
            return False
        highest = max(highest, fabs(duals[node]))
        proven += duals[node] * supply[node]
        proven_terms += fabs(duals[node] * supply[node])

        activity: Float = 0
        if node < rows:
            for column in range(columns):
                activity += x[node * columns + column]
        else:
            for row in range(rows):
                activity -= x[row * columns + node - rows]
        if not fabs(activity - supply[node]) <= min(rounding * fabs(supply[node]), ceiling / 2):
            return False

    value: Float = 0
    terms: Float = 0
    gap: Float = 0
    worst_in_use: Float = 0
    smallest: Float = INFINITY
    for row in range(rows):
        for column in range(columns):
            arc = row * columns + column
            reduced = cost[arc] - (duals[row] - duals[rows + column])
            size = fabs(cost[arc])
            if not (x[arc] >= 0 and rounding * size + (-reduced if maximize else reduced) >= 0):
                return False
            if 0 < size < smallest:
                smallest = size
            if x[arc] > 0:
                worst_in_use = max(worst_in_use, fabs(reduced))
                value += x[arc] * cost[arc]
                terms += x[arc] * size
                gap += x[arc] * fabs(reduced)
    if not worst_in_use + rounding * highest <= ceiling / 2 * smallest:
        return False
    if not gap <= optimality / 2 * terms:
        return False
    return fabs(value - proven) <= optimality * proven_terms


def add_row_sums(
    starts: ConstIndices,
    rows: ConstIndices,
    entries: ConstFloats,
    x: ConstFloats,
    sums: Floats,
    terms: Floats,
) -> None:
    """Adds A @ x to `sums`, and the magnitudes of its terms to `terms`. A is given by columns."""
    column: Int
    place: Int
    with cython.nogil:
        for column in range(len(x)):
            value = x[column]
            if value != 0:
                for place in range(starts[column], starts[column + 1]):
                    term = entries[place] * value
                    sums[rows[place]] += term
                    terms[rows[place]] += fabs(term)


def set_column_sums(
    starts: ConstIndices,
    rows: ConstIndices,
    entries: ConstFloats,
    y: ConstFloats,
    sums: Floats,
    terms: Floats,
) -> None:
    """The same for y @ A."""
    column: Int
    place: Int
    with cython.nogil:
        for column in range(len(sums)):
            total: Float = 0
            size: Float = 0
            for place in range(starts[column], starts[column + 1]):
                term = entries[place] * y[rows[place]]
                total += term
                size += fabs(term)
            sums[column], terms[column] = total, size
