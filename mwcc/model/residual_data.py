"""The residual problem as a user's pricing rule sees it, on an LP and on a network alike."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from . import arrays
from .arrays import Array, Floats, Mask, frozen
from .linear_program import LinearProgram
from .network import Network

if TYPE_CHECKING:
    from scipy import sparse


class ResidualData:
    """The numbers of problem (2) in Gauthier and Desrosiers (2021) at `x`, in the user's units.

    With N the number of variables and slacks, residual variable j < N raises variable j and N + j
    lowers it. A slack is the activity of a row that is not an equality. Costs are those of the
    minimisation form. Each array is built when it is first read.

    The method supplies `capacity` and `weights`, since it alone knows what is exactly at a bound.
    """

    def __init__(
        self,
        problem: LinearProgram | Network,
        x: Array,
        capacity: Callable[[], Floats],
        weights: Callable[[], Floats],
    ) -> None:
        self.problem, self.x = problem, frozen(x)
        self._capacity, self._weights = capacity, weights

    @cached_property
    def objective(self) -> float:
        """The problem's objective at `x`."""
        return self.problem.objective_at(self.x)

    @cached_property
    def matrix(self) -> "sparse.csc_array":
        """The columns k of (2): a cycle y has `matrix @ y == 0`."""
        from scipy import sparse

        lp = self.problem.to_lp() if isinstance(self.problem, Network) else self.problem
        slacks = -sparse.eye_array(lp.shape[0], format="csc")[:, lp.row_lower != lp.row_upper]
        return sparse.hstack([lp.A, slacks, -lp.A, -slacks], format="csc")

    @cached_property
    def cost(self) -> Floats:
        """The costs d of (2)."""
        problem = self.problem
        if isinstance(problem, Network):
            cost = problem.cost
        else:
            slacks = np.count_nonzero(problem.row_lower != problem.row_upper)
            cost = np.append(problem.c, np.zeros(slacks))
        forward = cost * (-1.0 if problem.maximize else 1.0)
        return frozen(np.concatenate([forward, -forward]) + 0.0)

    @cached_property
    def capacity(self) -> Floats:
        """The residual bounds r of (2). The residual variables are those where it is positive."""
        return frozen(self._capacity())

    @cached_property
    def weights(self) -> Floats:
        """The weights w of (13)."""
        return frozen(self._weights())


def zero_priced_mask(choice: Any, variables: int, slacks: int = 0) -> Mask:
    """The variables and slacks that `choice` names: "none", "all", indices or a mask."""
    size = variables + slacks
    if isinstance(choice, str):
        return np.full(size, arrays.choice("zero_priced", choice, ("none", "all")) == "all")
    return arrays.subset("zero_priced", choice, size, variables)
