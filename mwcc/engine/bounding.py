"""Keeps the best bound that a strategy's duals have proven so far.

The bound is the certificate checker's, on the problem as posed, so it holds whatever the strategy
got wrong. A step costs O(nonzeros) more.
"""

import math

import numpy as np

from ..model import Problem, Report, Solution, Tolerances, dual_bound
from ..model.arrays import Array
from .protocol import Move, Strategy


class WithBound:
    """`strategy` with a `bound` column in its trace, and the duals of that bound when it stops.
    `duals` are those of its start."""

    def __init__(
        self, strategy: Strategy, problem: Problem, duals: Array | None, tolerances: Tolerances
    ) -> None:
        self._strategy, self._problem, self._tolerances = strategy, problem, tolerances
        self._sense = -1 if problem.maximize else 1
        self._bound = -self._sense * math.inf
        self._duals: Array | None = None
        self._keep_if_better(np.zeros(problem.shape[0]))
        self._keep_if_better(duals)

    def advance(self) -> Move | Solution:
        outcome = self._strategy.advance()
        if isinstance(outcome, Move):
            self._keep_if_better(self._strategy.snapshot().duals)
            outcome.extras = {**outcome.extras, "bound": self._bound}
        return outcome

    def repair(self, report: Report) -> bool:
        return self._strategy.repair(report)

    def objective(self) -> float:
        return self._strategy.objective()

    def snapshot(self) -> Solution:
        latest = self._strategy.snapshot()
        self._keep_if_better(latest.duals)
        return Solution(x=latest.x, duals=self._duals)

    def _keep_if_better(self, duals: Array | None) -> None:
        bound = None if duals is None else dual_bound(self._problem, duals, self._tolerances)
        if bound is not None and self._sense * bound > self._sense * self._bound:
            self._bound, self._duals = bound, duals
