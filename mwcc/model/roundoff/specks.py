"""Finds specks: what floating point leaves of a zero, as in `sin(pi)` or `0.1 + 0.2 - 0.3`.

A number is no speck just because it is small, since its row or variable may have a small unit.
Units show in the other numbers. If rows have sizes R and variables X, then a coefficient is about
R / X, a right-hand side about R, a bound about X, and a cost about C / X. So each number is an edge
of a graph, and its logarithm is the difference between its ends. A least-squares fit gives the size
to expect, whatever the units.

Cost: one pass if no number is tiny, and otherwise up to a hundred.
"""

from collections.abc import Callable
from enum import Enum
from functools import cached_property
from typing import Generic

import numpy as np

from ..arrays import Array, Floats, Integers, Mask
from ..digits import LARGEST_LEFTOVER, is_leftover, is_short
from ..fields import Bounds, P, bounds_of, changed, costs_of, with_bounds, with_costs
from ..linear_program import LinearProgram
from ..tolerances import Tolerances

CHOSEN_DIGITS = 10
"""Round-off has all of a float's digits. A small number with no more than these was chosen."""
LAST_DIGIT_OF_ONE = 5e-16
"""Where no other number fixes its unit, a speck is at most this."""
HUGE = 1e20
"""A bound this large stands for infinity, and says nothing about units."""
MOST_PASSES = 100


class Kind(Enum):
    """Specks are cleared a kind at a time, in this order, so that no more is touched than must."""

    COEFFICIENTS = 0
    BOUNDS = 1
    COSTS = 2


class Specks(Generic[P]):
    """The specks of `problem`, found on first use. `check` is called between passes."""

    def __init__(
        self, problem: P, tolerances: Tolerances, check: Callable[[], None] = lambda: None
    ) -> None:
        self._problem, self._tolerances, self._check = problem, tolerances, check
        entries = problem.A.data if isinstance(problem, LinearProgram) else np.zeros(0)
        self._parts = (entries, *bounds_of(problem), costs_of(problem))

    def cleared(self, problem: P, kind: Kind) -> P:
        """`problem` with its specks of one kind at zero. It is itself if there are none."""
        parts = [part for part, its_kind in enumerate(_KINDS) if its_kind is kind]
        largest_speck = max(LARGEST_LEFTOVER, self._tolerances.absolute_optimality)
        if not any(_is_tiny(self._parts[part], largest_speck).any() for part in parts):
            return problem
        if not any(self._marks[part].any() for part in parts):
            return problem
        values = [np.where(self._marks[part], 0.0, self._parts[part]) for part in parts]
        if kind is Kind.BOUNDS:
            return with_bounds(problem, _in_order(Bounds(*values)))
        if kind is Kind.COSTS:
            return with_costs(problem, values[0])
        other = changed(problem)
        assert isinstance(other, LinearProgram)
        other.A = other.A.copy()
        other.A.data = values[0]
        other.A.eliminate_zeros()
        return other

    def note(self, kinds: list[Kind]) -> str:
        """Names the first speck of these `kinds`, and counts the others."""
        marks = [each & (kind in kinds) for each, kind in zip(self._marks, _KINDS, strict=True)]
        marks[2] &= self._parts[1] != self._parts[2]  # an equality has one right-hand side
        part = next(part for part, each in enumerate(marks) if each.any())
        index, count = int(marks[part].argmax()), sum(int(each.sum()) for each in marks)
        example = f"{self._parts[part][index]:.2g}, {self._place(part, index)}"
        others = f", and {count - 1} more" if count > 1 else ""
        return f"took rounding residue as zero: {example}{others}"

    def _place(self, part: int, index: int) -> str:
        problem, labels = self._problem, self._problem.labels
        if part == 0 and isinstance(problem, LinearProgram):
            column = int(np.searchsorted(problem.A.indptr, index, side="right")) - 1
            row = problem.A.indices[index]
            return f"the coefficient of {labels.place(1, column)} in {labels.place(0, row)}"
        if part <= 2:
            return f"the right-hand side of {labels.place(0, index)}"
        return f"{'a bound' if part <= 4 else 'the cost'} of {labels.place(1, index)}"

    @cached_property
    def _marks(self) -> list[Mask]:
        """One mask for each of `_parts`."""
        tolerances, lengths = self._tolerances, [len(part) for part in self._parts]
        values = np.concatenate(self._parts, dtype=np.float64)
        part = np.repeat(np.arange(len(lengths)), lengths)
        above, below = _ends(self._problem)
        sizes, leftover = np.abs(values), is_leftover(values)
        is_bound, is_cost = (part >= 1) & (part <= 4), part == 5
        is_chosen = is_short(values, CHOSEN_DIGITS) & ~leftover
        suspect = _is_tiny(values, np.where(is_chosen, tolerances.rounding, LARGEST_LEFTOVER))
        known = (sizes > 0) & (sizes < HUGE) & ~suspect

        expected = _expected_sizes(sizes, above, below, known, self._check)
        as_written = (sizes <= LAST_DIGIT_OF_ONE) | (leftover & is_bound)
        is_lost = np.where(np.isnan(expected), as_written, sizes <= tolerances.residue * expected)

        # Numbers that are small together are small on purpose: a row of nothing else, most of the
        # bounds, or most of the costs. So is any cost that is no leftover, as dividing by the
        # largest cost makes those.
        odd = suspect & (is_cost | ~leftover)
        odd[part == 2] &= self._parts[1] != self._parts[2]
        rows = self._problem.shape[0] if lengths[0] else 0
        odd_in_row, known_in_row = (np.bincount(above, each)[above] for each in (odd, known))
        on_purpose = (above < rows) & (odd_in_row > 1) & (known_in_row == 0)
        on_purpose |= is_cost & ~leftover
        for kind in (is_bound, is_cost):
            if odd[kind].sum() > max(known[kind].sum(), 1):
                on_purpose |= kind

        is_speck = suspect & is_lost & ~on_purpose
        is_speck |= is_cost & _is_tiny(values, tolerances.absolute_optimality)
        return np.split(is_speck, np.cumsum(lengths[:-1]))


_KINDS = (Kind.COEFFICIENTS, *[Kind.BOUNDS] * 4, Kind.COSTS)


def _is_tiny(values: Array, limit: Floats | float) -> Mask:
    return (values != 0) & (np.abs(values) <= limit)


def _in_order(bounds: Bounds) -> Bounds:
    """Where only one of two tiny bounds was a speck, clearing it may have crossed them."""
    row_lower, row_upper, lower, upper = bounds
    return Bounds(np.minimum(row_lower, row_upper), row_upper, np.minimum(lower, upper), upper)


def _ends(problem: P) -> tuple[Integers, Integers]:
    """The ends of each number's edge. The nodes are the rows, the variables, the objective and
    the number one. All of a network's amounts share a unit, and so one node."""
    height, width = problem.shape
    objective, one = height + width, height + width + 1
    if isinstance(problem, LinearProgram):
        rows, variables = np.arange(height), height + np.arange(width)
        entries = problem.A.indices, np.repeat(variables, np.diff(problem.A.indptr))
    else:
        rows, variables = np.zeros(height, int), np.zeros(width, int)
        entries = rows[:0], rows[:0]
    above = [entries[0], rows, rows, variables, variables, np.full(width, objective)]
    below = [entries[1], np.full(2 * (height + width), one), variables]
    return np.concatenate(above), np.concatenate(below)


def _expected_sizes(
    sizes: Floats, above: Integers, below: Integers, known: Mask, check: Callable[[], None]
) -> Floats:
    """The size that the `known` edges give each edge. NaN where they do not join its ends."""
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components  # slow to load, and seldom needed
    from scipy.sparse.linalg import LinearOperator, lsmr

    nodes, tails, heads = int(max(above.max(), below.max())) + 1, above[known], below[known]
    edges = sparse.coo_array((np.ones(len(tails)), (tails, heads)), shape=(nodes, nodes))
    component = connected_components(edges, directed=False)[1]
    scale = 1 / np.sqrt(np.maximum(np.bincount(np.append(tails, heads), minlength=nodes), 1))

    def differences(logs: Floats) -> Floats:
        check()
        return (scale * logs)[tails] - (scale * logs)[heads]

    def sums(errors: Floats) -> Floats:
        return scale * (np.bincount(tails, errors, nodes) - np.bincount(heads, errors, nodes))

    incidence = LinearOperator((len(tails), nodes), differences, sums, dtype=np.float64)
    logs = scale * lsmr(incidence, np.log(sizes[known]), maxiter=MOST_PASSES)[0]
    fitted = np.exp(np.minimum(logs[above] - logs[below], np.log(HUGE)))
    return np.where(component[above] == component[below], fitted, np.nan)
