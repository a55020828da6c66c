"""Howard's policy iteration for the minimum ratio cycle.

Idea: a policy gives each node one outgoing arc, or none. With λ the best ratio so far, a node's
value is the cost less λ times the weight of its policy path, and a path ends wherever going on
costs more than stopping. Each pass evaluates the policy and improves it; a cycle of the policy
lowers λ. When nothing improves, the values are potentials that show that no cycle is below λ.
Invariant: λ never rises. It is kept as a fraction and the values are multiplied by its denominator,
so integers stay exact. The kernels also serve floats.
Cost: O(n + m) a pass. The passes are few in practice, but have no polynomial bound.
Source: Howard (1960), for Markov decision processes.
"""

from typing import NamedTuple

import numpy as np

from ...model.arrays import Array
from ..core.arcs import Arcs
from ..core.compilation import lean_kernel, signed

STOP = -1
"""The policy of a node at which paths end."""


class Policy(NamedTuple):
    """The state of the iteration, which the kernels rewrite and a later search starts from."""

    arc: Array
    """Each node's outgoing arc, or STOP."""
    value: Array
    """Each node's value, times the denominator of λ."""
    ratio: Array
    """λ, as its numerator and its denominator."""
    cycle: Array
    """The arcs of the best cycle, in order; the last entry counts them."""
    mark: Array
    """Scratch: which nodes a walk has visited."""
    stack: Array
    """Scratch: the walk itself."""


def new_policy(nodes: int, dtype: np.dtype) -> Policy:
    return Policy(
        np.full(nodes, STOP, np.int64),
        np.zeros(nodes, dtype),
        np.array([0, 1], dtype),
        np.zeros(nodes + 1, np.int64),
        np.empty(nodes, np.int64),
        np.empty(nodes, np.int64),
    )


@lean_kernel
def iterate(arcs: Arcs, policy: Policy, passes: int, tolerance: float, first_only: bool) -> bool:
    """Runs up to `passes` passes on `policy`. True once it is optimal, or with `first_only` once
    any cycle below λ is found. Gains below `tolerance`, relative, are ignored."""
    for node in range(len(policy.arc)):
        if policy.arc[node] != STOP and arcs.room[policy.arc[node]] <= 0:
            policy.arc[node] = STOP
    for _ in range(passes):
        if _open_cycles(arcs, policy, first_only) and first_only:
            return True
        _evaluate(arcs, policy)
        if not _improve(arcs, policy, tolerance):
            return True
    return False


@lean_kernel
def _open_cycles(arcs: Arcs, policy: Policy, first_only: bool) -> bool:
    """Cuts every cycle of the policy, and keeps the best if it lowers λ. True if one does."""
    choice, mark, ratio = policy.arc, policy.mark, policy.ratio
    improved = False
    for node in range(len(choice)):
        mark[node] = -1
    for start in range(len(choice)):
        node = start
        while mark[node] < 0 and choice[node] != STOP:
            mark[node] = start
            node = signed(arcs.head[choice[node]])
        if mark[node] != start:  # the walk stopped, or joined an earlier one
            continue
        cost = weight = ratio[0] * 0  # a zero of the type of the costs
        length, member = 0, node
        while True:
            arc = choice[member]
            policy.stack[length] = arc
            length += 1
            cost += arcs.cost[arc]
            weight += arcs.weight[arc]
            member = signed(arcs.head[arc])
            if member == node:
                break
        choice[node] = STOP
        if cost * ratio[1] < ratio[0] * weight:
            for index in range(length):
                policy.cycle[index] = policy.stack[index]
            policy.cycle[len(choice)] = length
            if first_only:
                return True
            ratio[0], ratio[1] = cost, weight
            improved = True
    return improved


@lean_kernel
def _evaluate(arcs: Arcs, policy: Policy) -> None:
    """Writes the values of a policy without cycles, and stops each path that is not negative."""
    choice, value, known, stack = policy.arc, policy.value, policy.mark, policy.stack
    numerator, denominator = policy.ratio[0], policy.ratio[1]
    for node in range(len(choice)):
        known[node] = 1 if choice[node] == STOP else 0
        value[node] = 0
    for start in range(len(choice)):
        node, depth = start, 0
        while not known[node]:
            stack[depth] = node
            depth += 1
            node = signed(arcs.head[choice[node]])
        for index in range(depth - 1, -1, -1):
            node = stack[index]
            arc = choice[node]
            total = (
                denominator * arcs.cost[arc] - numerator * arcs.weight[arc] + value[arcs.head[arc]]
            )
            known[node] = 1
            if total < 0:
                value[node] = total
            else:
                choice[node] = STOP


@lean_kernel
def _improve(arcs: Arcs, policy: Policy, tolerance: float) -> bool:
    """Moves each node to any arc that lowers its value. True if one did."""
    value, changed = policy.value, False
    numerator, denominator = policy.ratio[0], policy.ratio[1]
    for arc in range(len(arcs.tail)):
        if arcs.room[arc] > 0:
            tail = arcs.tail[arc]
            cost, charge = denominator * arcs.cost[arc], numerator * arcs.weight[arc]
            total = cost - charge + value[arcs.head[arc]]
            if total < value[tail]:
                terms = max(abs(cost), abs(charge)) - total  # no value is positive
                if value[tail] - total > tolerance * terms:
                    value[tail], policy.arc[tail] = total, arc
                    changed = True
    return changed
