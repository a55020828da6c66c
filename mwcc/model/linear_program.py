"""A linear program as users write it."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import arrays
from .arrays import Floats
from .digits import check_ranges_up_to_rounding
from .errors import InputError
from .labels import Labels

if TYPE_CHECKING:  # SciPy is slow to load, and a network needs none of it
    from scipy import sparse


class LinearProgram:
    """Minimise (or maximise) `c @ x + offset` subject to `row_lower <= A @ x <= row_upper` and
    `lower <= x <= upper`.

    `A` is dense or SciPy sparse, or `None` for no rows. Scalars broadcast, and bounds may be
    infinite. The arguments are copied, and kept read-only under the same names.
    """

    has_crossed_bounds = False
    """Whether rounding has put some lower bound just above its upper bound."""

    def __init__(
        self,
        c: ArrayLike,
        A: Any,
        row_lower: ArrayLike,
        row_upper: ArrayLike,
        lower: ArrayLike = 0,
        upper: ArrayLike = np.inf,
        *,
        maximize: bool = False,
        offset: float = 0,
        row_names: Iterable[str] | None = None,
        column_names: Iterable[str] | None = None,
    ) -> None:
        costs = arrays.numbers("c", c)
        self.A = sparse_matrix("A", A, costs.size)
        rows, columns = self.A.shape
        self.c = _floats(arrays.finite_vector("c", costs, columns, "column of A", copy=False))
        self.row_lower = _bounds("row_lower", row_lower, rows, "row of A")
        self.row_upper = _bounds("row_upper", row_upper, rows, "row of A")
        self.lower = _bounds("lower", lower, columns, "variable")
        self.upper = _bounds("upper", upper, columns, "variable")
        self.maximize = arrays.flag("maximize", maximize)
        self.offset = float(arrays.finite_scalar("offset", offset))
        self.row_names = arrays.names("row_names", row_names, rows, "row of A")
        self.column_names = arrays.names("column_names", column_names, columns, "variable")
        crossed = (
            check_ranges_up_to_rounding("variable", self.lower, self.upper, self.column_names),
            check_ranges_up_to_rounding("row", self.row_lower, self.row_upper, self.row_names),
        )
        self.has_crossed_bounds = any(crossed)

    def replace(self, **changes: Any) -> "LinearProgram":
        """A new LP with other values for some of the constructor's arguments. They are checked as
        there. The arrays that stay are shared, not copied."""
        return LinearProgram(**arrays.arguments(self, changes))

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of variables."""
        return self.A.shape

    def objective_at(self, x: Floats) -> float:
        """The objective of the point `x`, offset included."""
        return arrays.dot(self.c, x) + self.offset

    def activities(self, x: Floats) -> Floats:
        """The value of each row at `x`."""
        return self.A @ x

    def reduced_costs(self, duals: Floats) -> Floats:
        """Each cost, less what `duals` charge its column."""
        return self.c - self.A.T @ duals

    @property
    def labels(self) -> Labels:
        """The names to use in messages and files, made up where none were given."""
        rows, columns = self.row_names, self.column_names
        return Labels(self.shape, self.maximize, False, rows, columns, named=columns is not None)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        arrays.refreeze([*state.values(), self.A.data, self.A.indices, self.A.indptr])

    def __repr__(self) -> str:
        rows, columns = self.shape
        return f"<LinearProgram: {rows} rows, {columns} variables, {self.A.nnz} nonzeros>"


def _bounds(name: str, values: Any, size: int, per: str) -> Floats:
    return _floats(arrays.vector(name, values, size, per))


def _floats(array: arrays.Array) -> Floats:
    return arrays.frozen(array.astype(np.float64, copy=False))


def magnitudes(matrix: "sparse.csc_array") -> "sparse.csc_array":
    """The entries' absolute values, sharing all that it can with `matrix`."""
    if matrix.data.min(initial=0) >= 0:
        return matrix
    return type(matrix)((np.abs(matrix.data), matrix.indices, matrix.indptr), matrix.shape)


def row_lengths(matrix: "sparse.csc_array") -> arrays.Integers:
    """The entries of each row. They are counted in blocks, as NumPy would copy all the indices."""
    lengths, block = np.zeros(matrix.shape[0], np.int64), max(2**20, 2 * matrix.shape[0])
    for start in range(0, matrix.nnz, block):
        lengths += np.bincount(matrix.indices[start : start + block], minlength=len(lengths))
    return lengths


def sparse_matrix(name: str, values: Any, columns: int) -> "sparse.csc_array":
    """A read-only copy of `values` by columns. No values at all mean no rows of `columns`."""
    from scipy import sparse

    if isinstance(values, arrays.Shared):
        return values.value
    if not sparse.issparse(values):
        values = arrays.numbers(name, () if values is None else values)
        if values.size == 0 and values.ndim < 2:
            values = values.reshape(0, columns)
    elif values.dtype.kind == "c":
        raise InputError(f"{name} must hold real numbers, not complex numbers")
    if values.ndim != 2:
        raise InputError(f"{name} must be two-dimensional, but has shape {values.shape}")
    if sparse.issparse(values) and values.format == "coo":  # its duplicates add up in its own type
        values = sparse.coo_array(
            (values.data.astype(np.float64), (values.row, values.col)), values.shape
        )
    matrix = sparse.csc_array(values, dtype=np.float64, copy=True)
    matrix.sum_duplicates()
    bad = ~np.isfinite(matrix.data)
    if bad.any():
        entry = int(bad.argmax())
        column = int(np.searchsorted(matrix.indptr, entry, side="right")) - 1
        place = f"{name}[{matrix.indices[entry]}, {column}]"
        raise InputError(
            f"{place} is {matrix.data[entry]}: it must be a finite number, not NaN or inf"
        )
    matrix.eliminate_zeros()
    if max(matrix.nnz, *matrix.shape) < 2**31:  # half the memory traffic in every product
        matrix.indices, matrix.indptr = (
            part.astype(np.int32, copy=False) for part in (matrix.indices, matrix.indptr)
        )
    for part in (matrix.data, matrix.indices, matrix.indptr):
        arrays.frozen(part)
    return matrix
