"""`sensitivity`: checks its arguments, and asks the residual problem one question at a time."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from numbers import Integral
from typing import Any, Protocol

import numpy as np

from ..engine import Stop
from ..model import InputError, Network, Problem, Result, Status, Tolerances
from ..model.arrays import Floats, Integers
from ..model.check.certificate import require_problem
from ..model.fields import costs_of
from ..model.labels import Labels
from ..model.sensitivity import Sensitivity
from ..model.tolerances import DEFAULT_TOLERANCES
from ..model.verification import judged, verify

Choice = Iterable[int | str] | int | str | None
WAYS = (-1, 1)


class Ranging(Protocol):
    """The residual problem at an optimum. `way` is -1 for down and 1 for up. Answers are in the
    user's units, with the sign of a minimisation."""

    bound: Floats
    """The bound of each row that `price` moves."""

    def cycle_cost(self, column: int, way: int) -> float:
        """The least cost of a cycle that moves `column` by one unit; infinite if there is none."""

    def price(self, row: int, way: int) -> tuple[float, float]:
        """What it costs to move the row's bound, by the unit, and for how many units.
        An infeasible move has an infinite cost, for no units."""


def sensitivity(
    problem: Problem,
    result: Result,
    *,
    rows: Choice = None,
    columns: Choice = None,
    balancing_node: int | str | None = None,
    tolerances: Tolerances | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Sensitivity:
    """The costs between which `result.x` stays optimal, and each row's price in both directions.
    For a best effort, they say how the best effort and its cost would change.

    Args:
        rows, columns: Indices or names to report on, in that order. By default all.
        balancing_node: On a network, the node whose supply makes up for a change in another's.
            Without it every price is infinite, but for a best effort that leaves something.
        tolerances: Those of the solve, if it had its own.
        progress: Called with the number of rows and columns done, and their total.

    Raises:
        InputError: The result is not an optimum of this problem, or a name or index is unknown.
    """
    require_problem(problem)
    rows = _indices("rows", rows, problem.labels, 0)
    columns = _indices("columns", columns, problem.labels, 1)
    node = find_balancing_node(problem, balancing_node, "balancing_node")
    tolerances = DEFAULT_TOLERANCES if tolerances is None else tolerances
    cleaned = _cleaned(problem, result, tolerances)
    try:
        ranging = _ranging(cleaned, result, node, tolerances)
    except Stop as stop:
        raise InputError(f"there is no sensitivity for this problem: {stop}") from None

    cycle_costs, prices = np.empty((len(columns), 2)), np.empty((len(rows), 2, 2))
    total = len(columns) + len(rows)
    report_progress = progress or (lambda done, total: None)
    for at, column in enumerate(columns.tolist()):
        cycle_costs[at, 0] = ranging.cycle_cost(column, -1)
        cycle_costs[at, 1] = ranging.cycle_cost(column, 1)
        report_progress(at + 1, total)
    for at, row in enumerate(rows.tolist()):
        prices[at] = [ranging.price(row, way) for way in WAYS]
        report_progress(len(columns) + at + 1, total)

    # A cost may worsen until lowering its variable pays, and improve until raising it does.
    rise, fall = cycle_costs.T[::-1] if problem.maximize else cycle_costs.T
    sense = -1 if problem.maximize else 1
    cost = costs_of(cleaned)[columns].astype(np.float64)
    return Sensitivity(
        columns=columns,
        cost=cost,
        cost_lower=_sum(cost, -fall, tolerances),
        cost_upper=_sum(cost, rise, tolerances),
        rows=rows,
        bound=ranging.bound[rows],
        price_down=-sense * prices[:, 0, 0] + 0.0,
        reach_down=prices[:, 0, 1],
        price_up=sense * prices[:, 1, 0] + 0.0,
        reach_up=prices[:, 1, 1],
        balancing_node=node,
        labels=problem.labels,
    )


def find_balancing_node(problem: Problem, node: int | str | None, keyword: str) -> int | None:
    """The index of `node`, which the user gave as `keyword`."""
    if node is None:
        return None
    if not isinstance(problem, Network):
        raise InputError(f"{keyword} is for a network, but this problem is an LP")
    return int(_indices(keyword, [node], problem.labels, 0)[0])


def _indices(keyword: str, chosen: Any, labels: Labels, axis: int) -> Integers:
    """A name stands for all that bear it, as parallel arcs do."""
    size, noun = labels.shape[axis], labels.nouns[axis]
    if chosen is None:
        return np.arange(size)
    items = list(chosen) if np.iterable(chosen) and not isinstance(chosen, str) else [chosen]
    places = defaultdict(list)
    if any(isinstance(item, str) for item in items):
        for index, name in enumerate(labels.column_names() if axis else labels.row_names()):
            places[name].append(index)
    indices = []
    for item in items:
        if isinstance(item, str):
            if item not in places:
                raise InputError(f"{keyword}: the problem has no {noun} named {str(item)!r}")
            indices += places[item]
        elif isinstance(item, Integral) and not isinstance(item, bool) and 0 <= int(item) < size:
            indices.append(int(item))
        else:
            raise InputError(f"{keyword}: {item} is neither a name nor an index in 0..{size - 1}")
    return np.array(indices, dtype=np.int64)


def _cleaned(problem: Problem, result: Result, tolerances: Tolerances) -> Problem:
    """`problem`, without any specks that `result` ignores. Bounds that its point misses by
    their rounding need no moving: they just leave no room."""
    if not isinstance(result, Result):
        raise InputError(f"result must be a Result, not {type(result).__name__}")
    if result.status != Status.OPTIMAL:
        raise InputError(f"sensitivity needs an optimal result, but the status is {result.status}")
    if _leaves_something(result):
        report, cleaned = verify(problem, result, tolerances=tolerances), problem
    else:
        with np.errstate(all="ignore"):
            report, cleaned = judged(problem, result, tolerances)
    if not report:
        raise InputError(f"the result is not an optimum of this problem: {report}")
    return cleaned


def _leaves_something(result: Result) -> bool:
    """If not, a best effort is an ordinary optimum."""
    return result.left is not None and bool(np.any(result.left))


def _best_effort_ranging(problem: Problem, result: Result, tolerances: Tolerances) -> Ranging:
    if isinstance(problem, Network):
        from .most_shipped import MostShippedRanging

        return MostShippedRanging(problem, result)
    from .least_miss import LeastMissRanging

    return LeastMissRanging(problem, result, tolerances)


def _ranging(problem: Problem, result: Result, node: int | None, tolerances: Tolerances) -> Ranging:
    if _leaves_something(result):
        if node is not None:
            raise InputError(
                "a best effort that leaves supply or demand takes no balancing node, "
                "since what is left makes up for each change"
            )
        return _best_effort_ranging(problem, result, tolerances)
    x, duals = np.asarray(result.x), np.asarray(result.duals)
    if isinstance(problem, Network):
        from .network import NetworkRanging

        return NetworkRanging(problem, x, duals, node)
    from .lp import LPRanging

    return LPRanging(problem, x, duals, tolerances)


def _sum(cost: Floats, change: Floats, tolerances: Tolerances) -> Floats:
    """A limit that is zero but for rounding is zero. Whole numbers have none."""
    limit = cost + change
    is_noise = (np.abs(limit) <= tolerances.rounding * np.abs(cost)) & (np.abs(limit) < 1)
    return np.where(is_noise, 0.0, limit)
