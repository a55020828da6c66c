"""The two problems behind a best effort: ship as much as possible, and do so at least cost.

In both, one more node hands each supplier up to its supply, and takes up to each demand. The first
problem maximises what it hands out, and a minimum cut proves that. A flow ships that much exactly
if it fills the cut, so the second problem fixes the cut's arcs and has the network's own costs.
No number is added to another or weighted, so no digit is lost. Cost: O(arcs).
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from .arrays import LARGEST_INTEGER, LARGEST_WHOLE_FLOAT, Array, Integers, finite_vector, refuse
from .check.certificate import Report, answer_vector
from .check.pairs import live_pairs
from .errors import InputError
from .network import Network
from .result import Result
from .solution import Status
from .tolerances import Tolerances
from .violated_cut import supplies
from .wording import number

UNPROVED = "the cut does not prove that no more can be shipped"


class Stages:
    """The added node and its arcs come last in both problems."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.supply = (network.integer_data or network).supply
        self.terminals = np.flatnonzero(self.supply)
        self.sends = self.supply[self.terminals] > 0
        outside = network.shape[0]
        self.tail = np.append(network.tail, np.where(self.sends, outside, self.terminals))
        self.head = np.append(network.head, np.where(self.sends, self.terminals, outside))
        self.lower, self.capacity = _bounds(network, np.abs(self.supply[self.terminals]))
        self.reward = np.append(np.zeros(network.shape[1], np.int64), np.where(self.sends, -1, 0))
        """The costs of the first problem."""

    def most(self) -> Network:
        """The first problem."""
        return Network(
            self.tail, self.head, self.reward, self.capacity, self.lower, **self._nodes()
        )

    def cheapest(self, cut: Integers) -> Network:
        """The second problem, given the nodes on the suppliers' side of a minimum cut."""
        network = self.network
        side = np.append(np.isin(np.arange(network.shape[0]), cut), False).astype(np.int64)
        reduced = self.reward - side[self.tail] + side[self.head]
        return Network(
            self.tail,
            self.head,
            np.pad((network.integer_data or network).cost, (0, len(self.terminals))),
            np.where(reduced > 0, self.lower, self.capacity),
            np.where(reduced < 0, self.capacity, self.lower),
            maximize=network.maximize,
            offset=network.offset,
            **self._nodes(),
        )

    def left(self, flow: Array, tolerances: Tolerances) -> Array:
        """What a flow of either problem leaves at each node."""
        x, moved = np.split(flow, [self.network.shape[1]])
        left = self.supply.astype(np.result_type(self.supply, flow))
        is_real = left.dtype.kind == "f"
        if is_real and (moved <= tolerances.rounding * self._sums(x)[1][self.terminals]).all():
            return left  # All that is shipped is the rounding error of a circulation.
        left[self.terminals] -= np.where(self.sends, moved, -moved)
        if is_real:
            left[np.abs(left) <= tolerances.rounding * np.abs(self.supply)] = 0
        return left

    def flow(self, x: Array, left: Array) -> Array:
        """`x` with the amounts on the added arcs."""
        sent = self.supply - left
        if sent.dtype.kind == "f":
            sent = self._sharpened(sent, x, left)
        return np.append(x, np.where(self.sends, 1, -1) * sent[self.terminals])

    def outside_dual(self, cheapest: Network, flow: Array, duals: Array) -> Any:
        """The added node's dual that leaves the least duality gap, which is a weighted median.
        A result does not hold it, and shifting the others to make it zero would cost digits."""
        if not len(self.terminals):
            return 0
        added, data = slice(self.network.shape[1], None), cheapest.integer_data or cheapest
        rise, fall = data.capacity[added] - flow[added], flow[added] - data.lower[added]
        sense = -1 if cheapest.maximize else 1
        order = np.argsort(sense * duals[self.terminals])
        outward = np.where(self.sends, rise, fall)[order].astype(np.float64)
        inward = np.where(self.sends, fall, rise)[order].astype(np.float64)
        inward_beyond = np.append(inward[:0:-1].cumsum()[::-1], 0)
        return duals[self.terminals[order[np.argmax(outward.cumsum() >= inward_beyond)]]]

    def _sharpened(self, sent: Array, x: Array, left: Array) -> Array:
        """Beside a large supply, `left` lacks the last digits of what is sent. They come from the
        node's own flows, and for one node from the balance of all others."""
        size, (summed, terms) = np.abs(self.supply).astype(np.float64), self._sums(x)
        lost = np.where(left == 0, 0, 2 * np.spacing(size))
        is_idle = (sent == 0) & (np.sign(self.supply) * summed <= Tolerances.feasibility * terms)
        is_finer = ~is_idle & (terms < size) & (np.abs(summed - sent) <= lost)
        sent = np.where(is_finer, summed, sent)
        doubt = np.where(is_idle, 0, np.minimum(lost, Tolerances.feasibility * terms))
        if abs(sent.sum()) <= doubt.max():
            sent[doubt.argmax()] -= sent.sum()
        return sent

    def _sums(self, x: Array) -> tuple[Array, Array]:
        """Each node's outflow less its inflow, and the magnitude of the terms. Loops add none."""
        tail, head, nodes = self.network.tail, self.network.head, len(self.supply)
        x = np.where(tail == head, 0.0, x)
        terms = np.bincount(tail, np.abs(x), nodes) + np.bincount(head, np.abs(x), nodes)
        return self.network.activities(x), terms

    def _nodes(self) -> dict[str, Any]:
        names, outside = self.network.node_names, "(outside)"
        while names and outside in names:
            outside += "'"
        zeros = np.zeros(self.network.shape[0] + 1, np.int64)
        return {"supply": zeros, "node_names": names and (*names, outside)}


def _bounds(network: Network, amounts: Array) -> tuple[Array, Array]:
    """With the added arcs' bounds, and as Python's numbers if floats would round some integer."""
    lower, capacity = network.lower, network.capacity
    sizes = np.abs(np.concatenate([lower, capacity, amounts]))
    data = network.integer_data
    if data is not None and (np.isfinite(sizes) & (sizes >= LARGEST_WHOLE_FLOAT)).any():
        lower, capacity = (
            np.where(np.abs(whole) == LARGEST_INTEGER, given, whole.astype(object))
            for given, whole in ((lower, data.lower), (capacity, data.capacity))
        )
    return np.append(lower, np.zeros_like(amounts)), np.append(capacity, amounts)


def summary(network: Network, left: Array) -> str:
    """How much is shipped, and how much is left."""
    amounts = left.astype(np.float64 if network.integer_data is None else object)
    unsent, unmet = amounts[amounts > 0].sum(), abs(amounts[amounts < 0].sum())
    shipped = (supplies(network, network.supply > 0) - amounts[network.supply > 0]).sum()
    return f"{number(shipped)} shipped, {number(unsent)} unsent and {number(unmet)} unmet"


def judged(network: Network, result: Result, verify: Callable[[Network, Result], Report]) -> Report:
    """Checks a result that leaves something as an answer to both problems, by `verify`.
    Its flow misses some supply, so the report never calls it feasible."""
    try:
        if _holds_on_live_arcs(network, result, verify):
            return Report(False, ())
        failures = _failures(Stages(network), result, verify)
    except InputError as error:
        failures = [str(error)]
    return Report(False, tuple(failures))


def _holds_on_live_arcs(
    network: Network, result: Result, verify: Callable[[Network, Result], Report]
) -> bool:
    """Whether an optimum is proved without its idle arcs, which meet every condition exactly.
    No arc crosses a cut of no nodes or of all, so none is needed for that proof either."""
    nodes = network.shape[0]
    x, duals, stated, cut = result.x, result.duals, result.reduced_costs, result.cut
    if result.status is not Status.OPTIMAL or result.ray is not None or cut is None:
        return False
    if np.size(cut) and not np.array_equal(cut, np.arange(nodes)):
        return False
    live = live_pairs(network, x, duals, stated)
    if live is None or x is None or stated is None:
        return False

    def as_written(problem: Network, answer: Result) -> Report:
        """What counts as round-off depends on all the arcs."""
        report = verify(problem, answer)
        return Report(False, report.adjustments) if report.adjustments else report

    part = replace(result, x=x[live], reduced_costs=stated[live])
    return not _failures(Stages(network.restricted(live)), part, as_written)


def _failures(
    stages: Stages, result: Result, verify: Callable[[Network, Result], Report]
) -> list[str]:
    nodes, arcs = stages.network.shape
    if result.x is None or result.status == Status.INFEASIBLE:
        return ["left is given without a flow that leaves it"]
    left = finite_vector("left", result.left, nodes, "node")
    refuse("left", left, (left != 0) & (stages.supply == 0), "that node has no supply or demand")
    flow = stages.flow(finite_vector("x", result.x, arcs, "arc"), left)
    report = verify(stages.most(), Result(status=Status.LIMIT, x=flow))
    if not report.feasible:
        return [f"x and left do not fit the network: {report}"]
    if result.status not in (Status.OPTIMAL, Status.UNBOUNDED):
        return [f"x and left fit the network, but status '{result.status}' comes with no proof"]
    if result.cut is None:
        return [f"{UNPROVED}: it is missing"]
    try:
        cheapest = stages.cheapest(result.cut)
    except InputError:
        return [f"{UNPROVED}: an arc without a bound crosses it"]
    answer = replace(result, x=flow, left=None, cut=None)
    if result.ray is not None:
        answer.ray = np.pad(finite_vector("ray", result.ray, arcs, "arc"), (0, len(flow) - arcs))
    if result.duals is not None:
        duals = answer_vector("duals", result.duals, nodes, "node")
        answer.duals = np.append(duals, stages.outside_dual(cheapest, flow, duals))
        if result.reduced_costs is not None:
            stated = answer_vector("reduced_costs", result.reduced_costs, arcs, "arc")
            answer.reduced_costs = np.append(stated, cheapest.reduced_costs(answer.duals)[arcs:])
    report = verify(cheapest, answer)
    return list(report.failures) if report.feasible else [f"{UNPROVED}: {report}"]
