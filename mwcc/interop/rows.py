"""Builds a matrix row by row, for the libraries that keep an object for each variable."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import sparse

from ..model.arrays import Floats


class Rows:
    """Each variable gets the next column when it first appears. It is known by its identity, since
    these libraries make `==` write a constraint."""

    def __init__(self) -> None:
        self._entries: list[Any] = []
        self._coefficients: list[float] = []
        self._starts = [0]

    def add(self, variables: Iterable[Any], coefficients: Iterable[float]) -> None:
        self._entries.extend(variables)
        self._coefficients.extend(coefficients)
        self._starts.append(len(self._entries))

    def split(self) -> tuple[list[Any], Floats, sparse.csr_array]:
        """The variables by column, the first row as the costs, and the other rows as the matrix."""
        variables = {id(variable): variable for variable in self._entries}
        column_of = {identity: column for column, identity in enumerate(variables)}
        columns = [column_of[id(variable)] for variable in self._entries]
        matrix = sparse.csr_array(
            (np.array(self._coefficients, float), np.array(columns, int), self._starts),
            shape=(len(self._starts) - 1, len(variables)),
        )
        return list(variables.values()), matrix[:1].toarray()[0], matrix[1:]


def sides(pairs: Iterable[tuple[float | None, float | None]]) -> tuple[Floats, Floats]:
    """The lower and the upper bounds, from pairs in which None is no bound."""
    filled = [
        (-np.inf if lower is None else lower, np.inf if upper is None else upper)
        for lower, upper in pairs
    ]
    lower, upper = np.array(filled, float).reshape(-1, 2).T
    return lower, upper
