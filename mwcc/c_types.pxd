# The C types of all kernels. To mypy, which cannot read this file, each is Any.
# An array that a kernel only reads is `Const`, and so may be a read-only one of the user's problem.

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

ctypedef int64_t Int
ctypedef double Float
ctypedef uint32_t Node

ctypedef Int[::1] Ints
ctypedef const Int[::1] ConstInts
ctypedef Float[::1] Floats
ctypedef const Float[::1] ConstFloats
ctypedef Node[::1] Nodes
ctypedef const Node[::1] ConstNodes
ctypedef uint8_t[::1] Flags
ctypedef const uint8_t[::1] ConstFlags

# A constant bound is one number with a stride of zero.
ctypedef const Int[:] StridedInts
ctypedef const Float[:] StridedFloats

# A function with these is compiled twice. All its `Numbers` are of one type.
ctypedef fused Numbers:
    Ints
    Floats

ctypedef fused ConstNumbers:
    ConstInts
    ConstFloats

# The indices of a SciPy matrix.
ctypedef const int32_t[::1] ConstShortInts

ctypedef fused ConstIndices:
    ConstShortInts
    ConstInts
