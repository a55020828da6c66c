"""The columns of a network with gains, as its kernel takes them, at a start that meets the rows."""

from typing import NamedTuple

import numpy as np

from ....model import Tolerances
from ....model.arrays import Array, Floats, Integers
from ...form.equality import Form

WIDE_RANGE = 0.9
"""Columns with a range above this quantile all weigh the same."""


class Columns(NamedTuple):
    """Those of a form, shuffled, and then an artificial one for each row."""

    first: Array
    second: Array
    in_first: Floats
    in_second: Floats
    cost: Floats
    lower: Floats
    upper: Floats
    x: Floats
    weight: Floats


def shuffled_columns(form: Form, z: Floats, tolerances: Tolerances) -> tuple[Columns, Integers]:
    """The columns at `z`, whose artificial ones make up what it misses; and the order of the
    others. Models list their variables by kind, but a block of the pricing should hold all kinds.
    """
    order, matrix, root = np.random.default_rng(0).permutation(form.size), form.matrix, form.rows
    lengths, starts = np.diff(matrix.indptr)[order], matrix.indptr[order]
    rows, entries = np.append(matrix.indices, root), np.append(matrix.data, 0.0)
    first, second = np.where(lengths > 0, starts, -1), np.where(lengths > 1, starts + 1, -1)
    activity, terms = form.row_sums(z)
    miss = form.rhs - activity
    miss[np.abs(miss) <= tolerances.rounding * terms] = 0.0
    # A row that is met is priced as the others mostly are, so that no path through it misleads.
    signs = np.where(miss == 0, -1.0 if miss.sum() < 0 else 1.0, np.sign(miss))
    lower, upper, zeros = form.lower[order], form.upper[order], np.zeros(root)
    columns = Columns(
        np.append(rows[first], np.arange(root)).astype(np.uint32),
        np.append(rows[second], np.full(root, root)).astype(np.uint32),
        np.append(entries[first], signs),
        np.append(entries[second], zeros),
        np.zeros(form.size + root),
        np.append(lower, zeros),
        np.append(upper, np.full(root, np.inf)),
        np.append(z[order], np.abs(miss)),
        np.append(_weights(upper - lower, lengths == 2), zeros),
    )
    return columns, order


def merit_order(columns: Columns, cost: Floats) -> Integers:
    """The columns with one entry, cheapest first. With these each row can settle itself."""
    singles = np.flatnonzero(((columns.in_first != 0) & (columns.in_second == 0))[: len(cost)])
    return singles[np.argsort(cost[singles] / np.abs(columns.in_first[singles]))]


def _weights(ranges: Floats, is_arc: Array) -> Floats:
    """Pricing favours arcs that can move far. A narrow one takes as long a pivot, and does less."""
    finite = ranges[is_arc & np.isfinite(ranges) & (ranges > 0)]
    if not len(finite):
        return np.ones(len(ranges))
    share = np.clip(ranges / np.quantile(finite, WIDE_RANGE), 1e-4, 1.0)
    return np.where(is_arc, np.sqrt(share), 1.0)
