"""The standard form that LFA assumes: minimise `cost @ v` with `matrix @ v = rhs` and v ≥ 0.

v holds each variable's rise above its lower bound and its fall below its upper bound, whichever
are finite; a row ties the two where both are. A variable without bounds rises or falls from zero,
and a fixed one is left out. If v = 0 would be feasible, a last entry fixed at 1 keeps Σv positive.
"""

import numpy as np
from scipy import sparse

from ...model.arrays import Floats, Integers
from ..form.equality import Form
from ..form.widening import Widening


class StandardForm:
    """The standard form of an equality form, and the maps between v and z."""

    def __init__(self, form: Form, weights: Floats) -> None:
        self._form = form
        has_lower, has_upper = np.isfinite(form.lower), np.isfinite(form.upper)
        moves = form.lower < form.upper
        self._rises = np.flatnonzero(moves & (has_lower | ~has_upper))
        self._falls = np.flatnonzero(moves & (has_upper | ~has_lower))
        self._floor = np.where(has_lower, form.lower, 0.0)
        self._ceiling = np.where(has_upper, form.upper, 0.0)
        self._anchor = np.where(has_lower, form.lower, self._ceiling)
        self._is_boxed = has_lower & has_upper
        self._boxed = boxed = np.flatnonzero(moves & self._is_boxed)

        variables = np.concatenate([self._rises, self._falls])
        fall_signs = np.where(has_lower[self._falls], 0.0, -1.0)  # a boxed z follows its rise alone
        signs = np.concatenate([np.ones(len(self._rises)), fall_signs])
        entries = (variables, np.arange(len(variables)))
        shape = (form.size, len(variables))
        self._to_z = sparse.csc_array((signs, entries), shape=shape)
        ties = sparse.csr_array((np.ones(len(variables)), entries), shape=shape)[boxed]
        self.matrix = sparse.vstack([form.matrix @ self._to_z, ties], format="csc")
        self.rhs = np.concatenate(
            [form.rhs - form.matrix @ self._anchor, (form.upper - form.lower)[boxed]]
        )
        self.cost = self._to_z.T @ form.cost
        self.weights = np.concatenate([weights[self._rises], weights[form.size + self._falls]])
        self._padding = np.ones(0 if self.rhs.any() else 1)
        if len(self._padding):
            self.matrix = sparse.block_diag([self.matrix, sparse.eye_array(1)], format="csc")
            self.rhs, self.weights = np.append(self.rhs, 1.0), np.append(self.weights, 1.0)
            self.cost = np.append(self.cost, 0.0)
        self.matrix.eliminate_zeros()

    def places_of(self, earlier: "StandardForm", added: Widening) -> tuple[Integers, Integers]:
        """Where the rows and the columns of `earlier`, but for its padding, are now that the
        variables `added` have come."""
        rows = self._form.rows
        ties = rows + np.searchsorted(self._boxed, added.renumbered(earlier._boxed))
        rises = np.searchsorted(self._rises, added.renumbered(earlier._rises))
        falls = len(self._rises) + np.searchsorted(self._falls, added.renumbered(earlier._falls))
        return np.append(np.arange(rows), ties), np.append(rises, falls)

    def falls_of(self, variables: Integers) -> Integers:
        """The entries of v that hold the falls of those `variables` that have one."""
        return len(self._rises) + np.flatnonzero(np.isin(self._falls, variables))

    def of(self, z: Floats) -> Floats:
        """The v of `z`."""
        rises, falls = (z - self._floor)[self._rises], (self._ceiling - z)[self._falls]
        return np.maximum(np.concatenate([rises, falls, self._padding]), 0.0)

    def direction(self, v: Floats) -> Floats:
        """The change of z for a change `v`."""
        return self._to_z @ v[: self._to_z.shape[1]]

    def point(self, v: Floats) -> Floats:
        """The z of `v`. A boxed variable is measured from its nearer bound."""
        z = self._anchor + self.direction(v)
        falls = v[len(self._rises) : self._to_z.shape[1]]
        is_high = self._is_boxed[self._falls] & (falls < (z - self._floor)[self._falls])
        z[self._falls[is_high]] = self._ceiling[self._falls[is_high]] - falls[is_high]
        return np.clip(z, self._form.lower, self._form.upper)
