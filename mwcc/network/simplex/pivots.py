"""The kernels of the network simplex method: block search on a strongly feasible spanning tree.

An arc outside the tree is stored in the direction in which it has room, so pricing needs no sign.
The tree hangs from an extra root by artificial arcs, which never come back once they leave. It is
threaded in preorder, and each node holds the rooms of the arc to its parent. A pivot costs the
length of its cycle plus the size of the moved subtree.
"""

from typing import Any, NamedTuple

import numpy as np

from ...model.arrays import Array
from ..core.compilation import NODE, lean_kernel, signed
from ..core.flow import MOST_ROOM

ARTIFICIAL: Any = NODE(np.iinfo(NODE).max)
CURSOR, PIVOTS, DEGENERATE, CYCLE_ARCS, LEAST_COST, MOVED = range(6)
"""The entries of the tally that `pivot_many` keeps."""


class Candidates(NamedTuple):
    """The arcs, in the order of search."""

    tail: Array
    head: Array
    cost: Array
    room: Array
    capacity: Array
    turned: Array
    """Whether the arc is stored against its own direction."""


class Tree(NamedTuple):
    parent: Array
    arc: Array
    up: Array
    """The room from a node to its parent. Strong feasibility keeps it positive."""
    down: Array
    depth: Array
    after: Array
    before: Array
    potential: Array


@lean_kernel
def pivot_many(
    arcs: Candidates, tree: Tree, tally: Array, block: int, most: int, budget: int
) -> bool:
    """Pivots until optimal, which returns True, or until `most` pivots or the work `budget`."""
    tail, head, cost, potential = arcs.tail, arcs.head, arcs.cost, tree.potential
    count, cursor, work = len(tail), tally[CURSOR], 0
    while True:
        least, entering, scanned, start = 0, 0, 0, cursor
        while least == 0 and scanned < count:
            stop = min(cursor + block, count)
            for arc in range(np.uint64(cursor), np.uint64(stop)):
                reduced = cost[arc] - potential[tail[arc]] + potential[head[arc]]
                if reduced < least:
                    least, entering = reduced, signed(arc)
            scanned += stop - cursor
            cursor = stop if stop < count else 0
        if least == 0 or tally[PIVOTS] >= most or work > budget:
            tally[CURSOR] = start
            return least == 0
        tally[PIVOTS] += 1
        tally[LEAST_COST] = min(tally[LEAST_COST], least)

        # Ratio test. Of equals, the last from the apex leaves: the tree stays strongly feasible.
        parent, depth, up, down = tree.parent, tree.depth, tree.up, tree.down
        source, sink = tail[entering], head[entering]
        behind, ahead = source, sink
        room_behind, room_ahead, stop_behind, stop_ahead = (
            2 * MOST_ROOM + 1,
            2 * MOST_ROOM + 1,
            source,
            sink,
        )
        length = 1
        while behind != ahead:
            if depth[behind] > depth[ahead]:
                if down[behind] < room_behind:
                    room_behind, stop_behind = down[behind], behind
                behind = parent[behind]
            else:
                if up[ahead] <= room_ahead:
                    room_ahead, stop_ahead = up[ahead], ahead
                ahead = parent[ahead]
            length += 1
        amount = min(room_behind, arcs.room[entering], room_ahead)
        tally[CYCLE_ARCS] += length
        work += scanned + 4 * length

        if amount == 0:
            tally[DEGENERATE] += 1
        else:
            apex, node = ahead, source
            while node != apex:
                down[node], up[node], node = down[node] - amount, up[node] + amount, parent[node]
            node = sink
            while node != apex:
                down[node], up[node], node = down[node] + amount, up[node] - amount, parent[node]
        left = arcs.room[entering] - amount
        back = arcs.capacity[entering] - left
        if room_ahead == amount:
            leaving, low, high, shift, rise, fall = stop_ahead, sink, source, -least, back, left
            free_end, room = parent[leaving], down[leaving]
        elif left == 0:
            turn(arcs, entering)
            arcs.room[entering] = back
            continue
        else:
            leaving, low, high, shift, rise, fall = stop_behind, source, sink, least, left, back
            free_end, room = leaving, up[leaving]
        if tree.arc[leaving] != ARTIFICIAL:
            if tail[tree.arc[leaving]] != free_end:
                turn(arcs, signed(tree.arc[leaving]))
            arcs.room[tree.arc[leaving]] = room
        moved = _rehang(tree, low, high, leaving, shift, entering, rise, fall)
        tally[MOVED] += moved
        work += 4 * moved


@lean_kernel
def turn(arcs: Candidates, arc: int) -> None:
    arcs.tail[arc], arcs.head[arc] = arcs.head[arc], arcs.tail[arc]
    arcs.cost[arc], arcs.turned[arc] = -arcs.cost[arc], not arcs.turned[arc]


@lean_kernel
def _rehang(
    tree: Tree, low: int, high: int, top: int, shift: int, arc: int, rise: int, fall: int
) -> int:
    """Cuts the subtree of `top` off, and hangs it by its node `low` from `high`, through `arc`
    with rooms `rise` and `fall`. Adds `shift` to its potentials, and returns its size.

    Each node on the way from `low` to `top` becomes a child of the one before. It takes along its
    descendants on either side of that one in the thread.
    """
    depth, after, before, potential = tree.depth, tree.after, tree.before, tree.potential
    node, above, new_depth, moved = low, high, depth[high] + 1, 0
    last, rest, gap, outside = low, low, low, low
    while True:
        old_depth, outside = depth[node], before[node]
        change = new_depth - old_depth
        if node != low:
            after[last], before[node] = node, last
        # Its descendants run on to `gap`, and go on at `rest` beyond the part already moved.
        last, following = node, after[node]
        depth[node], potential[node] = new_depth, potential[node] + shift
        if node != low:
            while last != gap:
                last, following = following, after[following]
                depth[last] += change
                potential[last] += shift
                moved += 1
            following = rest
            if depth[following] > old_depth:
                after[last], before[following] = following, last
        while depth[following] > old_depth:
            last, following = following, after[following]
            depth[last] += change
            potential[last] += shift
            moved += 1
        rest, gap = following, outside
        next_node = tree.parent[node]
        tree.parent[node] = above
        tree.arc[node], arc = arc, signed(tree.arc[node])
        tree.up[node], tree.down[node], rise, fall = rise, fall, tree.down[node], tree.up[node]
        if node == top:
            break
        node, above, new_depth = next_node, node, new_depth + 1
    after[outside], before[rest] = rest, outside
    after[last], before[after[high]] = after[high], last
    after[high], before[low] = low, high
    return moved
