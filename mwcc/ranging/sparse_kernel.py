"""Sparse vectors, matrices and factors for the kernels of `ranging`.

A search keeps its state in a `Vector`, so that it costs nothing to clear away. The classes'
fields are declared in `sparse_kernel.pxd`.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import fabs
from cython.cimports.mwcc.c_types import Float, Floats, Int

NOISE = cython.declare(Float, 1e-11)
"""An entry of the tableau below this, in scaled units, is a rounded zero."""
BLOCK = cython.declare(Int, 16)
"""A triangular solve skips this many zeros at a time."""
MOST_PIVOTS = cython.declare(Int, 1000)
ETA_ENTRIES = cython.declare(Int, 2**20)
"""Each pivot slows the later ones. Beyond either limit, a solver that factorises anew is faster."""


class Vector:
    """Dense `values`, which are zero but at the first `count` of `indices`."""

    def __init__(self, size: Int) -> None:
        self.values = np.zeros(size)
        self.indices = np.zeros(size + 1, np.int64)
        self.is_listed = np.zeros(size, np.uint8)
        self.count = 0

    def add(self, index: Int, amount: Float) -> cython.void:
        self.values[index] += amount
        self.indices[self.count] = index
        self.count += 1 - self.is_listed[index]  # a branch here would be mispredicted often
        self.is_listed[index] = 1

    def clear(self) -> cython.void:
        for at in range(self.count):
            index = self.indices[at]
            self.values[index], self.is_listed[index] = 0.0, 0
        self.count = 0


class Lines:
    """The columns of a CSC matrix, or the rows of a CSR one."""

    def __init__(self, starts: Any, indices: Any, entries: Any) -> None:
        self.starts, self.indices = starts.astype(np.int64), np.append(indices, 0).astype(np.int64)
        self.entries = np.append(entries, 0.0)  # so that even no entries have an address

    def add_to(self, vector: Vector, line: Int, factor: Float) -> cython.void:
        """`Vector.add` for each entry. Local pointers need no reloading after each store."""
        indices, entries = cython.address(self.indices[0]), cython.address(self.entries[0])
        values, listed = cython.address(vector.values[0]), cython.address(vector.indices[0])
        is_listed, count = cython.address(vector.is_listed[0]), vector.count
        for at in range(self.starts[line], self.starts[line + 1]):
            index = indices[at]
            values[index] += factor * entries[at]
            listed[count] = index
            count += 1 - is_listed[index]
            is_listed[index] = 1
        vector.count = count


class Triangle:
    """A triangular matrix: its `diagonal`, and the `columns` of the rest."""

    def __init__(self, columns: Lines, diagonal: Floats, is_lower: bool) -> None:
        self.columns, self.diagonal, self.is_lower = columns, diagonal, is_lower
        self.is_pending = np.zeros(len(diagonal) // BLOCK + 1, np.uint8)

    def solve(self, vector: Vector) -> cython.void:
        """In place. What cancels goes no further, as on the two paths to a tree's root."""
        for at in range(vector.count):
            self.is_pending[vector.indices[at] // BLOCK] = 1
            vector.is_listed[vector.indices[at]] = 0
        vector.count = 0
        blocks: Int = len(self.is_pending)
        for turn in range(blocks):
            block = turn if self.is_lower else blocks - 1 - turn
            if self.is_pending[block]:
                first, stop = block * BLOCK, min((block + 1) * BLOCK, len(self.diagonal))
                for step in range(stop - first):
                    row = first + step if self.is_lower else stop - 1 - step
                    if vector.values[row] != 0:
                        self._substitute(vector, row)
                self.is_pending[block] = 0

    def _substitute(self, vector: Vector, row: Int) -> cython.void:
        value = vector.values[row] / self.diagonal[row]
        vector.values[row] = 0.0
        if fabs(value) < NOISE * 1e-3:
            return
        vector.add(row, value)
        for at in range(self.columns.starts[row], self.columns.starts[row + 1]):
            other = self.columns.indices[at]
            vector.values[other] -= value * self.columns.entries[at]
            self.is_pending[other // BLOCK] = 1


class Factors:
    """The inverse of the basis, in product form."""

    def __init__(self, triangles: Any) -> None:
        self.lower, self.upper, self.lower_transposed, self.upper_transposed = triangles
        size = ETA_ENTRIES + len(self.lower.diagonal)
        self.etas = Lines(np.zeros(MOST_PIVOTS + 1), np.zeros(size, np.int64), np.zeros(size))
        self.pivots, self.positions = np.zeros(MOST_PIVOTS), np.zeros(MOST_PIVOTS, np.int64)
        self.count = 0

    def is_full(self) -> cython.bint:
        return self.count == MOST_PIVOTS or self.etas.starts[self.count] > ETA_ENTRIES

    def replace(self, position: Int, column: Vector) -> cython.void:
        """Puts in the basis the column that `solve` has made `column` of."""
        end = self.etas.starts[self.count]
        for at in range(column.count):
            index = column.indices[at]
            if index != position and fabs(column.values[index]) > NOISE * 1e-3:
                self.etas.indices[end], self.etas.entries[end] = index, column.values[index]
                end += 1
        self.positions[self.count], self.pivots[self.count] = position, column.values[position]
        self.count += 1
        self.etas.starts[self.count] = end

    def solve(self, vector: Vector) -> cython.void:
        self.lower.solve(vector)
        self.upper.solve(vector)
        for eta in range(self.count):
            self.apply(eta, vector)

    def apply(self, eta: Int, vector: Vector) -> cython.void:
        position = self.positions[eta]
        if vector.values[position] != 0:
            vector.values[position] /= self.pivots[eta]
            self.etas.add_to(vector, eta, -vector.values[position])

    def solve_transposed(self, vector: Vector) -> cython.void:
        for eta in range(self.count - 1, -1, -1):
            position = self.positions[eta]
            value = vector.values[position]
            for at in range(self.etas.starts[eta], self.etas.starts[eta + 1]):
                value -= self.etas.entries[at] * vector.values[self.etas.indices[at]]
            vector.values[position] = 0.0
            if value != 0:
                vector.add(position, value / self.pivots[eta])
        self.upper_transposed.solve(vector)
        self.lower_transposed.solve(vector)
