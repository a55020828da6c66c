"""The two problems behind an LP's best effort: miss the rows by the least total, at least cost.

The first gives each side of a row an *elastic* column of one entry and cost one. Its duals y lie in
[-1, 1] and prove the least total. By complementary slackness, a point misses by that little exactly
if each variable with a reduced cost is at that bound, and each row is

    at or below its lower bound   where y = 1        at or above its upper bound   where y = -1
    at its lower bound            where 0 < y < 1    at its upper bound            where -1 < y < 0
    within its bounds             where y = 0.

So the second problem is the LP itself with other bounds, and keeps whatever structure it has. No
miss is weighed against a cost. Cost: O(nonzeros).
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .arrays import Array, Floats, finite_vector
from .check.certificate import Report
from .errors import InputError
from .explain import largest_first, short
from .fields import Bounds, sense_of, with_bounds
from .linear_program import LinearProgram, magnitudes
from .result import Result
from .roundoff.misses import uncrossed
from .solution import Status
from .tolerances import DEFAULT_TOLERANCES, Tolerances
from .wording import number

UNPROVED = "miss_duals do not prove that the total miss is the least"


class LeastMiss:
    """The elastic columns come last in the first problem: those that raise a row, then the rest."""

    def __init__(self, lp: LinearProgram, tolerances: Tolerances = DEFAULT_TOLERANCES) -> None:
        self.lp = uncrossed(lp, tolerances)[0]
        self._tolerances = tolerances.no_looser_than_default()
        raised, lowered = (np.flatnonzero(np.isfinite(b)) for b in (lp.row_lower, lp.row_upper))
        self._rows = np.append(raised, lowered)
        self._signs = np.repeat([1.0, -1.0], [len(raised), len(lowered)])

    def elastic(self) -> LinearProgram:
        """The first problem."""
        from scipy import sparse

        lp, added = self.lp, len(self._rows)
        entries = self._signs, self._rows, np.arange(added + 1)
        return LinearProgram(
            np.repeat([0.0, 1.0], [lp.shape[1], added]),
            sparse.hstack([lp.A, sparse.csc_array(entries, (lp.shape[0], added))], format="csc"),
            lp.row_lower,
            lp.row_upper,
            np.append(lp.lower, np.zeros(added)),
            np.append(lp.upper, np.full(added, np.inf)),
            row_names=lp.row_names,
        )

    def elastic_point(self, x: Array, left: Array) -> Floats:
        """`x` with the amounts of the elastic columns."""
        return np.append(x, np.maximum(self._signs * left[self._rows], 0.0))

    def cheapest(self, miss_duals: Floats) -> LinearProgram:
        """The second problem, given the duals of the first."""
        lp, (duals, reduced) = self.lp, self._prices(miss_duals)
        row_lower, row_upper = _held(duals, lp.row_lower, lp.row_upper)
        may_miss = np.abs(duals) >= 1 - self._tolerances.optimality
        row_lower[may_miss & (duals > 0)] = -np.inf
        row_upper[may_miss & (duals < 0)] = np.inf
        return with_bounds(lp, Bounds(row_lower, row_upper, *_held(reduced, lp.lower, lp.upper)))

    def left(self, x: Floats) -> Floats:
        """Each row's missed bound less its activity. A miss that the checker excuses is none."""
        lp, activity = self.lp, self.lp.activities(x)
        left = np.clip(activity, lp.row_lower, lp.row_upper) - activity
        terms = magnitudes(lp.A) @ np.abs(x)
        excused = np.minimum(self._tolerances.feasibility * terms, self._tolerances.ceiling)
        left[np.abs(left) <= np.maximum(excused, self._tolerances.rounding * terms)] = 0.0
        return left

    def lifted(self, duals: Floats, miss_duals: Floats) -> Floats:
        """Duals of the second problem that also hold for the LP `with_rows_moved`.

        What the second problem holds at a bound may have a price of the wrong sign. Adding a
        multiple of `miss_duals` changes no other price, and the least that rights them is taken.
        """
        lp, sense = self.lp, sense_of(self.lp)
        prices = sense * np.append(duals, lp.reduced_costs(duals))
        slopes = np.concatenate(self._prices(miss_duals))
        has_sign = (slopes != 0) & np.append(lp.row_lower < lp.row_upper, lp.lower < lp.upper)
        multiple = (-prices[has_sign] / slopes[has_sign]).max(initial=0.0)
        return self._sum(duals, sense * multiple * miss_duals)

    def unlifted(self, duals: Floats, miss_duals: Floats, left: Floats) -> Floats:
        """The reverse. In the second problem a missed row has no dual, which gives the multiple."""
        row = np.abs(left).argmax()
        return self._sum(duals, -duals[row] * np.sign(left[row]) * miss_duals)

    def _sum(self, duals: Floats, added: Floats) -> Floats:
        total = duals + added
        total[np.abs(total) <= self._tolerances.zero * np.abs(duals)] = 0.0
        return total

    def _prices(self, miss_duals: Floats) -> tuple[Floats, Floats]:
        """The first problem's duals and reduced costs, with zero for those that may be dust.
        Taking one for zero only widens the second problem, so it never hides a cheaper point."""
        lp, share, sizes = self.lp, self._tolerances.optimality, np.abs(miss_duals)
        is_dust = sizes <= share
        reduced = -(lp.A.T @ miss_duals)
        doubt = magnitudes(lp.A).T @ np.where(is_dust, 2 * sizes, share * sizes)
        duals = np.where(is_dust, 0.0, miss_duals)
        reduced[np.abs(reduced) <= doubt] = 0.0
        for prices, lower, upper in (
            (duals, lp.row_lower, lp.row_upper),
            (reduced, lp.lower, lp.upper),
        ):
            prices[np.isinf(np.where(prices > 0, lower, upper))] = 0.0
        return duals, reduced


def _held(prices: Floats, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """The bounds that hold each entry where its price points."""
    return np.where(prices < 0, upper, lower), np.where(prices > 0, lower, upper)


def with_rows_moved(lp: LinearProgram, x: Floats, left: Floats) -> LinearProgram:
    """The LP of which a best effort is an ordinary optimum: each missed bound is less by `left`.
    An equality stays one. The new bound is taken from `x`, as a large miss would round it."""
    activity = lp.activities(x)
    is_equality = lp.row_lower >= lp.row_upper
    moves_both = is_equality & (left != 0)
    return lp.replace(
        row_lower=np.where(moves_both | (left > 0), activity, lp.row_lower),
        row_upper=np.where(moves_both | (left < 0), activity, lp.row_upper),
    )


def summary(lp: LinearProgram, left: Array) -> str:
    """Which rows are missed, and by how much."""

    def miss(row: int) -> str:
        way = "under" if left[row] > 0 else "over"
        return f"{short(lp.labels.row_name(row))} is {number(abs(left[row]))} {way}"

    rows = np.flatnonzero(left)
    if not len(rows):
        return "no row is missed"
    total = number(np.abs(left).sum())
    return f"the rows are missed by {total} in total: {largest_first(rows, left[rows], miss)}"


def judged(
    stages: LeastMiss, result: Result, verify: Callable[[LinearProgram, Result], Report]
) -> Report:
    """Checks a result that misses rows as an answer to both problems, by `verify`.
    The report never calls its point feasible."""
    try:
        return Report(False, tuple(_failures(stages, result, verify)))
    except InputError as error:
        return Report(False, (str(error),))


def _failures(
    stages: LeastMiss, result: Result, verify: Callable[[LinearProgram, Result], Report]
) -> list[str]:
    rows, columns = stages.lp.shape
    if result.x is None or result.status == Status.INFEASIBLE:
        return ["left is given without a point that leaves it"]
    x = finite_vector("x", result.x, columns, "variable").astype(np.float64)
    left = finite_vector("left", result.left, rows, "row").astype(np.float64)
    missed_bound = np.where(left > 0, stages.lp.row_lower, stages.lp.row_upper)
    for row in np.flatnonzero((left != 0) & np.isinf(missed_bound)).tolist():
        return [f"left has {stages.lp.labels.place(0, row)} miss a bound that it does not have"]

    elastic, point = stages.elastic(), stages.elastic_point(x, left)
    report = verify(elastic, Result(status=Status.LIMIT, x=point))
    if not report.feasible:
        return [f"x and left do not fit the LP: {report}"]
    if result.status not in (Status.OPTIMAL, Status.UNBOUNDED):
        return [f"x and left fit the LP, but status '{result.status}' comes with no proof"]
    if result.miss_duals is None:
        return [f"{UNPROVED}: they are missing"]
    miss_duals = finite_vector("miss_duals", result.miss_duals, rows, "row").astype(np.float64)
    total = elastic.objective_at(point)
    least = Result(status=Status.OPTIMAL, x=point, duals=miss_duals, objective=total)
    if not (report := verify(elastic, least)):
        return [f"{UNPROVED}: {report}"]

    cheapest = replace(result, left=None)
    if result.status == Status.OPTIMAL:
        if not (report := verify(with_rows_moved(stages.lp, x, left), cheapest)):
            return list(report.failures)
        duals = stages.unlifted(np.asarray(result.duals, np.float64), miss_duals, left)
        cheapest = replace(cheapest, duals=duals, reduced_costs=None)
    return list(verify(stages.cheapest(miss_duals), cheapest).failures)
