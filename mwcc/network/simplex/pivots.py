"""The kernels of the network simplex method: block search on a strongly feasible spanning tree.

An arc outside the tree is stored in the direction in which it has room, so pricing needs no sign.
The tree hangs from an extra root by artificial arcs, which never come back once they leave. It is
threaded in preorder, and each node holds the rooms of the arc to its parent. A pivot costs the
length of its cycle plus the size of the moved subtree.
"""

from typing import Any, NamedTuple

import numpy as np

from ...model.arrays import Array
from ..core.compilation import NODE, SCAN_WORK, inlined, lean_kernel, signed
from ..core.flow import MOST_ROOM

ARTIFICIAL: Any = NODE(np.iinfo(NODE).max)
CURSOR, PIVOTS, DEGENERATE, CYCLE_ARCS, LEAST_COST, MOVED, WORK_DONE = range(7)
"""The entries of the tally that `pivot_many` keeps."""
PIVOT_WORK = 100
"""The fixed cost of a pivot, in arcs priced."""


class SimplexArcs(NamedTuple):
    """The arcs, in the order of search."""

    tail: Array
    head: Array
    cost: Array
    room: Array
    capacity: Array
    turned: Array
    """Whether the arc is stored against its own direction."""


class Tree(NamedTuple):
    """By node, with the root last."""

    parent: Array
    arc: Array
    """The arc to the parent, or ARTIFICIAL."""
    up: Array
    """The room from a node to its parent. Strong feasibility keeps it positive."""
    down: Array
    """The room from the parent to the node."""
    depth: Array
    after: Array
    """The thread: the next node in preorder."""
    before: Array
    potential: Array


class RatioTest(NamedTuple):
    """The cycle of an entering arc: down from the apex to its tail, and up from its head."""

    apex: int
    length: int
    room_down: int
    blocker_down: int
    """The node below the arc of least room on the way down."""
    room_up: int
    blocker_up: int


@lean_kernel
def pivot_many(
    arcs: SimplexArcs, tree: Tree, tally: Array, block: int, most: int, budget: int
) -> bool:
    """Pivots until optimal, which returns True, or until `most` pivots or the work `budget`.
    Updates `arcs`, `tree` and `tally`."""
    budget += tally[WORK_DONE]
    while True:
        entering, reduced, cursor, scanned = _price(arcs, tree.potential, tally[CURSOR], block)
        tally[WORK_DONE] += scanned
        if reduced == 0:
            return True
        if tally[PIVOTS] >= most or tally[WORK_DONE] - scanned > budget:
            return False
        cycle = _ratio_test(tree, arcs.tail[entering], arcs.head[entering])
        amount = min(cycle.room_down, arcs.room[entering], cycle.room_up)
        if amount > 0:
            _augment(tree, arcs.tail[entering], arcs.head[entering], cycle.apex, amount)
        else:
            tally[DEGENERATE] += 1
        moved = _exchange(arcs, tree, entering, reduced, cycle, amount)
        tally[CURSOR] = cursor
        tally[PIVOTS] += 1
        tally[LEAST_COST] = min(tally[LEAST_COST], reduced)
        tally[CYCLE_ARCS] += cycle.length
        tally[MOVED] += moved
        tally[WORK_DONE] += PIVOT_WORK + SCAN_WORK * (cycle.length + moved)


@inlined
def _price(
    arcs: SimplexArcs, potential: Array, cursor: int, block: int
) -> tuple[int, int, int, int]:
    """Block search: the best arc of the first block that has a negative reduced cost. Returns the
    arc, that cost (0 if there is none), where the next search begins, and the arcs scanned."""
    tail, head, cost, count = arcs.tail, arcs.head, arcs.cost, len(arcs.tail)
    least, entering, scanned = 0, 0, 0
    while least == 0 and scanned < count:
        stop = min(cursor + block, count)
        for arc in range(np.uint64(cursor), np.uint64(stop)):
            reduced = cost[arc] - potential[tail[arc]] + potential[head[arc]]
            if reduced < least:
                least, entering = reduced, signed(arc)
        scanned += stop - cursor
        cursor = stop if stop < count else 0
    return entering, least, cursor, scanned


@inlined
def _ratio_test(tree: Tree, tail: int, head: int) -> RatioTest:
    """Of equal rooms, the last one from the apex blocks, which keeps the tree strongly feasible."""
    room_down = room_up = 2 * MOST_ROOM + 1
    blocker_down, blocker_up, length = tail, head, 1
    while tail != head:
        if tree.depth[tail] > tree.depth[head]:
            if tree.down[tail] < room_down:
                room_down, blocker_down = tree.down[tail], tail
            tail = tree.parent[tail]
        else:
            if tree.up[head] <= room_up:
                room_up, blocker_up = tree.up[head], head
            head = tree.parent[head]
        length += 1
    return RatioTest(tail, length, room_down, blocker_down, room_up, blocker_up)


@inlined
def _augment(tree: Tree, tail: int, head: int, apex: int, amount: int) -> None:
    """Sends `amount` down from `apex` to `tail`, and up from `head` to `apex`."""
    while tail != apex:
        tree.down[tail] -= amount
        tree.up[tail] += amount
        tail = tree.parent[tail]
    while head != apex:
        tree.up[head] -= amount
        tree.down[head] += amount
        head = tree.parent[head]


@inlined
def _exchange(
    arcs: SimplexArcs, tree: Tree, entering: int, reduced: int, cycle: RatioTest, amount: int
) -> int:
    """Puts `entering` in the tree in place of the blocking arc. Returns the nodes that moved."""
    tail, head = arcs.tail[entering], arcs.head[entering]
    ahead = arcs.room[entering] - amount
    back = arcs.capacity[entering] - ahead
    if cycle.room_up == amount:  # the head's side comes loose, and hangs from the tail
        top = cycle.blocker_up
        _release(arcs, tree.arc[top], tree.parent[top], tree.down[top])
        return _rehang(tree, head, tail, top, -reduced, entering, back, ahead)
    if ahead == 0:  # the entering arc blocks itself, and only goes to its other bound
        turn(arcs, entering)
        arcs.room[entering] = back
        return 0
    top = cycle.blocker_down  # the tail's side comes loose, and hangs from the head
    _release(arcs, tree.arc[top], top, tree.up[top])
    return _rehang(tree, tail, head, top, reduced, entering, ahead, back)


@inlined
def _release(arcs: SimplexArcs, arc: int, tail: int, room: int) -> None:
    """Stores a saturated `arc` in the direction in which it has `room`, which is from `tail`."""
    if arc != ARTIFICIAL:
        if arcs.tail[arc] != tail:
            turn(arcs, signed(arc))
        arcs.room[arc] = room


@inlined
def turn(arcs: SimplexArcs, arc: int) -> None:
    """Stores `arc` the other way round. Its room is left to the caller."""
    arcs.tail[arc], arcs.head[arc] = arcs.head[arc], arcs.tail[arc]
    arcs.cost[arc], arcs.turned[arc] = -arcs.cost[arc], not arcs.turned[arc]


@inlined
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
