"""The form that every LP method works in: minimise `cost @ z` with `matrix @ z = rhs` and bounds.

This is (1) of Gauthier and Desrosiers (2021) with general bounds. z is the user's variables, then
one slack for each row that is not an equality; a slack is its row's activity. Everything is scaled
by powers of two, and this class alone converts to and from the user's units.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import norm

from ...engine import Settings, Stop
from ...model import LinearProgram, Status
from ...model.arrays import Array, Floats, Integers, both_ways, dot, largest, least
from ...model.basis import Basis, basis_at
from ...model.fields import bounds_of
from ...model.linear_program import magnitudes
from .scaling import equilibrate, typical_size
from .widening import Widening

BIG_BOUND, BIG_BOUND_GAP = 1e9, 1e6
"""A bound this large, and this many times all smaller ones, seems to stand for infinity. A point
that rested on it for no gain would lose the other numbers in its rounding."""
WIDEST_SPAN = 2.0**20
"""No row needs more than this many units, or its rounding would exceed HiGHS's tolerance."""
TINY_UNIT = 1e-5
"""Beside other variables. Rounding in such a one's reduced cost may exceed an ordinary cost."""
MANY_NONZEROS = 200_000
"""Above this, picking out the columns in use is cheaper than a product with the whole matrix."""
BLOCK = 2**17
"""Entries that are scaled at a time, so that their factors stay in the cache."""
SCALED = Settings()
_NORMS = {"l1": 1, "l2": 2, "linf": np.inf}


class Form:
    """An LP in scaled equality form."""

    def __init__(self, problem: LinearProgram, settings: Settings = SCALED) -> None:
        self.problem, self.is_scaled = problem, settings.scale
        self.rows, self.variables = problem.shape
        self.sense = -1.0 if problem.maximize else 1.0
        is_equality = problem.row_lower == problem.row_upper
        self.slack_rows = np.flatnonzero(~is_equality)
        self.size = self.variables + len(self.slack_rows)

        unscaled = np.ones(self.rows), np.ones(self.variables)
        row_scale, column_scale = equilibrate(problem.A) if settings.scale else unscaled
        self._take(_scaled_with_slacks(problem.A, row_scale, column_scale, self.slack_rows))

        scale = np.concatenate([column_scale, 1 / row_scale[self.slack_rows]])
        lower = np.concatenate([problem.lower, problem.row_lower[self.slack_rows]]) / scale
        upper = np.concatenate([problem.upper, problem.row_upper[self.slack_rows]]) / scale
        rhs = np.where(is_equality, problem.row_lower, 0.0) * row_scale
        bounds = np.stack([-lower, upper])
        is_ordinary = np.abs(bounds) * scale < BIG_BOUND
        ordinary = max(largest(bounds[is_ordinary]), largest(rhs))
        is_big = ~is_ordinary & (bounds >= BIG_BOUND_GAP * (ordinary or np.inf))
        near = np.where(is_big, np.inf, bounds)
        row_sizes = np.append(rhs, near[:, self.variables :])
        has_sizes = (np.isfinite(row_sizes) & (row_sizes != 0)).any()
        unit = typical_size(row_sizes if has_sizes else near.ravel(), 0.25)
        needed = max(largest(rhs), -near[:, self.variables :].min(initial=0))
        unit = max(unit, typical_size(np.array([needed])) / WIDEST_SPAN if needed else 0)
        unit = unit if settings.scale else 1.0
        self._big = None
        if settings.drop_big_bounds and (near != bounds).any():
            self._big, lower, upper = (lower / unit, upper / unit), -near[0], near[1]
        self.scale = scale * unit
        """The user's value of one unit of each z."""
        self.has_tiny_units = least(column_scale) < TINY_UNIT * largest(column_scale)
        self.row_scale = row_scale / unit
        self.lower, self.upper, self.rhs = lower / unit, upper / unit, rhs / unit

        cost = self.sense * self.scale * np.concatenate([problem.c, np.zeros(len(self.slack_rows))])
        self.cost_scale = typical_size(cost)
        self.cost = cost / self.cost_scale

    def widen(self, problem: LinearProgram, scale: Floats) -> Widening:
        """Become the form of `problem`, whose further columns get `scale` and start at zero."""
        added, new = Widening(self.variables, len(scale), self.size), slice(self.variables, None)
        upper, cost = problem.upper[new] / scale, self.sense * scale * problem.c[new]
        self.scale = added.padded(self.scale, scale)
        self.lower, self.upper = added.padded(self.lower), added.padded(self.upper, upper)
        self.cost = added.padded(self.cost, cost / self.cost_scale)
        if self._big is not None:
            self._big = added.padded(self._big[0]), added.padded(self._big[1], upper)
        self.problem, self.variables, self.size = problem, problem.shape[1], len(self.scale)
        scales = self.row_scale, self.scale[: self.variables]
        self._take(_scaled_with_slacks(problem.A, *scales, self.slack_rows))
        return added

    def _take(self, matrix: sparse.csc_array) -> None:
        self.matrix, self.magnitudes = matrix, magnitudes(matrix)
        self.transposed, self.magnitudes_transposed = self.matrix.T, self.magnitudes.T

    def require_big_bounds(self, z: Floats) -> None:
        """Raise `Stop` if `z` shows that a bound which was left out matters after all."""
        if self._big is not None and ((z < self._big[0]) | (z > self._big[1])).any():
            raise Stop(Status.NUMERICAL, "a very large bound is reached")

    def point(self, z: Floats) -> Floats:
        """The user's x for a point, or the user's part of a direction."""
        return z[: self.variables] * self.scale[: self.variables] + 0.0

    def extend(self, x: Array) -> Floats:
        """The z of a user's point or direction, with the slacks that it implies."""
        return np.concatenate([x, (self.problem.A @ x)[self.slack_rows]]) / self.scale

    def basis(self, z: Floats, basic: Integers) -> Basis:
        """The basis at `z`. `basic` numbers the rows after the variables."""
        activities = self.problem.row_lower.copy()
        activities[self.slack_rows] = (z * self.scale)[self.variables :]
        return basis_at(self.problem, basic, self.point(z), activities)

    def statuses(self, basis: object) -> Array | None:
        """One for each z, if `basis` is a `Basis` that fits."""
        if not (isinstance(basis, Basis) and basis.fits((self.rows, self.variables))):
            return None
        return np.append(basis.columns, basis.rows[self.slack_rows])

    def objective(self, z: Floats) -> float:
        return dot(self.cost, z) * self.sense * self.cost_scale + self.problem.offset

    def user_duals(self, duals: Floats) -> Floats:
        return duals * self.row_scale * (self.sense * self.cost_scale) + 0.0

    def own_duals(self, duals: Array) -> Floats:
        return duals / self.row_scale / (self.sense * self.cost_scale)

    def row_sums(self, z: Floats) -> tuple[Floats, Floats]:
        """`matrix @ z`, and the magnitude of its terms."""
        if (used := self._few_in_use(z)) is not None:
            columns = self.matrix[:, used]
            return columns @ z[used], abs(columns) @ np.abs(z[used])
        return self.matrix @ z, self.magnitudes @ np.abs(z)

    def product(self, z: Floats) -> Floats:
        """`matrix @ z`."""
        if (used := self._few_in_use(z)) is not None:
            return self.matrix[:, used] @ z[used]
        return self.matrix @ z

    def _few_in_use(self, z: Floats) -> Integers | None:
        """A wide LP's point is often mostly zeros."""
        if self.matrix.nnz > MANY_NONZEROS and 8 * np.count_nonzero(is_used := z != 0) < self.size:
            return np.flatnonzero(is_used)
        return None

    def reduced_costs(self, duals: Floats) -> Floats:
        return self.cost - self.transposed @ duals

    def cost_terms(self, duals: Floats) -> Floats:
        """The magnitude of what adds up to each reduced cost."""
        return np.abs(self.cost) + self.magnitudes_transposed @ np.abs(duals)

    def name(self, index: int) -> str:
        if index < self.variables:
            return f"variable {self.problem.labels.column_name(index)}"
        return f"row {self.problem.labels.row_name(self.slack_rows[index - self.variables])}"

    def column(self, index: int) -> Floats:
        matrix, dense = self.matrix, np.zeros(self.rows)
        entries = slice(matrix.indptr[index], matrix.indptr[index + 1])
        dense[matrix.indices[entries]] = matrix.data[entries]
        return dense

    def weights(self, choice: str | Array) -> Floats:
        """w of (13) for the forward and then the backward variables, per unit of z, so that the
        minimum cycle is the one of the user's units. A slack or an empty column weighs 1.

        `room` has no fixed weights: it gets unit ones, for its finishing cycles.
        """
        weights = np.ones((2, self.size))
        if not isinstance(choice, str):
            with_slacks = len(choice) != 2 * self.variables and len(choice) in (
                self.size,
                2 * self.size,
            )
            length = self.size if with_slacks else self.variables
            weights[:, :length] = both_ways(choice, length, "variable")
        elif choice in _NORMS and self.problem.A.nnz:
            norms = norm(self.problem.A, _NORMS[choice], axis=0)
            weights[:, : self.variables] = np.where(norms > 0, norms, 1.0)
        return (weights * self.scale).ravel()


def has_big_bounds(problem: LinearProgram) -> bool:
    """If not, the setting `drop_big_bounds` changes nothing."""
    bounds = bounds_of(problem)
    return any((np.isfinite(each) & (np.abs(each) >= BIG_BOUND)).any() for each in bounds)


def _scaled_with_slacks(
    matrix: sparse.csc_array, row_scale: Floats, column_scale: Floats, slack_rows: Array
) -> sparse.csc_array:
    """The matrix is copied at most once, as it may be the bulk of the memory."""
    slacks, is_scaled = len(slack_rows), (row_scale != 1).any() or (column_scale != 1).any()
    whole = sparse.csc_array((matrix.data, matrix.indices, matrix.indptr), matrix.shape)
    if slacks:
        entries = np.full(slacks, -1.0), slack_rows, np.arange(slacks + 1)
        whole = side_by_side(whole, sparse.csc_array(entries, (matrix.shape[0], slacks)))
    elif is_scaled:
        whole.data = whole.data.copy()
    if is_scaled:
        step = max(BLOCK * matrix.shape[1] // max(matrix.nnz, 1), 1)
        for first in range(0, matrix.shape[1], step):
            starts = matrix.indptr[first : first + step + 1]
            block = slice(starts[0], starts[-1])
            whole.data[block] *= row_scale[matrix.indices[block]]
            whole.data[block] *= np.repeat(column_scale[first : first + step], np.diff(starts))
    return whole


def side_by_side(left: sparse.csc_array, right: sparse.csc_array) -> sparse.csc_array:
    """SciPy's `hstack` at a fraction of its fixed cost."""
    return sparse.csc_array(
        (
            np.concatenate([left.data, right.data]),
            np.concatenate([left.indices, right.indices], dtype=np.int32),
            np.concatenate([left.indptr, left.nnz + right.indptr[1:]], dtype=np.int32),
        ),
        shape=(left.shape[0], left.shape[1] + right.shape[1]),
    )
