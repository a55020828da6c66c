"""Reads a Farkas ray as a sum of inequalities that no point can meet.

The ray multiplies the rows. What is left of each variable in their sum is cancelled by a multiple
of one of its bounds. A positive multiplier takes a lower bound, and a negative one an upper bound.
The sum says that 0 is at least the *violation*, which is positive. Cost: O(nonzeros).
"""

from typing import NamedTuple

import numpy as np

from .arrays import Array, Floats, largest
from .fields import bounds_of
from .linear_program import LinearProgram, magnitudes
from .network import Network
from .tolerances import Tolerances


class Farkas(NamedTuple):
    """The multipliers of the rows and of the variables, and the bounds that they take, or zero."""

    of_rows: Floats
    of_columns: Floats
    row_bounds: Floats
    column_bounds: Floats

    @classmethod
    def of(cls, problem: LinearProgram | Network, ray: Array, tolerances: Tolerances) -> "Farkas":
        ray = np.asarray(ray, np.float64)
        if isinstance(problem, Network):
            of_columns = ray[problem.head] - ray[problem.tail]
            terms = np.abs(ray[problem.head]) + np.abs(ray[problem.tail])
        else:
            of_columns, terms = -(problem.A.T @ ray), magnitudes(problem.A).T @ np.abs(ray)
        bounds = bounds_of(problem)
        is_excused = np.isinf(_taken(of_columns, *bounds[2:]))  # if the checker accepts the ray
        of_columns[is_excused | (np.abs(of_columns) <= tolerances.zero * terms)] = 0.0
        return cls(ray, of_columns, _taken(ray, *bounds[:2]), _taken(of_columns, *bounds[2:]))

    @property
    def terms(self) -> Floats:
        """They add up to the violation."""
        return np.append(self.of_rows * self.row_bounds, self.of_columns * self.column_bounds)

    @property
    def shortfall(self) -> float:
        """Within the variables' bounds, the rows are missed by at least so much in total."""
        return float(self.terms.sum() / largest(self.of_rows))


def _taken(multipliers: Floats, lower: Array, upper: Array) -> Floats:
    return np.where(multipliers > 0, lower, np.where(multipliers < 0, upper, 0.0))
