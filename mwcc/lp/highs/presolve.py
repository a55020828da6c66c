"""HiGHS's presolve and postsolve as steps of their own, so that one presolve serves many runs."""

from typing import Any

import highspy

from ...engine import Context, Stop
from ...model import Status
from ...model.arrays import Floats
from .model import DEFAULT_TOLERANCE, NO_ITERATION_LIMIT, Model, Outcome

_Presolve = highspy.HighsPresolveStatus

FULL, FEW_NONZEROS = 0.3, 1000
"""In a matrix with this share of nonzeros, presolve finds little and takes as long as simplex."""


class WholeModel(Model):
    """A model that is solved through smaller copies: `presolve`, `reduced`, then `postsolve`."""

    _reduced_lp: Any = None
    _is_reduced = False

    def presolve(self) -> Outcome:
        """UNFINISHED if there is a reduced LP to solve. No other outcome comes with a proof."""
        status = _Presolve.kNotReduced
        if not (self._is_wide() or self._is_full()):
            self._prepare("dual", True, NO_ITERATION_LIMIT)
            self.set_tolerance(DEFAULT_TOLERANCE)
            self._timed(self._highs.presolve)
            self.set_tolerance(self._context.tolerances.inner)
            status = self._highs.getModelPresolveStatus()
        self._context.limits.check()
        if status == _Presolve.kTimeout:
            raise Stop(Status.LIMIT, "time limit reached")
        self._is_reduced = status in (_Presolve.kReduced, _Presolve.kReducedToEmpty)
        if not self._is_reduced and status != _Presolve.kNotReduced:
            return Outcome.INFEASIBLE if status == _Presolve.kInfeasible else Outcome.FAILED
        self._reduced_lp = self._highs.getPresolvedLp() if self._is_reduced else self._highs.getLp()
        return Outcome.UNFINISHED

    def _is_full(self) -> bool:
        return self._highs.getNumNz() > max(FULL * self.rows * self.columns, FEW_NONZEROS)

    def reduced(self, context: Context) -> Model:
        """A new model of what presolve has left, which may run on another thread."""
        return _Reduced(context, self.negligible, self._reduced_lp)

    def postsolve(self, solved: Model) -> Outcome:
        """Carry over the optimal basis of a reduced model, and finish at our own tolerance."""
        highs, basis = self._highs, solved._highs.getBasis()
        if not self._is_reduced:
            if basis.valid:
                self._timed(highs.setBasis, basis)
            return self.run("dual")
        solution = solved._highs.getSolution()
        solution.value_valid = solution.dual_valid = basis.valid = True  # also if it is empty
        self._prepare("dual", False, NO_ITERATION_LIMIT)
        with self._watched():
            self._timed(highs.postsolve, solution, basis)
        return self._outcome()

    def duals_so_far(self, stopped: Model) -> Floats | None:
        """The duals at which simplex was stopped on a reduced model, in this model's rows."""
        solution = stopped._highs.getSolution()
        if not solution.dual_valid:
            return None
        if not self._is_reduced:
            return stopped.duals()
        self._highs.postsolve(solution)
        return self.duals() if self._highs.getSolution().dual_valid else None


class _Reduced(Model):
    def __init__(self, context: Context, negligible: float, lp: Any) -> None:
        self._open(context, negligible, lp)
        self.set_tolerance(DEFAULT_TOLERANCE)
