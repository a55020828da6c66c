"""Tells which rows are multiples of each other, from their products with seeded random vectors.

Rows that differ only past `AGREEMENT` pass for multiples. The checker has the last word on those.
"""

import numpy as np
from scipy import sparse

from ..model.arrays import Array, Floats, Integers

AGREEMENT = 1e-12
"""Products that differ by less than this share are equal but for rounding."""


def row_fingerprints(matrix: sparse.csc_array, counted: Array) -> Floats:
    """Two numbers for each row, in two lines, from the columns that are `counted`."""
    columns = np.flatnonzero(counted & (np.diff(matrix.indptr) > 0))
    starts, ends = matrix.indptr[columns], matrix.indptr[columns + 1] - 1
    units = sum(np.abs(matrix.data[at]) for at in (starts, starts + (ends - starts) // 2, ends))
    probes = np.zeros((2, matrix.shape[1]))
    probes[:, columns] = np.random.default_rng(0).uniform(1, 2, (2, len(columns))) / units
    probes[1, columns[::2]] *= -1
    return np.array([matrix @ probe for probe in probes])


def multiples(marks: Floats, of: Floats) -> Floats:
    """The factor by which each fingerprint in `marks` is that in `of`, or NaN if there is none."""
    factors = (marks * of).sum(axis=0) / (of * of).sum(axis=0)
    misfit = np.abs(marks - factors * of).sum(axis=0)
    return np.where(misfit < AGREEMENT * np.abs(marks).sum(axis=0), factors, np.nan)


def leading_multiples(marks: Floats, sides: Floats) -> tuple[Integers, Floats]:
    """For each row, one that leads all its multiples, `sides` included, and the factor."""
    leaders, factors = np.arange(len(sides)), np.ones(len(sides))
    keys = np.arctan((marks[0] + sides / (np.abs(sides).mean() or 1.0)) / marks[1])
    order = np.argsort(keys)
    follows = np.append(False, np.diff(keys[order]) < 100 * AGREEMENT)
    heads = np.maximum.accumulate(np.where(follows, 0, leaders))
    later, first = order[follows], order[heads[follows]]
    found = multiples(marks[:, later], marks[:, first])
    agree = np.abs(sides[later] - found * sides[first]) <= AGREEMENT * np.abs(sides[later])
    leaders[later[agree]], factors[later[agree]] = first[agree], found[agree]
    return leaders, factors
