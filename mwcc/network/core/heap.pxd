cimport cython

from mwcc.c_types cimport Int, Ints, Nodes


@cython.final
cdef class Heap:
    cdef Int size
    cdef Ints key
    cdef Nodes order
    cdef int[::1] place  # of each node in `order`, or -1 if it is absent

    cdef void lower(self, Int node, Int key) noexcept nogil
    cdef Int pop(self) noexcept nogil
    cdef void clear(self) noexcept nogil
