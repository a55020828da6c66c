cimport cython

from mwcc.c_types cimport Flags, Float, Floats, Int, Ints


@cython.final
cdef class Vector:
    cdef Floats values
    cdef Ints indices
    cdef Flags is_listed
    cdef Int count

    cdef void add(self, Int index, Float amount) noexcept
    cdef void clear(self) noexcept


@cython.final
cdef class Lines:
    cdef Ints starts
    cdef Ints indices
    cdef Floats entries

    cdef void add_to(self, Vector vector, Int line, Float factor) noexcept


@cython.final
cdef class Triangle:
    cdef Lines columns
    cdef Floats diagonal
    cdef bint is_lower
    cdef Flags is_pending  # whether each block of rows may hold a nonzero

    cdef void solve(self, Vector vector) noexcept
    cdef void _substitute(self, Vector vector, Int row) noexcept


@cython.final
cdef class Factors:
    cdef Triangle lower
    cdef Triangle upper
    cdef Triangle lower_transposed
    cdef Triangle upper_transposed
    cdef Lines etas  # the entering column of each pivot, without the pivot itself
    cdef Floats pivots
    cdef Ints positions
    cdef Int count

    cdef bint is_full(self) noexcept
    cdef void replace(self, Int position, Vector column) noexcept
    cdef void solve(self, Vector vector) noexcept
    cdef void apply(self, Int eta, Vector vector) noexcept
    cdef void solve_transposed(self, Vector vector) noexcept


# No room, if all that is left is the rounding of a step.
cdef inline Float room_left(Float room, Float used) noexcept:
    return 0.0 if room - used <= 2.0**-53 * used else room - used
