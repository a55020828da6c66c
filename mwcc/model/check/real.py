"""Certificates in floating point. Each check yields its failures.

A sum is compared with the magnitudes of its own terms, so that rescaling a row or a column does
not change the finding, and one huge number does not excuse errors elsewhere. Comparisons are
written so that an overflow to NaN fails them.
"""

from collections.abc import Iterator
from numbers import Real
from typing import Any

import numpy as np

from ..arrays import BLOCK, Array, Floats, Integers, dot, largest, least
from ..fields import Bounds, bounds_of, costs_of
from ..linear_program import LinearProgram, magnitudes
from ..network import Network
from ..tolerances import Tolerances
from .kernels import add_row_sums, set_column_sums

GAP_MARGIN = 10
"""The two objectives differ by the gap and by what the rows miss, so they get this much more."""


class RealChecker:
    """`bounds`, if given, stand in for the problem's own. If `arcs` are given, the network's other
    arcs are idle, and left out of every array."""

    def __init__(
        self,
        problem: LinearProgram | Network,
        tolerances: Tolerances,
        bounds: Bounds | None = None,
        arcs: Integers | None = None,
    ) -> None:
        self.all_costs = costs_of(problem)
        if arcs is not None and isinstance(problem, Network):
            problem = problem.restricted(arcs)
        self.problem = problem
        self.tolerances = tolerances
        self.sense = -1.0 if problem.maximize else 1.0
        self.cost = costs_of(problem).astype(np.float64, copy=False)
        self.row_lower, self.row_upper, self.lower, self.upper = bounds or bounds_of(problem)
        self.row, self.column = problem.labels.nouns

    def feasible(self, x: Array) -> Iterator[str]:
        allowed = self.tolerances.feasibility * np.abs(x)
        for j in _outside(x, self.lower, self.upper, allowed):
            yield f"{self._column(j)} is {x[j]:.12g}, outside [{self.lower[j]}, {self.upper[j]}]"
        activity, terms = self._row_sums(x)
        allowed = np.minimum(
            self.tolerances.feasibility * terms, self._row_ceiling(x, activity, terms)
        )
        for i in _outside(activity, self.row_lower, self.row_upper, allowed):
            yield (
                f"{self._row(i)} is {activity[i]:.12g}, "
                f"outside [{self.row_lower[i]}, {self.row_upper[i]}]"
            )

    def optimal(
        self, x: Array, duals: Array, stated: Array | None, objective: float | None
    ) -> Iterator[str]:
        tolerances = self.tolerances
        activity, row_terms = self._row_sums(x)
        charged, terms = self._column_sums(duals)
        reduced, terms = self.cost - charged, terms + np.abs(self.cost)
        if (
            stated is not None
            and not (abs(stated - reduced) <= tolerances.optimality * terms).all()
        ):
            yield "reduced_costs are not c - A.T @ duals"

        # Duals that dwarf the objective would excuse any reduced cost: trust them that much less.
        primal_terms = dot(np.abs(self.cost), np.abs(x))
        dual_terms = dot(np.abs(duals), row_terms)
        trust = primal_terms / dual_terms if dual_terms > primal_terms else 1.0
        excused = max(tolerances.optimality * trust, tolerances.rounding) * terms
        sizes = np.abs(self.cost)
        in_use = largest(sizes[x != 0]) if tolerances.rounding <= tolerances.ceiling * trust else 0
        in_use = in_use or _least_size(self.all_costs)
        ceiling = tolerances.ceiling * np.maximum(sizes, in_use)
        if trust >= tolerances.ceiling**0.5:  # then large terms in use only mean a small unit
            ceiling = np.maximum(ceiling, tolerances.rounding * terms * (x != 0))
        reduced = np.where(np.abs(reduced) <= np.minimum(excused, ceiling), 0.0, reduced)

        column_gaps = _gaps(self.sense * reduced, x, self.lower, self.upper)
        row_gaps = _gaps(self.sense * duals, activity, self.row_lower, self.row_upper)
        # A row within rounding of its bound is on it, whatever its dual.
        row_gaps[row_gaps <= tolerances.rounding * np.abs(duals) * row_terms] = 0.0
        gap = column_gaps.sum() + row_gaps.sum()
        # Terms that cancel in the objective excuse only their rounding error beyond the ceiling.
        most = tolerances.ceiling * max(abs(dot(self.cost, x)), in_use)
        most += tolerances.rounding * primal_terms
        if not gap <= min(tolerances.optimality * primal_terms, most):
            if column_gaps.max(initial=0) >= row_gaps.max(initial=0):
                j = int(column_gaps.argmax())
                cause = f"{self._column(j)} has reduced cost {reduced[j]:.3g} and room to move"
            else:
                i = int(row_gaps.argmax())
                cause = f"{self._row(i)} has dual {duals[i]:.3g} but is not at that bound"
            yield f"the duality gap is {gap:.3g}: {cause}"

        # Likewise a huge x excuses any gap, so its cost must also match what the duals make of it.
        proven, proven_terms = self._lagrangian(duals, reduced)
        allowed = GAP_MARGIN * tolerances.optimality * proven_terms + (
            tolerances.optimality if proven_terms else tolerances.ceiling
        )
        if np.isfinite(gap) and not abs(dot(self.cost, x) - proven) <= allowed:
            yield f"x costs {dot(self.cost, x):.12g}, but the duals prove {proven:.12g}"

        if objective is None:
            return
        value = dot(self.cost, x) + self.problem.offset
        allowed = float(tolerances.feasibility * primal_terms + tolerances.rounding * abs(value))
        if not (isinstance(objective, Real) and value - allowed <= objective <= value + allowed):
            yield f"the objective is given as {objective}, but x costs {value}"

    def unbounded(self, ray: Array) -> Iterator[str]:
        for j in _outside(ray, *_cone(self.lower, self.upper), 0.0):
            yield f"the ray runs into a bound of {self._column(j)}"
        change, terms = self._row_sums(ray)
        allowed = self.tolerances.zero * terms
        for i in _outside(change, *_cone(self.row_lower, self.row_upper), allowed):
            yield f"the ray runs into a bound of {self._row(i)}"
        gain = -self.sense * dot(self.cost, ray)
        if not gain > self._noise(change, terms, dot(np.abs(self.cost), np.abs(ray))):
            yield "the ray does not improve the objective"

    def farkas(self, ray: Array) -> Iterator[str]:
        combined, terms = self._column_sums(ray)
        highest = _products(combined, self.upper, self.lower)
        highest[np.isinf(highest) & (np.abs(combined) <= self.tolerances.zero * terms)] = 0.0
        highest[np.abs(combined) <= self.tolerances.rounding * terms] = 0.0
        lowest = _products(ray, self.row_lower, self.row_upper)
        magnitude = np.abs(highest).sum() + np.abs(lowest).sum()
        if not lowest.sum() - highest.sum() > self._noise(combined, terms, magnitude):
            yield (
                f"the ray's rows need {lowest.sum():.12g} and the variables can give "
                f"{highest.sum():.12g}, which proves nothing"
            )

    def dual_bound(self, duals: Array) -> float:
        duals = np.where(np.isinf(_products(self.sense * duals, *self._row_bounds())), 0.0, duals)
        charged, terms = self._column_sums(duals)
        reduced = self.cost - charged
        is_unbounded = np.isinf(_products(self.sense * reduced, self.lower, self.upper))
        share = np.where(is_unbounded, self.tolerances.zero, self.tolerances.rounding)
        noise = np.minimum(
            share * (terms + np.abs(self.cost)),
            self.tolerances.optimality * largest(self.all_costs),
        )
        bound, terms_size = self._lagrangian(
            duals, np.where(np.abs(reduced) <= noise, 0.0, reduced)
        )
        offset = self.problem.offset
        return bound + offset - self.sense * self.tolerances.rounding * (terms_size + abs(offset))

    def _lagrangian(self, duals: Array, reduced: Floats) -> tuple[float, float]:
        """The dual objective without the offset, and the magnitude of its terms."""
        rows = _products(self.sense * duals, *self._row_bounds())
        columns = _products(self.sense * reduced, self.lower, self.upper)
        return float(self.sense * (rows.sum() + columns.sum())), float(
            np.abs(rows).sum() + np.abs(columns).sum()
        )

    def _row_ceiling(self, x: Array, activity: Floats, terms: Floats) -> Floats:
        """A huge x has huge terms, which must not excuse missing the bounds that bind. Its true
        rounding error may still reach the square root of the ceiling, in the unit of the row's
        largest coefficient."""
        tolerances, near = self.tolerances, self.tolerances.feasibility * terms
        binding = max(
            largest(self.row_lower[activity - near <= self.row_lower]),
            largest(self.row_upper[activity + near >= self.row_upper]),
        )
        size = max(binding or largest(x[(x == self.lower) | (x == self.upper)]), 1.0)
        rounding, most = tolerances.rounding * terms, tolerances.ceiling**0.5 * size
        if isinstance(self.problem, LinearProgram) and largest(rounding) > most:
            most *= np.maximum(magnitudes(self.problem.A).max(axis=1).toarray().ravel(), 1.0)
        return np.clip(rounding, tolerances.ceiling * size, most)

    def _noise(self, sums: Floats, terms: Floats, magnitude: float) -> float:
        """The margin that a ray must beat: it is no more exact than the sums taken for zero."""
        excused = (sums != 0) & (np.abs(sums) <= self.tolerances.zero * terms)
        error = largest(sums[excused] / terms[excused])
        return (self.tolerances.rounding + 2 * error) * magnitude

    def _row_bounds(self) -> tuple[Array, Array]:
        return self.row_lower, self.row_upper

    def _row_sums(self, x: Array) -> tuple[Floats, Floats]:
        """`A @ x`, and the magnitude of the terms of each entry."""
        problem, x = self.problem, x.astype(np.float64, copy=False)
        if not isinstance(problem, Network):
            return _sums_and_terms(add_row_sums, problem.A, x, problem.shape[0])
        x = np.where(problem.tail == problem.head, 0.0, x)

        def at(ends: Array, amounts: Floats) -> Floats:
            return np.bincount(ends, amounts, len(problem.supply)).astype(np.float64)

        size = np.abs(x)
        return at(problem.tail, x) - at(problem.head, x), at(problem.tail, size) + at(
            problem.head, size
        )

    def _column_sums(self, y: Array) -> tuple[Floats, Floats]:
        """`A.T @ y`, and the magnitude of the terms of each entry."""
        problem, y = self.problem, y.astype(np.float64, copy=False)
        if not isinstance(problem, Network):
            return _sums_and_terms(set_column_sums, problem.A, y, problem.shape[1])
        leaves, enters = y[problem.tail], y[problem.head]
        return leaves - enters, (np.abs(leaves) + np.abs(enters)) * (problem.tail != problem.head)

    def _row(self, index: int) -> str:
        return f"{self.row} {self.problem.labels.row_name(index)}"

    def _column(self, index: int) -> str:
        return f"{self.column} {self.problem.labels.column_name(index)}"


def _least_size(values: Array) -> float:
    """The least magnitude other than zero, or zero if there is none."""
    found = np.inf
    for start in range(0, len(values), BLOCK):
        sizes = np.abs(values[start : start + BLOCK], dtype=np.float64)
        found = min(found, least(sizes[sizes > 0]))
    return found if found < np.inf else 0.0


def _outside(values: Array, lower: Array, upper: Array, allowed: Floats | float) -> list[int]:
    """The first index, if any, at which `values` leave their bounds by more than is `allowed`."""
    inside = (values + allowed >= lower) & (values - allowed <= upper) & np.isfinite(allowed)
    return np.flatnonzero(~inside)[:1].tolist()


def _sums_and_terms(kernel: Any, matrix: Any, vector: Array, size: int) -> tuple[Floats, Floats]:
    assert len(vector) + size == sum(matrix.shape)
    sums, terms = np.zeros((2, size))
    vector = np.ascontiguousarray(vector, np.float64)
    kernel(matrix.indptr, matrix.indices, matrix.data, vector, sums, terms)
    return sums, terms


def _cone(lower: Array, upper: Array) -> tuple[Floats, Floats]:
    """The bounds on a direction that can be followed for ever."""
    return np.where(np.isinf(lower), -np.inf, 0.0), np.where(np.isinf(upper), np.inf, 0.0)


def _products(factors: Array, if_positive: Array, if_negative: Array) -> Floats:
    """Each factor times the bound that its sign selects, with 0 times infinity as 0."""
    bounds = np.where(factors > 0, if_positive, np.where(factors < 0, if_negative, 0.0))
    return factors * bounds


def _gaps(prices: Floats, values: Array, lower: Array, upper: Array) -> Floats:
    """Each entry's share of the duality gap: its price times the way to the bound it points at."""
    return np.abs(_products(prices, values - lower, values - upper))
