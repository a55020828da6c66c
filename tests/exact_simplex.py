"""An oracle without rounding: the two-phase simplex method in fractions, with Bland's rule."""

from fractions import Fraction

import numpy as np


def exact_answer(lp, read=repr):
    """The status and objective of an LP with x ≥ 0. Its numbers are read as decimals, or with
    `read=float` as the binary fractions that they are."""

    def fractions(values):
        return [Fraction(read(float(each))) for each in values]

    assert not lp.lower.any() and not lp.maximize
    width = lp.shape[1]
    body = np.vstack([lp.A.toarray(), np.eye(width)])
    sides = [(row, b) for row, b in zip(body, np.r_[lp.row_upper, lp.upper], strict=True)]
    sides += [(-row, -b) for row, b in zip(body, lp.row_lower, strict=False)]
    sides = [(row, b) for row, b in sides if np.isfinite(b)]
    height = len(sides)
    # Columns: the variables, the slacks, one artificial variable, and the right-hand side.
    table = [fractions([*row, *np.eye(height)[i], -1, b]) for i, (row, b) in enumerate(sides)]
    artificial = width + height
    table.append(fractions([*lp.c, *[0] * (height + 2)]))
    table.append(fractions([*[0] * artificial, 1, 0]))
    basis = list(range(width, artificial))
    worst = min(range(height), key=lambda i: table[i][-1], default=None)
    if worst is not None and table[worst][-1] < 0:
        _pivot(table, basis, worst, artificial)
        _minimise(table, basis, artificial + 1)
        if table[-1][-1] != 0:
            return "infeasible", None
        if artificial in basis:
            row = basis.index(artificial)
            _pivot(table, basis, row, next(j for j in range(artificial) if table[row][j]))
    table.pop()
    if not _minimise(table, basis, artificial):
        return "unbounded", None
    return "optimal", float(-table[-1][-1])


def _minimise(table, basis, columns):
    while (column := next((j for j in range(columns) if table[-1][j] < 0), None)) is not None:
        rows = [i for i in range(len(basis)) if table[i][column] > 0]
        if not rows:
            return False
        row = min(rows, key=lambda i: (table[i][-1] / table[i][column], basis[i]))
        _pivot(table, basis, row, column)
    return True


def _pivot(table, basis, row, column):
    table[row] = pivot_row = [each / table[row][column] for each in table[row]]
    for i, other in enumerate(table):
        if i != row and (factor := other[column]):
            table[i] = [a - factor * b if b else a for a, b in zip(other, pivot_row, strict=True)]
    basis[row] = column
