"""An LP that is a network: in the right units, no column has more than one +1 and one −1.

Each row is a node, and each variable an arc, in their order. A missing entry stands for
one more node, the *root*. Then come the slack arcs, which join each inequality's node to the root.
"""

from dataclasses import dataclass

import numpy as np

from ..model import LinearProgram, Network, Solution
from ..model.arrays import Array, Floats, Integers
from .numbers import (
    LAST_DIGITS,
    MISMATCH,
    common_unit,
    described,
    network_of,
    whole_where_near,
    with_root,
)
from .reduction import mapped_back
from .scaling import Pairs, opposing_units


@dataclass(frozen=True)
class PrimalNetwork:
    """A `Reduction` of an LP to its network."""

    original: LinearProgram
    problem: Network
    row_units: Floats
    """A row's activity for each unit that its node sends along the variables' arcs."""
    column_units: Floats
    """An arc's flow for each unit of its variable."""
    slack_rows: Integers
    """The row of each slack arc."""

    swaps_primal_and_dual = False

    @property
    def description(self) -> str:
        return described(self.problem)

    def presolve(self, start: Solution) -> Solution:
        potentials = None
        if start.duals is not None:
            potentials = np.zeros(self.problem.shape[0])
            potentials[: len(self.row_units)] = start.duals * self.row_units
        return Solution(x=None if start.x is None else self._flow(start.x), duals=potentials)

    def postsolve(self, solution: Solution) -> Solution:
        return mapped_back(solution, self.point, self._multipliers, self.direction)

    def point(self, flow: Array) -> Floats:
        """An arc at a bound puts its variable exactly on that bound."""
        count, (lower, upper) = len(self.column_units), (self.original.lower, self.original.upper)
        x, is_forward = np.clip(self.direction(flow), lower, upper), self.column_units > 0
        for bound, same, opposite in (
            (self.problem.lower, lower, upper),
            (self.problem.capacity, upper, lower),
        ):
            is_on = flow[:count] == bound[:count]
            np.copyto(x, same, where=is_on & is_forward)
            np.copyto(x, opposite, where=is_on & ~is_forward)
        return x

    def direction(self, change: Array) -> Floats:
        return change[: len(self.column_units)] / self.column_units

    def _flow(self, x: Array) -> Floats:
        """The flow of a point. It need not be feasible."""
        rows = self.slack_rows
        sent = (self.original.A @ x)[rows] / self.row_units[rows]
        left = self.problem.supply[rows] - sent
        return np.append(x * self.column_units, np.where(self.slack_leaves, left, -left))

    @property
    def slack_leaves(self) -> Array:
        """Whether each slack arc leads from its node to the root, and not the other way."""
        return self.problem.tail[len(self.column_units) :] == self.slack_rows

    def _multipliers(self, potentials: Array) -> Floats:
        rows = len(self.row_units)
        at_root = potentials[rows] if len(potentials) > rows else 0
        return (potentials[:rows] - at_root) / self.row_units


def primal_network(lp: LinearProgram) -> PrimalNetwork | None:
    """The network that `lp` is, if it is one."""
    matrix, root = lp.A, lp.shape[0]
    counts, starts = np.diff(matrix.indptr), matrix.indptr[:-1]
    if counts.max(initial=0) > 2:
        return None
    rows, entries = np.append(matrix.indices, root), np.append(matrix.data, 1.0)
    first, second = np.where(counts > 0, starts, -1), np.where(counts > 1, starts + 1, -1)
    ends = Pairs(rows[first], rows[second], entries[first], entries[second])
    is_pair = counts == 2
    is_all_pairs = is_pair.all()
    units = opposing_units(ends if is_all_pairs else Pairs(*(part[is_pair] for part in ends)), root)
    if units is None:
        return None

    row_units = units.of_node
    signed = ends.at_first / np.append(row_units, 1.0)[ends.first]
    # The methods do best on flows that rise from their lower bounds, so the others are reversed.
    is_reversed = np.abs(lp.upper) < np.abs(lp.lower)
    column_units = np.abs(signed)
    column_units[is_reversed] *= -1
    leaves_first = (signed > 0) != is_reversed
    tail = np.where(leaves_first, ends.first, ends.second)
    head = np.where(leaves_first, ends.second, ends.first)
    error = MISMATCH if units.are_products else LAST_DIGITS
    if units.are_products:
        amounts = [each / row_units for each in (lp.row_lower, lp.row_upper)]
        amounts += [(each * column_units)[counts > 0] for each in (lp.lower, lp.upper)]
        unit = common_unit(np.concatenate(amounts))
        error = LAST_DIGITS if unit is None else error
        row_units = row_units * (unit or 1.0)
        column_units[counts > 0] /= unit or 1.0

    cost, (lower, capacity) = lp.c, (lp.lower, lp.upper)
    if (column_units != 1).any():
        cost = whole_where_near(cost / column_units, error)
        one, other = lower * column_units, capacity * column_units
        lower, capacity = np.minimum(one, other), np.maximum(one, other)
        lower, capacity = whole_where_near(lower, error), whole_where_near(capacity, error)
    sides = [whole_where_near(each / row_units, error) for each in (lp.row_lower, lp.row_upper)]
    least, most = np.minimum(*sides), np.maximum(*sides)

    # The supply is the bound nearer to zero, since the other may stand for infinity.
    is_most = np.abs(most) <= np.abs(least)
    supply, slack_rows = np.where(is_most, most, least), np.flatnonzero(least < most)
    if len(slack_rows):
        leaves, zeros = is_most[slack_rows], np.zeros(len(slack_rows))
        tail = np.append(tail, np.where(leaves, slack_rows, root))
        head = np.append(head, np.where(leaves, root, slack_rows))
        cost, lower = np.append(cost, zeros), np.append(lower, zeros)
        capacity = np.append(capacity, (most - least)[slack_rows])
    if len(slack_rows) or not is_all_pairs:
        supply = with_root(supply)
    network = network_of(
        (tail, head), cost, (lower, capacity), supply, maximize=lp.maximize, offset=lp.offset
    )
    if network is None:
        return None
    return PrimalNetwork(lp, network, row_units, column_units, slack_rows)
