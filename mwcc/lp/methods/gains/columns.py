"""The columns of a network with gains, as its kernel takes them."""

from typing import NamedTuple

import numpy as np

from ....model import Tolerances
from ....model.arrays import Array, Floats, Integers
from ...form.equality import Form

WIDE_RANGE = 0.9
"""Columns with a range above this quantile all weigh the same."""
SAMPLE = 2000
"""So many of the shuffled columns show that quantile."""


class Columns(NamedTuple):
    """Those of a form, shuffled, and then an artificial one for each row, at first fixed."""

    first: Array
    second: Array
    in_first: Floats
    in_second: Floats
    cost: Floats
    lower: Floats
    upper: Floats
    x: Floats
    weight: Floats


def shuffled_columns(form: Form) -> tuple[Columns, Integers]:
    """The columns, and the order of those that are not artificial. Models list their variables by
    kind, but a block of the pricing should hold all kinds."""
    order, matrix, root = np.random.default_rng(0).permutation(form.size), form.matrix, form.rows
    lengths, starts = np.diff(matrix.indptr)[order], matrix.indptr[order]
    rows, entries = np.append(matrix.indices, root), np.append(matrix.data, 0.0)
    first, second = np.where(lengths > 0, starts, -1), np.where(lengths > 1, starts + 1, -1)
    lower, upper, zeros = form.lower[order], form.upper[order], np.zeros(root)
    columns = Columns(
        np.append(rows[first], np.arange(root)).astype(np.uint32),
        np.append(rows[second], np.full(root, root)).astype(np.uint32),
        np.append(entries[first], np.ones(root)),
        np.append(entries[second], zeros),
        np.zeros(form.size + root),
        np.append(lower, zeros),
        np.append(upper, zeros),
        np.zeros(form.size + root),
        np.append(_weights(upper - lower, lengths == 2), zeros),
    )
    return columns, order


def missed(form: Form, z: Floats, tolerances: Tolerances) -> Floats:
    """What each row lacks at `z`, beyond rounding."""
    activity, terms = form.row_sums(z)
    miss = form.rhs - activity
    return np.where(np.abs(miss) <= tolerances.rounding * terms, 0.0, miss)


def open_artificial(columns: Columns, miss: Floats) -> None:
    """Lets the artificial columns make up each row's `miss`."""
    artificial = slice(len(columns.x) - len(miss), None)
    # A row that is met is priced as the others mostly are, so that no path through it misleads.
    usual = -1.0 if miss.sum() < 0 else 1.0
    columns.in_first[artificial] = np.where(miss == 0, usual, np.sign(miss))
    columns.x[artificial], columns.upper[artificial] = np.abs(miss), np.inf


def merit_order(columns: Columns, cost: Floats) -> Integers:
    """The columns with one entry, cheapest first. With these each row can settle itself."""
    singles = np.flatnonzero(((columns.in_first != 0) & (columns.in_second == 0))[: len(cost)])
    return singles[np.argsort(cost[singles] / np.abs(columns.in_first[singles]))]


def _weights(ranges: Floats, is_arc: Array) -> Floats:
    """Pricing favours arcs that can move far. A narrow one takes as long a pivot, and does less."""
    finite = ranges[is_arc & np.isfinite(ranges) & (ranges > 0)]
    if not len(finite):
        return np.ones(len(ranges))
    share = np.clip(ranges / np.quantile(finite[:SAMPLE], WIDE_RANGE), 1e-4, 1.0)
    return np.where(is_arc, np.sqrt(share), 1.0)
