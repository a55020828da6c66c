"""Keeps the best bound that a strategy's duals have proven so far.

The bound is the certificate checker's, on the problem as posed, so it holds whatever the strategy
got wrong. A step costs O(nonzeros) more.
"""

import math

import numpy as np

from ..model import Problem, Report, Tolerances, dual_bound
from ..model.arrays import Array
from .protocol import Move, Strategy, Verdict


class WithBound:
    """`strategy` with a `bound` column in its trace, and the duals of that bound when it stops."""

    def __init__(self, strategy: Strategy, problem: Problem, tolerances: Tolerances) -> None:
        self._strategy, self._problem, self._tolerances = strategy, problem, tolerances
        self._sense = -1 if problem.maximize else 1
        self._bound = -self._sense * math.inf
        self._duals: Array | None = None
        self._keep_if_better(np.zeros(problem.shape[0]))

    def advance(self) -> Move | Verdict:
        outcome = self._strategy.advance()
        if isinstance(outcome, Move):
            self._keep_if_better(self._strategy.snapshot()[1])
            outcome.extras = {**outcome.extras, "bound": self._bound}
        return outcome

    def repair(self, report: Report) -> bool:
        return self._strategy.repair(report)

    def objective(self) -> float:
        return self._strategy.objective()

    def snapshot(self) -> tuple[Array | None, Array | None]:
        x, duals = self._strategy.snapshot()
        self._keep_if_better(duals)
        return x, self._duals

    def _keep_if_better(self, duals: Array | None) -> None:
        bound = None if duals is None else dual_bound(self._problem, duals, self._tolerances)
        if bound is not None and self._sense * bound > self._sense * self._bound:
            self._bound, self._duals = bound, duals
