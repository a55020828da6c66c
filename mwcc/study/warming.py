"""Rehearses a run on a tiny problem.

That keeps imports out of the run's seconds. It also has the method refuse
a bad option before a study begins.
"""

import pickle
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import cloudpickle
import numpy as np

from ..model import InputError, LinearProgram, Network, Problem, Result
from ..model.arrays import Array
from ..model.residual_data import zero_priced_mask
from ..solving import solve
from ..solving.generation import generate_columns
from ..solving.methods import METHODS, NETWORK_MMCC


@dataclass(frozen=True)
class Rehearsal:
    """What a run's code depends on, besides its backend and weights."""

    is_network: bool
    is_real: bool
    generates: bool
    """Whether the run is one of column generation."""
    method: str | None
    """None for a pricing rule."""
    options: bytes
    """Pickled, so that a rehearsal can be recognised and is made only once."""

    def run(self, backend: str | None, weights: str | Array = "unit") -> None:
        if self.generates and not isinstance(weights, str):
            raise InputError("column generation takes weights only as the name of a norm")
        _rehearse(self, backend, weights if isinstance(weights, str) else "l2")


def solve_or_generate(
    problem: Any, oracle: Callable[[Array], Any] | None, method: Any, **keywords: Any
) -> Result:
    if oracle is None:
        return solve(problem, method, **keywords)
    return generate_columns(problem, oracle, method, **keywords)[1]


def rehearsal(
    problem: Problem, method: Any, options: Mapping[str, Any], generates: bool = False
) -> Rehearsal:
    """Raises `InputError` if an option names variables that `problem` does not have."""
    options = dict(options)
    if "zero_priced" in options:  # The tiny problem has other variables.
        options["zero_priced"] = "all" if _hides_any(problem, options["zero_priced"]) else "none"
    is_network = isinstance(problem, Network)
    is_real = isinstance(problem, Network) and problem.integer_data is None
    name = None if callable(method) else method
    return Rehearsal(is_network, is_real, generates, name, cloudpickle.dumps(options))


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
    kinds = {row.solves for row in METHODS if row.name == run.method}
    needs_network = kinds == {Network} or backend in NETWORK_MMCC.backends
    if not run.generates and (run.is_network or needs_network):
        cost = np.array([1, 1, 5, 1]) * (0.3 if run.is_real else 1)
        problem, start = Network([0, 1, 0, 2], [1, 2, 2, 0], cost, 4, 0, [3, 0, -3]), [0, 0, 3, 0]
    method, options = run.method or (lambda _: None), pickle.loads(run.options)
    oracle = (lambda _: None) if run.generates else None
    for point in (None, start):
        keywords = {"backend": backend, "weights": weights, "start": point}
        solve_or_generate(problem, oracle, method, **keywords, **options)
