"""Whether a step follows an edge, or crosses a face or the interior: Table 1 of Gauthier and
Desrosiers (2021).

The smallest face that holds a step's open segment has as its dimension the number of variables and
slacks strictly inside their bounds at the midpoint, less the rank of their columns. That costs one
rank computation a step, and one LP a problem for the dimension of the polytope itself.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..engine import Context
from ..engine.recorder import is_degenerate
from ..lp.highs.model import Model, Outcome
from ..model import Network, Problem, Tolerances
from ..model.arrays import Floats, Mask, largest

KINDS = ("edge", "face", "interior")


class Polytope:
    """The feasible set of a problem. Its *constraints* are the variables, then the rows."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        lp = problem.to_lp() if isinstance(problem, Network) else problem
        self._matrix = lp.A.tocsr()
        self._constraints = sparse.vstack([sparse.eye_array(lp.shape[1]), lp.A], format="csr")
        self._magnitudes = abs(self._constraints)
        self._lower = np.concatenate([lp.lower, lp.row_lower])
        self._upper = np.concatenate([lp.upper, lp.row_upper])
        self._tolerances = Tolerances()
        self._dimension: int | None = None

    def kind(self, before: ArrayLike, after: ArrayLike) -> str | None:
        """One of `KINDS` for a step between two feasible points, or None if it is degenerate."""
        start, end = np.asarray(before, dtype=float), np.asarray(after, dtype=float)
        if is_degenerate(np.asarray(before), np.asarray(after)):
            return None
        (low, high), (still_low, still_high) = self._at_bounds(start), self._at_bounds(end)
        dimension = self._face_dimension((low & still_low) | (high & still_high))
        if dimension == 0:
            return None
        if dimension == 1:
            return "edge"
        return "interior" if dimension >= self.dimension(start) else "face"

    def dimension(self, x: ArrayLike) -> int:
        """That of the whole polytope, given any point in it."""
        if self._dimension is None:
            self._dimension = self._face_dimension(self._always_tight(np.asarray(x, dtype=float)))
        return self._dimension

    def _at_bounds(self, x: Floats) -> tuple[Mask, Mask]:
        values, tolerances = self._constraints @ x, self._tolerances
        tolerance = tolerances.feasibility * (self._magnitudes @ np.abs(x))
        fixed = self._lower == self._upper
        at_lower = fixed | (values - self._lower <= tolerance)
        at_upper = fixed | (self._upper - values <= tolerance)
        return at_lower, at_upper

    def _face_dimension(self, tight: Mask) -> int:
        """A loose slack adds one to the count and one to the rank, so only tight rows matter."""
        variables = self._matrix.shape[1]
        loose = np.flatnonzero(~tight[:variables])
        if isinstance(self._problem, Network):
            nodes, ends = self._problem.shape[0], (self._problem.tail, self._problem.head)
            arcs = (np.ones(len(loose)), (ends[0][loose], ends[1][loose]))
            trees = connected_components(sparse.csr_array(arcs, shape=(nodes, nodes)), False)[0]
            return len(loose) - (nodes - int(trees))
        return len(loose) - _rank(self._matrix[np.flatnonzero(tight[variables:])][:, loose])

    def _always_tight(self, x: Floats) -> Mask:
        """The constraints that no feasible direction from `x` loosens.

        Directions form a cone, so one of them loosens by a whole unit all that can be loosened.
        """
        low, high = self._at_bounds(x)
        tight = low | high
        rows = np.flatnonzero(tight)
        count, variables = len(rows), len(x)
        one_sided = (low != high)[rows]
        if not one_sided.any():
            return tight
        sizes = self._magnitudes.sum(axis=1)[rows]
        inward = np.where(low[rows], 1.0, -1.0) / np.where(sizes > 0, sizes, 1.0)
        loosening = sparse.diags_array(inward) @ self._constraints[rows]
        free = np.full(variables, np.inf)
        model = Model(
            Context(),
            sparse.hstack([loosening, -sparse.eye_array(count)], format="csc"),
            np.concatenate([np.zeros(variables), -np.ones(count)]),
            (np.concatenate([-free, np.zeros(count)]), np.concatenate([free, one_sided])),
            (np.zeros(count), np.where(one_sided, np.inf, 0.0)),
        )
        if model.solve("dual", presolve=True) is not Outcome.OPTIMAL:
            raise ArithmeticError("HiGHS could not find the dimension of the polytope")
        tight[rows] = model.values()[variables:].round() == 0
        return tight


def _rank(matrix: sparse.csr_array) -> int:
    """Rows and columns with one entry are eliminated exactly; the rest goes to a dense SVD."""
    rank, idle_sides = 0, 0
    while idle_sides < 2 and matrix.nnz:
        entries = np.diff(matrix.indptr)
        pivots = np.unique(matrix.indices[matrix.indptr[:-1][entries == 1]])
        others = np.setdiff1d(np.arange(matrix.shape[1]), pivots, assume_unique=True)
        matrix = matrix[np.flatnonzero(entries > 1)][:, others].T.tocsr()
        rank += len(pivots)
        idle_sides = 0 if len(pivots) else idle_sides + 1
    core = matrix.toarray()
    if not largest(core):
        return rank
    for axis in (0, 1):
        sizes = np.abs(core).max(axis=axis, keepdims=True)
        core /= np.where(sizes > 0, sizes, 1.0)
    return rank + int(np.linalg.matrix_rank(core))
