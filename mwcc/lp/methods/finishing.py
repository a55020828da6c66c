"""The fallback of `ct`, `ps`, `lfa` and `room`: minimum mean cycles on magnified costs.

A method whose own arithmetic cannot satisfy the checker leaves its point to these. Usually the
pricing LP then only supplies better duals. The statistic `finishing_cycles` counts any cycles.
"""

from ...engine import Context, CycleCanceling, Move, Settings, Solution
from ...model import LinearProgram
from ..pricing.working_set import WorkingSetPricing
from ..start.feasible import starting_residual


def build(
    problem: LinearProgram, start: Solution, settings: Settings, context: Context
) -> CycleCanceling:
    residual = starting_residual(problem, start, settings, context)
    return Finishing(residual, WorkingSetPricing(residual, "simplex", partial=False), context)


class Finishing(CycleCanceling):
    def advance(self) -> Move | Solution:
        outcome = super().advance()
        if isinstance(outcome, Move):
            self._context.statistics["finishing_cycles"] += 1
        return outcome
