"""Reads the rows of an LP as comparisons of two variables, perhaps with a penalty variable.

In the right units a row bounds `slope * d + weight * t`, where d is the difference of two
*potentials*. One of them may be the *root*, which is zero. A *penalty* t is a variable whose rows
all have the same d. So |u - v| is a penalty with two rows, and max(u - v, 0) one with a row and a
bound. In `u - v - p + q = b`, q is taken as the row's slack, which leaves p as a penalty.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..model import LinearProgram
from ..model.arrays import Floats, Integers, Mask
from ..model.fields import sense_of
from .numbers import LAST_DIGITS, MISMATCH
from .scaling import Pairs, opposing_units

LONGEST_ROW = 4
"""Two potentials, a penalty and a slack."""
MOST_ROWS = 8
"""Of one penalty. Pairs of its rows become arcs, so this keeps the network's size linear."""
NONE = -1


class Slacks(NamedTuple):
    """Variables that are taken as the slacks of equalities, with their one entry."""

    rows: Integers
    columns: Integers
    entries: Floats


class Inequalities(NamedTuple):
    """`slope * (potential[tail] - potential[head]) + weight * x[penalty] <= bound`."""

    tail: Integers
    head: Integers
    slope: Floats
    penalty: Integers
    weight: Floats
    bound: Floats
    row: Integers
    """The original's row that it comes from, or NONE for a variable's bound."""
    row_dual: Floats
    """What a multiplier of 1 adds to that row's dual."""

    def at(self, chosen: Integers | Mask) -> "Inequalities":
        return Inequalities._make(part[chosen] for part in self)


@dataclass(frozen=True)
class Comparisons:
    """An LP in the minimisation form. Node k is the variable `potentials[k]`; the root is last."""

    inequalities: Inequalities
    cost: Floats
    """Of each variable, with the slacks' costs passed on to the others in their rows."""
    potentials: Integers
    units: Floats
    """A node's potential for each unit of its variable."""
    cheaper: Floats
    """For each variable, -1 if it is pushed down to where it is blocked, and 1 if up."""
    slacks: Slacks


class _Rest(NamedTuple):
    """The LP without the slacks, which keep their places and lose their entries and bounds."""

    matrix: sparse.csr_array
    cost: Floats
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats


def comparisons(original: LinearProgram) -> Comparisons | None:
    """None unless every row of `original` is a comparison."""
    slacks = _slacks(original)
    rest = _without(original, slacks)
    if np.diff(rest.matrix.indptr).max(initial=0) > 3:
        return None
    cheaper, is_blocked = _cheaper_ways(rest)
    ordered = _with_penalties_last(*_three_a_row(rest.matrix), is_blocked)
    if ordered is None:
        return None
    columns, entries = ordered

    is_potential = np.ones(len(rest.cost) + 1, bool)  # the last one, at NONE, is the root
    is_potential[columns[2]] = is_potential[slacks.columns] = False
    is_potential[NONE] = True
    node, potentials = is_potential.cumsum() - 1, np.flatnonzero(is_potential[:-1])
    tail, head, is_pair = node[columns[0]], node[columns[1]], columns[1] != NONE
    pairs = Pairs(*(part[is_pair] for part in (tail, head, entries[0], entries[1])))
    found = opposing_units(pairs, len(potentials))
    if found is None:
        return None
    units = found.of_node
    places = np.arange(len(tail))
    slope, ones = entries[0] / units[tail], np.ones(len(tail))
    rows = Inequalities(tail, head, slope, columns[2], entries[2], ones, places, -ones)
    bounds = _of_variables(rows, potentials, units, len(rest.cost))
    sides = (
        _side(rows, 1, rest.row_upper),
        _side(rows, -1, rest.row_lower),
        _side(bounds, 1, rest.upper),
        _side(bounds, -1, rest.lower),
    )
    inequalities = Inequalities._make(map(np.concatenate, zip(*sides, strict=True)))
    return Comparisons(inequalities, rest.cost, potentials, units, cheaper, slacks)


def _slacks(original: LinearProgram) -> Slacks:
    """One from each long equality in which two or more variables have their only entry."""
    matrix, (row_lower, row_upper) = original.A, (original.row_lower, original.row_upper)
    columns = np.flatnonzero(np.diff(matrix.indptr) == 1)
    rows = matrix.indices[matrix.indptr[columns]]
    is_split = (row_lower == row_upper) & (
        np.bincount(matrix.indices, minlength=len(row_lower)) > 2
    )
    is_split &= np.bincount(rows, minlength=len(is_split)) > 1
    column_of = np.full(len(is_split), NONE)
    np.maximum.at(column_of, rows, columns)
    columns = column_of[is_split]
    return Slacks(np.flatnonzero(is_split), columns, matrix.data[matrix.indptr[columns]])


def _without(original: LinearProgram, slacks: Slacks) -> _Rest:
    matrix, cost = original.A, sense_of(original) * original.c
    (row_lower, row_upper), (lower, upper) = (
        (original.row_lower, original.row_upper),
        (original.lower, original.upper),
    )
    rows, columns, entries = slacks
    if len(rows):
        prices = np.zeros(matrix.shape[0])
        prices[rows] = cost[columns] / entries
        cost = cost - matrix.T @ prices
        cost[np.abs(cost) <= LAST_DIGITS * (abs(matrix).T @ np.abs(prices))] = 0.0
        ends = [row_lower[rows] - entries * each[columns] for each in (lower, upper)]
        row_lower, row_upper = row_lower.copy(), row_upper.copy()
        row_lower[rows], row_upper[rows] = np.minimum(*ends), np.maximum(*ends)
        matrix, lower, upper = matrix.copy(), lower.copy(), upper.copy()
        matrix.data[matrix.indptr[columns]] = 0.0
        matrix.eliminate_zeros()
        lower[columns], upper[columns] = -np.inf, np.inf
    return _Rest(matrix.tocsr(), cost, row_lower, row_upper, lower, upper)


def _three_a_row(matrix: sparse.csr_array) -> tuple[Integers, Floats]:
    """The rows' first, second and third columns and entries. A missing one is NONE, and 0."""
    places = matrix.indptr[:-1] + np.arange(3)[:, None]
    places[2, np.diff(matrix.indptr) < 3] = NONE
    return np.append(matrix.indices, NONE)[places], np.append(matrix.data, 0.0)[places]


def _cheaper_ways(rest: _Rest) -> tuple[Floats, Mask]:
    """The way in which each variable costs no more, and whether a row or a bound blocks it."""
    matrix, counts = rest.matrix, np.diff(rest.matrix.indptr)
    has_lower = np.repeat(np.isfinite(rest.row_lower), counts)
    has_upper = np.repeat(np.isfinite(rest.row_upper), counts)
    below, above = np.isfinite(rest.lower), np.isfinite(rest.upper)
    below[matrix.indices[np.where(matrix.data > 0, has_lower, has_upper)]] = True
    above[matrix.indices[np.where(matrix.data > 0, has_upper, has_lower)]] = True
    falls = np.where(rest.cost == 0, below, rest.cost > 0)
    return np.where(falls, -1.0, 1.0), np.where(falls, below, above)


def _with_penalties_last(
    columns: Integers, entries: Floats, is_blocked: Mask
) -> tuple[Integers, Floats] | None:
    """Reorders each row so that a penalty, or else nothing, comes third. None if some row has three
    potentials."""
    size, rows = len(is_blocked) + 1, np.arange(columns.shape[1])
    is_penalty = np.append(is_blocked, False)
    is_penalty &= np.bincount(columns.ravel() % size, minlength=size) <= MOST_ROWS
    some_row = np.zeros(size, np.int64)
    some_row[columns] = rows
    others = (1, 2), (0, 2), (0, 1)
    for place, (one, other) in enumerate(others):
        own = np.flatnonzero(is_penalty[columns[place]])
        model = some_row[columns[place, own]]
        is_alike = (columns[:, own] == columns[:, model]).all(axis=0)
        product = entries[one, own] * entries[other, model]
        crosswise = entries[other, own] * entries[one, model]
        is_alike &= np.abs(product - crosswise) <= MISMATCH * np.abs(product)
        is_penalty[columns[place, own[~is_alike]]] = False
    could_be = is_penalty[columns]
    if (~could_be.any(axis=0) & (columns[2] != NONE)).any():
        return None
    # Rows that share a candidate have the same columns, so they all choose the same one.
    chosen = np.select(could_be[::-1], [2, 1, 0], 2)
    order = np.array([(*pair, place) for place, pair in enumerate(others)]).T[:, chosen]
    return columns[order, rows], entries[order, rows]


def _of_variables(
    rows: Inequalities, potentials: Integers, units: Floats, count: int
) -> Inequalities:
    """Each variable as the left side of an inequality. A penalty has the ends of its rows."""
    root, charged = len(potentials), rows.at(rows.penalty != NONE)
    tail, head, penalty = np.full(count, root), np.full(count, root), np.full(count, NONE)
    slope, weight, zeros = np.zeros(count), np.zeros(count), np.zeros(count)
    tail[potentials], slope[potentials] = np.arange(root), 1 / units
    columns = charged.penalty
    tail[columns], head[columns] = charged.tail, charged.head
    penalty[columns], weight[columns] = columns, 1.0
    return Inequalities(tail, head, slope, penalty, weight, zeros, np.full(count, NONE), zeros)


def _side(left: Inequalities, sign: int, bounds: Floats) -> Inequalities:
    """The finite ones of `sign * left <= sign * bounds`."""
    side = left._replace(bound=bounds).at(np.flatnonzero(np.isfinite(bounds)))
    return side._replace(
        slope=sign * side.slope,
        weight=sign * side.weight,
        bound=sign * side.bound,
        row_dual=sign * side.row_dual,
    )
