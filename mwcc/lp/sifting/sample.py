"""First duals for an LP of few rows and many bounded columns, as the dual of a regression is.

Idea: most such columns end at one of their bounds, and rough duals tell which. So the columns whose
reduced cost is nearest zero form the working set, and each other one is *fixed* at the bound that
the sign names. The rough duals come from a random *sample* of the columns, each with its room
scaled up to stand for others. They are then corrected by further samples, in which all columns are
fixed by the duals so far, and those near zero are the most likely to be drawn.

Invariant: a fixed column is freed as soon as it is admissible, so a poor sample costs time and
never the answer.

Cost: a sample takes O(nonzeros), a sort of the columns, and an LP on a small share of them.

Source: the preprocessing of Portnoy and Koenker (1997) for quantile regression, who take one
sample. It is the variable fixing of Gauthier and Desrosiers (2021), with a guess for its threshold.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...engine import Context
from ...model.arrays import Floats, Integers, Mask, dot, positions_of_least
from ..form.equality import Form, side_by_side
from ..form.scaling import COSTLY, typical_size
from ..highs.model import LARGEST_COST, Model, Outcome
from .forecast import finite_ranges

SURE_A_ROW, SURE_SHARE = 6, 0.05
"""A sample is sure to hold the columns nearest zero: this many a row, and this share of
√(columns · rows). More makes for fewer samples, with slower pivots."""
WORKING_SET = 4
"""As a multiple of those."""
SETTLED = 2
"""The samples end once fewer columns change sides than this multiple of those."""
MOST_SAMPLES, PIVOTS_A_ROW = 20, 100
"""Limits that only a stalling search reaches."""
JITTER = 1e-6
"""A random change of the costs, for the samples only. It splits tied columns between their bounds
in the shares that the rows need."""


class Fixing(NamedTuple):
    """What rough duals say of the columns."""

    z: Floats
    """Each at the bound that its reduced cost names."""
    scores: Floats
    """The reduced costs, over the columns' norms."""
    free: Integers
    """The working set."""
    is_basic: Mask | None = None


def fixing_by_samples(form: Form, duals: Floats | None, penalty: float, context: Context) -> Fixing:
    """Earlier `duals` spare the first sample. Each may miss the rows at the `penalty`, and one
    without an optimum is the last."""
    samples = _Samples(form, penalty, context)
    if duals is None and (duals := samples.correction(*samples.at_random())) is None:
        return samples.fixing()
    samples.take(duals)
    for _ in range(MOST_SAMPLES):
        change = samples.correction(*samples.near_zero(), magnified=True)
        if change is None or samples.line_search(change) < SETTLED * samples.sure:
            break
    return samples.fixing()


class _Samples:
    """Rough duals, as the reduced costs that they leave, and the point z that these name."""

    def __init__(self, form: Form, penalty: float, context: Context) -> None:
        self._form, self._penalty, self._context = form, penalty, context
        self._random = np.random.default_rng(0)
        self.sure = int(SURE_A_ROW * form.rows + SURE_SHARE * math.sqrt(form.variables * form.rows))
        self._reduced = np.clip(form.cost, -LARGEST_COST, LARGEST_COST)
        self._reduced[: form.variables] += JITTER * self._random.uniform(-1, 1, form.variables)
        self._z = np.clip(0.0, form.lower, form.upper)
        self._shortfall = form.rhs - form.product(self._z)
        self._lowest = _finite_ends(form.lower, form.upper)
        self._highest = _finite_ends(form.upper, form.lower)
        self._norms, self._influence = _norms_and_influence(form)
        self._ranks = _thinning_ranks(self.sure, form.size)
        identity = sparse.eye_array(form.rows, format="csc")
        self._artificials = side_by_side(identity, -identity)

    def at_random(self) -> tuple[Integers, Floats]:
        """Columns drawn by their influence, and how many each stands for."""
        chances = np.minimum(len(self._ranks) * self._influence, 1.0)
        chances[self._form.variables :] = 1.0
        columns = np.flatnonzero(self._random.random(len(chances)) < chances)
        return columns, 1 / chances[columns]

    def near_zero(self) -> tuple[Integers, Floats]:
        """The same, but in the order of their reduced costs: all at first, and then ever fewer."""
        distances = self._distances() / self._influence
        distances[self._form.variables :] = -np.inf
        return np.argsort(distances)[self._ranks], np.diff(self._ranks, prepend=-1.0)

    def correction(
        self, columns: Integers, counts: Floats, *, magnified: bool = False
    ) -> Floats | None:
        """The change of the duals that the residual problem at z asks for, on a sample.
        `magnified` costs make even the jitter plain to HiGHS."""
        form, z, extra = self._form, self._z[columns], self._artificials.shape[1]
        unit = typical_size(self._reduced[columns], 0.25) if magnified else 1.0
        cost = np.append(self._reduced[columns], np.full(extra, self._penalty))
        lower = np.append(counts * (form.lower[columns] - z), np.zeros(extra))
        upper = np.append(counts * (form.upper[columns] - z), np.full(extra, np.inf))
        model = Model(
            self._context,
            side_by_side(form.matrix[:, columns], self._artificials),
            np.clip(cost / unit, -COSTLY, COSTLY),
            (lower, upper),
            (self._shortfall, self._shortfall),
            rescale=False,
        )
        self._context.statistics["samples"] += 1
        outcome = model.run("dual", iterations=PIVOTS_A_ROW * form.rows)
        if outcome is Outcome.FAILED:
            outcome = model.solve("primal", accept=(Outcome.UNBOUNDED,))
        return unit * model.duals() if outcome is Outcome.OPTIMAL else None

    def take(self, change: Floats) -> None:
        """Add `change` to the duals."""
        self._move_to(self._reduced - self._form.transposed @ change)

    def line_search(self, change: Floats) -> int:
        """Add as much of `change` as raises the Lagrangian bound. Returns how many columns
        all of it would turn. At each the bound's slope falls, as in a bound-flipping ratio test."""
        charges, reduced = self._form.transposed @ change, self._reduced
        turning = np.flatnonzero((reduced < 0) != (reduced < charges))
        steps = reduced[turning] / charges[turning]
        order = np.argsort(steps)
        losses = np.abs(charges[turning]) * (self._highest[turning] - self._lowest[turning])
        slope = dot(change, self._shortfall)
        last = np.searchsorted(np.cumsum(losses[order]), slope)
        step = steps[order[last]] if slope > 0 and last < len(order) else 1.0
        self._move_to(reduced - step * charges)
        return len(turning)

    def fixing(self) -> Fixing:
        distances = self._distances()[: self._form.variables]
        free = positions_of_least(distances, WORKING_SET * self.sure)
        return Fixing(self._z, self._reduced / self._norms, free)

    def _move_to(self, reduced: Floats) -> None:
        z = np.where(reduced < 0, self._highest, self._lowest)
        self._shortfall = self._shortfall - self._form.product(z - self._z)
        self._reduced, self._z = reduced, z

    def _distances(self) -> Floats:
        """How far the duals must move to turn each column. Negative if it could gain for ever."""
        form, distances = self._form, np.abs(self._reduced) / self._norms
        is_unbounded = np.isinf(np.where(self._reduced < 0, form.upper, form.lower))
        np.negative(distances, out=distances, where=is_unbounded)
        distances[form.lower == form.upper] = np.inf
        return distances


def _finite_ends(bounds: Floats, others: Floats) -> Floats:
    """Each of `bounds` that is finite, or else the other bound, or else zero."""
    return np.where(np.isfinite(bounds), bounds, np.where(np.isfinite(others), others, 0.0))


def _thinning_ranks(sure: int, count: int) -> Integers:
    """The first `sure` of `count` ranks, and then each with a chance of `sure` over the rank."""
    steps = np.arange(sure * math.log(count / sure))
    return np.append(np.arange(sure), np.unique((sure * np.exp(steps / sure)).astype(np.int64)))


def _norms_and_influence(form: Form) -> tuple[Floats, Floats]:
    """A column's norm adds up its shares of the rows, so it is large in a rare category or for an
    outlier. Its influence is its share of all norms, weighted by their ranges."""
    ranges = finite_ranges(form)
    reach = form.magnitudes @ ranges
    norms = form.magnitudes_transposed @ (1 / np.where(reach > 0, reach, np.inf))
    norms = np.where(norms > 0, norms, norms.max() or 1.0)
    influence = norms * ranges
    influence /= influence.sum()
    is_open = ranges == 0
    influence[is_open] = 1 / max(int(is_open.sum()), 1)
    return norms, influence
