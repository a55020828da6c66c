"""The dual of a tall LP: one of many observations and few real variables.

Each row is a loss (see `losses.py`), and its dual is a bounded column. Only the real variables give
rows. So a regression on n observations and p features has a dual of p rows and n columns:

    maximise  y @ u  subject to  X.T @ u = 0,  tau - 1 <= u <= tau.

- A variable that is split in two signs gives one ranged row, and one with a sign an inequality.
- Any other bound on a real variable gives a column with one entry.
- A loss with two bends gives two columns, whose sum is the row's dual.
- Losses that bend at the same place, as max(r, 0) and max(-r, 0) do, share one column.

The dual's duals are the real variables, from which the others follow. Cost: a few passes over the
nonzeros, and a sort of the rows.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ..model import LinearProgram, Solution, Status
from ..model.arrays import Array, Floats, Integers
from ..model.fields import Bounds, bounds_of, changed, sense_of, with_bounds, with_costs
from ..model.linear_program import magnitudes
from ..model.wording import counted
from .fingerprints import leading_multiples, row_fingerprints
from .hinges import hinges
from .losses import Levels, Losses
from .presolve import Presolve
from .substitution import SHORT_COLUMN, substitution

FEATURE_LENGTH = 20
"""The least mean length of the long columns. Less sends more ordinary LPs on a vain search."""
FEATURE_SHARE = 0.25
"""Their least share of the nonzeros: that of two features where an observation has six entries."""
RARE_FEATURES = 0.02
"""Real variables with short columns may number the long ones, plus this share of the rows."""
NOISE = 1e-13
"""A residual below this share of its terms is zero. It is well within what the checker accepts."""
MOST_LAYERS = 3
"""Each undoes one layer of variables that name an expression."""


class TallDual:
    """A `Dualization`. Its columns are the losses, their second bends, and then the bounds."""

    swaps_primal_and_dual = True

    def __init__(self, lp: LinearProgram, losses: Losses) -> None:
        self.original, self._losses = lp, losses
        real = np.flatnonzero(losses.is_real)
        self._positive, self._negative = _split_pairs(lp, real)
        self._real = real = np.setdiff1d(real, self._negative, assume_unique=True)
        self._pairs = np.searchsorted(real, self._positive)
        self._terms = _columns(lp.A, real)
        self._least_real = lp.lower[real]
        self._least_real[self._pairs] = -np.inf
        bounds = self._least_real, lp.upper[real]
        self._levels = Levels(self._terms, sense_of(lp) * lp.c[real], bounds, losses)
        self._shared = shared = SharedColumns(self._terms, losses)
        self._bent = bent = np.flatnonzero(losses.least < losses.most)

        bends = np.clip(losses.bend[bent], losses.lowest[bent], losses.highest[bent])
        upper = shared.upper.copy()
        upper[np.searchsorted(shared.rows, bent)] = bends
        rows = np.append(shared.rows, bent)
        is_each_row = len(rows) == lp.shape[0] and not len(bent)
        by_row = (self._terms if is_each_row else self._terms[rows]).tocsr()
        limits, limit_costs, limit_lower, limit_upper = self._bound_columns()
        cost = sense_of(lp) * lp.c
        row_lower = np.where(lp.lower[real] == 0, -np.inf, cost[real])
        row_upper = np.where(lp.upper[real] == 0, np.inf, cost[real])
        row_lower[self._pairs] = -cost[self._negative]
        self.problem = dual = changed(
            lp,
            c=np.concatenate([losses.most[shared.rows], losses.least[bent], limit_costs]),
            lower=np.concatenate([shared.lower, np.zeros(len(bent)), limit_lower]),
            upper=np.concatenate([upper, losses.highest[bent] - bends, limit_upper]),
            row_lower=row_lower,
            row_upper=row_upper,
        )
        dual.A = (sparse.vstack([by_row, limits], format="csr") if limits.nnz else by_row).T
        dual.maximize, dual.offset, dual.has_crossed_bounds = True, 0.0, False
        dual.row_names = dual.column_names = None

    @property
    def description(self) -> str:
        rows, columns = self.problem.shape
        height = counted(rows, "row", commas=True)
        return f"its dual, of {height} and {counted(columns, 'bounded column', commas=True)}"

    def presolve(self, start: Solution) -> Solution:
        return Solution()

    def postsolve(self, solution: Solution) -> Solution:
        values, prices, ray = solution.x, solution.duals, solution.ray
        if ray is not None and solution.status is Status.INFEASIBLE:
            return Solution(Status.UNBOUNDED, ray=self.direction(ray))
        if ray is not None:
            return Solution(Status.INFEASIBLE, ray=self._multipliers(ray, is_point=False))
        x = duals = None
        if prices is not None:
            x = self._variables(prices, bounds_of(self.original), is_point=True)
        if values is not None:
            duals = sense_of(self.original) * self._multipliers(values, is_point=True) + 0.0
        return Solution(solution.status, x, duals, message=solution.message)

    def direction(self, change: Array) -> Floats:
        return self._variables(-change, _cone(bounds_of(self.original)), is_point=False)

    def without_costs(self) -> LinearProgram:
        cone, needed = _cone(bounds_of(self.problem)), self._hard_columns
        narrow = cone._replace(lower=cone.lower[needed], upper=cone.upper[needed])
        problem = with_costs(with_bounds(self.problem, narrow), self.problem.c[needed])
        problem.A = self.problem.A[:, needed]
        return problem

    @cached_property
    def _hard_columns(self) -> Integers:
        """Those of the limits that a point does not meet by its losses and levels alone."""
        is_hard = np.isinf(self.problem.upper - self.problem.lower)
        rows = np.append(self._shared.rows, self._bent)
        is_hard[: len(rows)] &= ~self._levels.covered()[rows]
        return np.flatnonzero(is_hard)

    def _bound_columns(self) -> tuple[sparse.csr_array, Floats, Floats, Floats]:
        """For the real variables' bounds other than zero: entries, costs, and their own bounds."""
        lower, upper = self.original.lower[self._real], self.original.upper[self._real]
        ends = np.append(lower, upper)
        places = np.flatnonzero(np.isfinite(ends) & (ends != 0))
        is_lower = places < len(lower)
        owners = np.where(is_lower, places, places - len(lower)).astype(self._terms.indices.dtype)
        starts = np.arange(len(places) + 1, dtype=owners.dtype)
        entries = sparse.csr_array(
            (np.ones(len(places)), owners, starts), (len(places), len(lower))
        )
        signs = np.where(is_lower, 0.0, -np.inf), np.where(is_lower, np.inf, 0.0)
        return entries, ends[places], *signs

    def _variables(self, real: Array, bounds: Bounds, is_point: bool) -> Floats:
        lower = np.where(np.isinf(self._least_real), -np.inf, bounds.lower[self._real])
        real = np.clip(real, lower, bounds.upper[self._real])
        terms = self._terms @ real
        if is_point:
            self._levels.lift(real, terms)
        x = np.zeros(self.original.shape[1])
        x[self._real] = real
        x[self._positive] = np.maximum(real[self._pairs], 0.0)
        x[self._negative] = np.maximum(-real[self._pairs], 0.0)

        def noise(rows: Integers) -> Floats:
            return NOISE * (magnitudes(self._terms[rows]) @ np.abs(real))

        return self._losses.complete(x, terms, noise, is_point) + 0.0

    def _multipliers(self, values: Array, is_point: bool) -> Floats:
        count, width = len(self._shared.rows), self.problem.shape[1]
        if len(values) < width:  # it is a ray of the problem without costs
            values = np.bincount(self._hard_columns, values, width)
        multipliers = self._shared.spread(values[:count], is_point)
        multipliers[self._bent] += values[count : count + len(self._bent)]
        if is_point:
            return np.clip(multipliers, self._losses.lowest, self._losses.highest)
        return multipliers


class SharedColumns:
    """One column for all the losses that bend at one place and have finite slopes. It is that of
    their leader, one of `rows`, with the sum of their bounds as `lower` and `upper`."""

    def __init__(self, terms: sparse.csc_array, losses: Losses) -> None:
        size = terms.shape[0]
        leaders, factors = np.arange(size), np.ones(size)
        is_finite = np.isfinite(losses.highest - losses.lowest)
        fit = np.flatnonzero(is_finite & (losses.least == losses.most))
        if len(fit):
            marks = row_fingerprints(terms, np.ones(terms.shape[1], bool))
            first, factors[fit] = leading_multiples(marks[:, fit], losses.most[fit])
            leaders[fit] = fit[first]
        is_leader = leaders == np.arange(size)
        self.rows = np.flatnonzero(is_leader)
        self._columns = columns = (np.cumsum(is_leader) - 1)[leaders]
        starts = np.where(factors > 0, losses.lowest, losses.highest)
        ends = np.where(factors > 0, losses.highest, losses.lowest)
        self.lower = np.bincount(columns, factors * starts)
        self.upper = np.bincount(columns, factors * ends)
        self._sharing = sharing = np.flatnonzero(np.bincount(columns)[columns] > 1)
        self._starts, self._ends = starts[sharing], ends[sharing]

    def spread(self, values: Array, is_point: bool) -> Floats:
        """Each row's dual lies as far between its bounds as its column does."""
        duals, columns = values[self._columns], self._columns[self._sharing]
        if is_point:
            lower, width = self.lower[columns], (self.upper - self.lower)[columns]
            way = (values[columns] - lower) / np.where(width > 0, width, 1.0)
            duals[self._sharing] = (1 - way) * self._starts + way * self._ends
        return duals


def tall_dual(lp: LinearProgram, most_real: float = np.inf) -> TallDual | None:
    """None if `lp` has no real variables or too many, or if some loss falls without end."""
    losses = Losses(lp)
    if not 0 < np.count_nonzero(losses.is_real) <= most_real:
        return None
    return None if (losses.lowest > losses.highest).any() else TallDual(lp, losses)


def through_tall_dual(lp: LinearProgram) -> tuple[Any, ...] | None:
    """The reductions that end in the dual of `lp`. Most other LPs show by the lengths of their
    columns that they are not tall: a feature's column is long, and those hold many entries."""
    heights = np.diff(lp.A.indptr)
    features = heights[heights > SHORT_COLUMN]
    if len(features) > 2 * lp.shape[0]:
        return None
    if features.sum() < max(FEATURE_LENGTH * len(features), FEATURE_SHARE * lp.A.nnz, 1):
        return None
    with np.errstate(all="ignore"):
        chain = tuple(_simplified(lp, fewest=len(features)))
        last = chain[-1].problem if chain else lp
        dual = tall_dual(last, 2 * len(features) + RARE_FEATURES * last.shape[0])
    return None if dual is None else (*chain, dual)


def _simplified(lp: LinearProgram, fewest: int) -> Iterator[Any]:
    """Reductions that leave an observation's own variables with one entry each."""
    for _ in range(MOST_LAYERS):
        presolved = Presolve(lp)
        if len(presolved.rows) < lp.shape[0] or presolved.movable is not lp.A:
            yield presolved
            lp = presolved.problem
        if not (substituted := substitution(lp, fewest)):
            break
        yield substituted
        lp = substituted.problem
    if split := hinges(lp):
        yield split


def _split_pairs(lp: LinearProgram, columns: Integers) -> tuple[Integers, Integers]:
    """Those of the `columns` that are the positive and the negative part of one variable."""
    matrix, cost = lp.A, sense_of(lp) * lp.c
    columns = columns[(lp.lower[columns] == 0) & np.isinf(lp.upper[columns])]
    unpaired: dict[tuple[bytes, bytes], list[int]] = {}
    pairs = []
    for column in columns.tolist():
        rows, entries = _column(matrix, column)
        step = len(rows) // 16 + 1
        places, sample = rows[::step].tobytes(), entries[::step]
        waiting = unpaired.get((places, (-sample).tobytes()), [])
        for other in waiting:
            other_rows, other_entries = _column(matrix, other)
            is_opposite = np.array_equal(rows, other_rows) and not (entries + other_entries).any()
            if is_opposite and cost[column] + cost[other] >= 0:
                pairs.append((other, column))
                waiting.remove(other)
                break
        else:
            unpaired.setdefault((places, sample.tobytes()), []).append(column)
    positive, negative = np.array(pairs, np.intp).reshape(-1, 2).T
    return positive, negative


def _columns(matrix: sparse.csc_array, columns: Integers) -> sparse.csc_array:
    """Neighbours, as a model's features usually are, need no copy."""
    first, last = columns[0], columns[-1]
    if last - first >= len(columns):
        return matrix[:, columns]
    starts = matrix.indptr[first : last + 2]
    places = slice(starts[0], starts[-1])
    parts = matrix.data[places], matrix.indices[places], starts - starts[0]
    return sparse.csc_array(parts, (matrix.shape[0], len(columns)))


def _column(matrix: sparse.csc_array, column: int) -> tuple[Integers, Floats]:
    places = slice(matrix.indptr[column], matrix.indptr[column + 1])
    return matrix.indices[places], matrix.data[places]


def _cone(bounds: Bounds) -> Bounds:
    """The bounds on a direction that can be followed for ever."""
    return Bounds(*(np.where(np.isinf(each), each, 0.0) for each in bounds))
