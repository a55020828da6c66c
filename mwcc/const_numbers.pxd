# Like `Numbers` in c_types.pxd, for arrays that a kernel only reads, such as the user's costs.

from mwcc.c_types cimport ConstFloats, ConstInts

ctypedef fused ConstNumbers:
    ConstInts
    ConstFloats
