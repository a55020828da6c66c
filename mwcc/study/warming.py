"""Rehearses a run on a tiny problem.

That keeps imports out of the run's seconds. It also has the method refuse
a bad option before a study begins.
"""

import pickle
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import cloudpickle
import numpy as np

from ..model import LinearProgram, Network, Problem
from ..model.arrays import Array
from ..model.residual_data import zero_priced_mask
from ..solving import solve
from ..solving.methods import NETWORK_MMCC


@dataclass(frozen=True)
class Rehearsal:
    """What a run's code depends on, besides its backend and weights."""

    is_network: bool
    is_real: bool
    method: str | None
    """None for a pricing rule."""
    options: bytes
    """Pickled, so that a rehearsal can be recognised and is made only once."""

    def run(self, backend: str | None, weights: str | Array = "unit") -> None:
        _rehearse(self, backend, weights if isinstance(weights, str) else "l2")


def rehearsal(problem: Problem, method: Any, options: Mapping[str, Any]) -> Rehearsal:
    """Raises `InputError` if an option names variables that `problem` does not have."""
    options = dict(options)
    if "zero_priced" in options:  # The tiny problem has other variables.
        options["zero_priced"] = "all" if _hides_any(problem, options["zero_priced"]) else "none"
    is_network = isinstance(problem, Network)
    is_real = isinstance(problem, Network) and problem.integer_data is None
    name = None if callable(method) else method
    return Rehearsal(is_network, is_real, name, cloudpickle.dumps(options))


def _hides_any(problem: Problem, zero_priced: Any) -> bool:
    if callable(zero_priced):
        return True
    slacks = 0
    if isinstance(problem, LinearProgram):
        slacks = int(np.count_nonzero(problem.row_lower != problem.row_upper))
    return bool(zero_priced_mask(zero_priced, problem.shape[1], slacks).any())


@cache
def _rehearse(run: Rehearsal, backend: str | None, weights: str) -> None:
    problem: Problem = LinearProgram([-1, -2], [[1, 1], [1, 3]], -np.inf, [4, 6])
    start = [0, 0]
    if run.is_network or backend in NETWORK_MMCC.backends:
        cost = np.array([1, 1, 5, 1]) * (0.3 if run.is_real else 1)
        problem, start = Network([0, 1, 0, 2], [1, 2, 2, 0], cost, 4, 0, [3, 0, -3]), [0, 0, 3, 0]
    method, options = run.method or (lambda _: None), pickle.loads(run.options)
    for point in (None, start):
        solve(problem, method, backend=backend, weights=weights, start=point, **options)
