"""An integer network as a `Flow`: bounds shifted to zero, and the range checked first."""

import numpy as np

from ...engine import Context, Move, Solution, Stop
from ...model import InputError, Network, Report, Status
from ...model.arrays import Array, Integers, compact, largest
from ...model.network import INTEGER_RANGE
from ..core.conventions import NODE
from ..core.flow import MOST_ROOM, Flow
from ..core.flow_kernel import shift_bounds
from ..core.maximum_flow import make_feasible

_ADVICE = "give the numbers as floats to solve it to within rounding instead"


class WholeNumbers:
    """The `Conversion` of an integer network, which is exact."""

    cost_unit: float = 1
    flow_unit: float = 1

    def __init__(self, problem: Network, given: Solution, context: Context) -> None:
        data = problem.integer_data
        assert data is not None
        self._context = context
        self._sense = -1 if problem.maximize else 1
        nodes, arcs = problem.shape
        reach = (nodes + 1) * largest(data.cost)
        if reach > INTEGER_RANGE:
            raise InputError(
                f"costs up to {largest(data.cost)} on {nodes} nodes are out of range: the cost of "
                f"a path must stay below 2^60; {_ADVICE}"
            )
        self.flow = flow = Flow(
            problem.tail.astype(NODE),
            problem.head.astype(NODE),
            -data.cost if problem.maximize else np.ascontiguousarray(data.cost),
            np.empty(arcs, np.int64),
            np.zeros(arcs, np.int64),
            data.supply.copy(),
            np.zeros(nodes, np.int64),
            warm=given.x is not None,
        )
        if given.x is not None and largest(given.x) * arcs < INTEGER_RANGE:
            flow.amount[:] = _whole(given.x)
        lower, upper = data.lower, data.capacity
        start = np.clip(flow.amount, lower, upper) if np.count_nonzero(compact(lower)) else None
        if given.duals is not None and largest(given.duals) <= min(reach, INTEGER_RANGE // 4):
            flow.potential[:] = self._sense * _whole(given.duals)
        moved = shift_bounds(
            flow.tail, flow.head, lower, upper, flow.capacity, flow.amount, flow.excess, MOST_ROOM
        )
        if moved + np.abs(data.supply.astype(np.float64)).sum() > 2 * INTEGER_RANGE:
            raise InputError(
                f"supplies and lower bounds are out of range: they must total below 2^61; {_ADVICE}"
            )
        self._floor = None if start is None else start - flow.amount
        """The user's flow on an arc whose amount is zero; None if that is 0 throughout."""

    def prepare(self, *, feasible: bool) -> None:
        if feasible or self.flow.excess.sum():
            for cut in make_feasible(self.flow, self._context.limits):
                raise Stop(Status.INFEASIBLE, ray=cut)

    def conclude(self, amount: Integers, potential: Integers) -> Solution:
        self.flow.amount = amount
        return Solution(Status.OPTIMAL, self.point(amount), self.duals(potential))

    def repair(self, report: Report, *, after_ray: bool) -> bool:
        """Exact arithmetic fails the checker only where it met a bound that it had capped."""
        if largest(self.point(self.flow.amount)) < MOST_ROOM // 2:
            raise Stop(Status.NUMERICAL, f"no certificate holds: {report}")
        raise InputError(
            f"the optimal flow is out of range: it exceeds 2^61 on some arc; {_ADVICE}"
        )

    def is_sliver(self, move: Move) -> bool:
        return False

    def point(self, amount: Integers) -> Integers:
        return amount if self._floor is None else amount + self._floor

    def feasible_point(self, amount: Integers) -> Integers:
        return self.point(amount).copy()

    def duals(self, potential: Array) -> Array:
        return self._sense * potential


def _whole(values: Array) -> Integers:
    return values.copy() if values.dtype.kind == "i" else np.rint(values).astype(np.int64)
