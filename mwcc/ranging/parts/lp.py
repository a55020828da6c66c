"""The change between two points of an LP as cycles.

A slack is its row's activity, so the change d of the variables and slacks has [A, -I] d = 0. Keep
the columns that move, and negate those that fall. The cycles are then extreme rays of a cone.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...lp.form.scaling import equilibrate, typical_size
from ...model import InputError, LinearProgram, arrays
from ...model.arrays import Array, Floats, Integers
from ...model.linear_program import magnitudes
from ...model.tolerances import DEFAULT_TOLERANCES
from ...model.wording import first_of, number, printable
from .part import Part, abridged
from .rays import extreme_rays

ROUNDING = DEFAULT_TOLERANCES.rounding
ZERO = DEFAULT_TOLERANCES.zero
ALIKE = 10 * DEFAULT_TOLERANCES.feasibility
"""Two points may differ on an equality row by this share of its terms, as both may miss it."""
SPECK = 1e-14
"""A change below this share of the points' typical value is dust."""
SPECKS_IN_A_ROW = 1e4
"""A row of nothing but dust is still met, if the dust is up to so many times that size."""
MOST_LOST = 1e-8
"""If the cycles miss the change by this share of the points' size, round-off has won."""


class Split(NamedTuple):
    problem: LinearProgram
    cycles: sparse.csr_array
    """A row for each cycle, and a column for each variable."""


class LpPart(Part):
    __slots__ = ("_index", "_split")

    def __init__(self, split: Split, index: int) -> None:
        self._split = split
        self._index = index

    def _entries(self) -> slice:
        return slice(*self._split.cycles.indptr[self._index : self._index + 2])

    @property
    def kind(self) -> str:
        return "cycle"

    @property
    def columns(self) -> Integers:
        return self._split.cycles.indices[self._entries()].astype(np.int64)

    @property
    def change(self) -> Floats:
        return self._split.cycles.data[self._entries()].copy()

    @property
    def cost(self) -> float:
        return arrays.dot(self._split.problem.c[self.columns], self.change)

    def as_text(self, most: int | None = None) -> str:
        names = map(self._split.problem.labels.column_name, self.columns.tolist())
        moves = (f"{name} {change:+.6g}" for name, change in zip(names, self.change, strict=True))
        return printable(f"cycle, cost {number(self.cost, 6)}: {', '.join(abridged(moves, most))}")


def split_change(problem: LinearProgram, x: Array, start: Array | None) -> list[Part]:
    """The cycles, beginning with those that change the objective most."""
    after = x.astype(float)
    before = np.zeros(len(x)) if start is None else start.astype(float)
    sizes = np.maximum(np.abs(after), np.abs(before))
    _, natural_units = equilibrate(problem.A)
    specks = SPECK * typical_size(sizes / natural_units) * natural_units if sizes.any() else sizes
    change = after - before
    change[np.abs(change) <= np.maximum(ROUNDING * sizes, specks)] = 0.0
    slack_change = _slack_change(problem, after, before, specks, start is not None)
    if not change.any():
        return []

    moving, slacks = np.flatnonzero(change), np.flatnonzero(slack_change)
    identity = sparse.eye_array(problem.shape[0], format="csc")
    matrix = sparse.hstack([problem.A[:, moving], -identity[:, slacks]], format="csc")
    matrix = matrix[np.unique(matrix.indices)]
    whole = np.append(change[moving], slack_change[slacks])
    row_scale, scale = equilibrate(matrix)
    units = np.sign(whole) * scale
    scaled = sparse.csc_array(sparse.diags_array(row_scale) @ matrix @ sparse.diags_array(units))
    shares = whole / units
    rays = extreme_rays(scaled, shares, ROUNDING * shares)

    count = len(moving)
    rays = _without_dust(rays[:, :count], shares[:count])
    lost = shares[:count] - rays.sum(axis=0)
    for at in np.flatnonzero(np.abs(lost) > MOST_LOST * (sizes[moving] / scale[:count]).max())[:1]:
        place = problem.labels.place(1, moving[at])
        raise ArithmeticError(f"round-off keeps the cycles from adding up to the change in {place}")
    values = _adding_up(rays, shares[:count]) * units[rays.indices]
    cycles = sparse.csr_array((values, moving[rays.indices], rays.indptr), (rays.shape[0], len(x)))
    cycles.sort_indices()
    split = Split(problem, cycles)
    order = np.argsort(-np.abs(cycles @ problem.c), kind="stable")
    return [LpPart(split, index) for index in order.tolist()]


def _slack_change(
    problem: LinearProgram, after: Floats, before: Floats, specks: Floats, has_start: bool
) -> Floats:
    """Without dust. Raises if it is not zero on an equality row."""
    entries, change = magnitudes(problem.A), after - before
    sizes = np.maximum(np.abs(after), np.abs(before))
    moved, terms = problem.A @ change, entries @ sizes
    dust = ROUNDING * terms + entries @ (specks + ZERO * np.abs(change))
    is_equality = problem.row_lower >= problem.row_upper
    unlike = np.flatnonzero(
        is_equality & (np.abs(moved) > ALIKE * terms + SPECKS_IN_A_ROW * (entries @ specks))
    )
    if len(unlike):
        row = unlike[0]
        place = first_of(problem.labels.place(0, row), len(unlike))
        now, then = (number(problem.activities(point)[row]) for point in (after, before))
        if has_start:
            raise InputError(
                f"x and start must meet the equalities alike, but differ on {place}: "
                f"it is {now} at x and {then} at start"
            )
        raise InputError(
            f"give a start: without one x is compared with the origin, but they differ on the "
            f"equality {place}, which is {now} at x"
        )
    return np.where(is_equality | (np.abs(moved) <= dust), 0.0, moved)


def _without_dust(rays: sparse.csr_array, whole: Floats) -> sparse.csr_array:
    """The rays that matter to some variable."""
    owners = np.arange(rays.shape[0]).repeat(np.diff(rays.indptr))
    return rays[np.unique(owners[rays.data > ZERO * whole[rays.indices]])]


def _adding_up(rays: sparse.csr_array, whole: Floats) -> Floats:
    """The rays' entries, with each variable's round-off shared out where that harms no row."""
    totals = rays.sum(axis=0)
    is_near = np.abs(totals - whole) <= DEFAULT_TOLERANCES.feasibility * whole
    factors = np.divide(whole, totals, out=np.ones(len(whole)), where=is_near)
    return rays.data * factors[rays.indices]
