"""The kernels of the scaling Cancel-and-Tighten, in one module so that they share inline helpers.

`CandidateGraph` is the residual graph, on which cycles are cancelled. Three searches work on it:
`Refinement` is a phase, `GlobalTightening` speeds one up, and `BellmanFord` proves the optimum.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.mwcc.c_types import (
    ConstInts,
    ConstNodes,
    Flags,
    Float,
    Int,
    Ints,
    Node,
    Nodes,
)

from ...core.conventions import NODE

NEVER = cython.declare(Int, 1 << 62)
"""The break-even of an arc without room."""
NO_ARC = cython.declare(Int, -1)
SHORT_LIST = cython.declare(Int, 32)
"""Up to this many candidates, a node takes the cheapest; beyond, the next admissible one."""
KEEP_ALL = cython.declare(Int, 2)
"""A list this short is not worth trimming."""
NODE_WORK = cython.declare(Int, 8)
"""In a global tightening, visiting a node costs about as much as scanning this many arcs."""

# The stages of a node in a global tightening.
UNSEEN = cython.declare(Int, 0)
SEEN = cython.declare(Int, 1)
SORTED = cython.declare(Int, 2)

# The bits of a node's state in the Bellman-Ford algorithm.
QUEUED = cython.declare(Node, 1)
DETACHED = cython.declare(Node, 2)


@cython.final
@cython.cclass
class CandidateGraph:
    """A residual graph with a candidate list for each node: arc fixing that is never wrong.

    An arc's *break-even* is its cost plus its head's potential: the arc is admissible when its
    tail's potential is above that. Potentials only rise, so break-evens only rise. A node's
    *candidates* are the arcs that are admissible or nearly so, and they stand first among its arcs.
    The rest are scanned again only when the node's potential passes a lower bound on their
    break-evens. Arcs are grouped by tail, and change places within their group.
    """

    nodes: Int
    first: Nodes  # where each node's arcs begin
    list_end: Nodes  # where its candidates end; all of them have room
    rest_bound = cython.declare(Ints, visibility="readonly")  # on its other arcs' break-evens
    potential = cython.declare(Ints, visibility="readonly")
    head: Nodes
    cost: Ints
    room: Ints
    twin: Nodes
    flow_arc: Nodes  # the flow's arc, for a backward arc; the number of arcs for a forward one

    # The tally of what the searches have done since `clear_tally`.
    cycles = cython.declare(Int, visibility="readonly")
    cycle_arcs = cython.declare(Int, visibility="readonly")
    gain = cython.declare(Float, visibility="readonly")
    scanned = cython.declare(Int, visibility="readonly")

    def __init__(self, graph: Any, cost: ConstInts, potential: Any, multiplier: Int) -> None:
        """Takes over the residual `Graph` of a flow, whose costs and potentials it multiplies."""
        self.nodes = len(potential)
        self.first, self.list_end = graph.first, graph.first[: self.nodes].copy()
        self.rest_bound = np.full(self.nodes, -NEVER, np.int64)
        self.potential = potential * multiplier
        self.head, self.room, self.twin = graph.head, graph.room, graph.twin
        self.cost, self.flow_arc = np.empty_like(graph.room), np.empty_like(graph.twin)
        forward: ConstNodes = graph.forward
        with cython.nogil:
            for arc in range(len(cost)):
                ahead, back = forward[arc], self.twin[forward[arc]]
                self.cost[ahead], self.cost[back] = multiplier * cost[arc], -multiplier * cost[arc]
                self.flow_arc[ahead], self.flow_arc[back] = len(cost), arc

    def clear_tally(self) -> None:
        self.cycles = self.cycle_arcs = self.scanned = 0
        self.gain = 0.0

    def read_amounts(self, amount: Ints) -> None:
        """Writes the flow that the graph holds into `amount`."""
        with cython.nogil:
            for arc in range(len(self.flow_arc)):
                if self.flow_arc[arc] < len(amount):
                    amount[self.flow_arc[arc]] = self.room[arc]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def break_even(self, arc: Int) -> Int:
        return self.cost[arc] + self.potential[self.head[arc]]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def extend_list(self, node: Int, width: Int) -> Int:
        """Lists each arc of `node` that is within `width` of being admissible, and renews the bound
        on the rest. Returns the work."""
        start: Int = self.list_end[node]
        stop: Int = self.first[node + 1]
        limit, rest_bound, list_end = self.potential[node] + width, NEVER, start
        for arc in range(start, stop):
            break_even = self.break_even(arc) if self.room[arc] else NEVER
            if break_even <= limit:
                self._swap(arc, list_end)
                list_end += 1
            else:
                rest_bound = min(rest_bound, break_even)
        self.list_end[node], self.rest_bound[node] = list_end, rest_bound
        return stop - start

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def trim_list(self, node: Int, width: Int) -> cython.void:
        """Drops each candidate of `node` that is further than `width` from being admissible."""
        arc: Int = self.first[node]
        list_end: Int = self.list_end[node]
        limit = self.potential[node] + width
        while arc < list_end:
            break_even = self.break_even(arc)
            if break_even > limit:
                list_end -= 1
                self._swap(arc, list_end)
                self.rest_bound[node] = min(self.rest_bound[node], break_even)
            else:
                arc += 1
        self.list_end[node] = list_end

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def cancel(self, cycle: cython.pointer[Node], length: Int) -> Int:
        """Cancels a cycle of candidates, and returns the index of the first that it saturates.
        Those leave their lists, and the reverse arcs join theirs."""
        amount = self.room[cycle[0]]
        first_full: Int = 0
        cost: Int = 0
        for index in range(length):
            cost += self.cost[cycle[index]]
            if self.room[cycle[index]] < amount:
                amount, first_full = self.room[cycle[index]], index
        for index in range(length):
            arc = cycle[index]
            twin, head = self.twin[arc], self.head[arc]
            self.room[arc] -= amount
            self.room[twin] += amount
            if twin >= self.list_end[head]:
                self._swap(twin, self.list_end[head])
                self.list_end[head] += 1
        for index in range(first_full, length):
            if self.room[cycle[index]] == 0:
                tail = self.head[self.twin[cycle[index]]]
                self.list_end[tail] -= 1
                self._swap(cycle[index], self.list_end[tail])
        self.cycles += 1
        self.cycle_arcs += length
        self.gain -= cython.cast(Float, amount) * cost
        return first_full

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _swap(self, one: Int, other: Int) -> cython.void:
        """Exchanges the places of two arcs of one node."""
        self.head[one], self.head[other] = self.head[other], self.head[one]
        self.cost[one], self.cost[other] = self.cost[other], self.cost[one]
        self.room[one], self.room[other] = self.room[other], self.room[one]
        self.flow_arc[one], self.flow_arc[other] = self.flow_arc[other], self.flow_arc[one]
        if self.twin[one] != other:  # the two halves of a self loop stay each other's twins
            self.twin[one], self.twin[other] = self.twin[other], self.twin[one]
            self.twin[self.twin[one]], self.twin[self.twin[other]] = one, other


@cython.final
@cython.cclass
class Refinement:
    """A phase: depth-first cancelling, with dead ends relabelled.

    For each arc whose reduced cost is below -ε, search from its head along admissible arcs. When
    the search closes a cycle, cancel it and back up to the first saturated arc. When a node has no
    admissible arc, *relabel* it: raise its potential until its cheapest arc costs -ε, and retreat.
    Neither step makes a new arc cheaper than -ε, so the phase ends with an ε-optimal flow.
    """

    graph: CandidateGraph
    epsilon: Int
    width: Int
    most_rise: Int

    # The path of the depth-first search.
    arc: Nodes  # the arc taken at each depth
    node: Nodes  # the node at each depth
    place: Nodes  # one more than each node's depth; 0 if it is not on the path
    current: Nodes  # where the scan of each long list goes on

    def __init__(self, graph: CandidateGraph) -> None:
        self.graph = graph
        self.arc, self.node, self.place, self.current = np.zeros((4, graph.nodes + 1), NODE)

    def begin_phase(self, epsilon: Int, width: Int, most_rise: Int) -> None:
        """Trims the candidate lists to the arcs within `width` of being admissible.

        `most_rise` bounds a relabel, for a node that has no arc at all. It should not shrink with
        ε: a node that rises as far as its arcs allow is out of the way of all later searches.
        """
        self.epsilon, self.width, self.most_rise = epsilon, width, most_rise
        graph = self.graph
        with cython.nogil:
            for node in range(graph.nodes):
                self.current[node] = graph.first[node]
                if graph.list_end[node] - graph.first[node] > KEEP_ALL:
                    graph.trim_list(node, width)
        graph.scanned += 4 * graph.nodes

    def refine(self, start: Int, most_cycles: Int, budget: Int) -> Int:
        """Makes the arcs of each node from `start` on ε-optimal, and returns the node to go on
        from. Updates the graph."""
        graph, root = self.graph, start
        with cython.nogil:
            while root < graph.nodes and self._refine_node(graph, root, most_cycles, budget):
                root += 1
        return root

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _refine_node(
        self, graph: CandidateGraph, root: Int, most_cycles: Int, budget: Int
    ) -> cython.bint:
        """Searches from each arc of `root` that is below -ε. False if it must pause."""
        if graph.rest_bound[root] < graph.potential[root] - self.epsilon:
            graph.scanned += graph.extend_list(root, self.width)
        arc: Int = graph.first[root]
        while arc < graph.list_end[root]:
            if graph.break_even(arc) >= graph.potential[root] - self.epsilon:
                arc += 1
            elif not self._search(graph, root, arc, most_cycles, budget - graph.scanned):
                return False
        return True

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _search(
        self, graph: CandidateGraph, root: Int, arc: Int, most_cycles: Int, budget: Int
    ) -> cython.bint:
        """Follows `arc` and searches on, until it is back at `root`. False if it must pause."""
        self.node[0], self.place[root] = root, 1
        depth: Int = 0
        work: Int = 0
        while work <= budget:
            head = graph.head[arc]
            self.arc[depth] = arc
            if self.place[head] == 0:  # a new node: advance
                depth += 1
                self.node[depth], self.place[head] = head, depth + 1
            elif graph.cycles < most_cycles:  # a cycle: cancel it
                work += 4 * (depth + 2 - self.place[head])
                depth = self.cancel_from(graph, head, depth)
            else:
                break
            while depth > 0:  # retreat from dead ends to a node with an admissible arc
                arc = self._next_arc(graph, self.node[depth], cython.address(work))
                if arc != NO_ARC:
                    break
                self.place[self.node[depth]] = 0
                depth -= 1
            if depth == 0:
                self.place[root] = 0
                graph.scanned += work
                return True
        self.leave(0, depth)
        graph.scanned += work
        return False

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _next_arc(self, graph: CandidateGraph, node: Int, work: cython.pointer[Int]) -> Int:
        """An admissible arc of `node`; or NO_ARC, and then it is relabelled. Adds to `work`."""
        potential = graph.potential[node]
        while True:
            arc, break_even, scanned = self._best_candidate(graph, node)
            work[0] += scanned + 4
            if break_even < potential:
                return arc
            if graph.rest_bound[node] >= potential:  # nor is an arc outside the list admissible
                cheapest = min(break_even, graph.rest_bound[node], potential + self.most_rise)
                graph.potential[node] = cheapest + self.epsilon
                return NO_ARC
            work[0] += graph.extend_list(node, self.width)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _best_candidate(self, graph: CandidateGraph, node: Int) -> tuple[Int, Int, Int]:
        """An admissible candidate, or else the cheapest; its break-even; and the work."""
        start: Int = graph.first[node]
        stop: Int = graph.list_end[node]
        scanned: Int = 0
        arc: Int
        if stop - start > SHORT_LIST:
            for arc in range(self.current[node], stop):
                break_even = graph.break_even(arc)
                scanned += 1
                if break_even < graph.potential[node]:
                    self.current[node] = arc
                    return arc, break_even, scanned
            self.current[node] = start
        best, chosen = NEVER, start
        for arc in range(start, stop):
            break_even = graph.break_even(arc)
            chosen = arc if break_even < best else chosen
            best = min(break_even, best)
        return chosen, best, scanned + stop - start

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def cancel_from(self, graph: CandidateGraph, node: Int, depth: Int) -> Int:
        """Cancels the cycle that the arc at `depth` closes at `node`. Backs up to the first arc
        that this saturates, and returns its depth."""
        start: Int = self.place[node] - 1
        saturated = start + graph.cancel(cython.address(self.arc[start]), depth + 1 - start)
        self.leave(saturated + 1, depth)
        return saturated

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def leave(self, shallowest: Int, deepest: Int) -> cython.void:
        """Takes the nodes between two depths, both included, off the path."""
        for depth in range(shallowest, deepest + 1):
            self.place[self.node[depth]] = 0


@cython.final
@cython.cclass
class GlobalTightening:
    """Cancels the admissible cycles, and then raises many potentials at once.

    Relabelling one node at a time is quadratic on a long path of arcs below -ε, since each of them
    lifts all that follows. Here the admissible graph is first made acyclic. One pass in topological
    order then adds up the rises along its paths, and Dijkstra's algorithm spreads them over the
    other arcs, so that no arc falls below -ε that was not there before. Rises are whole multiples
    of ε, which lets buckets serve as the heap. Cost: O(n + m), and the length of the cycles.
    """

    phase: Refinement  # lends its ε and its path
    nodes: Int
    stage: Flags
    order: Nodes  # the nodes that were reached, each after the heads of its admissible arcs
    count: Int  # of those
    rank: Nodes  # how many ε each node must rise

    # Rank r has a circular list of nodes, whose head stands r places after the last node.
    after: Nodes
    before: Nodes

    def __init__(self, phase: Refinement) -> None:
        self.phase, self.nodes = phase, phase.graph.nodes
        self.stage = np.zeros(self.nodes, np.uint8)
        self.order, self.rank = np.zeros((2, self.nodes), NODE)
        links = np.arange(3 * self.nodes + 2, dtype=NODE)
        self.after, self.before = links, links.copy()

    def tighten(self, start: Int, most_cycles: Int, budget: Int) -> Int:
        """One pass, which returns the highest rank. The nodes before `start` have no arc below -ε.
        Updates the graph."""
        phase, graph = self.phase, self.phase.graph
        top: Int = 0
        with cython.nogil:
            for node in range(self.nodes):
                self.stage[node], self.rank[node] = UNSEEN, 0
            self.count = 0
            for root in range(start, self.nodes):
                if self.stage[root] == SORTED or not self._is_violated(graph, root):
                    continue
                if not self._cancel_and_sort(graph, phase, root, most_cycles, budget):
                    break
            else:
                top = self._rank_along_paths(graph)
                graph.scanned += 2 * self.nodes + self._raise_by_rank(graph, top)
        return top

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_violated(self, graph: CandidateGraph, node: Int) -> cython.bint:
        """Whether `node` may have an arc below -ε."""
        least = graph.potential[node] - self.phase.epsilon
        for arc in range(graph.first[node], graph.list_end[node]):
            if graph.break_even(arc) < least:
                return True
        return graph.rest_bound[node] < least

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _cancel_and_sort(
        self, graph: CandidateGraph, path: Refinement, root: Int, most_cycles: Int, budget: Int
    ) -> cython.bint:
        """Searches depth-first from `root` along admissible arcs, and cancels the cycles that
        close. False if it must pause."""
        path.node[0], path.place[root] = root, 1
        depth: Int = 0
        work: Int = 0
        while depth >= 0:
            node = path.node[depth]
            if self.stage[node] == UNSEEN:
                self.stage[node], path.current[node] = SEEN, graph.first[node]
                if graph.rest_bound[node] < graph.potential[node]:
                    work += graph.extend_list(node, path.width)
            arc: Int = path.current[node]
            end: Int = graph.list_end[node]
            while arc < end and (
                graph.break_even(arc) >= graph.potential[node]
                or self.stage[graph.head[arc]] == SORTED
            ):
                arc += 1
            work += NODE_WORK + 2 * (arc - path.current[node])
            path.current[node] = arc
            if arc == end:  # a dead end: retreat
                self.stage[node], self.order[self.count], path.place[node] = SORTED, node, 0
                self.count += 1
                depth -= 1
                continue
            head, path.arc[depth] = graph.head[arc], arc
            if path.place[head] == 0:  # advance
                depth += 1
                path.node[depth], path.place[head] = head, depth + 1
            elif graph.cycles < most_cycles and work <= budget:
                work += 4 * (depth + 2 - path.place[head])
                depth = path.cancel_from(graph, head, depth)
            else:
                path.leave(0, depth)
                break
        graph.scanned += work
        return depth < 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _rank_along_paths(self, graph: CandidateGraph) -> Int:
        """Ranks each sorted node by its worst admissible path, and returns the highest rank."""
        top: Int = 0
        epsilon, most = self.phase.epsilon, len(self.after) - self.nodes - 1
        for index in range(self.count - 1, -1, -1):
            node = self.order[index]
            rank: Int = self.rank[node]
            for arc in range(graph.first[node], graph.list_end[node]):
                gain, head = graph.potential[node] - graph.break_even(arc), graph.head[arc]
                if gain > 0 and self.stage[head] == SORTED:
                    needed = rank if gain <= epsilon else min(rank + (gain - 1) // epsilon, most)
                    self.rank[head] = max(self.rank[head], needed)
            if rank > 0:
                self._enter(node, rank)
                top = max(top, rank)
        return top

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _raise_by_rank(self, graph: CandidateGraph, top: Int) -> Int:
        """Raises the nodes, highest rank first, and ranks those that must follow.
        Returns the work."""
        nodes, epsilon = self.nodes, self.phase.epsilon
        work: Int = 0
        for rank in range(top, 0, -1):
            while self.after[nodes + rank] != nodes + rank:
                node = self.after[nodes + rank]
                self._remove(node)
                graph.potential[node] += rank * epsilon
                least = graph.potential[node] - epsilon
                if graph.rest_bound[node] < least:
                    work += graph.extend_list(node, self.phase.width)
                work += NODE_WORK + graph.list_end[node] - graph.first[node]
                for arc in range(graph.first[node], graph.list_end[node]):
                    violation, head = least - graph.break_even(arc), graph.head[arc]
                    known: Int = self.rank[head]
                    if known < rank and violation > known * epsilon:
                        if known > 0:
                            self._remove(head)
                        self._enter(head, min((violation - 1) // epsilon + 1, rank))
        return work

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _enter(self, node: Int, rank: Int) -> cython.void:
        bucket = self.nodes + rank
        self.rank[node] = rank
        self.after[node], self.before[node] = self.after[bucket], bucket
        self.before[self.after[bucket]] = node
        self.after[bucket] = node

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _remove(self, node: Int) -> cython.void:
        self.after[self.before[node]] = self.after[node]
        self.before[self.after[node]] = self.before[node]


@cython.final
@cython.cclass
class BellmanFord:
    """The exact tightening: potentials under which no arc is admissible, if there are any.

    This is the Bellman-Ford algorithm with Tarjan's subtree disassembly. Raising a node's potential
    takes its descendants out of the tree, so no work is spent on stale labels, and a negative cycle
    shows itself the moment that it closes. It is cancelled, and the search goes on.
    """

    graph: CandidateGraph

    # A tree of the latest raises, threaded in preorder from an extra root.
    arc: Nodes
    depth: Nodes
    after: Nodes
    before: Nodes

    state: Nodes
    queue: Nodes  # a ring
    cycle: Nodes

    def __init__(self, graph: CandidateGraph) -> None:
        self.graph = graph
        self.arc, self.depth, self.after, self.before = np.empty((4, graph.nodes + 1), NODE)
        self.state, self.queue, self.cycle = np.empty((3, graph.nodes + 1), NODE)

    def run(self, most_cycles: Int, budget: Int) -> bool:
        """Raises potentials until no arc is admissible, and returns True; or stops rather than
        exceed `most_cycles` or the `budget`. Updates the graph."""
        graph, root = self.graph, self.graph.nodes
        work: Int = 0
        front: Int = 0
        size: Int = 0
        is_finished: cython.bint = False
        with cython.nogil:
            for node in range(root):
                self.state[node] = DETACHED
            self.after[root], self.before[root], self.depth[root] = root, root, 0
            while work <= budget:
                if size == 0:
                    front, size, work = 0, self._queue_detached(root), work + root
                    if size == 0:
                        is_finished = True
                        break
                tail = self.queue[front]
                front, size = front + 1 if front < root else 0, size - 1
                self.state[tail] -= QUEUED
                if self.state[tail] == DETACHED:
                    continue
                if graph.rest_bound[tail] < graph.potential[tail]:
                    work += graph.extend_list(tail, 0)
                work += graph.list_end[tail] - graph.first[tail] + 4
                for arc in range(graph.first[tail], graph.list_end[tail]):
                    if graph.break_even(arc) >= graph.potential[tail]:
                        continue
                    head = graph.head[arc]
                    work += self._detach(head)
                    if self.state[tail] & DETACHED:
                        if graph.cycles >= most_cycles:
                            budget = -1
                        else:
                            self._cancel(graph, arc, tail)
                        break
                    graph.potential[head] = graph.potential[tail] - graph.cost[arc]
                    self.arc[head] = arc
                    self._attach(head, tail)
                    if not self.state[head] & QUEUED:
                        end = front + size
                        self.queue[end if end <= root else end - root - 1], size = head, size + 1
                    self.state[head] = QUEUED
        graph.scanned += work
        return is_finished

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _queue_detached(self, root: Int) -> Int:
        """Hangs the detached nodes from the root, and queues them. Returns their number."""
        size: Int = 0
        for node in range(root - 1, -1, -1):
            if self.state[node] == DETACHED:
                self._attach(node, root)
                self.state[node] = QUEUED
        for node in range(root):
            self.queue[size] = node
            size += 1 if self.state[node] == QUEUED else 0
        return size

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _attach(self, node: Int, parent: Int) -> cython.void:
        self.depth[node] = self.depth[parent] + 1
        self.after[node], self.before[node] = self.after[parent], parent
        self.before[self.after[parent]] = node
        self.after[parent] = node

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _detach(self, top: Int) -> Int:
        """Takes `top` and its descendants out of the tree, and returns their number."""
        if self.state[top] & DETACHED:
            return 0
        node = self.after[top]
        count: Int = 1
        self.state[top] |= DETACHED
        while self.depth[node] > self.depth[top]:
            self.state[node] |= DETACHED
            node, count = self.after[node], count + 1
        self.after[self.before[top]], self.before[node] = node, self.before[top]
        return count

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _cancel(self, graph: CandidateGraph, closing: Int, tail: Int) -> cython.void:
        """Cancels the cycle that the arc `closing` makes with the tree."""
        self.cycle[0], node = closing, tail
        length: Int = 1
        while node != graph.head[closing]:
            self.cycle[length] = self.arc[node]
            node, length = graph.head[graph.twin[self.arc[node]]], length + 1
        graph.cancel(cython.address(self.cycle[0]), length)


def worst_violation(flow: Any) -> Int:
    """The least ε for which a `Flow` is ε-optimal under its potentials."""
    tail: ConstNodes = flow.tail
    head: ConstNodes = flow.head
    cost: ConstInts = flow.cost
    capacity: ConstInts = flow.capacity
    amount: ConstInts = flow.amount
    potential: ConstInts = flow.potential
    worst: Int = 0
    with cython.nogil:
        for arc in range(len(tail)):
            reduced = cost[arc] - potential[tail[arc]] + potential[head[arc]]
            worst = max(
                worst, -reduced if amount[arc] < capacity[arc] else 0, reduced if amount[arc] else 0
            )
    return worst
