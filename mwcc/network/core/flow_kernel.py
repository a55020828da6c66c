"""Sweeps over all arcs, each O(m): shifted bounds, the residual graph, strong components."""

import cython
from cython.cimports.mwcc.c_types import ConstInts, ConstNodes, Float, Int, Ints, Nodes, StridedInts


def shift_bounds(
    tail: ConstNodes,
    head: ConstNodes,
    lower: StridedInts,
    upper: StridedInts,
    capacity: Ints,
    amount: Ints,
    excess: Ints,
    most_room: Int,
) -> Float:
    """Clips the flow in `amount` to its bounds, takes it off `excess`, and rewrites it and
    `capacity` as measured from the lower bound. Returns the total of that flow."""
    total: Float = 0.0
    with cython.nogil:
        for arc in range(len(tail)):
            low: Int = lower[arc]
            high: Int = upper[arc]
            start: Int = min(max(amount[arc], low), high)
            size = cython.cast(Float, start)
            below: Int = start - low if size - low < most_room else most_room
            above: Int = high - start if high - size < most_room else most_room
            amount[arc], capacity[arc] = below, below + above
            if start:
                excess[tail[arc]] -= start
                excess[head[arc]] += start
                total += abs(size)
    return total


def group_by_tail(
    tail: ConstNodes,
    head: ConstNodes,
    capacity: StridedInts,
    amount: StridedInts,
    first: Nodes,
    ends: Nodes,
    twin: Nodes,
    room: Ints,
    forward: Nodes,
) -> None:
    """Fills the parts of a `Graph`, from `first` on, by a counting sort. `first` comes as zeros.
    Each node's forward arcs come before its backward ones."""
    with cython.nogil:
        for arc in range(len(tail)):
            first[tail[arc]] += 1
            first[head[arc]] += 1
        for node in range(1, len(first)):
            first[node] += first[node - 1]
        for arc in range(len(tail) - 1, -1, -1):
            first[head[arc]] -= 1
            forward[arc] = first[head[arc]]
        for arc in range(len(tail) - 1, -1, -1):
            first[tail[arc]] -= 1
            ahead, back = first[tail[arc]], forward[arc]
            forward[arc] = ahead
            ends[ahead], ends[back] = head[arc], tail[arc]
            twin[ahead], twin[back] = back, ahead
            room[ahead], room[back] = capacity[arc] - amount[arc], amount[arc]


def spread_costs(forward: ConstNodes, twin: ConstNodes, cost: StridedInts, costs: Ints) -> None:
    """Fills `costs` with the cost of each residual arc."""
    with cython.nogil:
        for arc in range(len(cost)):
            costs[forward[arc]] = cost[arc]
            costs[twin[forward[arc]]] = -cost[arc]


def gather_amounts(
    forward: ConstNodes, room: ConstInts, capacity: StridedInts, amount: Ints
) -> None:
    """Fills `amount` with what each arc's `room` leaves of its `capacity`."""
    with cython.nogil:
        for arc in range(len(amount)):
            amount[arc] = capacity[arc] - room[forward[arc]]


def label_components(tail: ConstNodes, head: ConstNodes, label: Ints, scratch: Nodes) -> None:
    """Fills `label` with each node's strong component, numbered from 0. `scratch` comes as zeros:
    five for each node and one for each arc.

    This is Tarjan's depth-first search. A node is *open* from its visit until it gets its label.
    `low` is the earliest visit of an open node that its subtree reaches. A node that reaches none
    before its own closes a component: itself and the open nodes visited since.
    """
    nodes: Int = len(label)
    leaving: Nodes = scratch[:nodes]  # each node's next arc to follow, plus one
    visit: Nodes = scratch[nodes : 2 * nodes]
    low: Nodes = scratch[2 * nodes : 3 * nodes]
    path: Nodes = scratch[3 * nodes : 4 * nodes]
    opened: Nodes = scratch[4 * nodes : 5 * nodes]
    following: Nodes = scratch[5 * nodes :]
    visits: Int = 0
    components: Int = 0
    open_count: Int = 0
    depth: Int
    with cython.nogil:
        for arc in range(len(tail)):
            following[arc], leaving[tail[arc]] = leaving[tail[arc]], arc + 1
        for start in range(nodes):
            if visit[start]:
                continue
            path[0], depth = start, 1
            while depth:
                node = path[depth - 1]
                if not visit[node]:
                    visits += 1
                    visit[node], low[node], label[node] = visits, visits, -1
                    opened[open_count] = node
                    open_count += 1
                if leaving[node]:
                    other = head[leaving[node] - 1]
                    if not visit[other]:  # descend, and look at this arc again on the way back
                        path[depth] = other
                        depth += 1
                        continue
                    if label[other] < 0:
                        low[node] = min(low[node], low[other])
                    leaving[node] = following[leaving[node] - 1]
                    continue
                depth -= 1
                if low[node] == visit[node]:
                    while label[node] < 0:
                        open_count -= 1
                        label[opened[open_count]] = components
                    components += 1
