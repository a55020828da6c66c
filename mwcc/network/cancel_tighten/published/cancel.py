"""Step 1 of Cancel-and-Tighten: cancel cycles of admissible arcs until there is none.

An arc is admissible if it has room and a negative reduced cost. The step takes O(nm) by depth-first
search, and O(m log n) with dynamic trees (Goldberg and Tarjan, 1987, Figure 2). Both kernels can
stop after any cycle and go on from there.
"""

from typing import NamedTuple

import numpy as np

from ....model.arrays import Array, Floats, Integers, Mask
from ...core.compilation import kernel, signed
from ...core.flow import Graph
from .dynamic_trees import (
    NONE,
    change_value,
    cut,
    find_depth,
    find_min,
    find_root,
    find_value,
    link,
)

START, MARKED, CYCLES, CYCLE_ARCS = range(4)
"""Entries of the tally: the node that searches start from, and three counts."""
ACYCLIC, PAUSED, OUT_OF_STEPS = range(3)
"""Why a kernel stopped: the step is done, its budget is spent, or it may cancel no more."""
TREE_WORK = 100
"""The arcs that could be scanned in the time of a few tree operations. With more, limits
are checked sooner, at the price of more calls."""


class Sweep(NamedTuple):
    """The state of one cancel step."""

    current: Integers
    """Each node's first arc that may still be on an admissible cycle."""
    linked: Mask
    """Whether that arc is on the search path, or in a dynamic tree."""
    marked: Mask
    """The nodes that are on no admissible cycle."""
    order: Integers
    """Those nodes as they were marked: every admissible arc leads to an earlier one."""
    path: Integers
    """The nodes of the search path, from the start."""
    tally: Integers
    """Indexed by START, MARKED, CYCLES and CYCLE_ARCS."""


def new_sweep(graph: Graph) -> Sweep:
    nodes = len(graph.first) - 1
    return Sweep(
        graph.first[:-1].astype(np.int64),
        np.zeros(nodes, np.bool_),
        np.zeros(nodes, np.bool_),
        np.empty(nodes, np.int64),
        np.empty(nodes, np.int64),
        np.zeros(CYCLE_ARCS + 1, np.int64),
    )


@kernel
def cancel_by_search(graph: Graph, reduced: Floats, sweep: Sweep, most: int, budget: int) -> int:
    """Cancels up to `most` cycles. Updates the rooms and `sweep`, and says why it stopped."""
    path, tally = sweep.path, sweep.tally
    work = 0
    sweep.linked[:] = False
    while _find_start(sweep):
        node, depth = tally[START], 0
        path[0] = node
        while not sweep.marked[tally[START]]:
            arc = _next_arc(graph, reduced, sweep, node)
            if arc == NONE:  # a dead end: retreat
                _mark(sweep, node)
                depth = max(depth - 1, 0)
                node = path[depth]
                sweep.linked[node] = False
                continue
            path[depth], sweep.linked[node] = node, True
            depth += 1
            node = signed(graph.head[arc])
            if sweep.linked[node]:  # the path has met itself
                if tally[CYCLES] == most:
                    return OUT_OF_STEPS
                length = _cancel_end_of_path(graph, sweep, node, depth)
                depth -= length
                work += 4 * length
                if work > budget:
                    return PAUSED
    return ACYCLIC


@kernel
def _cancel_end_of_path(graph: Graph, sweep: Sweep, first: int, depth: int) -> int:
    """Cancels the cycle from `first` on, and takes it off the path. Returns its length."""
    begin = depth - 1
    amount = graph.room[sweep.current[first]]
    while sweep.path[begin] != first:
        amount = min(amount, graph.room[sweep.current[sweep.path[begin]]])
        begin -= 1
    for index in range(begin, depth):
        arc = sweep.current[sweep.path[index]]
        _set_room(graph, arc, graph.room[arc] - amount)
        sweep.linked[sweep.path[index]] = False
    sweep.tally[CYCLES] += 1
    sweep.tally[CYCLE_ARCS] += depth - begin
    return depth - begin


@kernel
def cancel_by_trees(
    graph: Graph, reduced: Floats, sweep: Sweep, trees: Array, most: int, budget: int
) -> int:
    """The same by Steps 1b to 1f. Also updates `trees`, which end as single nodes again."""
    outcome, work = ACYCLIC, 0
    while _find_start(sweep):
        root = find_root(trees, sweep.tally[START])
        arc = _next_arc(graph, reduced, sweep, root)
        if arc == NONE:
            _retract(graph, sweep, trees, root)
        elif find_root(trees, signed(graph.head[arc])) != root:
            link(trees, root, signed(graph.head[arc]), graph.room[arc])
            sweep.linked[root] = True
        elif sweep.tally[CYCLES] == most:
            outcome = OUT_OF_STEPS
            break
        else:
            _cancel_tree_path(graph, sweep, trees, arc)
        work += TREE_WORK
        if work > budget:
            outcome = PAUSED
            break
    for node in range(len(trees)):
        if sweep.linked[node]:  # the trees alone know the room of their arcs
            _set_room(graph, sweep.current[node], find_value(trees, node))
    return outcome


@kernel
def _cancel_tree_path(graph: Graph, sweep: Sweep, trees: Array, arc: int) -> None:
    """Step 1e, for an `arc` from a root into its own tree."""
    node = signed(graph.head[arc])
    sweep.tally[CYCLES] += 1
    sweep.tally[CYCLE_ARCS] += find_depth(trees, node) + 1
    amount = min(graph.room[arc], find_value(trees, find_min(trees, node)))
    _set_room(graph, arc, graph.room[arc] - amount)
    change_value(trees, node, -amount)
    while find_value(trees, find_min(trees, node)) == 0:
        _unlink(graph, sweep, trees, find_min(trees, node))


@kernel
def _retract(graph: Graph, sweep: Sweep, trees: Array, root: int) -> None:
    """Step 1f: marks `root` and cuts off its children."""
    _mark(sweep, root)
    for arc in range(graph.first[root], graph.first[root + 1]):
        child = signed(graph.head[arc])
        if sweep.linked[child] and sweep.current[child] == graph.twin[arc]:
            _unlink(graph, sweep, trees, child)


@kernel
def _unlink(graph: Graph, sweep: Sweep, trees: Array, node: int) -> None:
    _set_room(graph, sweep.current[node], cut(trees, node))
    sweep.linked[node] = False


@kernel
def _find_start(sweep: Sweep) -> bool:
    """Moves the start to an unmarked node. False if there is none."""
    while sweep.tally[START] < len(sweep.marked) and sweep.marked[sweep.tally[START]]:
        sweep.tally[START] += 1
    return sweep.tally[START] < len(sweep.marked)


@kernel
def _next_arc(graph: Graph, reduced: Floats, sweep: Sweep, node: int) -> int:
    """Moves the node's current arc to an admissible one with an unmarked head, if there is one."""
    for arc in range(sweep.current[node], signed(graph.first[node + 1])):
        if reduced[arc] < 0 and graph.room[arc] > 0 and not sweep.marked[graph.head[arc]]:
            sweep.current[node] = arc
            return arc
    return NONE


@kernel
def _mark(sweep: Sweep, node: int) -> None:
    sweep.marked[node] = True
    sweep.order[sweep.tally[MARKED]] = node
    sweep.tally[MARKED] += 1


@kernel
def _set_room(graph: Graph, arc: int, room: int) -> None:
    graph.room[graph.twin[arc]] += graph.room[arc] - room
    graph.room[arc] = room
