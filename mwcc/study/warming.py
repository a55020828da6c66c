"""Keeps imports and numba's compilation out of a run's seconds."""

import sys
from functools import cache

import numpy as np

from ..model import LinearProgram, Network, Problem
from ..solving import solve
from ..solving.methods import ON_ITS_NETWORK


def warm_up(problem: Problem, method: str | None, backend: str | None, weighted: bool) -> None:
    """Run `method`, or with None a pricing rule, on a tiny problem of the same kind."""
    is_network = isinstance(problem, Network) or backend in ON_ITS_NETWORK.backends
    is_real = isinstance(problem, Network) and problem.integer_data is None
    _rehearse(is_network, is_real, method, backend, weighted)


def loaded_code() -> tuple[int, int]:
    """Counts of modules and of compiled kernels. They change if a run had to load either."""
    modules = dict(sys.modules)
    kernels = sum(
        len(getattr(value, "overloads", ()))
        for name, module in modules.items()
        if name.startswith(("mwcc.network.", "mwcc.structure."))
        for value in vars(module).values()
    )
    return len(modules), kernels


@cache
def _rehearse(
    is_network: bool, is_real: bool, method: str | None, backend: str | None, weighted: bool
) -> None:
    problem: Problem = LinearProgram([-1, -2], [[1, 1], [1, 3]], -np.inf, [4, 6])
    start = [0, 0]
    if is_network:
        cost = np.array([1, 1, 5, 1]) * (0.3 if is_real else 1)
        problem, start = Network([0, 1, 0, 2], [1, 2, 2, 0], cost, 4, 0, [3, 0, -3]), [0, 0, 3, 0]
    weights = "l2" if weighted else "unit"
    for point in (None, start):
        solve(problem, method or (lambda _: None), backend=backend, weights=weights, start=point)
