"""SciPy's sparse matrices and LU factors, as the kernel takes them."""

from scipy import sparse
from scipy.sparse.linalg import SuperLU

from .sparse_kernel import Factors, Lines, Triangle


def lines_of(matrix: sparse.csc_array | sparse.csr_array) -> Lines:
    return Lines(matrix.indptr, matrix.indices, matrix.data)


def factors_of(lu: SuperLU) -> Factors:
    triangles = (lu.L, True), (lu.U, False), (lu.L.T, False), (lu.U.T, True)
    return Factors([_triangle(*each) for each in triangles])


def _triangle(matrix: sparse.csc_array, is_lower: bool) -> Triangle:
    rest = sparse.csc_array(matrix - sparse.diags_array(matrix.diagonal()))
    return Triangle(lines_of(rest), matrix.diagonal(), is_lower)
