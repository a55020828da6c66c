"""The columns that an oracle returns, and the LP that grows by them.

Checking a column costs O(its entries), and adding a batch O(nonzeros of the LP).
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ...model import InputError, LinearProgram, Tolerances, arrays
from ...model.arrays import Array, Floats
from ...model.roundoff.misses import uncrossed
from ...model.roundoff.specks import Kind, Specks


@dataclass(frozen=True, eq=False)
class Column:
    """A new variable, between 0 and `upper`.

    `entries` is a dense or SciPy sparse vector with one entry a row, or a mapping from the indices
    or names of rows to values.
    """

    cost: float
    entries: Any
    upper: float = math.inf
    name: str | None = None


class CheckedColumn(NamedTuple):
    """A `Column` that is known to be valid, with its entries in sparse form."""

    cost: float
    rows: Array
    """In increasing order, without those whose entry is zero."""
    values: Floats
    upper: float
    name: str | None

    def key(self) -> tuple[float, float, bytes, bytes]:
        """Equal for columns that stand for the same variable."""
        return self.cost, self.upper, self.rows.astype(np.int64).tobytes(), self.values.tobytes()

    def reduced_cost(self, duals: Array) -> tuple[float, float]:
        """The reduced cost under `duals`, and the magnitude of the terms that add up to it."""
        charges = duals[self.rows] * self.values
        return float(self.cost - charges.sum()), float(abs(self.cost) + np.abs(charges).sum())


class ColumnPool:
    """The LP over the columns known so far: the initial ones, then the others as they came."""

    def __init__(self, problem: LinearProgram, tolerances: Tolerances) -> None:
        self.problem, self._tolerances = problem, tolerances
        self.cleaned = self._cleaned()
        """`problem` without specks in its rows, which is what the methods solve. The price of a
        speck would be huge, and would mislead the oracle."""
        self._rows = problem.shape[0]
        self._row_named = {name: row for row, name in enumerate(problem.row_names or ())}
        self._known = {self._initial(j).key() for j in np.flatnonzero(problem.lower == 0)}

    def __contains__(self, column: CheckedColumn) -> bool:
        return column.key() in self._known

    def checked(self, answer: Any) -> list[CheckedColumn]:
        """The columns in an oracle's `answer`. Raises `InputError` if it is anything else."""
        if answer is None:
            return []
        if not isinstance(answer, Iterable) or isinstance(answer, str | Mapping):
            answer = [answer]
        columns = []
        for position, column in enumerate(answer):
            if not isinstance(column, Column):
                raise InputError(
                    "the oracle must return an mwcc.Column, several of them or None, "
                    f"but gave {type(column).__name__}"
                )
            try:
                columns.append(self._checked(column))
            except InputError as error:
                label = position if column.name is None else repr(column.name)
                raise InputError(f"the oracle's column {label}: {error}") from None
        return columns

    def add(self, columns: Iterable[CheckedColumn]) -> list[CheckedColumn]:
        """Append those of `columns` that are not known yet, and return them."""
        new = []
        for column in columns:
            if (key := column.key()) not in self._known:
                self._known.add(key)
                new.append(column)
        if new:
            self.problem = _widened(self.problem, new)
            self.cleaned = self._cleaned()
        return new

    def padded(self, x: Array) -> Array:
        """`x`, with a zero for each column added since."""
        return np.concatenate([x, np.zeros(self.problem.shape[1] - len(x))])

    def _cleaned(self) -> LinearProgram:
        lp = uncrossed(self.problem, self._tolerances)[0]
        if self._tolerances.literal:
            return lp
        specks = Specks(lp, self._tolerances)
        return specks.cleared(specks.cleared(lp, Kind.COEFFICIENTS), Kind.BOUNDS)

    def _initial(self, index: Any) -> CheckedColumn:
        problem, matrix = self.problem, self.problem.A
        part = slice(matrix.indptr[index], matrix.indptr[index + 1])
        return CheckedColumn(
            problem.c[index], matrix.indices[part], matrix.data[part], problem.upper[index], None
        )

    def _checked(self, column: Column) -> CheckedColumn:
        cost = float(arrays.finite_scalar("cost", column.cost))
        if not isinstance(column.upper, Real) or not float(column.upper) >= 0:
            raise InputError(f"upper must be a number, at least 0, not {column.upper!r}")
        if column.name is not None and not isinstance(column.name, str):
            raise InputError(f"name must be text, not {column.name!r}")
        rows, values = self._entries(column.entries)
        kept = values != 0
        values = values[kept].astype(np.float64)
        return CheckedColumn(cost, rows[kept], values, float(column.upper), column.name)

    def _entries(self, entries: Any) -> tuple[Array, Array]:
        if isinstance(entries, Mapping):
            by_row = {
                self._row(row): float(arrays.finite_scalar(f"entries[{row!r}]", value))
                for row, value in entries.items()
            }
            if len(by_row) < len(entries):
                raise InputError("entries has a row both by index and by name")
            rows = sorted(by_row)
            return np.array(rows, dtype=np.int64), np.array([by_row[row] for row in rows])
        dense = arrays.numbers(
            "entries", entries.toarray() if sparse.issparse(entries) else entries
        )
        if dense.shape not in ((self._rows,), (self._rows, 1), (1, self._rows)):
            raise InputError(
                f"entries has shape {dense.shape}, but needs length {self._rows}: one per row"
            )
        return np.arange(self._rows), arrays.finite_vector("entries", dense.ravel(), None)

    def _row(self, row: Any) -> int:
        if isinstance(row, Integral) and 0 <= int(row) < self._rows:
            return int(row)
        if row in self._row_named:
            return self._row_named[row]
        raise InputError(
            f"entries has row {row!r}, which is neither an index in 0..{self._rows - 1} "
            "nor the name of a row"
        )


def _widened(problem: LinearProgram, columns: list[CheckedColumn]) -> LinearProgram:
    costs, rows, values, uppers, names = zip(*columns, strict=True)
    height, width = problem.shape
    ends = np.cumsum([0, *map(len, rows)])
    block = sparse.csc_array(
        (np.concatenate(values), np.concatenate(rows), ends), shape=(height, len(columns))
    )
    return LinearProgram(
        np.concatenate([problem.c, costs]),
        sparse.hstack([problem.A, block], format="csc"),
        problem.row_lower,
        problem.row_upper,
        np.concatenate([problem.lower, np.zeros(len(columns))]),
        np.concatenate([problem.upper, uppers]),
        maximize=problem.maximize,
        offset=problem.offset,
        row_names=problem.row_names,
        column_names=[
            *map(problem.labels.column_name, range(width)),
            *(f"x{index}" if name is None else name for index, name in enumerate(names, width)),
        ],
    )
