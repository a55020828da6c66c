"""The passes of Howard's policy iteration, for integer or real costs. `howard.py` explains them."""

from typing import Any

import cython
from cython.cimports.mwcc.c_types import ConstInts, ConstNodes, Float, Int, Ints, Numbers

STOP = cython.declare(Int, -1)


@cython.final
@cython.cclass
class Iteration:
    """The parts of a digraph and of a policy that are integers whatever the costs are."""

    tail: ConstNodes
    head: ConstNodes
    room: ConstInts
    choice: Ints
    cycle: Ints
    mark: Ints
    stack: Ints

    def __init__(self, arcs: Any, policy: Any) -> None:
        self.tail, self.head, self.room = arcs.tail, arcs.head, arcs.room
        self.choice, self.cycle = policy.arc, policy.cycle
        self.mark, self.stack = policy.mark, policy.stack


def run_passes(
    it: Iteration,
    cost: Numbers,
    weight: Numbers,
    value: Numbers,
    ratio: Numbers,
    passes: Int,
    tolerance: Float,
    first_only: cython.bint,
) -> bool:
    """Rewrites the policy, its `value` and its `ratio`, as `howard.iterate` says."""
    is_done: cython.bint = False
    with cython.nogil:
        for node in range(len(it.choice)):
            if it.choice[node] != STOP and it.room[it.choice[node]] <= 0:
                it.choice[node] = STOP
        while passes > 0 and not is_done:
            passes -= 1
            is_done = _open_cycles(it, cost, weight, ratio, first_only) and first_only
            if not is_done:
                _evaluate(it, cost, weight, value, ratio)
                is_done = not _improve(it, cost, weight, value, ratio, tolerance)
    return is_done


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _open_cycles(
    it: Iteration, cost: Numbers, weight: Numbers, ratio: Numbers, first_only: cython.bint
) -> cython.bint:
    """Cuts every cycle of the policy, and keeps the best if it lowers λ. True if one does."""
    improved: cython.bint = False
    nodes: Int = len(it.choice)
    for node in range(nodes):
        it.mark[node] = -1
    for start in range(nodes):
        node = start
        while it.mark[node] < 0 and it.choice[node] != STOP:
            it.mark[node] = start
            node = it.head[it.choice[node]]
        if it.mark[node] != start:  # the walk stopped, or joined an earlier one
            continue
        arc = it.stack[0] = it.choice[node]
        its_cost, its_weight = cost[arc], weight[arc]
        length: Int = 1
        while it.head[arc] != node:
            arc = it.stack[length] = it.choice[it.head[arc]]
            its_cost += cost[arc]
            its_weight += weight[arc]
            length += 1
        it.choice[node] = STOP
        if its_cost * ratio[1] < ratio[0] * its_weight:
            for index in range(length):
                it.cycle[index] = it.stack[index]
            it.cycle[nodes] = length
            if first_only:
                return True
            ratio[0], ratio[1] = its_cost, its_weight
            improved = True
    return improved


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _evaluate(
    it: Iteration, cost: Numbers, weight: Numbers, value: Numbers, ratio: Numbers
) -> cython.void:
    """Writes the values of a policy without cycles, and stops each path that is not negative.
    A node is marked once its value is known."""
    numerator, denominator = ratio[0], ratio[1]
    nodes: Int = len(it.choice)
    for node in range(nodes):
        it.mark[node] = it.choice[node] == STOP
        value[node] = 0
    for start in range(nodes):
        node = start
        depth: Int = 0
        while not it.mark[node]:
            it.stack[depth] = node
            depth += 1
            node = it.head[it.choice[node]]
        for index in range(depth - 1, -1, -1):
            node = it.stack[index]
            arc = it.choice[node]
            total = denominator * cost[arc] - numerator * weight[arc] + value[it.head[arc]]
            it.mark[node] = 1
            if total < 0:
                value[node] = total
            else:
                it.choice[node] = STOP


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _improve(
    it: Iteration, cost: Numbers, weight: Numbers, value: Numbers, ratio: Numbers, tolerance: Float
) -> cython.bint:
    """Moves each node to any arc that lowers its value. True if one did."""
    changed: cython.bint = False
    numerator, denominator = ratio[0], ratio[1]
    for arc in range(len(it.tail)):
        if it.room[arc] > 0:
            tail = it.tail[arc]
            own, charge = denominator * cost[arc], numerator * weight[arc]
            total = own - charge + value[it.head[arc]]
            if total < value[tail]:
                terms = max(own, -own, charge, -charge) - total  # no value is positive
                if value[tail] - total > tolerance * terms:
                    value[tail], it.choice[tail] = total, arc
                    changed = True
    return changed
