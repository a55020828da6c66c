from mwcc.c_types cimport Flags, Int, Ints, Node, Nodes

cdef struct Candidate:
    Int arc, reduced_cost

# One side of a cycle, as positions in a list of nodes. Its least room is that of the arc above the
# node at position `blocker`.
cdef struct Side:
    Int start, stop, room, blocker

cdef class Basis:
    # By arc, in the order of search:
    cdef Nodes tail, head
    cdef Ints cost, room, capacity
    cdef Flags turned  # whether the arc is stored against its own direction
    cdef Nodes flow_arc  # its number in the flow

    # By node, with the root last:
    cdef Nodes parent
    cdef Nodes arc  # the arc to the parent, or `artificial`
    cdef Ints up  # the room from a node to its parent, which strong feasibility keeps positive
    cdef Ints down  # the room from the parent to the node
    cdef Nodes after, before  # the thread: the next node in preorder, and the previous one
    cdef Nodes size, last  # of the node's subtree, which is a run of the thread
    cdef Ints potential  # only its difference from the root's counts
    cdef Nodes flow_node  # its number in the flow

    cdef Int root
    cdef Node artificial
