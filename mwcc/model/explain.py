"""Says in words why a solve ended as it did, by reading its verified ray. Cost: O(nonzeros)."""

from collections.abc import Callable

import numpy as np

from .arrays import Array, Floats
from .farkas import Farkas
from .linear_program import LinearProgram
from .network import Network
from .solution import Solution, Status
from .tolerances import Tolerances
from .unbounded_cycle import UnboundedCycle, unbounded_cycle
from .violated_cut import supplies, violated_cut
from .wording import counted, number, printable

MOST_NAMED = 6
MOST_CYCLE_NODES = 12
LONGEST_NAME = 40


def explain(
    problem: LinearProgram | Network, result: Solution, reason: str, tolerances: Tolerances
) -> str:
    """The message of `result`. `reason` is why an unfinished solve stopped."""
    if result.status is Status.OPTIMAL:
        return "no negative cycle remains, as the duals prove"
    if result.ray is not None and result.status in (Status.INFEASIBLE, Status.UNBOUNDED):
        with np.errstate(all="ignore"):
            if result.status is Status.UNBOUNDED:
                return _unbounded(problem, result.ray)
            if isinstance(problem, Network):
                return _shortfall(problem, result.ray, tolerances)
            return _conflict(problem, result.ray, tolerances)
    if result.x is None:
        return f"{reason}; no feasible point is known"
    return f"{reason}; x is the best feasible point so far"


def _conflict(lp: LinearProgram, ray: Floats, tolerances: Tolerances) -> str:
    """A side of a row or a variable contributes its bound times its multiplier."""
    proof = Farkas.of(lp, ray, tolerances)
    words = "no point meets " + _sides("row", ray, lp.row_lower, lp.row_upper, lp.labels.row_name)
    if bounds := _sides("bound", proof.of_columns, lp.lower, lp.upper, lp.labels.column_name):
        words += f" within {bounds}"
    if _is_a_short_sum(lp, ray):
        return words
    return f"{words}: {_at_least(proof)}"


def _is_a_short_sum(lp: LinearProgram, ray: Floats) -> bool:
    """Whether the conflict is one row that adds up a few variables. Their bounds are all named, and
    show the shortfall. Programs compare this message, so it stays as it is."""
    if np.count_nonzero(ray) != 1:
        return False
    row = lp.A.T @ (ray != 0)
    entries = row[row != 0]
    return 1 < len(entries) <= MOST_NAMED and bool((entries == 1).all())


def _at_least(proof: Farkas) -> str:
    return f"a shortfall of at least {number(proof.shortfall)} in total"


def _sides(
    noun: str, multipliers: Floats, lower: Floats, upper: Floats, name_of: Callable[[int], str]
) -> str:
    bounds = np.where(multipliers > 0, lower, upper)
    used = np.flatnonzero((multipliers != 0) & np.isfinite(bounds))

    def side(index: int) -> str:
        sign = "=" if lower[index] == upper[index] else ">=" if multipliers[index] > 0 else "<="
        return f"{short(name_of(index))} {sign} {number(bounds[index])}"

    listed = largest_first(used, multipliers[used] * bounds[used], side)
    return listed and f"the {noun}{'s' * (len(used) > 1)} {listed}"


def _shortfall(network: Network, ray: Array, tolerances: Tolerances) -> str:
    supply = supplies(network, network.supply > 0).sum()
    demand = abs(supplies(network, network.supply < 0).sum())
    excused = 0 if network.integer_data else tolerances.feasibility * max(supply, demand)
    cut = None if abs(supply - demand) > excused else violated_cut(network, ray)
    if cut is None and supply == demand:
        proof = Farkas.of(network, ray, tolerances)
        return f"no flow meets all the supplies and bounds: {_at_least(proof)}"
    if cut is None:
        return (
            f"total supply {number(supply)} and total demand {number(demand)} "
            f"differ by {number(abs(supply - demand))}; "
            "best_effort=True ships as much as possible"
        )
    nodes = np.flatnonzero(cut.nodes)
    names = largest_first(nodes, network.supply[nodes], lambda at: _node(network, at))
    subject, their = ("node", "its") if len(nodes) == 1 else ("nodes", "their")
    verb, way = ("send", "in") if cut.sends else ("receive", "out")
    forced = f" (arc bounds force {number(cut.forced)} {way})" if cut.forced else ""
    return (
        f"{subject} {names} must {verb} {number(cut.needed)}{forced}, but {their} arcs allow "
        f"{number(cut.allowed)}: a shortfall of {number(cut.needed - cut.allowed)}"
    )


def _unbounded(problem: LinearProgram | Network, ray: Array) -> str:
    opening = f"the objective {'rises' if problem.maximize else 'falls'} without end"
    if isinstance(problem, Network) and (cycle := unbounded_cycle(problem, ray)):
        route = _around(problem, cycle)
        return f"{opening} around the cycle {route}, which costs {number(cycle.cost)} a unit"

    def move(index: int) -> str:
        return (
            f"{short(problem.labels.column_name(index))} {'rises' if ray[index] > 0 else 'falls'}"
        )

    cost, moving = problem.cost if isinstance(problem, Network) else problem.c, np.flatnonzero(ray)
    shares = cost[moving] * ray[moving].astype(np.float64)
    return f"{opening} as {largest_first(moving, shares, move, 'more change')}"


def _around(network: Network, cycle: UnboundedCycle) -> str:
    """`a <- b` is a step from a to b against the arc from b to a."""
    steps = zip(cycle.nodes[:MOST_CYCLE_NODES], cycle.forward, strict=False)
    route = "".join(
        f"{_node(network, node)} {'->' if forward else '<-'} " for node, forward in steps
    )
    home = _node(network, cycle.nodes[0])
    if len(cycle.nodes) <= MOST_CYCLE_NODES:
        return route + home
    return f"{route}... {home} of {counted(len(cycle.nodes), 'arc')}"


def largest_first(
    indices: Array, shares: Array, describe: Callable[[int], str], rest: str = "more"
) -> str:
    """The few `indices` with the largest shares, and a count of the others."""
    sizes, items = np.abs(shares.astype(np.float64)), []
    for _ in range(min(MOST_NAMED, len(indices))):
        place = sizes.argmax()
        sizes[place] = -1.0
        items.append(describe(indices[place]))
    if len(indices) > MOST_NAMED:
        items.append(f"{len(indices) - MOST_NAMED} {rest}")
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def _node(network: Network, node: int) -> str:
    return short(network.labels.row_name(node))


def short(name: str) -> str:
    return printable(name if len(name) <= LONGEST_NAME else f"{name[:LONGEST_NAME]}...")
