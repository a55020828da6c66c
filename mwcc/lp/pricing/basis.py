"""A simplex basis whose sparse factorisation is kept up to date.

Exchanges are held in product form beside a sparse LU, which is renewed every so often. The eta
vectors are applied all at once through a small triangular matrix, so a solve costs one LU solve and
two dense products. Each row has an artificial column, numbered after the form's and fixed at zero.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ...model import Tolerances
from ...model.arrays import Floats, Mask, largest
from ..form.equality import Form, side_by_side
from ..form.widening import Widening

MOST_UPDATES = 40
"""Exchanges between factorisations. More saves LUs, but makes solves slower and less accurate."""


class Basis:
    """One column for each row, listed by position in `members`, and solves with them."""

    def __init__(self, form: Form, tolerances: Tolerances) -> None:
        self._form, self._tolerances = form, tolerances
        self._columns = sparse.hstack([form.matrix, sparse.eye_array(form.rows)], format="csc")
        self._etas = np.zeros((MOST_UPDATES, form.rows))
        self._inverse = np.zeros((MOST_UPDATES, MOST_UPDATES))
        self._positions = np.zeros(MOST_UPDATES, dtype=np.int64)
        self._reset()

    def solve(self, vector: Floats) -> Floats:
        solution, k = self._lu.solve(vector), self._updates
        return solution - (self._inverse[:k, :k] @ solution[self._positions[:k]]) @ self._etas[:k]

    def solve_transposed(self, vector: Floats) -> Floats:
        k = self._updates
        shares = (self._etas[:k] @ vector) @ self._inverse[:k, :k]
        return self._lu.solve(vector - np.bincount(self._positions[:k], shares, len(vector)), "T")

    def represent(self, column: int) -> Floats:
        """The combination of basic columns that equals `column`, refined and without its noise."""
        target = self._form.column(column)
        shares = self.solve(target)
        spread = np.zeros(self._columns.shape[1])
        spread[self.members] = shares
        shares += self.solve(target - self._columns @ spread)
        shares[np.abs(shares) <= self._tolerances.rounding * largest(shares)] = 0.0
        return shares

    def duals(self, *, refined: bool = False) -> Floats:
        """The duals that price every basic variable at zero."""
        costs = self.of_members(self._form.cost, 0.0)
        duals = self.solve_transposed(costs)
        if refined:
            duals += self.solve_transposed(costs - (self._columns.T @ duals)[self.members])
        return duals

    def of_members(self, values: np.ndarray, artificial: float) -> np.ndarray:
        """`values` by basis position, with `artificial` for the artificial columns."""
        padding = np.full(self._form.rows, artificial, dtype=values.dtype)
        return np.concatenate([values, padding])[self.members]

    def exchange(self, position: int, column: int, shares: Floats) -> None:
        """Put `column`, which `shares` represent, in place of the member at `position`."""
        self._is_member[self.members[position]], self._is_member[column] = False, True
        self.members[position] = column
        k, pivot = self._updates, shares[position]
        if k == MOST_UPDATES or abs(pivot) < self._tolerances.pivot**0.5 * largest(shares):
            return self.refactorise()
        self._inverse[k, :k] = -(self._etas[:k, position] @ self._inverse[:k, :k]) / pivot
        self._inverse[k, k] = 1 / pivot
        self._etas[k], self._positions[k] = shares, position
        self._etas[k, position] -= 1
        self._updates += 1

    def absorb(self, wanted: Mask) -> None:
        """Bring in as many `wanted` columns as are independent, in place of unwanted ones."""
        for column in np.flatnonzero(wanted & ~self.is_member).tolist():
            shares = self.represent(column)
            sizes = np.where(self.of_members(wanted, False), 0.0, np.abs(shares))
            if largest(sizes) > self._tolerances.pivot * largest(shares):
                self.exchange(int(sizes.argmax()), column, shares)

    def refactorise(self) -> None:
        self._updates = 0
        try:
            self._lu = splu(self._columns[:, self.members])
        except RuntimeError:  # singular: keep as much of it as is independent
            before = self.is_member.copy()
            self._reset()
            self.absorb(before)

    def _reset(self) -> None:
        form = self._form
        self.members = form.size + np.arange(form.rows)
        self.members[form.slack_rows] = np.arange(form.variables, form.size)
        self._is_member = np.zeros(form.size + form.rows, dtype=bool)
        self._is_member[self.members] = True
        self.is_member = self._is_member[: form.size]
        self.refactorise()

    def take_columns(self, added: Widening) -> None:
        """Follow the form, which has been widened. The factorisation stays as it is."""
        form = self._form
        self._columns = side_by_side(form.matrix, sparse.eye_array(form.rows, format="csc"))
        self.members = self.members + added.width * (self.members >= added.first)
        self._is_member = added.padded(self._is_member)
        self.is_member = self._is_member[: form.size]
